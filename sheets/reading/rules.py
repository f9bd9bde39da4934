"""The optional sheets: those that rule_sheets.py declares."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from sheets.columns import LARGEST_FACTOR, MOMENTS, Column, Kind
from sheets.reading import marks
from sheets.reading.cells import Cell, Dressed, Row, shown
from sheets.reading.dates import parse_time_of_day, parse_weekdays
from sheets.reading.drafts import Vocabulary
from sheets.reading.findings import Place, Unreadable, listed, quoted
from sheets.reading.moments import Dates, MomentColumn
from sheets.reading.rule_tables import RuleTable
from sheets.reading.words import key
from sheets.reading.words import values as words
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Capacity, Changeover, Holiday, Moment
from shop.text import count

_Reader = Callable[[Cell | None, Place], Any]


@dataclass
class RulesReader:
    dates: Dates
    names: Vocabulary
    rows: dict[str, list[tuple[RuleTable, int]]] = field(default_factory=dict)  # where each rule stood
    named: dict[str, Place] = field(default_factory=dict)  # the machines and groups that rules are for

    def read(self, table: RuleTable) -> tuple[Any, ...]:
        """The rules of one sheet. A row that names several machines gives one for each."""
        sheet = RULE_SHEETS[table.kind]
        readers = {column: self._reader(column, table) for column in sheet.columns}
        whom, rules, origins = sheet.columns[0].field, [], self.rows.setdefault(table.kind, [])
        for index, row in table.rows.items():
            fields = self._fields(table, index, row, readers)
            for name in fields[whom] if len(fields) == len(readers) else ():
                origins.append((table, index))
                rules.append(sheet.row(**fields | {whom: name}))
        if sheet.row is Changeover and rules:
            self._check_families(table, rules)
        if sheet.row is Holiday and rules and "Machine" not in table.columns:
            text = f"{count(len(rules), 'holiday')} on this sheet, each for all machines."
            self.dates.values.findings.note(
                text, table.sheet.whole, doubtful=len(table.units) > len(table.columns)
            )
        if sheet.row is Capacity:
            self._check_resources(table, rules)
        return tuple(rules)

    def _reader(self, column: Column, table: RuleTable) -> _Reader:
        values, seconds = self.dates.values, table.seconds(column.heading)
        # These have their own words for an empty cell, or a meaning for it.
        readers: dict[Kind, _Reader] = {
            Kind.MACHINE_OR_ALL: self._machines,
            Kind.MACHINE_OR_BLANK: self._machines,
            Kind.WEEKDAYS: _days,
            Kind.TIME_OF_DAY: _time_of_day if column.required else _optional(_time_of_day),
            Kind.YES_OR_NO: _yes_or_no,
        }
        if column.kind in readers:
            return readers[column.kind]
        readers = {
            Kind.FAMILY: self._family,
            Kind.FAMILY_OR_START: self._family_before,
            Kind.RESOURCE: self._resource,
            Kind.MACHINE: self._listed_machine,
            Kind.TEXT: self._text(column),
            Kind.SHARE: _optional(self._share(table.cells(column.heading))),
            Kind.UNITS: lambda cell, place: values.whole(cell or "0", place),
            Kind.LENGTH: lambda cell, place: values.length(
                "0" if cell is None or marks.is_blank(cell) else cell, seconds, place
            ),
        }
        if column.kind in MOMENTS:
            cells = table.cells(column.heading)
            readers[column.kind] = MomentColumn(self.dates, cells, seconds, column.kind is Kind.CLOSING).read
        if column.kind is Kind.DAY:
            moments = MomentColumn(self.dates, table.cells(column.heading), None, closing=False)
            readers[Kind.DAY] = _optional(lambda cell, place: _day(moments.read(cell, place), cell))
        return _required(readers[column.kind], column.heading) if column.required else readers[column.kind]

    def _fields(
        self, table: RuleTable, index: int, row: Row, readers: dict[Column, _Reader]
    ) -> dict[str, Any]:
        """Without those that cannot be read; each of these is listed as a mistake."""
        fields = {}
        for column, read in readers.items():
            cell, place = row.get(table.columns.get(column.heading, -1)), table.at(index, column.heading)
            try:
                marks.refuse_broken(cell)
                fields[column.field] = read(cell, place)
            except Unreadable as error:
                self.dates.values.findings.mistake(error.text, error.cure, place)
        return fields

    def _machines(self, cell: Cell | None, place: Place) -> list[str | None]:
        name = marks.name_in(cell)
        if name in self.names.machines.exact:
            return [name]
        if marks.is_blank(cell) or name == "*" or key(name) in words.ALL_MACHINES:
            return [None]
        parts = [name] if self.names.machines.find(name) else marks.split_list(name) or [name]
        for part in parts:
            if not (self.names.machines.find(part) or self.names.resources.find(part)):
                self.names.machines.add(part)
            if machine := self.names.machines.find(part):
                self.named.setdefault(machine, place)
        return [self.names.machines.find(part) or self.names.resources.find(part) for part in parts]

    def _listed_machine(self, cell: Cell | None, place: Place) -> list[str]:
        return [self._known_machine(marks.name_in(cell))]

    def _known_machine(self, name: str) -> str:
        known = name if self.dates.own else self.names.machines.find(name) or name
        self.names.machines.add(known)
        return known

    def _text(self, column: Column) -> _Reader:
        def read(cell: Cell | None, place: Place) -> Any:
            if cell is None or (marks.is_blank(cell) and not (self.dates.own or column.required)):
                return None
            if column.field == "group":
                return self._known_machine(marks.name_in(cell))
            return [shown(cell)] if column.required else shown(cell)

        return read

    def _share(self, cells: list[Cell]) -> _Reader:
        """80, 0.8 and 80% are the same; the column's other numbers tell which a 2 is."""
        plain = [marks.roughly(cell) or 0 for cell in cells if not shown(cell).endswith("%")]
        in_percent = max(plain, default=0) > LARGEST_FACTOR

        def read(cell: Cell | None, place: Place) -> Fraction:
            number = self.dates.values.number(cell or "0", place)
            if not in_percent or shown(cell).endswith("%"):
                return number
            if 0 < number <= LARGEST_FACTOR:
                raise Unreadable(f"{quoted(shown(cell))} stands among percentages.", "Write it like 80%.")
            return number / 100

        return read

    def _resource(self, cell: Cell | None, place: Place) -> list[str]:
        name = marks.name_in(cell)
        if name in self.names.resources.exact:
            return [name]
        return [self.names.machines.find(name) or self.names.resources.find(name) or name]

    def _family(self, cell: Cell | None, place: Place) -> str:
        name = marks.name_in(cell)
        return self.names.families.find(name) or name

    def _family_before(self, cell: Cell | None, place: Place) -> str | None:
        name = self._family(cell, place)
        first = name == "(start)" or (name not in self.names.families.exact and key(name) in words.FIRST_JOB)
        return None if first else name

    def _check_families(self, table: RuleTable, rules: list[Changeover]) -> None:
        findings = self.dates.values.findings
        named = dict.fromkeys(
            name for rule in rules for name in (rule.before, rule.after) if name is not None
        )
        unknown = [name for name in named if name not in self.names.families.exact]
        if not self.names.families.exact:
            text = "No job has a Family, so the changeovers never apply. Add a Family column to the jobs."
            findings.note(text, table.sheet.whole, doubtful=True)
        elif unknown:
            unnamed = [name for name in self.names.families.exact if name not in named]
            text = f"No job is of the family {listed(map(quoted, unknown))}."
            if unnamed:
                text += f" No changeover names {listed(map(quoted, unnamed))}."
            findings.note(text, table.sheet.whole, doubtful=bool(unnamed))

    def _check_resources(self, table: RuleTable, rules: list[Capacity]) -> None:
        given = dict.fromkeys(rule.resource for rule in rules)
        if unused := [
            name
            for name in given
            if name not in self.names.machines.exact and name not in self.names.resources.exact
        ]:
            text = f"No job needs {listed(map(quoted, unused))}, and no machine has that name."
            self.dates.values.findings.note(text, table.sheet.whole, doubtful=True)


def _required(read: _Reader, name: str) -> _Reader:
    def checked(cell: Cell | None, place: Place) -> Any:
        value = None if cell is None else read(cell, place)
        if cell is None or (value is None and marks.is_blank(cell)):
            raise Unreadable(f"{name} is missing.", "Fill it in, or delete the row.")
        return value

    return checked


def _optional(read: _Reader) -> _Reader:
    return lambda cell, place: None if marks.is_blank(cell) else read(cell, place)


def _day(moment: Moment | None, cell: Cell | None) -> date:
    if not isinstance(moment, date):
        raise Unreadable(f"{quoted(shown(cell))} is not a date.", "Write it like 2027-03-26.")
    return moment.date() if isinstance(moment, datetime) else moment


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
