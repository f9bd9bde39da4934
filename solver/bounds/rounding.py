"""A copy of a problem in smaller numbers, for times and weights with more digits than the kernels hold.

Everything is rounded towards cheaper, so a bound on the copy is one on the original.
The copy's plans give an order and machines, and are timed again exactly.
"""

from dataclasses import replace
from fractions import Fraction
from math import ceil, gcd

from solver.construct.time_windows import one_after_another
from solver.construct.timing import shifted_left
from solver.problem import Calendar, Job, Machine, Mode, Problem, Span, Step, Units, once_per_object
from solver.runtime.messages import Bound, Found, Message

_TICKS, _WEIGHTS = 2**32, 2**20  # of the copy, about


def too_many_digits(problem: Problem) -> bool:
    """Whether times or weights could overflow the kernels' 64 bits."""
    return one_after_another(problem) >= 2**58 or any(job.weight >= 2**128 for job in problem.jobs)


class Rounded:
    """A copy of a problem in coarser ticks, rounded towards cheaper so that its bounds hold."""

    def __init__(self, original: Problem) -> None:
        self.original = original
        # Closed times and changes of capacity must stay exactly where they are.
        calendars = {machine.calendar for machine in original.machines}
        fixed = [
            edge for c in calendars for span in (*c.shifts, *c.pauses, *c.stops, (c.period,)) for edge in span
        ]
        fixed += [
            time
            for units in (*original.resources, *(m.units for m in original.machines))
            for time, _ in units
        ]
        span = one_after_another(original)
        grain = gcd(*fixed) or span
        self._tick = max(Fraction(1), Fraction(grain, max(1, grain * _TICKS // span)))
        self._weight = max(1, max(job.weight for job in original.jobs) // _WEIGHTS)
        too_short = once_per_object(self._too_short)
        self._bounds_hold = not any(too_short(step.modes) for step in original.steps)
        self._modes = once_per_object(self._rounded_modes)
        self.problem = replace(
            original,
            jobs=tuple(map(self._job, original.jobs)),
            steps=tuple(map(self._step, original.steps)),
            machines=tuple(map(self._machine, original.machines)),
            resources=tuple(map(self._units, original.resources)),
            horizon=self._optional(original.horizon),
        )

    def restored(self, message: Message) -> Message | None:
        """What a message about the copy says of the original, if anything."""
        if isinstance(message, Found):
            schedule = shifted_left(self.original, message.schedule)
            return None if schedule is None else Found(schedule)
        if isinstance(message, Bound) and self._bounds_hold:
            return Bound(int(message.cost * self._tick * self._weight))
        return None

    def _down(self, time: int) -> int:
        return time * self._tick.denominator // self._tick.numerator

    def _optional(self, time: int | None) -> int | None:
        return None if time is None else self._down(time)

    def _spans(self, spans: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple((self._down(start), self._down(end)) for start, end in spans)

    def _units(self, units: Units) -> Units:
        return tuple((self._down(time), amount) for time, amount in units)

    def _job(self, job: Job) -> Job:
        due, weight = ceil(job.due / self._tick), job.weight // self._weight
        return replace(
            job,
            due=due,
            weight=weight,
            release=self._down(job.release),
            deadline=self._optional(job.deadline),
        )

    def _too_short(self, modes: tuple[Mode, ...]) -> bool:
        return any(0 < mode.duration < self._tick for mode in modes)

    def _rounded_modes(self, modes: tuple[Mode, ...]) -> tuple[Mode, ...]:
        return tuple(Mode(machine, max(min(1, time), self._down(time))) for machine, time in modes)

    def _step(self, step: Step) -> Step:
        modes = self._modes(step.modes)
        pin, not_before = self._optional(step.pinned_start), self._down(step.not_before)
        return replace(step, modes=modes, pinned_start=pin, not_before=not_before, wait=self._down(step.wait))

    def _machine(self, machine: Machine) -> Machine:
        old = machine.calendar
        calendar = Calendar(self._down(old.period), *map(self._spans, (old.shifts, old.pauses, old.stops)))
        changeovers = {pair: self._down(time) for pair, time in machine.changeovers.items()}
        return Machine(calendar, self._units(machine.units), changeovers)
