"""From a valid plan to work lists and their forecast, within a run's time."""

import os

import numpy as np

from solver.construct.vast import narrowed
from solver.floor.agreement import agreed, schedule_of
from solver.floor.forecast import forecast, work_lists
from solver.floor.plain_lists import drafts_own, due_date_order
from solver.floor.priority_rule import PriorityRule
from solver.floor.search import ListSearch, Stage
from solver.floor.simulator import Lists, Scenarios, Simulator
from solver.floor.tables import FloorTables
from solver.kernels.jit import SLOWDOWN, Floats, Ints
from solver.problem import Job, Machine, Mode, Placement, Problem, Schedule, Step
from solver.runtime.run import Run
from solver.work_lists import ListPlan, Variation

_TO_WATCH, _TIMINGS = 6, 4  # scenarios; and how often so many are timed
# Shares of the time, with the fewest and the most scenarios, for each set of lists.
_A_GLANCE, _A_RACE, _A_FORECAST = (0.004, 4, 64), (0.015, 8, 1000), (0.025, 64, 2000)
_ENOUGH_FOR_CHANCES, _CHEAP_STEPS = 400, 500_000  # scenarios; steps that take a tenth of a second
_FOR_A_GUESS, _FOR_THE_RULE = 0.04, 0.12  # of the search; the offsets get the rest
_MOST_SCENARIOS_A_STEP = 400  # a small shop is then done before its time is up
_AT_ONCE = 2_000_000  # steps, whose factors are in memory together


def plan_lists(run: Run, draft: Schedule, variation: Variation) -> ListPlan:
    """Never worse than due-date order or the draft's own lists, as far as a race between them can tell."""
    problem = narrowed(run.problem, draft) if run.problem.is_vast else run.problem
    return _Planning(run, FloorTables(problem, draft, variation.now), variation.spread).plan()


def load_kernel() -> None:
    """By simulating a shop of one step."""
    tables = FloorTables(Problem((Job(0),), (Step(0, (Mode(0, 1),)),), (Machine(),)), (Placement(0, 0, 1),))
    Simulator(tables).at_estimates(due_date_order(tables))


class _Planning:
    def __init__(self, run: Run, tables: FloorTables, spread: float) -> None:
        self._run, self._tables, steps = run, tables, len(tables.draft)
        self._simulator = Simulator(tables, min(2, os.cpu_count() or 1))
        seen, unseen, changes = np.random.default_rng(abs(run.seed)).spawn(3)
        self._seen, self._unseen = Scenarios(steps, spread, seen), Scenarios(steps, spread, unseen)
        self._rule = PriorityRule(self._simulator, self._seen.draw(_TO_WATCH))
        self._search = ListSearch(self._simulator, self._rule, self._seen, changes)
        self._booked, self._seconds = 0, max(0.0, run.left)
        # The best of a few, since one pause of the computer would leave the forecast few scenarios.
        self._pace = min(self._seconds_a_scenario(due_date_order(tables)) for _ in range(_TIMINGS))

    def _seconds_a_scenario(self, lists: Lists) -> float:
        began = self._elapsed()
        self._finishes([lists], self._seen, _TO_WATCH)
        return max(1e-6, (self._elapsed() - began) / _TO_WATCH)

    def plan(self) -> ListPlan:
        simulator, tables = self._simulator, self._tables
        usual = agreed(simulator, due_date_order(tables)) or due_date_order(tables)
        on_time = drafts_own(tables, on_time=True)
        others = (drafts_own(tables, on_time=False), usual, self._searched())
        entrants = [lists for own in (on_time, *others) if (lists := agreed(simulator, own))]
        lists = entrants[self._race(entrants)] if entrants else None
        schedule = lists and schedule_of(simulator, lists)
        # This fails where a step with no machine takes its needs out of turn, which no list can prevent.
        if not (lists and schedule):
            lists, schedule = on_time, tables.draft
        both = self._finishes([lists, usual], self._unseen, self._forecast_count())
        return ListPlan(schedule, work_lists(tables, lists), *(forecast(simulator, each) for each in both))

    def _searched(self) -> Lists:
        rule, search = self._rule, self._search
        to_judge = 4 * self._count(*_A_GLANCE) + self._count(*_A_RACE) + 2 * self._forecast_count()
        kept_back, enough = (
            self._pace * to_judge,
            self._pace * _MOST_SCENARIOS_A_STEP * len(self._tables.draft),
        )
        seconds = min(self._run.left - kept_back, enough)
        # Untuned, a guess says little of where it leads.
        guesses = [search.tuned(guess, self._stage(_FOR_A_GUESS * seconds)) for guess in rule.guesses]
        first = [rule.lists(rule.urgencies(guess.parameters)) for guess in guesses]
        guess = guesses[int(self._costs(first, self._count(*_A_GLANCE)).mean(axis=1).argmin())]
        tuned = search.tuned(guess, self._stage(_FOR_THE_RULE * seconds))
        return search.with_offsets(tuned, self._stage(min(seconds, self._run.left - kept_back)))

    def _race(self, entrants: list[Lists]) -> int:
        """The place of the cheapest. Those that a glance shows to be clearly dearer drop out."""
        costs = self._costs(entrants, self._count(*_A_GLANCE))
        behind = costs - costs[costs.mean(axis=1).argmin()]
        close = np.flatnonzero(
            behind.mean(axis=1) <= 3 * behind.std(axis=1, ddof=1) / np.sqrt(costs.shape[1])
        )
        if len(close) == 1:
            return int(close[0])
        costs = self._costs([entrants[place] for place in close], self._count(*_A_RACE))
        return int(close[::-1][costs.mean(axis=1)[::-1].argmin()])  # of equals, the lists with most choice

    def _costs(self, entrants: list[Lists], count: int) -> Floats:
        """[entrant, scenario]."""
        return np.array(
            [self._search.costs(each).sum(axis=1) for each in self._finishes(entrants, self._seen, count)]
        )

    def _finishes(self, entrants: list[Lists], scenarios: Scenarios, count: int) -> list[Ints]:
        """For each entrant, on the same scenarios."""
        parts: list[list[Ints]] = [[] for _ in entrants]
        at_once = max(2, _AT_ONCE // len(self._tables.draft))
        for done in range(0, count, at_once):
            factors = scenarios.draw(min(at_once, count - done))
            for lists, own in zip(entrants, parts, strict=True):
                own.append(self._simulator.finishes(*lists, factors))
        return [np.concatenate(own) for own in parts]

    def _count(self, share: float, fewest: int, most: int) -> int:
        seconds = min(self._seconds, self._run.limit)  # Stop takes the limit away
        return max(fewest, min(most, int(share * seconds / self._pace)))

    def _forecast_count(self) -> int:
        """With few scenarios a job's chance is far off, so a few more are worth passing the limit for."""
        cheap = _CHEAP_STEPS // SLOWDOWN // len(self._tables.draft)
        return max(min(cheap, _ENOUGH_FOR_CHANCES), self._count(*_A_FORECAST))

    def _stage(self, seconds: float) -> Stage:
        began = self._elapsed()
        while (gone := self._elapsed() - began) < seconds and self._run.left > 0:
            yield gone / seconds

    def _elapsed(self) -> float:
        """After booking the simulations so far, for a run limited by work."""
        new, self._booked = self._simulator.simulated - self._booked, self._simulator.simulated
        self._run.spend(new * (2e-5 + 3e-8 * len(self._tables.step_of)) * SLOWDOWN)
        return self._run.elapsed
