"""Solves a plain problem of a dozen jobs outright, over all subsets of jobs, however fine its ticks."""

import numpy as np

from solver import supports
from solver.construct.timing import place_in_order
from solver.problem import Problem, Schedule

_NEVER = 2**61


def is_small(problem: Problem) -> bool:
    """Whether `best_plan` applies, and is quick."""
    if (
        len(problem.jobs) > 13
        or 3 ** len(problem.jobs) * len(problem.machines) > 10**7
        or not problem.features <= supports.SUBSET_DP
    ):
        return False
    return _dearest(problem) < _NEVER


def _longest(problem: Problem) -> int:
    return sum(max(mode.duration for mode in step.allowed_modes) for step in problem.steps)


def _dearest(problem: Problem) -> int:
    longest = _longest(problem)
    return sum((job.weight + 1) * (longest + abs(job.due)) for job in problem.jobs)


def best_plan(problem: Problem) -> Schedule | None:
    """None if no plan meets the hard limits. A subset is a number with one bit for each job.

    Of the cheapest plans it has the least sum of ends, unless the two together would not fit 64 bits.
    """
    count = len(problem.jobs)
    parts, wholes = np.zeros((2, 1), dtype=np.int32)
    for job in range(count):
        parts = np.concatenate([parts, parts, parts | 1 << job])
        wholes = np.concatenate([wholes, wholes | 1 << job, wholes | 1 << job])
    queues = [_queue_costs(problem, machine) for machine in range(len(problem.machines))]
    covered = [np.where(np.arange(1 << count), _NEVER, 0)]  # least cost of a subset on the machines so far
    for costs, _ in queues:
        covered.append(np.full(1 << count, _NEVER))
        np.minimum.at(covered[-1], wholes, covered[-2][wholes ^ parts] + costs[parts])

    left = (1 << count) - 1
    if covered[-1][left] >= _NEVER:
        return None
    backwards, machines = [], [0] * count
    for machine, (costs, last_jobs) in reversed(list(enumerate(queues))):
        options = parts[wholes == left]
        subset = int(options[(covered[machine][left ^ options] + costs[options]).argmin()])
        left ^= subset
        while subset:
            backwards.append(int(last_jobs[subset]))
            machines[backwards[-1]] = machine
            subset ^= 1 << backwards[-1]
    return place_in_order(problem, backwards[::-1], machines)


def _queue_costs(problem: Problem, machine: int) -> tuple[np.ndarray, np.ndarray]:
    """For each subset: its least cost on the machine, and the job that then runs last."""
    durations = [dict(step.allowed_modes).get(machine) for step in problem.steps]
    subsets = np.arange(1 << len(durations))
    members = (subsets[:, None] >> np.arange(len(durations))) & 1
    ends, sizes = members @ np.array([duration or 0 for duration in durations]), members.sum(axis=1)
    costs, last_jobs = np.where(subsets, _NEVER, 0), np.zeros_like(subsets)
    any_ends = len(durations) * _longest(problem) + 1
    per_cost, per_end = (any_ends, 1) if any_ends * _dearest(problem) < _NEVER else (1, 0)
    for size in range(1, len(durations) + 1):
        for job in (job for job, duration in enumerate(durations) if duration):
            limit = problem.latest_end(job)
            allowed = ends <= (_NEVER if limit is None else min(_NEVER, limit))
            chosen = subsets[(sizes == size) & (members[:, job] == 1) & allowed]
            lateness = np.maximum(0, ends[chosen] - problem.cost_from(job))
            values = (
                costs[chosen ^ 1 << job]
                + per_cost * problem.jobs[job].weight * lateness
                + per_end * ends[chosen]
            )
            better = values < costs[chosen]
            costs[chosen[better]], last_jobs[chosen[better]] = values[better], job
    return costs, last_jobs
