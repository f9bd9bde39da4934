"""A sheet's XML, row by row. Parsing takes most of the time, so plain cells bypass the parser."""

import re
from collections.abc import Iterator
from itertools import count
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from sheets.reading.formats.xlsx_parts import MAIN

_CHUNK = 64 * 1024
_BLANK_CELL = re.compile(rb'<c r="[^<>]*/>')  # formatting whole columns leaves millions of them
_ASCII = rb"[ -%'-;=-~]+"  # without & and <, so that it means the same in any encoding
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})\d+"'
    rb'((?: s="\d+")?(?:(?: t="[ns]")?><v>%s</v>| t="inlineStr"><is><t>%s</t></is>))</c>' % (_ASCII, _ASCII)
)
_ATTRIBUTE = re.compile(r' (\w)="(\w+)"')
_RUN = "duewise-run"


class Run(NamedTuple):
    """Neighbouring cells with nothing but a style and a value."""

    letters: list[bytes]
    bodies: list[bytes]  # the XML after the address: alike for all cells of one value


class SheetStream:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._runs: dict[str | None, Run] = {}
        self._numbers = count()

    def __iter__(self) -> Iterator[Element]:
        """The columns, each row once it is whole, and then the rest."""
        builder = TreeBuilder()
        root, parser, data = builder.start("part", {}), XMLParser(target=builder), None
        while chunk := self._stream.read(_CHUNK):
            rows = _BLANK_CELL.sub(b"", chunk).split(b"</row>")
            parser.feed(b"</row>".join(map(self._without_run, rows)))
            if data is None and (data := root.find(f"*/{MAIN}sheetData")) is not None:
                yield from root.iter(f"{MAIN}col")
            if data is not None:
                yield from data[:-1]
                del data[:-1]
        parser.close()
        yield from root.iter()

    def run_of(self, cell: Element) -> Run | None:
        """The cells that this one stands for, if it is a stand-in."""
        return self._runs.pop(cell.get(_RUN), None)

    def _without_run(self, row: bytes) -> bytes:
        parts = _PLAIN_CELL.split(row)
        if len(parts) == 1 or any(parts[3:-1:3]):
            return row
        number = str(next(self._numbers))
        self._runs[number] = Run(parts[1::3], parts[2::3])
        return parts[0] + f'<c {_RUN}="{number}"/>'.encode() + parts[-1]


def plain_cell(body: bytes) -> tuple[dict[str, str], str]:
    """The attributes and the stored value of one of a run's cells."""
    attributes, _, content = body.decode().partition(">")
    return dict(_ATTRIBUTE.findall(attributes)), content.removeprefix("<is>")[len("<v>") :].partition("<")[0]
