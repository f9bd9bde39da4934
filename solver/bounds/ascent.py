"""Sets up and steps a climb towards the highest Lagrangian bound."""

from collections.abc import Callable

import numpy as np

from solver.kernels.jit import Floats
from solver.kernels.volume import MEMORY, VALUE, Climb, absorb, propose

Oracle = Callable[[Floats], tuple[float, Floats]]


def new_climb(
    oracle: Oracle, point: Floats, highest: Floats, scale: Floats, stride: float, patience: int
) -> Climb:
    """The stride shrinks after `patience` steps without a gain."""
    point = np.clip(point, 0.0, highest)
    value, slope = oracle(point)
    state = np.array([value, stride, 0.1, 0, patience], dtype=np.float64)
    return Climb(state, point, highest, scale / scale.mean(), slope.copy(), *np.zeros((2, len(point))))


def step(climb: Climb, oracle: Oracle, target: float) -> None:
    propose(climb, float(target))
    value, climb.slope[:] = oracle(climb.trial)
    absorb(climb, value)


def has_stalled(climb: Climb, values: list[float], target: float, share: float) -> bool:
    """Called every 100 steps with the values so far. Slow progress first lengthens the climb's memory."""
    values.append(float(climb.state[VALUE]))
    gap = target - values[-1]
    if len(values) > 1 and values[-1] - values[-2] < 0.1 * gap:
        climb.state[MEMORY] = max(0.01, climb.state[MEMORY] / 2)
    return len(values) > 3 and values[-1] - values[-3] < share * gap
