"""Editing and drawing a shop with routings."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from planning.edits.apply import apply_edits, edit_scenario
from planning.edits.cells.values import read_time, time_text
from planning.edits.cells.work_cells import run_cell, setup_cell, with_run, with_setup
from planning.edits.edit import Edit
from sheets.export.workbook import export_workbook
from shop.model import Basis, MachineEntry, ShopStep, TimeUnit, Work
from shop.plan import Plan
from shop.resolve import resolved
from shop.routings import order_row, routed_steps
from shop.scenario import Origin, Scenario
from shop.text import run_text
from shop.validate import faults
from shop.verified import verify
from tests.planning.edits.test_tables import SHOP, edited, typed
from tests.planning.shops import TODAY
from tests.sheets.export.books import planned, read_back
from tests.shop.shops import random_plant
from tests.store.examples import PLANT, PLANT_PLAN
from ui.chart.gantt.chart import gantt_chart
from ui.chart.gantt.route import route
from ui.chart.gantt.rows import View
from ui.editor import job_table


def times(shop, job=0, step=0):
    return resolved(shop).jobs[job].steps[step].eligible


def test_a_step_lists_only_its_own_machines_with_their_times():
    table = job_table.step_list(PLANT, [])
    assert table.options == [
        [(0, "2.5 h", True), (1, "1.5 h", False)],
        [(2, "30 min", True)],
        [],
        [(2, "1 h", True)],
    ]
    assert table.groups == {"Lathes": [0, 1], "Saw": [2]}


@pytest.mark.parametrize("seed", range(15))
def test_every_cell_typed_as_it_is_shown_changes_nothing(seed):
    shop = random_plant(seed)
    for table in (job_table.step_list(shop, []), job_table.routings(shop)):
        edits = [
            typed(row, column.key, text, table.name)
            for row, texts in enumerate(table.rows)
            for column, text in zip(table.columns, texts, strict=True)
            if column.kind != "fixed" and column.key != "Due date"
        ]
        assert edited(shop, *edits) == shop


def test_a_time_that_was_typed_is_not_repeated_beside_its_machine():
    table = job_table.step_list(SHOP, [])
    assert table.options[0] == [(0, "", True), (1, "", True)]
    assert "Lathe: 2 h; Mill: 3 h" in table.rows[0]


@pytest.mark.parametrize(
    ("text", "unit", "shown"),
    [
        ("7/60", TimeUnit.HOURS, "7 min"),
        ("1.5", TimeUnit.HOURS, "1 h 30 min"),
        ("0.75", TimeUnit.MINUTES, "45 s"),
        ("2880", TimeUnit.MINUTES, "48 h"),
        ("2.5", TimeUnit.DAYS, "2.5 days"),
        ("1/3", TimeUnit.DAYS, "8 h"),
        ("4/3", None, "1 1/3"),
    ],
)
def test_a_time_reads_as_it_is_said(text, unit, shown):
    assert run_text(Work(Fraction(text), Basis.PER_PIECE), unit) == f"{shown}/pc"


@pytest.mark.parametrize("unit", [None, *TimeUnit])
def test_no_time_is_rounded_by_typing_it_as_it_is_shown(unit):
    shop, blank = replace(SHOP, unit=unit), SHOP.jobs[1].steps[0]
    for top, bottom in product((1, 7, 1125, 333_333, 1_234_567), (1, 3, 7, 8, 60, 1000, 3600, 10**6)):
        time = Fraction(top, bottom)
        assert read_time(time_text(time, shop), shop) == time
        for basis in Basis:
            step = blank.with_works({"Lathe": Work(time, basis, time)})
            assert (
                with_setup(shop, with_run(shop, step, run_cell(shop, step)), setup_cell(shop, step)) == step
            )


def test_an_order_for_a_known_product_takes_its_steps():
    routing = PLANT.routings[0]
    order = [typed(4, "Quantity", "5"), typed(4, "Product", routing.product.upper())]
    shop = edited(PLANT, Edit("jobs", "add_row"), *order, typed(6, "Due date", "9"))
    assert (shop.jobs[2].product, faults(shop)) == (routing.product, [])
    assert shop.jobs[2].steps == routed_steps(routing, ShopStep(quantity=5))
    assert 'no product "Cog"' in apply_edits(shop, [typed(4, "Product", "Cog")], TODAY).refusals[0]


def test_a_product_is_added_ordered_and_renamed():
    cells = {"Job": "Cog", "Machines": "lathes", "Time": "6 min/pc"}
    shop = edited(
        PLANT, Edit("routings", "add_row"), *(typed(3, *cell, "routings") for cell in cells.items())
    )
    shop = edited(
        shop, typed(3, "Product", "Cog"), typed(3, "Quantity", "10"), typed(3, "Job", "Gear", "routings")
    )
    assert (shop.jobs[1].product, times(shop, 1)["Lathe 2"]) == ("Gear", 1)
    assert read_back(export_workbook(planned(shop))).shop == shop
    assert apply_edits(shop, [typed(0, "Job", "gear", "routings")], TODAY).refusals


@pytest.mark.parametrize("name", ["Turning", "LATHES"])
def test_a_renamed_group_is_followed_by_steps_rules_and_the_plan(name):
    rows = [row for row, entry in enumerate(PLANT.machine_entries) if entry.group == "Lathes"]
    scenario = Scenario(PLANT, plan=Plan(PLANT, PLANT_PLAN), origin=Origin(PLANT))
    scenario = edit_scenario(scenario, [typed(row, "Group", name, "Machines") for row in rows], TODAY).onto(
        scenario
    )
    assert repr(scenario.shop) == repr(PLANT).replace("'Lathes'", repr(name))
    assert (scenario.stale, scenario.origin.machine_names) == (False, {"Lathes": name})


def test_a_machine_moved_into_a_group_in_use_takes_no_steps_along():
    shop = replace(PLANT, machine_entries=(*PLANT.machine_entries, MachineEntry("Saw", "Saws")))
    shop = edited(
        shop, typed(3, "Machines", "Saws"), typed(len(PLANT.machine_entries), "Group", "Lathes", "Machines")
    )
    assert "Saws, which is no machine or group" in faults(shop)[0].message


def test_a_quantity_changes_the_times_of_every_step():
    shop = edited(PLANT, typed(1, "Quantity", "22"), typed(3, "Quantity", "6"))
    assert (times(shop), times(shop, 0, 1), times(shop, 1)) == (
        {"Lathe 1": 4.5},
        {"Saw": 1},
        {"Saw": pytest.approx(4 / 3)},
    )


@pytest.mark.parametrize(
    ("text", "time"), [("0.2", 4.5), ("6 min/pc", 2.5), ("5/h", 4.5), ("6 in all", 10.5)]
)
def test_a_bare_figure_keeps_its_meaning_and_a_mark_changes_it(text, time):
    assert times(edited(PLANT, typed(0, "Time", text))) == {"Lathe 1": time}


def test_a_routings_edit_reaches_its_jobs_and_leaves_their_own_edits():
    tick = Edit("routings", "tick", 0, "machine:1", on=True)
    shop = edited(PLANT, tick)
    assert (list(times(shop)), order_row(shop.jobs[0], shop.routings[0]) is None) == (
        ["Lathe 1", "Lathe 2"],
        False,
    )
    shop = edited(
        PLANT,
        typed(0, "Wait", "9"),
        tick,
        Edit("routings", "add_step", 2),
        typed(3, "Machines", "Saw", "routings"),
        typed(3, "Time", "1/pc", "routings"),
    )
    assert (shop.jobs[0].steps[0].wait, faults(shop), times(shop, 0, 3)) == (
        9,
        [],
        {"Saw": 10},
    )  # 2 of 12 done


def test_links_follow_a_new_name_and_go_with_their_job():
    assert edited(PLANT, typed(0, "Job", "Axle")).jobs[1].steps[0].after == ("Axle",)
    assert edited(PLANT, *[Edit("jobs", "remove_row", 0)] * 3).jobs[0].steps[0].after == ()
    assert 'no job "Z"' in apply_edits(PLANT, [typed(3, "After", "A, Z")], TODAY).refusals[0]


def test_a_step_is_added_beside_another_or_after_both():
    shop = edited(PLANT, Edit("jobs", "add_step", 0), Edit("jobs", "add_beside", 3))
    assert [step.number for step in shop.jobs[0].steps] == [10, 10, 11, 20, 20]


def test_a_renamed_machine_stays_in_its_group_and_its_routings():
    shop = edited(PLANT, Edit("jobs", "rename_machine", column="machine:1", text="Old"))
    assert (shop.groups["Lathes"], shop.routings[0].steps[0].unticked) == (("Lathe 1", "Old"), {"Old"})


def test_waits_links_and_steps_of_no_time_are_drawn():
    plan = verify(Plan(PLANT, PLANT_PLAN))

    def drawn(chart):
        return {layer["name"] for layer in chart["layers"]} & {
            "Wait",
            "Waits for",
            "Step of no time",
        }

    assert drawn(gantt_chart(plan, View(by_job=True))) == {"Wait", "Waits for", "Step of no time"}
    assert drawn(gantt_chart(plan, View())) == set()
    assert drawn(route(plan, View(), 0)) == {"Wait", "Waits for", "Step of no time"}


def test_a_plan_in_which_nothing_takes_time_is_drawn_and_exported():
    shop = replace(
        PLANT,
        jobs=(replace(PLANT.jobs[0], steps=PLANT.jobs[0].steps[2:]),),
        plan_start=None,
        shifts=(),
        holidays=(),
    )
    plan = planned(shop)
    assert gantt_chart(plan, View(by_job=True))["layers"][-1]["name"] == "Step of no time"
    assert read_back(export_workbook(plan)).operations == plan.operations
