"""The first Lagrangian bound: each lane runs any jobs in any order. At best it equals the model's LP."""

from collections import deque

import numpy as np

from solver.bounds.lanes import ENTRY, LANE, Lanes, Usage
from solver.kernels import paths
from solver.kernels.jit import Floats, Ints
from solver.kernels.volume import safe_bound


class AnyOrder:
    """A job earns its prize each time it runs. Any prizes from 0 to `lanes.outside` give a true bound."""

    def __init__(self, lanes: Lanes) -> None:
        self.grid = lanes.grid
        self.seconds = 3e-5 + 1.5e-9 * lanes.cells  # for one evaluation, at a nominal pace
        self._before, self._after = np.zeros((2, *self.grid.finish.shape))
        self._paths = np.zeros((int(self.grid.slots.sum()), 3), dtype=np.int64)
        self._recent: deque[Ints] = deque(maxlen=150)

    def evaluate(self, prizes: Floats) -> tuple[float, Floats]:
        """The bound and its slope."""
        grid = self.grid
        count = paths.forward(grid, prizes[grid.job], self._before, self._paths)
        places = self._paths[:count].copy()
        self._recent.append(places)
        earned = -float(grid.units @ self._before[np.arange(len(grid.units)), grid.slots])
        runs = np.bincount(grid.job[places[:, ENTRY]], grid.units[places[:, LANE]], len(prizes))
        return safe_bound(float(prizes.sum()), earned), 1.0 - runs

    def usage(self) -> Usage:
        places = np.concatenate(self._recent)
        return Usage(places, self.grid.units[places[:, LANE]] / len(self._recent))

    def places(self, prizes: Floats, ceiling: int, most: int) -> Ints | None:
        """Every place of every solution cheaper than the ceiling; None if there are more than `most`."""
        bound, _ = self.evaluate(prizes)
        by_entry, places = prizes[self.grid.job], np.empty((most, 3), dtype=np.int64)
        paths.backward(self.grid, by_entry, self._after)
        count = paths.collect(self.grid, by_entry, self._before, self._after, ceiling - 1 - bound, places)
        return None if count > most else places[:count].copy()
