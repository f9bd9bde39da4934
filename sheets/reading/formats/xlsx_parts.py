"""The parts of an xlsx package that bear on its cells' values: not fonts, fills or page settings."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from sheets import limits
from sheets.reading.cells import Sheet, trimmed
from sheets.reading.formats.number_formats import BUILT_IN

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
TRUE = ("1", "true", "True", "TRUE", "on")
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_STRING, _TEXT, _RUN = (MAIN + tag for tag in ("si", "t", "r"))
_MOST_STRINGS = 2_400_000
# Only what has to be escaped, since many programs write a name such as _x0041_ as it is. The first
# form is that of early exports, which left a second look-alike unescaped if it shared an underscore.
_ESCAPE = re.compile(r"_x005F(_x[0-9A-Fa-f]{4}_)(?!x005F_)|_x(00[01][0-9A-Fa-f]|005[Ff]|0078|FFF[EF])_")


class SheetPart(NamedTuple):
    name: str
    hidden: bool
    path: str


class _Relation(NamedTuple):
    kind: str
    path: str


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
        manifest = self._manifest()
        main = self._find(_named_in(manifest, ".main+xml"), "xl/workbook.xml")
        main = main or self._find(*_of_kind(self._relations(""), "officeDocument"))
        if main is None:
            raise KeyError("The package holds no workbook.")
        workbook, relations = fromstring(archive.read(main)), self._relations(main)

        def says(element: str, attribute: str) -> bool:
            return any(found.get(attribute) in TRUE for found in workbook.findall("{*}" + element))

        self.epoch = datetime(1904, 1, 1) if says("workbookPr", "date1904") else datetime(1899, 12, 30)
        # Programs that cannot calculate store 0 for each formula and ask Excel to calculate on opening.
        self.zeros_are_placeholders = says("calcPr", "fullCalcOnLoad")
        self.sheets = [
            SheetPart(sheet.attrib["name"], sheet.get("state") in ("hidden", "veryHidden"), relation.path)
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            if sheet.get(_RELATION_ID)
            and (relation := relations[sheet.attrib[_RELATION_ID]]).kind == "worksheet"
        ]
        for sheet_part in self.sheets:
            archive.getinfo(sheet_part.path)  # raises if a sheet is missing
        styles = self._find(*_of_kind(relations, "styles"), "xl/styles.xml")
        if styles is None and (broken := archive.testzip()):  # or times would pass for plain numbers
            raise zipfile.BadZipFile(f"{broken!r} is damaged, and may be the styles.")
        self.formats = _formats(fromstring(archive.read(styles))) if styles else {}
        strings = self._find(
            *_of_kind(relations, "sharedStrings"),
            _named_in(manifest, "sharedStrings+xml"),
            "xl/sharedStrings.xml",
        )
        self.strings = list(self._shared_strings(strings)) if strings else []

    def _relations(self, part: str) -> dict[str, _Relation]:
        folder, name = posixpath.split(part)
        listing = self._paths.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        found = {}
        for entry in fromstring(self.archive.read(listing)) if listing else ():
            path = posixpath.normpath(posixpath.join("/", folder, entry.get("Target", ""))).lstrip("/")
            kind = entry.get("Type", "").rpartition("/")[2]
            found[entry.get("Id", "")] = _Relation(kind, self._paths.get(path.lower(), path))
        return found

    def _find(self, *candidates: str) -> str | None:
        """The first of these parts that is there and holds anything."""
        paths = filter(None, (self._paths.get(candidate.lower()) for candidate in candidates))
        return next((path for path in paths if self.archive.getinfo(path).file_size), None)

    def _manifest(self) -> list[Element]:
        path = self._find("[Content_Types].xml")
        return fromstring(self.archive.read(path)).findall("{*}Override") if path else []

    def filled_cells(self, path: str) -> int:
        """0 where the sheet is too small to pass the limit."""
        if self.archive.getinfo(path).file_size < limits.SHEET_CELLS * len("<c><v>1</v></c>"):
            return 0
        values, texts, empty = self._count(path, b"</v>", b"</is>", b"<v></v>")
        return values + texts - empty

    def _count(self, path: str, *tags: bytes) -> list[int]:
        """Counting is far quicker than parsing, which is left to report any damage."""
        counts = [0] * len(tags)
        with (
            suppress(zipfile.BadZipFile, zlib.error),
            self.archive.open(path) as stream,
        ):
            while chunk := stream.read(limits.MB):
                counts = [count + chunk.count(tag) for count, tag in zip(counts, tags, strict=True)]
        return counts

    def _shared_strings(self, path: str) -> Iterator[str]:
        if self._count(path, b"</si>")[0] > _MOST_STRINGS:
            raise Sheet("").too_large(f"{_MOST_STRINGS:,} different texts")
        for _, element in iterparse(self.archive.open(path)):
            if element.tag == _STRING:
                yield text_of(element)
                element.clear()


def _named_in(manifest: list[Element], type_ending: str) -> str:
    named = (
        part.get("PartName", "") for part in manifest if part.get("ContentType", "").endswith(type_ending)
    )
    return next(named, "").lstrip("/")


def _of_kind(relations: dict[str, _Relation], kind: str) -> list[str]:
    return [relation.path for relation in relations.values() if relation.kind == kind]


def _formats(styles: Element) -> dict[str, str]:
    """The number format of each cell style, by the style's number as cells write it."""
    codes = {str(number): code for number, code in BUILT_IN.items()}
    for declared in styles.iterfind("{*}numFmts//{*}numFmt"):
        if code := declared.get("formatCode"):
            codes[declared.get("numFmtId", "")] = code
    # Hancom wraps a style, with a fallback last, in an element that still counts as one.
    entries = (entry.findall(".//{*}xf") or [entry] for entry in styles.iterfind("{*}cellXfs/*"))
    cell_styles = (entry[-1] for entry in entries if entry[-1].tag.rpartition("}")[2] == "xf")
    return {
        str(number): codes.get(style.get("numFmtId", "0"), "General")
        for number, style in enumerate(cell_styles)
    }


def text_of(string: Element) -> str:
    """The runs of a rich text, without its phonetic hints."""
    if len(string) == 1 and string[0].tag == _TEXT:
        return trimmed(unescaped(string[0].text or ""))
    runs = (
        run.text if run.tag == _TEXT else run.findtext(_TEXT) for run in string if run.tag in (_TEXT, _RUN)
    )
    return trimmed("".join(map(unescaped, filter(None, runs))))


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: code[1] or chr(int(code[2], 16)), text) if "_x" in text else text
