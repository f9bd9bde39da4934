"""A cell as openpyxl takes it: its style, and text that stays text."""

import re
from datetime import date, time
from typing import NamedTuple

from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

Content = str | float | date | time | None

_LONGEST_TEXT = 32_767  # that Excel holds in a cell
_SURROGATES = re.compile("[\ud800-\udfff]")
# Written as _xHHHH_: what XML cannot hold, and a character of any text that would read as such an escape.
_TO_ESCAPE = re.compile(
    r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
    r"|(?<=_)x(?=[0-9A-Fa-f]{4}[\x00-\x1f\ufffe\uffff])"
)


class Format(NamedTuple):
    """How a cell looks. Colours are #RRGGBB, and a side that has one gets a thin border."""

    font_color: str
    font_size: int = 10
    bold: bool = False
    bg_color: str | None = None
    hatching: str | None = None
    left: str | None = None
    right: str | None = None
    top: str | None = None
    bottom: str | None = None
    align: str | None = None
    valign: str = "center"
    indent: int = 0
    rotation: int = 0
    text_wrap: bool = False
    num_format: str = "General"


def styled_cell(worksheet: Worksheet, look: Format) -> Cell:
    """An empty cell for a write-only sheet."""
    cell = WriteOnlyCell(worksheet)
    cell.font = Font(
        name="Calibri", family=2, scheme="minor", sz=look.font_size, b=look.bold, color=argb(look.font_color)
    )
    if look.bg_color and look.hatching:
        cell.fill = PatternFill("lightUp", argb(look.hatching), argb(look.bg_color))
    elif look.bg_color:
        cell.fill = PatternFill("solid", argb(look.bg_color))
    sides = (look.left, look.right, look.top, look.bottom)
    cell.border = Border(*(Side("thin", argb(colour)) if colour else Side() for colour in sides))
    cell.alignment = Alignment(look.align, look.valign, look.rotation, look.text_wrap, indent=look.indent)
    cell.number_format = look.num_format
    return cell


def set_content(cell: Cell, content: Content) -> None:
    """Text is never taken for a formula or an error, and may hold any character."""
    if not isinstance(content, str):
        cell.value = content
    elif not content:
        cell.value = None
    else:
        text = _SURROGATES.sub("\ufffd", content[:_LONGEST_TEXT])
        text = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        # openpyxl cuts plain text at the limit, in which Excel counts an escape as one character.
        cell.value = text if len(text) <= _LONGEST_TEXT else CellRichText(text)
        cell.data_type = "s"


def argb(colour: str) -> str:
    """#RRGGBB as a workbook spells it."""
    return colour.replace("#", "FF")
