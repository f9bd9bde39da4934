"""How far into the future a model must look so that it holds a best plan.

Every limit here is kept by one and the same plan: among the best ones, that with the least sum of ends.
"""

from solver.open_time import OpenTime, clocks
from solver.problem import Problem
from solver.shape import has_changeovers, has_independent_machines


def latest_ends(problem: Problem, earliest_ends: list[int], most_cost: int | None) -> list[int]:
    """For each step, a time by which it ends in that plan, provided it costs no more than `most_cost`."""
    least_costs = [problem.cost(job, earliest_ends[steps[-1]]) for job, steps in enumerate(problem.steps_of)]
    spare = None if most_cost is None else most_cost - sum(least_costs)
    ends: list[int] = []
    for job, limit in enumerate(_without_needless_waiting(problem)):
        weight, hard_limit = problem.jobs[job].weight, problem.latest_end(job)
        if hard_limit is not None:
            limit = min(limit, hard_limit)
        if spare is not None and weight:
            limit = min(limit, problem.cost_from(job) + (least_costs[job] + spare) // weight)
        backwards = []
        for index in reversed(problem.steps_of[job]):
            backwards.append(limit)
            limit -= min(mode.duration for mode in problem.steps[index].allowed_modes)
        ends += reversed(backwards)
    return ends


def _without_needless_waiting(problem: Problem) -> list[int]:
    settled = _settled(problem)
    no_shifts = not any(machine.calendar.period for machine in problem.machines)
    if has_independent_machines(problem) and not has_changeovers(problem) and no_shifts:
        times = [{h: time for h, time in step.allowed_modes if h is not None} for step in problem.steps]
        return [settled + end for end in balanced_ends(times)]
    return [one_after_another(problem)] * len(problem.jobs)


def balanced_ends(times: list[dict[int, int]], units: list[int] | None = None) -> list[int]:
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
                max((t for h, t in other.items() if h in own), default=0) for other in times
            )
        count = {h: units[h] if units else 1 for h in own}
        work = loads.get(machines, total) - longest[job] + sum(count[h] * time for h, time in own.items())
        ends.append(work // sum(count.values()))
    return ends


def one_after_another(problem: Problem) -> int:
    """The end of running every step alone, on its slowest machine, once the calendar has settled."""
    by_machine = clocks(problem)
    setups = {h: max(machine.changeovers.values(), default=0) for h, machine in enumerate(problem.machines)}
    known: dict[tuple[int, int], int] = {}

    def longest(machine: int | None, duration: int) -> int:
        clock, work = by_machine[machine], duration + (0 if machine is None else setups[machine])
        if (id(clock), work) not in known:
            known[id(clock), work] = _longest_elapsed(clock, work)
        return known[id(clock), work]

    work = sum(max((longest(*mode) for mode in step.allowed_modes), default=0) for step in problem.steps)
    return _settled(problem) + work


def _longest_elapsed(clock: OpenTime, work: int) -> int:
    if not clock.shifts:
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
            times += [by_machine[h].finish(max(0, step.pinned_start), time) for h, time in open_modes]
    return max(times)
