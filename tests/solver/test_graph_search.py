"""The search for routed shops, piece by piece."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks.plants import RULES as PLANT_RULES
from benchmarks.plants import plant_with
from solver.checker import check
from solver.construct.dispatch import earliest_due_date
from solver.construct.obstacles import survey
from solver.problem import Calendar, Job, Machine, Mode, Need, Problem, Step
from solver.result import Rule
from tests.solver.problems import RULES, seeds, start_run, with_rules

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("compiled")]

TIMES = ("machine", "start", "end", "done", "tick", "end_tick", "setup", "overrun", "reach")


def searches(run, count=1, anchor=None):
    from solver.search.graph_aims import fewest_moves, least_cost
    from solver.search.graph_search import GraphSearch
    from solver.search.graph_tables import GraphTables

    tables = GraphTables(run.problem, run.starting_point)
    goal = fewest_moves(tables, anchor, 10**9) if anchor else least_cost(tables)
    made = [GraphSearch(tables, goal, seed) for seed in range(count)]
    for search in made:
        search.start_from(run.starting_point)
    return made


def random_runs(count, steps):
    for seed in seeds(count):
        problem = with_rules(
            Random(seed), steps, tuple(rule for rule in RULES if rule != "pins" or seed % 4 == 0)
        )
        if not survey(problem)[0]:
            yield seed, start_run(problem, 1000, seed)


def assert_timed_as_in_full(moving, fresh, label):
    fresh.go_to(*moving.present())
    steps = moving.tables.count
    for field in TIMES:
        assert np.array_equal(moving.graph.nodes[field][:steps], fresh.graph.nodes[field][:steps]), (
            label,
            field,
        )
    assert np.array_equal(moving.graph.totals, fresh.graph.totals), label


@pytest.mark.parametrize("anchored", [False, True])
def test_timing_what_a_move_reaches_equals_timing_everything(anchored):
    changed = 0
    for seed, run in random_runs(150, 24):
        moving, fresh = searches(run, 2, run.starting_point if anchored else None)
        first = moving.present()[0]
        for moves, heat in [(1, 1e9)] * 15 + [(200, 1e9), (200, 1), (200, 0)]:
            moving.anneal(heat * moving.hot, moves)
            assert_timed_as_in_full(moving, fresh, seed)
        changed += not np.array_equal(first, moving.present()[0])
    assert changed > 0.4 * len(seeds(150))


@pytest.mark.parametrize("rules", ["none", *PLANT_RULES, "all"])
def test_the_same_holds_in_a_plant(rules):
    moving, fresh = searches(start_run(plant_with(rules, 60, 1), 1000), 2)
    for heat in (30, 3, 1, 0.1):
        moving.anneal(heat * moving.hot, 5000)
        assert_timed_as_in_full(moving, fresh, heat)


def test_the_graph_is_a_plan_at_the_cost_it_claims():
    valid = 0
    for seed, run in random_runs(200, 16):
        (search,) = searches(run)
        search.anneal(1e9 * search.hot, 100)
        nodes = search.graph.nodes[: search.tables.count]
        verdict = check(run.problem, search.tables.schedule(nodes["mode"], nodes["start"], nodes["end"]))
        cost, overrun, _, setup, finishes, _ = search.graph.totals
        limits = {Rule.HORIZON, Rule.DEADLINE, Rule.PINNED_START}
        if nodes["end"].max() <= search.tables.exact_until:
            assert {violation.rule for violation in verdict.violations} <= (limits if overrun else set()), (
                seed
            )
            assert (verdict.objective, verdict.ties) == (cost, (setup, finishes)), seed
            valid += verdict.valid
    assert valid > 0.25 * len(seeds(200))


@pytest.mark.parametrize("rules", ["none", "waits", "links", "changeovers", "started"])
def test_the_tuned_rule_costs_what_it_simulated_and_beats_due_date_order(rules):
    from solver.search.priorities import Priorities

    problem = plant_with(rules, 80, 2)
    run = start_run(problem, 1000)
    (search,) = searches(run)
    priorities = Priorities(search.tables, run.starting_point, 0)
    priorities.tune(run, 0.05)
    search.go_to(*priorities.best())
    verdict = check(problem, search.best_schedule())
    assert verdict.valid and verdict.objective == priorities.cost
    assert verdict.objective < check(problem, earliest_due_date(problem)).objective


@pytest.mark.parametrize("way", ["halves", "twins"])
def test_two_cores_improve_one_plan(way):
    from solver.search.halves import Halves
    from solver.search.twins import Twins

    run = start_run(plant_with("all", 60, 3), 1000)
    run.has_spare_core, pair = True, searches(run, 2)
    with ThreadPoolExecutor(1) as helper:
        both = {"halves": Halves, "twins": Twins}[way](run, *pair, helper)
        for _ in range(20):
            both.anneal(both.cold, 4000)
    verdict = check(run.problem, both.best_schedule())
    assert verdict.valid and verdict.objective <= both.score[1] < run.best.cost
    if way == "twins":
        assert both.score == min(pair[0].score, pair[1].score) < max(pair[0].score, pair[1].score)


def test_a_fence_keeps_moves_from_delaying_later_steps():
    from solver.kernels.graph_moves import FENCE

    (search,) = searches(start_run(plant_with("waits", 60, 3), 1000))
    done = search.graph.nodes["done"][: search.tables.count]
    before = done.copy()
    fence = search.window[FENCE] = np.sort(before)[len(before) // 2]
    search.anneal(search.hot, 5000)
    assert (done > before).any() and (done <= np.maximum(before, fence)).all()


@pytest.mark.parametrize("rules", ["none", "links", "all"])
@pytest.mark.parametrize("cores", [1, 2])
def test_a_population_breeds_true_and_better_plans(rules, cores):
    from solver.search.routed import RoutedSearch

    run = start_run(plant_with(rules, 30, 4), 1000)
    first, run.has_spare_core = run.best.cost, cores == 2
    routed = RoutedSearch(run)
    routed._breed(until=0.5)
    verdict = check(run.problem, routed.search.best_schedule())
    assert verdict.valid and verdict.objective <= routed.search.score[1] < first


def test_jobs_that_are_linked_come_from_one_parent():
    from solver.search.breeding import _clans

    steps = (Step(job, (Mode(0, 1),), after=after) for job, after in enumerate([(), (3,), (), (), (0, 1)]))
    assert _clans(Problem((Job(due=0),) * 5, tuple(steps), (Machine(),))) == [0, 0, 2, 0, 0]


def test_shifts_far_past_the_draft_are_still_kept():
    problem = plant_with("none", 20, 0)
    run = start_run(problem, 1000)
    run.best, run.draft = None, tuple(placed._replace(start=0, end=1) for placed in run.draft)
    late = tuple(replace(job, release=job.release + 10**6) for job in problem.jobs)
    run.problem = replace(problem, jobs=late)
    (search,) = searches(run)
    search.anneal(search.cold, 1000)
    assert check(run.problem, search.best_schedule()).valid


def test_a_stop_far_past_the_draft_does_not_hold_up_a_move():
    rarely_open = Machine(Calendar(168, ((0, 4),), stops=((9 * 168, 9 * 168 + 2),)))
    steps = (Step(0, (Mode(0, 8), Mode(1, 40))), Step(0, (Mode(0, 1),)))
    run = start_run(Problem((Job(due=0),), steps, (Machine(), rarely_open)), 1000)
    (search,) = searches(run)
    search.anneal(search.hot, 1000)
    assert check(run.problem, search.best_schedule()).objective == 9


def test_moves_towards_a_plan_from_before_the_start_stay_in_the_graph():
    run = start_run(plant_with("none", 10, 0), 1000)
    earlier = tuple(placed._replace(start=placed.start - 10**5) for placed in run.best.schedule)
    moving, fresh = searches(run, 2, earlier)
    moving.anneal(moving.hot, 2000)
    assert_timed_as_in_full(moving, fresh, "negative starts")


def test_a_resource_of_thousands_of_units_is_simulated_in_a_few_lanes():
    from solver.search.priorities import Priorities

    steps = tuple(Step(job, (Mode(None, 1),), (Need(0, 2000),)) for job in range(20))
    run = start_run(Problem((Job(due=0),) * 20, steps, (), (((0, 10_000),),)), 1000)
    priorities = Priorities(searches(run)[0].tables, run.starting_point, 0)
    priorities.tune(run, 0)
    assert priorities.cost == 5 * (1 + 2 + 3 + 4) and len(priorities._floor.lanes) == 40
