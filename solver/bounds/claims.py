"""Relaxes a problem to one bottleneck, a group of machines or a resource, with heads and tails for steps.

A job is at least as late as any of its steps there, with the least time that must follow that step.
Left out: all else that queues, changeovers, stops, and dips in units.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from solver.construct.open_time import OpenTime, clocks
from solver.construct.timing import ScheduleBuilder
from solver.kernels.jit import Floats, Ints, ints
from solver.problem import Problem, ready_after

FAR_TICK = 2.0**50  # whole numbers up to here, and their sums, are exact as floats
_GRID = 48  # moments at which overloads are looked for


class Row(NamedTuple):
    """Machines that are alike, or a resource."""

    clock: OpenTime
    units: int
    speed: float  # against each step's fastest machine, on average
    machine: int = 0  # the first of them


class _Bottleneck(NamedTuple):
    rows: list[Row]
    row_of: dict[int | None, int]  # by the machine that a step runs on
    units: dict[int, int]  # by step: what it holds


@dataclass(frozen=True)
class Claims:
    """A bottleneck's steps, as kernels.interval_prices.Market has them."""

    rows: list[Row]
    steps: list[int]
    shortest: Floats  # the least ticks times units that each takes
    options: Floats
    first_option: Ints
    due: Floats
    weight: Floats  # the job's, shared among its steps here


class Overload(NamedTuple):
    """Claims that cannot start before `since`, and cannot all be on time. `until` is well past that."""

    claims: Claims
    since: int
    until: int


def worst_overload(problem: Problem, earliest_ends: list[int], finish: int) -> Overload | None:
    """Where the backlog, in time for all its units, adds up highest. None if nothing is overloaded."""
    if 8 * max(finish, *(mode.duration for step in problem.steps for mode in step.modes)) > FAR_TICK:
        return None
    empty, times = ScheduleBuilder(problem), np.linspace(0, finish, _GRID + 1).astype(np.int64)
    heads = [
        max(empty.ready(index), ready_after(problem.arcs_into[index], earliest_ends), step.pinned_start or 0)
        for index, step in enumerate(problem.steps)
    ]
    dues = [
        float(problem.cost_from(step.job) - tail)
        for step, tail in zip(problem.steps, problem.tails, strict=True)
    ]
    worst, found = 0.0, None
    for bottleneck in [*_machine_groups(problem), *_resources(problem)]:
        steps, work = list(bottleneck.units), np.zeros((_GRID + 1, _GRID + 2))
        starts = np.searchsorted(times, [heads[index] for index in steps], side="right") - 1
        ends = np.searchsorted(times, [dues[index] for index in steps])
        np.add.at(
            work, (starts, ends), [float(problem.steps[i].shortest * n) for i, n in bottleneck.units.items()]
        )
        rates = np.array([row.units * row.speed for row in bottleneck.rows])
        supply = rates @ np.array(
            [[row.clock.opened(time) for time in times.tolist()] for row in bottleneck.rows]
        )
        within = work[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)[:, :-1]
        backlogs = np.triu(within - (supply - supply[:, None])).clip(0)
        first = int(backlogs.sum(axis=1).argmax())
        if backlogs[first].sum() / max(1e-9, rates.sum()) > worst:
            worst, since = backlogs[first].sum() / max(1e-9, rates.sum()), int(times[first])
            last = int(times[min(_GRID, np.flatnonzero(backlogs[first])[-1] + 1)])
            found = bottleneck, since, min(since + 2 * (last - since), finish * 11 // 10) + 1
    if found is None:
        return None
    bottleneck, since, until = found
    units = {index: units for index, units in bottleneck.units.items() if heads[index] >= since}
    return Overload(_claims(problem, bottleneck._replace(units=units), heads, dues), since, until)


def _claims(problem: Problem, bottleneck: _Bottleneck, heads: list[int], dues: list[float]) -> Claims:
    by_machine, steps = clocks(problem), list(bottleneck.units)
    options = []
    for index, units in bottleneck.units.items():
        step, ready = problem.steps[index], heads[index]
        modes = {
            (bottleneck.row_of[machine], length)
            for machine, length in step.allowed_modes
            if not by_machine[machine].never_open
        }
        opened = {clock: clock.opened(ready) for clock in {bottleneck.rows[row].clock for row, _ in modes}}
        ends = [
            (row, length, units, opened[bottleneck.rows[row].clock] + length) for row, length in sorted(modes)
        ]
        options.append([(*own, FAR_TICK if step.pinned_start is None else own[-1]) for own in ends])
    jobs = [problem.steps[index].job for index in steps]
    visits = np.bincount(jobs)[jobs]
    return Claims(
        bottleneck.rows,
        steps,
        np.array([float(problem.steps[index].shortest * units) for index, units in bottleneck.units.items()]),
        np.array([option for own in options for option in own], dtype=np.float64),
        ints([0, *accumulate(map(len, options))]),
        np.array([dues[index] for index in steps]),
        np.array([float(problem.jobs[job].weight) for job in jobs]) / visits,
    )


def _machine_groups(problem: Problem) -> list[_Bottleneck]:
    """Machines belong to one group if a step may choose between them."""
    by_machine = clocks(problem)
    group_of = {machine: {machine} for machine in range(len(problem.machines))}
    work: dict[int, dict[int, int]] = defaultdict(dict)
    for index, step in enumerate(problem.steps):
        lengths = {m: length for m, length in step.modes if m is not None and not by_machine[m].never_open}
        if lengths and all(mode.machine is not None for mode in step.modes):
            group = group_of[next(iter(lengths))]
            for machine, length in lengths.items():
                work[machine][index] = length
                if machine not in group:
                    group |= group_of[machine]
                    group_of.update(dict.fromkeys(group, group))
    found = []
    for group in (group_of[machine] for machine in work if machine == min(group_of[machine])):
        alike: dict[tuple, list[int]] = defaultdict(list)
        for machine in sorted(group):
            alike[by_machine[machine], tuple(work[machine].items())].append(machine)
        rows = [
            Row(
                clock,
                sum(problem.machines[machine].most_units for machine in machines),
                sum(problem.steps[index].shortest for index, _ in steps) / sum(length for _, length in steps),
                machines[0],
            )
            for (clock, steps), machines in alike.items()
        ]
        row_of: dict[int | None, int] = {
            m: row for row, machines in enumerate(alike.values()) for m in machines
        }
        found.append(_Bottleneck(rows, row_of, dict.fromkeys(sorted({i for m in group for i in work[m]}), 1)))
    return found


def _resources(problem: Problem) -> list[_Bottleneck]:
    """Those whose users share one calendar, and so never pause in its open time."""
    by_machine, found = clocks(problem), []
    users: dict[int, dict[int, int]] = defaultdict(dict)
    for index, step in enumerate(problem.steps):
        for resource, units in step.needs:
            users[resource][index] = units
    for resource, held in users.items():
        calendars = {
            by_machine[mode.machine] for index in held for mode in problem.steps[index].allowed_modes
        }
        if len(calendars) == 1:
            row = Row(calendars.pop(), max(units for _, units in problem.resources[resource]), 1.0)
            found.append(_Bottleneck([row], dict.fromkeys(by_machine, 0), held))
    return found
