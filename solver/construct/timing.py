"""Turns an order of steps and a choice of machines into times."""

from bisect import bisect_right, insort
from collections.abc import Callable, Sequence
from functools import cached_property

from solver import supports
from solver.construct.open_time import clocks
from solver.problem import (
    ONE_UNIT,
    START,
    Mode,
    Placement,
    Problem,
    Schedule,
    Span,
    Units,
    once_per_object,
    ready_after,
)


class _ResourceProfile:
    """The free units of a resource over time."""

    def __init__(self, units: Units) -> None:
        self.times = [time for time, _ in units]
        self.free = [amount for _, amount in units]

    def short_until(self, span: Span, needed: int) -> int | None:
        """The end of the span's first shortage: 0 without one, None if it lasts for ever."""
        index = bisect_right(self.times, span[0]) - 1
        while index < len(self.times) and self.times[index] < span[1]:
            if self.free[index] < needed:
                return min(span[1], self.times[index + 1]) if index + 1 < len(self.times) else None
            index += 1
        return 0

    def take(self, span: Span, amount: int) -> None:
        for index in range(self._split(span[0]), self._split(span[1])):
            self.free[index] -= amount

    def _split(self, time: int) -> int:
        index = bisect_right(self.times, time)
        if self.times[index - 1] == time:
            return index - 1
        self.times.insert(index, time)
        self.free.insert(index, self.free[index - 1])
        return index


class ScheduleBuilder:
    """Serial schedule generation. Steps join the end of a machine's queue, or are reserved further on."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.clocks = clocks(problem)
        self.placed: dict[int, Placement] = {}
        self._resources = [_ResourceProfile(units) for units in problem.resources]
        self._profiles = {
            machine_index: _ResourceProfile(m.units)
            for machine_index, m in enumerate(problem.machines)
            if m.units != ONE_UNIT
        }
        self._queued = {
            machine_index for machine_index, machine in enumerate(problem.machines) if machine.most_units <= 1
        }
        self._free_at = [0] * len(problem.machines)
        self._family: list[int | None] = [START] * len(problem.machines)
        self._reserved: list[list[tuple[int, int, int]]] = [[] for _ in problem.machines]
        self._simple = [
            m.calendar.always_open and m.units == ONE_UNIT and not m.changeovers for m in problem.machines
        ]

    @cached_property
    def unlike_modes(self) -> Callable[[tuple[Mode, ...]], list[Mode]]:
        """Fastest first, and only the first of those that an empty shop cannot tell apart."""
        kinds: dict[object, int | None] = {}
        kind_of = {
            index: kinds.setdefault((self.clocks[index], machine.units), index)
            for index, machine in enumerate(self.problem.machines)
        }

        def unlike(modes: tuple[Mode, ...]) -> list[Mode]:
            first: dict[tuple[int | None, int], Mode] = {}
            for mode in modes:
                first.setdefault(
                    (None if mode.machine is None else kind_of[mode.machine], mode.duration), mode
                )
            return sorted(first.values(), key=lambda mode: mode.duration)

        return once_per_object(unlike)

    def ready(self, index: int) -> int:
        """The earliest start that the step's release and its predecessors, as far as placed, allow."""
        steps = self.problem.steps
        ready = max(0, steps[index].not_before, self.problem.jobs[steps[index].job].release)
        for before, _, lag in self.problem.arcs_into[index]:
            if before in self.placed:
                ready = max(ready, self.placed[before].end + lag)
        return ready

    def fit(self, index: int, mode: Mode, ready: int) -> Span | None:
        """The earliest place from `ready` behind the machine's queue and around what is reserved."""
        machine_index = mode.machine
        if machine_index is None or machine_index not in self._queued:
            return self.fit_units(index, mode, ready)
        if (
            self._simple[machine_index]
            and not self._reserved[machine_index]
            and not self.problem.steps[index].needs
        ):
            start = max(ready, self._free_at[machine_index])
            return start, start + mode.duration
        if self.clocks[machine_index].never_open:
            return None
        machine, clock, family = (
            self.problem.machines[machine_index],
            self.clocks[machine_index],
            self._family_of(index),
        )
        set_up = clock.finish(
            self._free_at[machine_index], machine.changeover(self._family[machine_index], family)
        )
        for start, end, other in self._reserved[machine_index]:
            span = self.fit_units(index, mode, max(ready, set_up)) if ready < start else None
            if span and clock.finish(span[1], machine.changeover(family, self._family_of(other))) <= start:
                return span
            set_up = clock.finish(end, machine.changeover(self._family_of(other), family))
        return self.fit_units(index, mode, max(ready, set_up))

    def set_up_by(self, index: int, machine: int) -> int:
        """The first open moment at which the machine has ended its queue and changed over for the step."""
        setup = self.problem.machines[machine].changeover(self._family[machine], self._family_of(index))
        clock = self.clocks[machine]
        return clock.moment(clock.opened(self._free_at[machine]) + setup)

    def fit_units(self, index: int, mode: Mode, ready: int) -> Span | None:
        """The earliest place from `ready` with the machine open and enough units of everything."""
        clock, profiles = self.clocks[mode.machine], self._profiles_for(index, mode.machine)
        while not clock.never_open:
            span = clock.first_fit(ready, mode.duration)
            parts = clock.working_spans(*span) if profiles and not clock.always_open else [span]
            ready = 0
            for profile, amount in profiles:
                for part in parts:
                    until = profile.short_until(part, amount)
                    if until is None:
                        return None
                    ready = max(ready, until)
            if not ready:
                return span
        return None

    def place(self, index: int, placement: Placement, reserve: bool = False) -> None:
        """With `reserve`, later steps may still be placed ahead of this one."""
        machine, start, end = self.placed[index] = placement
        for profile, amount in self._profiles_for(index, machine):
            for part in self.clocks[machine].working_spans(start, end):
                profile.take(part, amount)
        if machine is None or machine not in self._queued:
            return
        if reserve:
            insort(self._reserved[machine], (start, end, index))
        else:
            self._free_at[machine], self._family[machine] = (
                max(end, self._free_at[machine]),
                self._family_of(index),
            )
            self._reserved[machine] = [entry for entry in self._reserved[machine] if entry[0] >= start]

    def pinned(self, index: int, mode: Mode, start: int) -> Placement:
        """Where the step lies if it starts then, whatever else is there."""
        clock = self.clocks[mode.machine]
        end = start + mode.duration if clock.never_open else clock.finish(max(0, start), mode.duration)
        return Placement(mode.machine, max(0, start), end)

    def schedule(self) -> Schedule:
        return tuple(self.placed[index] for index in range(len(self.problem.steps)))

    def _family_of(self, index: int) -> int | None:
        return self.problem.jobs[self.problem.steps[index].job].family

    def _profiles_for(self, index: int, machine: int | None) -> list[tuple[_ResourceProfile, int]]:
        profiles = [(self._resources[resource], units) for resource, units in self.problem.steps[index].needs]
        return [*profiles, (self._profiles[machine], 1)] if machine in self._profiles else profiles


def with_pins_reserved(problem: Problem) -> ScheduleBuilder | None:
    """A builder that holds the steps with a pinned start, in order of time; None if one has no machine."""
    builder = ScheduleBuilder(problem)
    pins = {
        index: step.pinned_start for index, step in enumerate(problem.steps) if step.pinned_start is not None
    }
    for index in sorted(pins, key=lambda index: (pins[index], len(problem.steps[index].allowed_modes))):
        modes = problem.steps[index].allowed_modes
        if not modes:
            return None
        waits = {mode: builder.fit(index, mode, max(0, pins[index])) or (float("inf"),) for mode in modes}
        builder.place(
            index, builder.pinned(index, min(modes, key=waits.__getitem__), pins[index]), reserve=True
        )
    return builder


def place_in_order(
    problem: Problem, order: Sequence[int], machines: Sequence[int | None], around_pins: bool = False
) -> Schedule | None:
    """Starts each step as early as the order allows; None if one cannot run on its machine at all.

    A pinned start is kept even where it clashes, so that the checker can name the rule.
    With `around_pins`, a step that would run into a pinned one goes behind it.
    """
    builder, modes = ScheduleBuilder(problem), []
    for index, step in enumerate(problem.steps):
        mode = next((mode for mode in step.modes if mode.machine == machines[index]), None)
        if mode is None:
            return None
        modes.append(mode)
        if around_pins and step.pinned_start is not None:
            builder.place(index, builder.pinned(index, mode, step.pinned_start), reserve=True)
    for index in problem.with_predecessors(order):
        if index in builder.placed:
            continue
        pinned_start = problem.steps[index].pinned_start
        if pinned_start is not None:
            builder.place(index, builder.pinned(index, modes[index], pinned_start))
        elif span := builder.fit(index, modes[index], builder.ready(index)):
            builder.place(index, Placement(machines[index], *span))
        else:
            return None
    return builder.schedule()


def start_order(schedule: Schedule) -> list[int]:
    """Step indices in order of start."""
    return sorted(range(len(schedule)), key=lambda index: schedule[index].start)


def shifted_left(problem: Problem, schedule: Schedule) -> Schedule | None:
    """The same order and machines without needless waiting. A valid plan stays valid and ends no later."""
    return place_in_order(problem, start_order(schedule), [placement.machine for placement in schedule])


def earliest_step(empty: ScheduleBuilder, index: int, ready: int) -> Placement | None:
    """A step's soonest end in an empty shop. Changeovers are left out, since another job may spare them."""
    step, best = empty.problem.steps[index], None
    ready = max(ready, empty.ready(index))
    if step.pinned_start is not None:
        if step.pinned_start < ready:
            return None
        ready = step.pinned_start
    for mode in empty.unlike_modes(step.allowed_modes):
        if best and ready + mode.duration >= best.end:
            break
        span = empty.fit_units(index, mode, ready)
        if span and step.pinned_start in (None, span[0]) and (best is None or span[1] < best.end):
            best = Placement(mode.machine, *span)
    return best


def finish_alone(problem: Problem, job: int, empty: ScheduleBuilder | None = None) -> int | None:
    """The job's finish if nothing ever queued. No plan finishes it sooner; None if a step fits nowhere."""
    if not problem.features <= supports.ALONE:
        return 0
    empty = empty or ScheduleBuilder(problem)
    ends: dict[int, int] = {}
    for index in problem.with_predecessors(problem.steps_of[job]):
        placement = earliest_step(empty, index, ready_after(problem.arcs_into[index], ends))
        if placement is None:
            return None
        ends[index] = placement.end
    return ready_after(problem.finish_arcs[job], ends)


def repaired(problem: Problem, schedule: Schedule, previous: Sequence[Placement | None]) -> Schedule | None:
    """The earlier plan's machines and order, with new or displaced steps where `schedule` has them."""
    wishes = tuple(
        old if old and step.pinned_start is None and old.machine in dict(step.allowed_modes) else new
        for step, old, new in zip(problem.steps, previous, schedule, strict=True)
    )
    return place_in_order(problem, start_order(wishes), [wish.machine for wish in wishes], around_pins=True)
