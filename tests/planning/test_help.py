from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction
from heapq import nlargest

import pytest

from planning.progress.replan import News, replanned
from planning.what_if.help import what_would_help
from planning.what_if.remedies import remedies
from shop.model import Shift
from tests.planning.shops import (
    ExhaustiveSearch,
    best_plan,
    brute_force,
    by_hand,
    job,
    random_shop,
    scenario_of,
    shop_of,
)

WEEKDAYS = {
    "plan_start": datetime(2027, 3, 1, 8),
    "shifts": (Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),),
}


def savings(plan):
    return {saving.title: saving.amount for saving in what_would_help(plan, brute_force, 1, 60).savings}


def test_an_unticked_machine_is_offered_again():
    plan = best_plan(shop_of(job("a", 3, M=3), job("b", 3, unticked="N", M=3, N=4)))
    assert savings(plan) == {"Another machine like M": 3, "Make N eligible again for job b": 2}


def test_overtime_saves_the_night():
    # Ten hours from Monday 08:00 end on Tuesday at 10:00; with two more hours a day, on Monday at 18:00.
    plan = best_plan(shop_of(job("a", 10, M=10), job("b", 99, N=10), **WEEKDAYS))
    assert savings(plan) == {"Overtime on M: Mon-Fri 16:00 to 18:00": 16}


def test_overtime_is_not_credited_for_evenings_already_past():
    plan = best_plan(shop_of(job("a", 10, M=17), **WEEKDAYS))
    work, _ = replanned(scenario_of(plan), plan, News(Fraction(25)))
    tuesday = best_plan(work.shop, work.progress)
    (overtime,) = what_would_help(tuesday, brute_force, 1, 60).savings
    assert overtime.proposal.plan.finish == 33  # 8 hours on Monday, and 9 from Tuesday 08:00


def test_a_scarce_resource_is_offered():
    plan = best_plan(shop_of(job("a", 3, needs={"Crane": 1}, M=3), job("b", 3, needs={"Crane": 1}, N=3)))
    assert savings(plan) == {"One more Crane": 3}


def test_searching_longer_is_not_counted_as_a_saving():
    poor = by_hand(shop_of(job("a", 9, M=3), job("b", 3, M=3)), ("a", "M", 0, 3), ("b", "M", 3, 6))
    answer = what_would_help(poor, brute_force, 1, 60)
    assert (answer.savings, answer.unchanged.extra_cost) == ([], -3)


def test_a_change_that_the_better_plan_does_not_use_gets_no_credit(monkeypatch):
    shop = shop_of(job("a", 9, M=3), job("b", 3, unticked="N", M=3, N=50))
    poor = by_hand(shop, ("a", "M", 0, 3), ("b", "M", 3, 6))

    class UnluckyWithNoChange(ExhaustiveSearch):
        def repair(self, problem, *more, **options):
            return poor.schedule if problem == poor.problem else super().repair(problem, *more, **options)

    monkeypatch.setattr("planning.solving.repair.NearbySearch", UnluckyWithNoChange)
    answer = what_would_help(poor, brute_force, 1, 60)
    assert (answer.savings, answer.unchanged.plan.cost) == ([], 0)


@pytest.mark.parametrize(("old_lateness", "offered"), [(100, [3]), (1000, [])])
def test_in_an_unproven_plan_only_a_saving_that_matters_is_offered(old_lateness, offered):
    shop = shop_of(job("a", 3, M=3), job("b", 3, M=3), job("old", 1 - old_lateness, O=1))
    plan = by_hand(shop, ("a", "M", 0, 3), ("b", "M", 3, 6), ("old", "O", 0, 1))
    answer = what_would_help(plan, brute_force, 1, 60)
    assert ([saving.amount for saving in answer.savings], answer.untried) == (offered, 0)


def test_changes_for_which_there_was_no_time_are_counted():
    plan = best_plan(shop_of(job("a", 3, M=3), job("b", 3, M=3)))
    answer = what_would_help(plan, brute_force, 1, -1)
    assert (answer.tried, answer.untried) == (0, len(remedies(plan)))


def test_a_saving_is_called_proven_only_when_both_solves_are():
    plan = best_plan(shop_of(job("a", 1, M=3), job("b", 3, M=3)))
    unsure = what_would_help(plan, lambda problem, _: replace(brute_force(problem), lower_bound=0), 1, 60)
    assert [saving.proposal.proven for saving in unsure.savings] == [False]


@pytest.mark.parametrize("seed", range(15))
def test_the_savings_are_the_largest_and_are_what_taking_them_gives(seed):
    plan = best_plan(random_shop(seed))
    gains = defaultdict(list)
    for kind, remedy in remedies(plan):
        gains[kind].append(plan.cost - best_plan(remedy.changed_shop()).cost)
    best_of_each_kind = [gain for kind in gains.values() for gain in nlargest(2, kind) if gain > 0]
    answer = what_would_help(plan, brute_force, 1, 60)
    assert [saving.amount for saving in answer.savings] == nlargest(5, best_of_each_kind)
    for saving in answer.savings:
        work = saving.proposal.taken(scenario_of(plan))
        assert not work.stale
        assert saving.proposal.plan.cost == best_plan(work.shop).cost == plan.cost - saving.amount
