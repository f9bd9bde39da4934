"""Relaxes a problem to single operations on independent machines, in slots. No plan costs less.

Left out: changeovers, needs, links, dips in a machine's units, and all but a job's last step.
Identical machines are one machine type with several units. A place is a variable of the time-indexed
model: one job, ending in one slot, on one type.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver import supports
from solver.construct.open_time import OpenTime, clocks
from solver.construct.time_windows import Windows, latest_ends
from solver.kernels.jit import Floats, Ints
from solver.kernels.paths import NEVER, Grid
from solver.problem import Problem
from solver.runtime.incumbent import Incumbent

# Past these sizes several ticks share a slot, so memory does not grow with the fineness of the unit.
_MOST_CELLS, MOST_SLOTS = 60_000_000, 100_000


TYPE, ENTRY, END = range(3)  # the columns of a list of places


class Usage(NamedTuple):
    """How often the latest cheapest paths took each place: close to a solution of the LP."""

    places: Ints
    shares: Floats


class _Entry(NamedTuple):
    job: int
    duration: int
    first: int
    last: int


@dataclass(frozen=True)
class Relaxation:
    """The jobs' last steps on a grid of slots, as the Lagrangian bounds see them."""

    grid: Grid
    machines: list[list[int]]  # of each type
    ticks_per_slot: int
    # By job: its least cost if it takes no place, that is, ends after the last slot. NEVER if it cannot.
    outside: Floats
    complete: bool  # no step was left out
    faithful: bool  # no rule was left out, so a solution is a plan
    back_to_back: bool  # nothing makes a job wait

    def costs(self, places: Ints) -> Floats:
        grid, (machine_type, entry, end) = self.grid, places.T
        return grid.weight[entry] * np.maximum(0.0, grid.finish[machine_type, end] - grid.due[entry])

    @property
    def cells(self) -> int:
        """The pairs of a job and a slot that one evaluation visits."""
        return int(self.grid.slots @ np.diff(self.grid.entries))


def relax(
    problem: Problem, earliest_ends: list[int], best: Incumbent, most_slots: int = MOST_SLOTS
) -> Relaxation:
    """The relaxation within the time windows that the incumbent allows."""
    windows = Windows(problem, earliest_ends, latest_ends(problem, earliest_ends, best.cost))
    by_machine = clocks(problem)
    entries: list[list[_Entry]] = [[] for _ in problem.machines]
    left_out = set()
    finals = [arcs[-1] for arcs in problem.finish_arcs]
    for job, final in enumerate(finals):
        for (machine_index, duration), starts in windows.ticks[final.before].items():
            if machine_index is None:
                left_out.add(job)
            elif starts and problem.machines[machine_index].most_units:
                entries[machine_index].append(
                    _Entry(job, duration, starts[0] + duration, starts[-1] + duration)
                )
    alike: dict[tuple, list[int]] = {}
    for machine_index, machine in enumerate(problem.machines):
        if entries[machine_index]:
            key = machine.calendar, tuple(entries[machine_index]), frozenset(machine.changeovers.items())
            alike.setdefault(key, []).append(machine_index)
    machines = list(alike.values())
    groups = [(by_machine[group[0]], entries[group[0]]) for group in machines]

    # Slots reach well past the end of the best plan; a job that runs later still counts as outside.
    finish = max(placement.end for placement in best.schedule)
    reach = [_reach(clock, own, finish) for clock, own in groups]
    cells = sum(ticks * len(own) for ticks, (_, own) in zip(reach, groups, strict=True))
    scale = max(1, -(-cells // _MOST_CELLS), -(-sum(reach) // most_slots))
    left_out |= {entry.job for _, own in groups for entry in own if entry.duration < scale}

    outside = np.full(len(problem.jobs), NEVER)
    earliest = problem.finishes(earliest_ends)
    for job in left_out:
        outside[job] = problem.cost(job, earliest[job])
    slots = [ticks // scale for ticks in reach]
    finishes = np.zeros((len(slots), max(slots, default=0) + 2))
    room = np.zeros(finishes.shape, dtype=np.int64)
    rows: list[tuple[int, ...]] = []
    for machine_type, (clock, own) in enumerate(groups):
        finishes[machine_type, : slots[machine_type] + 2], room[machine_type, : slots[machine_type] + 1] = (
            _timeline(clock, slots[machine_type], scale)
        )
        beyond = (
            int(finishes[machine_type, slots[machine_type] + 1])
            if clock.shifts or clock.closures
            else (slots[machine_type] + 1) * scale
        )
        for job, duration, first, last in own:
            if job not in left_out:
                rows.append(
                    (
                        machine_type,
                        job,
                        duration // scale,
                        (first - duration) // scale + duration // scale,
                        last // scale,
                    )
                )
                if last // scale > slots[machine_type]:
                    soonest = max(beyond + finals[job].lag, earliest[job])
                    outside[job] = min(outside[job], problem.cost(job, soonest))

    type_of, job_of, durations, firsts, lasts = np.array(rows, dtype=np.int64).reshape(-1, 5).T.copy()
    grid = Grid(
        entries=np.searchsorted(type_of, np.arange(len(slots) + 1)).astype(np.int64),
        units=np.array(
            [
                sum(problem.machines[machine_index].most_units for machine_index in group)
                for group in machines
            ],
            np.int64,
        ),
        slots=np.array(slots, dtype=np.int64),
        finish=finishes,
        room=room,
        job=job_of,
        duration=durations,
        first=firsts,
        last=lasts,
        due=np.array([float(problem.cost_from(job) - arc.lag) for job, arc in enumerate(finals)])[job_of],
        weight=np.array([float(job.weight) for job in problem.jobs])[job_of],
    )
    complete = not left_out and len(problem.steps) == len(problem.jobs)
    faithful = problem.features <= supports.FAITHFUL_PSEUDO_SCHEDULES
    back_to_back = bool((firsts == durations).all()) and not any(clock.stops for clock, _ in groups)
    return Relaxation(grid, machines, scale, outside, complete, faithful, back_to_back)


def pooled(relaxation: Relaxation) -> Relaxation:
    """All machine types as one, with each job at its fastest: a quick way to good first multipliers."""
    grid, longest = relaxation.grid, int(relaxation.grid.slots.argmax())
    by_speed = np.lexsort((grid.duration, grid.job))
    fastest = by_speed[np.unique(grid.job[by_speed], return_index=True)[1]]
    one = slice(longest, longest + 1)
    by_entry = "job", "duration", "first", "last", "due", "weight"
    merged = Grid(
        entries=np.array([0, len(fastest)]),
        units=np.array([grid.units.sum()]),
        **{name: getattr(grid, name)[one] for name in ("slots", "finish", "room")},
        **{name: getattr(grid, name)[fastest] for name in by_entry},
    )
    return replace(
        relaxation, grid=merged, machines=[[machine for group in relaxation.machines for machine in group]]
    )


def _reach(clock: OpenTime, entries: list[_Entry], finish: int) -> int:
    generous = clock.opened(finish) * 11 // 10 + max(entry.duration for entry in entries)
    return min(generous, max(entry.last for entry in entries))


def _timeline(clock: OpenTime, slots: int, scale: int) -> tuple[Floats, Ints]:
    """Slots are rounded down, so a job never ends later on them than it really does."""
    ends = np.arange(slots + 2) * float(scale)
    if not clock.always_open:
        ends[1:] = [clock.finish(0, slot * scale) for slot in range(1, slots + 2)]
    stops = np.array([0, *(min(slots, tick // scale) for tick in clock.stop_ticks)])
    numbers = np.arange(slots + 1)
    return ends, numbers - stops[np.maximum(0, np.searchsorted(stops, numbers) - 1)]
