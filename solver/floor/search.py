"""Searches for the lists of least expected cost, by two evolution strategies.

Any change to a list reshuffles the weeks after it, so one simulation says little about one change. Both
strategies therefore change everything at once, on scenarios that are always new, and average what they see.
"""

from collections.abc import Iterator

import numpy as np

from solver.floor.priority_rule import Guess, PriorityRule
from solver.floor.simulator import Lists, Scenarios, Simulator
from solver.kernels.jit import Floats, Ints

Stage = Iterator[float]
"""Yields the share of its time that is gone, until all is."""

_RULE_PAIRS, _OFFSET_PAIRS = 8, 16  # of opposite tries, in a generation
_RULE_RATE, _OFFSET_RATE = 0.4, 0.06  # faster, and the luck of single scenarios steers the search
_OFFSET_SPREAD = 6.5  # in mean steps; smaller tries drown in the scatter
_LAST_SPREAD, _LAST_RATE = 0.7, 0.1  # of the first
_AVERAGED = 0.3  # the last share of a stage, whose mean is its result
_MOST_KEYS = 4_000_000  # in one generation
_PAST_A_LIMIT = 10  # times the heaviest weight, for each tick past a promise or the horizon


class ListSearch:
    """First tunes the rule, then moves single jobs and steps along its lists."""

    def __init__(
        self, simulator: Simulator, rule: PriorityRule, scenarios: Scenarios, random: np.random.Generator
    ) -> None:
        self._simulator, self._rule, self._scenarios, self._random = simulator, rule, scenarios, random

    def costs(self, finishes: Ints) -> Floats:
        """[scenario, job], with a penalty past a hard limit."""
        costs, tables = self._simulator.costs(finishes), self._simulator.tables
        penalty = _PAST_A_LIMIT * max(1.0, self._simulator.weights.max())
        costs[:, tables.limited] += penalty * np.maximum(0, finishes[:, tables.limited] - tables.limits)
        return costs

    def tuned(self, guess: Guess, stage: Stage) -> Guess:
        """Moves the rule's parameters towards the better half of each generation."""
        rule, parameters, mean = self._rule, guess.parameters, _LateMean(guess.parameters)
        favour = np.log(_RULE_PAIRS + 0.5) - np.log(np.arange(1, _RULE_PAIRS + 1))
        for gone in stage:
            changes = (
                _cooled(gone) * guess.spreads * self._random.standard_normal((_RULE_PAIRS, len(parameters)))
            )
            changes = np.concatenate([changes, -changes])
            factors = self._scenarios.draw(1).repeat(len(changes), axis=0)
            finishes = self._simulator.finishes(*rule.lists(rule.urgencies(parameters + changes)), factors)
            better = np.argsort(self.costs(finishes).sum(axis=1))[:_RULE_PAIRS]
            parameters = parameters + _RULE_RATE * favour @ changes[better] / favour.sum()
            mean.add(parameters, gone)
        return guess._replace(parameters=mean.value)

    def with_offsets(self, guess: Guess, stage: Stage) -> Lists:
        """Gives each job and each step an offset, and follows the gradient that opposite tries reveal."""
        rule, simulator, tables = self._rule, self._simulator, self._simulator.tables
        urgencies, reach, job_of = rule.urgencies(guess.parameters), guess.reach, tables.job_of
        first_steps = [steps[0] for steps in tables.problem.steps_of]
        pairs = max(1, min(_OFFSET_PAIRS, _MOST_KEYS // (2 * len(urgencies))))
        jobs, steps = _Offsets(len(first_steps), self._random), _Offsets(len(job_of), self._random)
        mean, finish, arrival = _LateMean(steps.values), None, None
        for gone in stage:
            present, spread = jobs.values[job_of] + steps.values, reach * _OFFSET_SPREAD * _cooled(gone)
            changes = jobs.tries(pairs, spread)[:, job_of] + steps.tries(pairs, spread)
            tried = np.concatenate([present + changes, present - changes]).take(tables.step_of, axis=1)
            factors = np.tile(self._scenarios.draw(pairs), (2, 1))
            finishes = simulator.finishes(*rule.lists(urgencies + tried), factors)

            # A step's try is not blamed for the jobs that end before it arrives, which would only add noise.
            finish = _smoothed(finish, finishes.mean(axis=0))
            arrival = _smoothed(arrival, simulator.visits["ready"])
            costs, last_first = self.costs(finishes), np.argsort(-finish)
            dearer = np.cumsum((costs[:pairs] - costs[pairs:])[:, last_first], axis=1)
            later = np.searchsorted(-finish[last_first], tables.mean_step - arrival)
            blame = dearer[:, (later - 1).clip(0)]
            rate = _OFFSET_RATE * (1 - (1 - _LAST_RATE) * gone)
            jobs.learn(blame[:, first_steps], rate)
            steps.learn(blame, rate)
            mean.add(present, gone)
        return rule.lists(urgencies + mean.value[tables.step_of])


class _Offsets:
    """Each learns from its own differences in cost, scaled by their usual size."""

    def __init__(self, count: int, random: np.random.Generator) -> None:
        self.values, self._random = np.zeros(count, dtype=np.float32), random
        self._squares: Floats | None = None

    def tries(self, pairs: int, spread: float) -> Floats:
        """[pair, offset]: up or down, at random."""
        up = self._random.integers(2, size=(pairs, len(self.values)), dtype=bool)
        self._tries = (up - np.float32(0.5)) * np.float32(2 * spread)
        return self._tries

    def learn(self, differences: Floats, rate: float) -> None:
        """By how much each try cost more than its opposite."""
        self._squares = _smoothed(self._squares, np.square(differences).sum(axis=0))
        self.values -= rate * (differences * self._tries).sum(axis=0) / np.sqrt(self._squares + 1e-9)


class _LateMean:
    """The mean over the last part of a stage, which evens out the luck of single generations."""

    def __init__(self, first: Floats) -> None:
        self.value, self._count = first.copy(), 0

    def add(self, value: Floats, gone: float) -> None:
        self._count = self._count + 1 if gone >= 1 - _AVERAGED else 1
        self.value += (value - self.value) / self._count


def _cooled(gone: float) -> float:
    return 1 - (1 - _LAST_SPREAD) * gone


def _smoothed(mean: Floats | None, latest: Floats) -> Floats:
    return latest.astype(float) if mean is None else mean + 0.1 * (latest - mean)
