"""Plain reasons for which no plan can exist. Each one found is a proof."""

from collections.abc import Iterator

from solver import supports
from solver.construct.open_time import merged
from solver.construct.timing import ScheduleBuilder, earliest_step
from solver.problem import START, Mode, Problem, Span, Units, ready_after
from solver.result import Cause, Obstacle

_MOST_CAUSES = 20


def survey(problem: Problem) -> tuple[tuple[Cause, ...], list[int]]:
    """What rules out any plan; failing that, the earliest end of each step in an empty shop."""
    if not problem.features <= supports.ALONE:
        return (), [0] * len(problem.steps)
    empty = ScheduleBuilder(problem)
    causes: list[Cause] = []
    ends: dict[int, int] = {}
    for index in problem.topological_order:
        if any(before not in ends for before in problem.predecessors[index]):
            continue
        ready = ready_after(problem.arcs_into[index], ends)
        if placement := earliest_step(empty, index, ready):
            ends[index] = placement.end
        else:
            causes.append(_why_not(empty, index, max(ready, empty.ready(index))))
    for job, arcs in enumerate(problem.finish_arcs):
        limit = problem.latest_end(job)
        if limit is not None and all(arc.before in ends for arc in arcs):
            finish, last = max((ends[last] + lag, last) for last, _, lag in arcs)
            if finish > limit:
                causes.append(Cause(Obstacle.PAST_HORIZON, (last,), time=finish))
    causes.sort(key=lambda cause: cause.steps)
    if all(cause.obstacle is Obstacle.PAST_HORIZON for cause in causes):
        causes = [*_pin_clashes(empty), *causes]
    return tuple(causes[:_MOST_CAUSES]), [ends.get(index, 0) for index in range(len(problem.steps))]


def cost_alone(problem: Problem, earliest_ends: list[int]) -> int:
    """The first lower bound: no job queues."""
    return sum(problem.job_costs(earliest_ends)) if problem.features <= supports.ALONE else 0


def _why_not(empty: ScheduleBuilder, index: int, ready: int) -> Cause:
    problem, step = empty.problem, empty.problem.steps[index]
    if not step.allowed_modes:
        return Cause(Obstacle.NO_MACHINE, (index,), machine=step.pinned_machine)
    for resource, needed in step.needs:
        most = max(units for _, units in problem.resources[resource])
        if most < needed:
            return Cause(Obstacle.TOO_FEW_UNITS, (index,), resource=resource, needed=needed, available=most)
    machine = step.allowed_modes[0].machine
    if all(
        machine_index is not None and not problem.machines[machine_index].most_units
        for machine_index, _ in step.allowed_modes
    ):
        return Cause(Obstacle.TOO_FEW_UNITS, (index,), machine=machine, needed=1, available=0)
    machine = machine if len(step.allowed_modes) == 1 else None
    if step.pinned_start is None:
        return Cause(Obstacle.NO_OPEN_WINDOW, (index,), machine=machine)
    if step.pinned_start < ready:
        return Cause(Obstacle.PIN_TOO_EARLY, (index,), time=ready)
    return Cause(Obstacle.PIN_IN_CLOSED_TIME, (index,), machine=machine, time=step.pinned_start)


def _pin_clashes(empty: ScheduleBuilder) -> Iterator[Cause]:
    """Looks only at steps whose pin leaves them one machine, as their use of it is certain."""
    problem = empty.problem
    on_machine: dict[int, list[tuple[Span, int, int]]] = {}
    on_resource: dict[int, list[tuple[Span, int, int]]] = {}
    for index, step in enumerate(problem.steps):
        if step.pinned_start is None:
            continue
        places = {mode: empty.fit_units(index, mode, step.pinned_start) for mode in step.allowed_modes}
        fitting: list[tuple[Mode, Span]] = [
            (m, s) for m, s in places.items() if s and s[0] == step.pinned_start
        ]
        if len(fitting) != 1:
            continue
        (machine, _), span = fitting[0]
        for part in merged(empty.clocks[machine].working_spans(*span)):
            if machine is not None:
                on_machine.setdefault(machine, []).append((part, 1, index))
            for resource, units in step.needs:
                on_resource.setdefault(resource, []).append((part, units, index))
    for machine, uses in on_machine.items():
        clashes = _clashes(uses, problem.machines[machine].units) or _too_close(empty, machine, uses)
        yield from (
            Cause(Obstacle.PINS_CLASH, steps, machine=machine, time=t) for steps, t in clashes.items()
        )
    for resource, uses in on_resource.items():
        for steps, time in _clashes(uses, problem.resources[resource]).items():
            yield Cause(Obstacle.PINS_CLASH, steps, resource=resource, time=time)


def _clashes(uses: list[tuple[Span, int, int]], units: Units) -> dict[tuple[int, ...], int]:
    found: dict[tuple[int, ...], int] = {}
    waiting = sorted(uses, reverse=True)
    active: list[tuple[Span, int, int]] = []
    for time in sorted({span[0] for span, _, _ in uses} | {time for time, _ in units}):
        while waiting and waiting[-1][0][0] <= time:
            active.append(waiting.pop())
        active = [use for use in active if use[0][1] > time]
        at_hand = next((amount for since, amount in reversed(units) if since <= time), 0)
        if sum(amount for _, amount, _ in active) > at_hand:
            found.setdefault(tuple(sorted(step for _, _, step in active)), time)
    return found


def _too_close(
    empty: ScheduleBuilder, machine_index: int, uses: list[tuple[Span, int, int]]
) -> dict[tuple[int, ...], int]:
    """Neighbouring pins with room neither for their changeover nor for a step that might shorten it."""
    problem, clock, machine = (
        empty.problem,
        empty.clocks[machine_index],
        empty.problem.machines[machine_index],
    )
    if not machine.changeovers:
        return {}
    pinned = {step for _, _, step in uses}
    others = (step for index, step in enumerate(problem.steps) if index not in pinned)
    shortest = min(
        (m.duration for step in others for m in step.allowed_modes if m.machine == machine_index),
        default=None,
    )
    found: dict[tuple[int, ...], int] = {}
    before: tuple[int, ...] = ()
    family: int | None = START
    free_at = 0
    for (start, end), _, index in sorted(uses):
        following = problem.jobs[problem.steps[index].job].family
        room = clock.opened(start) - clock.opened(free_at)
        too_close = room < machine.changeover(family, following) and (shortest is None or room < shortest)
        if before != (index,) and too_close:
            found[(*before, index)] = start
        before, family, free_at = (index,), following, end
    return found
