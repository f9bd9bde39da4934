"""A solve's best plan outlives the process."""

from dataclasses import replace

import pytest

from planning.solving import planner
from planning.solving.checkpoints import INTERRUPTED, Checkpointer
from planning.solving.solves import QueuedSolve
from shop.conversion import build_problem
from shop.plan import Progress
from shop.scenario import Scenario
from shop.verified import verified_or_none
from solver.result import Result
from store import checkpoints
from store.scenarios import ScenarioStore
from tests.planning.shops import brute_force, by_hand, job, shop_of

SHOP = shop_of(job("a", 2, weight=3, M=2), job("b", 2, M=2))
POOR = by_hand(SHOP, ("a", "M", 2, 4), ("b", "M", 0, 2))


@pytest.fixture
def saved(plans):
    """With a solve that has found the poor plan, and no more."""
    saved = plans.create("Week", Scenario(SHOP))
    Checkpointer(plans, saved, build_problem(SHOP, Progress())).watch(
        Result(POOR.schedule, POOR.scaled_cost, 1)
    )
    return saved


def after_a_restart(plans, saved):
    restarted = ScenarioStore(plans.path)
    planner.recover(restarted)
    assert checkpoints.kept(restarted) == []
    return restarted.open(saved.id)


def test_the_best_plan_so_far_is_there_after_a_restart_and_says_so(plans, saved):
    assert plans.open(saved.id) == saved
    recovered = after_a_restart(plans, saved)
    plan = verified_or_none(recovered.scenario.plan)
    assert (plan.cost, plan.bound, plan.source.notes) == (6, 2, (INTERRUPTED,))
    assert plans.undo(saved.id, recovered.edition).scenario == saved.scenario


def test_an_edit_made_meanwhile_stays(plans, saved):
    other = replace(SHOP, jobs=SHOP.jobs[:1])
    plans.change(saved.id, saved.edition, "Edit", lambda scenario: replace(scenario, shop=other))
    scenario = after_a_restart(plans, saved).scenario
    assert (scenario.shop, scenario.plan.operations, scenario.stale) == (other, POOR.operations, True)


def test_a_plan_made_meanwhile_stays(plans, saved):
    own = by_hand(SHOP, ("a", "M", 5, 7), ("b", "M", 0, 2)).source
    plans.change(saved.id, saved.edition, "Move", lambda scenario: replace(scenario, plan=own))
    assert after_a_restart(plans, saved).scenario.plan == own


def test_a_deleted_plan_takes_its_checkpoint_along(plans, saved):
    plans.delete(saved.id)
    assert checkpoints.kept(plans) == []


def test_a_solve_that_lives_on_replaces_its_own_checkpoint(plans, monkeypatch):
    def solve(task, problem, options, watch):
        watch(Result(POOR.schedule, POOR.scaled_cost, 1))
        assert after_a_restart(plans, saved).scenario.plan.operations == POOR.operations
        return brute_force(problem)

    monkeypatch.setattr(QueuedSolve, "solve", solve)
    saved = plans.create("Week", Scenario(SHOP))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    plan = verified_or_none(plans.open(saved.id).scenario.plan)
    assert (plan.cost, plan.source.notes) == (2, ())


def test_a_solve_spares_a_plan_that_the_planner_made_of_a_recovered_one(plans, saved):
    recovered = after_a_restart(plans, saved)
    own = replace(
        recovered.scenario.plan, operations=by_hand(SHOP, ("a", "M", 5, 7), ("b", "M", 0, 2)).operations
    )
    plans.change(saved.id, recovered.edition, "Move", lambda scenario: replace(scenario, plan=own))
    planner.start(plans, recovered, 20)
    planner.wait(saved.id, 60)
    assert plans.open(saved.id).scenario.plan == own
