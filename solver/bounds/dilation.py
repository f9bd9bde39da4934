"""Shor's r-algorithm: a climb that reshapes its space to follow ridges, on which the volume algorithm stalls.

Its memory and time grow with the square of the number of jobs.
"""

import numpy as np

from solver.bounds.ascent import Oracle
from solver.kernels.jit import Floats
from solver.kernels.volume import VALUE, Climb

MOST_JOBS = 400
_DILATION = 4.0


class Dilation:
    """Keeps the best point that it meets in `climb`."""

    def __init__(self, climb: Climb, target: float) -> None:
        self.climb, self._position, self._slope = climb, climb.point.copy(), climb.direction.copy()
        self._space = np.diag(np.sqrt(climb.scale))
        self._stride = (
            0.1 * (target - climb.state[VALUE]) / max(1e-9, np.linalg.norm(self._slope @ self._space))
        )

    def advance(self, oracle: Oracle, steps: int, enough: float) -> None:
        while steps > 0 and self.climb.state[VALUE] <= enough:
            heading = self._space @ _unit(self._slope @ self._space)
            strides, slope = 1, self._stride_along(heading, oracle)
            while slope @ heading > 0 and strides < 30:
                strides, slope = strides + 1, self._stride_along(heading, oracle)
                self._stride *= 1.2 if strides % 3 == 0 else 1.0
            self._stride *= 0.95 if strides == 1 else 1.0
            across = _unit((slope - self._slope) @ self._space)
            self._space -= np.outer(self._space @ across, (1 - 1 / _DILATION) * across)
            self._slope, steps = slope, steps - strides

    def _stride_along(self, heading: Floats, oracle: Oracle) -> Floats:
        climb = self.climb
        self._position += self._stride * heading
        point = self._position.clip(0.0, climb.highest)
        value, slope = oracle(point)
        if value > climb.state[VALUE]:
            climb.state[VALUE], climb.point[:] = value, point
        return np.where(self._position == point, slope, np.sign(point - self._position))


def _unit(vector: Floats) -> Floats:
    return vector / max(1e-100, float(np.linalg.norm(vector)))
