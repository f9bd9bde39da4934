from dataclasses import replace
from datetime import date, datetime, time
from fractions import Fraction as F

import pytest

from planning.edits.apply import apply_edits
from planning.edits.edit import Edit
from planning.edits.renames import Renames
from sheets.rule_sheets import RULE_SHEETS
from shop.model import (
    Capacity,
    Changeover,
    Downtime,
    Holiday,
    MachineEntry,
    Shift,
    Shop,
    ShopJob,
    ShopStep,
    TimeUnit,
)
from shop.validate import faults
from solver.problem import Objective
from tests.planning.shops import TODAY
from ui.editor import job_table, rule_tables, settings

SHOP = Shop(
    ("Lathe", "Mill"),
    (
        ShopJob("A", (ShopStep(times={"Lathe": F(2), "Mill": F(3)}),), F(5)),
        ShopJob("B", (ShopStep(times={"Lathe": F(4)}, pinned_machine="Lathe"),), F(6)),
    ),
    TimeUnit.HOURS,
)
RULED = replace(
    SHOP,
    plan_start=datetime(2027, 3, 1, 6),
    shifts=(
        Shift("Lathe", (0, 2), time(22), time(6)),
        Shift(None, (0, 1, 2, 3, 4), time(8), time(16), time(12), time(12, 30)),
    ),
    downtime=(Downtime("Lathe", datetime(2027, 3, 2, 9, 30), date(2027, 3, 3), True),),
    changeovers=(Changeover("Lathe", None, "Steel", F(3, 2)),),
    capacity=(Capacity("Lathe", 1, date(2027, 3, 4)),),
    holidays=(Holiday(None, date(2027, 3, 26)), Holiday("Lathe", date(2027, 4, 1), date(2027, 4, 2))),
    machine_entries=(MachineEntry("Lathe", "Turning", F(4, 5)), MachineEntry("Mill", None, F(5, 4))),
)


def edited(shop, *edits):
    outcome = apply_edits(shop, list(edits), TODAY)
    assert outcome.refusals == []
    return outcome.shop


def typed(row, column, text, table="jobs"):
    return Edit(table, "set", row, column, text)


def test_unticking_remembers_the_time():
    unticked = edited(SHOP, Edit("jobs", "tick", 0, "machine:1", on=False))
    assert unticked.jobs[0].steps[0].eligible == {"Lathe": 2}
    assert job_table.grid(unticked, []).rows[0][:5] == ["A", "5", "1", "2", ["3"]]
    assert edited(unticked, Edit("jobs", "tick", 0, "machine:1", on=True)) == SHOP


def test_a_dash_unticks_a_blank_forgets_and_a_time_ticks():
    dashed = edited(SHOP, typed(0, "machine:1", "-"))
    assert dashed.jobs[0].steps[0] == ShopStep(times={"Lathe": 2, "Mill": 3}, unticked=frozenset({"Mill"}))
    assert edited(dashed, typed(0, "machine:1", "")).jobs[0].steps[0] == ShopStep(times={"Lathe": 2})
    assert edited(dashed, typed(0, "machine:1", "90 min")).jobs[0].steps[0].eligible["Mill"] == F(3, 2)


@pytest.mark.parametrize(
    ("column", "text"),
    [("machine:0", "soon"), ("machine:0", "0"), ("Weight", "-1"), ("Job", ""), ("Due date", "01/02/2027")],
)
def test_a_bad_cell_is_refused_alone_and_named(column, text):
    outcome = apply_edits(SHOP, [typed(0, column, text), typed(1, "Weight", "7")], TODAY)
    assert outcome.shop.jobs == (SHOP.jobs[0], replace(SHOP.jobs[1], weight=7))
    assert len(outcome.refusals) == 1
    assert "job A" in outcome.refusals[0]


def test_a_job_with_no_machine_is_flagged_in_its_row():
    shop = edited(SHOP, Edit("jobs", "tick_machine", column="machine:0", on=False))
    assert [job.steps[0].eligible for job in shop.jobs] == [{"Mill": 3}, {}]
    assert (1, "machines") in [flag[:2] for flag in job_table.grid(shop, faults(shop)).faults]


def test_rows_go_by_position_as_steps_come_and_go():
    shop = edited(SHOP, Edit("jobs", "add_step", 0), typed(1, "machine:1", "9"), typed(2, "Job", "C"))
    assert [(step.number, step.times) for step in shop.jobs[0].steps][1] == (2, {"Mill": 9})
    assert [job.name for job in shop.jobs] == ["A", "C"]
    assert job_table.grid(shop, []).continued == [1]
    assert edited(shop, Edit("jobs", "remove_row", 1), Edit("jobs", "remove_row", 0)).jobs == shop.jobs[1:]


def test_renaming_a_machine_takes_its_rules_along():
    shop = edited(RULED, Edit("jobs", "rename_machine", column="machine:0", text="Okuma"))
    assert repr(shop) == repr(RULED).replace("Lathe", "Okuma")


def test_removing_a_machine_removes_its_rules_and_pins():
    shop = edited(RULED, Edit("jobs", "remove_machine", column="machine:0"))
    assert "Lathe" not in repr(shop)
    assert shop.shifts == RULED.shifts[1:]


def test_a_machine_cannot_take_anothers_name():
    outcome = apply_edits(SHOP, [Edit("jobs", "rename_machine", column="machine:0", text="Mill")], TODAY)
    assert outcome.shop == SHOP
    assert outcome.refusals


@pytest.mark.parametrize("name", [name for name in RULE_SHEETS if name != "Set aside"])
def test_a_rule_typed_as_it_is_shown_is_the_same_rule(name):
    table = rule_tables.table(RULED, name, [])
    edits = [Edit(name, "add_row") for _ in table.rows]
    for row, texts in enumerate(table.rows):
        edits += [
            typed(row, column.key, text, name) for column, text in zip(table.columns, texts, strict=True)
        ]
    assert edited(replace(RULED, **{RULE_SHEETS[name].field: ()}), *edits) == RULED


def test_each_jobs_rules_can_be_typed():
    texts = {"Release": "2", "Family": "Steel", "Needs": "Operator: 2, Crane", "Pinned start": "3"}
    job = edited(SHOP, *(typed(0, column, text, "job rules") for column, text in texts.items())).jobs[0]
    assert (job.release, job.family, job.steps[0].pinned_start) == (2, "Steel", 3)
    assert job.steps[0].needs == {"Operator": 2, "Crane": 1}


def test_a_plain_sheet_shows_no_rules():
    plain = replace(SHOP, jobs=SHOP.jobs[:1])
    assert [column.label for column in job_table.grid(plain, []).columns] == [
        *("Job", "Due date", "Weight", "Lathe", "Mill")
    ]
    assert [column.key for column in settings.table(plain).columns] == ["Time unit", "Time horizon"]


def test_the_first_date_sets_a_plan_start():
    shop = edited(SHOP, typed(0, "Due date", "3 Mar 2027"))
    assert shop.jobs[0].due == date(2027, 3, 3)
    assert shop.plan_start is not None
    assert faults(shop) == []


def test_settings():
    texts = {"Time horizon": "40", "Plan start": "2027-03-01T06:30", "Objective": "weighted completion time"}
    shop = edited(SHOP, *(typed(0, column, text, "settings") for column, text in texts.items()))
    assert (shop.horizon, shop.plan_start) == (40, datetime(2027, 3, 1, 6, 30))
    assert shop.objective is Objective.COMPLETION
    assert edited(shop, typed(0, "Time horizon", "", "settings")).horizon is None


def test_a_date_with_no_year_is_near_the_plans_start_as_in_a_file():
    far_off = replace(SHOP, plan_start=datetime(2035, 8, 30))
    assert edited(far_off, typed(0, "Due date", "5 Sep")).jobs[0].due == date(2035, 9, 5)


def test_renames_follow_the_job_and_the_machine_not_the_place():
    outcome = apply_edits(
        SHOP,
        [
            *(
                typed(1, "Job", "Bolt"),
                Edit("jobs", "remove_row", 0),
                Edit("jobs", "add_row"),
                typed(1, "Job", "A"),
            ),
            Edit("jobs", "remove_machine", column="machine:0"),
            Edit("jobs", "add_machine", text="Saw"),
            Edit("jobs", "rename_machine", column="machine:0", text="Big mill"),
        ],
        TODAY,
    )
    assert outcome.renames == Renames({"B": "Bolt"}, {"Mill": "Big mill"}, frozenset({"A"}))


def test_a_name_that_two_jobs_share_is_no_rename():
    assert apply_edits(SHOP, [typed(1, "Job", "A")], TODAY).renames == Renames()
