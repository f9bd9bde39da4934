"""`duewise solve --variation`: the lists, the forecast and their export."""

import random
import signal

import pytest
from openpyxl import Workbook

from benchmarks.generate import shops
from commands import solve
from sheets.export.workbook import input_workbook
from tests.commands.running import run, solved
from tests.paths import CASES, ROOT, TABLE_2
from tests.sheets.export.books import opened, read_back

QUICKLY = ("--variation", 30, "--work-limit", 8)
BY_COMPLETION = {"Objective": "weighted completion time"}
ORDERS = """Job,Step,Machine,Time (hours),Due date,Weight,Pinned start,Promise to keep
=A1,1,"Saw, Laser",2,9,1,,
=A1,2,Mill,3,9,1,,
pinned,1,Saw,1,4,1,2.5,
promised,1,Mill,2,50,1,,4
"""


@pytest.fixture
def orders(tmp_path):
    (file := tmp_path / "orders.csv").write_text(ORDERS)
    return file


def rows(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]


def test_the_json_gains_lists_and_a_forecast(capsys, orders):
    status, result = solved(capsys, orders, *QUICKLY)

    lists = {name: [(e["job"], e["step"]) for e in own] for name, own in result["work_lists"].items()}
    assert status == 0 and lists.keys() == {"Saw", "Laser", "Mill"}
    assert all((step["job"], step["step"]) in lists[step["machine"]] for step in result["operations"])
    assert result["work_lists"]["Saw"][0] == {
        "job": "pinned",
        "step": 1,
        "operation": None,
        "not_before": 2.5,
    }
    starts = {step["job"]: step["start"] for step in result["operations"]}
    assert (starts["pinned"], starts["promised"], result["objective"], result["lower_bound"]) == (
        2.5,
        0,
        0,
        0,
    )
    assert [job["job"] for job in result["jobs"]] == ["=A1", "pinned", "promised"]
    promised = result["jobs"][2]  # alone on its machine, so lognormal
    assert (promised["likely_finish"], promised["safe_finish"]) == pytest.approx((1.916, 2.79), rel=0.08)
    late = sum(1 - job["chance_on_time"] for job in result["jobs"])
    assert 0 < result["expected"]["late_jobs"] == pytest.approx(late, abs=0.001)
    assert result["expected"]["weighted_tardiness"] > 0


@pytest.fixture
def solved_book(capsys, tmp_path):
    """For jobs as rows, and settings by name."""

    def solve_book(jobs, settings, *flags):
        book = Workbook()
        book.active.title = "Jobs"
        for row in [("Job", "Machine", "Time (hours)", "Due date", "Weight", "Release"), *jobs]:
            book.active.append(row)
        sheet = book.create_sheet("Settings")
        for row in [("Setting", "Value"), *settings.items()]:
            sheet.append(row)
        book.save(file := tmp_path / "shop.xlsx")
        return solved(capsys, file, *QUICKLY, *flags)[1]

    return solve_book


@pytest.mark.parametrize(("weight", "settings"), [(0, {}), (1, BY_COMPLETION)])
def test_a_due_date_that_costs_nothing_is_not_rounded(solved_book, weight, settings):
    result = solved_book([("A", "Saw", 4, 7.9, weight), ("B", "Mill", 4, 40, 1)], settings)
    assert result["jobs"][0]["chance_on_time"] > 0.95


def test_an_undated_job_is_never_tardy(solved_book):
    result = solved_book([("A", "Saw", 4, None, 1), ("B", "Mill", 4, 40, 1)], BY_COMPLETION)
    assert result["expected"] == {"weighted_tardiness": 0, "late_jobs": 0}


def test_an_undated_job_comes_last_in_due_date_order(solved_book):
    result = solved_book([("A", "Saw", 40, None, 1), ("B", "Saw", 1, 10, 1)], {"Undated jobs": "last"})
    assert result["due_date_order"] == {"weighted_tardiness": 0, "late_jobs": 0}


def test_a_printed_list_shows_the_releases_still_to_come(solved_book, tmp_path):
    jobs = [("A", "Saw", 1, 9, 1, 6), ("B", "Saw", 1, 20, 1, 1)]
    solved_book(jobs, {}, "--now", 2, "--out", export := tmp_path / "plan.xlsx")
    heading, *printed = list(opened(export.read_bytes())["List Saw"].values)[3:]
    assert {row[1]: row[heading.index("Release")] for row in printed} == {"A": 6, "B": None}


def test_no_variation_changes_nothing(capsys):
    usual, with_none = (solved(capsys, TABLE_2, *flags)[1] for flags in ((), ("--variation", 0)))
    assert with_none.keys() == usual.keys() and "work_lists" not in usual
    assert (with_none["operations"], with_none["status"]) == (usual["operations"], "optimal")


def test_the_text_says_what_to_expect_and_calls_nothing_proven(capsys):
    status, output, _ = run(capsys, "solve", TABLE_2, *QUICKLY)
    assert status == 0 and "proven" not in output.lower()
    assert "If times vary by 30%, expect about 5 late jobs" in output
    assert "due-date order would give about 8 late jobs" in output


@pytest.mark.parametrize(("given", "cure"), [("0.3", "give 25"), ("-5", "0 to 100"), ("101", "0 to 100")])
def test_a_doubtful_variation_is_refused(capsys, given, cure):
    status, _, errors = run(capsys, "solve", TABLE_2, f"--variation={given}")
    assert status == 2 and cure in errors


def test_with_no_plan_there_is_no_forecast(capsys, orders):
    orders.write_text(f"{ORDERS}clash,1,Saw,1,4,1,2.5,\n")
    status, result = solved(capsys, orders, *QUICKLY)
    assert (status, result["status"], result["expected"], result["jobs"]) == (3, "infeasible", None, [])


def test_a_replan_of_its_export_lists_only_what_has_not_started(capsys, orders, tmp_path):
    first = solved(capsys, orders, *QUICKLY, "--out", export := tmp_path / "plan.xlsx")[1]
    book = opened(export.read_bytes())
    assert book.sheetnames[:2] == ["Forecast", "Schedule"]
    assert [row[1:3] for row in rows(book["List Mill"])[4:]] == [["promised", 1], ["=A1", 2]]
    assert {cell.data_type for row in book["Forecast"].rows for cell in row if cell.value == "=A1"} == {"s"}
    assert not [note for note in read_back(export.read_bytes()).notes if note.doubtful]

    second = solved(capsys, export, *QUICKLY, "--now", 2)[1]

    started = [step for step in first["operations"] if step["start"] < 2]
    assert [step for step in second["operations"] if step["start"] < 2] == started
    listed = {(entry["job"], entry["step"]) for own in second["work_lists"].values() for entry in own}
    assert listed == {("=A1", 2), ("pinned", 1)}
    assert second["jobs"][2] == {"job": "promised", "chance_on_time": 1, "likely_finish": 2, "safe_finish": 2}


@pytest.mark.slow
def test_a_plants_printed_list_opens_with_the_next_two_days(capsys, tmp_path):
    export = tmp_path / "plan.xlsx"
    result = solved(capsys, ROOT / "sample_data" / "plant.xlsx", *QUICKLY, "--out", export)[1]
    sheet = opened(export.read_bytes())["List Lathe 1"]

    (page_break,) = sheet.row_breaks.brk
    heading, *printed = list(sheet.iter_rows(values_only=True))[3:]
    first_page = printed[: page_break.id - 4]
    listed = [(entry["job"], entry["step"], entry["operation"]) for entry in result["work_lists"]["Lathe 1"]]
    assert [row[1:4] for row in sorted(printed)] == listed
    assert first_page == sorted(first_page) and len(first_page) <= 18
    planned = {(step["job"], step["step"], step["operation"]): step for step in result["operations"]}
    soon = {
        key for key in listed if planned[key]["machine"] == "Lathe 1" and planned[key]["start"] < 2 * 1440
    }
    assert soon and soon <= {row[1:4] for row in first_page}
    for row in printed:
        machine = planned[row[1:4]]["machine"]
        assert row[heading.index("Second choice to")] == (None if machine == "Lathe 1" else machine)
    assert "Saw 1" in {row[heading.index("Comes from")] for row in printed}


def test_ctrl_c_still_gives_lists_and_a_forecast(capsys, tmp_path, monkeypatch):
    see = solve._Watch.see

    def interrupt_at_the_first_plan(watch, result):
        see(watch, result)
        if watch.first_plan is not None and not watch.interrupted:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(solve._Watch, "see", interrupt_at_the_first_plan)
    (file := tmp_path / "shop.xlsx").write_bytes(input_workbook(shops(random.Random(1), 300, 10, 100)))
    status, result = solved(capsys, file, "--variation", 30, "--time-limit", 100_000)
    assert (status, len(result["jobs"])) == (0, 300)
    assert "Stopped early with Ctrl-C." in result["notes"]


def test_steps_that_need_no_machine_keep_the_exact_plans_order(capsys, orders):
    orders.write_text("Job,Duration (hours),Needs,Due date,Weight\nA,10,Crane,9,1\nB,1,Crane,10,100\n")
    result = solved(capsys, orders, *QUICKLY)[1]
    assert result["objective"] == 2
    assert result["expected"]["weighted_tardiness"] < 5 < 50 < result["due_date_order"]["weighted_tardiness"]


def test_due_date_order_is_held_to_the_pins_too(capsys):
    result = solved(capsys, CASES / "rules" / "pins.xlsx", *QUICKLY)[1]
    assert result["expected"]["weighted_tardiness"] <= result["due_date_order"]["weighted_tardiness"]
