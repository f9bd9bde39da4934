"""Which rows the chart has, and where in them each step lies."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from shop.clock import Interval
from shop.report import JobRow, StepRow, lanes
from shop.text import name_label, shortened
from shop.verified import VerifiedPlan

NO_MACHINE = "No machine"


@dataclass(frozen=True)
class View:
    by_job: bool = False
    machines: tuple[str, ...] = ()  # only these; none means all
    page: slice | None = None  # of the rows
    window: Interval | None = None
    selected: int | None = None  # a step to outline
    width: int = 1000  # of the plot in pixels, roughly, for fitting names into bars


@dataclass(frozen=True)
class ChartRow:
    name: str
    top: int  # in lanes
    lanes: Sequence[Sequence[StepRow]]  # several where steps run at the same time
    closed: tuple[Interval, ...] = ()
    downtime: tuple[Interval, ...] = ()  # closed out of the ordinary
    job: JobRow | None = None

    @property
    def bottom(self) -> int:
        return self.top + len(self.lanes)

    @property
    def label(self) -> str:
        return shortened(name_label(self.name, "Job" if self.job else "Machine"), 26)


def left_margin(rows: list[ChartRow]) -> int:
    """Room for the labels, in pixels. Set by hand so that the resource chart can line up."""
    return max(64, 20 + 7 * max((len(row.label) for row in rows), default=0))


def chart_rows(plan: VerifiedPlan, view: View) -> list[ChartRow]:
    if view.by_job:
        jobs = shown_jobs(plan, view)[view.page or slice(None)]
        always = set.intersection(*(set(load.closed) for load in plan.loads)) if plan.loads else set()
        rows: list[ChartRow] = []
        for job in jobs:
            rows.append(
                ChartRow(
                    job.name, rows[-1].bottom if rows else 0, lanes(job.steps), tuple(sorted(always)), job=job
                )
            )
        return rows
    groups = [
        (load.machine, load.steps, load.closed + _without_units(plan, index), _downtime(plan, index))
        for index, load in enumerate(plan.loads)
        if not view.machines or load.machine in view.machines
    ]
    loose = [step for step in plan.steps if step.machine is None and step.work]
    if loose and not view.machines:
        groups.append((NO_MACHINE, tuple(loose), (), ()))
    rows = []
    for name, steps, closed, downtime in groups[view.page or slice(None)]:
        rows.append(ChartRow(name, rows[-1].bottom if rows else 0, lanes(steps), closed, downtime))
    return rows


def shown_jobs(plan: VerifiedPlan, view: View) -> list[JobRow]:
    """The rows of the view by job, in order of start."""
    jobs = (
        job
        for job in plan.jobs
        if not view.machines or any(step.machine in view.machines for step in job.steps)
    )
    return sorted(jobs, key=lambda job: (job.start, job.end))


def _without_units(plan: VerifiedPlan, machine: int) -> tuple[Interval, ...]:
    levels = plan.conversion.problem.machines[machine].units
    edges: list[Fraction] = [*(plan.conversion.time(since) for since, _ in levels), plan.finish]
    return tuple((edges[at], edges[at + 1]) for at, (_, units) in enumerate(levels) if units == 0)


def _downtime(plan: VerifiedPlan, machine: int) -> tuple[Interval, ...]:
    calendar, time = plan.conversion.problem.machines[machine].calendar, plan.conversion.time
    return tuple((time(start), time(end)) for start, end in calendar.stops + calendar.pauses)
