"""First tries at fitting news into an earlier plan. Steps that have no place in it are called loose."""

from heapq import heappop, heappush

from solver.construct.timing import ScheduleBuilder, with_pins_reserved
from solver.problem import Mode, Placement, Previous, Problem, Schedule


def mendings(problem: Problem, previous: Previous) -> tuple[Schedule, ...]:
    """Unlike tries, the calmest first. They may break a horizon, a deadline or a pin."""
    tries = [in_order(problem, previous), in_order(problem, previous, overtaking=True)]
    if None in previous:
        tries.insert(0, _in_gaps(problem, previous))
    return tuple(dict.fromkeys(plan for plan in tries if plan is not None))


def in_order(problem: Problem, previous: Previous, overtaking: bool = False) -> Schedule | None:
    """Steps keep their machines and order, and a loose one goes as soon as it is ready.

    With `overtaking`, a machine does not wait for a step that is held up elsewhere.
    """
    builder = with_pins_reserved(problem)
    if builder is None:
        return None
    pinned = set(builder.placed)
    blockers = [sum(before not in pinned for before in own) for own in problem.predecessors]
    waiting: list[tuple[int, bool, int]] = []

    def expect(index: int) -> None:
        old, ready = previous[index], builder.ready(index)
        turn = ready if old is None else max(old.start, ready) if overtaking else old.start
        if index not in pinned:
            heappush(waiting, (turn, old is not None, index))

    for index in (index for index, count in enumerate(blockers) if not count):
        expect(index)
    while waiting:
        index = heappop(waiting)[-1]
        old, modes = previous[index], problem.steps[index].allowed_modes
        own = tuple(mode for mode in modes if old and mode.machine == old.machine)
        placement = _soonest(builder, index, own) or _soonest(builder, index, modes)
        if placement is None:
            return None
        builder.place(index, placement)
        for after in problem.successors[index]:
            blockers[after] -= 1
            if not blockers[after]:
                expect(after)
    return builder.schedule()


def _in_gaps(problem: Problem, previous: Previous) -> Schedule | None:
    """Loose steps take the first idle time that is long enough, and nothing else changes."""
    builder = ScheduleBuilder(problem)
    for index, old in enumerate(previous):
        if old is not None:
            builder.place(index, old, reserve=True)
    for index in (index for index in problem.topological_order if previous[index] is None):
        placement = _soonest(builder, index, problem.steps[index].allowed_modes)
        if placement is None:
            return None
        builder.place(index, placement, reserve=True)
    return builder.schedule()


def _soonest(builder: ScheduleBuilder, index: int, modes: tuple[Mode, ...]) -> Placement | None:
    ready = builder.ready(index)
    fitting = (Placement(mode.machine, *span) for mode in modes if (span := builder.fit(index, mode, ready)))
    return min(fitting, key=lambda placement: placement.end, default=None)
