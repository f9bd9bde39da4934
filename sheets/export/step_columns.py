"""The columns that the schedule and the work lists share."""

from collections.abc import Sequence
from fractions import Fraction

from sheets.export.writer import CENTRED, NUMBER, TEXT, SheetColumn, Value, carried_column, filled
from shop.model import ShopJob
from shop.report import StepRow
from shop.text import needs_text
from shop.verified import VerifiedPlan


class StepColumns:
    """Makes a column of any list of steps. One that would be empty all the way down is left out."""

    def __init__(self, plan: VerifiedPlan) -> None:
        self.plan, self.clock = plan, plan.clock
        self.job_of = {job.name: job for job in plan.jobs}
        self.with_steps = plan.shop.has_steps
        self.naming = 1 + self.with_steps  # the columns of `names` that tell a step
        self.unit = f" ({self.clock.unit.value})" if self.clock.unit else ""
        self._time_style = TEXT if self.clock.dated else NUMBER
        self._dues = {job.name: self._due(job) for job in plan.shop.jobs}
        # Years are left out while every date lies within half a year of the plan's start.
        farthest = max([plan.finish, *(abs(job.due) for job in plan.jobs if job.due)])
        self._years = self.clock.unit is not None and farthest * self.clock.unit.seconds > 180 * 86400

    def names(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        columns = [SheetColumn("Job", [step.job for step in steps], TEXT | {"bold": True}, width=10)]
        if self.with_steps:
            columns.append(SheetColumn("Step", [step.step for step in steps], CENTRED))
        return columns + filled(SheetColumn("Operation", [step.name for step in steps]))

    def machine(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        return filled(SheetColumn("Machine", [step.machine for step in steps]))

    def times(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        return [self.moments("Start", [s.start for s in steps]), self.moments("End", [s.end for s in steps])]

    def moments(self, heading: str, times: Sequence[Fraction | None]) -> SheetColumn:
        values = [None if time is None else self._time(time) for time in times]
        return SheetColumn(heading, values, self._time_style, years=self._years)

    def work(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        return filled(
            SheetColumn(f"Work{self.unit}", [step.work for step in steps], NUMBER),
            SheetColumn(f"Changeover{self.unit}", [step.changeover or None for step in steps], NUMBER),
        )

    def due(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        """Lateness belongs to a job's last step."""
        jobs = [self.job_of[step.job] for step in steps]
        late = [
            (job.lateness or None) if self.is_last(s) else None for job, s in zip(jobs, steps, strict=True)
        ]
        marked = SheetColumn(f"Late by{self.unit}", late, NUMBER, marked=[True] * len(late))
        return self.due_date(steps) + filled(marked)

    def due_date(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        dues = [self._dues[step.job] for step in steps]
        return filled(SheetColumn("Due", dues, self._time_style, years=self._years))

    def details(self, steps: Sequence[StepRow]) -> list[SheetColumn]:
        return filled(
            SheetColumn("Product", [self.job_of[step.job].product for step in steps]),
            SheetColumn("To make", [step.quantity for step in steps], NUMBER),
            SheetColumn(f"Wait{self.unit}", [step.wait or None for step in steps], NUMBER),
            SheetColumn("After", [", ".join(step.after) for step in steps]),
            SheetColumn("Family", [self.job_of[step.job].family for step in steps]),
            SheetColumn("Needs", [needs_text(step.needs) for step in steps]),
            *(
                carried_column(name, [self._extra(step, name) for step in steps])
                for name in self.plan.shop.extra_columns
            ),
            SheetColumn("Remarks", [_remarks(step) for step in steps]),
        )

    def is_last(self, step: StepRow) -> bool:
        return self.job_of[step.job].steps[-1] is step

    def _time(self, elapsed: Fraction) -> Value:
        return self.clock.to_datetime(elapsed) if self.clock.dated else elapsed

    def _due(self, job: ShopJob) -> Value:
        return self._time(job.due) if isinstance(job.due, Fraction) else job.due

    def _extra(self, step: StepRow, name: str) -> str | None:
        return step.extras.get(name) or self.job_of[step.job].steps[0].extras.get(name)


def _remarks(step: StepRow) -> str:
    remarks = {"started": step.started, "pinned": step.pinned}
    return ", ".join(word for word, holds in remarks.items() if holds)
