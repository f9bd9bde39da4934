"""Runs work lists through scenarios, on two cores if it may."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from solver.floor.tables import FloorTables
from solver.kernels.floor import Keys, simulate_floor
from solver.kernels.jit import Floats, Ints
from solver.kernels.records import Records

_DRAWS = 2**18  # a scenario is a stretch of these, which costs a copy in place of new random numbers
_MOST_DEVIATIONS = 5


class Lists(NamedTuple):
    """By entry of the tables."""

    keys: Keys
    holds: Ints  # in fine ticks; 0 for none


class Scenarios:
    """A source of factors on the steps' times. Two sources with different seeds share none."""

    def __init__(self, steps: int, spread: float, random: np.random.Generator) -> None:
        variance, self._random = math.log1p(spread**2), random
        normal = random.standard_normal(_DRAWS + steps, dtype=np.float32)
        factors = np.exp(
            math.sqrt(variance) * normal.clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS) - variance / 2
        )
        self._stretches = np.lib.stride_tricks.sliding_window_view(factors, steps)

    def draw(self, count: int) -> Floats:
        """[scenario, step]."""
        return self._stretches[self._random.integers(_DRAWS, size=count)]


class Simulator:
    """Costs are in the problem's weights times fine ticks."""

    def __init__(self, tables: FloorTables, cores: int = 1) -> None:
        self.tables, problem = tables, tables.problem
        self.simulated = 0  # scenarios so far
        self._states = [tables.new_state() for _ in range(cores)]
        self._helper = ThreadPoolExecutor(1)  # the kernel releases the interpreter's lock
        self.weights = np.array([float(job.weight) for job in problem.jobs])
        self.costs_from = tables.fine(map(problem.cost_from, range(len(problem.jobs))))

    def finishes(self, keys: Keys, holds: Ints, factors: Floats) -> Ints:
        """[scenario, job]. The keys are those of one set of lists, or have a row for each scenario."""
        keys, count = np.atleast_2d(keys), len(factors)
        found = np.empty((count, len(self.weights)), dtype=np.int64)

        def simulate(core: int, part: slice) -> None:
            own = keys if len(keys) == 1 else keys[part]
            simulate_floor(self.tables.layout, self._states[core], own, holds, factors[part], found[part])

        half = count // 2 if len(self._states) > 1 else 0
        helping = self._helper.submit(simulate, 1, slice(half)) if half else None
        simulate(0, slice(half, count))
        if helping:
            helping.result()
        self.simulated += count
        return found

    def costs(self, finishes: Ints) -> Floats:
        """Of each job."""
        return np.maximum(0, finishes - self.costs_from) * self.weights

    @property
    def visits(self) -> Records:
        """By step, in the last scenario."""
        return self._states[0].visits.view(np.ndarray)

    def at_estimates(self, lists: Lists) -> Ints:
        """The jobs' finishes if no time varies."""
        return self.finishes(*lists, np.ones((1, len(self.visits)), dtype=np.float32))[0]
