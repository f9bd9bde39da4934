"""A family of work lists with a score of parameters, from due-date order to the lists of the draft."""

from typing import NamedTuple

import numpy as np

from solver.floor.plain_lists import drafts_own, due_date_order, fixed_entries
from solver.floor.simulator import Lists, Simulator
from solver.floor.traits import Traits
from solver.kernels.floor import UNLISTED, Keys
from solver.kernels.jit import Floats

MOST_KEY = 2**29  # either way; the keys below are left to steps that go first
_KEYS_A_STEP = 1000  # in the time of a mean step
_NEAR_THE_DRAFT = 0.15  # a good plan is spoilt by larger changes


class Guess(NamedTuple):
    """The traits' weights; then from 0 for the due date to 1 for the planned start; then the share of
    second choices that is listed, those that lose the least time first."""

    parameters: Floats
    spreads: Floats  # how far from them it is worth trying
    reach: float  # the same for single jobs and steps, as a share of the usual


class PriorityRule:
    """An urgency is a time in mean steps, and the lowest goes first."""

    def __init__(self, simulator: Simulator, factors: Floats) -> None:
        """`factors` are a few scenarios in which to watch the floor."""
        tables = simulator.tables
        usual, self._fixed = due_date_order(tables), fixed_entries(tables)
        self.holds, self._fixed_keys = usual.holds, drafts_own(tables, on_time=False).keys[self._fixed]
        traits, is_open = Traits(simulator, usual, factors), tables.open[tables.step_of]
        by_plan = tables.starts[tables.step_of] / tables.mean_step - traits.due
        rows = [*(_standardised(trait.values, is_open) for trait in traits.all), by_plan]
        self._due, self._traits = traits.due.astype(np.float32), np.array(rows, dtype=np.float32)
        second = np.sort(traits.time_lost[~tables.planned])
        self._share_ahead = np.searchsorted(second, traits.time_lost) / max(1, len(second))
        self._share_ahead[tables.planned] = -np.inf
        farthest = float(np.abs(self._due).max() + np.abs(by_plan).max())
        self._keys_a_step = min(_KEYS_A_STEP, MOST_KEY / (8 * farthest + 1))
        ones = np.ones(len(traits.all))
        self.guesses = [
            Guess(
                np.array([*(trait.weight for trait in traits.all), 0, 1.2]), np.r_[2.5 * ones, 0.1, 0.1], 1
            ),
            Guess(np.r_[0 * ones, 1, 0], np.r_[2.5 * _NEAR_THE_DRAFT * ones, 0.03, 0.05], _NEAR_THE_DRAFT),
        ]

    def urgencies(self, parameters: Floats) -> Floats:
        """By entry; infinite where it is not listed. Rows of parameters give rows."""
        urgencies = self._due + parameters[..., :-1].astype(np.float32) @ self._traits
        urgencies[self._share_ahead >= parameters[..., -1, None]] = np.inf
        return urgencies

    def keys(self, urgencies: Floats) -> Keys:
        keys = (urgencies * self._keys_a_step).clip(-MOST_KEY, MOST_KEY).astype(np.int32)
        keys[np.isinf(urgencies)] = UNLISTED
        keys[..., self._fixed] = self._fixed_keys
        return keys

    def lists(self, urgencies: Floats) -> Lists:
        return Lists(self.keys(urgencies), self.holds)


def _standardised(values: Floats, counted: np.ndarray) -> Floats:
    """A trait that is the same for all, but for rounding, becomes 0."""
    sample = values[counted] if counted.any() else values
    deviation = sample.std()
    return (values - sample.mean()) / deviation if deviation > 1e-6 else np.zeros(len(values))
