"""Rules typed in the app: when they begin to count, and what they match."""

from dataclasses import replace
from datetime import date
from fractions import Fraction as F

import pytest

from planning.edits.apply import apply_edits
from planning.edits.edit import Edit
from sheets.rule_sheets import RULE_SHEETS
from shop.conversion import convert
from shop.doubtful_rules import idle_rules, short_weeks
from shop.model import Capacity, Changeover, Holiday
from shop.scenario import Scenario
from shop.validate import faults
from store.scenarios import ScenarioStore
from tests.planning.edits.test_tables import RULED, SHOP, edited, typed
from tests.planning.shops import TODAY
from ui.editor import rule_tables

USING = edited(SHOP, typed(0, "Family", "Steel"), typed(0, "Needs", "Operator"))


def with_rule(shop, sheet, **cells):
    row = len(rule_tables.table(shop, sheet, []).rows)
    return edited(shop, Edit(sheet, "add_row"), *(typed(row, *cell, sheet) for cell in cells.items()))


def doubts(shop, sheet):
    return [doubt[:2] for doubt in rule_tables.table(shop, sheet, []).doubts]


@pytest.mark.parametrize("sheet", [name for name in RULE_SHEETS if name != "Set aside"])
def test_a_new_row_has_no_effect_and_is_marked(sheet):
    shop = with_rule(SHOP, sheet)
    assert replace(shop, unfinished_rules=()) == SHOP
    assert doubts(shop, sheet)
    assert edited(shop, Edit(sheet, "remove_row", 0)) == SHOP


def test_unfinished_rows_keep_their_cells_and_places(tmp_path):
    shop = with_rule(
        with_rule(SHOP, "Holidays", Machine="Mill"), "Holidays", From="9 Mar 2027", To="8 Mar 2027"
    )
    saved = ScenarioStore(tmp_path / "plans").create("Week", Scenario(shop))
    shop = ScenarioStore(tmp_path / "plans").open(saved.id).scenario.shop
    table = rule_tables.table(shop, "Holidays", faults(shop))
    assert (table.rows[0], table.faults[0][:2], table.doubts[0][:2]) == (
        ["Mill", "", ""],
        (1, "To"),
        (0, "From"),
    )
    refused = apply_edits(shop, [typed(0, "From", "soon", "Holidays")], TODAY)
    assert (refused.shop, len(refused.refusals)) == (shop, 1)
    shop = edited(shop, typed(0, "From", "5 Mar 2027", "Holidays"))
    assert (shop.holidays[0], shop.unfinished_rules) == (Holiday("Mill", date(2027, 3, 5)), ())


def test_names_in_rules_match_whatever_their_capitals():
    shop = with_rule(USING, "Capacity", Resource="operator", Units="2")
    shop = with_rule(shop, "Capacity", Resource="MILL", Units="3")
    shop = with_rule(shop, "Changeovers", Machine="lathe", From="(start)", To="STEEL", Time="1")
    assert shop.capacity == (Capacity("Operator", 2), Capacity("Mill", 3))
    assert shop.changeovers == (Changeover("Lathe", None, "Steel", F(1)),)
    assert convert(shop).problem.resources == (((0, 2),),)
    shop = with_rule(shop, "Machines", Machine="mill", Group="Cutting")
    shop = with_rule(shop, "Machines", Machine="LATHE", Group="cutting")
    shop = with_rule(shop, "Downtime", Machine="CUTTING", From="1", To="2")
    assert (shop.groups, shop.downtime[0].machine) == ({"Cutting": ("Mill", "Lathe")}, "Cutting")
    assert faults(shop) == idle_rules(shop) == []


def test_a_job_takes_the_spelling_in_use_and_rules_follow_a_corrected_one():
    shop = edited(with_rule(SHOP, "Capacity", Resource="crane", Units="2"), typed(1, "Needs", "Crane"))
    shop = edited(shop, typed(1, "Family", "Steel"))
    shop = edited(
        shop, typed(0, "Family", "steel"), typed(0, "Needs", "CRANE"), typed(0, "Pinned machine", "mill")
    )
    step = shop.jobs[0].steps[0]
    assert (shop.families, step.needs, step.pinned_machine) == (("Steel",), {"Crane": 1}, "Mill")
    assert shop.capacity == (Capacity("Crane", 2),)
    assert edited(USING, typed(0, "Family", "STEEL")).families == ("STEEL",)


def test_a_rule_that_matches_nothing_is_marked_and_stops_no_plan():
    shop = with_rule(USING, "Capacity", Resource="Operater", Units="2")
    shop = with_rule(shop, "Changeovers", From="Steel", To="Bras", Time="1")
    shop = with_rule(
        edited(shop, Edit("jobs", "add_machine", text="Saw")), "Downtime", Machine="Saw", From="1", To="2"
    )
    marked = [doubts(shop, sheet) for sheet in ("Capacity", "Changeovers", "Downtime")]
    assert (marked, faults(shop)) == ([[(0, "Resource")], [(0, "To")], [(0, "Machine")]], [])


@pytest.mark.parametrize("hours", [("Sat", "8:00", "12:00"), ("Mon-Fri", "16:00", "18:00")])
def test_extra_hours_that_replace_the_usual_ones_are_pointed_out(hours):
    usual = replace(RULED, shifts=RULED.shifts[1:])
    shop = with_rule(usual, "Shifts", Machine="Mill", **dict(zip(("Days", "From", "To"), hours, strict=True)))
    (week,) = short_weeks(shop)
    assert doubts(shop, "Shifts") == [(1, "Machine")]
    assert week.usual == (replace(usual.shifts[0], machine="Mill"),)
    assert short_weeks(usual) == short_weeks(replace(shop, shifts=shop.shifts + week.usual)) == []


@pytest.mark.parametrize("machine", ["Mill", "all"])
def test_a_saturday_as_the_only_shift_is_pointed_out(machine):
    (week,) = short_weeks(with_rule(SHOP, "Shifts", Machine=machine, Days="Sat", From="8:00", To="12:00"))
    assert "works only Sat 08:00–12:00" in week.doubt.message
