"""A sheet's XML, row by row. Parsing takes most of the time, so rows of plain cells bypass the parser."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count, groupby
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from sheets.reading.cells import Cell, Row
from sheets.reading.formats.xlsx_parts import MAIN

_CHUNK = 64 * 1024
_DECLARATION = 512  # bytes
_KNOWN_CELLS = 100_000  # an export repeats its codes, quantities and dates
_BLANK_CELL = re.compile(rb'<c r="[^<>]*/>')  # formatting whole columns leaves millions of them
_OTHER_ENCODING = re.compile(rb"""[^>]*encoding\s*=\s*["'](?!utf-8["'])""", re.I)
_PLAIN_ROW = re.compile(
    rb'\s*<row r="(\d{1,7})"(?: hidden="(?:false|0)"| (?!hidden|xmlns)[\w:]+="[\w:. ]*")*>\s*'
)
_TEXT = rb"[ -%'-;=-~\x80-\xff]+"  # without &, < and control characters
_FORMULA = rb"<f(?: [^<>]*)?(?:/>|>[^<]*</f>)(?!<v>0<)"  # a 0 may stand for a result that is missing
# With \0 for the row's number and the quote after it, so that the cell is alike in every row.
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})\0(?: s="(\d+)")?'
    rb'(?:(?: t="(n|s|str)")?>(?:%s)?<v>(%s)</v>| t="inlineStr"><is><t>(%s)</t></is>)'
    % (_FORMULA, _TEXT, _TEXT)
)
_STAND_IN = "duewise-rows"

PlainRow = tuple[int, Row]  # its index and its cells


class SheetStream:
    """`read` is given a cell's column letters, type, style and stored text; it gives column and value."""

    def __init__(self, stream: IO[bytes], read: Callable[[str, str, str, str], tuple[int, Cell]]) -> None:
        self._stream, self._read = stream, read
        self._bypassed: dict[str | None, list[PlainRow]] = {}
        self._numbers = count()
        self._is_utf8 = not _OTHER_ENCODING.match(stream.read(_DECLARATION))
        stream.seek(0)
        self._cell = lru_cache(_KNOWN_CELLS)(self._plain_cell)

    def __iter__(self) -> Iterator[Element | PlainRow]:
        """The columns, each row once it is whole, and then the rest."""
        for element in self._elements():
            yield from self._bypassed.pop(element.get(_STAND_IN), None) or (element,)

    def _elements(self) -> Iterator[Element]:
        builder = TreeBuilder()
        root, parser, data, rest = builder.start("part", {}), XMLParser(target=builder), None, b""
        while chunk := self._stream.read(_CHUNK):
            *rows, rest = _BLANK_CELL.sub(b"", rest + chunk).split(b"</row>")
            parser.feed(b"".join(self._with_stand_ins(rows)) if rows else rest)
            rest = rest if rows else b""
            if data is None and (data := root.find(f"*/{MAIN}sheetData")) is not None:
                yield from root.iter(f"{MAIN}col")
            if data is not None:
                yield from data[:-1]
                del data[:-1]
        parser.feed(rest)
        parser.close()
        yield from root.iter()

    def _with_stand_ins(self, rows: list[bytes]) -> Iterator[bytes]:
        """The parser still meets one row in the place of each run, and so tells whether they count."""
        read = ((self._plain_row(xml), xml) for xml in rows)
        for is_plain, run in groupby(read, key=lambda row: row[0] is not None):
            if is_plain:
                number = str(next(self._numbers))
                self._bypassed[number] = [row for row, _ in run if row]
                yield f'<row {_STAND_IN}="{number}"/>'.encode()
            else:
                yield from (xml + b"</row>" for _, xml in run)

    def _plain_row(self, xml: bytes) -> PlainRow | None:
        head = _PLAIN_ROW.match(xml)
        if head is None or not self._is_utf8:
            return None
        *pieces, rest = xml[head.end() :].replace(head[1] + b'"', b"\0").split(b"</c>")
        try:
            return None if rest.strip() else (int(head[1]) - 1, dict(map(self._cell, pieces)))
        except (ValueError, IndexError):
            return None  # a damaged value is refused in its turn, if the sheet is read that far

    def _plain_cell(self, xml: bytes) -> tuple[int, Cell]:
        found = _PLAIN_CELL.fullmatch(xml)
        if found is None:
            raise ValueError("Only the parser can read this cell.")
        letters, style, kind, stored, inline = map(bytes.decode, found.groups(b""))
        return self._read(letters, "str" if inline else kind or "n", style or "0", stored or inline)
