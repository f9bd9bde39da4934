"""xlsx and xlsm, through openpyxl.

Its public readers take one pass for values, another for formulas, and give merges and hidden rows only
after expanding the whole sheet. Its streaming parser, extended here, gives all of them in one pass.
"""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from sheets.reading import limits
from sheets.reading.cells import Area, Book, Broken, Cell, Row, Sheet, trimmed
from sheets.reading.findings import Unreadable
from sheets.reading.formats import SAVE_AS_XLSX, damaged
from sheets.reading.formats.number_formats import dressed

_TEXT, _RUN = f"{{{SHEET_MAIN_NS}}}t", f"{{{SHEET_MAIN_NS}}}r"
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")
_TRUE = ("1", "true")
_EAST_ASIAN_DATES = {*range(27, 32), 36, *range(50, 59)}  # built in, and unknown to openpyxl


def open_xlsx(data: bytes) -> Book:
    try:
        source = _Source(data)
        sheets = []
        for entry, relation in source.reader.parser.find_sheets():
            if "worksheet" in relation.Type:
                sheet = Sheet(entry.name, hidden=entry.state in ("hidden", "veryHidden"))
                sheet.unread = source.rows(sheet, relation.target)
                sheet.known_cells = source.count_cells(relation.target)
                sheets.append(sheet)
    except MemoryError:
        raise
    except Exception as error:
        raise damaged() from error
    if not sheets:
        raise Unreadable("The workbook has no sheet that can be read (Strict Open XML?).", SAVE_AS_XLSX)
    return Book(sheets, source.epoch)


class _Source:
    def __init__(self, data: bytes) -> None:
        self.reader = reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        self.epoch: datetime = reader.wb.epoch
        self.formats = [self._code(style.numFmtId) for style in reader.wb._cell_styles]
        # Programs that cannot calculate store 0 for each formula and ask Excel to calculate on opening.
        workbook_part = reader.archive.read(reader.parser.workbook_part_name)
        self.zeros_are_placeholders = bool(re.search(rb'fullCalcOnLoad="(1|true)"', workbook_part))

    def _code(self, number: int) -> str:
        if number >= BUILTIN_FORMATS_MAX_SIZE:
            return str(self.reader.wb._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])
        return "yyyy-mm-dd" if number in _EAST_ASIAN_DATES else str(BUILTIN_FORMATS.get(number, "General"))

    def rows(self, sheet: Sheet, part: str) -> Iterator[tuple[int, Row]]:
        try:
            parser = _Parser(self, part)
            for number, cells in parser.parse():
                if row := dict(filter(None, cells)):
                    yield number - 1, row
            _copy_marks(parser, sheet)
        except MemoryError:
            raise
        except Exception as error:
            raise damaged() from error

    def count_cells(self, part: str) -> int:
        """Far quicker than parsing, so that an outsize sheet is refused at once."""
        with self.reader.archive.open(part) as stream:
            return sum(chunk.count(b"</c>") for chunk in iter(lambda: stream.read(limits.MB), b""))


class _Parser(WorkSheetParser):
    col_counter: int

    def __init__(self, source: _Source, part: str) -> None:
        super().__init__(source.reader.archive.open(part), source.reader.shared_strings, data_only=True)
        self.book = source

    def parse_formatting(self, element: Element) -> None:
        """Conditional formats say nothing of values."""

    def parse_cell(self, element: Element) -> tuple[int, Cell] | None:
        if not len(element) and element.get("r"):
            return None
        if element.get("t") == "inlineStr":  # openpyxl builds a rich-text object for each: ten times slower
            element = _as_plain_string(element)
        parsed = super().parse_cell(element)
        cell = self._cell(parsed["value"], parsed["data_type"], parsed["style_id"])
        if not parsed["value"] and (formula := element.find(FORMULA_TAG)) is not None:
            empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            placeholder = parsed["value"] == 0 and self.book.zeros_are_placeholders
            if placeholder or (parsed["value"] is None and not empty_text):
                cell = Broken(f"={formula.text or '…'}", uncalculated=True)
        return None if cell is None or cell == "" else (parsed["column"] - 1, cell)

    def _cell(self, value: Any, kind: str, style: int) -> Cell | None:
        if kind == "e":
            return Broken(value or "#VALUE!")
        match value:
            case str():
                return trimmed(
                    _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
                )
            case bool():
                return str(value).upper()
            case int() | float():
                formats = self.book.formats
                code = formats[style] if style and style < len(formats) else "General"
                return dressed(float(value), code, self.book.epoch)
            case time():
                return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
            case date() | timedelta():
                return value
        return None


def _as_plain_string(element: Element) -> Element:
    plain = Element(element.tag, element.attrib, t="str")
    value = Element(VALUE_TAG)
    value.text = "".join(
        (piece.text if piece.tag == _TEXT else piece.findtext(_TEXT)) or ""
        for string in element.findall(INLINE_STRING)
        for piece in string
        if piece.tag in (_TEXT, _RUN)
    )
    plain.append(value)
    return plain


def _copy_marks(parser: _Parser, sheet: Sheet) -> None:
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        sheet.merged.append(Area(merge.min_row - 1, merge.min_col - 1, merge.max_row - 1, merge.max_col - 1))
    for number, marks in parser.row_dimensions.items():
        if marks.get("hidden") in _TRUE:
            sheet.hidden_rows.add(int(number) - 1)
    for marks in parser.column_dimensions.values():
        if marks.get("hidden") in _TRUE:
            sheet.hidden_columns.update(range(int(marks["min"]) - 1, min(int(marks["max"]), 16_384)))
