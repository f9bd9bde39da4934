import threading
from dataclasses import replace
from fractions import Fraction

from planning.open_plan import OpenPlan
from planning.solving import planner
from planning.solving.solves import Solves
from sheets.reading import File
from sheets.reading.pipeline import read
from shop.scenario import Scenario
from shop.verified import rejection, verified_or_none
from store.scenarios import ScenarioStore
from tests.planning.shops import TODAY, by_hand, job, shop_of

SHOP = shop_of(job("a", 2, weight=3, M=2), job("b", 2, M=2))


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
    saved = plans.create("Week", Scenario(SHOP))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    plan = verified_or_none(ScenarioStore(plans.path).open(saved.id).scenario.plan)
    assert (plan.cost, plan.proven, planner.state(saved.id)) == (2, True, None)


def test_five_plans_queue_and_each_gets_its_own_result(plans, monkeypatch):
    monkeypatch.setattr(planner, "SOLVES", Solves(slots=1))
    gate = threading.Event()
    planner.SOLVES.start("blocker", None, 1, lambda task: gate.wait(60))
    shops = [shop_of(job("a", 1, weight=number, M=2)) for number in range(1, 6)]
    tabs = [OpenPlan(plans, plans.create("Week", Scenario(shop))) for shop in shops]
    for number, tab in enumerate(tabs, start=1):
        tab.start_solve(20)
        assert planner.state(tab.saved.id).ahead == number
    gate.set()
    for number, tab in enumerate(tabs, start=1):
        tab.wait_for_solve(60)
        plan = verified_or_none(tab.saved.scenario.plan)
        assert (plan.cost, plan.proven) == (number, True)


def test_an_edit_during_a_solve_is_kept_and_the_plan_is_marked_stale(plans):
    saved, edited = plans.create("Week", Scenario(SHOP)), replace(SHOP, horizon=Fraction(9))
    plans.change(saved.id, saved.edition, "Edit", lambda scenario: replace(scenario, shop=edited))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    scenario = plans.open(saved.id).scenario
    assert (scenario.shop, scenario.plan.shop, scenario.stale) == (edited, SHOP, True)


def test_a_solve_does_not_overwrite_a_plan_made_by_hand_meanwhile(plans):
    saved = plans.create("Week", Scenario(SHOP))
    own = by_hand(SHOP, ("a", "M", 2, 4), ("b", "M", 0, 2)).source
    plans.change(saved.id, saved.edition, "Move", lambda scenario: replace(scenario, plan=own))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    assert plans.open(saved.id).scenario.plan == own


def test_a_failure_is_reported_until_the_data_changes(plans):
    saved = plans.create("Week", Scenario(replace(SHOP, horizon=Fraction(1))))
    planner.start(plans, saved, 20)
    planner.wait(saved.id, 60)
    assert planner.failure(saved).result.causes
    assert planner.failure(plans.change(saved.id, 0, "Edit", lambda scenario: Scenario(SHOP))) is None


def test_a_stored_plan_is_checked_again():
    good = by_hand(SHOP, ("a", "M", 0, 2), ("b", "M", 2, 4)).source
    clashing = replace(good, operations=(good.operations[0], replace(good.operations[0], job="b")))
    assert verified_or_none(clashing) is None
    assert rejection(clashing).startswith("Machine capacity")
    assert not verified_or_none(replace(good, bound=Fraction(50))).proven


def test_one_undo_takes_back_an_upload_and_its_plan(plans):
    tab, rows = OpenPlan(plans), "Job,M (hours),Due date\na,2,2\n"
    tab.load("Monday", "1", read([File("orders.csv", rows.encode())]), TODAY)
    tab.start_solve(20)
    tab.wait_for_solve(60)
    monday = tab.saved.scenario
    tab.load("Tuesday", "2", read([File("orders.csv", f"{rows}b,1,9".encode())]), TODAY)
    tab.accept(tab.offer)
    tab.start_solve(20)
    tab.wait_for_solve(60)
    assert (len(tab.saved.scenario.plan.operations), tab.saved.undo_label) == (2, "Upload Tuesday")
    tab.undo()
    assert tab.saved.scenario == monday
