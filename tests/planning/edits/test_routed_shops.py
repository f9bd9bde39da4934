"""Editing and drawing a shop with routings."""

from dataclasses import replace

import pytest

from planning.edits.apply import apply_edits
from planning.edits.edit import Edit
from sheets.export.workbook import export_workbook
from shop.plan import Plan
from shop.resolve import resolved
from shop.routings import order_row
from shop.validate import faults
from shop.verified import verify
from tests.planning.edits.test_tables import edited, typed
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
    assert table.options == [[(0, "2.5", True), (1, "1.5", False)], [(2, "0.5", True)], [], [(2, "1", True)]]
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
