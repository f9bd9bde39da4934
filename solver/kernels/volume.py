"""The volume algorithm, which climbs a concave function along a running mean of its slopes."""

from typing import NamedTuple

from solver.kernels.jit import Floats, inline, kernel

VALUE, STRIDE, MEMORY, MISSES, PATIENCE = range(5)


class Climb(NamedTuple):
    state: Floats  # VALUE at the point, STRIDE, MEMORY (a new slope's largest share), MISSES, PATIENCE
    point: Floats  # the best so far; no coordinate is negative
    highest: Floats
    scale: Floats  # how far each coordinate tends to move
    direction: Floats
    trial: Floats
    slope: Floats  # at the trial


@inline
def _heading(climb: Climb, i: int) -> float:
    """The direction, unless it points out of bounds."""
    direction = climb.direction[i]
    blocked = (climb.point[i] >= climb.highest[i]) if direction > 0 else (climb.point[i] <= 0)
    return 0.0 if blocked else direction


@kernel
def propose(climb: Climb, target: float) -> None:
    """Sets the next trial, by a step sized to reach the target."""
    steepness = 1e-9
    for i in range(len(climb.point)):
        steepness += _heading(climb, i) ** 2 * climb.scale[i]
    length = climb.state[STRIDE] * max(0.0, target - climb.state[VALUE]) / steepness
    for i in range(len(climb.point)):
        step = length * _heading(climb, i) * climb.scale[i]
        climb.trial[i] = min(climb.highest[i], max(0.0, climb.point[i] + step))


@kernel
def absorb(climb: Climb, value: float) -> None:
    """Takes in the trial's value and slope."""
    state, along, turn, spread = climb.state, 0.0, 0.0, 1e-9
    for i in range(len(climb.point)):
        heading = _heading(climb, i)
        if heading or not climb.direction[i]:
            along += climb.slope[i] * heading * climb.scale[i]
            turn += (heading - climb.slope[i]) * heading * climb.scale[i]
            spread += (heading - climb.slope[i]) ** 2 * climb.scale[i]
    share = min(state[MEMORY], max(turn / spread, state[MEMORY] / 10))
    for i in range(len(climb.point)):
        climb.direction[i] += share * (climb.slope[i] - climb.direction[i])
    if value > state[VALUE]:
        state[VALUE], state[MISSES] = value, 0.0
        state[STRIDE] = min(2.0, state[STRIDE] * (1.5 if along >= 0 else 1.0))
        for i in range(len(climb.point)):
            climb.point[i] = climb.trial[i]
    else:
        state[MISSES] += 1
        if state[MISSES] >= state[PATIENCE]:
            state[STRIDE], state[MISSES] = state[STRIDE] * 0.66, 0.0


@kernel
def safe_bound(gains: float, losses: float) -> float:
    """Gains less losses, lowered by far more than floating point can have added."""
    return gains - losses - 1e-10 * (gains + losses) - 1e-6
