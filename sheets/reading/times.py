"""What one row takes: from the machines' columns, or from a run figure and a list of machines."""

from dataclasses import dataclass, field
from fractions import Fraction

from sheets import limits
from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, letter, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Unreadable, quoted
from sheets.reading.machine_lists import MachineLists
from sheets.reading.values import TIME_CURE, Values
from shop.clock import ZERO
from shop.model import NO_MACHINE, Basis, Work

NO_TIME = "no time"  # the cause of a mistake
_GRID_CURE = f"{TIME_CURE[:-1]}, or a dash if the machine cannot do the job."
_AGREEING = Fraction(2, 100)  # of a total, which is often rounded


@dataclass
class RowTimes:
    """In the plan's unit. A step of no time has no works."""

    works: dict[str, Work] = field(default_factory=dict)
    unticked: set[str] = field(default_factory=set)
    takes_no_time: bool = False
    place: str = ""  # the machine that such a row names
    unread: bool = False


class TimesReader:
    """`machines` holds the names known so far, groups too, and gains those that this table brings."""

    def __init__(
        self, layout: Layout, rows: dict[int, Row], values: Values, machines: marks.Names, shared: list[str]
    ) -> None:
        self.layout, self.values, self.findings = layout, values, values.findings
        self.sheet, self.machines = layout.table.sheet, machines
        self.shared = shared  # the machines of a row that names none
        self.runs, self.listing = layout.runs, layout.column(Role.MACHINES)
        self.grid: dict[int, str] = {}
        self._at = {role: column for column, role in layout.roles.items()}
        self._stepped = (
            layout.own or layout.of_routings or bool({Role.STEP, Role.OPERATION} & self._at.keys())
        )
        self._bases = {column: layout.basis(column) for column in layout.roles}
        # A table repeats few values, and reading each anew would be most of the work.
        self._known: dict[tuple[int, Cell], Fraction | None] = {}
        self._known_works: dict[tuple[Cell | None, ...], Work] = {}
        self._good_listings: dict[Cell | None, list[str]] = {}
        self._figure_columns = self.runs + layout.columns(Role.SETUP)
        for column in layout.columns(Role.MACHINE_TIME):
            self._add_column(column)
        # Then a row's figures give the same work whichever machines it lists.
        self._one_run = len(self.runs) == 1 and not (self.grid or Role.UNTICKED in self._at)
        self._lists = MachineLists(machines, self.findings)
        if self.listing is not None:
            self._lists.collect(self.sheet, rows, self.listing)
        if len(self.machines.exact) > limits.MACHINES:
            raise self.sheet.too_large(f"{limits.MACHINES} machines")

    def _add_column(self, column: int) -> None:
        name, place = self.layout.name(column), self.layout.table.at_heading(column)
        if name in self.grid.values():
            twin = next(other for other, known in self.grid.items() if known == name)
            text = f"Columns {letter(twin)} and {letter(column)} are both the machine {quoted(name)}."
            self.findings.mistake(text, "Give each machine its own name.", place)
        elif len(name) > limits.NAME_LENGTH:
            self.findings.mistake(
                f"The name is longer than {limits.NAME_LENGTH} characters.", "Shorten it.", place
            )
        self.machines.add(name)
        self.grid[column] = name

    def listed(self, row: Row) -> list[str]:
        return self._lists.of.get(row.get(-1 if self.listing is None else self.listing, ""), [])

    def has_times(self, row: Row) -> bool:
        """Whether it says itself what is to be done where, rather than leaving that to a routing."""
        if any(not marks.is_not_eligible(row.get(column)) for column in self.grid):
            return True
        where = self.listed(row) or self._filled(row, Role.STEP) or (self.layout.own and self.runs)
        return bool(where) and any(not marks.is_blank(row.get(column)) for column in self.runs)

    def read(self, index: int, row: Row) -> RowTimes:
        if self.listing is None or not self._one_run:
            return self._read(index, row)
        if works := self.known_works(row):
            return RowTimes(works)
        times = self._read(index, row)
        work = next(iter(times.works.values()), None)
        if work and work.run and self.listed(row) and not times.unread:
            self._known_works[tuple(map(row.get, self._figure_columns))] = work
            self._good_listings[row.get(self.listing)] = self.listed(row)
        return times

    def known_works(self, row: Row) -> dict[str, Work] | None:
        """Where earlier rows have had the same machines and the same figures, without a fault."""
        work = self._known_works.get(tuple(map(row.get, self._figure_columns)))
        machines = self._good_listings.get(row.get(-1 if self.listing is None else self.listing))
        return dict.fromkeys(machines, work) if work and machines else None

    def _read(self, index: int, row: Row) -> RowTimes:
        times = RowTimes()
        setup = self._optional(index, row, Role.SETUP, times)
        if not self.layout.ticks:
            self._read_grid(index, row, setup or ZERO, times)
        if self.listing is not None:
            self._read_listing(index, row, self.listing, times)
        if self.runs:
            self._read_run(index, row, setup, times)
        if self._filled(row, Role.UNTICKED):
            times.unticked.update(marks.split_names(shown(row[self._at[Role.UNTICKED]]), self.machines))
        if not (times.works or times.unread or self.runs) and self._stepped and self._filled(row, Role.WAIT):
            times.takes_no_time = True
        return times

    def _filled(self, row: Row, role: Role) -> bool:
        return role in self._at and not marks.is_blank(row.get(self._at[role]))

    def _optional(self, index: int, row: Row, role: Role, times: RowTimes) -> Fraction | None:
        return self._figure(index, row, self._at[role], times) if self._filled(row, role) else None

    def _read_grid(self, index: int, row: Row, setup: Fraction, times: RowTimes) -> None:
        zeros = []
        for column, machine in self.grid.items():
            if column not in row or (figure := self._figure(index, row, column, times)) is None:
                continue
            if not figure.numerator:
                if self._bases[column] is Basis.RATE:
                    self.note_a_zero(index, column)
                else:
                    zeros.append(column)
                continue
            times.works[machine] = Work(figure, self._bases[column], setup)
            if marks.unticked_time(row[column]):
                times.unticked.add(machine)
        if zeros and not times.works and len(zeros) == 1 and setup:
            times.works[self.grid[zeros[0]]] = Work(ZERO, setup=setup)
        elif zeros and not times.works and (self._stepped or len(zeros) == 1):
            self._take_no_time(index, zeros[0], times)
        elif zeros:
            self.note_a_zero(index, zeros[0])

    def _take_no_time(self, index: int, column: int, times: RowTimes) -> None:
        times.takes_no_time = not times.works
        if not (self._stepped or times.works):
            text = "A row whose only time is 0 takes no time and no machine."
            self.findings.note(text, self.sheet.at(index, column), doubtful=True, topic="no time")

    def note_a_zero(self, index: int, column: int) -> None:
        self.findings.note("A time of 0 is read as not eligible.", self.sheet.at(index, column), topic="zero")

    def _figure(self, index: int, row: Row, column: int, times: RowTimes) -> Fraction | None:
        """None for a mark that says 'not eligible', and for a mistake."""
        cell = row[column]
        try:
            return self._known[column, cell]
        except KeyError:
            place, figure = self.sheet.at(index, column), None
        read = {Basis.PER_PIECE: self.values.per_piece, Basis.RATE: self.values.rate}.get(self._bases[column])
        try:
            if not marks.is_not_eligible(cell):
                bare, seconds = marks.unticked_time(cell) or cell, self.layout.table.seconds(column)
                cure = _GRID_CURE if column in self.grid else TIME_CURE
                figure = (
                    read(bare, seconds, place) if read else self.values.length(bare, seconds, place, cure)
                )
                if figure.numerator < 0:
                    raise Unreadable(f"The time {quoted(shown(cell))} is negative.", cure)
                if self._bases[column] is Basis.PER_PIECE:
                    figure /= self.layout.table.counting(column).pieces
        except Unreadable as error:
            self._mistake(error, index, column, times, "a time that cannot be read")
            return None
        if figure is None and shown(cell)[0].isalpha():
            self.findings.note(f"{quoted(shown(cell))} is read as not eligible.", place, topic=f"mark {cell}")
        self._known[column, cell] = figure
        return figure

    def _read_run(self, index: int, row: Row, setup: Fraction | None, times: RowTimes) -> None:
        machines = self.listed(row) or self.shared
        if self.layout.ticks:
            machines = [name for other, name in self.grid.items() if marks.tick(row.get(other))]
        filled = [column for column in self.runs if column in row]
        figures = {c: figure for c in filled if (figure := self._figure(index, row, c, times)) is not None}
        if times.unread or (not figures and (times.works or times.takes_no_time)):
            return
        # A rate of 0 is missing data, not work that takes no time.
        figures = {c: figure for c, figure in figures.items() if figure or self._bases[c] is not Basis.RATE}
        if not figures and not self._may_lack_a_run(index, row, machines, setup, times):
            return
        work = self._work(index, row, {c: figure for c, figure in figures.items() if figure}, times)
        work = work._replace(setup=setup or ZERO)
        if not (work.run or work.setup):
            self._take_no_time(index, self.runs[0], times)
            times.place = machines[0] if machines else ""
            return
        if times.works.keys() - times.unticked:
            both = Unreadable("This row has a Duration and also times on machines.", "Keep one or the other.")
            self._mistake(both, index, self.runs[0], times, "two times")
        unplaced = self.listing is not None or self.layout.ticks
        if machines:
            times.works.update(dict.fromkeys(machines, work))
        elif self._filled(row, Role.NEEDS) or self._stepped or not unplaced:
            times.works[NO_MACHINE] = work
            if not (self._filled(row, Role.NEEDS) or self.layout.own):
                text = "A step with a time and no machine or Needs is a wait of that length."
                self.findings.note(
                    text, self.sheet.at(index, self.runs[0]), doubtful=True, topic="no machine"
                )

    def _may_lack_a_run(
        self, index: int, row: Row, machines: list[str], setup: Fraction | None, times: RowTimes
    ) -> bool:
        """A set-up or a wait may be all that a step takes."""
        if machines and any(marks.rules_out(row.get(column)) for column in self.runs):
            return False
        waits = bool(marks.roughly(row.get(self._at.get(Role.WAIT, -1))))
        if machines and setup:
            text = "A step with a set-up and no run time takes only its set-up."
            self.findings.note(text, self.sheet.at(index, self.runs[0]), doubtful=True, topic="only set-up")
            return True
        if waits or (not machines and (setup is not None or self._filled(row, Role.WAIT))):
            return True
        if self.findings.choices.blank_times_are_zero:
            return True
        if machines and all(column not in row or marks.roughly(row[column]) == 0 for column in self.runs):
            cure = "Enter one above 0." if self._bases[self.runs[0]] is Basis.RATE else TIME_CURE
            self._mistake(
                Unreadable(f"The {self.layout.roles[self.runs[0]].value.lower()} is missing.", cure),
                index,
                self.runs[0],
                times,
                NO_TIME,
            )
        return False

    def _work(self, index: int, row: Row, figures: dict[int, Fraction], times: RowTimes) -> Work:
        """Of a total and its parts, the parts: they follow the quantity."""
        if not figures:
            return Work(ZERO)
        *others, counted = figures
        if others:
            pieces = [marks.roughly(row.get(self._at.get(role, -1))) for role in (Role.QUANTITY, Role.LEFT)]
            setup = self._optional(index, row, Role.SETUP, times) or ZERO
            pairs = ((self._bases[c], figures[c]) for c in figures)
            if not _agree(dict(pairs), [Fraction(count) for count in pieces if count], setup):
                titles = " and ".join(quoted(self.layout.title(column)) for column in figures)
                cure = "Keep one, or name only the one that counts in a profile."
                error = Unreadable(f"{titles} give different times.", cure)
                self._mistake(error, index, counted, times, "two times")
        return Work(figures[counted], self._bases[counted])

    def _read_listing(self, index: int, row: Row, column: int, times: RowTimes) -> None:
        listed = self.listed(row)
        try:
            marks.refuse_broken(row.get(column))
            for name in listed:
                marks.name_in(name)
                if not (self.runs or name in times.works or times.unread or times.takes_no_time):
                    raise Unreadable(
                        f"{quoted(name)} is listed, and has no time here.", "Enter one, or take it off."
                    )
        except Unreadable as error:
            self._mistake(error, index, column, times, "a machine that cannot be used")
        if listed and times.works:
            times.unticked |= times.works.keys() - listed
            text = "Only the machines listed in this column are eligible."
            self.findings.note(text, self.sheet.at(index, column), topic="narrowed")

    def _mistake(self, error: Unreadable, index: int, column: int, times: RowTimes, cause: str) -> None:
        self.findings.mistake(error.text, error.cure, self.sheet.at(index, column), cause)
        times.unread = True


def _agree(figures: dict[Basis, Fraction], quantities: list[Fraction], setup: Fraction) -> bool:
    """Whether they say the same for one of the quantities. A total may include the set-up."""

    def close(first: Fraction, second: Fraction) -> bool:
        return abs(first - second) <= _AGREEING * max(first, second)

    each = [
        figure if basis is Basis.PER_PIECE else 1 / figure
        for basis, figure in figures.items()
        if basis is not Basis.WHOLE
    ]
    total = figures.get(Basis.WHOLE)
    runs = (pieces * each[-1] + extra for pieces in quantities for extra in (ZERO, setup))
    return close(each[0], each[-1]) and (
        total is None or any(close(total, run) or abs(total - run) <= _AGREEING / 2 for run in runs)
    )
