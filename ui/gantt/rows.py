"""Which rows the chart has, and where in them each step lies."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sheets.report import Interval, JobRow, Report, StepRow
from ui.text import shortened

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
class Row:
    name: str
    top: int  # in lanes
    lanes: tuple[tuple[StepRow, ...], ...]  # several where steps run at the same time
    closed: tuple[Interval, ...] = ()
    downtime: tuple[Interval, ...] = ()  # closed out of the ordinary
    job: JobRow | None = None

    @property
    def bottom(self) -> int:
        return self.top + len(self.lanes)

    @property
    def label(self) -> str:
        if self.name.isdigit():
            return f"{'Job' if self.job else 'Machine'} {self.name}"
        return shortened(self.name, 26)


def left_margin(rows: list[Row]) -> int:
    """Room for the labels, in pixels. Set by hand so that the resource chart can line up."""
    return max(64, 20 + 7 * max((len(row.label) for row in rows), default=0))


def chart_rows(report: Report, view: View) -> list[Row]:
    if view.by_job:
        jobs = shown_jobs(report, view)[view.page or slice(None)]
        always = set.intersection(*(set(load.closed) for load in report.loads)) if report.loads else set()
        return [
            Row(job.name, top, (job.steps,), tuple(sorted(always)), job=job) for top, job in enumerate(jobs)
        ]
    groups = [
        (load.machine, load.steps, load.closed + _without_units(report, index), _downtime(report, index))
        for index, load in enumerate(report.loads)
        if not view.machines or load.machine in view.machines
    ]
    loose = sorted((step for step in report.steps if step.machine is None), key=lambda step: step.start)
    if loose and not view.machines:
        groups.append((NO_MACHINE, tuple(loose), (), ()))
    rows: list[Row] = []
    for name, steps, closed, downtime in groups[view.page or slice(None)]:
        rows.append(Row(name, rows[-1].bottom if rows else 0, _lanes(steps), closed, downtime))
    return rows


def shown_jobs(report: Report, view: View) -> list[JobRow]:
    """The rows of the view by job, in order of start."""
    jobs = (
        job
        for job in report.jobs
        if not view.machines or any(step.machine in view.machines for step in job.steps)
    )
    return sorted(jobs, key=lambda job: (job.start, job.end))


def _lanes(steps: Sequence[StepRow]) -> tuple[tuple[StepRow, ...], ...]:
    lanes: list[list[StepRow]] = []
    for step in steps:
        if free := next((lane for lane in lanes if lane[-1].end <= step.start), None):
            free.append(step)
        else:
            lanes.append([step])
    return tuple(map(tuple, lanes)) or ((),)


def _without_units(report: Report, machine: int) -> tuple[Interval, ...]:
    levels = report.conversion.problem.machines[machine].units
    edges: list[Fraction] = [*(report.conversion.time(since) for since, _ in levels), report.finish]
    return tuple((edges[at], edges[at + 1]) for at, (_, units) in enumerate(levels) if units == 0)


def _downtime(report: Report, machine: int) -> tuple[Interval, ...]:
    calendar, time = report.conversion.problem.machines[machine].calendar, report.conversion.time
    return tuple((time(start), time(end)) for start, end in calendar.stops + calendar.pauses)
