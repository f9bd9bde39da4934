"""Non-delay dispatching: whenever a machine falls free, it takes the most urgent step that is waiting."""

from collections import Counter
from heapq import heappop, heappush

from solver.construct.timing import ScheduleBuilder, with_pins_reserved
from solver.problem import Mode, Placement, Problem, Schedule

_ARRIVAL, _FREE = range(2)  # at one moment, steps arrive before machines choose
_MOST_DEFERRALS = 3  # then a blocked step is waited for, which keeps the work linear in the steps

_Rank = tuple[int, int]


def simulate(problem: Problem) -> Schedule | None:
    """The job due first goes first. The plan may break the horizon or a pin; None if a step fits nowhere."""
    builder = with_pins_reserved(problem)
    return None if builder is None else _Floor(builder).run()


class _Floor:
    def __init__(self, builder: ScheduleBuilder) -> None:
        self._builder, self._problem = builder, builder.problem
        jobs, steps, machines = self._problem.jobs, self._problem.steps, self._problem.machines
        before_a_pin = set(self._problem.with_predecessors(builder.placed))
        self._ranks = [
            (int(index not in before_a_pin), jobs[step.job].due) for index, step in enumerate(steps)
        ]
        self._blockers = [len(predecessors) for predecessors in self._problem.predecessors]
        self._waiting: list[list[tuple[_Rank, int, Mode]]] = [[] for _ in machines]
        self._idle_units = [machine.most_units for machine in machines]
        self._deferrals: Counter[int] = Counter()
        self._events: list[tuple[int, int, _Rank, int]] = []

    def run(self) -> Schedule | None:
        for index, blockers in enumerate(self._blockers):
            if not blockers:
                self._expect(index, self._builder.ready(index))
        while self._events:
            time, kind, _, subject = heappop(self._events)
            (self._arrive if kind == _ARRIVAL else self._choose)(subject, time)
        return self._builder.schedule() if len(self._builder.placed) == len(self._ranks) else None

    def _expect(self, index: int, time: int) -> None:
        heappush(self._events, (time, _ARRIVAL, self._ranks[index], index))

    def _arrive(self, index: int, time: int) -> None:
        if index in self._builder.placed:
            if not self._deferrals[index]:
                self._release_successors(index)  # it is pinned
            return
        for mode in self._problem.steps[index].allowed_modes:
            if mode.machine is None:
                if span := self._builder.fit(index, mode, time):
                    self._start(index, Placement(None, *span))
                    return
            elif not self._builder.clocks[mode.machine].never_open:
                heappush(self._waiting[mode.machine], (self._ranks[index], index, mode))
                if self._idle_units[mode.machine]:
                    self._idle_units[mode.machine] -= 1
                    self._free(mode.machine, time)

    def _free(self, machine: int, time: int) -> None:
        clock = self._builder.clocks[machine]
        opens = time if clock.always_open else clock.moment(clock.opened(time))
        heappush(self._events, (opens, _FREE, (0, 0), machine))

    def _choose(self, machine: int, time: int) -> None:
        builder, waiting = self._builder, self._waiting[machine]
        while waiting:
            _, index, mode = heappop(waiting)
            span = None if index in builder.placed else builder.fit(index, mode, time)
            if span is None:
                continue
            blocked = span[0] > time and span[0] > builder.set_up_by(index, machine)
            if blocked and self._deferrals[index] < _MOST_DEFERRALS:
                # A tool, a stop or a pin is in its way, so the machine tries the next.
                self._deferrals[index] += 1
                self._expect(index, span[0])
                continue
            self._start(index, Placement(machine, *span))
            self._free(machine, span[1])
            return
        self._idle_units[machine] += 1

    def _start(self, index: int, placement: Placement) -> None:
        self._builder.place(index, placement)
        self._release_successors(index)

    def _release_successors(self, index: int) -> None:
        for after in self._problem.successors[index]:
            self._blockers[after] -= 1
            if not self._blockers[after]:
                self._expect(after, self._builder.ready(after))
