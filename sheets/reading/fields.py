"""A row's cells apart from its names and times: dates, weights, needs, quantities and carried columns."""

from collections.abc import Callable
from typing import Any

from sheets.columns import MOMENTS, Kind
from sheets.job_columns import FIELD_COLUMNS, JobColumn, Role
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, shown
from sheets.reading.columns import Layout
from sheets.reading.drafts import JobDraft, StepDraft, Vocabulary
from sheets.reading.findings import Place, Unreadable, quoted
from sheets.reading.moments import Dates, MomentColumn
from sheets.reading.weights import Weights

_Reader = Callable[[Cell, Place], Any]
_PRODUCT = JobColumn(heading=Role.PRODUCT.value, kind=Kind.TEXT, field="product", of_job=True, spellings="")
_COLUMNS = [c for c in (*FIELD_COLUMNS, _PRODUCT) if c.role not in (Role.DURATION, Role.OPERATION)]


class FieldsReader:
    def __init__(
        self, layout: Layout, rows: dict[int, Row], dates: Dates, weights: Weights | None, names: Vocabulary
    ) -> None:
        self.layout, self.sheet, self.names = layout, layout.table.sheet, names
        self.values, self.findings = dates.values, dates.values.findings
        self.columns = {role: column for column, role in sorted(layout.roles.items(), reverse=True)}
        if weights and weights.column is not None:
            self.columns[Role.WEIGHT] = weights.column
        self.extras = self._extra_columns()
        self._readers = [
            (declared, column, self._reader(declared, column, rows, dates, weights))
            for declared in _COLUMNS
            if declared.role in self.columns
            for column in (
                layout.columns(Role.WAIT) if declared.role is Role.WAIT else [self.columns[declared.role]]
            )
        ]
        self._known: dict[tuple[int, Cell], Any] = {}  # a column repeats few values

    def _reader(
        self, declared: JobColumn, column: int, rows: dict[int, Row], dates: Dates, weights: Weights | None
    ) -> _Reader:
        seconds = self.layout.table.seconds(column)
        if declared.kind in MOMENTS:
            cells = [row[column] for row in rows.values() if column in row]
            return MomentColumn(dates, cells, seconds, declared.kind is Kind.CLOSING).read
        if declared.kind is Kind.WEIGHT and weights:
            return weights.read
        readers: dict[Kind, _Reader] = {
            Kind.LENGTH: lambda cell, place: self.values.length(cell, seconds, place),
            Kind.QUANTITY: self.values.quantity,
            Kind.FAMILY: lambda cell, place: self._same_spelling(
                self.names.families, marks.name_in(cell), place
            ),
            Kind.NEEDS: self._needs,
            Kind.MACHINE: lambda cell, _: self.names.machines.find(shown(cell)) or marks.name_in(cell),
            Kind.TEXT: lambda cell, _: marks.name_in(cell),
            Kind.JOB_LIST: lambda cell, _: (_text(cell),),  # split once every job's name is known
        }
        return readers[declared.kind]

    def _extra_columns(self) -> dict[int, str]:
        carried = (Role.CARRIED, Role.PRIORITY, Role.STATUS)
        extras: dict[int, str] = {}
        for column in sorted(c for role in carried for c in self.layout.columns(role)):
            title = self.layout.title(column)
            extras[column] = f"{title} ({column + 1})" if title in extras.values() else title
        return extras

    def step_number(self, cell: Cell, index: int) -> int:
        return self._value(self.values.whole, cell, index, self.columns[Role.STEP])

    def fill(self, job: JobDraft, step: StepDraft, index: int, row: Row) -> None:
        for column, title in self.extras.items():
            if column in row and title not in step.extras:
                step.extras[title] = shown(row[column])
        if not marks.is_blank(before := row.get(self.columns.get(Role.BEFORE, -1))):
            job.before.setdefault(shown(before), index)
        for declared, column, read in self._readers:
            cell = row.get(column)
            if cell is None or ((column, cell) not in self._known and self._is_empty(declared.kind, cell)):
                continue
            try:
                self._set(declared, column, job, step, self._value(read, cell, index, column))
            except Unreadable as error:
                cause = f"a value under {quoted(self.layout.title(column))} that cannot be used"
                self.findings.mistake(error.text, error.cure, self.sheet.at(index, column), cause)
                job.unread.add(declared.heading)

    def finish(self, job: JobDraft) -> None:
        if Role.WEIGHT in self.columns and "weight" not in job.fields and not job.unread:
            place = self.sheet.at(job.row, self.columns[Role.WEIGHT])
            self.findings.note(
                "Jobs with a blank weight have weight 1.", place, doubtful=True, topic="blank weight"
            )
        if len({step.due for step in job.steps.values()} - {None}) > 1:
            place = self.sheet.at(job.row, self.columns[Role.DUE])
            text = "Where a job's steps have different due dates, that of the last step is the job's."
            self.findings.note(text, place, topic="due dates of steps")

    def _value(self, read: _Reader, cell: Cell, index: int, column: int) -> Any:
        if (column, cell) not in self._known:
            self._known[column, cell] = read(cell, self.sheet.at(index, column))
        return self._known[column, cell]

    def _set(self, declared: JobColumn, column: int, job: JobDraft, step: StepDraft, value: Any) -> None:
        if declared.field == "due":
            earlier = step.due = value if step.due is None else step.due
        elif declared.field == "wait":
            earlier = step.waits.setdefault(column, value)
        elif declared.field == "after":
            earlier = value = step.fields["after"] = tuple(
                dict.fromkeys(step.fields.get("after", ()) + value)
            )
        else:
            earlier = (job.fields if declared.of_job else step.fields).setdefault(declared.field, value)
        if earlier is not value and earlier != value:
            first = job.row if declared.of_job and declared.field != "due" else step.rows[0]
            raise Unreadable(
                f"{declared.heading} of job {quoted(job.name)} differs from that in row {first + 1}.",
                "Give it on the first row only, or repeat it unchanged.",
            )

    def _is_empty(self, kind: Kind, cell: Cell) -> bool:
        """NA is a name like any other where a name is expected."""
        if not marks.is_blank(cell):
            return False
        if kind is Kind.MACHINE:
            return shown(cell) not in self.names.machines.exact
        if kind is Kind.JOB_LIST:
            return False  # for the list of jobs to tell
        return not (kind in (Kind.FAMILY, Kind.TEXT) and (self.layout.own or shown(cell).isalpha()))

    def _needs(self, cell: Cell, place: Place) -> dict[str, int]:
        marks.refuse_broken(cell)
        if not (isinstance(cell, str) or self.columns[Role.NEEDS] in self.layout.chosen):
            raise Unreadable(f"{quoted(shown(cell))} names no resource.", "Write it like Operator: 2, Crane.")
        needs: dict[str, int] = {}
        for typed, units in marks.parse_needs(shown(cell)).items():
            name = self._same_spelling(self.names.resources, typed, place)
            needs[name] = needs.get(name, 0) + units
        return needs

    def _same_spelling(self, names: marks.Names, name: str, place: Place) -> str:
        known = names.find(name) or name
        if known != name and self.layout.own:  # the app keeps such names apart, so its files must too
            text = f"{quoted(name)} and {quoted(known)} count as two names."
            self.findings.note(text, place, doubtful=True)
            known = name
        elif known != name:
            self.findings.note(f"{quoted(name)} is read as {quoted(known)}.", place, topic=f"spelling {name}")
        names.add(known)
        return known


def _text(cell: Cell) -> str:
    marks.refuse_broken(cell)
    return shown(cell)
