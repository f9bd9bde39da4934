"""The least cost by trying every order and machine, tick by tick. It uses nothing of the solver."""

from collections import Counter
from functools import cache
from math import inf

from solver.problem import START, Calendar, Objective

_FAR = 250
_known = {}  # several tests draw the same problems


def is_open(calendar, time):
    on_shift = not calendar.period or any(a <= time % calendar.period < b for a, b in calendar.shifts)
    return on_shift and not any(a <= time < b for a, b in calendar.pauses + calendar.stops)


def units_at(units, time):
    return [amount for since, amount in units if since <= time][-1]


@cache
def working_ticks(calendar, start, duration):
    """None if the step cannot start then."""
    if not is_open(calendar, start):
        return None
    ticks, time = [], start
    while len(ticks) < duration:
        if any(a <= time < b for a, b in calendar.stops):
            return None
        ticks += [time] if is_open(calendar, time) else []
        time += 1
    return tuple(ticks)


def waits_for(problem, index):
    """Every step of an earlier stage of its job, and every step of the jobs that it is linked to."""
    step, first = problem.steps[index], index
    while problem.steps[first].beside and first and problem.steps[first - 1].job == step.job:
        first -= 1
    return [
        number
        for number, other in enumerate(problem.steps)
        if other.job in step.after or (other.job == step.job and number < first)
    ]


def least_cost(problem):
    """None if there is no plan."""
    if (key := repr(problem)) not in _known:
        _known[key] = _tried_in_every_order(problem)
    return _known[key]


def _tried_in_every_order(problem):
    """Some best plan starts each step as early as its order of starts allows."""
    used, ends, last_on = Counter(), {}, {}
    awaited = [waits_for(problem, index) for index in range(len(problem.steps))]
    best = inf

    def cost():
        finishes = {}
        for index, end in ends.items():
            step = problem.steps[index]
            finishes[step.job] = max(finishes.get(step.job, 0), end + step.wait)
        tardy = problem.objective is Objective.TARDINESS
        return sum(
            problem.jobs[j].weight * max(0, end - tardy * problem.jobs[j].due) for j, end in finishes.items()
        )

    def earliest(index, machine_index, duration, after):
        step = problem.steps[index]
        job, machine = (
            problem.jobs[step.job],
            None if machine_index is None else problem.machines[machine_index],
        )
        calendar = machine.calendar if machine else Calendar()
        ready = max(
            after, job.release, step.not_before, *(ends[i] + problem.steps[i].wait for i in awaited[index])
        )
        wants = [(("resource", r), problem.resources[r], amount) for r, amount in step.needs]
        wants += [(("machine", machine_index), machine.units, 1)] if machine else []
        if machine and machine.changeovers:
            family, free = last_on.get(machine_index, (START, 0))
            setup = machine.changeovers.get((family, job.family), 0)
            while setup:
                setup, free = setup - is_open(calendar, free), free + 1
            ready = max(ready, free)
        pin = step.pinned_start
        for start in range(ready, ready + _FAR) if pin is None else [pin] * (pin >= ready):
            if not duration:
                return start, start, Counter()
            ticks = working_ticks(calendar, start, duration)
            if ticks and all(
                used[key, t] + n <= units_at(units, t) for key, units, n in wants for t in ticks
            ):
                return start, ticks[-1] + 1, Counter({(key, t): n for key, _, n in wants for t in ticks})
        return None

    def extend(after):
        nonlocal best
        if cost() >= best:
            return
        if len(ends) == len(problem.steps):
            best = cost()
        for index, step in enumerate(problem.steps):
            if index in ends or any(other not in ends for other in awaited[index]):
                continue
            job = problem.jobs[step.job]
            for machine_index, duration in step.modes:
                found = problem.steps[index].pinned_machine in (None, machine_index) and earliest(
                    index, machine_index, duration, after
                )
                if not found or any(
                    limit is not None and found[1] + step.wait > limit
                    for limit in (problem.horizon, job.deadline)
                ):
                    continue
                start, end, uses = found
                before = last_on.get(machine_index, (START, 0))
                ends[index], last_on[machine_index] = end, (job.family, end)
                used.update(uses)
                extend(start)
                used.subtract(uses)
                last_on[machine_index] = before
                del ends[index]

    extend(0)
    return None if best == inf else best
