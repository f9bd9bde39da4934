"""Each job's cheapest way through its steps, when every slot of a machine or resource has a price."""

from typing import NamedTuple

from solver.kernels.jit import Floats, Ints, inline, kernel
from solver.kernels.paths import NEVER


class Choices(NamedTuple):
    """Ranges are given by their first rows, with one more at the end."""

    steps: Ints  # by job
    due: Floats
    weight: Floats
    outside: Floats  # the job's least cost if it ends after the last slot
    modes: Ints  # by step
    mode: Ints  # rows of (CLOCK, DURATION, FIRST, LAST): the open ticks at which it may start
    charges: Ints  # by mode
    charge: Ints  # rows of (meter, units)
    moment: Ints  # [clock, open tick]
    room: Ints  # [clock, open tick]: the longest work that can start there without spanning a stop


CLOCK, DURATION, FIRST, LAST = range(4)


@inline
def _span(choices: Choices, mode: int, tick: int) -> tuple[int, int]:
    clock = choices.mode[mode, CLOCK]
    return choices.moment[clock, tick], choices.moment[clock, tick + choices.mode[mode, DURATION] - 1] + 1


@inline
def _place_step(choices: Choices, meters: Floats, step: int, row: int, done: Floats, how: Ints) -> None:
    """done[row + 1, t]: the least paid for having ended this step by t. `how` has the mode and tick."""
    done[row + 1, :] = NEVER
    for mode in range(choices.modes[step], choices.modes[step + 1]):
        for tick in range(choices.mode[mode, FIRST], choices.mode[mode, LAST] + 1):
            start, end = _span(choices, mode, tick)
            paid = done[row, start]
            for charge in range(choices.charges[mode], choices.charges[mode + 1]):
                meter = choices.charge[charge, 0]
                paid += choices.charge[charge, 1] * (meters[meter, end] - meters[meter, start])
            fits = choices.mode[mode, DURATION] <= choices.room[choices.mode[mode, CLOCK], tick]
            if fits and paid < done[row + 1, end]:
                done[row + 1, end], how[row, end, 0], how[row, end, 1] = paid, mode, tick
    for end in range(1, done.shape[1]):
        if done[row + 1, end - 1] <= done[row + 1, end]:
            done[row + 1, end] = done[row + 1, end - 1]
            how[row, end, 0], how[row, end, 1] = how[row, end - 1, 0], how[row, end - 1, 1]


@kernel
def cheapest_routes(choices: Choices, meters: Floats, done: Floats, how: Ints, changes: Floats) -> float:
    """The sum over jobs of cost and prices paid. `meters` are running sums of prices over open time.

    Adds to `changes` the units that the routes take from each meter and give back, by time.
    """
    total = 0.0
    for job in range(len(choices.due)):
        count = choices.steps[job + 1] - choices.steps[job]
        for row in range(count):
            _place_step(choices, meters, choices.steps[job] + row, row, done, how)
        best, time = choices.outside[job], -1
        for end in range(done.shape[1]):
            value = done[count, end] + choices.weight[job] * max(0.0, end - choices.due[job])
            if value < best:
                best, time = value, end
        total += best
        for row in range(count - 1 if time >= 0 else -1, -1, -1):
            mode = how[row, time, 0]
            time, end = _span(choices, mode, how[row, time, 1])
            for charge in range(choices.charges[mode], choices.charges[mode + 1]):
                changes[choices.charge[charge, 0], time] += choices.charge[charge, 1]
                changes[choices.charge[charge, 0], end] -= choices.charge[charge, 1]
    return total
