"""What every written sheet shares: styles, literal text, tables and page set-up."""

import io
import re
import tempfile
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from fractions import Fraction
from functools import cache, partial
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from host.shortages import Shortage, disk_full, lacks_room
from sheets.export import paper
from sheets.export.cells import Content, Format, styled_cell
from sheets.export.sheet import Sheet, column_pixels
from sheets.format import INPUT_SHEETS
from sheets.record import fingerprint
from shop.text import plain_number

Value = Content | Fraction
Style = dict[str, Any]  # some of a Format's fields

ACCENT, INK, MUTED, RULE, LATE = "#0F766E", "#17262B", "#5B6B70", "#D0D9DC", "#B3261E"
INPUT_TAB = "#9AA8AD"
TITLE: Style = {"font_size": 16, "bold": True, "font_color": ACCENT}
NOTE: Style = {"font_color": MUTED}
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": ACCENT, "text_wrap": True}
CELL: Style = {"bottom": RULE}
TEXT: Style = {"align": "left", "indent": 1}
NUMBER: Style = {"align": "right"}
CENTRED: Style = {"align": "center"}
LATE_TEXT: Style = {"bold": True, "font_color": LATE}

_WIDEST = 42
_PORTRAIT, _LANDSCAPE = (int(page / paper.LEAST_SCALE) for page in (paper.PORTRAIT, paper.LANDSCAPE))
_PADDING, _INDENT, _USUAL_COLUMN = 6, 9, 64  # pixels
_NARROWEST_WRAPPED = 60  # pixels
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\¥\x00-\x1f\ud800-\udfff\ufffe\uffff]")  # ¥ is Japan's \ key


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

    def __init__(self, title: str = "") -> None:
        self.title = title
        self._workbook = Workbook(write_only=True)
        self._workbook.properties.creator, self._workbook.properties.description = None, "Made with Duewise"
        self._sheets: list[Sheet] = []
        self._taken = {_folded(name) for name in INPUT_SHEETS}

    def close(self) -> bytes:
        """Raises Shortage: openpyxl passes each sheet through a temporary file."""
        try:
            folder = tempfile.gettempdir()
        except FileNotFoundError as error:  # it has tried to write in each that it knows
            raise Shortage(disk_full("the temporary files")) from error
        try:
            return self._saved()
        except Exception as error:
            if lacks_room(error):
                raise Shortage(disk_full(f"the temporary files in {folder}")) from error
            raise

    def _saved(self) -> bytes:
        # Styling a cell takes far longer than writing it, so one cell serves all that share its format.
        cell_with = cache(partial(styled_cell, self._sheets[0].worksheet))
        for sheet in self._sheets:
            sheet.close(cell_with)
        file = io.BytesIO()
        self._workbook.save(file)
        return file.getvalue()

    def format(self, *styles: Style) -> Format:
        style: Style = {"font_color": INK}
        for part in styles:
            style |= part
        return Format(**style)

    def sheet(self, name: str, colour: str = ACCENT) -> Sheet:
        self._taken.add(_folded(name))
        self._sheets.append(sheet := Sheet(self._workbook, name, colour, _footer_text(self.title)))
        return sheet

    def fingerprints(self) -> dict[str, str]:
        """Of the sheets so far, by name."""
        return {sheet.worksheet.title: fingerprint(sheet.contents()) for sheet in self._sheets}

    def free_name(self, wanted: str) -> str:
        """The nearest name that Excel allows a sheet and that is not yet taken."""
        stem = "".join("_" if _NOT_IN_SHEET_NAMES.search(_folded(letter)) else letter for letter in wanted)
        name, number = _cut(stem, 31), 1
        while _folded(name) in self._taken:
            number += 1
            name = f"{_cut(stem, 25)} ({number})"
        return name

    def write(self, sheet: Sheet, row: int, column: int, value: Value, *styles: Style) -> None:
        self.write_across(sheet, row, range(column, column + 1), value, *styles)

    def write_across(self, sheet: Sheet, row: int, columns: range, value: Value, *styles: Style) -> None:
        sheet.merge(
            range(row, row + 1), columns, _content(value), self.format(*styles, _number_format(value))
        )

    def write_wrapped(self, sheet: Sheet, row: int, columns: range, value: Value, *styles: Style) -> None:
        """Across columns that have their widths. The row grows to hold it."""
        self.write_across(sheet, row, columns, value, *styles, {"text_wrap": True})
        points = self.format(*styles).font_size
        room = sum(sheet.pixels.get(column, _USUAL_COLUMN) for column in columns) - _PADDING
        lines = paper.lines(value, room, points) if isinstance(value, str) else 1
        sheet.heights[row] = max(sheet.heights.get(row, 0), _height(lines, points))

    def table(
        self,
        sheet: Sheet,
        row: int,
        columns: Sequence[SheetColumn],
        pages_wide: bool = False,
        filtered: bool = False,
        naming: int = 0,
    ) -> None:
        """Headings in `row`, frozen and repeated on each page, with widths and page set-up to suit.

        Unless `pages_wide`, columns are narrowed to fit a page. Any further page repeats the first `naming`.
        """
        widths = [column_pixels(_width(column)) for column in columns]
        is_tight = sum(widths) > _LANDSCAPE and not pages_wide
        if is_tight:
            columns = _without_spare_indents(columns)
            snug, least = zip(*map(_snug_and_least, columns), strict=True)
            widths = paper.narrowed(snug, least, naming, _LANDSCAPE)
        if filtered:
            sheet.add_filter(range(row, row + len(columns[0].values) + 1), range(len(columns)))
        heading_lines = 1
        for index, (column, width) in enumerate(zip(columns, widths, strict=True)):
            sheet.set_pixels(index, width)
            layout = {key: value for key, value in column.style.items() if key in ("align", "indent")}
            self.write(
                sheet, row, index, column.heading, layout, HEADING, {"valign": "top"} if filtered else {}
            )
            room = width - _margin(column)
            heading_lines = max(heading_lines, paper.lines(column.heading, room))
            may_wrap = is_tight or width >= column_pixels(_WIDEST)
            wraps = may_wrap and _make_room(sheet, row + 1, column, room)
            self._fill(sheet, row + 1, index, column, {"text_wrap": True} if wraps else {})
        # A filter's button gets room under the heading, which it would otherwise cover.
        sheet.heights[row] = 8 + 13 * min(4, heading_lines) + 9 * filtered
        sheet.freeze(row + 1, 0)
        sheet.worksheet.print_title_rows = f"{row + 1}:{row + 1}"
        across = paper.pages_across(widths, naming, _LANDSCAPE)
        if across > 1 and naming:
            sheet.worksheet.print_title_cols = f"A:{get_column_letter(naming)}"
        sheet.fit_to_pages(across, landscape=sum(widths) > _PORTRAIT)

    def _fill(self, sheet: Sheet, first_row: int, index: int, column: SheetColumn, extra: Style) -> None:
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


def carried_column(heading: str, texts: Sequence[str | None]) -> SheetColumn:
    """A plain whole number becomes one again, so that it can be summed and sorted."""
    values = [int(text) if text and re.fullmatch("0|-?[1-9][0-9]{0,8}", text) else text for text in texts]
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


def _without_spare_indents(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """Text needs one only to stand clear of a number on its left."""
    return [
        column
        if before.style.get("align") == "right"
        else replace(column, style=column.style | {"indent": 0})
        for before, column in zip([columns[0], *columns], columns, strict=False)
    ]


def _margin(column: SheetColumn) -> int:
    return _PADDING + _INDENT * column.style.get("indent", 0)


def _snug_and_least(column: SheetColumn) -> tuple[int, int]:
    """Its width with each value on one line, and with its text wrapped. Nothing else can wrap."""
    texts = {value for value in column.values if isinstance(value, str)}
    places = len(_column_format(column).get("num_format", "#,##0")) - len("#,##0")
    unbroken = {_widest_look(value, column.years, places) for value in {*column.values} - texts - {None}}
    least = max(paper.text_pixels(text) for text in ["", *unbroken, *column.heading.split()])
    snug = min(column_pixels(_WIDEST), max(map(paper.text_pixels, texts), default=0))
    longest_word = max((paper.text_pixels(word) for text in texts for word in text.split()), default=0)
    wrapped = min(snug, max(_NARROWEST_WRAPPED, snug // 3, min(longest_word, 2 * _NARROWEST_WRAPPED)))
    return _margin(column) + max(least, snug), _margin(column) + max(least, wrapped)


def _widest_look(value: Any, years: bool, decimal_characters: int) -> str:
    if isinstance(value, date):
        return "Wed 28 May" + " 2028" * years + " 00:00" * isinstance(value, datetime)
    if isinstance(value, time):
        return "00:00"
    return f"{int(value):,}" + ".00"[: 3 if isinstance(value, float) else decimal_characters]


def _make_room(sheet: Sheet, first_row: int, column: SheetColumn, pixels: int) -> bool:
    """Raises the rows in which the column's text takes several lines. Returns whether there are any."""
    lines = {text: paper.lines(text, pixels) for text in set(column.values) if isinstance(text, str)}
    for row, value in enumerate(column.values, first_row):
        if isinstance(value, str) and lines[value] > 1:
            sheet.heights[row] = max(sheet.heights.get(row, 0), _height(min(8, lines[value]), 10))
    return max(lines.values(), default=1) > 1


def _height(lines: int, points: int) -> int:
    return 4 + round(1.3 * points * lines)


def _folded(name: str) -> str:
    """Excel in East Asia takes a full-width character for the plain one."""
    return unicodedata.normalize("NFKC", name).casefold()


def _cut(name: str, length: int) -> str:
    """Excel counts UTF-16 units, and refuses an apostrophe at the end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("'\uff07 ")


def _footer_text(text: str) -> str:
    """A code for the type's size parts & from [, since openpyxl reads &[Page] even after an escape."""
    return "".join(filter(str.isprintable, text))[:60].replace("&", "&&").replace("&[", "&&10[")
