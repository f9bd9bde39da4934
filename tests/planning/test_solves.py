import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from planning import planner
from planning.checked import checked, rejection
from planning.solves import Solves
from store.plans import Plans
from store.work import Work
from tests.planning.shops import by_hand, job, shop_of

SHOP = shop_of(job("a", 2, weight=3, M=2), job("b", 2, M=2))


@pytest.fixture
def plans(tmp_path):
    return Plans(tmp_path / "plans.sqlite3")


def test_solves_beyond_the_slots_wait_their_turn():
    solves, gates = Solves(slots=2), [threading.Event() for _ in range(4)]
    tasks = [solves.start(n, None, 1, lambda task, gate=gate: gate.wait(30)) for n, gate in enumerate(gates)]
    assert [solves.ahead_of(task) for task in tasks] == [0, 0, 2, 3]
    assert tasks[2].began is None

    solves.stop(3)
    assert tasks[3].finished.wait(30)
    assert tasks[3].began is None

    gates[0].set()
    gates[2].set()
    assert tasks[2].finished.wait(30)
    assert tasks[2].answer is True
    gates[1].set()


def test_a_failing_solve_frees_its_slot():
    solves = Solves(slots=1)
    first = solves.start(1, None, 1, lambda task: 1 / 0)
    second = solves.start(2, None, 1, lambda task: "done")
    assert second.finished.wait(30) and first.finished.wait(30)
    assert (first.error, second.answer) == ("division by zero", "done")


def test_the_result_is_saved_with_no_tab_looking(plans):
    saved = plans.create("Week", Work(SHOP))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    plan = checked(Plans(plans.path).open(saved.id).work.planned)
    assert (plan.cost, plan.report.proven, planner.state(saved.id)) == (2, True, None)


def test_an_edit_during_a_solve_is_kept_and_the_plan_is_marked_stale(plans):
    saved, edited = plans.create("Week", Work(SHOP)), replace(SHOP, horizon=Fraction(9))
    plans.change(saved.id, saved.edition, "Edit", lambda work: replace(work, shop=edited))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    work = plans.open(saved.id).work
    assert (work.shop, work.planned.shop, work.stale) == (edited, SHOP, True)


def test_a_solve_does_not_overwrite_a_plan_made_by_hand_meanwhile(plans):
    saved = plans.create("Week", Work(SHOP))
    own = by_hand(SHOP, ("a", "M", 2, 4), ("b", "M", 0, 2)).planned
    plans.change(saved.id, saved.edition, "Move", lambda work: replace(work, planned=own))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    assert plans.open(saved.id).work.planned == own


def test_a_failure_is_reported_until_the_data_changes(plans):
    saved = plans.create("Week", Work(replace(SHOP, horizon=Fraction(1))))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    assert planner.failure(saved).result.causes
    assert planner.failure(plans.change(saved.id, 0, "Edit", lambda work: Work(SHOP))) is None


def test_a_stored_plan_is_checked_again():
    good = by_hand(SHOP, ("a", "M", 0, 2), ("b", "M", 2, 4)).planned
    clashing = replace(good, plan=(good.plan[0], replace(good.plan[0], job="b")))
    assert checked(clashing) is None
    assert rejection(clashing).startswith("Machine capacity")
    assert not checked(replace(good, bound=Fraction(50))).report.proven
