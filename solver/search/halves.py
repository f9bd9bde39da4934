"""Anneals one large plan on two cores: one moves its earlier steps, the other its later ones."""

from concurrent.futures import Executor
from random import Random

import numpy as np

from solver.kernels.graph import KEYS_PER_TICK
from solver.kernels.jit import FAR, Ints
from solver.problem import Schedule
from solver.runtime.run import Run
from solver.search.annealer import ENDLESS
from solver.search.graph_search import NO_LIMIT, GraphSearch

_CLASH = 5.0  # temperatures; by so much the halves together may be worse than their changes add up to
# In this share of the slices the earlier half may delay nothing in the later, so that the two do not use up
# the same slack. The other slices mostly clash, but let the earlier half make every kind of move.
_FENCED = 0.6


class Halves:
    """Each slice starts both searches from one plan, and ends by joining what they made of it."""

    def __init__(self, run: Run, first: GraphSearch, second: GraphSearch, helper: Executor) -> None:
        self._run, self._first, self._second, self._helper = run, first, second, helper
        self._random = Random(run.seed)
        self.hot, self.cold, self.seconds_per_move = first.hot, first.cold, first.seconds_per_move

    @property
    def score(self) -> tuple[float, float]:
        return self._first.score

    def stiffen(self) -> None:
        self._first.stiffen()

    def best_schedule(self) -> Schedule | None:
        return self._first.best_schedule()

    def anneal(self, temperature: float, moves: int) -> None:
        first, second = self._first, self._second
        if not self._run.has_spare_core:
            first.anneal(temperature, moves)
            return
        (keys, modes), before = first.present(), first.guide
        second.aims.guide[:] = first.aims.guide
        border = self._border(keys)
        fence = border // KEYS_PER_TICK if self._random.random() < _FENCED else NO_LIMIT
        first.window[:], second.window[:] = (0, border, fence), (border, NO_LIMIT, NO_LIMIT)

        def help_out() -> None:
            second.go_to(keys, modes)
            second.anneal(temperature, ENDLESS)

        helping = self._helper.submit(help_out)
        try:
            first.anneal(temperature, moves)
        finally:
            first.window[:], second.window[:] = (0, NO_LIMIT, NO_LIMIT), 0
        helping.result()
        early, late, guides = first.present(), second.present(), (first.guide, second.guide)
        is_early = keys < border
        first.go_to(np.where(is_early, early[0] - 2 * FAR, late[0]), np.where(is_early, early[1], late[1]))
        if first.guide > max(min(guides), sum(guides) - before + _CLASH * temperature):
            first.go_to(*(early if guides[0] <= guides[1] else late))

    def _border(self, keys: Ints) -> int:
        """A key near the middle of the steps that hold up late jobs, so that both cores' work pays."""
        busy = critical if len(critical := self._first.critical_keys()) else keys
        rank = int(self._random.uniform(0.3, 0.7) * len(busy))
        return int(np.partition(busy, rank)[rank])
