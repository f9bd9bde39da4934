"""A promise is stored, and is kept by every solve and offer, or else named."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from planning.edits.drop import dropped
from planning.edits.moves import overruled, with_pins
from planning.open_plan import OpenPlan
from planning.progress.replan import News
from planning.solving.scenario_solve import solve_scenario
from planning.what_if.deadlines import earliest_promise, on_time, promise_by
from planning.what_if.help import what_would_help
from planning.what_if.insertion import job_like, may_lack_steps, order_for, with_whole_route
from sheets.export.workbook import export_workbook
from shop.conversion import build_problem, plan_from
from shop.model import Basis, Downtime, Routing
from shop.plan import Progress
from shop.resolve import resolved
from shop.scenario import Scenario
from shop.validate import Refused
from shop.verified import verified_or_none, verify
from solver.result import Options
from solver.solve import solve
from tests.planning.shops import (
    best_plan,
    brute_force,
    by_hand,
    every_plan,
    job,
    random_shop,
    scenario_of,
    shop_of,
    step,
)
from tests.planning.test_repair import repaired
from tests.sheets.export.books import read_back

URGENT = best_plan(shop_of(job("urgent", 2, weight=10, M=2)))
# The order goes first, which costs far more than being late with it would.
PROMISED = promise_by(URGENT, job("order", 0, M=3), Fraction(3), brute_force, 1).plan


def solved(scenario, engine=brute_force):
    conversion = build_problem(scenario.shop, scenario.progress)
    result = solve_scenario(scenario, conversion, Options(20), engine)
    return verify(plan_from(conversion, scenario.progress, result))


def promising(job, time):
    return replace(job, promised=Fraction(time))


def test_a_better_plan_keeps_the_promise(engine):
    assert (PROMISED.cost, PROMISED.shop.jobs[1].promised) == (30, 3)
    for scenario in (scenario_of(PROMISED), Scenario(PROMISED.shop)):
        better = solved(scenario, engine)
        assert (better.jobs[1].end, better.proven, better.missed_promises) == (3, True, [])


@pytest.mark.parametrize("proven", [False, True])
def test_no_offer_breaks_it(proven, engine):
    plan = verify(replace(PROMISED.source, bound=PROMISED.cost * proven))
    found = what_would_help(plan, engine, 5, 60)
    assert found.unchanged is None
    assert [saving.proposal.plan.jobs[1].end for saving in found.savings] == [3]  # on another machine
    with pytest.raises(Refused, match="keep what was promised for job order"):
        on_time(plan, 0, engine, 5)
    assert earliest_promise(plan, job("next", 0, M=1), engine, 5).going_first > 3


def test_a_sooner_date_goes_round_an_earlier_promise():
    shop = shop_of(promising(job("first", 2, M=2), 2), job("other", 4, M=2))
    plan, new = by_hand(shop, ("first", "M", 0, 2), ("other", "M", 2, 4)), job("next", 0, M=1)
    promise = earliest_promise(plan, new, brute_force, 1)
    assert (promise.finish, promise.going_first) == (5, 3)


def test_it_outlasts_an_export():
    assert read_back(export_workbook(PROMISED)).shop.jobs[1].promised == 3


def test_a_drag_may_break_it_but_says_so_and_the_next_solve_mends_it():
    plan = solved(scenario_of(PROMISED))
    schedule = dropped(plan, 0, 0, 0)
    assert overruled(plan, schedule, 0) == ["Job order was promised by 3, and would end 2 hours after that."]
    moved = verify(with_pins(plan, schedule, {}))
    assert moved.missed_promises == ["Job order was promised by 3, and ends 2 hours after that."]
    assert solved(scenario_of(moved)).missed_promises == []


def test_a_promise_is_saved_from_the_present_plan_and_not_from_one_that_ignores_the_other_jobs():
    shop = shop_of(job("a", 2, M=2), job("b", 4, M=2), promising(job("c", 9, M=1), 1))
    plan, starts = by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 4), ("c", "M", 4, 5)), []

    def engine(problem, options):
        starts.append([placed.start for placed in options.start])
        return brute_force(problem, options)

    assert solved(scenario_of(plan), engine).missed_promises == []
    assert starts == [[1, 3, 0]]


def test_the_bound_does_not_outlive_a_promise_broken_by_hand():
    shop = shop_of(job("a", 2, weight=9, M=2), job("b", 2, M=2), promising(job("order", 9, M=1), 1))
    plan = solved(Scenario(shop))
    worse = by_hand(shop, ("a", "M", 2, 4), ("b", "M", 0, 2), ("order", "M", 4, 5))
    assert plan.bound < worse.cost
    assert with_pins(plan, worse.schedule, {}).bound == 0


def test_a_breakdown_loses_it_by_as_little_as_can_be_and_spares_the_others(plans, engine):
    shop = shop_of(
        promising(job("lost", 2, M=2), 2), promising(job("kept", 9, M=1), 3), job("heavy", 5, weight=50, M=2)
    )
    plan = by_hand(shop, ("lost", "M", 0, 2), ("kept", "M", 2, 3), ("heavy", "M", 3, 5))
    tab = OpenPlan(plans, plans.create("Week", scenario_of(plan)))
    tab.replan(plan, News(Fraction(0), breakdown=Downtime("M", Fraction(0), Fraction(2))), 1)
    tab.wait_for_solve(60)
    repaired = verified_or_none(tab.saved.scenario.plan)
    for after in (repaired, solved(scenario_of(repaired), engine), solved(Scenario(repaired.shop), engine)):
        assert [row.end for row in after.jobs] == [5, 3, 7]
        assert after.missed_promises == ["Job lost was promised by 2, and ends 3 hours after that."]


def test_a_plan_is_not_the_best_while_a_promise_may_be_saved():
    plan = solved(Scenario(shop_of(promising(job("order", 9, M=2), 2), job("other", 9, M=2))))
    moved = verify(with_pins(plan, dropped(plan, 1, 0, 0), {}))
    assert (moved.cost, moved.proven) == (0, False)
    assert moved.quality == "No cheaper plan keeps the promises as well"
    hopeless = solved(Scenario(shop_of(promising(job("order", 9, M=2), 1), job("other", 9, M=2))))
    assert (len(hopeless.missed_promises), hopeless.proven, hopeless.quality) == (1, True, "Proven best")


def missed_by(plan):
    return [sentence.split()[1] for sentence in plan.missed_promises]


def test_a_replan_keeps_a_new_promise_though_another_is_missed():
    shop = shop_of(promising(job("lost", 9, N=2), 1), job("a", 9, M=2), job("b", 9, M=2))
    plan = by_hand(shop, ("lost", "N", 0, 2), ("a", "M", 0, 2), ("b", "M", 2, 4))
    typed = replace(shop, jobs=(*shop.jobs[:2], promising(shop.jobs[2], 2)))
    assert missed_by(repaired(plan, News(Fraction(0)), typed)) == ["lost"]


def test_no_promise_is_broken_by_a_minute_to_save_hours_of_a_lost_one():
    shop = shop_of(promising(job("lost", 999, M=180), 60), promising(job("kept", 999, M=200), 379))
    assert missed_by(solved(Scenario(shop))) == ["lost"]


def test_a_repair_breaks_no_promise_for_one_that_was_missed_already():
    shop = shop_of(job("a", 99, M=2), promising(job("kept", 99, M=5), 9), promising(job("lost", 99, M=1), 0))
    plan = by_hand(shop, ("a", "M", 0, 2), ("kept", "M", 2, 7), ("lost", "M", 7, 8))
    after = repaired(plan, News(Fraction(0), breakdown=Downtime("M", Fraction(0), Fraction(4))))
    assert missed_by(after) == ["lost"]


def test_a_repair_moves_a_job_to_keep_a_promise_by_a_minute(engine):
    shop = shop_of(*(job(name, 999, M=120) for name in "abc"), promising(job("order", 999, M=120), 480))
    plan = by_hand(shop, *((each.name, "M", 120 * n, 120 * n + 120) for n, each in enumerate(shop.jobs)))
    after = repaired(plan, News(Fraction(0), breakdown=Downtime("M", Fraction(0), Fraction(1))))
    assert missed_by(after) == []


@pytest.mark.parametrize("seed", range(40))
def test_promises_are_kept_if_any_plan_keeps_them_and_the_bound_is_true(seed, request):
    rng, shop = random.Random(seed), random_shop(seed, jobs=4)
    limits = {number: rng.randint(1, 8) for number in rng.sample(range(4), 2)}
    jobs = (promising(each, limits[n]) if n in limits else each for n, each in enumerate(shop.jobs))
    plan = solved(Scenario(replace(shop, jobs=tuple(jobs))), solve if seed < 4 else brute_force)

    free = build_problem(shop, Progress())
    plans = [
        (free.cost(cost), [free.time(end) for end in free.problem.finishes_in(schedule)])
        for cost, schedule in every_plan(free.problem)
    ]
    can_keep_all = any(all(ends[n] <= limit for n, limit in limits.items()) for _, ends in plans)
    assert bool(plan.missed_promises) != can_keep_all
    allowed = {n: max(limit, plan.jobs[n].end) for n, limit in limits.items()}
    as_faithful = [cost for cost, ends in plans if all(ends[n] <= end for n, end in allowed.items())]
    assert plan.bound == plan.cost == min(as_faithful)


def per_piece(number, **times):
    return replace(step(number, **times), bases=dict.fromkeys(times, Basis.PER_PIECE))


ROUTE = (per_piece(10, Saw=1), step(20, Oven=8), replace(per_piece(30, Mill=2), setups={"Mill": Fraction(3)}))


def ordered(name, steps, **fields):
    return replace(job(name, 99, *(replace(each, quantity=Fraction(5)) for each in steps)), **fields)


def times_of(shop, job):
    return [sum(each.times.values()) for each in resolved(replace(shop, jobs=(job,))).jobs[0].steps]


@pytest.mark.parametrize("known_from", ["routing", "another order"])
def test_the_same_work_as_a_half_finished_job_is_its_whole_route(known_from):
    half = ordered("half", [replace(ROUTE[2], done=Fraction(4))])
    if known_from == "routing":
        shop = shop_of(half := replace(half, product="Pin"), routings=(Routing("Pin", ROUTE),))
    else:
        shop = shop_of(half, ordered("whole", ROUTE), ordered("unlike", [*ROUTE, step(40, Saw=1)]))
    twice = job_like(with_whole_route(shop, half), "new", Fraction(2))
    assert times_of(shop, twice) == [10, 8, 23]  # the oven's time and the set-up stay
    assert not may_lack_steps(shop, twice)


def test_a_route_that_begins_late_and_cannot_be_completed_is_doubted():
    shop = shop_of(half := ordered("half", ROUTE[1:]), job("other", 9, step(10, Saw=1)))
    assert may_lack_steps(shop, with_whole_route(shop, half))


def test_an_order_by_product_and_quantity():
    shop = shop_of(
        ordered("old", ROUTE[2:], product="Pin", family="Steel"), routings=(Routing("Pin", ROUTE),)
    )
    order = order_for(shop, "Pin", "new", Fraction(7))
    assert (times_of(shop, order), order.family) == ([7, 8, 17], "Steel")


def test_size_multiplies_plain_times_but_not_outside_work_or_a_promise():
    outside = replace(step(2), duration=Fraction(24))
    twice = job_like(promising(job("a", 9, step(M=2), outside), 9), "new", Fraction(2))
    assert (twice.steps[0].times["M"], twice.steps[1].duration, twice.promised) == (4, 24, None)
