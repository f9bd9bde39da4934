"""The optional sheets: Shifts, Downtime, Changeovers and Capacity."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from sheets.reading import marks
from sheets.reading.cells import Cell, Dressed, Row, shown
from sheets.reading.dates import parse_time_of_day, parse_weekdays
from sheets.reading.findings import Place, Unreadable, listed, quoted
from sheets.reading.moments import Dates, MomentColumn
from sheets.reading.rule_tables import RuleTable
from sheets.reading.words import key
from sheets.reading.words import values as words
from sheets.shop import Capacity, Changeover, Downtime, Shift

Reader = Callable[[Cell | None, Place], Any]


@dataclass
class RulesReader:
    dates: Dates
    machines: marks.Names
    families: marks.Names
    resources: marks.Names
    rows: dict[str, list[int]] = field(default_factory=dict)  # where each rule stood, by kind of sheet

    def shifts(self, table: RuleTable | None) -> tuple[Shift, ...]:
        readers = {"Machine": self._machines, "Days": _days, "From": _time_of_day, "To": _time_of_day}
        return tuple(Shift(*entry) for entry in self._entries(table, readers))

    def downtime(self, table: RuleTable | None) -> tuple[Downtime, ...]:
        readers = {
            "Machine": self._machines,
            "From": _required(self._moments(table, "From"), "From"),
            "To": _required(self._moments(table, "To"), "To"),
            "Work may pause": _yes_or_no,
        }
        return tuple(Downtime(*entry) for entry in self._entries(table, readers))

    def changeovers(self, table: RuleTable | None) -> tuple[Changeover, ...]:
        seconds = table.seconds("Time") if table else None

        def length(cell: Cell | None, place: Place) -> Any:
            return self.dates.values.length(
                "0" if cell is None or marks.is_blank(cell) else cell, seconds, place
            )

        readers = {
            "Machine": self._machines,
            "From": _required(self._family_before, "From"),
            "To": _required(self._family, "To"),
            "Time": _required(length, "Time"),
        }
        rules = tuple(Changeover(*entry) for entry in self._entries(table, readers))
        if table and rules:
            self._check_families(table, rules)
        return rules

    def capacity(self, table: RuleTable | None) -> tuple[Capacity, ...]:
        readers = {
            "Resource": _required(self._resource, "Resource"),
            "Units": _required(lambda cell, place: self.dates.values.whole(cell or "0", place), "Units"),
            "From": self._moments(table, "From"),
            "To": self._moments(table, "To"),
        }
        rules = tuple(Capacity(*entry) for entry in self._entries(table, readers))
        if table:
            self._check_resources(table, rules)
        return rules

    def _entries(self, table: RuleTable | None, readers: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
        """The first reader gives a list, since one row may name several machines."""
        if table is None:
            return
        origins = self.rows.setdefault(table.kind, [])
        for index, row in table.rows.items():
            entry = self._entry(table, index, row, readers)
            for first in entry[0] if len(entry) == len(readers) else ():
                origins.append(index)
                yield first, *entry[1:]

    def _entry(self, table: RuleTable, index: int, row: Row, readers: dict[str, Reader]) -> list[Any]:
        entry = []
        for name, read in readers.items():
            cell, place = row.get(table.columns.get(name, -1)), table.at(index, name)
            try:
                marks.refuse_broken(cell)
                entry.append(read(cell, place))
            except Unreadable as error:
                self.dates.values.findings.mistake(error.text, error.cure, place)
        return entry

    def _moments(self, table: RuleTable | None, name: str) -> Reader:
        cells, seconds = (table.cells(name), table.seconds(name)) if table else ([], None)
        return MomentColumn(self.dates, cells, seconds, closing=name == "To").read

    def _machines(self, cell: Cell | None, place: Place) -> list[str | None]:
        name = marks.name_in(cell)
        if name in self.machines.exact:
            return [name]
        if marks.is_blank(cell) or name == "*" or key(name) in words.ALL_MACHINES:
            return [None]
        parts = [name] if self.machines.find(name) else marks.split_list(name) or [name]
        return [self.machines.find(part) or self.resources.find(part) or part for part in parts]

    def _resource(self, cell: Cell | None, place: Place) -> list[str]:
        name = marks.name_in(cell)
        if name in self.resources.exact:
            return [name]
        return [self.machines.find(name) or self.resources.find(name) or name]

    def _family(self, cell: Cell | None, place: Place) -> str:
        name = marks.name_in(cell)
        return self.families.find(name) or name

    def _family_before(self, cell: Cell | None, place: Place) -> str | None:
        name = self._family(cell, place)
        first = name == "(start)" or (name not in self.families.exact and key(name) in words.FIRST_JOB)
        return None if first else name

    def _check_families(self, table: RuleTable, rules: tuple[Changeover, ...]) -> None:
        findings = self.dates.values.findings
        named = dict.fromkeys(
            name for rule in rules for name in (rule.before, rule.after) if name is not None
        )
        unknown = [name for name in named if name not in self.families.exact]
        if not self.families.exact:
            text = "No job has a Family, so the changeovers never apply. Add a Family column to the jobs."
            findings.note(text, (table.sheet.name, ""), doubtful=True)
        elif unknown:
            unnamed = [name for name in self.families.exact if name not in named]
            text = f"No job is of the family {listed(map(quoted, unknown))}."
            if unnamed:
                text += f" No changeover names {listed(map(quoted, unnamed))}."
            findings.note(text, (table.sheet.name, ""), doubtful=bool(unnamed))

    def _check_resources(self, table: RuleTable, rules: tuple[Capacity, ...]) -> None:
        given = dict.fromkeys(rule.resource for rule in rules)
        if unused := [
            name for name in given if name not in self.machines.exact and name not in self.resources.exact
        ]:
            text = f"No job needs {listed(map(quoted, unused))}, and no machine has that name."
            self.dates.values.findings.note(text, (table.sheet.name, ""), doubtful=True)


def _required(read: Reader, name: str) -> Reader:
    def checked(cell: Cell | None, place: Place) -> Any:
        value = None if cell is None else read(cell, place)
        if cell is None or (value is None and marks.is_blank(cell)):
            raise Unreadable(f"{name} is missing.", "Fill it in, or delete the row.")
        return value

    return checked


def _days(cell: Cell | None, place: Place) -> tuple[int, ...]:
    if cell is None:
        raise Unreadable("Days is missing.", "Write it like Mon-Fri or Sat, Sun.")
    return parse_weekdays(shown(cell))


def _time_of_day(cell: Cell | None, place: Place) -> time:
    since = None
    match cell:
        case timedelta():
            since = cell
        case datetime() if cell.year < 1905:  # a time of day under a date format
            return cell.time()
        case float() if 0 < cell < 1:  # or under no format
            since = timedelta(seconds=round(cell * 86400))
        case float() if cell != int(cell):
            raise Unreadable(
                f"{shown(cell)} can be hours and minutes, or hours as a decimal.", "Write it like 08:30."
            )
        case str() | float() | Dressed():
            since = parse_time_of_day(shown(cell))
    if since is None or not timedelta() <= since <= timedelta(days=2):
        raise Unreadable(f"{quoted(shown(cell))} is not a time of day.", "Write it like 08:00.")
    return (datetime.combine(date.min, time()) + since).time()


def _yes_or_no(cell: Cell | None, place: Place) -> bool:
    answer = marks.tick(cell)
    if answer is None:
        raise Unreadable(f"{quoted(shown(cell))} is neither yes nor no.", "Write yes or no.")
    return answer
