"""Which rows the chart has, and where in them each step lies. Heights are in lanes, from the top."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from shop.clock import Interval
from shop.groups import machine_groups
from shop.report import JobRow, StepRow, lanes
from shop.text import name_label, shortened
from shop.verified import VerifiedPlan
from ui.chart.gantt.axis import all_closed
from ui.text import visible

NO_MACHINE = "No machine"
HEADING = 0.7  # lanes
_FEW_MACHINES = 6  # so few need no headings

Placed = list[tuple[float, StepRow]]  # each step with the middle of its lane


@dataclass(frozen=True)
class View:
    by_job: bool = False
    machines: tuple[str, ...] = ()  # only these; none means all
    page: tuple[int, int] | None = None  # the first row, and the one after the last
    extra_rows: frozenset[str | None] = frozenset()  # by name; None is the row of no machine
    resources: tuple[str, ...] = ()  # each gets a strip below the rows
    span: Interval | None = None  # the whole axis, where two charts share one


@dataclass(frozen=True)
class ChartRow:
    label: str
    top: float
    lanes: Sequence[Sequence[StepRow]]  # several where steps run at the same time
    closed: tuple[Interval, ...] = ()
    downtime: tuple[Interval, ...] = ()  # closed out of the ordinary
    job: JobRow | None = None
    machine: int | None = None
    heading: str = ""  # of the group that begins with this row

    @property
    def bottom(self) -> float:
        return self.top + len(self.lanes)


@lru_cache(maxsize=4)  # the chart and what is drawn over it both ask
def chart_rows(plan: VerifiedPlan, view: View) -> list[ChartRow]:
    wanted = _rows_on_the_page(plan, view) | view.extra_rows
    rows: list[ChartRow] = []

    def bottom() -> float:
        return rows[-1].bottom if rows else 0

    if view.by_job:
        closed = tuple(all_closed(plan))
        for job in (job for job in shown_jobs(plan, View()) if job.name in wanted):
            rows.append(ChartRow(row_label(job.name, "Job"), bottom(), lanes(job.steps), closed, job=job))
        return rows
    last_group = ""
    for group, index in shown_machines(plan, View()):
        if plan.shop.machines[index] not in wanted:
            continue
        load, heading = plan.loads[index], "" if group == last_group else row_label(group)
        if heading == row_label(load.machine):
            heading = " "  # a gap sets it apart, without saying its name twice
        closed, top = load.closed + _without_units(plan, index), bottom() + HEADING * bool(heading)
        label, downtime, last_group = row_label(load.machine), _downtime(plan, index), group
        rows.append(ChartRow(label, top, lanes(load.steps), closed, downtime, None, index, heading))
    loose = [step for step in plan.steps if step.machine is None and step.work]
    if loose and None in wanted:
        rows.append(ChartRow(NO_MACHINE, bottom(), lanes(loose)))
    return rows


def with_rows_for(plan: VerifiedPlan, view: View, steps: Iterable[StepRow]) -> View:
    """Adds those that the filter or the page leaves out. Mostly there are none, and the chart is kept."""
    names = {step.job if view.by_job else step.machine for step in steps if view.by_job or step.work}
    return replace(view, extra_rows=frozenset(names - _rows_on_the_page(plan, view)))


def _rows_on_the_page(plan: VerifiedPlan, view: View) -> set[str | None]:
    page = slice(*view.page or (None,))
    if view.by_job:
        return {job.name for job in shown_jobs(plan, view)[page]}
    machines = [plan.shop.machines[index] for _, index in shown_machines(plan, view)]
    at_the_end = not view.machines and (not view.page or view.page[1] >= len(machines))
    return {*machines[page], *([None] if at_the_end else [])}


def placed_steps(rows: list[ChartRow]) -> Placed:
    return [(row.top + at + 0.5, step) for row in rows for at, lane in enumerate(row.lanes) for step in lane]


def row_label(name: str, noun: str = "Machine") -> str:
    return visible(shortened(name_label(name, noun), 26))


def shown_machines(plan: VerifiedPlan, view: View) -> list[tuple[str, int]]:
    """The rows of the view by machine, each with its group, or with "" where groups would say nothing."""
    groups, names = machine_groups(plan.conversion), plan.shop.machines
    headed = len(names) > _FEW_MACHINES and len(groups) < len(names)
    machines = [(group * headed, index) for group, members in groups for index in members]
    ordered = machines if headed else sorted(machines)
    return [(group, index) for group, index in ordered if not view.machines or names[index] in view.machines]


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
