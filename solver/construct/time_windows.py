"""How far into the future a model must look so that it holds a best plan.

Every limit here is kept by one and the same plan: among the best ones, that with the least sum of ends.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from solver import supports
from solver.construct.open_time import OpenTime, clocks
from solver.construct.timing import ScheduleBuilder
from solver.problem import Mode, Placement, Problem, once_per_object, ready_after


def latest_ends(problem: Problem, earliest_ends: list[int], most_cost: int | None) -> list[int]:
    """For each step, a time by which it ends in that plan, provided it costs no more than `most_cost`."""
    least_costs = problem.job_costs(earliest_ends)
    spare = None if most_cost is None else most_cost - sum(least_costs)
    limits = []
    for job, limit in enumerate(_without_needless_waiting(problem)):
        weight, hard_limit = problem.jobs[job].weight, problem.latest_end(job)
        if hard_limit is not None:
            limit = min(limit, hard_limit)
        if spare is not None and weight:
            limit = min(limit, problem.cost_from(job) + (least_costs[job] + spare) // weight)
        limits.append(limit)
    return [limits[step.job] - tail for step, tail in zip(problem.steps, problem.tails, strict=True)]


def _without_needless_waiting(problem: Problem) -> list[int]:
    settled = _settled(problem)
    if problem.features <= supports.BALANCED_ENDS:
        times = [
            {machine_index: time for machine_index, time in step.allowed_modes if machine_index is not None}
            for step in problem.steps
        ]
        return [settled + end for end in _balanced_ends(times)]
    return [one_after_another(problem)] * len(problem.jobs)


def _balanced_ends(times: list[dict[int, int]]) -> list[int]:
    """Latest ends of jobs that run back to back, given each job's time by machine.

    No job would end sooner at the back of another of its machines. So it ends by the mean, over its
    machines, of their load without it plus its own time there.
    """
    longest = [max(by_machine.values()) for by_machine in times]
    loads: dict[frozenset[int], int] = {}
    exact = len(times) * sum(map(len, times)) <= 3_000_000
    ends, total = [], sum(longest)
    for job, own in enumerate(times):
        machines = frozenset(own)
        if exact and machines not in loads:
            loads[machines] = sum(
                max((t for machine, t in other.items() if machine in own), default=0) for other in times
            )
        ends.append((loads.get(machines, total) - longest[job] + sum(own.values())) // len(own))
    return ends


def one_after_another(problem: Problem) -> int:
    """The end of running every step alone, on its slowest machine, once the calendar has settled."""
    by_machine, longest = clocks(problem), cache(_longest_elapsed)
    setups: dict[int | None, int] = {None: 0}
    setups.update(enumerate(max(machine.changeovers.values(), default=0) for machine in problem.machines))

    @once_per_object
    def slowest(modes: tuple[Mode, ...]) -> int:
        most_work: dict[OpenTime, int] = {}
        for machine, duration in modes:
            if (work := duration + setups[machine]) > most_work.get(by_machine[machine], 0):
                most_work[by_machine[machine]] = work
        return max(map(longest, most_work, most_work.values()), default=0)

    work = sum(slowest(step.allowed_modes) for step in problem.steps)
    return _settled(problem) + sum(problem.lag_after) + work


def _longest_elapsed(clock: OpenTime, work: int) -> int:
    if not clock.shifts or not work:
        return work
    # The wait is longest for work that arrives just as a shift ends.
    week = (clock.closures[-1][1] // clock.period + 1) * clock.period if clock.closures else 0
    return max(clock.finish(week + end, work) - week - end for _, end in clock.shifts)


def _settled(problem: Problem) -> int:
    """The time after which nothing arrives, closes or changes, and every pinned step is done."""
    by_machine = clocks(problem)
    times = [0, *(job.release for job in problem.jobs), *(step.not_before for step in problem.steps)]
    times += [clock.closures[-1][1] for clock in by_machine.values() if clock.closures]
    times += [units[-1][0] for units in (*problem.resources, *(m.units for m in problem.machines))]
    for step in problem.steps:
        if step.pinned_start is not None:
            open_modes = (mode for mode in step.allowed_modes if not by_machine[mode.machine].never_open)
            times += [
                by_machine[machine].finish(max(0, step.pinned_start), time) for machine, time in open_modes
            ]
    return max(times)


class Windows:
    """The open ticks at which each step may start on each of its machines."""

    def __init__(self, problem: Problem, earliest_ends: list[int], latest_ends: list[int]) -> None:
        self.problem = problem
        self.ticks: list[dict[Mode, range]] = []
        empty = ScheduleBuilder(problem)
        for index, step in enumerate(problem.steps):
            ready = max(empty.ready(index), ready_after(problem.arcs_into[index], earliest_ends))
            self.ticks.append({})
            for mode in step.allowed_modes:
                clock = empty.clocks[mode.machine]
                first, end = clock.opened(ready), clock.opened(max(0, latest_ends[index])) - mode.duration + 1
                if step.pinned_start is not None:
                    first = max(first, clock.opened(step.pinned_start))
                    end = min(end, clock.opened(step.pinned_start + 1))
                self.ticks[index][mode] = range(first, max(first, end))

    def size(self, compact: bool) -> tuple[int, int]:
        """About how many columns and entries the program would have."""
        columns = entries = 0
        families: dict[int, set[int | None]] = defaultdict(set)
        slots: dict[int, int] = defaultdict(int)
        for step, by_mode in zip(self.problem.steps, self.ticks, strict=True):
            for (machine, duration), ticks in by_mode.items():
                count = ticks.stop - ticks.start
                columns += count
                entries += count * (1 + (2 if compact else duration) * (1 + len(step.needs)))
                if machine is not None and self.problem.machines[machine].changeovers:
                    families[machine].add(self.problem.jobs[step.job].family)
                    slots[machine] = max(slots[machine], ticks.stop)
        changes = sum(len(families[machine]) ** 2 * slots[machine] for machine in families)
        return columns + changes, entries + 2 * changes

    def placements(self, index: int) -> Iterator[Placement]:
        """Every place within its window at which the step spans no stop."""
        by_machine = clocks(self.problem)
        for (machine, duration), ticks in self.ticks[index].items():
            clock = by_machine[machine]
            for tick in ticks:
                start = tick if clock.always_open else clock.moment(tick)
                span = clock.first_fit(start, duration)
                if span[0] == start:
                    yield Placement(machine, *span)
