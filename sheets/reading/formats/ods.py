"""OpenDocument spreadsheets: values through calamine, and a survey of the XML for what it drops.

calamine gives a blank for an error cell, and knows nothing of hidden rows, percent signs or leading zeros.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sheets import limits
from sheets.reading.cells import Area, Book, Broken, Cell, Dressed, Row, Sheet, trimmed
from sheets.reading.findings import Unreadable
from sheets.reading.formats.refusals import damaged, password_protected, wrong_kind

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TYPE = _OFFICE + "value-type"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ISO_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DIGITS = re.compile(r"[\d\s.,'/+\u2212-]+(?:E[+-]\d+)?")
_LARGEST_RECTANGLE = 10 * limits.SHEET_CELLS  # calamine allocates all of it


@dataclass
class _Survey:
    sheet: Sheet
    overrides: dict[int, Row] = field(default_factory=dict)
    rows: int = 0
    columns: int = 0
    cells: int = 0  # that are filled
    width: int = 0  # up to the last filled cell

    def add_column(self, element: Element) -> None:
        after = min(self.columns + _count(element, "columns-repeated"), 16_384)
        if element.get(_TABLE + "visibility", "visible") != "visible":
            self.sheet.hidden_columns.update(range(self.columns, after))
        self.columns = after

    def add_row(self, element: Element) -> None:
        repeats, column, overrides, filled = _count(element, "rows-repeated"), 0, {}, 0
        for cell in element:
            copies = _count(cell, "columns-repeated")
            if len(cell) or cell.get(_TYPE) or cell.get(_TABLE + "formula"):
                filled += copies
                self.width = max(self.width, column + copies)
                if self.width * (self.rows + repeats) > _LARGEST_RECTANGLE:
                    raise self.sheet.too_large(f"{_LARGEST_RECTANGLE:,} cells from A1 to its last filled one")
                if (override := _override(cell)) is not None:
                    overrides.update(dict.fromkeys(range(column, column + copies), override))
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self.sheet.merged.append(
                        Area(self.rows, column, self.rows + down - 1, column + across - 1)
                    )
            column += copies
        self.cells += filled * repeats
        if self.cells > limits.SHEET_CELLS:
            raise self.sheet.too_large(f"{limits.SHEET_CELLS:,} filled cells")
        covered = range(self.rows, self.rows + repeats)
        if overrides:
            self.overrides.update(dict.fromkeys(covered, overrides))
        if filled and element.get(_TABLE + "visibility", "visible") != "visible":
            self.sheet.hidden_rows.update(covered)
        self.rows += repeats


def open_ods(data: bytes, archive: zipfile.ZipFile, name: str) -> Book:
    try:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise password_protected()
        if b"spreadsheet" not in archive.read("mimetype"):
            raise wrong_kind(name, "a document")
        surveys = list(_surveys(archive))
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for survey, entry in zip(surveys, workbook.sheets_metadata, strict=True):
            survey.sheet.hidden = entry.visible != SheetVisibleEnum.Visible
            values = workbook.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
            survey.sheet.unread = _rows(values, survey.overrides)
    except (Unreadable, MemoryError):
        raise
    except Exception as error:
        raise damaged(error) from error
    return Book([survey.sheet for survey in surveys])


def _surveys(archive: zipfile.ZipFile) -> Iterator[_Survey]:
    survey = _Survey(Sheet(""))
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == _TABLE + "table-row":
            survey.add_row(element)
            element.clear()
        elif element.tag == _TABLE + "table-column":
            survey.add_column(element)
        elif element.tag == _TABLE + "table":
            survey.sheet.name = element.get(_TABLE + "name", "")
            yield survey
            survey = _Survey(Sheet(""))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _override(cell: Element) -> Cell | None:
    kind = cell.get(_TYPE)
    paragraph = cell.find(_PARAGRAPH)
    text = "" if paragraph is None else "".join(paragraph.itertext())
    if cell.get(_CALC_TYPE) == "error":
        return Broken(text or "#VALUE!")
    if kind is None and paragraph is None:
        return Broken(cell.get(_TABLE + "formula", "").removeprefix("of:"), uncalculated=True)
    if kind == "time" and (span := _ISO_SPAN.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds))
        return -length if span[1] else length
    if kind in ("float", "percentage", "currency"):
        label = trimmed(_DIGITS.sub("", text))
        if label or (text.isdigit() and text[0] == "0" != text):
            return Dressed(float(cell.get(_OFFICE + "value", 0)), text, label)
    return None


def _rows(values: list[list[Any]], overrides: dict[int, Row]) -> Iterator[tuple[int, Row]]:
    for index in range(max(len(values), max(overrides, default=0) + 1)):
        cells = map(_cell, values[index] if index < len(values) else ())
        if row := {column: cell for column, cell in enumerate(cells) if cell != ""} | overrides.get(
            index, {}
        ):
            yield index, row


def _cell(value: Any) -> Cell:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return float(value) if math.isfinite(value) else Broken("#NUM!")
        case time():
            return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
        case date() | timedelta():
            return value
    return trimmed(str(value))
