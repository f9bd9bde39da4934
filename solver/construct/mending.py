"""First tries at fitting news into an earlier plan. Steps that have no place in it are called loose."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from heapq import heappop, heappush

from solver.construct.timing import ScheduleBuilder, with_pins_reserved
from solver.problem import Mode, Placement, Previous, Problem, Schedule

Turn = Callable[[int, int], float]
"""When a step's turn comes, given its index and when it is ready."""


def mendings(problem: Problem, previous: Previous) -> tuple[Schedule, ...]:
    """Unlike tries, the calmest first. They may break a horizon, a deadline or a pin."""
    tries = [in_order(problem, previous), in_order(problem, previous, overtaking=True)]
    if loose := [index for index in problem.topological_order if previous[index] is None]:
        tries = [_in_gaps(problem, previous, loose), *tries, _with_right_of_way(problem, previous, loose)]
        bound = [
            index for index, step in enumerate(problem.steps) if problem.jobs[step.job].deadline is not None
        ]
        if staying := [index for index in problem.with_predecessors(bound) if previous[index] is not None]:
            tries.append(_with_right_of_way(problem, previous, loose, staying))
    pins = [(step.pinned_start, i) for i, step in enumerate(problem.steps) if step.pinned_start is not None]
    pinned = dict.fromkeys(index for _, index in sorted(pins))
    if awaited := [index for index in problem.with_predecessors(pinned) if index not in pinned]:
        tries.append(_with_right_of_way(problem, previous, awaited))
    return tuple(dict.fromkeys(plan for plan in tries if plan is not None))


def in_order(problem: Problem, previous: Previous, overtaking: bool = False) -> Schedule | None:
    """Steps keep their machines and order, and a loose one goes as soon as it is ready.

    With `overtaking`, a machine does not wait for a step that is held up elsewhere.
    """
    return in_turn(with_pins_reserved(problem), previous, _as_before(previous, overtaking))


def in_turn(builder: ScheduleBuilder | None, previous: Previous, turn: Turn) -> Schedule | None:
    """Places what the builder lacks, each step on its earlier machine if it can run there."""
    if builder is None:
        return None
    problem, reserved = builder.problem, set(builder.placed)
    blockers = [sum(before not in reserved for before in own) for own in problem.predecessors]
    waiting: list[tuple[float, int]] = []

    def expect(index: int) -> None:
        if index not in reserved:
            heappush(waiting, (turn(index, builder.ready(index)), index))

    for index in (index for index, count in enumerate(blockers) if not count):
        expect(index)
    while waiting:
        index = heappop(waiting)[1]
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


def without_jobs(problem: Problem, previous: Previous, jobs: Iterable[int]) -> Previous:
    """As if these jobs, and all that they wait for, were new. Pinned steps keep their places."""
    steps = problem.with_predecessors(index for job in jobs for index in problem.steps_of[job])
    loose = {index for index in steps if problem.steps[index].pinned_start is None}
    return tuple(None if index in loose else placed for index, placed in enumerate(previous))


def frozen(problem: Problem, previous: Previous, until: int) -> Problem:
    """Steps that began before `until` are pinned where they were, and later ones may not come before it.

    Loose steps stay free, as do those that can no longer keep their place.
    """
    builder, steps = with_pins_reserved(problem), list(problem.steps)
    if builder is None:
        return problem
    free = [(old, index) for index, old in enumerate(previous) if old and index not in builder.placed]
    for old, index in sorted(free, key=lambda entry: entry[0].start):
        step = steps[index]
        mode = next((mode for mode in step.allowed_modes if mode.machine == old.machine), None)
        if old.start >= until:
            steps[index] = replace(step, not_before=max(step.not_before, until))
        elif (
            mode is not None
            and all(before in builder.placed for before in problem.predecessors[index])
            and builder.fit(index, mode, max(old.start, builder.ready(index))) == (old.start, old.end)
        ):
            builder.place(index, old)
            steps[index] = replace(step, pinned_machine=old.machine, pinned_start=old.start)
    return replace(problem, steps=tuple(steps))


def _as_before(previous: Previous, overtaking: bool) -> Turn:
    def turn(index: int, ready: int) -> float:
        old = previous[index]
        return ready - 0.5 if old is None else max(old.start, ready) if overtaking else old.start

    return turn


def _in_gaps(problem: Problem, previous: Previous, loose: list[int]) -> Schedule | None:
    """Loose steps take the first idle time that is long enough, and nothing else changes."""
    builder = ScheduleBuilder(problem)
    for index, old in enumerate(previous):
        if old is not None:
            builder.place(index, old, reserve=True)
    _reserve(builder, loose)
    return builder.schedule() if len(builder.placed) == len(previous) else None


def _with_right_of_way(
    problem: Problem, previous: Previous, steps: list[int], staying: Sequence[int] = ()
) -> Schedule | None:
    """These steps run as if only the pins and those `staying` were there, and the rest goes round them."""
    builder = with_pins_reserved(problem)
    if builder is None:
        return None
    for index in staying:
        if index not in builder.placed and (old := previous[index]):
            builder.place(index, old, reserve=True)
    _reserve(builder, steps)
    return in_turn(builder, previous, _as_before(previous, overtaking=False))


def _reserve(builder: ScheduleBuilder, steps: list[int]) -> None:
    problem = builder.problem
    for index in (index for index in steps if index not in builder.placed):
        if all(before in builder.placed for before in problem.predecessors[index]) and (
            placement := _soonest(builder, index, problem.steps[index].allowed_modes)
        ):
            builder.place(index, placement, reserve=True)


def _soonest(builder: ScheduleBuilder, index: int, modes: tuple[Mode, ...]) -> Placement | None:
    ready = builder.ready(index)
    fitting = (Placement(mode.machine, *span) for mode in modes if (span := builder.fit(index, mode, ready)))
    return min(fitting, key=lambda placement: placement.end, default=None)
