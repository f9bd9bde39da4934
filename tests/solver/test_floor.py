"""Work lists for times that vary: the simulation against a plain one, and what the search hands in."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks.floor import as_entries
from benchmarks.plants import plant_with
from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.floor.agreement import agreed, schedule_of
from solver.floor.plain_lists import drafts_own, due_date_order
from solver.floor.planning import plan_lists
from solver.floor.simulator import Scenarios, Simulator
from solver.floor.tables import FloorTables
from solver.kernels.floor import UNLISTED
from solver.problem import Job, Machine, Mode, Placement, Problem, Step
from solver.work_lists import Variation
from tests.solver.plain_floor import work_through
from tests.solver.problems import seeds, shop, start_run, with_job, with_rules, with_step


def planned_problem(seed, most_steps=9):
    """A problem with random rules that has a plan, and that plan."""
    random = Random(seed)
    while True:
        problem = with_rules(random, random.randint(2, most_steps))
        if draft := dispatch(problem):
            return random, problem, draft


def lists_for(problem, spread=0.3, seconds=0.05, now=0, seed=0):
    run = start_run(problem, seconds, seed)
    return plan_lists(run, run.best.schedule, Variation(spread, now))


def plainly(problem, lists, duration_of=None):
    """Steps with no machine have no list, and wait only for their pins."""
    loose = [index for index, step in enumerate(problem.steps) if step.modes[0].machine is None]
    everything = {
        None: [(index, problem.steps[index].pinned_start) for index in loose],
        **dict(enumerate(lists)),
    }
    return work_through(problem, everything, duration_of or (lambda i, m: dict(problem.steps[i].modes)[m]))


@pytest.mark.parametrize("batch", seeds(8))
def test_the_simulation_follows_the_floors_rule_under_every_rule_of_a_shop(batch):
    for seed in range(40 * batch, 40 * batch + 40):
        random, problem, draft = planned_problem(seed)
        tables = FloorTables(problem, tuple(at._replace(end=at.end + 40) for at in draft))
        entries, scale = range(len(tables.step_of)), int(tables.scale)
        keys = [
            UNLISTED if not tables.planned[entry] and random.random() < 0.3 else key
            for entry, key in zip(entries, random.sample(range(-50, 50), len(entries)), strict=True)
        ]
        holds = [random.choice([0, 0, random.randint(0, 15)]) for _ in entries]
        factors = [random.randint(1, 3) for _ in problem.steps]
        lists = {machine: [] for machine in (None, *range(len(problem.machines)))}
        for entry in sorted(entries, key=keys.__getitem__):
            if keys[entry] != UNLISTED:
                lists[list(lists)[tables.station_of[entry]]].append(
                    (int(tables.step_of[entry]), holds[entry])
                )

        simulator = Simulator(tables)
        finishes = simulator.finishes(np.int32(keys), np.int64(holds) * scale, np.float32([factors]))

        real = {(i, m): factors[i] * time for i, step in enumerate(problem.steps) for m, time in step.modes}
        expected = work_through(problem, lists, lambda *mode, real=real: real[mode])
        found = [
            Placement(list(lists)[tables.station_of[at["entry"]]], at["start"] / scale, at["end"] / scale)
            for at in simulator.visits
        ]
        assert found == expected, seed
        assert (finishes[0] / scale).tolist() == problem.finishes_in(expected), seed


@pytest.mark.parametrize("batch", seeds(6))
def test_lists_lead_to_their_checked_schedule_at_the_estimated_times(batch):
    for seed in range(20 * batch, 20 * batch + 20):
        problem = planned_problem(seed)[1]
        found = lists_for(problem, seconds=0.01)

        assert check(problem, found.schedule).valid, seed
        for index, (step, placed) in enumerate(zip(problem.steps, found.schedule, strict=True)):
            on = {
                m: entry for m, entries in enumerate(found.lists) for entry in entries if entry.step == index
            }
            assert on.keys() <= dict(step.allowed_modes).keys(), seed
            assert placed.machine is None or placed.machine in on, seed
            if step.pinned_start is not None and placed.machine is not None:
                assert on == {placed.machine: (index, step.pinned_start)}, seed
        # No list can hold back a step that has no machine, so its needs may be taken out of turn.
        if not any(step.needs and step.modes[0].machine is None for step in problem.steps):
            assert tuple(plainly(problem, found.lists)) == found.schedule, seed


def test_a_forecast_matches_fresh_scenarios_on_the_plain_floor():
    times = [[30, 40], [50, 0], [0, 20], [40, 40], [20, 60], [35, 25]]
    problem = shop(times, [40, 70, 30, 100, 90, 110], [1, 3, 2, 1, 5, 2])
    found, random = lists_for(problem, 0.3, seconds=2), Random(1)
    sigma = math.sqrt(math.log(1.09))

    def finishes():
        factors = [random.lognormvariate(-(sigma**2) / 2, sigma) for _ in times]
        schedule = plainly(problem, found.lists, lambda i, m: round(times[i][m] * factors[i]))
        return problem.finishes_in(schedule)

    seen = np.array([finishes() for _ in range(400)])
    costs = [sum(map(problem.cost, range(len(times)), row)) for row in seen]
    assert found.forecast.cost == pytest.approx(np.mean(costs), abs=3 * np.std(costs) / 20)
    for job, own, outlook in zip(problem.jobs, seen.T, found.forecast.jobs, strict=True):
        assert outlook.chance_on_time == pytest.approx(np.mean(own <= job.due), abs=0.08)
        assert np.mean(own <= outlook.likely_finish) == pytest.approx(0.5, abs=0.08)
        assert np.mean(own <= outlook.safe_finish) == pytest.approx(0.9, abs=0.05)


@pytest.mark.parametrize("spread", [0.1, 0.3, 1.0])
def test_factors_have_mean_one_and_the_given_spread(spread):
    factors = Scenarios(500, spread, np.random.default_rng(0)).draw(2000)
    assert (factors.mean(), factors.std()) == pytest.approx((1, spread), rel=0.02)


def test_work_that_is_done_does_not_vary_and_stands_on_no_list():
    problem = shop([[100], [100], [100]], [100, 200, 300])
    problem = with_step(with_step(problem, 0, pinned_start=0), 1, pinned_start=100)
    found = lists_for(with_step(problem, 2, not_before=190), 0.3, seconds=1, now=190)

    done, running, waiting = found.forecast.jobs
    assert done == (1, 100, 100)
    assert 200 < running.safe_finish < 206  # only its last ten ticks vary
    assert waiting.safe_finish > 330
    assert found.lists == (((2, None),),)


def test_a_machine_is_kept_free_for_a_pin():
    problem = with_step(shop([[2], [5], [1]], [9, 0, 0]), 0, pinned_start=3)
    simulator = Simulator(tables := FloorTables(problem, dispatch(problem)))

    schedule = schedule_of(simulator, agreed(simulator, due_date_order(tables)))

    assert [placed.start for placed in schedule] == [3, 5, 0]


def test_a_promise_is_kept_at_the_estimates_and_guarded_against_overruns():
    problem = with_job(shop([[10], [10], [10]], [10, 20, 100], [5, 5, 1]), 2, due=21, deadline=21)
    found = lists_for(problem, 0.3, seconds=1)

    assert found.schedule[2].end <= 21
    assert found.forecast.jobs[2].chance_on_time > 0.95


def test_times_of_too_many_digits_still_get_lists_and_an_exact_schedule():
    unit = 10**25 + 7
    problem = shop([[3 * unit + 1], [unit + 5], [2 * unit]], [6 * unit, unit, 3 * unit])
    found = lists_for(problem)

    assert check(problem, found.schedule).valid
    assert [entry.step for entry in found.lists[0]] == [1, 2, 0]
    assert found.forecast.jobs[1].likely_finish / unit == pytest.approx(0.96, abs=0.1)


def test_a_step_that_can_never_run_in_a_scenario_counts_as_late():
    machine = Machine(units=((0, 1), (10, 0)))
    found = lists_for(Problem((Job(due=10),), (Step(0, (Mode(0, 10),)),), (machine,)), seconds=1)

    assert found.forecast.jobs[0].chance_on_time == pytest.approx(0.56, abs=0.05)
    assert found.forecast.cost < 1000


def test_a_run_limited_by_work_repeats():
    problem = plant_with("all", 20, 0)
    assert lists_for(problem, seconds=0.2) == lists_for(problem, seconds=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["none", "all"])
def test_a_plants_lists_beat_due_date_order_and_the_drafts_own_on_other_scenarios(rules):
    problem = plant_with(rules, 60, 3)
    problem = replace(problem, jobs=tuple(replace(job, due=job.due - 2 * 1440) for job in problem.jobs))
    now = max(step.not_before for step in problem.steps)
    found = lists_for(problem, seconds=1, now=now)

    tables = FloorTables(problem, dispatch(problem), now)
    simulator, factors = (
        Simulator(tables),
        Scenarios(len(problem.steps), 0.3, np.random.default_rng(9)).draw(500),
    )

    def cost(lists):
        return simulator.costs(simulator.finishes(*lists, factors)).sum(axis=1).mean() / tables.scale

    ours = cost(as_entries(tables, found))
    assert ours < 0.85 * min(cost(due_date_order(tables)), cost(drafts_own(tables, on_time=False)))
    assert found.forecast.cost == pytest.approx(ours, rel=0.1)
