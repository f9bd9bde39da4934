"""Rows to jobs, for every layout: the grid, a row for each machine, a list of machines, and steps."""

from dataclasses import replace
from itertools import count

from sheets.job_columns import OF_THE_JOB, Role
from sheets.reading import marks
from sheets.reading.answers import ALTERNATIVES, SEPARATE_JOBS, STEPS
from sheets.reading.cells import Broken, Row
from sheets.reading.columns import Layout
from sheets.reading.drafts import EVERYTHING, JobDraft, StepDraft
from sheets.reading.fields import FieldsReader
from sheets.reading.findings import Place, Unreadable, listed, quoted
from sheets.reading.kinds_of_work import differ_in_kind
from sheets.reading.ledger import Fate, Ledger
from sheets.reading.outcome import Question
from sheets.reading.times import TimesReader

NO_JOB_NAME = "no job name"  # the cause of a mistake
_NOT_OF_THE_STEP = (Role.CARRIED, Role.IGNORED, Role.STATUS, Role.HORIZON)
_ROWS_CURE = "Number them in a Step column, or set Rows of a job to steps, separate jobs or alternatives."


class JobsReader:
    """Gathers rows into jobs and their steps. With `routed`, a job may leave its times to a routing."""

    def __init__(
        self, layout: Layout, times: TimesReader, fields: FieldsReader, ledger: Ledger, routed: bool
    ) -> None:
        self.layout, self.times, self.fields, self.ledger, self.routed = layout, times, fields, ledger, routed
        self.findings, self.sheet, self.columns = times.findings, layout.table.sheet, fields.columns
        self.drafts: dict[str, JobDraft] = {}
        self._noun = "product" if layout.of_routings else "job"
        self._told_apart = Role.STEP in self.columns or Role.OPERATION in self.columns
        self._rows_are = self.findings.choices.rows_of_a_job
        if layout.of_routings and self._rows_are == SEPARATE_JOBS:
            self._rows_are = None
        one_row = not (self._told_apart or self._rows_are == STEPS)
        self._across = bool(self.findings.choices.columns_are_steps and times.grid) and one_row
        self._of_the_step = [
            c for c, role in layout.roles.items() if role not in _NOT_OF_THE_STEP + OF_THE_JOB
        ]
        of_the_work = {times.listing, *times.runs, layout.column(Role.SETUP)}
        self._terms = [column for column in layout.roles if column not in of_the_work]

    def read(self, rows: dict[int, Row]) -> None:
        job, step = None, None
        terms: tuple[object, ...] = ()
        for index, row in rows.items():
            above, terms = terms, tuple(map(row.get, self._terms))
            # With a row for each machine, most rows repeat all else, and it need not be read again.
            same_step = terms == above and self._told_apart
            if same_step and job and step and not job.unread and self._joins(step, index, row):
                if step.works and not step.takes_no_time and (works := self.times.known_works(row)):
                    step.works.update(works)
                else:
                    self._fill_times(job, step, index, row)
                continue
            self.findings.at_job = None
            job = self._job_of(index, row, job)
            if job is None and self.findings.choices.skip_nameless_rows:
                self.ledger.leave_out([index], Fate.NAMELESS)
                continue
            self.findings.at_job = job.name if job else None
            # The cells of a row that belongs nowhere are still read, so that all mistakes come at once.
            step = job and self._step_of(job, index, row)
            drafts = job or JobDraft("", index), step or StepDraft([index])
            self._fill_times(*drafts, index, row)
            self.fields.fill(*drafts, index, row)
        self.findings.at_job = None
        self._confirm_alternatives(rows)
        for draft in self.drafts.values():
            self.fields.finish(draft)
            if self._across and draft.has_times:
                _spread_across(draft, {name: column for column, name in self.times.grid.items()})

    def place(self, index: int, role: Role) -> Place:
        return self.sheet.at(index, self.columns.get(role, self.columns[Role.JOB]))

    def _job_of(self, index: int, row: Row, previous: JobDraft | None) -> JobDraft | None:
        cell = row.get(self.columns[Role.JOB])
        if isinstance(cell, Broken) and not self.sheet.name:  # a text file cannot tell an error from a name
            cell = cell.shown
            text = f"{quoted(cell)} is taken as a {self._noun}'s name."
            self.findings.note(text, self.place(index, Role.JOB), doubtful=True)
        try:
            name = marks.name_in(cell)
        except Unreadable as error:
            self.findings.mistake(error.text, error.cure, self.place(index, Role.JOB), NO_JOB_NAME)
            return None
        if name in self.drafts and self._is_another_job(row):
            name = next(other for n in count(2) if (other := f"{name} ({n})") not in self.drafts)
        if name:
            return self.drafts.get(name) or self.drafts.setdefault(name, JobDraft(name, index))
        place = self.place(index, Role.JOB)
        continues = any(self.columns.get(role) in row for role in (Role.STEP, Role.OPERATION, Role.MACHINES))
        if (
            previous
            and continues
            and not {self.columns.get(Role.DUE), self.columns.get(Role.PRODUCT)} & row.keys()
        ):
            text = f"Rows with no {self._noun} name belong to the {self._noun} above."
            self.findings.note(text, place, topic=f"no {self._noun} name")
            return previous
        if not self.findings.choices.skip_nameless_rows:
            text = f"This row has no {self._noun} name."
            self.findings.mistake(text, "Enter one, or delete the row.", place, NO_JOB_NAME)
        return None

    def _is_another_job(self, row: Row) -> bool:
        if self._told_apart:
            return False
        takes_routing = self.routed and not self.times.has_times(row)
        return self._rows_are == SEPARATE_JOBS or (self._rows_are == STEPS and takes_routing)

    def _step_of(self, job: JobDraft, index: int, row: Row) -> StepDraft | None:
        try:
            number, name = self._key(job, index, row)
        except Unreadable as error:
            cause = "a step that cannot be read"
            self.findings.mistake(error.text, error.cure, self.place(index, Role.STEP), cause)
            job.unread.add(EVERYTHING)
            return None
        cells = self._cells_of_the_step(row)
        step = job.steps.get((number, name))
        if step is None:
            return job.steps.setdefault((number, name), StepDraft([index], number, name, seen={cells}))
        if cells in step.seen and (self._told_apart or self._rows_are == ALTERNATIVES):
            self.ledger.leave_out([index], Fate.REPEAT)
            return step
        if self._joins(step, index, row):
            return step
        self._refuse_a_second_row(job, step, index)
        return None

    def _joins(self, step: StepDraft, index: int, row: Row) -> bool:
        """Adds the row to the step if it brings other machines."""
        machines, cells = self.times.listed(row), self._cells_of_the_step(row)
        if not machines or cells in step.seen or not step.works.keys().isdisjoint(machines):
            return False
        step.rows.append(index)
        step.seen.add(cells)
        return True

    def _cells_of_the_step(self, row: Row) -> tuple[object, ...]:
        return tuple(map(row.get, self._of_the_step))

    def _key(self, job: JobDraft, index: int, row: Row) -> tuple[int, str]:
        cell, named = (row.get(self.columns.get(role, -1)) for role in (Role.STEP, Role.OPERATION))
        name = marks.name_in(named)
        last_number, last_name = next(reversed(job.steps), (0, ""))
        if cell is not None and not marks.is_blank(cell):
            job.numbered = True
            number = self.fields.step_number(cell, index)
            return number, name or (last_name if number == last_number and not self.layout.own else "")
        if Role.STEP in self.columns:
            if job.steps and Role.MACHINES not in self.columns:
                text = f"{self._noun.capitalize()} {quoted(job.name)} has several rows"
                raise Unreadable(f"{text}, and this one has no step.", "Number it.")
            return last_number or 1, name or last_name
        if not job.steps:
            return 1, name
        if name in ("", last_name) and (self._told_apart or self._rows_are != STEPS):
            return last_number, last_name
        if self._told_apart:
            text = "The steps are not numbered, so they run in the order of their rows."
            self.findings.note(text, self.place(index, Role.OPERATION), doubtful=True, topic="named steps")
        return last_number + 1, name

    def _refuse_a_second_row(self, job: JobDraft, step: StepDraft, index: int) -> None:
        place, first = self.place(index, Role.STEP), step.rows[0] + 1
        if self._told_apart:
            text = f"Step {step.number} of {self._noun} {quoted(job.name)} is already in row {first}."
            cure = f"Give each step of a {self._noun} its own number, or its own name under Operation."
            self.findings.mistake(text, cure, place, "a step that another row has too, with other values")
            return
        text = f"{self._noun.capitalize()} {quoted(job.name)} is already in row {first}."
        if self._rows_are is not None:
            self.findings.mistake(text, f"Rename one. {_ROWS_CURE}", place, "a job that another row has too")
            return
        options = (
            ("Steps, in order", STEPS),
            ("Separate jobs", SEPARATE_JOBS),
            ("The same work", ALTERNATIVES),
        )
        self.findings.ask(
            Question(
                f"{text} What are the rows of one name?",
                *place,
                cure=f"Rename one. {_ROWS_CURE}",
                choice="rows_of_a_job",
                options=options,
            )
        )

    def _fill_times(self, job: JobDraft, step: StepDraft, index: int, row: Row) -> None:
        if index in step.rows and (not self.routed or self.times.has_times(row) or not job.name):
            times = self.times.read(index, row)
            if (times.takes_no_time and step.works) or (step.takes_no_time and times.works):
                self.times.note_a_zero(index, self.times.runs[0])
            job.has_times = True
            step.works.update(times.works)
            step.unticked |= times.unticked
            step.takes_no_time |= times.takes_no_time
            step.place = step.place or ("" if self.layout.own else times.place)
            if times.unread:
                job.unread.add("Machines")

    def _confirm_alternatives(self, rows: dict[int, Row]) -> None:
        """Steps taken for alternatives would give a plan that looks right and lacks most of the work."""
        if self._told_apart or self.layout.own or self.layout.ticks:
            return
        steps = [step for job in self.drafts.values() for step in job.steps.values()]
        grid = self.times.grid
        if self.findings.choices.columns_are_steps is None and len(grid) > 1:
            full = all(not marks.is_not_eligible(row.get(column)) for row in rows.values() for column in grid)
            if full and differ_in_kind(grid.values()):
                place = self.layout.table.at_heading(min(grid))
                self._confirm(list(grid.values()), place, "columns_are_steps", "Time columns", (False, True))
        several = [step for step in steps if len(step.rows) > 1] if self._rows_are is None else []
        if mixed := next((step for step in several if differ_in_kind(step.works)), None):
            place = self.place(mixed.rows[1], Role.JOB)
            self._confirm(list(mixed.works), place, "rows_of_a_job", "Rows of a job", (ALTERNATIVES, STEPS))
        elif several:
            text = "Rows with the same job name are its alternatives: it runs on one of those machines. "
            text += (
                "If they are steps that follow each other, add a Step column or set Rows of a job to steps."
            )
            self.findings.note(text, self.place(several[0].rows[1], Role.JOB), leading=True)

    def _confirm(
        self, machines: list[str], place: Place, choice: str, setting: str, answers: tuple[object, object]
    ) -> None:
        names = listed(map(quoted, machines), most=4)
        question = Question(
            f"Does a job run on one of {names}, or on each of them in turn?",
            *place,
            cure=f"If they are steps in order, set {setting} to steps; if not, to alternatives.",
            choice=choice,
            options=tuple(zip(("On one of them", "On each in turn"), answers, strict=True)),
        )
        self.findings.confirm(question, f"{names} are read as alternatives: a job runs on only one of them.")


def _spread_across(job: JobDraft, columns: dict[str, int]) -> None:
    """Each machine's column becomes a step, from left to right. A wait follows the step to its left."""
    whole = next(iter(job.steps.values()))
    works = {name: work for name, work in whole.works.items() if name not in whole.unticked}
    steps = [
        replace(whole, number=number, works={name: work}, unticked=set(), fields=dict(whole.fields), waits={})
        for number, (name, work) in enumerate(works.items(), start=1)
    ]
    for step in steps[1:]:
        step.fields.pop("after", None)
        step.fields.pop("pinned_start", None)
    for step in steps:
        if step.fields.get("pinned_machine") not in step.works:
            step.fields.pop("pinned_machine", None)
    for column, wait in whole.waits.items() if steps else ():
        earlier = [step for step in steps if columns.get(next(iter(step.works)), 0) < column]
        (earlier or steps)[-1].waits[column] = wait
    job.steps = {(step.number, step.name): step for step in steps} or job.steps
