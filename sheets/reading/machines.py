"""Decides which of the columns that no heading explains are machines.

Taking Pallets for a machine, or Hermle for a remark, gives a plan that looks right and is wrong.
So a column is a machine only on evidence, and where the evidence points both ways the planner is asked.
"""

import re
from collections import Counter
from dataclasses import dataclass

from sheets.reading import marks
from sheets.reading.cells import Broken, Cell, Dressed, Row, letter, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.headings import names_a_machine, names_no_machine, understand, unit_seconds
from sheets.reading.outcome import Question, Role
from sheets.reading.table import Band
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens


@dataclass
class _Content:
    times: int = 0
    dashes: int = 0  # and other marks for 'not eligible'
    others: int = 0
    only_ticks: bool = True
    has_digits: bool = False

    @classmethod
    def of(cls, cells: list[Cell]) -> "_Content":
        content = cls()
        for cell, count in Counter(cells).items():
            if marks.is_not_eligible(cell):
                content.dashes += count
            elif _could_be_time(cell):
                content.times += count
            else:
                content.others += count
                content.has_digits |= any(map(str.isdigit, shown(cell)))
            content.only_ticks = content.only_ticks and marks.tick(cell) is not None
        return content

    @property
    def empty(self) -> bool:
        return not (self.times or self.dashes or self.others)


def _could_be_time(cell: Cell) -> bool:
    if isinstance(cell, Dressed) and cell.label:
        return unit_seconds(cell.label) is not None
    return isinstance(cell, Broken) or marks.looks_like_time(cell) or marks.is_error_text(shown(cell))


def find_machines(layout: Layout, findings: Findings) -> None:
    _Judge(layout, findings).run()


class _Judge:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.layout, self.table, self.findings = layout, layout.table, findings
        self.rows = self._likely_jobs()
        columns = sorted(set(self.table.headings).union(*self.rows))
        self.content = {c: _Content.of([row[c] for row in self.rows if c in row]) for c in columns}

    def _likely_jobs(self) -> list[Row]:
        """So that totals and notes do not colour a column."""
        needed = {self.layout.column(Role.JOB), self.layout.column(Role.STEP) or self.layout.column(Role.DUE)}
        rows = [row for row in self.table.rows.values() if "Due date" not in row.values()]
        return [row for row in rows if all(c in row for c in needed if c is not None)] or rows

    def run(self) -> None:
        layout = self.layout
        self._reopen_lone_machine()
        undecided = [column for column in self.table.headings if column not in layout.roles]
        self._refuse_pairs(undecided)
        if not self._take_ticks(undecided):
            certain = [column for column in undecided if self._is_certain(column)]
            if self._has_list() and sum(self.content[column].times > 0 for column in certain) < 2:
                certain = []
            layout.roles.update(dict.fromkeys(certain, Role.MACHINE_TIME))
            verdicts = {column: self._weigh(column) for column in undecided if column not in certain}
            layout.roles.update(verdicts)
            self._drop_unused_list()
        for column in self.content.keys() - layout.roles.keys():
            self._without_heading(column)
        self._mention_carried()

    def _has_list(self) -> bool:
        return self.layout.column(Role.MACHINES) is not None and self.layout.column(Role.DURATION) is not None

    def _reopen_lone_machine(self) -> None:
        """A column of numbers headed Machine, with no Duration beside it, may be that machine's times."""
        column = self.layout.column(Role.MACHINES)
        if column is None or self._has_list() or column in self.findings.choices.roles:
            return
        if self.content[column].times and not self.content[column].others:
            del self.layout.roles[column]

    def _refuse_pairs(self, undecided: list[int]) -> None:
        numbered = {understand(_stem(self.layout.name(c)) or "").role: c for c in reversed(undecided)}
        if Role.DURATION in numbered and Role.MACHINES in numbered:
            self.findings.mistake(
                "Machines and times come in pairs of columns, which could be steps or alternatives.",
                "Use one row for each job and machine, with the columns Machine and Duration; "
                "add a Step column if they are steps.",
                self.table.at_heading(numbered[Role.MACHINES]),
            )

    def _take_ticks(self, undecided: list[int]) -> bool:
        """One Duration, and an x or a 1 under each machine that can do the job."""
        layout, duration = self.layout, self.layout.column(Role.DURATION)
        if duration is None or self._has_list() or layout.own:
            return False
        known = layout.columns(Role.MACHINE_TIME)
        columns = known + [c for c in undecided if not names_no_machine(self.table.headings[c])]
        ticked = [c for c in columns if self.content[c].only_ticks and not self.content[c].empty]
        named = [c for c in columns if c in known or self._is_certain(c)]
        if any(not self.content[c].only_ticks for c in named) or not (named or len(ticked) > 1):
            return False
        if not all(duration in row and any(marks.tick(row.get(c)) for c in ticked) for row in self.rows[:1]):
            return False
        layout.roles.update(dict.fromkeys(undecided, Role.CARRIED))
        layout.roles.update(dict.fromkeys(ticked + named, Role.MACHINE_TIME))
        layout.ticks = True
        text = "Each job takes its Duration on every machine marked x, 1 or yes; the others are not eligible."
        self.findings.note(text, self.table.at_heading(duration), doubtful=True)
        return True

    def _is_certain(self, column: int) -> bool:
        heading, content = self.table.headings[column], self.content[column]
        if heading.role and content.times and not heading.seconds:
            return False
        if not (names_a_machine(heading) or (self.table.seconds(column) and not names_no_machine(heading))):
            return False
        if heading.measure or (content.empty and heading.name.isdigit() and not self._beside_times(column)):
            return False
        return bool(
            content.times
            or content.dashes
            or content.has_digits
            or _stem(heading.name) is not None
            or not content.others
        )

    def _beside_times(self, column: int) -> bool:
        return any(
            other in self.content and (self.content[other].times or self.content[other].dashes)
            for other in (column - 1, column + 1)
            if self.layout.roles.get(other, Role.MACHINE_TIME) is Role.MACHINE_TIME
        )

    def _weigh(self, column: int) -> Role:
        layout, heading, content = self.layout, self.table.headings[column], self.content[column]
        machines = layout.columns(Role.MACHINE_TIME)
        in_block = self._in_block(column, machines)
        if self._has_list() and not machines:
            return Role.CARRIED
        if names_no_machine(heading):
            if content.times and content.dashes and in_block and not heading.measure and not content.others:
                return self._ask(column)
            return Role.CARRIED
        if not content.times:
            idle = (
                not content.others
                and (in_block or not machines)
                and (content.dashes or self._between(column))
            )
            return Role.MACHINE_TIME if idle and self._beside_times(column) else Role.CARRIED
        if content.others > content.times + content.dashes:
            return self._ask(column) if in_block and content.has_digits is False else Role.CARRIED
        if content.dashes and not content.others:
            return Role.MACHINE_TIME
        stems = Counter(_stem(layout.name(c)) for c in self.table.headings)
        series = _stem(heading.name) is not None and stems[_stem(heading.name)] > 1
        banded = Band.TIMES in self.table.bands.values()
        if machines:
            odd_one_out = len(machines) > 1 and all(self._is_in_series(c, stems) for c in machines)
            has_units = all(self.table.seconds(c) for c in machines) and not self.table.seconds(column)
            doubt = banded or not in_block or odd_one_out or (has_units and len(machines) > 1) or heading.role
        else:
            doubt = self._could_be_duration(column) or layout.column(Role.DURATION) is not None
        if doubt and not (series and not banded):
            return self._ask(column)
        if machines or not series:
            self.findings.note(
                "Columns of numbers whose headings say nothing else are read as machines. "
                "If one of them is not a machine, set its role or delete it.",
                topic="unnamed machines",
            )
        return Role.MACHINE_TIME

    def _is_in_series(self, column: int, stems: Counter[str | None]) -> bool:
        stem = _stem(self.layout.name(column))
        return (stem is not None and stems[stem] > 1 and len(stem) < 3) or key(
            stem or ""
        ) in words.TIME_GROUPS

    def _could_be_duration(self, column: int) -> bool:
        listing = self.layout.column(Role.MACHINES)
        return listing is not None and not any(
            self.layout.name(column) in shown(c) for c in self.layout.cells(listing)
        )

    def _in_block(self, column: int, machines: list[int]) -> bool:
        """Whether no column with another role parts it from the nearest machine."""
        parting = [c for c, role in self.layout.roles.items() if role is not Role.MACHINE_TIME]
        return any(not any(min(m, column) < c < max(m, column) for c in parting) for m in machines)

    def _between(self, column: int) -> bool:
        return all(other in self.table.headings for other in (column - 1, column + 1))

    def _ask(self, column: int) -> Role:
        options = [("A machine", Role.MACHINE_TIME), ("Other information", Role.CARRIED)]
        if self._could_be_duration(column):
            options.insert(0, ("The job's duration", Role.DURATION))
        title = self.layout.title(column)
        self.findings.ask(
            Question(
                f"Is {quoted(title)} a machine, or other information about the job?",
                *self.table.at_heading(column),
                cure=f"If it is a machine, head it {quoted(f'Machine {title}')}; "
                f"if not, head it {quoted(f'Note {title}')}.",
                choice="roles",
                options=tuple(options),
                column=column,
            )
        )
        return Role.CARRIED

    def _drop_unused_list(self) -> None:
        """Beside a full grid of times, Duration and Machine are somebody's result or total."""
        layout, machines = self.layout, self.layout.columns(Role.MACHINE_TIME)
        duration = layout.column(Role.DURATION)
        timed = [row for row in self.rows if duration is not None and not marks.is_blank(row.get(duration))]
        if not machines or not all(any(marks.looks_like_time(row.get(c)) for c in machines) for row in timed):
            return
        for column in (duration if timed else None, layout.column(Role.MACHINES)):
            if column is not None and column not in self.findings.choices.roles:
                layout.roles[column] = Role.CARRIED
                hint = "" if column == duration else " To fix a job to a machine, head it Pinned machine."
                text = f"{quoted(layout.title(column))} is not used: the machines' own columns count.{hint}"
                self.findings.note(text, self.table.at_heading(column), doubtful=True)

    def _without_heading(self, column: int) -> None:
        layout, content = self.layout, self.content[column]
        layout.roles[column] = Role.IGNORED
        place = self.table.sheet.at(next(i for i, row in self.table.rows.items() if column in row), column)
        if not self.table.sheet.name and column > max(self.table.headings) and content.times:
            self.findings.mistake(
                "This row has more values than there are headings.",
                'Add the heading, or put quotation marks round any value that holds the separator, as in "1,5".',
                place,
            )
        elif content.times and self._in_block(column, layout.columns(Role.MACHINE_TIME)):
            cure = "Enter the machine's name, or delete the column."
            self.findings.mistake(
                "This column has times but no heading.", cure, self.table.at_heading(column)
            )
        else:
            self.findings.note(f"Column {letter(column)} has no heading and is left out.", place)

    def _mention_carried(self) -> None:
        layout = self.layout
        asked = {question.column for question in self.findings.questions}
        carried = [c for c in layout.columns(Role.CARRIED) if c not in asked]
        if carried and not layout.own:
            names = listed(quoted(layout.title(column)) for column in carried)
            self.findings.note(
                f"Carried through to the screen and the export, and not used in planning: {names}."
            )
        for column in [] if layout.own else carried:
            timed = self.table.seconds(column) or not words.UNUSED_TIMES.isdisjoint(
                tokens(layout.title(column))
            )
            if timed and column not in self.findings.choices.roles and layout.cells(column):
                text = f"The times in {quoted(layout.title(column))} do not affect the plan."
                self.findings.note(text, self.table.at_heading(column), doubtful=True)
        for column in layout.columns(Role.MACHINE_TIME) + layout.columns(Role.DURATION):
            if re.search(
                r"\b(per|pro|je|por)\b(?! (job|ma|re))|/ ?(pc|piece|unit|st|ea)", layout.title(column), re.I
            ):
                text = "Times are taken for the whole job: they are not multiplied by any quantity."
                self.findings.note(text, self.table.at_heading(column), doubtful=True, topic="per piece")


def _stem(name: str) -> str | None:
    """What a numbered heading shares with its series: 'M' for M1, '' for 10."""
    found = re.fullmatch(r"(\D*?)[\s_.-]?\d+", name)
    return found[1].casefold() if found else None
