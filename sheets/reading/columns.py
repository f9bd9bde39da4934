"""Gives the columns of the job table their roles: first by name here, then by content in machines.py."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from sheets.columns import MOMENTS
from sheets.job_columns import MANY, RUNS, Role, roles_of
from sheets.reading import marks
from sheets.reading.cells import Broken, Cell, letter, shown
from sheets.reading.findings import Findings, quoted
from sheets.reading.headings import (
    Heading,
    hinted_role,
    names_a_machine,
    per_seconds,
    understand_plainly,
    unit_seconds,
)
from sheets.reading.table import Band, Table
from sheets.reading.words import columns as words
from sheets.reading.words import nearly
from shop.model import Basis

JOINED = (Role.JOB, Role.PRODUCT)  # several columns may make up the name
_HOLD_NUMBERS = (Role.QUANTITY, Role.DONE, Role.LEFT, Role.SETUP, Role.PER_PIECE, Role.RATE, Role.WAIT)
# Short and rare spellings are left out: too many machines' names are one letter away from them.
_MISSPELLABLE = [
    word
    for word, role in words.ROLES.items()
    if role is not Role.JOB and (len(word) > 7 or (words.RANKS[word] < 8 and role not in words.LATER_ROLES))
]


@dataclass
class Layout:
    """The job table, with the role of each column."""

    table: Table
    version: int | None = None  # of the format, if Duewise wrote it
    roles: dict[int, Role] = field(default_factory=dict)
    ticks: bool = False  # the machine columns hold ticks, and the time is in Duration
    chosen: frozenset[int] = frozenset()  # columns whose role the planner gave
    guessed: list[int] = field(default_factory=list)  # the machines, if nothing shows that any is one
    of_routings: bool = False  # then Role.JOB is the product

    @property
    def own(self) -> bool:
        """Whether Duewise wrote it, so that its bands are to be taken at their word."""
        return self.version is not None

    def predates(self, role: Role) -> bool:
        """Whether Duewise wrote it before such a column had a meaning."""
        return self.version is not None and self.version < words.LATER_ROLES.get(role, 1)

    @property
    def runs(self) -> list[int]:
        """Duration, Time per piece and Rate."""
        return [column for role in RUNS for column in self.columns(role)[:1]]

    @property
    def timed(self) -> list[int]:
        return self.columns(Role.MACHINE_TIME) + self.runs

    @property
    def continuing(self) -> list[int]:
        """A row with a value in one of these is part of a job, even with no name, time or due date."""
        roles = (Role.STEP, Role.OPERATION, Role.MACHINES, Role.PRODUCT)
        return [column for role in roles for column in self.columns(role)]

    def basis(self, column: int) -> Basis:
        return RUNS.get(self.roles[column]) or self.table.counting(column).basis

    def column(self, role: Role) -> int | None:
        return next((column for column, given in self.roles.items() if given is role), None)

    def columns(self, role: Role) -> list[int]:
        return sorted(column for column, given in self.roles.items() if given is role)

    def title(self, column: int) -> str:
        heading = self.table.headings.get(column)
        return heading.text if heading else f"Column {letter(column)}"

    def name(self, column: int) -> str:
        heading = self.table.headings.get(column)
        return heading.name if heading else self.title(column)

    def cells(self, column: int) -> list[Cell]:
        return [row[column] for row in self.table.rows.values() if column in row]

    def beside(self, column: int, others: list[int]) -> bool:
        """Whether nothing but machines, waits and undecided columns parts it from one of the others."""
        left, right = [c for c in others if c < column], [c for c in others if c > column]
        gaps = [range(max(left) + 1, column)] if left else []
        gaps += [range(column + 1, min(right))] if right else []
        within = (None, Role.MACHINE_TIME, Role.WAIT)
        return any(all(self.roles.get(c) in within for c in gap) for gap in gaps)


def name_columns(layout: Layout, chosen: Mapping[int, Role], findings: Findings) -> None:
    """Settles the columns that the planner chose or that a heading names; the rest stay open."""
    table, own = layout.table, layout.own
    present = set(table.headings).union(*table.rows.values())
    layout.roles.update({column: role for column, role in chosen.items() if column in present})
    layout.chosen = frozenset(layout.roles)
    for column, band in table.bands.items():
        if band is Band.CARRIED:
            layout.roles.setdefault(column, Role.CARRIED)
        elif band is Band.TIMES and (own or _is_machine_under_band(table, column)):
            layout.roles.setdefault(column, Role.MACHINE_TIME)
            if own:
                table.headings[column] = understand_plainly(table.headings[column].text)
    _carry_misfits(layout, findings)
    for role in Role:
        if role not in MANY:
            _settle(layout, role, findings)
    _near_misses(layout, findings)
    if layout.column(Role.JOB) is None:
        _first_text_column(layout, findings)
    _check_step(layout, findings)
    if (priority := layout.column(Role.PRIORITY)) is not None and layout.column(Role.WEIGHT) is not None:
        layout.roles[priority] = Role.CARRIED


def _carry_misfits(layout: Layout, findings: Findings) -> None:
    """Done may hold yes and no, Setup a code, and After a date."""
    for column, heading in layout.table.headings.items():
        if column in layout.roles or heading.role not in words.LATER_ROLES:
            continue
        if layout.predates(heading.role):
            layout.roles[column] = Role.CARRIED
            since = words.LATER_ROLES[heading.role]
            text = f"{quoted(heading.text)} counts only once Format version is set to {since} in Settings."
            findings.note(text, layout.table.at_heading(column), doubtful=True)
        elif not (layout.own or _fits(heading, layout.cells(column))):
            layout.roles[column] = Role.CARRIED
        elif heading.role is Role.STATUS:
            layout.roles[column] = Role.STATUS


def _fits(heading: Heading, cells: list[Cell]) -> bool:
    sample = [cell for cell in list(dict.fromkeys(cells))[:200] if not marks.is_blank(cell)]

    def mostly(test: Callable[[Cell], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in sample) >= len(sample)

    if heading.role in roles_of(*MOMENTS):
        return mostly(marks.looks_like_moment)
    if sample and mostly(marks.looks_like_date):
        return False
    if heading.role in _HOLD_NUMBERS:
        counts = heading.role in (Role.QUANTITY, Role.DONE, Role.LEFT) and "%" not in heading.text
        return (counts or not heading.measure) and mostly(_begins_like_a_number)
    return heading.role is not Role.UNIT or (bool(sample) and mostly(lambda cell: unit_seconds(shown(cell))))


def _begins_like_a_number(cell: Cell) -> bool:
    """A mistyped number must be reported, not turned into information."""
    return marks.looks_like_time(cell) or isinstance(cell, Broken) or shown(cell)[0].isdigit()


def _is_machine_under_band(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if heading.role in (Role.DUE, Role.WEIGHT, Role.HORIZON, Role.RELEASE, Role.PRIORITY):
        return False
    # Over a single column, 'Processing' and 'time' or 'Machine' and 'list' are one heading.
    alone = list(table.bands.values()).count(Band.TIMES) == 1
    return not (alone and heading.role) and heading.key not in words.TOTALS | {"min", "max", "avg", "setup"}


def _settle(layout: Layout, role: Role, findings: Findings) -> None:
    table, taken = layout.table, layout.columns(role)
    rivals = [c for c, heading in table.headings.items() if heading.role is role and c not in layout.roles]
    if len(taken) > 1 and role not in (*JOINED, Role.WAIT):
        findings.mistake(
            f"Columns {letter(taken[0])} and {letter(taken[1])} are both set to {role.value}.",
            "Give one of them another role.",
            table.at_heading(taken[1]),
        )
    if taken:
        layout.roles.update(dict.fromkeys(rivals, Role.CARRIED))
        return
    if role is Role.RELEASE:  # Available and Ready may hold yes and no
        flags = [c for c in rivals if table.headings[c].rank > 5 and not _holds_moments(layout, c)]
        layout.roles.update(dict.fromkeys(flags, Role.CARRIED))
        rivals = [column for column in rivals if column not in flags]
    if not rivals:
        return
    usable = {Role.DUE: _holds_moments, Role.STEP: holds_numbers}.get(role, Layout.cells)
    rivals.sort(key=lambda column: (not usable(layout, column), table.headings[column].rank))
    first = table.headings[rivals[0]]
    twins = [column for column in rivals[1:] if table.headings[column].key == first.key]
    if twins and role in (Role.DURATION, Role.MACHINES) and table.headings[twins[0]].name != first.name:
        return  # Time (Saw), Time (Mill)
    layout.roles.update({**dict.fromkeys(rivals, Role.CARRIED), rivals[0]: role})
    for other in rivals[1:]:
        if other in twins and layout.cells(other) and layout.cells(other) != layout.cells(rivals[0]):
            findings.mistake(
                f"Columns {letter(rivals[0])} and {letter(other)} are both headed {quoted(first.name)}.",
                "Rename or delete the one that does not count.",
                table.at_heading(other),
            )
        elif table.headings[other].key in words.DUE_TIMES and _join_date_and_time(layout, rivals[0], other):
            findings.note(f"The times of day in {quoted(layout.title(other))} are added to the due dates.")
        elif role not in (Role.JOB, Role.WAIT) and not (
            role is Role.STEP and table.headings[other].key in words.OPERATION_NAMES
        ):
            findings.note(
                f"{role.value} is taken from {quoted(first.text)}, not from {quoted(layout.title(other))}.",
                table.at_heading(rivals[0]),
                doubtful=True,
            )


def _holds_moments(layout: Layout, column: int) -> bool:
    return any(map(marks.looks_like_moment, layout.cells(column)))


def holds_numbers(layout: Layout, column: int) -> bool:
    counts = {cell: n for cell, n in Counter(layout.cells(column)).items() if not marks.is_blank(cell)}
    numbers = sum(n for cell, n in counts.items() if marks.looks_like_time(cell))
    return bool(counts) and 2 * numbers >= sum(counts.values())


def _join_date_and_time(layout: Layout, day: int, clock: int) -> bool:
    rows = [
        row
        for row in layout.table.rows.values()
        if marks.looks_like_date(row.get(day)) and not marks.is_blank(row.get(clock))
    ]
    for row in rows:
        row[day] = f"{shown(row[day])} {shown(row[clock])}"
    return bool(rows)


def _near_misses(layout: Layout, findings: Findings) -> None:
    """'Customer due date' and 'Wieght' would otherwise be taken for machines."""
    for column, heading in layout.table.headings.items():
        if column in layout.roles or heading.role or names_a_machine(heading):
            continue
        slip = None if heading.key in words.NOT_MACHINES else nearly(heading.key, _MISSPELLABLE)
        role = words.ROLES[slip] if slip else hinted_role(heading)
        if role is None:
            continue
        if layout.column(role) is not None or layout.predates(role):
            layout.roles[column] = Role.CARRIED
        elif not heading.measure or per_seconds(heading.text):
            layout.roles[column] = role
            text = f"{quoted(heading.text)} is read as the {role.value} column."
            findings.note(text, layout.table.at_heading(column), doubtful=role is not Role.JOB)


def _first_text_column(layout: Layout, findings: Findings) -> None:
    table = layout.table
    for column in sorted(set(table.headings).union(*table.rows.values()) - layout.roles.keys()):
        cells = layout.cells(column)
        names = [c for c in cells if not (marks.looks_like_moment(c) or marks.is_not_eligible(c))]
        if len(names) > len(cells) / 2:
            layout.roles[column] = Role.JOB
            text = f"No column is headed Job, so the names are taken from {quoted(layout.title(column))}."
            findings.note(text, table.at_heading(column), doubtful=True)
            return


def _check_step(layout: Layout, findings: Findings) -> None:
    step, job = layout.column(Role.STEP), layout.column(Role.JOB)
    if step is None or job is None or step in layout.chosen:
        return
    if layout.table.headings[step].key in words.LOOSE_STEPS:
        names = [shown(row.get(job)) for row in layout.table.rows.values() if step in row]
        if all(names) and len(set(names)) == len(names):
            layout.roles[step] = Role.CARRIED
