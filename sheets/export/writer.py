"""What every written sheet shares: styles, literal text, tables and page set-up."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from fractions import Fraction
from textwrap import wrap
from typing import Any, cast

import xlsxwriter
from xlsxwriter.format import Format

from sheets.export.literal import without_stand_ins
from sheets.export.quick_sheet import Content, QuickSheet
from sheets.format import INPUT_SHEETS
from shop.clock import Clock
from shop.text import plain_number

Value = Content | Fraction
Style = dict[str, Any]

ACCENT, INK, MUTED, RULE, LATE = "#0F766E", "#17262B", "#5B6B70", "#D0D9DC", "#B3261E"
INPUT_TAB = "#9AA8AD"
TITLE: Style = {"font_size": 16, "bold": True, "font_color": ACCENT}
NOTE: Style = {"font_color": MUTED}
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": ACCENT, "text_wrap": True}
CELL: Style = {"bottom": 1, "bottom_color": RULE}
TEXT: Style = {"align": "left", "indent": 1}
NUMBER: Style = {"align": "right"}
CENTRED: Style = {"align": "center"}
LATE_TEXT: Style = {"bold": True, "font_color": LATE}

_WIDEST = 42
_PORTRAIT, _LANDSCAPE = 128, 190  # characters that a page takes while the print stays readable
_A4 = 9
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class SheetColumn:
    """A column of a table that is being written."""

    heading: str
    values: Sequence[Value]
    style: Style = field(default_factory=lambda: TEXT)
    marked: Sequence[bool] = ()  # rows to be shown as late
    width: int = 0  # at least
    years: bool = True  # in its dates
    sparse: bool = False  # its empty cells are left out, which saves their time and loses their borders


class Writer:
    """An xlsx workbook in memory, with the formats that its sheets share."""

    def __init__(self, clock: Clock, title: str = "") -> None:
        self.clock, self.title = clock, title
        self._file = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._workbook.set_properties({"comments": "Made with Duewise"})
        self._formats: dict[tuple[tuple[str, Any], ...], Format] = {}
        self._cell_xml: dict[tuple[Content, Format], str] = {}
        self._taken = {name.casefold() for name in INPUT_SHEETS}

    def close(self) -> bytes:
        self._workbook.close()
        return without_stand_ins(self._file.getvalue())

    def format(self, *styles: Style) -> Format:
        style: Style = {"font_size": 10, "font_color": INK, "valign": "vcenter"}
        for part in styles:
            style |= part
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]

    def sheet(self, name: str, colour: str = ACCENT) -> QuickSheet:
        self._taken.add(name.casefold())
        sheet = cast(QuickSheet, self._workbook.add_worksheet(name, QuickSheet))
        sheet.cell_xml = self._cell_xml
        sheet.set_tab_color(colour)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
        sheet.set_footer(f"&L&8 {_footer_text(self.title)}&C&8&A&R&8Page &P of &N")
        sheet.set_default_row(17)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def free_name(self, wanted: str) -> str:
        """The nearest name that Excel allows a sheet and that is not yet taken."""
        stem = _NOT_IN_SHEET_NAMES.sub("_", wanted)
        name, number = _cut(stem, 31), 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{_cut(stem, 25)} ({number})"
        return name

    def write(self, sheet: QuickSheet, row: int, column: int, value: Value, *styles: Style) -> None:
        self.write_across(sheet, row, range(column, column + 1), value, *styles)

    def write_across(self, sheet: QuickSheet, row: int, columns: range, value: Value, *styles: Style) -> None:
        cell_format = self.format(*styles, _number_format(value))
        if len(columns) > 1:
            sheet.merge_range(row, columns[0], row, columns[-1], "", cell_format)
        sheet.put(row, columns[0], _content(value), cell_format)

    def table(
        self,
        sheet: QuickSheet,
        row: int,
        columns: Sequence[SheetColumn],
        pages_wide: bool = False,
        filtered: bool = False,
    ) -> None:
        """Headings in `row`, frozen and repeated on each page, with widths and page set-up to suit."""
        widths = [_width(column) for column in columns]
        if filtered:
            sheet.autofilter(row, 0, row + len(columns[0].values), len(columns) - 1)
        for index, (column, width) in enumerate(zip(columns, widths, strict=True)):
            sheet.set_column(index, index, width)
            layout = {key: value for key, value in column.style.items() if key in ("align", "indent")}
            self.write(
                sheet, row, index, column.heading, layout, HEADING, {"valign": "top"} if filtered else {}
            )
            self._fill(sheet, row + 1, index, column, {"text_wrap": True} if width >= _WIDEST else {})
        lines = max(len(wrap(c.heading, width - 2)) for c, width in zip(columns, widths, strict=True))
        # A filter's button gets room under the heading, which it would otherwise cover.
        sheet.set_row(row, 8 + 13 * min(4, max(1, lines)) + 9 * filtered)
        wrapped = [column.values for column, width in zip(columns, widths, strict=True) if width >= _WIDEST]
        for index, values in enumerate(zip(*wrapped, strict=True)):
            longest = max(len(str(value)) for value in values)
            if longest > _WIDEST:
                sheet.set_row(row + 1 + index, 4 + 13 * min(8, -(-longest // (_WIDEST - 4))))
        sheet.freeze_panes(row + 1, 0)
        sheet.repeat_rows(row)
        sheet.hide_gridlines(2)
        if sum(widths) > _PORTRAIT:
            sheet.set_landscape()
        sheet.fit_to_pages(-(-sum(widths) // _LANDSCAPE) if pages_wide else 1, 0)

    def _fill(self, sheet: QuickSheet, first_row: int, index: int, column: SheetColumn, extra: Style) -> None:
        formats: dict[tuple[type, bool], Format] = {}
        shown = _column_format(column)
        for offset, value in enumerate(column.values):
            if value is None and column.sparse:
                continue
            marked = bool(column.marked) and column.marked[offset]
            cell_format = formats.get((type(value), marked))
            if cell_format is None:
                own = (
                    shown
                    if isinstance(value, int | float | Fraction)
                    else _number_format(value, column.years)
                )
                cell_format = self.format(CELL, column.style, own, extra, LATE_TEXT if marked else {})
                formats[type(value), marked] = cell_format
            sheet.put(first_row + offset, index, _content(value), cell_format)


def filled(*columns: SheetColumn) -> list[SheetColumn]:
    return [column for column in columns if any(value not in (None, "") for value in column.values)]


def decimals(denominators: set[int]) -> Style:
    """As many places as these need, up to two."""
    places = next((places for places in (0, 1) if all(10**places % d == 0 for d in denominators)), 2)
    return {"num_format": ("#,##0", "#,##0.0", "#,##0.00")[places]}


def carried(text: str | None) -> Value:
    """A carried cell. A plain whole number becomes one again, so that it can be summed and sorted."""
    return int(text) if text and re.fullmatch("0|-?[1-9][0-9]{0,8}", text) else text


def carried_column(heading: str, texts: Sequence[str | None]) -> SheetColumn:
    values = [carried(text) for text in texts]
    return SheetColumn(heading, values, TEXT if any(isinstance(value, str) for value in values) else NUMBER)


def _content(value: Any) -> Content:
    return plain_number(value) if type(value) is Fraction else value


def _number_format(value: Value, years: bool = True) -> Style:
    if isinstance(value, date):
        day = "ddd d mmm yyyy" if years else "ddd d mmm"
        return {"num_format": f"{day} hh:mm" if isinstance(value, datetime) else day}
    return {"num_format": "hh:mm"} if isinstance(value, time) else {}


def _column_format(column: SheetColumn) -> Style:
    """Results (given as fractions) share their decimal places down a column. Input shows as it is."""
    denominators = {value.denominator for value in column.values if type(value) is Fraction}
    if not denominators:
        return {}
    return decimals(denominators)


def _width(column: SheetColumn) -> int:
    longest = 0
    for value in set(column.values):
        if isinstance(value, str):
            length = len(value) if value.isascii() else len(value) + sum(c >= "\u2e80" for c in value)
        elif isinstance(value, date):
            length = 9 + 4 * column.years + 5 * isinstance(value, datetime)
        elif isinstance(value, time) or value is None:
            length = 5
        else:
            length = len(f"{int(value):,}") + (0 if value == int(value) else 3)
        longest = max(longest, length)
    heading = max([len(column.heading) // 3, *map(len, column.heading.split())])
    return max(column.width, min(_WIDEST, max(longest + 3, heading + 3, 6)))


def _cut(name: str, length: int) -> str:
    """Excel counts UTF-16 units, and refuses an apostrophe at the end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("' ")


def _footer_text(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:60].replace("&", "&&")
