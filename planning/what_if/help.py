"""What would help: each remedy's saving, measured against the same search with no change."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from planning.solving.promises import kept_as_in
from planning.solving.repair import UNTIL_STOPPED, answers_exactly, repair_seconds, under_freeze
from planning.solving.solves import Solve, cores, side_by_side, stop_requested
from planning.solving.steadying import steadied, worth_offering
from planning.what_if.proposal import Proposal
from planning.what_if.remedies import Remedy, remedies
from shop.clock import ZERO
from shop.conversion import Conversion, build_problem
from shop.model import Shop
from shop.plan import Plan
from shop.validate import Refused
from shop.verified import VerifiedPlan, verified_or_none, verify
from solver.checker import check
from solver.construct.mending import mendings
from solver.problem import Schedule
from solver.result import Options
from solver.steady import NearbySearch

_SHOWN = 5
_OF_ONE_KIND = 2  # or new machines, which save most and cost most, would crowd out the rest
_CONTROLS = 2  # searches with no change; what they differ by is noise
_MOST_SEARCHERS = 4
_SEARCHING = 0.5  # of the time; the rest goes to setting up each changed shop and checking its plans


@dataclass(frozen=True)
class Saving:
    """What one remedy saves, with the plan that was measured."""

    title: str
    amount: Fraction  # against the best plan found with no change
    proposal: Proposal  # proven: so is the best plan with no change, and the amount is exact


@dataclass(frozen=True)
class Help:
    """The answer to What would help, and how many remedies there was time to try."""

    savings: list[Saving]  # the largest first
    unchanged: Proposal | None  # a cheaper plan that needs no change at all
    tried: int
    untried: int


class _Trial(NamedTuple):
    conversion: Conversion
    schedule: Schedule | None
    bound: int = 0

    @property
    def cost(self) -> Fraction | None:
        problem = self.conversion.problem
        return (
            None if self.schedule is None else self.conversion.cost(check(problem, self.schedule).objective)
        )

    def as_plan(self, present: VerifiedPlan, known_bound: Fraction = ZERO) -> VerifiedPlan:
        conversion = self.conversion
        operations = conversion.to_operations(self.schedule or ())
        return verify(
            Plan(
                conversion.shop,
                operations,
                present.source.progress,
                max(known_bound, conversion.cost(self.bound)),
            )
        )


def what_would_help(plan: VerifiedPlan, solve: Solve, seconds_each: float, seconds: float) -> Help:
    """A small proven plan is solved afresh for each remedy. Any other is searched from where it stands."""
    candidates = remedies(plan) if plan.scaled_cost else []
    changes, exact = [remedy for _, remedy in candidates], answers_exactly(plan)
    controls, noise = [], Fraction(0)
    if exact:
        trials = _solved_afresh(plan, changes, solve, seconds_each, seconds)
    else:
        trials = _searched_nearby(plan, [Remedy("", lambda: plan.shop)] * _CONTROLS + changes, seconds)
        controls = [
            trial.as_plan(plan, plan.source.bound) for trial in trials[:_CONTROLS] if trial and trial.schedule
        ]
        trials, costs = trials[_CONTROLS:], [control.cost for control in controls] or [plan.cost]
        # Two searches may agree by chance, but the more they gain, the more they vary.
        noise = max(max(costs) - min(costs), (plan.cost - min(costs)) / 2)
    base = min([plan, *controls], key=lambda other: other.cost)

    def matters(cost: Fraction) -> bool:
        return cost + noise < base.cost and (exact or worth_offering(base.cost - cost, base.cost))

    measured = [
        (cost, kind, remedy.title, trial)
        for (kind, remedy), trial in zip(candidates, trials, strict=True)
        if trial and (cost := trial.cost) is not None
    ]
    found: list[tuple[str, VerifiedPlan]] = []
    shown: Counter[int] = Counter()
    for cost, kind, title, trial in sorted(measured, key=lambda entry: entry[0]):
        if not matters(cost) or shown[kind] == _OF_ONE_KIND or len(found) == _SHOWN:
            continue
        changed = (_calmed(plan, trial) if exact else trial).as_plan(plan)
        # A plan that makes no use of the change only shows that the shop can do better as it is.
        if as_it_is := verified_or_none(replace(plan.source, operations=changed.operations)):
            base = as_it_is
        else:
            shown[kind] += 1
            found.append((title, changed))
    savings = [
        Saving(title, base.cost - changed.cost, Proposal(plan, changed, exact and changed.is_cheapest))
        for title, changed in sorted(found, key=lambda entry: entry[1].cost)
        if matters(changed.cost)
    ]
    unchanged = Proposal(plan, base) if worth_offering(plan.cost - base.cost, plan.cost) else None
    untried = trials.count(None)
    return Help(savings, unchanged, len(trials) - untried, untried)


def _solved_afresh(
    plan: VerifiedPlan, changes: list[Remedy], solve: Solve, seconds_each: float, seconds: float
) -> list[_Trial | None]:
    def solved(conversion: Conversion) -> _Trial:
        start = conversion.starting_point(plan.operations)
        result = solve(conversion.problem, Options(seconds_each, start=start))
        return _Trial(conversion, result.schedule, result.lower_bound or 0)

    until = time.monotonic() + seconds
    return [_tried(plan, remedy.changed_shop, solved, until) for remedy in changes]


def _searched_nearby(plan: VerifiedPlan, changes: list[Remedy], seconds: float) -> list[_Trial | None]:
    """Every search gets the same time, and a process to itself while it lasts."""
    searchers, until = min(cores(), _MOST_SEARCHERS), time.monotonic() + seconds
    each = min(repair_seconds(plan.problem), _SEARCHING * seconds * searchers / len(changes))
    trials: list[_Trial | None] = [None] * len(changes)

    def searched(search: NearbySearch, conversion: Conversion) -> _Trial:
        problem = under_freeze(conversion, plan.source.progress, plan.operations).problem
        previous = conversion.placements(plan.operations)
        return _Trial(
            conversion, search.repair(problem, previous, mendings(problem, previous), each, gentle=True)
        )

    def work(first: int) -> None:
        with NearbySearch(UNTIL_STOPPED, seed=first) as search:
            for place in range(first, len(changes), searchers):
                trials[place] = _tried(plan, changes[place].changed_shop, partial(searched, search), until)

    side_by_side(work, searchers)
    return trials


def _tried(
    plan: VerifiedPlan,
    changed_shop: Callable[[], Shop],
    attempt: Callable[[Conversion], _Trial],
    until: float,
) -> _Trial | None:
    """None if there was no time for it."""
    if time.monotonic() > until or stop_requested():
        return None
    try:
        trial = attempt(
            kept_as_in(build_problem(changed_shop(), plan.source.progress, plan.operations), plan)
        )
    except Refused:
        return _Trial(plan.conversion, None)
    return None if stop_requested() else trial


def _calmed(present: VerifiedPlan, trial: _Trial) -> _Trial:
    problem, schedule = trial.conversion.problem, trial.schedule or ()
    previous = trial.conversion.placements(present.operations)
    return trial._replace(schedule=steadied(problem, schedule, previous, check(problem, schedule).objective))
