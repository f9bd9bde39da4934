"""A Problem as the arrays of the floor's kernel."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, chain

import numpy as np

from solver.construct.open_time import OpenTime, clocks
from solver.construct.timing import start_order
from solver.kernels.floor import (
    COUNTS,
    ENTRY,
    HOLDER,
    NEED,
    OPERATION,
    QUEUE,
    STATION,
    SUPPLY,
    VISIT,
    Layout,
    State,
)
from solver.kernels.graph import LEVEL, SPAN
from solver.kernels.jit import FAR, Ints, ints
from solver.kernels.records import Records, records
from solver.kernels.tables import NO_FAMILY, pack_changeovers
from solver.problem import ONE_UNIT, Problem, Schedule
from solver.search.graph_tables import MOST_SPANS, span_rows

_TICKS_A_STEP = 1024  # at least, in a mean step, so that rounding a real time loses nothing that shows
_OVERRUN = 8  # calendars are laid out for so many times the draft's length, and four weeks more


class FloorTables:
    """Times are in fine ticks, `scale` to the problem's. Each step has an entry for each of its machines."""

    def __init__(self, problem: Problem, draft: Schedule, now: int = 0) -> None:
        """The draft is a valid plan. Its pinned steps keep their machines, and are done up to `now`."""
        self.problem, self.draft, self.now = problem, draft, now
        by_machine = clocks(problem)
        self._clocks = [by_machine[machine] for machine in (None, *range(len(problem.machines)))]
        rows = [(index, *mode) for index in range(len(problem.steps)) for mode in self._modes(index)]
        steps, stations, durations = zip(*rows, strict=True)
        self.step_of, self.station_of = ints(list(steps)), ints(list(stations))
        self._subject_bits = (2 * len(problem.steps) + len(rows) + len(self._clocks)).bit_length()
        self._until = _OVERRUN * max(1, *problem.finishes_in(draft)) + 4 * max(c.period for c in self._clocks)
        self.last_time = 2 ** min(48, 61 - self._subject_bits)
        self.scale = self._fitting_scale(Fraction(sum(durations), len(durations)))
        self.durations = np.maximum(self.fine(durations), [duration > 0 for duration in durations])
        self.layout = self._layout()

        # By job, for those with a hard latest finish.
        limits = [problem.latest_end(job) for job in range(len(problem.jobs))]
        self.limited = np.flatnonzero([limit is not None for limit in limits])
        self.limits = self.fine(limit for limit in limits if limit is not None)
        # By step.
        self.job_of = ints([step.job for step in problem.steps])
        self.starts = self.fine(placed.start for placed in draft)
        self.pinned = np.array([step.pinned_start is not None for step in problem.steps])
        self.open = ~self.pinned | [placed.start >= now for placed in draft]  # it has not started
        self.shortest = np.minimum.reduceat(self.durations, self.layout.operations["first_entry"].astype(int))
        self.mean_step = max(1.0, self.shortest @ self.open / max(1, self.open.sum()))
        # By entry. `first_keys` go ahead of all others, and among themselves in the draft's order.
        self.planned = self.station_of == ints([_station(placed.machine) for placed in draft])[self.step_of]
        self.first_keys = (np.argsort(start_order(draft)) - 2**31)[self.step_of]

    def fine(self, times: Iterable[int]) -> Ints:
        up, down, most = self.scale.numerator, self.scale.denominator, self.last_time
        return ints([max(-most, min(most, time * up // down)) for time in times])

    def coarse(self, times: Ints) -> list[int]:
        """In the problem's ticks, rounded up."""
        return [-(-time * self.scale.denominator // self.scale.numerator) for time in times.tolist()]

    def new_state(self) -> State:
        layout = self.layout
        steps, entries, stations = len(layout.operations), len(layout.entries), len(layout.stations)
        # An alarm that is brought forward leaves its event behind, at most once for each entry and step.
        events = np.full(2 * (steps + entries) + stations + 2, 2 * FAR, dtype=np.int64)
        events[0] = -1
        return State(
            records(VISIT, steps),
            records(QUEUE, stations),
            np.zeros(entries, dtype=np.int64),
            np.zeros(entries, dtype=np.int32),
            records(HOLDER, self._holders),
            np.zeros(len(layout.supplies), dtype=np.int64),
            events,
            np.zeros(stations, dtype=np.int64),
            np.zeros(len(COUNTS), dtype=np.int64),
        )

    def _modes(self, index: int) -> list[tuple[int, int]]:
        """Stations and durations."""
        step, machines = self.problem.steps[index], self.problem.machines
        return [
            (_station(machine), duration)
            for machine, duration in step.allowed_modes
            if (step.pinned_start is None or machine == self.draft[index].machine)
            and (
                machine is None or (machines[machine].most_units and not self._clocks[machine + 1].never_open)
            )
        ]

    def _fitting_scale(self, mean_duration: Fraction) -> Fraction:
        """A power of two. It is below 1 only where times have too many digits for an event."""
        scale = Fraction(2 ** int(_TICKS_A_STEP / max(mean_duration, Fraction(1))).bit_length())
        while 4 * self._until * scale > self.last_time:
            scale /= 2
        return scale

    def _layout(self) -> Layout:
        problem = self.problem
        pooled = [number for number, machine in enumerate(problem.machines) if machine.units != ONE_UNIT]
        pools = {machine + 1: len(problem.resources) + place for place, machine in enumerate(pooled)}
        supplies = [*problem.resources, *(problem.machines[machine].units for machine in pooled)]
        needs = ints([need for step in problem.steps for need in step.needs]).reshape(-1, 2)
        listed = np.bincount(self.station_of, minlength=len(self._clocks))
        users = np.append(np.bincount(needs[:, 0], minlength=len(problem.resources)), listed[list(pools)])
        self._holders = int(users.sum())
        families, changeover_tables, changeovers = pack_changeovers(problem)
        spans, first_spans = self._spans()
        operations = self._operations(families)
        sources = np.flatnonzero(operations["blockers"] == 0)
        levels = list(chain(*supplies))
        return Layout(
            operations,
            np.array(list(chain(*problem.successors)), dtype=np.uint32),
            records(
                ENTRY, len(self.step_of), step=self.step_of, station=self.station_of, duration=self.durations
            ),
            records(
                STATION,
                len(listed),
                first_waiting=listed.cumsum() - listed,
                first_span=first_spans,
                changeover_table=[0, *changeover_tables],
                single=[False, *(machine.most_units <= 1 for machine in problem.machines)],
                pool=[pools.get(station, -1) for station in range(len(listed))],
            ),
            spans,
            self.fine(changeovers.ravel().tolist()).reshape(changeovers.shape),
            records(NEED, len(needs), resource=needs[:, 0], units=needs[:, 1]),
            records(SUPPLY, len(supplies), **_ranges("level", supplies), first_holder=users.cumsum() - users),
            records(
                LEVEL,
                len(levels),
                since=self.fine(since for since, _ in levels),
                units=[units for _, units in levels],
            ),
            sources[np.argsort(operations["release"][sources], kind="stable")].astype(np.int64),
            self._subject_bits,
            self.last_time,
            int(self._until * self.scale),
        )

    def _operations(self, families: dict[int | None, int]) -> Records:
        problem, steps = self.problem, self.problem.steps
        entries = np.bincount(self.step_of, minlength=len(steps))
        table = records(
            OPERATION,
            len(steps),
            first_entry=entries.cumsum() - entries,
            last_entry=entries.cumsum(),
            **_ranges("after", problem.successors),
            **_ranges("need", [step.needs for step in steps]),
            blockers=[len(before) for before in problem.predecessors],
            job=[step.job for step in steps],
            family=[families.get(problem.jobs[step.job].family, NO_FAMILY) for step in steps],
            release=self.fine(max(0, problem.jobs[step.job].release, step.not_before) for step in steps),
            wait=self.fine(problem.lag_after),
            worked=self.fine(map(self._worked, range(len(steps)))),
        )
        table["finishes"][[arc.before for arc in chain(*problem.finish_arcs)]] = 1
        return table

    def _worked(self, index: int) -> int:
        machine, start, end = self.draft[index]
        if self.problem.steps[index].pinned_start is None or start >= self.now:
            return 0
        clock = self._clocks[_station(machine)]
        return clock.opened(min(end, self.now)) - clock.opened(start)

    def _spans(self) -> tuple[Records, list[int]]:
        """Those of every calendar, and each station's first."""
        rows: list[tuple[int, ...]] = []
        first: dict[OpenTime, int] = {}
        for clock in dict.fromkeys(self._clocks):
            until = (
                min(self._until, MOST_SPANS // len(clock.shifts) * clock.period)
                if clock.shifts
                else self._until
            )
            rows.append((-1, -1, -1, -1, FAR))
            first[clock] = len(rows)
            rows += [self._fine_span(row) for row in span_rows(clock, until)]
        spans = records(SPAN, len(rows), **dict(zip(SPAN.names or (), ints(rows).T, strict=True)))
        return spans, [first[clock] for clock in self._clocks]

    def _fine_span(self, row: tuple[int, ...]) -> tuple[int, ...]:
        """The last span never ends, and most have no stop ahead."""
        opens, closes, tick, end_tick, stop = self.fine(row).tolist()
        if row[1] == 2 * FAR:
            closes = end_tick = 2 * FAR
        return opens, closes, tick, end_tick, 2 * FAR if row[4] == 2 * FAR else stop


def _station(machine: int | None) -> int:
    return 0 if machine is None else machine + 1


def _ranges(name: str, groups: Sequence[Sequence[object]]) -> dict[str, list[int]]:
    """Where each group lies, once they are laid end to end."""
    ends = [0, *accumulate(map(len, groups))]
    return {f"first_{name}": ends[:-1], f"last_{name}": ends[1:]}
