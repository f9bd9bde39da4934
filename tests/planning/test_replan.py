import random
import threading
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from types import SimpleNamespace

import pytest

from planning.analysis.compare import differences
from planning.edits.moves import moved, with_pins
from planning.progress.replan import News, replanned
from planning.solving import questions
from planning.solving.scenario_solve import solve_scenario
from planning.what_if.calmer import calmer_plans
from planning.what_if.proposal import Proposal
from shop.conversion import build_problem, plan_from
from shop.model import Downtime, TimeUnit
from shop.validate import Refused
from shop.verified import verify
from solver.problem import Objective
from solver.result import Options
from tests.planning.shops import (
    any_plan,
    best_plan,
    brute_force,
    by_hand,
    job,
    random_job,
    random_shop,
    scenario_of,
    shop_of,
    step,
)


def replan(plan, now, engine=brute_force, **news):
    scenario, _ = replanned(scenario_of(plan), plan, News(Fraction(now), **news))
    conversion = build_problem(scenario.shop, scenario.progress, plan.operations)
    result = solve_scenario(scenario, conversion, Options(), engine)
    return verify(plan_from(conversion, scenario.progress, result))


def times(plan):
    return {planned.job: (planned.machine, planned.start, planned.end) for planned in plan.operations}


@pytest.fixture
def plan():
    shop = shop_of(job("a", 4, M=4, N=4), job("b", 6, M=2), job("c", 30, M=1, N=1))
    return by_hand(shop, ("a", "M", 0, 4), ("b", "M", 4, 6), ("c", "M", 6, 7))


def test_without_news_nothing_moves(plan):
    assert differences(plan, replan(plan, 1)) == []


def test_a_rush_job_waits_for_started_work_and_the_changes_are_listed(plan):
    after = replan(plan, 1, rush_job=job("rush", 5, weight=9, M=1))
    assert times(after)["a"] == ("M", 0, 4)
    assert times(after)["rush"] == ("M", 4, 5)
    listed = {change.job: change.what for change in differences(plan, after)}
    assert listed.keys() == {"rush", "b", "c"}
    assert (listed["rush"], listed["b"]) == ("New", "Starts 1 hour later")


def test_of_equally_good_plans_the_engine_moves_least(engine):
    # Nothing need be late, and the rush job can have N if d merely slips.
    shop = shop_of(*(job(name, 20, M=2, N=2) for name in "abcd"))
    before = by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 4), ("c", "N", 0, 2), ("d", "N", 2, 4))
    after = replan(before, 1, engine, rush_job=job("rush", 3, N=1))
    changed = [(change.job, change.moved, change.slipped) for change in differences(before, after)]
    assert (after.cost, sorted(changed)) == (0, [("d", False, True), ("rush", False, False)])


def test_a_job_done_early_frees_its_machine(plan):
    after = replan(plan, 1, done=("a", "c"), rush_job=job("rush", 2, M=1))
    assert times(after)["a"] == ("M", 0, 1)
    assert times(after)["rush"] == ("M", 1, 2)
    assert "c" not in times(after)


def test_a_job_that_has_not_begun_is_planned_again(plan):
    assert times(replan(plan, 1, not_started=("a",)))["a"] == ("N", 1, 5)


def test_a_job_caught_in_a_breakdown_resumes_or_starts_again(plan):
    resumed = replan(plan, 2, breakdown=Downtime("M", Fraction(2), Fraction(5), may_pause=True))
    assert times(resumed)["a"] == ("M", 0, 7)
    restarted = replan(plan, 2, breakdown=Downtime("M", Fraction(2), Fraction(5)))
    assert times(restarted)["a"] == ("N", 2, 6)
    for after in (resumed, restarted):
        assert after.conversion.notes[0].startswith("Job a was caught")


def test_a_breakdown_frees_the_pins_in_its_way(plan):
    pinned = verify(with_pins(plan, plan.schedule, {1: "machine and start"}))
    news = News(Fraction(2), breakdown=Downtime("M", Fraction(2), Fraction(5), may_pause=True))
    assert replanned(scenario_of(pinned), pinned, news)[1] == ["b"]
    assert times(replan(pinned, 2, breakdown=news.breakdown))["b"] == ("M", 7, 9)


def test_started_work_cannot_be_moved_by_hand(plan):
    with pytest.raises(Refused, match="Started work stays"):
        moved(replan(plan, 1), 0, machine=1, before=None)


def test_bad_news_is_refused_with_the_reason(plan):
    with pytest.raises(Refused, match="does not end after it starts"):
        replan(plan, 2, breakdown=Downtime("M", Fraction(2), Fraction(1)))
    with pytest.raises(Refused, match="nothing left"):
        replan(plan, 0, done=("a", "b", "c"))


def test_a_little_cost_buys_fewer_moves(engine):
    # The rush job needs M. Sending a to N saves 1 of 41.
    shop = shop_of(job("a", 1, M=1, N=1), job("old", -39, step(O=1)))
    before = by_hand(shop, ("a", "M", 0, 1), ("old", "O", 0, 1))
    after = replan(before, 0, engine, rush_job=job("rush", 1, weight=9, M=1))
    assert (after.cost, Proposal(before, after).moves) == (40, 1)
    calmest = calmer_plans(after, before)[-1]
    assert (calmest.moves, calmest.slips, calmest.plan.cost) == (0, 1, 41)


def test_a_job_that_passes_a_queue_is_one_move_and_the_others_slip():
    shop = shop_of(*(job(name, 9, M=1) for name in "abcd"))
    before, after = (
        by_hand(shop, *((n, "M", at, at + 1) for at, n in enumerate(o))) for o in ("abcd", "dabc")
    )
    change = Proposal(before, after)
    assert (change.moves, change.slips) == (1, 3)
    assert change.differences[0].what == "Changes its place on M and starts 3 hours earlier"


@pytest.mark.parametrize("seed", range(40))
def test_started_work_stays_and_the_rest_is_the_best_from_now(seed):
    rng, plan = random.Random(seed), any_plan(random_shop(seed), seed)
    now = Fraction(rng.randint(1, 8), 2)
    after = replan(plan, now, rush_job=random_job(rng, "rush"))
    started = {planned for planned in plan.operations if planned.start < now}
    assert {planned for planned in after.operations if planned.start < now} == started
    assert after.cost == best_plan(after.shop, after.source.progress).cost


@pytest.mark.parametrize("seed", range(40))
def test_any_run_of_news_leaves_a_valid_plan(seed):
    rng, plan = random.Random(seed), any_plan(random_shop(seed), seed)
    for now in (Fraction(1), Fraction(5, 2), Fraction(4)):
        broken = Downtime(rng.choice("AB"), now - rng.randint(0, 1), now + 2, rng.random() < 0.5)
        done = tuple(row.name for row in plan.jobs[1:] if rng.random() < 0.3)
        ended = {planned for planned in plan.operations if planned.end <= broken.start}
        plan = replan(plan, now, done=done, breakdown=broken)
        assert ended <= set(plan.operations)
        for row in plan.steps:
            if row.machine == broken.machine:
                assert all(end <= broken.start or start >= broken.end for start, end in row.spans)


def test_plans_in_other_units_are_compared_on_one_clock(plan):
    minutes = shop_of(job("a", 240, M=240), job("b", 360, M=120), unit=TimeUnit.MINUTES)
    other = by_hand(minutes, ("a", "M", 0, 240), ("b", "M", 240, 360))
    assert [(change.job, change.what) for change in differences(plan, other)] == [("c", "Removed")]


def test_costs_in_other_units_are_converted_before_they_are_subtracted():
    hours = by_hand(shop_of(job("a", 1, M=2), job("b", 9, M=1)), ("a", "M", 0, 2), ("b", "M", 2, 3))
    shop = shop_of(job("a", 60, M=120), job("b", 540, M=60), unit=TimeUnit.MINUTES)
    minutes = by_hand(shop, ("a", "M", 60, 180), ("b", "M", 0, 60))
    assert [(change.job, change.extra_cost) for change in differences(hours, minutes)] == [
        ("a", 60),
        ("b", 0),
    ]
    assert (Proposal(hours, minutes).extra_cost, Proposal(minutes, hours).extra_cost) == (60, -1)


def test_a_relabelled_unit_moves_nothing(plan):
    relabelled = verify(replace(plan.source, shop=replace(plan.shop, unit=TimeUnit.DAYS)))
    assert differences(plan, relabelled) == []


def test_costs_of_different_objectives_are_not_subtracted(plan):
    other = verify(replace(plan.source, shop=replace(plan.shop, objective=Objective.COMPLETION)))
    assert other.cost != plan.cost
    assert (differences(plan, other), Proposal(plan, other).extra_cost) == ([], 0)


def test_stop_ends_the_search_for_fewer_moves(engine, monkeypatch):
    monkeypatch.setattr("planning.solving.steadying.steadying_seconds", lambda problem: 3600)
    monkeypatch.setattr("solver.steady.Child", lambda *_, **__: never_answers)
    told = threading.Event()
    never_answers = SimpleNamespace(tell=lambda task: told.set(), end=lambda: None)
    shop = shop_of(job("a", 1, weight=100, M=1), job("b", 9, M=1))
    before = by_hand(shop, ("a", "M", 1, 2), ("b", "M", 0, 1))
    after = by_hand(shop, ("a", "M", 0, 1), ("b", "M", 1, 2))
    task = questions.ask("a plan", "calmer", after, None, 4, lambda solve: calmer_plans(after, before))
    assert told.wait(60)
    task.stop()
    assert task.finished.wait(60) and task.answer == []


def test_with_dates_a_relabelled_unit_does_shift_the_work(plan):
    hours = replace(plan.shop, plan_start=datetime(2027, 3, 1))
    before, after = (
        verify(replace(plan.source, shop=shop)) for shop in (hours, replace(hours, unit=TimeUnit.DAYS))
    )
    assert {change.job for change in differences(before, after) if change.slipped} >= {"b", "c"}
