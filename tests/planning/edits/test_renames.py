from dataclasses import replace
from fractions import Fraction

from planning.edits.renames import Renames, edited
from planning.progress.replan import News, replanned
from shop.verified import verified_or_none
from tests.planning.shops import best_plan, by_hand, job, scenario_of, shop_of

PLAN = by_hand(shop_of(job("a", 9, M=4), job("b", 2, M=1)), ("a", "M", 0, 4), ("b", "M", 4, 5))
RENAMED = shop_of(job("axle", 9, Mill=4), job("b", 2, Mill=1))
NAMES = Renames({"a": "axle"}, {"M": "Mill"})


def test_a_new_name_leaves_the_plan_up_to_date():
    scenario = edited(scenario_of(PLAN), RENAMED, NAMES)
    assert not scenario.stale
    assert verified_or_none(scenario.plan).steps[0].job == "axle"


def test_started_work_follows_new_names():
    scenario = edited(replanned(scenario_of(PLAN), PLAN, News(Fraction(1)))[0], RENAMED, NAMES)
    assert best_plan(scenario.shop, scenario.progress).schedule == PLAN.schedule


def test_a_new_name_with_another_edit_still_makes_the_plan_stale():
    assert edited(scenario_of(PLAN), replace(RENAMED, horizon=Fraction(9)), NAMES).stale


def test_the_name_of_a_removed_job_can_be_used_again():
    scenario = edited(scenario_of(PLAN), shop_of(job("b", 2, M=1)), Renames(removed_jobs=frozenset("a")))
    scenario = edited(scenario, shop_of(job("a", 2, M=1)), Renames({"b": "a"}))
    assert scenario.stale
    assert verified_or_none(scenario.plan).operations == PLAN.operations
