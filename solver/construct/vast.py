"""For a problem with millions of modes: a first plan that tries few of them, and a copy that holds few."""

from dataclasses import replace
from typing import Any

from solver.construct.timing import ScheduleBuilder
from solver.problem import Mode, Placement, Problem, Schedule, once_per_object

_TRIES = 4  # machines for a step, on average; what one does not need is kept for later ones
KEPT_MODES = 20  # of each step: enough for a search to trade jobs among them


class Shortlist:
    """Tries a step on the machines that promise it the soonest end, by when each falls free."""

    def __init__(self, builder: ScheduleBuilder) -> None:
        import numpy as np  # late, since no other first plan needs it

        def columns(modes: tuple[Mode, ...]) -> tuple[Any, Any]:
            machines, durations = zip(*modes, strict=True)
            return np.array(machines), 2 * np.array(durations, dtype=float)

        self._builder, self._columns = builder, once_per_object(columns)
        self._free_at = np.zeros(len(builder.problem.machines))
        self._tries_left = len(self._free_at)  # enough to find every machine that is closed at first

    def pick(self, index: int) -> Placement | None:
        """A place that the caller must take. None if the step has few modes, or none tried fits."""
        modes, ready = self._builder.problem.steps[index].allowed_modes, self._builder.ready(index)
        if len(modes) <= _TRIES:
            return None
        machines, lengths = self._columns(modes)
        hopes = self._free_at[machines].clip(float(ready)) + lengths
        best, best_score = None, float("inf")
        self._tries_left += _TRIES
        while self._tries_left:
            place = hopes.argmin()
            if hopes[place] >= best_score:
                break
            self._tries_left -= 1
            mode, hopes[place] = modes[place], float("inf")
            span = self._builder.fit(index, mode, ready)
            if span is None or span[0] > ready:  # or a closed machine would be tried for every step
                self._free_at[mode.machine] = span[0] if span else self._free_at.max() + mode.duration
            if span and span[1] + mode.duration < best_score:
                best, best_score = Placement(mode.machine, *span), span[1] + mode.duration
        if best:
            self._free_at[best.machine] = best.end
        return best


def narrowed(problem: Problem, draft: Schedule) -> Problem:
    """Each step keeps its machine in the draft, and a few of like speed. Alike steps keep the same ones.

    A plan for the copy is one for the original, at the same cost. A bound on the copy says nothing.
    """

    @once_per_object
    def batches(modes: tuple[Mode, ...]) -> dict[int | None, tuple[Mode, ...]]:
        ranked = sorted(modes, key=lambda mode: mode.duration)
        kept = (tuple(sorted(ranked[at : at + KEPT_MODES])) for at in range(0, len(modes), KEPT_MODES))
        return {mode.machine: batch for batch in kept for mode in batch}

    steps = (
        replace(step, modes=batches(step.allowed_modes).get(placed.machine, step.allowed_modes))
        for step, placed in zip(problem.steps, draft, strict=True)
    )
    return replace(problem, steps=tuple(steps))
