"""A Problem as the arrays of the graph kernels, and plans to and from them."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solver.construct.open_time import OpenTime, clocks
from solver.construct.time_windows import one_after_another
from solver.construct.timing import start_order
from solver.kernels.graph import LEVEL, MACHINE, MODE, NODE, SPAN, STEP, TOTALS, USE, Graph, Routes
from solver.kernels.jit import FAR, Ints, ints
from solver.kernels.records import Records, records
from solver.kernels.tables import NO_FAMILY, START_FAMILY, pack_changeovers
from solver.problem import ONE_UNIT, Mode, Placement, Problem, Schedule, Step

MOST_SPANS = 50_000  # of one calendar; decades of shifts
_LANDMARKS = 64


class GraphTables:
    """Steps are renumbered in topological order. A job that ends in parallel steps gets one of no time."""

    def __init__(self, problem: Problem, draft: Schedule) -> None:
        """The draft only tells how far ahead plans reach."""
        self.problem = problem
        self.mean_length = max(1.0, sum(step.shortest for step in problem.steps) / len(problem.steps))
        self.mean_weight = sum(job.weight for job in problem.jobs) / len(problem.jobs) or 1.0
        longest = one_after_another(problem)
        self.expected_finish = min(longest, max(placement.end for placement in draft) or longest)
        self.steps: list[Step] = []
        self.number_of = np.zeros(len(problem.steps), dtype=np.int64)
        self._predecessors: list[list[int]] = []
        self.last_steps = [0] * len(problem.jobs)
        self._renumber()
        self.count = len(self.steps)
        self._nowhere = len(problem.machines)
        by_machine = clocks(problem)
        self.clocks = [by_machine[machine] for machine in (*range(self._nowhere), None)]
        pooled = [number for number, machine in enumerate(problem.machines) if machine.units != ONE_UNIT]
        self._pools = {machine: len(problem.resources) + place for place, machine in enumerate(pooled)}
        units = self.units = [*problem.resources, *(problem.machines[machine].units for machine in pooled)]
        self._uses = [self._uses_of(step) for step in self.steps]
        self.shares_units = any(self._uses)
        self.exact_until = min(longest, 3 * self.expected_finish + 4 * max(c.period for c in self.clocks))
        spans, first_spans = self._unrolled()
        families, changeover_tables, changeovers = pack_changeovers(problem)
        steps, arcs, modes = self._step_records(families)
        since, amounts = ints([level for own in units for level in own]).reshape(-1, 2).T
        self.routes = Routes(
            steps,
            arcs,
            modes,
            records(
                MACHINE,
                self._nowhere + 1,
                queued=[*(machine.most_units <= 1 for machine in problem.machines), False],
                pool=[self._pools.get(machine, -1) for machine in range(self._nowhere + 1)],
                changeover_table=[*changeover_tables, 0],
                first_span=first_spans,
            ),
            spans,
            changeovers,
            ints([0, *accumulate(map(len, units))]),
            records(LEVEL, len(since), since=since, units=amounts),
            np.flatnonzero(steps["finishes"] | (steps["latest_start"] < FAR)).astype(np.int64),
        )
        self.choice = len(modes) / self.count  # the machines that a mean step can run on
        own = steps[: self.count]
        self.owner_of_mode = np.repeat(np.arange(self.count), own["last_mode"] - own["first_mode"])

    def new_graph(self) -> Graph:
        routes, machines = self.routes, np.arange(self._nowhere + 1)
        nodes = records(NODE, len(routes.steps))
        nodes["machine"][self.count : -1], nodes["span"][self.count : -1] = (
            machines,
            routes.machines["first_span"],
        )
        for field in ("key", "start", "earliest_tick"):
            nodes[field][-1] = FAR  # nothing runs into the tail
        rows = [(step, *use) for step, uses in enumerate(self._uses) for use in uses]
        rows += [(self.count, resource, 1) for resource in range(len(routes.first_level) - 1)]
        step, resource, units = ints([*rows, (len(nodes) - 1, 0, 1)]).T
        uses = records(USE, len(step), step=step, resource=resource, units=units)
        landmarks = np.repeat(self.count + machines[:, None], _LANDMARKS, axis=1).astype(np.int64)
        return Graph(nodes, uses, np.zeros(len(TOTALS)), landmarks)

    def columns(self, placements: Sequence[Placement | None]) -> Ints:
        """[step, (machine, start)], with -1 where there is no placement."""
        table = np.full((self.count, 2), -1, dtype=np.int64)
        table[self.number_of] = [
            (-1, -1)
            if at is None
            else (self._nowhere if at.machine is None else at.machine, min(at.start, FAR // 8))
            for at in placements
        ]
        return table

    def keys_and_modes(self, schedule: Schedule) -> tuple[Ints, Ints]:
        """Whatever the schedule says, the keys rise along each route and the modes are allowed."""
        order = self.number_of[self.problem.with_predecessors(start_order(schedule))]
        place = np.zeros(self.count, dtype=np.int64)
        place[order] = np.arange(len(order))
        for added in np.setdiff1d(np.arange(self.count), order):
            place[added] = place[self._predecessors[added]].max()
        modes = self.routes.steps["first_mode"][: self.count].astype(np.int64)
        wished = np.flatnonzero(self.routes.modes["machine"] == self.columns(schedule)[self.owner_of_mode, 0])
        modes[self.owner_of_mode[wished]] = wished
        return place, modes

    def schedule(self, modes: Ints, starts: Ints, ends: Ints) -> Schedule:
        names = [*range(self._nowhere), None]
        columns = (
            values[self.number_of].tolist() for values in (self.routes.modes["machine"][modes], starts, ends)
        )
        return tuple(
            Placement(names[machine], start, end) for machine, start, end in zip(*columns, strict=True)
        )

    def _renumber(self) -> None:
        problem, steps = self.problem, self.steps
        number_of: dict[int, int] = {}
        for index in problem.topological_order:
            step, number_of[index] = problem.steps[index], len(steps)
            steps.append(step)
            self._predecessors.append([number_of[before] for before in problem.predecessors[index]])
            finals = [arc.before for arc in problem.finish_arcs[step.job]]
            if all(last in number_of for last in finals):
                if len(finals) > 1:
                    steps.append(Step(step.job, (Mode(None, 0),)))
                    self._predecessors.append([number_of[last] for last in finals])
                self.last_steps[step.job] = len(steps) - 1
        self.number_of[list(number_of)] = list(number_of.values())

    def _uses_of(self, step: Step) -> list[tuple[int, int]]:
        pooled = self._pools and any(mode.machine in self._pools for mode in step.allowed_modes)
        return [*step.needs, *([(-1, 0)] if pooled else [])]

    def _unrolled(self) -> tuple[Records, list[int]]:
        """The spans of every calendar, and each machine's first."""
        rows: list[tuple[int, ...]] = []
        first: dict[OpenTime, int] = {}
        for clock in dict.fromkeys(self.clocks):
            if clock.shifts:
                self.exact_until = min(self.exact_until, MOST_SPANS // len(clock.shifts) * clock.period)
        for clock in dict.fromkeys(self.clocks):
            rows.append((-1, -1, -1, -1, FAR))
            first[clock] = len(rows)
            rows += span_rows(clock, self.exact_until)
        spans = records(SPAN, len(rows), **dict(zip(SPAN.names or (), ints(rows).T, strict=True)))
        return spans, [first[clock] for clock in self.clocks]

    def _step_records(self, families: dict[int | None, int]) -> tuple[Records, Ints, Records]:
        problem, steps, count = self.problem, self.steps, self.count
        successors: list[list[int]] = [[] for _ in steps]
        for number, predecessors in enumerate(self._predecessors):
            for before in predecessors:
                successors[before].append(number)
        arcs = [own for both in zip(self._predecessors, successors, strict=True) for own in both]
        never_open = {machine for machine, clock in enumerate(self.clocks) if clock.never_open}
        never_open |= {number for number, machine in enumerate(problem.machines) if not machine.most_units}
        modes = [
            sorted(
                (duration, self._nowhere if machine is None else machine)
                for machine, duration in step.allowed_modes
                if machine not in never_open
            )
            for step in steps
        ]
        arc_ends, mode_ends, use_ends = (
            ints([0, *accumulate(map(len, own))]) for own in (arcs, modes, self._uses)
        )
        jobs = [problem.jobs[step.job] for step in steps]
        table = records(
            STEP, count + len(self.clocks) + 1, family=START_FAMILY, latest_start=FAR, latest_end=FAR
        )
        columns = {
            "first_before": arc_ends[:-1:2],
            "last_before": arc_ends[1::2],
            "first_after": arc_ends[1::2],
            "last_after": arc_ends[2::2],
            "first_mode": mode_ends[:-1],
            "last_mode": mode_ends[1:],
            "first_use": use_ends[:-1],
            "last_use": use_ends[1:],
            "family": [families.get(job.family, NO_FAMILY) for job in jobs],
            "release": [
                max(0, problem.jobs[s.job].release, s.not_before, s.pinned_start or 0) for s in steps
            ],
            "latest_start": [_within_range(step.pinned_start) for step in steps],
        }
        for name, values in columns.items():
            table[name][:count] = values
        table["wait"][self.number_of] = problem.lag_after  # one lag for all the arcs from a step
        waits, job_numbers = table["wait"][self.last_steps], range(len(problem.jobs))
        table["finishes"][self.last_steps] = 1
        table["weight"][self.last_steps] = [float(job.weight) for job in problem.jobs]
        table["due"][self.last_steps] = [_within_range(problem.cost_from(job)) for job in job_numbers] - waits
        table["latest_end"][self.last_steps] = [
            _within_range(problem.latest_end(job)) for job in job_numbers
        ] - waits
        durations, machines = ints([mode for own in modes for mode in own]).T
        return (
            table,
            np.array([step for own in arcs for step in own], dtype=np.uint32),
            records(MODE, len(machines), machine=machines, duration=durations),
        )


def _within_range(time: int | None) -> int:
    return FAR if time is None else max(-FAR, min(FAR, time))


def span_rows(clock: OpenTime, until: int) -> list[tuple[int, int, int, int, int]]:
    """Rows of SPAN. Shifts are exact up to `until`. A long closure follows, so that no search gains there."""
    if not clock.period:
        until = max(until, clock.closures[-1][1] if clock.closures else 0)
    last_tick = clock.opened(until)  # a stop in the endless last span could never be passed
    rows, tick, stops = [], 0, [stop for stop in clock.stop_ticks[::-1] if stop <= last_tick]
    for opens, closes in [*clock.working_spans(0, until), (2 * until if clock.period else until, 2 * FAR)]:
        while stops and stops[-1] <= tick:
            stops.pop()
        rows.append((opens, closes, tick, tick + closes - opens, stops[-1] if stops else 2 * FAR))
        tick += closes - opens
    return rows
