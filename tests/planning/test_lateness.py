from fractions import Fraction

import pytest

from planning.analysis.explain import hopeless, why_late
from planning.analysis.lateness import For, Lateness
from planning.edits.moves import with_pins
from shop.model import Changeover, Downtime
from shop.verified import verify
from tests.planning.shops import any_plan, by_hand, every_plan, job, random_shop, shop_of, step


def test_a_job_waits_for_named_jobs():
    shop = shop_of(job("a", 2, M=2), job("b", 5, M=3), job("c", 4, M=1))
    plan = by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 5), ("c", "M", 5, 6))
    assert why_late(plan, 2) == "It queues 5 hours on M, behind jobs b (3 hours) and a (2 hours)."


def test_a_job_released_too_late_could_not_be_on_time_alone():
    plan = by_hand(shop_of(job("a", 4, release=3, M=2)), ("a", "M", 3, 5))
    assert why_late(plan, 0) == (
        "It could not be on time even alone: it is released at 3, and its earliest finish is 5."
    )


def test_a_resource_is_named_with_its_user():
    shop = shop_of(job("a", 3, needs={"Crane": 1}, M=3), job("b", 3, needs={"Crane": 1}, N=1))
    plan = by_hand(shop, ("a", "M", 0, 3), ("b", "N", 3, 4))
    assert why_late(plan, 1) == "It queues 3 hours for Crane, behind job a."


def test_the_changeovers_of_jobs_ahead_count_as_changeovers():
    changeovers = Changeover(None, "x", "y", Fraction(4)), Changeover(None, "y", "x", Fraction(2))
    shop = shop_of(
        *(job(name, 5, family=family, M=1) for name, family in ("ax", "by", "cx")), changeovers=changeovers
    )
    plan = by_hand(shop, ("a", "M", 0, 1), ("b", "M", 5, 6), ("c", "M", 8, 9))
    assert why_late(plan, 2) == (
        "It queues 2 hours on M, behind jobs a (1 hour) and b (1 hour). "
        "It also waits 6 hours for changeovers on M."
    )


def test_downtime_is_named():
    shop = shop_of(
        job("a", 1, family="x", M=1),
        job("b", 3, family="y", M=3),
        downtime=(Downtime("M", Fraction(4), Fraction(9)),),
        changeovers=(Changeover(None, "x", "y", Fraction(1)),),
    )
    sentence = why_late(by_hand(shop, ("a", "M", 0, 1), ("b", "M", 9, 12)), 1)
    assert "5 hours while M is closed" in sentence
    assert "does not fit before the downtime of M" in sentence


def test_a_slower_machine_is_named():
    plan = by_hand(shop_of(job("a", 2, M=2, N=5)), ("a", "N", 0, 5))
    assert why_late(plan, 0) == "It takes 5 hours on N, against 2 hours on M."


def test_a_pin_is_named():
    plan = by_hand(shop_of(job("a", 4, step(M=2))), ("a", "M", 6, 8))
    pinned = verify(with_pins(plan, plan.schedule, {0: "machine and start"}))
    assert why_late(pinned, 0) == "It is pinned to start at 6, so its earliest finish is 8."


@pytest.mark.parametrize("seed", range(150))
def test_waits_are_true_and_account_for_all_the_time(seed):
    plan = any_plan(random_shop(seed, jobs=6), seed)
    problem, schedule = plan.problem, plan.schedule
    lateness = Lateness(problem, schedule)
    for number, steps in enumerate(problem.steps_of):
        waits = lateness.waits(number)
        work = sum(dict(problem.steps[index].modes)[schedule[index].machine] for index in steps)
        assert work + sum(wait.ticks for wait in waits) == plan.end_of(number)
        for wait in waits:
            placed = schedule[wait.step]
            ready = schedule[wait.step - 1].end if wait.step != steps[0] else problem.jobs[number].release
            for other in wait.jobs:
                meanwhile = [
                    index
                    for index in problem.steps_of[other]
                    if schedule[index].start < placed.start and schedule[index].end > ready
                ]
                if wait.reason is For.JOBS:
                    assert any(schedule[index].machine == placed.machine for index in meanwhile)
                else:
                    assert any(problem.steps[index].needs for index in meanwhile)
            if wait.reason in (For.CLOSED, For.DOWNTIME):
                assert not problem.machines[placed.machine].calendar.always_open
        if plan.end_of(number) > problem.jobs[number].due:
            assert why_late(plan, number).endswith(".")


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_beats_the_earliest_finish(seed):
    plan = any_plan(random_shop(seed), seed)
    plans = [schedule for _, schedule in every_plan(plan.problem)]
    for number, steps in enumerate(plan.problem.steps_of):
        soonest = min(schedule[steps[-1]].end for schedule in plans)
        assert Lateness(plan.problem, plan.schedule).earliest_end(number) == soonest
        assert hopeless(plan, number) == (soonest > plan.problem.jobs[number].due)
