from dataclasses import replace
from fractions import Fraction

from planning.checked import checked
from planning.renames import edited
from planning.replan import News, replanned
from tests.planning.shops import best_plan, by_hand, job, shop_of, work_of

PLAN = by_hand(shop_of(job("a", 9, M=4), job("b", 2, M=1)), ("a", "M", 0, 4), ("b", "M", 4, 5))
RENAMED = shop_of(job("axle", 9, Mill=4), job("b", 2, Mill=1))


def test_a_new_name_leaves_the_plan_up_to_date():
    work = edited(work_of(PLAN), RENAMED)
    assert not work.stale
    assert checked(work.planned).report.steps[0].job == "axle"


def test_started_work_follows_new_names():
    work = edited(replanned(work_of(PLAN), PLAN, News(Fraction(1)))[0], RENAMED)
    assert best_plan(work.shop, work.progress).schedule == PLAN.schedule


def test_a_new_name_with_another_edit_still_makes_the_plan_stale():
    assert edited(work_of(PLAN), replace(RENAMED, horizon=Fraction(9))).stale


def test_the_name_of_a_removed_job_can_be_used_again():
    work = edited(work_of(PLAN), shop_of(job("b", 2, M=1)))
    work = edited(work, shop_of(job("a", 2, M=1)))
    assert work.stale
    assert checked(work.planned).plan == PLAN.plan
