"""A replan as the app makes it: the repair, the freeze, the freer plan and Undo."""

import random
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest

from planning.analysis.explain import why_late
from planning.edits.drop import dropped
from planning.edits.moves import overruled, pinned, with_pins
from planning.open_plan import OpenPlan
from planning.progress.replan import News, replanned, rush_finish
from planning.solving import planner, questions
from planning.solving.repair import harm_problem, under_freeze
from planning.what_if.deadlines import earliest_promise, promise_by
from planning.what_if.proposal import Proposal
from shop.conversion import build_problem, plan_from
from shop.model import Downtime, Shift
from shop.plan import Progress
from shop.verified import verify
from store.scenarios import ScenarioStore
from tests.planning.shops import (
    any_plan,
    brute_force,
    by_hand,
    job,
    random_job,
    random_shop,
    scenario_of,
    shop_of,
    step,
)

# The mills' order is poor, but no news from the lathes is a reason to change it.
PLAN = by_hand(
    shop_of(job("a", 4, L1=2, L2=2), job("b", 4, L1=2, L2=2), job("c", 9, Mill=2), job("d", 2, Mill=2)),
    *[("a", "L1", 0, 2), ("b", "L1", 2, 4), ("c", "Mill", 0, 2), ("d", "Mill", 2, 4)],
)
BREAKDOWN = Downtime("L1", Fraction(2), Fraction(20))


def repaired(plan, news, edited=None):
    scenario, _ = replanned(replace(scenario_of(plan), shop=edited or plan.shop), plan, news)
    free = build_problem(scenario.shop, scenario.progress, plan.operations)
    result = planner.repaired_result(scenario, under_freeze(free, scenario.progress, plan.operations))
    return verify(plan_from(free, scenario.progress, result))


def test_a_repair_leaves_alone_what_the_news_does_not_reach(engine):
    change = Proposal(PLAN, repaired(PLAN, News(Fraction(0), breakdown=BREAKDOWN)))
    assert [(row.job, row.moved) for row in change.differences] == [("b", True)]
    assert change.extra_cost == 0


def test_a_rush_job_goes_ahead_on_every_machine_of_its_route(engine):
    queues = [job(f"{machine}{n}", 99, **{machine: 3}) for machine in "AB" for n in range(4)]
    plan = by_hand(shop_of(*queues), *((f"{m}{n}", m, 3 * n, 3 * n + 3) for m in "AB" for n in range(4)))
    after = repaired(plan, News(Fraction(0), rush_job=job("rush", 4, step(1, A=3), step(2, B=1), weight=5)))
    assert (after.jobs[-1].end, Proposal(plan, after).moves) == (4, 0)


def test_a_replan_with_no_news_keeps_the_plan_and_its_bound():
    plan = verify(replace(PLAN.source, bound=Fraction(1)))
    scenario, _ = replanned(scenario_of(plan), plan, News(Fraction(1)))
    assert (scenario.stale, scenario.plan.operations, scenario.plan.bound) == (False, plan.operations, 1)
    assert scenario.progress.now == 1


@pytest.mark.parametrize("seed", range(25))
def test_frozen_work_stays_and_nothing_comes_forward_into_the_frozen_hours(seed):
    rng, plan = random.Random(seed), any_plan(random_shop(seed), seed)
    news = News(
        Fraction(1), rush_job=replace(random_job(rng, "rush"), weight=Fraction(50)), freeze=Fraction(4)
    )
    after = repaired(plan, news)
    early = {step for step in after.operations if step.start < 5 and step.job != "rush"}
    assert early == {step for step in plan.operations if step.start < 5}
    assert after.bound == 0


def test_frozen_work_that_a_breakdown_hits_is_planned_again():
    after = repaired(PLAN, News(Fraction(0), breakdown=BREAKDOWN, freeze=Fraction(9)))
    assert [step.machine for step in after.operations] == ["L1", "L2", "Mill", "Mill"]


def test_one_undo_takes_a_replan_back_and_the_freer_plan_is_only_offered(plans, engine):
    saved = plans.create("Week", scenario_of(PLAN))
    news, _ = replanned(saved.scenario, PLAN, News(Fraction(0), breakdown=BREAKDOWN))
    saved = plans.change(saved.id, saved.edition, "Replan", lambda _: news)
    planner.start(plans, saved, 20, replan=True)
    planner.wait(saved.id, 60)
    plan = verify(plans.open(saved.id).scenario.plan)
    freer = questions.find(saved.id, "freer", plan, None)
    assert freer.finished.wait(60)
    assert (plan.cost, freer.answer.cost) == (2, 0)
    saved = plans.open(saved.id)
    assert saved.scenario.plan.operations == plan.operations
    assert plans.undo(saved.id, saved.edition).scenario == scenario_of(PLAN)


def test_the_freeze_is_saved_with_the_plan(plans):
    scenario, _ = replanned(scenario_of(PLAN), PLAN, News(Fraction(1), freeze=Fraction(5, 2)))
    saved = plans.create("Week", scenario)
    assert ScenarioStore(plans.path).open(saved.id).scenario.progress.frozen_until == Fraction(7, 2)


def test_the_soonest_finish_of_a_new_job_respects_shifts():
    shifts = (Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),)
    shop = shop_of(job("a", 9, M=1), plan_start=datetime(2027, 3, 5, 8), shifts=shifts)  # a Friday
    plan = by_hand(shop, ("a", "M", 0, 1))
    news = News(Fraction(6), rush_job=job("new", 0, M=3))
    assert rush_finish(scenario_of(plan), plan, news) == 73  # Monday 09:00


MILL_DOWN = Downtime("Mill", Fraction(2), Fraction(5))


@pytest.mark.parametrize(
    ("news", "finish"),
    [
        (News(Fraction(1)), 3),  # behind the job under way
        (News(Fraction(1), freeze=Fraction(2)), 5),
        (News(Fraction(1), breakdown=MILL_DOWN), 6),
    ],
)
def test_a_rush_job_is_due_when_it_can_be_done(news, finish):
    rush = job("rush", 0, weight=9, Mill=1)
    assert rush_finish(scenario_of(PLAN), PLAN, replace(news, rush_job=rush)) == finish
    assert repaired(PLAN, replace(news, rush_job=replace(rush, due=Fraction(finish)))).jobs[-1].end == finish


def test_the_sooner_date_that_is_offered_can_be_met_under_a_freeze():
    shop = shop_of(job("a", 2, M=2), job("b", 4, M=2), job("c", 6, M=2))
    plan = by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 4), ("c", "M", 4, 6))
    plan, new = repaired(plan, News(Fraction(1), freeze=Fraction(2))), job("new", 0, M=1)
    promise = earliest_promise(plan, new, brute_force, 1)
    assert (promise.finish, promise.going_first) == (7, 5)
    assert promise_by(plan, new, promise.going_first, brute_force, 1).plan.jobs[-1].end == 5


def test_why_late_names_the_breakdown_and_the_freeze():
    rush = job("rush", 2, Mill=1)
    broken = repaired(PLAN, News(Fraction(1), rush_job=rush, breakdown=MILL_DOWN))
    assert "There is a breakdown of Mill from 2 until 5." in why_late(broken, 4)
    assert "frozen" not in why_late(broken, 4) and "breakdown" not in why_late(broken, 1)
    frozen = repaired(PLAN, News(Fraction(1), rush_job=rush, freeze=Fraction(2)))
    assert why_late(frozen, 4).endswith("It cannot go ahead of the work that is frozen until 3.")


def test_why_late_leaves_out_news_that_is_a_small_part_of_the_lateness():
    shop = shop_of(job("long", 40, Mill=40), job("last", 2, Mill=1, Lathe=50))
    plan = by_hand(shop, ("long", "Mill", 0, 40), ("last", "Mill", 40, 41))
    stop = Downtime("Lathe", Fraction(1), Fraction(3))
    said = why_late(repaired(plan, News(Fraction(1), breakdown=stop, freeze=Fraction(2))), 1)
    assert "behind job long" in said and "frozen" not in said and "breakdown" not in said


def test_why_late_names_a_short_freeze_that_holds_a_rush_job_behind_long_work():
    shop = shop_of(job("a", 2, Mill=2), job("long", 42, Mill=40))
    plan = by_hand(shop, ("a", "Mill", 0, 2), ("long", "Mill", 2, 42))
    frozen = repaired(plan, News(Fraction(1), rush_job=job("rush", 3, Mill=1), freeze=Fraction(2)))
    assert why_late(frozen, 2).endswith("It cannot go ahead of the work that is frozen until 3.")


def test_a_drop_names_the_frozen_work_that_it_pushes():
    frozen = repaired(PLAN, News(Fraction(0), freeze=Fraction(1)))
    mill = frozen.conversion.machine_index["Mill"]
    assert overruled(frozen, dropped(frozen, 3, mill, 0), 3) == [
        "It pushes work that is frozen until 1: job c."
    ]
    assert overruled(frozen, dropped(frozen, 3, mill, 5), 3) == []


def replan_in_a_tab(plans, plan, news):
    tab = OpenPlan(plans, plans.create("Week", scenario_of(plan)))
    tab.replan(plan, news, 1)
    tab.wait_for_solve(60)
    planner.drop(tab.saved.id)
    assert not tab.saved.scenario.stale
    return verify(tab.saved.scenario.plan), tab.messages


def pinned_route(**saws):
    """Its second and third steps are pinned, and so is the other job."""
    route = job("route", 9, step(1, **saws), step(2, Mill=2), step(3, Pack=1))
    shop = shop_of(route, job("other", 9, Mill=1), job("first", 1, Saw=1))
    rows = ("route", "Saw", 1, 3), ("route", "Mill", 3, 5), ("route", "Pack", 5, 6)
    plan = by_hand(shop, *rows, ("other", "Mill", 0, 1), ("first", "Saw", 0, 1))
    return verify(with_pins(plan, plan.schedule, dict.fromkeys([1, 2, 3], "machine and start")))


@pytest.mark.parametrize("more", [{}, {"freeze": Fraction(9)}, {"rush_job": job("rush", 9, Pack=1)}])
def test_a_breakdown_ahead_of_a_pinned_step_releases_that_pin(plans, more):
    news = News(Fraction(0), breakdown=Downtime("Saw", Fraction(0), Fraction(4)), **more)
    after, said = replan_in_a_tab(plans, pinned_route(Saw=2), news)
    assert said == ["The breakdown is in the way of job route: no longer pinned."]
    assert [row.job for row in after.steps if row.pinned] == ["other"]


def test_a_pin_stays_if_the_work_ahead_can_be_hurried(plans):
    news = News(Fraction(0), breakdown=Downtime("Saw", Fraction(0), Fraction(1)))
    after, said = replan_in_a_tab(plans, pinned_route(Saw=2), news)
    assert (said, sum(row.pinned for row in after.steps), after.jobs[-1].end) == ([], 3, 4)


def test_a_replan_to_an_earlier_time_names_the_work_that_is_no_longer_started(plans):
    later = verify(replanned(scenario_of(PLAN), PLAN, News(Fraction(3)))[0].plan)
    _, said = replan_in_a_tab(plans, later, News(Fraction(1)))
    assert said == ["The time is set back to 1, so work on jobs b and d has not started."]


def test_a_pinned_step_that_starts_again_loses_its_pin():
    held = verify(with_pins(PLAN, PLAN.schedule, {0: "machine and start"}))
    after = repaired(held, News(Fraction(1), breakdown=Downtime("L1", Fraction(1), Fraction(5))))
    assert not replanned(scenario_of(after), after, News(Fraction(2)))[0].stale
    assert not after.steps[0].pinned


def test_a_pinned_step_that_has_not_started_after_all_is_named_as_unpinned(plans):
    held = verify(with_pins(PLAN, PLAN.schedule, {0: "machine and start"}))
    _, said = replan_in_a_tab(plans, held, News(Fraction(1), not_started=("a",)))
    assert said == ["The news is in the way of job a: no longer pinned."]


@pytest.mark.parametrize(
    ("name", "machine", "start", "news"),
    [
        ("b", "L1", 20, News(Fraction(0), breakdown=BREAKDOWN)),
        ("b", "L2", 2, News(Fraction(0), breakdown=BREAKDOWN)),
        ("a", "L1", 7, News(Fraction(1), not_started=("a",))),
    ],
)
def test_a_pin_typed_since_the_plan_stays_if_it_avoids_the_news(name, machine, start, news):
    typed = pinned(PLAN.shop, (name, 1, ""), machine, Fraction(start))
    held = [(row.job, row.machine, row.start) for row in repaired(PLAN, news, typed).steps if row.pinned]
    assert held == [(name, machine, start)]


def test_lateness_that_a_new_due_date_has_forgiven_is_not_free_again():
    later = replace(PLAN.shop, jobs=(*PLAN.shop.jobs[:3], job("d", 4, Mill=2)))
    dues = [harm_problem(build_problem(shop, Progress()), PLAN).jobs[3].due for shop in (PLAN.shop, later)]
    assert dues == [4, 4]


def test_a_repair_that_ends_after_its_undo_is_not_saved(plans, engine):
    saved = plans.create("Week", scenario_of(PLAN))
    news, _ = replanned(saved.scenario, PLAN, News(Fraction(0), breakdown=BREAKDOWN))
    saved = plans.change(saved.id, saved.edition, "Replan", lambda _: news)
    plans.undo(saved.id, saved.edition)
    planner.start(plans, saved, 20, replan=True)
    planner.wait(saved.id, 60)
    assert (plans.open(saved.id).scenario, plans.open(saved.id).redo_label) == (scenario_of(PLAN), "Replan")
