"""A plan as rows of steps, jobs and machines, the same for the screen, the export and the command.

Times are elapsed since the plan's start, in the shop's unit.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from shop.clock import ZERO, Interval
from shop.conversion import Conversion
from shop.model import StepKey
from solver.construct.open_time import OpenTime, clocks
from solver.construct.timing import start_order
from solver.problem import START, Objective, Schedule, Span, Units


@dataclass(frozen=True)
class StepRow:
    """One planned step."""

    index: int  # in Problem.steps
    job: str
    step: int
    machine: str | None
    start: Fraction
    end: Fraction
    work: Fraction  # without pauses
    spans: tuple[Interval, ...]  # when it works; more than one if it pauses
    changeover: Fraction  # open time needed before it
    changeover_spans: tuple[Interval, ...]  # placed right before the step
    needs: Mapping[str, int]
    extras: Mapping[str, str]
    pinned: bool  # by the planner
    started: bool  # before now
    name: str  # of the step; often empty
    wait: Fraction  # after its end
    after: tuple[str, ...]  # jobs that it waits for
    quantity: Fraction | None  # still to make

    @property
    def key(self) -> StepKey:
        return self.job, self.step, self.name


@dataclass(frozen=True)
class JobRow:
    """One planned job."""

    name: str
    steps: tuple[StepRow, ...]
    due: Fraction | None
    weight: Fraction
    family: str | None
    lateness: Fraction  # 0 when on time
    cost: Fraction  # its share of the objective
    start: Fraction
    end: Fraction  # of its last wait
    product: str | None


@dataclass(frozen=True)
class MachineLoad:
    """One machine's queue, and the time that it spends working and changing over."""

    machine: str
    steps: tuple[StepRow, ...]  # in order of start
    work: Fraction
    changeovers: Fraction
    available: Fraction  # open time, times units, from the plan's start to its finish
    closed: tuple[Interval, ...]  # up to the plan's finish

    @property
    def share(self) -> float:
        """How much of the available time is taken, from 0 to 1."""
        return min(1.0, float((self.work + self.changeovers) / self.available)) if self.available else 0.0


def step_rows(conversion: Conversion, schedule: Schedule) -> tuple[StepRow, ...]:
    problem = conversion.problem
    open_times, changeovers = clocks(problem), {}
    for machine, queue in zip(problem.machines, _queues(conversion, schedule), strict=True):
        before: int | None = START
        for index in queue:
            family = problem.jobs[problem.steps[index].job].family
            if index not in conversion.ran_on:
                changeovers[index], before = machine.changeover(before, family), family
    rows, typed = [], [step for job in conversion.shop.jobs for step in job.steps]
    for index, ((job, step), (number, start, end)) in enumerate(zip(conversion.steps, schedule, strict=True)):
        changeover = changeovers.get(index, 0)
        spans: list[Span] = [(start, end)]
        setting_up: list[Span] = []
        if number is not None:
            open_time = open_times[number]
            spans = list(open_time.working_spans(start, end))
            if changeover:
                since = open_time.moment(open_time.opened(start) - changeover)
                setting_up = list(open_time.working_spans(since, start))
        rows.append(
            StepRow(
                index,
                job.name,
                step.number,
                conversion.machine_name(conversion.ran_on.get(index, number)),
                conversion.time(start),
                conversion.time(end),
                conversion.time(sum(until - since for since, until in spans)),
                _intervals(conversion, spans),
                conversion.time(changeover),
                _intervals(conversion, setting_up),
                step.needs,
                step.extras,
                typed[index].pinned_machine is not None or step.pinned_start is not None,
                index in conversion.started,
                step.name,
                step.wait,
                step.after,
                typed[index].open_quantity,
            )
        )
    return tuple(rows)


def job_rows(conversion: Conversion, steps: tuple[StepRow, ...]) -> tuple[JobRow, ...]:
    shop, clock, problem = conversion.shop, conversion.clock, conversion.problem
    rows = []
    for job, indices, arcs in zip(shop.jobs, problem.steps_of, problem.finish_arcs, strict=True):
        own = tuple(steps[index] for index in indices)
        start = min(step.start for step in own)
        end = max(steps[last].end + conversion.time(lag) for last, _, lag in arcs)
        due = None if job.due is None else clock.closing(job.due)
        lateness = ZERO if due is None or end <= due else end - due
        cost = job.weight * (lateness if shop.objective is Objective.TARDINESS else end)
        rows.append(
            JobRow(job.name, own, due, job.weight, job.family, lateness, cost, start, end, job.product)
        )
    return tuple(rows)


def machine_loads(
    conversion: Conversion, schedule: Schedule, steps: tuple[StepRow, ...], finish: int
) -> Iterator[MachineLoad]:
    open_times = clocks(conversion.problem)
    for machine, queue in enumerate(_queues(conversion, schedule)):
        own, open_time = tuple(steps[index] for index in queue), open_times[machine]
        yield MachineLoad(
            conversion.shop.machines[machine],
            own,
            sum((step.work for step in own), ZERO),
            sum((step.changeover for step in own if step.changeover), ZERO),
            conversion.time(available_ticks(conversion.problem.machines[machine].units, open_time, finish)),
            _intervals(conversion, open_time.closed_spans(finish)),
        )


def lanes(steps: Iterable[StepRow]) -> list[list[StepRow]]:
    """Rows of a chart. Steps that run at the same time, as on a machine of several units, get one each."""
    rows: list[list[StepRow]] = [[]]
    for step in sorted(steps, key=lambda step: float(step.start)):
        free = next((row for row in rows if not row or row[-1].end <= step.start), None)
        if free is None:
            rows.append(free := [])
        free.append(step)
    return rows


def available_ticks(levels: Units, open_time: OpenTime, until: int) -> int:
    """A machine's open time, times its units, from the plan's start."""
    opened = [open_time.opened(min(since, until)) for since, _ in levels] + [open_time.opened(until)]
    return sum(units * (opened[i + 1] - opened[i]) for i, (_, units) in enumerate(levels))


def _queues(conversion: Conversion, schedule: Schedule) -> list[list[int]]:
    queues: list[list[int]] = [[] for _ in conversion.problem.machines]
    for index in start_order(schedule):
        machine = conversion.ran_on.get(index, schedule[index].machine)
        if machine is not None:
            queues[machine].append(index)
    return queues


def _intervals(conversion: Conversion, spans: list[Span]) -> tuple[Interval, ...]:
    return tuple((conversion.time(start), conversion.time(end)) for start, end in spans if start < end)
