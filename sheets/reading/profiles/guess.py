"""A best guess at tables whose headings are codes, from what their columns hold.

A guess is only ever offered to the planner, never planned on.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from statistics import median

from sheets.job_columns import RUNS, Role
from sheets.profile import NOTHING, TableProfile
from sheets.reading import marks
from sheets.reading.cells import shown
from sheets.reading.headings import Heading
from sheets.reading.profiles.write import with_unit
from sheets.reading.table import Table
from sheets.reading.words import columns as words
from sheets.reading.words import tokens
from shop.model import Basis

_SAMPLE = 3000  # rows
_COMPACT_DATE = re.compile(r"20\d\d[01]\d[0-3]\d")
# Scraps of English and German words that survive in codes. They only choose among columns that fit.
_SCRAPS = {
    Role.DUE: r"due|dd|req|need|prom|del|ship|term|end",
    Role.QUANTITY: r"qty|qu?an|^q|meng",
    Role.DONE: r"good|done|comp|made|conf|fin",
    Role.WEIGHT: r"weight|urg|prio",
    Role.SETUP: r"set|su$|^su|rust",
    Role.WAIT: r"wait|lag|lead|^lt|move",
    Role.RATE: r"ph$|perh|rate",
    Role.DURATION: r"hr|hour|dur|time|run|std|min|h$",
    Role.MACHINES: r"mach|res|wc|ctr|cent|arb",
}
_RUNS = tuple(role.value for role in (*RUNS, Role.MACHINE_TIME))


@dataclass(frozen=True)
class _Column:
    heading: Heading
    cells: list[str]  # one for each row of the sample
    numbers: list[float | None]
    dated: bool

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def numeric(self) -> bool:
        pairs = zip(self.cells, self.numbers, strict=True)
        return (
            bool(self.values) and not self.dated and all(number is not None for cell, number in pairs if cell)
        )

    @property
    def unique(self) -> bool:
        return len(self.values) == len(self.cells)

    def hints_at(self, role: Role) -> bool:
        return bool(re.search(_SCRAPS[role], self.heading.key))


def guess_tables(tables: Mapping[str, Table], known: Mapping[str, TableProfile]) -> dict[str, TableProfile]:
    """For every table, by label. What `known` says of one is kept, and only its gaps are filled."""
    columns = {label: _columns(table) for label, table in tables.items()}
    holds = _kinds(columns, {label: profile.holds for label, profile in known.items()})
    of_kind = {kind: columns[label] for label, kind in holds.items()}
    guesses = {}
    for label, kind in holds.items():
        start = known.get(label, TableProfile(kind))
        guess = _Guess(columns[label], dict(start.columns))
        if kind == "Jobs":
            guess.orders(of_kind.get("Routings"), of_kind.get("Machines", []))
        elif kind == "Routings":
            guess.routings(of_kind.get("Jobs", []), of_kind.get("Machines", []))
        elif kind == "Machines":
            guess.machines(of_kind.get("Routings") or of_kind.get("Jobs", []))
        others = tuple(text for text in tables[label].layout if text not in guess.taken)
        guesses[label] = replace(start, columns=guess.taken, others=others)
    return guesses


def _columns(table: Table) -> list[_Column]:
    rows, columns = list(islice(table.rows.values(), _SAMPLE)), []
    for index, heading in table.headings.items():
        cells = [row.get(index) for row in rows]
        filled = [cell for cell in cells if cell is not None][:50]
        dates = sum(
            marks.looks_like_date(cell) or bool(_COMPACT_DATE.fullmatch(shown(cell))) for cell in filled
        )
        columns.append(
            _Column(
                heading, list(map(shown, cells)), list(map(marks.roughly, cells)), 2 * dates > len(filled)
            )
        )
    return columns


def _shared(own: Iterable[_Column], others: list[_Column]) -> _Column | None:
    """The column whose names another table has too. Small numbers match by chance."""

    def overlap(column: _Column, other: _Column) -> int:
        chance = (
            column.numeric and column.heading.key != other.heading.key and max(map(len, column.values)) < 4
        )
        both = len(column.values & other.values)
        return 0 if chance or column.dated or 2 * both <= min(len(column.values), len(other.values)) else both

    scores = [(max((overlap(column, other) for other in others), default=0), column) for column in own]
    score, best = max(scores, key=lambda entry: entry[0], default=(0, None))
    return best if score else None


def _kinds(tables: Mapping[str, list[_Column]], known: Mapping[str, str]) -> dict[str, str]:
    holds = dict(known)
    open_labels = [label for label in tables if label not in holds and tables[label]]
    if "Jobs" not in holds.values() and open_labels:
        jobs = max(open_labels, key=lambda label: (any(c.dated for c in tables[label]), len(tables[label])))
        holds[jobs] = "Jobs"
    jobs_columns = next((tables[label] for label, kind in holds.items() if kind == "Jobs"), [])
    for label in (label for label in open_labels if label not in holds):
        own = tables[label]
        elsewhere = [column for other in tables if other != label for column in tables[other]]
        lists_machines = any(c.unique and not c.numeric for c in own) and sum(c.numeric for c in own) < 2
        if lists_machines and "Machines" not in holds.values() and _shared(own, elsewhere):
            holds[label] = "Machines"
        elif "Routings" not in holds.values() and any(c.numeric for c in own) and _shared(own, jobs_columns):
            holds[label] = "Routings"
    return {label: holds.get(label, NOTHING) for label in tables}


class _Guess:
    def __init__(self, columns: list[_Column], taken: dict[str, str]) -> None:
        self.columns, self.taken = columns, taken

    def free(self, fits: Callable[[_Column], object] = lambda _: True) -> list[_Column]:
        return [c for c in self.columns if c.heading.text not in self.taken and c.values and fits(c)]

    def having(self, *standard: str) -> _Column | None:
        named = (c for c in self.columns if self.taken.get(c.heading.text, "").partition(" (")[0] in standard)
        return next(named, None)

    def give(
        self, standard: str, candidates: Iterable[_Column | None], role: Role | None = None
    ) -> _Column | None:
        """To the first candidate whose heading hints at the role, else to the first."""
        columns = [column for column in candidates if column]
        if self.having(standard) or not columns:
            return self.having(standard)
        column = next((c for c in columns if role and c.hints_at(role)), columns[0])
        self.taken[column.heading.text] = standard
        return column

    def give_time(self, role: Role, candidates: list[_Column]) -> None:
        if self.having(role.value) or not (
            column := self.give(role.value, candidates, role if role in _SCRAPS else None)
        ):
            return
        numbers = [number for number in column.numbers if number]
        in_minutes = all(n == int(n) for n in numbers) and (
            role is Role.PER_PIECE or median(numbers or [0]) >= 10
        )
        seconds = column.heading.seconds or (60 if in_minutes and role is not Role.RATE else 3600)
        basis = Basis.RATE if role is Role.RATE else Basis.WHOLE
        self.taken[column.heading.text] = with_unit(role.value, seconds, basis)

    def hinted(self, role: Role) -> list[_Column]:
        return self.free(lambda column: column.numeric and column.hints_at(role))

    def orders(self, routings: list[_Column] | None, machines: list[_Column]) -> None:
        release = self.having("Release")
        if release and not release.dated and any(column.dated for column in self.columns):
            del self.taken[release.heading.text]  # beside dates it numbers a call-off
        self.give("Due date", reversed(self.free(lambda column: column.dated)), Role.DUE)
        if routings:
            self.give("Product", [_shared(self.free(), routings)])
        job = self.give("Job", self.free(lambda column: not column.dated and "" not in column.cells))
        if job and not routings:
            self.give("Step", self.free(lambda column: _rises_within(column, job)))
        if job and not job.unique and not self.having("Step"):
            pairs = self.free(lambda c: len(set(zip(job.cells, c.cells, strict=True))) == len(job.cells))
            for line in [column for column in pairs if column.numeric and not column.unique][:1]:
                self.taken[line.heading.text] = "Job"
        if not routings:
            self._step_columns(machines, Role.DURATION)
        counted = routings or self.having(Role.PER_PIECE.value, Role.RATE.value)
        quantities = self.hinted(Role.QUANTITY) + (
            self.free(lambda c: c.numeric and not c.unique) if counted else []
        )
        whole = [column for column in quantities if not column.hints_at(Role.DONE) and all(column.numbers)]
        if quantity := self.give("Quantity", whole):
            fewer = self.free(lambda c: c.numeric and 0 in c.numbers and _never_above(c, quantity))
            self.give(
                "Quantity done", [c for c in fewer if c.hints_at(Role.DONE) or c.hints_at(Role.QUANTITY)]
            )
        self.give("Weight", self.hinted(Role.WEIGHT))
        self.give("Needs", self.free(lambda column: words.TOOLS.intersection(tokens(column.heading.text))))

    def routings(self, orders: list[_Column], machines: list[_Column]) -> None:
        product = self.give("Product", [_shared(self.free(), orders), *self.free()])
        if product:
            self.give("Step", self.free(lambda column: _rises_within(column, product)))
        self._step_columns(machines, Role.PER_PIECE)

    def machines(self, steps: list[_Column]) -> None:
        self.give("Machine", self.free(lambda column: column.unique and not column.numeric) or self.free())
        self.give("Group", [_shared(self.free(), steps)])
        self.give(
            "Efficiency",
            self.free(lambda c: c.numeric and all(0 < n <= 200 for n in c.numbers if n is not None)),
        )

    def _step_columns(self, machines: list[_Column], usual: Role) -> None:
        def names_machines(column: _Column) -> bool:
            return any(words.MACHINE_WORDS.intersection(tokens(value)) for value in column.values)

        named = self.free(lambda c: not (c.numeric or c.dated or c.unique))
        likely = [
            _shared(self.free(), machines),
            *filter(names_machines, named),
            *self.free(lambda c: c.hints_at(Role.MACHINES)),
            *named,
        ]
        machine = self.having(Role.MACHINE_TIME.value) or self.give("Machine", likely)
        outside = [row for row, name in enumerate(machine.cells) if not name] if machine else []
        waits = self.free(lambda c: c.numeric and 0 in c.numbers and any(c.numbers[row] for row in outside))
        self.give_time(Role.WAIT, self.hinted(Role.WAIT) + waits)
        self.give_time(Role.SETUP, self.hinted(Role.SETUP))
        if self.having(*_RUNS):
            return
        if rates := self.hinted(Role.RATE):
            self.give_time(Role.RATE, rates)
        else:
            times = self.free(lambda column: column.numeric and not column.hints_at(Role.QUANTITY))
            self.give_time(
                usual,
                sorted(
                    times,
                    key=lambda c: (not c.hints_at(Role.DURATION), all(n == int(n) for n in c.numbers if n)),
                ),
            )


def _rises_within(column: _Column, owner: _Column) -> bool:
    """As step numbers do, from row to row of one job."""
    rows = pairwise(zip(owner.cells, column.numbers, strict=True))
    moves = [(later or 0) - (earlier or 0) for (one, earlier), (other, later) in rows if one == other]
    return (
        column.numeric
        and not column.unique
        and any(moves)
        and sum(move < 0 for move in moves) <= len(moves) // 20
    )


def _never_above(column: _Column, limit: _Column) -> bool:
    return all((own or 0) <= (most or 0) for own, most in zip(column.numbers, limit.numbers, strict=True))
