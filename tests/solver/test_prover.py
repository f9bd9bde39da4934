"""The prover and the searches that only it runs."""

from dataclasses import replace
from random import Random
from statistics import median

import pytest

from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.construct.timing import shifted_left
from solver.runtime.messages import Bound
from solver.search import subsets
from solver.search.parts import Part
from tests.solver.brute_force import least_cost
from tests.solver.problems import plain, seeds, start_run, with_rules
from tests.solver.test_solve import busy_shop

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("compiled")]


def test_the_prover_ends_on_the_optimum_under_random_rules():
    from solver.prover import Prover

    proven = 0
    for seed in seeds(60):
        problem = with_rules(Random(seed), 4)
        if (optimum := least_cost(problem)) is not None:
            run = start_run(problem, 20)
            Prover(run, alone=True).work()
            assert run.best.cost == run.bound == optimum, seed
            proven += 1
    assert proven > 0.5 * len(seeds(60))


def test_the_beam_alone_finds_cheaper_plans():
    from solver.bounds.lagrangian import Lagrangian
    from solver.search.beam import Beam

    tried = optimal = 0
    for seed in seeds(150):
        problem = replace(plain(Random(seed), jobs=11), horizon=None)
        run, optimum = start_run(problem, 1000), check(problem, subsets.best_plan(problem)).objective
        first, lagrangian = run.best, Lagrangian(run, run.best)
        lagrangian.solve_dual(0.01)
        next(lagrangian.close_in(), None)
        if first.cost > optimum and lagrangian.pruned:
            fresh = start_run(problem, 1000)
            Beam(fresh).search(*lagrangian.pruned, first)
            assert fresh.bound <= optimum <= fresh.best.cost, seed
            tried, optimal = tried + 1, optimal + (fresh.best.cost == optimum)
    assert optimal > 0.8 * tried > 20


def test_a_part_goes_back_with_just_its_own_gain():
    gains = 0
    for seed in seeds(20):
        problem = busy_shop(24 + seed % 20, machines=8, longest=9)
        plan = dispatch(problem)
        part = Part(problem, plan, 8, Random(seed))
        assert 1 < len(part.problem.machines) < 8 and part.put_back(part.schedule) == plan
        better = subsets.best_plan(part.problem)
        gain = check(part.problem, part.schedule).objective - check(part.problem, better).objective
        verdict = check(problem, part.put_back(better))
        assert verdict.valid and verdict.objective == check(problem, plan).objective - gain, seed
        gains += gain > 0
    assert gains > 5


@pytest.mark.parametrize(("rule", "optimum"), [("plain", 133), ("releases", 425)])
def test_rounding_the_relaxation_comes_close_to_the_optimum(rule, optimum):
    """Any one attempt depends on how the processor rounds the multipliers."""
    from solver.bounds.lagrangian import Lagrangian
    from solver.search.admm import Admm

    problem = busy_shop(80, machines=8, longest=12)
    if rule == "releases":
        jobs = (replace(job, release=number % 7) for number, job in enumerate(problem.jobs))
        problem = replace(problem, jobs=tuple(jobs))
    run = start_run(problem, 1000)
    lagrangian = Lagrangian(run, run.best)
    lagrangian.solve_dual(1)
    attempts = (Admm(run, *lagrangian.solution, seed=seed).wishes(0.2) for seed in range(5))
    verdicts = [check(problem, shifted_left(problem, wishes)) for wishes in attempts]
    assert all(verdict.valid and run.bound <= optimum <= verdict.objective for verdict in verdicts)
    assert median(verdict.objective for verdict in verdicts) < optimum + 0.15 * (run.best.cost - optimum)


def test_a_proof_of_a_part_is_no_bound_on_the_whole():
    from solver.search.improver import Improver

    run = start_run(busy_shop(90, machines=8, longest=20), 1000)
    first, improver = run.best, Improver(run, alone=False)
    for _ in range(3):
        improver._replan_a_part(run.best)
    assert run.best.cost < first.cost
    assert not any(isinstance(message, Bound) for message in run.sent)


@pytest.mark.parametrize("method", ["pseudo-schedules", "slot prices", "interval prices"])
def test_a_bound_that_a_fault_lifts_above_the_plan_is_not_capped_into_a_proof(monkeypatch, method):
    from solver.bounds import interval_prices, slot_prices
    from solver.bounds.lagrangian import Lagrangian, PseudoSchedules

    owner, raise_bound = {
        "pseudo-schedules": (
            PseudoSchedules,
            lambda run, best, seconds: Lagrangian(run, best).solve_dual(seconds),
        ),
        "slot prices": (slot_prices.SlotPrices, slot_prices.raise_by_prices),
        "interval prices": (interval_prices.PriceCurve, interval_prices.raise_by_intervals),
    }[method]
    sound = owner.evaluate
    monkeypatch.setattr(owner, "evaluate", lambda self, point: (1e9, sound(self, point)[1]))
    run = start_run(busy_shop(20, machines=1), 1000)
    raise_bound(run, run.best, 0.05)
    assert Bound(10**9) in run.sent and Bound(run.best.cost) not in run.sent and not run.proven
