"""The machines that a cell lists."""

import re

from sheets.reading import marks
from sheets.reading.cells import Cell, Row, Sheet, shown
from sheets.reading.findings import Findings, Place, quoted
from sheets.reading.words import key
from sheets.reading.words.values import ALL_MACHINES

_BRACKETED = re.compile(r"[\[({](.*)[\])}]", re.S)


class MachineLists:
    """Reads a whole column, since one cell's names tell how another is to be split."""

    def __init__(self, machines: marks.Names, findings: Findings) -> None:
        self.machines, self.findings = machines, findings
        self._declared = marks.Names(machines.exact)
        self.of: dict[Cell, list[str]] = {}

    def collect(self, sheet: Sheet, rows: dict[int, Row], column: int) -> None:
        first_rows: dict[Cell, int] = {}
        for index, row in rows.items():
            if column in row:
                first_rows.setdefault(row[column], index)
        for cell in first_rows:
            if shown(cell) in self.machines.exact:
                self.of[cell] = [shown(cell)]
        split = {
            cell: _split(shown(cell))
            for cell in first_rows
            if cell not in self.of and (not marks.is_blank(cell) or cell == "NA")
        }
        single = marks.Names([*self.machines.exact, *(name for names in split.values() for name in names)])
        everywhere = []
        for cell, parts in split.items():
            place = sheet.at(first_rows[cell], column)
            if isinstance(cell, float) and cell != int(cell):
                cure = "Format the column as text, and put a space after each comma: 1, 2."
                text = f"Excel has turned this list of machines into the number {shown(cell)}."
                self.findings.mistake(text, cure, place)
            names = [part for name in parts for part in self._parts(name, single, place)]
            if len(names) == 1 and key(names[0]) in ALL_MACHINES:
                everywhere.append(cell)
            else:
                self.of[cell] = [self._register(name, place) for name in names]
        self.of |= {cell: list(self.machines.exact) for cell in everywhere}

    def _parts(self, name: str, single: marks.Names, place: Place) -> list[str]:
        """'Saw/Mill' is two machines if either is named elsewhere; 'Saw 1/2' is one."""
        if self._declared.find(name):
            return [name]
        parts = [part for part in re.split(r"\s*[/+&]\s*|\s+(?:or|atau|oder|o)\s+", name) if part]
        spaced = name.split()
        if len(spaced) > 1 and (
            all(map(single.find, spaced)) or all(re.fullmatch(r"\D{0,2}\d+", w) for w in spaced)
        ):
            parts = spaced
        elif len(parts) < 2:
            return [name]
        elif not (
            any(map(single.find, parts))
            or all(re.fullmatch(r"\D{1,2}\d+", part) for part in parts)
            or " / " in name
        ):
            text = f"{quoted(name)} is read as one machine. If it is several, put commas between them."
            self.findings.note(text, place, doubtful=True, topic="one machine")
            return [name]
        self.findings.note(
            f"{quoted(name)} is read as {len(parts)} machines to choose from.", place, topic="several"
        )
        return parts

    def _register(self, name: str, place: Place) -> str:
        known = self.machines.find(name)
        if known is None:
            self.machines.add(name)
        elif known != name:
            self.findings.note(f"{quoted(name)} is read as {quoted(known)}.", place, topic=f"spelling {name}")
        return known or name


def _split(text: str) -> list[str]:
    """Also as a program prints a list: [1 2], or ['Saw', 'Mill']."""
    inside = _BRACKETED.fullmatch(text)
    if inside and not re.search(r"[\])}]", inside[1]):
        quoted_names = re.findall(r"['\"]([^'\"]+)['\"]", inside[1])
        return quoted_names or _split(inside[1])
    return [name for part in re.split(r"[,;|\n]", text) if (name := part.strip())]
