"""Save or export, edit in Excel, upload."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from planning.edits.edit import Edit
from planning.edits.moves import with_pins
from planning.open_plan import OpenPlan
from planning.progress.replan import News, replanned
from planning.uploads.remembered import reading_context
from sheets.reading import File
from sheets.reading.pipeline import read
from shop.model import Downtime
from shop.resolve import resolved
from shop.scenario import Scenario
from shop.verified import verified_or_none, verify
from store.database import StoreError
from store.scenarios import UNDO_DEPTH, ScenarioStore
from tests.planning.shops import TODAY, best_plan, by_hand, job, scenario_of, shop_of
from tests.planning.test_reupload import GRID, MONDAY, after, typed
from tests.sheets.export.books import opened, saved
from tests.sheets.reading.files import csv_files
from tests.shop.shops import random_plant, random_shop
from ui.schedule.downloads import make_file

ORDERS = f"{GRID} / a|1|2|5|1 / b|1|2|6|1 / c|1|2|7|1"
ROUTINGS = "Product|Step|Machine|Time per piece (h) / Pin|10|M|1 / Pin|10|N|2 / Pin|20|N|3"


class Book:
    """A workbook that is open in Excel."""

    def __init__(self, tab, kind="data"):
        self.sheets = opened(make_file(tab, kind).content)

    def cell(self, name, heading, sheet="Jobs"):
        """In the first row that begins with the name."""
        sheet = self.sheets[sheet]
        column = next(cell.column for row in sheet["1:2"] for cell in row if cell.value == heading)
        return sheet.cell(next(cell.row for cell in sheet["A"] if cell.value == name), column)

    def delete(self, name, sheet="Jobs"):
        self.sheets[sheet].delete_rows(
            next(cell.row for cell in self.sheets[sheet]["A"] if cell.value == name)
        )

    def as_version_2(self):
        self.cell("Format version", "Value", "Settings").value = 2
        record = self.sheets["Duewise"]
        record["B1"] = "2"
        record.delete_rows(next(cell.row for cell in record["A"] if cell.value in ("sheet", "data")), 99)

    @property
    def files(self):
        return [File("book.xlsx", saved(self.sheets))]


def drop(tab, files, visit=None):
    reading = read(files, context=reading_context(tab.store, tab.saved))
    assert reading.refusals() == []
    tab.load("Week", visit or str(tab.generation), reading, TODAY)


def upload(tab, files):
    """What it changes; None if it makes a new plan."""
    drop(tab, files)
    if offer := tab.offer:
        tab.accept(offer)
        return [(change.kind.value, *change[1:]) for change in offer.update.changes]


def edit(tab, *edits):
    tab.change("Edit", lambda scenario: after(scenario, *edits))


def jobs(tab):
    return {entry.name: entry for entry in resolved(tab.saved.scenario.shop).jobs}


def weights(tab):
    return {name: entry.weight for name, entry in jobs(tab).items()}


@pytest.fixture
def tab(plans):
    tab = OpenPlan(plans)
    upload(tab, csv_files(a=ORDERS))
    return tab


@pytest.fixture
def elsewhere(tmp_path):
    return OpenPlan(ScenarioStore(tmp_path / "another computer" / "plans.sqlite3"))


@pytest.fixture
def noon(plans):
    """At 1, a is running, b is pinned, d is done and N is broken."""
    orders = job("a", 4, M=4), job("b", 9, M=2, N=2), job("c", 9, N=1), job("d", 8, N=1)
    rows = ("a", "M", 0, 4), ("b", "M", 4, 6), ("c", "N", 3, 4), ("d", "N", 0, 1)
    plan = by_hand(shop_of(*orders, plan_start=MONDAY), *rows)
    plan = verify(with_pins(plan, plan.schedule, {1: "machine and start"}))
    news = News(Fraction(1), done=("d",), breakdown=Downtime("N", Fraction(1), Fraction(3)))
    scenario = replanned(scenario_of(plan), plan, news)[0]
    return OpenPlan(plans, plans.create("Week", scenario_of(best_plan(scenario.shop, scenario.progress))))


@pytest.mark.parametrize(
    "untick", [Edit("jobs", "tick", 0, "machine:0"), Edit("jobs", "tick_machine", column="machine:0")]
)
def test_a_tick_a_value_set_back_and_a_deleted_row_are_taken(tab, untick):
    own = (
        Edit("jobs", "add_row"),
        typed(3, "machine:1", "1"),
        typed(3, "Due date", "3"),
        typed(3, "Job", "own"),
    )
    edit(tab, untick, typed(1, "Weight", "7"), *own)
    before, book = tab.saved.scenario, Book(tab)
    book.cell("a", "M").value, book.cell("b", "Weight").value = 1, 1
    book.delete("own")
    assert upload(tab, book.files) == [
        ("Gone", "own", ""),
        ("Changed", "a", "Tick on M: off → on"),
        ("Changed", "b", "Weight: 7 → 1"),
    ]
    assert (weights(tab), list(jobs(tab)["a"].steps[0].eligible)) == ({"a": 1, "b": 1, "c": 1}, ["M", "N"])
    tab.undo()
    assert tab.saved.scenario == before


def test_later_edits_in_the_app_stay_however_long_ago_the_workbook_was_saved(tab):
    book = Book(tab)
    for weight in range(UNDO_DEPTH + 2):
        edit(tab, typed(0, "Weight", str(weight)))
    renames = typed(1, "Job", "Axle"), Edit("jobs", "rename_machine", column="machine:1", text="New")
    edit(tab, *renames, typed(1, "Weight", "2"), Edit("jobs", "remove_row", 2))
    book.cell("c", "M").value = 8
    book.cell("a", "Due date").value, book.cell("b", "N").value = 9, 4
    restarted = OpenPlan(ScenarioStore(tab.store.path))
    assert upload(restarted, book.files) == [
        ("In conflict", "c", "Edited in the workbook, but it has left the plan since, and stays out"),
        ("Changed", "a", "Due date: 5 → 9"),
        ("Changed", "Axle", "Time on New: 2 h → 4 h"),
    ]
    assert weights(restarted) == {"a": UNDO_DEPTH + 1, "Axle": 2}


def test_a_workbook_is_merged_against_its_last_upload(tab):
    book = Book(tab)
    book.cell("a", "Weight").value = book.cell("b", "Weight").value = 3
    book.sheets["Jobs"].append(["new", 1, 1, 9, 1])
    upload(tab, book.files)
    edit(tab, typed(0, "Weight", "5"))
    tab, before = OpenPlan(ScenarioStore(tab.store.path)), tab.saved
    assert (upload(tab, book.files), tab.saved) == ([], before)
    book.cell("b", "Weight").value = 1
    book.delete("new")
    upload(tab, book.files)
    assert weights(tab) == {"a": 5, "b": 1, "c": 1}


def test_the_plants_next_list_takes_the_workbooks_edits_for_the_planners(tab):
    book = Book(tab)
    book.cell("a", "Weight").value, book.cell("b", "Job").value = 3, "Axle"
    book.delete("c")
    book.sheets["Jobs"].append(["own", 1, 1, 9, 2])
    upload(tab, book.files)
    assert upload(tab, csv_files(a=f"{ORDERS.replace('|6|', '|8|')} / d|1|2|9|1")) == [
        ("New", "d", ""),
        ("Changed", "Axle", "Due date: 6 → 8"),
    ]
    assert weights(tab) == {"a": 3, "Axle": 1, "d": 1, "own": 2}


def test_a_step_put_between_others_stays_apart_from_the_plants(plans):
    tab, steps = OpenPlan(plans), "Job|Step|Machine|Time (h)|Due / a|1|M|2|9 / a|2|N|{}|9"
    upload(tab, csv_files(a=steps.format(3)))
    book = Book(tab)
    book.sheets["Jobs"]["B4"] = 3
    book.sheets["Jobs"].append(["a", 2, 1, "-"])
    upload(tab, book.files)
    upload(tab, csv_files(a=steps.format(8)))
    assert [step.eligible for step in jobs(tab)["a"].steps] == [{"M": 2}, {"M": 1}, {"N": 8}]


def test_a_routings_tick_reaches_all_its_orders(plans):
    tab = OpenPlan(plans)
    upload(tab, csv_files(orders="Order|Part|Qty|Due / a|Pin|2|9 / b|Pin|1|9", routings=ROUTINGS))
    edit(
        tab, Edit("routings", "tick", 0, "machine:0"), typed(3, "Pinned machine", "N")
    )  # b gets its own rows
    book = Book(tab)
    upload(tab, csv_files(orders="Order|Part|Qty|Due / a|Pin|2|9 / b|Pin|1|9 / c|Pin|3|9"))
    column = book.cell("Pin", "Not eligible", "Routings").column_letter
    for ticked, text in (({"M", "N"}, None), ({"M"}, "N")):
        book.sheets["Routings"][f"{column}3"] = book.sheets["Routings"][f"{column}4"] = text
        assert [change[:2] for change in upload(tab, book.files)] == [("Changed", "Routing Pin")]
        assert [set(entry.steps[0].eligible) for entry in jobs(tab).values()] == [ticked] * 3
    assert jobs(tab)["b"].steps[1].pinned_machine == "N"


def test_a_group_that_was_renamed_in_the_app_since_gets_the_workbooks_edits(plans):
    tab = OpenPlan(plans)
    orders = "Job|Machine|Time (h)|Due / a|Lathes|2|9"
    upload(tab, csv_files(orders=orders, machines="Machine|Group / M|Lathes / N|Lathes"))
    book = Book(tab)
    edit(tab, typed(0, "Group", "Turning", "Machines"), typed(1, "Group", "Turning", "Machines"))
    book.cell("a", "Duration (hours)").value = 3
    upload(tab, book.files)
    assert tab.saved.scenario.shop.jobs[0].steps[0].times == {"Turning": 3}


def test_a_deleted_machine_routing_column_and_rule_go(plans):
    tab = OpenPlan(plans)
    tables = {
        "orders": "Order|Part|Qty|Due|Customer / a|Pin|2|9|North",
        "routings": f"{ROUTINGS} / Nut|10|K|1",
        "downtime": "Machine|From|To / M|1|2",
    }
    upload(tab, csv_files(**tables))
    book = Book(tab)
    book.delete("Nut", "Routings")
    book.delete("K", "Machines")
    book.sheets["Jobs"].delete_cols(book.cell("a", "Customer").column)
    del book.sheets["Downtime"]
    gone = {subject for kind, subject, _ in upload(tab, book.files) if kind == "Gone"}
    shop = tab.saved.scenario.shop
    assert gone == {"Machine K", "Routing Nut", "Column Customer"}
    assert (shop.machines, len(shop.routings), shop.extra_columns, shop.downtime) == (("M", "N"), 1, (), ())


@pytest.mark.parametrize("kind", ["data", "schedule"])
def test_progress_pins_and_the_schedule_stay(noon, kind):
    before, book = noon.saved, Book(noon, kind)
    book.sheets["Jobs"].append(["new", 1, 1, 9, 1])
    book.delete("c")
    assert upload(noon, book.files) == [("New", "new", ""), ("Gone", "c", "")]
    old, new = before.scenario, noon.saved.scenario
    assert (noon.saved.id, new.progress, new.plan, new.stale) == (before.id, old.progress, old.plan, True)
    assert (jobs(noon)["b"].steps[0].pinned_machine, new.shop.downtime) == ("M", old.shop.downtime)


def test_started_work_follows_new_names_and_keeps_its_dates(noon):
    book = Book(noon)
    book.cell("b", "Pinned machine").value = book.sheets["Jobs"]["B2"].value = "Mill"
    book.cell("a", "Job").value = "Axle"
    book.cell("Plan start", "Value", "Settings").value = MONDAY.replace(hour=6)
    upload(noon, book.files)
    progress = noon.saved.scenario.progress
    started = {(step.job, step.machine, step.start) for step in progress.started}
    assert (progress.now, started) == (3, {("Axle", "Mill", 2), ("d", "N", 2)})


def test_started_work_on_a_machine_that_was_taken_out_is_no_mistake(noon):
    edit(noon, Edit("jobs", "tick", 0, "machine:0"))
    assert upload(noon, Book(noon).files) == []


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [random_shop, random_plant])
def test_a_workbook_that_was_not_edited_changes_nothing(plans, make, seed):
    tab = OpenPlan(plans, plans.create("Week", Scenario(make(seed))))
    before = tab.saved
    assert (upload(tab, Book(tab).files), tab.saved) == ([], before)


def test_midnight_a_cleared_cell_and_sorting_are_no_edits(plans):
    night = datetime(2027, 3, 3)
    first = replace(job("a", 1, M=1), due=night, release=night, promised=night)
    shop = shop_of(
        first, job("b", 1, M=2), plan_start=MONDAY, horizon=datetime(2027, 4, 1), extra_columns=("Note",)
    )
    tab = OpenPlan(
        plans, plans.create("Week", Scenario(replace(shop, downtime=(Downtime("M", MONDAY, night),))))
    )
    edit(tab, typed(0, "carried:0", ""), typed(1, "carried:0", "Rush "))
    before, book = tab.saved.scenario.shop, Book(tab)
    book.sheets["Jobs"].move_range("A3:Z3", rows=2)
    assert (upload(tab, book.files), tab.saved.scenario.shop) == ([], before)


def test_on_another_computer_it_is_a_new_plan_that_later_workbooks_update(tab, elsewhere):
    assert upload(elsewhere, Book(tab).files) is None
    edit(elsewhere, typed(0, "Weight", "4"))
    edit(tab, typed(1, "Weight", "5"))
    assert upload(elsewhere, Book(tab).files) == [("Changed", "b", "Weight: 1 → 5")]
    assert weights(elsewhere) == {"a": 4, "b": 5, "c": 1}


@pytest.mark.parametrize("damaged", [False, True])
def test_a_workbook_that_names_no_state_replaces_the_data_and_says_so(noon, damaged):
    edit(noon, Edit("jobs", "tick", 1, "machine:1"))
    before, book = noon.saved.scenario, Book(noon)
    if damaged:
        book.sheets["Duewise"]["B2"] = book.sheets["Duewise"]["B2"].value[:-9]
    else:
        book.as_version_2()
    book.cell("b", "N").value = 2
    drop(noon, book.files)
    assert noon.offer.update.replaces_edits
    assert upload(noon, book.files) == [("Changed", "b", "Tick on N: off → on")]
    assert noon.saved.scenario.progress == before.progress


def test_an_older_workbook_that_serves_as_the_list_of_orders_leaves_the_apps_edits(tab, elsewhere):
    book = Book(tab)
    book.as_version_2()
    upload(elsewhere, book.files)
    edit(elsewhere, typed(0, "Weight", "4"))
    book.cell("b", "Weight").value = 5
    upload(elsewhere, book.files)
    assert weights(elsewhere) == {"a": 4, "b": 5, "c": 1}


def test_an_export_that_was_not_edited_is_a_new_plan_that_is_up_to_date(noon):
    before = noon.saved
    assert upload(noon, Book(noon, "schedule").files) is None
    assert noon.saved.id != before.id and not noon.saved.scenario.stale
    assert verified_or_none(noon.saved.scenario.plan).operations == before.scenario.plan.operations


@pytest.mark.parametrize("change", ["added", "removed", "time", "start", "added in version 2"])
def test_an_edited_export_keeps_its_schedule_as_out_of_date(noon, elsewhere, change):
    book = Book(noon, "schedule")
    if change == "removed":
        book.delete("c")
    elif change == "time":
        book.cell("c", "N").value = 2
    elif change == "start":
        book.cell("Plan start", "Value", "Settings").value = MONDAY.replace(hour=7)
    else:
        book.sheets["Jobs"].append(["new", 1, 1, 1, 9])
    if change == "added in version 2":
        book.as_version_2()
    upload(elsewhere, book.files)
    scenario = elsewhere.saved.scenario
    assert scenario.stale
    assert verified_or_none(scenario.plan).operations == noon.saved.scenario.plan.operations
    running = best_plan(scenario.shop, scenario.progress).operations[0]
    assert (running.job, running.machine, running.start) == ("a", "M", int(change == "start"))


def refuse_writing(store):
    with closing(sqlite3.connect(store.path)) as db:
        db.execute("CREATE TRIGGER full BEFORE INSERT ON states BEGIN SELECT RAISE(ABORT, 'disk full'); END")


def test_a_corrected_reading_that_cannot_be_saved_leaves_the_first(plans):
    tab = OpenPlan(plans)
    drop(tab, csv_files(a=ORDERS), "visit")
    before = dict(vars(tab))
    refuse_writing(plans)
    with pytest.raises(StoreError):
        drop(tab, csv_files(a=f"{ORDERS} / d|1|2|9|1"), "visit")
    assert (vars(tab), plans.open(tab.saved.id)) == (before, tab.saved)


def test_an_update_that_cannot_be_saved_is_still_on_offer(tab):
    drop(tab, csv_files(a=f"{ORDERS} / d|1|2|9|1"))
    before = dict(vars(tab))
    refuse_writing(tab.store)
    with pytest.raises(StoreError):
        tab.accept(tab.offer)
    assert vars(tab) == before


def test_a_group_renamed_and_a_rule_begun_in_the_app_outlast_a_workbook(plans):
    tab, routings = OpenPlan(plans), "Product|Step|Machine|Time per piece (h) / Pin|10|Saws|1"
    orders = "Job|Product|Quantity|Due / a|Pin|2|5"
    upload(tab, csv_files(orders=orders, routings=routings, machines="Machine|Group / M|Saws / N|Saws"))
    edit(tab, Edit("Holidays", "add_row"))
    book = Book(tab)
    edit(tab, *(typed(row, "Group", "Cutting", "Machines") for row in (0, 1)))
    book.cell("Pin", "Time per piece (hours)", "Routings").value = 4
    upload(tab, book.files)
    shop = tab.saved.scenario.shop
    assert (shop.jobs[0].steps[0].times, len(shop.unfinished_rules)) == ({"Cutting": 4}, 1)
