"""xlsx and xlsm: one pass over a sheet's XML gives values, formulas, merges and hidden rows.

The libraries each drop one of these, or refuse a whole workbook for an oddity in a font or a margin.
"""

import re
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from sheets.reading.cells import Area, Book, Broken, Cell, Row, Sheet, trimmed
from sheets.reading.findings import Unreadable
from sheets.reading.formats.number_formats import dressed
from sheets.reading.formats.refusals import SAVE_AS_XLSX, damaged
from sheets.reading.formats.xlsx_parts import MAIN, TRUE, Package, text_of, unescaped

_DATA, _ROW, _COLUMN, _MERGE, _CELL, _VALUE, _FORMULA, _INLINE = (
    MAIN + tag for tag in ("sheetData", "row", "col", "mergeCell", "c", "v", "f", "is")
)
_Value = Callable[[str, str, str], Cell]
_CHUNK, _REMEMBERED = 2**14, 4096  # bytes; values, since dates and times repeat down a sheet
_AREA = re.compile(r"([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?")
_COLUMNS_IN_EXCEL = 16_384


def open_xlsx(archive: zipfile.ZipFile) -> Book:
    try:
        package = Package(archive)
    except (Unreadable, MemoryError):
        raise
    except Exception as error:
        raise damaged(error) from error
    sheets = []
    for name, hidden, path in package.sheets:
        sheets.append(sheet := Sheet(name, hidden))
        sheet.unread = _rows(package, path, sheet)
        sheet.cells_ahead = partial(package.filled_cells, path)
    if not sheets:
        raise Unreadable("The workbook has no sheet that can be read (Strict Open XML?).", SAVE_AS_XLSX)
    return Book(sheets, package.epoch)


def _rows(package: Package, path: str, sheet: Sheet) -> Iterator[tuple[int, Row]]:
    """Fills in the sheet's merges and hidden lines on the way."""
    index, value = -1, lru_cache(_REMEMBERED)(partial(_value, package))
    try:
        for element in _elements(package.archive.open(path)):
            if element.tag == _ROW:
                index = int(float(element.get("r", index + 2))) - 1
                if cells := _cells(package, element, value):
                    if element.get("hidden") in TRUE:
                        sheet.hidden_rows.add(index)
                    yield index, cells
            elif element.tag == _COLUMN and element.get("hidden") in TRUE:
                first = int(float(element.attrib["min"]))
                last = min(int(float(element.get("max", first))), _COLUMNS_IN_EXCEL)
                sheet.hidden_columns.update(range(first - 1, last))
            elif element.tag == _MERGE and (area := _area(element.get("ref", ""))):
                sheet.merged.append(area)
    except MemoryError:
        raise
    except Exception as error:
        raise damaged(error) from error


def _elements(stream: IO[bytes]) -> Iterator[Element]:
    """Among others, the columns, rows and merges, in that order. Columns come again at the end.

    Whole rows are taken off the growing tree. `iterparse` would hand over each cell and value too,
    which takes longer than parsing them.
    """
    builder, data = TreeBuilder(), None
    top, parser = builder.start("top", {}), XMLParser(target=builder)
    while chunk := stream.read(_CHUNK):
        parser.feed(chunk)
        if data is None and (data := top.find(f"*/{_DATA}")) is not None:
            yield from top.iter(_COLUMN)
        if data is not None:
            yield from (row for whole in data[:-1] for row in whole.iter(_ROW))
            del data[:-1]
    parser.close()
    yield from top.iter()


def _cells(package: Package, row: Element, value: _Value) -> Row:
    cells: Row = {}
    column = -1
    for element in row.findall(_CELL):
        address = element.get("r")
        column = _column_index(address.rstrip("0123456789")) if address else column + 1
        if (cell := _cell(package, element, value)) != "":
            cells[column] = cell
    return cells


def _cell(package: Package, element: Element, value: _Value) -> Cell:
    kind = element.get("t", "n")
    if kind == "inlineStr":
        return "" if (inline := element.find(_INLINE)) is None else text_of(inline)
    stored = element.findtext(_VALUE)
    if stored in (None, "", "0") and (formula := element.find(_FORMULA)) is not None:
        calculated = kind == "str" and stored == "" if not stored else not package.zeros_are_placeholders
        if not calculated:
            return Broken(f"={formula.text or '…'}", uncalculated=True)
    return value(kind, element.get("s", "0"), stored) if stored else ""


def _value(package: Package, kind: str, style: str, stored: str) -> Cell:
    match kind:
        case "n":
            return dressed(float(stored), package.formats.get(style, "General"), package.epoch)
        case "s":
            return package.strings[int(stored)]
        case "b":
            return "TRUE" if stored in TRUE else "FALSE"
        case "e":
            return Broken(stored)
    return trimmed(unescaped(stored))  # a text in the cell itself, or a date in ISO form


def _area(reference: str) -> Area | None:
    found = _AREA.fullmatch(reference.rpartition("!")[2].upper().replace("$", ""))
    if found is None:
        return None
    left, top, right, bottom = found.groups()
    return Area(int(top) - 1, _column_index(left), int(bottom or top) - 1, _column_index(right or left))


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r} is not a column.")
    return sum((int(letter, 36) - 9) * 26**place for place, letter in enumerate(reversed(letters))) - 1
