"""Decides which of the columns that no heading explains are machines.

Taking Pallets for a machine, or Hermle for a remark, gives a plan that looks right and is wrong.
So a column is a machine only on evidence, and where the evidence points both ways the planner is asked.
"""

import re
from collections import Counter
from statistics import median

from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.cells import shown
from sheets.reading.columns import Layout
from sheets.reading.contents import Contents, likely_jobs
from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.headings import Heading, names_a_machine, names_no_machine, understand
from sheets.reading.leftovers import settle_unheaded
from sheets.reading.outcome import Question
from sheets.reading.table import Band
from sheets.reading.words import tokens
from sheets.reading.words.columns import (
    ABOUT_MACHINES,
    ELIGIBILITY_LISTS,
    MACHINE_WORDS,
    QUALIFIERS,
    SUMS,
    TIME_GROUPS,
)

_FAR_LARGER = 8  # than the machines' times, to be suspected of being something else
_LONGEST_TIME = 1000  # under a heading that says nothing; larger numbers are as likely to be codes
_CODE = re.compile(
    r"_|^[A-Z\d]{4,}$|^[a-z]+(no|nr|id|cd)$|(?i:qty|quan|num|code|cost|price|amt|cnt|cust|prio)"
)
GRID_OR_STAGES = (("Yes, and a job runs on one of them", False), ("Yes, on each in turn", True))


def find_machines(layout: Layout, routed: bool, findings: Findings) -> list[int]:
    """Returns the machines' columns if every one of them is a guess. `routed`: routings give the times."""
    judge = _Judge(layout, findings, routed)
    if not judge.take_ticks():
        judge.take_times()
        judge.drop_unused_list()
    settle_unheaded(layout, judge.content, findings)
    guessed = judge.mere_guesses()
    if not (guessed and judge.look_like_a_grid(guessed)):
        return guessed
    if findings.choices.columns_are_steps is None:
        names = listed(quoted(layout.title(column)) for column in guessed)
        question = Question(
            f"No heading says where the times are. Are there machines called {names}?",
            *layout.table.at_heading(guessed[0]),
            cure="If a job passes each in turn, set Time columns to steps; if not machines, use a profile.",
            choice="columns_are_steps",
            options=GRID_OR_STAGES,
        )
        findings.confirm(question, f"Read as alternative machines, since no heading says otherwise: {names}.")
    return []


def _stem(name: str) -> str | None:
    """What a numbered heading shares with its series: 'm' for M1, '' for 10."""
    found = re.fullmatch(r"(\D*?)[\s_.-]?\d+", name[:300])
    return found[1].casefold() if found else None


def _is_total_time(heading: Heading) -> bool:
    found = set(tokens(heading.name))
    return bool(found & SUMS) and found <= SUMS | QUALIFIERS | TIME_GROUPS | {"run"}


class _Judge:
    def __init__(self, layout: Layout, findings: Findings, routed: bool) -> None:
        self.layout, self.table, self.findings = layout, layout.table, findings
        self.rows = likely_jobs(layout)
        self.content = Contents(self.rows)
        self.duration, self.listing = next(iter(layout.runs), None), layout.column(Role.MACHINES)
        # Numbers headed Machine, with no Duration beside them, may be that one machine's times.
        lone = self.listing if self.duration is None and self.listing not in layout.chosen else None
        if lone is not None and not routed and self.content[lone].times and not self.content[lone].others:
            del layout.roles[lone]
            self.listing = None
        if self.duration is None and self.listing is not None and not routed:
            self.duration = self._duration_by_another_name()
        self.has_list = routed or (self.duration is not None and self.listing is not None)
        self.open = [column for column in self.table.headings if column not in layout.roles]
        self.stems = {column: _stem(heading.name) for column, heading in self.table.headings.items()}
        self.series = Counter(stem for stem in self.stems.values() if stem is not None)

    def _duration_by_another_name(self) -> int | None:
        """Beside a column of machines' names, a lone 'Est. hours' or 'Std time' is the job's duration."""
        table, layout = self.table, self.layout
        numeric = [c for c in table.headings if c not in layout.roles and self.content[c].times]
        possible = [c for c in numeric if not names_no_machine(table.headings[c])]
        possible = possible or [c for c in numeric if _is_total_time(table.headings[c])]
        timed = [c for c in possible if table.seconds(c) or TIME_GROUPS.intersection(tokens(layout.name(c)))]
        if len(timed) != 1 or any(names_a_machine(table.headings[c]) for c in possible if c not in timed):
            return None
        if not self._could_be_duration(timed[0]):
            return None
        layout.roles[timed[0]] = Role.DURATION
        self.findings.note(
            f"{quoted(layout.title(timed[0]))} is read as the Duration.", table.at_heading(timed[0])
        )
        return timed[0]

    def take_ticks(self) -> bool:
        """One Duration, and an x or a 1 under each machine that can do the job."""
        layout, content = self.layout, self.content
        if self.duration is None or self.has_list or layout.own:
            return False
        named = layout.columns(Role.MACHINE_TIME) + list(filter(self._is_named_machine, self.open))
        possible = [
            c for c in self.open if not names_no_machine(self.table.headings[c]) and not content[c].empty
        ]
        ticked = {*named, *(column for column in possible if content[column].only_ticks)}
        if not all(content[column].only_ticks for column in named) or not (named or len(ticked) > 1):
            return False
        if any(map(self.table.seconds, ticked)):
            return False
        if not any(self.duration in row and marks.tick(row.get(c)) for row in self.rows for c in ticked):
            return False
        layout.roles |= dict.fromkeys(self.open, Role.CARRIED) | dict.fromkeys(ticked, Role.MACHINE_TIME)
        layout.ticks = True
        text = "Each job takes its Duration on every machine marked x, 1 or yes; the others are not eligible."
        self.findings.note(text, self.table.at_heading(self.duration), doubtful=True)
        return True

    def take_times(self) -> None:
        layout = self.layout
        self._refuse_pairs()
        sure = [c for c in self.open if self._is_named_machine(c) or self._is_dashed_machine(c)]
        sure = [column for column in sure if not self._is_other_time(column, sure)]
        # Hours beside a routing are a total, and beside a column of other machines they are no machines.
        listed_elsewhere = self.listing is not None and all(map(self._could_be_duration, sure))
        if self.layout.column(Role.PRODUCT) is not None or (
            listed_elsewhere and layout.cells(self.listing or 0)
        ):
            sure = [column for column in sure if names_a_machine(self.table.headings[column])]
        if self.has_list and sum(self.content[column].times > 0 for column in sure) < 2:
            layout.roles |= dict.fromkeys(self.open, Role.CARRIED)
            return
        layout.roles |= dict.fromkeys(sure, Role.MACHINE_TIME)
        rest = [column for column in self.open if column not in layout.roles]
        machines = layout.columns(Role.MACHINE_TIME)
        unnamed = [c for c in rest if self._holds_times(c) and not names_no_machine(self.table.headings[c])]
        if not (machines or unnamed or self.duration is not None):  # Operator 1, Operator 2
            unnamed = [column for column in rest if self._holds_times(column) and self._in_series(column)]
        others = [column for column in rest if column not in unnamed]
        layout.roles |= {column: Role.CARRIED for column in others if not self.content[column].empty}
        verdicts = {column: self._weigh_unnamed(column, machines, unnamed) for column in unnamed}
        layout.roles |= verdicts
        machines = layout.columns(Role.MACHINE_TIME)
        for column in others:
            layout.roles[column] = self._weigh_other(column, machines)
        self._mention_guesses(unnamed if sure else [])

    def mere_guesses(self) -> list[int]:
        machines, headings = self.layout.columns(Role.MACHINE_TIME), self.table.headings

        def is_sure(column: int) -> bool:
            if column not in self.open or self.layout.ticks:
                return True
            lettered = len(headings[column].name) == 1 or headings[column].odd_unit
            timed = TIME_GROUPS.intersection(tokens(headings[column].name))
            named = self._is_named_machine(column) or self._in_series(column) or lettered or timed
            return bool(named or headings[column].role or self.content[column].like_a_machine)

        return [] if self.duration is not None or any(map(is_sure, machines)) else machines

    def look_like_a_grid(self, columns: list[int]) -> bool:
        """Side by side, headed by names rather than codes, and with small numbers of one size."""
        sizes = [self.content[column].largest for column in columns]
        named = not any(_CODE.search(self.table.headings[column].name) for column in columns)
        others = [c for c in self.layout.columns(Role.CARRIED) if self.content[c].times]
        between = set(range(columns[0], columns[-1])).difference(columns, self.layout.columns(Role.WAIT))
        together = not between and (len(columns) > 1 or not others)
        return named and together and max(sizes) <= min(_FAR_LARGER**2 * min(sizes), _LONGEST_TIME)

    def _mention_guesses(self, doubtful: list[int]) -> None:
        layout, headings = self.layout, self.table.headings
        machines = layout.columns(Role.MACHINE_TIME)
        guessed = [
            c for c in self.open if c in machines and not (names_a_machine(headings[c]) or self._in_series(c))
        ]
        if guessed:
            names = listed((quoted(layout.title(column)) for column in guessed), most=21)
            apart = len(machines) > 1 and not all(layout.beside(column, machines) for column in guessed)
            self.findings.note(
                f"Read as machines, since no heading says otherwise: {names}.",
                doubtful=apart or any(column in doubtful for column in guessed),
            )

    def _refuse_pairs(self) -> None:
        numbered = {understand(self.stems[column] or "").role: column for column in reversed(self.open)}
        if Role.DURATION in numbered and Role.MACHINES in numbered:
            self.findings.mistake(
                "Machines and times come in pairs of columns, which could be steps or alternatives.",
                "Use one row for each job and machine, with the columns Machine and Duration; "
                "add a Step column if they are steps.",
                self.table.at_heading(numbered[Role.MACHINES]),
            )

    def _is_named_machine(self, column: int) -> bool:
        heading, content = self.table.headings[column], self.content[column]
        timed = bool(self.table.seconds(column)) and not names_no_machine(heading)
        if heading.measure or not (timed or (names_a_machine(heading) and not heading.role)):
            return False
        if content.empty:  # the 12 of a 'Horizon | 12' beside the table is no machine
            return not heading.name.isdigit() or self._in_series(column)
        # Mistyped times must be reported, not turned into information.
        return (
            bool(content.times or content.dashes or content.mistyped or timed)
            or self.stems[column] is not None
        )

    def _is_other_time(self, column: int, sure: list[int]) -> bool:
        """'Drying time (h)' has a unit as a machine would, but is not named like the machines here."""
        headings = self.table.headings
        if names_a_machine(headings[column]) or self.content[column].dashes:
            return False
        named = [other for other in sure if names_a_machine(headings[other])]
        worded = [c for c in (column, *named) if TIME_GROUPS.intersection(tokens(headings[c].name))]
        return bool(named) and worded == [column]

    def _is_dashed_machine(self, column: int) -> bool:
        return self.content[column].like_a_machine and not names_no_machine(self.table.headings[column])

    def _holds_times(self, column: int) -> bool:
        content = self.content[column]
        return content.times > 0 and content.times + content.dashes >= content.others

    def _in_series(self, column: int) -> bool:
        stem = self.stems[column]
        return stem is not None and self.series[stem] > 1

    def _weigh_unnamed(self, column: int, machines: list[int], unnamed: list[int]) -> Role:
        if Band.TIMES in self.table.bands.values() and machines:
            doubt = True
        elif self._in_series(column) or self._in_main_block(column, machines, unnamed):
            doubt = False
        elif machines:
            doubt = self._stands_out(column, machines)
        else:
            apart = any(self._in_main_block(other, machines, unnamed) for other in unnamed)
            doubt = apart or self.duration is not None or self._could_be_duration(column)
        return self._ask(column) if doubt else Role.MACHINE_TIME

    def _in_main_block(self, column: int, machines: list[int], unnamed: list[int]) -> bool:
        """Several unnamed columns side by side where machines usually stand, and few named elsewhere."""
        due = self.layout.column(Role.DUE)
        if len(machines) > 1 or self.duration is not None or self._could_be_duration(column):
            return False
        usual_place = due is None or column < due or (not machines and due < unnamed[0])
        return usual_place and self.layout.beside(column, unnamed)

    def _stands_out(self, column: int, machines: list[int]) -> bool:
        """Whether it differs from the sure machines in name, place, size or unit."""
        heading = self.table.headings[column]
        if heading.role or heading.seconds or not self.layout.beside(column, machines):
            return True
        usual = median([self.content[c].largest for c in machines if self.content[c].times] or [0])
        largest = self.content[column].largest
        if usual and (
            largest > _FAR_LARGER * usual or (self.content[column].only_ticks and len(self.rows) > 1)
        ):
            return True
        stems = {self.stems[machine] for machine in machines}
        all_numbered = len(stems) == 1 and None not in stems
        return len(machines) > 1 and (all_numbered or all(map(self.table.seconds, machines)))

    def _weigh_other(self, column: int, machines: list[int]) -> Role:
        heading, content = self.table.headings[column], self.content[column]
        if heading.measure or not self.layout.beside(column, machines):
            return Role.CARRIED
        found = tokens(heading.name)
        both_ways = content.times and MACHINE_WORDS.intersection(found) and ABOUT_MACHINES.isdisjoint(found)
        half_text = content.times and content.others and not (content.has_digits or names_no_machine(heading))
        if (content.like_a_machine and found[:1] != ("note",)) or both_ways or half_text:
            return self._ask(column)
        if names_no_machine(heading) or content.others:
            return Role.CARRIED
        idle = content.dashes == len(self.rows) or machines[0] < column < machines[-1]
        return Role.MACHINE_TIME if idle else Role.CARRIED

    def _could_be_duration(self, column: int) -> bool:
        if self.listing is None:
            return False
        return not any(
            self.layout.name(column) in shown(cell) for cell in set(self.layout.cells(self.listing))
        )

    def _ask(self, column: int) -> Role:
        title = self.layout.title(column)
        options = [("A machine", Role.MACHINE_TIME), ("Other information", Role.CARRIED)]
        cure = f"If it is a machine, head it {quoted(f'Machine {title}')}; if not, {quoted(f'Note {title}')}."
        text = f"Is {quoted(title)} a machine, or other information about the job?"
        if self.duration is None and self._could_be_duration(column):
            options[0] = ("The job's duration", Role.DURATION)
            cure = f"If it is the duration, head it Duration; if not, {quoted(f'Note {title}')}."
            text = text.replace(" a machine,", " the job's duration,")
        cure += f" Or write {quoted(title)} = {quoted(options[0][1].value)} in a profile."
        place = self.table.at_heading(column)
        self.findings.ask(
            Question(text, *place, cure=cure, choice="roles", options=tuple(options), column=column)
        )
        return Role.CARRIED

    def drop_unused_list(self) -> None:
        """Beside a full grid of times, Duration and Machine are somebody's total or result."""
        layout, machines = self.layout, self.layout.columns(Role.MACHINE_TIME)
        timed = [
            row
            for row in self.rows
            if self.duration is not None and not marks.is_blank(row.get(self.duration))
        ]
        if not machines or not all(any(marks.looks_like_time(row.get(c)) for c in machines) for row in timed):
            return
        narrows = self.listing is not None and self.table.headings[self.listing].key in ELIGIBILITY_LISTS
        for column in (self.duration if timed else None, None if narrows else self.listing):
            if column is not None and column not in layout.chosen:
                layout.roles[column] = Role.CARRIED
                hint = " To fix a job to a machine, head it Pinned machine." if column == self.listing else ""
                text = f"{quoted(layout.title(column))} is not used: the machines' own columns count.{hint}"
                self.findings.note(text, self.table.at_heading(column), doubtful=True)
