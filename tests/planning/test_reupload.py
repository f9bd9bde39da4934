from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest

from planning.edits.apply import edit_scenario
from planning.edits.edit import Edit
from planning.edits.moves import with_pins
from planning.edits.renames import edited
from planning.progress.replan import News, replanned
from planning.uploads.plan_update import OrderList, is_update_of, updated
from planning.uploads.remembered import shop_knowledge
from sheets.reading import Context
from sheets.reading.pipeline import read
from shop.model import Downtime, Shift, TimeUnit
from shop.resolve import resolved
from shop.scenario import Origin, Scenario
from shop.verified import verify
from tests.planning.shops import TODAY, best_plan, by_hand, job, scenario_of, shop_of
from tests.sheets.reading.files import csv_files

MONDAY = datetime(2027, 3, 1, 8)


@pytest.fixture
def morning():
    """At 1, job a is running, b is pinned to M at 4, d is done, and N is broken."""
    jobs = job("a", 4, M=4), job("b", 9, M=2, N=2), job("c", 9, N=1), job("d", 9, N=1)
    rows = ("a", "M", 0, 4), ("b", "M", 4, 6), ("c", "N", 3, 4), ("d", "N", 4, 5)
    plan = by_hand(shop_of(*jobs, plan_start=MONDAY), *rows)
    plan = verify(with_pins(plan, plan.schedule, {1: "machine and start"}))
    news = News(Fraction(1), done=("d",), breakdown=Downtime("N", Fraction(1), Fraction(3)))
    return replanned(scenario_of(plan), plan, news)[0]


def listed(*jobs, **fields):
    return OrderList(shop_of(*jobs, **{"plan_start": MONDAY} | fields), (), {"Plan start"}, TODAY)


def solved(update):
    plan = best_plan(update.scenario.shop, update.scenario.progress)
    return {planned.job: (planned.machine, planned.start) for planned in plan.operations}


def kinds(update):
    return {(change.kind.value, change.subject) for change in update.changes}


def test_pins_started_work_and_breakdowns_are_kept_by_name(morning):
    update = updated(
        morning, listed(job("new", 2, N=1), job("d", 9, N=1), job("b", 3, M=2, N=1), job("a", 4, M=4, N=1))
    )
    assert solved(update) == {"a": ("M", 0), "b": ("M", 4), "new": ("N", 3)}
    assert kinds(update) == {
        ("New", "new"),
        ("Gone", "c"),
        ("In conflict", "d"),
        ("Changed", "a"),
        ("Changed", "b"),
    }


def test_a_running_job_that_left_the_list_keeps_its_machine(morning):
    assert solved(updated(morning, listed(job("c", 1, M=1, N=9)))) == {"a": ("M", 0), "c": ("M", 4)}


def test_a_pin_to_a_machine_that_is_no_longer_eligible_is_dropped_and_named(morning):
    update = updated(morning, listed(job("a", 4, M=4), job("b", 9, N=2)))
    assert solved(update)["b"] == ("N", 3)
    assert update.changes[0][1:] == ("b", "Unpinned, as its machine is no longer eligible")


def test_a_list_with_a_later_start_is_put_on_the_open_plans_clock(morning):
    later = listed(job("a", 2, M=4), job("c", 5, N=1), plan_start=MONDAY.replace(hour=10))
    scenario = updated(morning, later).scenario
    assert (scenario.shop.plan_start, scenario.progress.now) == (MONDAY, 2)
    assert [entry.due for entry in scenario.shop.jobs] == [4, 7]


def test_a_later_list_keeps_what_is_under_way_by_then_and_takes_nothing_listed_for_done(morning):
    # By 13:00 the plan has finished a and c, and is half way through b.
    update = updated(
        morning, listed(job("b", 9, M=2, N=1), job("c", 9, N=1), plan_start=MONDAY.replace(hour=13))
    )
    assert solved(update) == {"b": ("M", 4), "c": ("N", 5)}


def test_nothing_leaks_into_another_shops_list(morning):
    assert is_update_of(morning, listed(job("a", 4, M=1)))
    assert not is_update_of(morning, listed(job("a", 4, X=1, Y=1)))
    assert not is_update_of(morning, listed(job("z", 4, M=1, N=1)))
    assert not is_update_of(morning, listed(job("a", 4, M=1), unit=TimeUnit.DAYS))


def upload(scenario=None, **tables):
    """A new plan, or the update of one."""
    reading = read(
        csv_files(**tables), context=Context(origins=(shop_knowledge(scenario),) if scenario else ())
    )
    assert reading.refusals() == []
    if scenario is None:
        return Scenario(reading.shop, origin=Origin(reading.shop, reading.layout))
    orders = OrderList(reading.shop, reading.layout, reading.holds, TODAY)
    assert is_update_of(scenario, orders)
    return updated(scenario, orders)


def after(scenario, *edits):
    outcome = edit_scenario(scenario, list(edits), TODAY)
    assert outcome.refusals == []
    return outcome.onto(scenario)


def typed(row, column, text, table="jobs"):
    return Edit(table, "set", row, column, text)


GRID = "Job|M (h)|N (h)|Due|Weight"


def test_an_edit_stays_unless_the_file_has_changed_that_value():
    monday = upload(a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1 / c|1|2|5|1")
    edits = (
        typed(0, "Weight", "7"),
        Edit("jobs", "tick", 0, "machine:0"),
        typed(1, "Weight", "7"),
        typed(1, "Due date", "6"),
    )
    update = upload(after(monday, *edits), a=f"{GRID} / a|3|2|8|1 / b|1|2|5|2 / d|1|2|5|1")
    a, b, _ = update.scenario.shop.jobs
    assert (a.weight, a.due, a.steps[0].times["M"], a.steps[0].unticked, b.weight, b.due) == (
        7,
        8,
        3,
        {"M"},
        2,
        6,
    )
    assert [(change.kind.value, *change[1:]) for change in update.changes] == [
        ("In conflict", "b", "Weight: the file's 2 replaces your 7"),
        ("New", "d", ""),
        ("Gone", "c", ""),
        ("Changed", "a", "Due date: 5 → 8; Time on M: 1 h → 3 h"),
    ]
    again = upload(update.scenario, a=f"{GRID} / a|3|2|8|1 / b|1|2|5|2 / d|1|2|5|1")
    assert (again.scenario, again.changes) == (update.scenario, [])


def test_what_the_files_do_not_hold_stays_and_a_rule_that_they_change_is_replaced():
    start, shifts = "Setting|Value / Plan start|2027-03-01", "Machine|Days|From|To / M|Mon|8|16 / N|Mon|8|{}"
    monday = upload(a=f"{GRID} / a|1|2|5|4", shifts=shifts.format(16), settings=start)
    monday = after(
        monday,
        typed(0, "To", "12:00", "Shifts"),
        Edit("Holidays", "add_row"),
        typed(0, "From", "3 Mar 2027", "Holidays"),
    )
    tuesday = upload(monday, a="Job|M (h)|N (h)|Due / a|1|2|6").scenario
    assert tuesday.shop == replace(monday.shop, jobs=(replace(monday.shop.jobs[0], due=6),))
    wednesday = upload(tuesday, a=f"{GRID} / a|1|2|6|4", shifts=shifts.format(22), settings=start).scenario
    assert ([shift.end.hour for shift in wednesday.shop.shifts], len(wednesday.shop.holidays)) == (
        [12, 22],
        1,
    )


def test_added_removed_and_renamed_jobs_and_machines_stay_so():
    monday = upload(a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1")
    own = Edit("jobs", "add_row"), typed(1, "machine:0", "1"), typed(1, "Due date", "3")
    renames = typed(0, "Job", "Axle"), Edit("jobs", "rename_machine", column="machine:1", text="New")
    monday = after(monday, Edit("jobs", "remove_row", 1), *own, *renames)
    shop = upload(monday, a=f"{GRID} / a|1|2|9|1 / b|1|2|5|1 / c|1|4|5|1").scenario.shop
    assert [(entry.name, entry.due) for entry in shop.jobs] == [("Axle", 9), ("c", 5), ("New job 2", 3)]
    assert (shop.machines, shop.jobs[1].steps[0].times) == (("M", "New"), {"M": 1, "New": 4})


def test_a_machine_taken_out_stays_out_for_new_jobs_that_have_another():
    monday = after(
        upload(a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1"), Edit("jobs", "tick_machine", column="machine:0")
    )
    jobs = upload(monday, a=f"{GRID} / c|1|2|5|1 / d|1|-|5|1").scenario.shop.jobs
    assert [list(entry.steps[0].eligible) for entry in jobs] == [["N"], ["M"]]


def test_eligibility_set_for_a_routing_holds_for_tomorrows_orders():
    routings = "Product|Step|Machine|Time per piece (h) / Pin|10|M|1 / Pin|10|N|{}"
    monday = upload(orders="Order|Part|Qty|Due / a|Pin|2|9", routings=routings.format(2))
    monday = after(monday, Edit("routings", "tick", 0, "machine:0"))
    tuesday = upload(monday, orders="Order|Part|Qty|Due / a|Pin|3|9 / b|Pin|1|9").scenario
    assert [entry.steps[0].eligible for entry in resolved(tuesday.shop).jobs] == [{"N": 6}, {"N": 2}]
    wednesday = upload(
        tuesday, orders="Order|Part|Qty|Due / b|Pin|1|9 / c|Pin|2|9", routings=routings.format(5)
    )
    assert [entry.steps[0].eligible for entry in resolved(wednesday.scenario.shop).jobs] == [
        {"N": 5},
        {"N": 10},
    ]


@pytest.mark.parametrize(
    ("column", "first", "second", "expected"),
    [
        ("Note", "", "", [(1, 0, 2), (2, 2, 10)]),  # as planned
        (
            "Status",
            "Active",
            "Active",
            [(1, 0, 2), (2, 2, 10)],
        ),  # the order's, which says nothing of its steps
        ("Op status", "Open", "Open", [(1, 4, 6), (2, 6, 14)]),  # the first step is not done after all
        ("Status", "Complete", "Open", [(2, 2, 10)]),
        ("Qty done", "4", "3", [(2, 4, 6)]),  # ahead of the plan
    ],
)
def test_progress_in_the_file_outranks_what_the_plan_assumed(column, first, second, expected):
    def orders(first, second, hour):
        rows = f"a|1|M|2|4|{first}|2027-03-02 / a|2|N|8|4|{second}|2027-03-02"
        return f"Job|Step|Machine|Time (h)|Qty|{column}|Due / {rows} / Plan start: 2027-03-01 {hour}:00"

    monday = upload(a=orders("", "", "08"))
    monday = replace(monday, plan=best_plan(monday.shop).source)
    noon = upload(monday, a=orders(first, second, "12")).scenario
    plan = best_plan(noon.shop, noon.progress)
    assert [(step.step, step.start, step.end) for step in plan.operations] == expected


STEPS = "Job|Step|Machine|Time (h)|Wait|Status|Due"


@pytest.mark.parametrize(
    ("rows", "later", "finish"),
    [
        ("a|1|M|2|0|Open|99 / a|2||0|72|Open|99", "a|1|M|2|0|Closed|99 / a|2||0|72|Open|99", 74),
        ("a|1|M|2|72|Open|99 / a|2|M|1|0|Open|99", "a|1|M|2|72|Closed|99 / a|2|M|1|0|Open|99", 75),
        ("a|1|M|2|72||99", "a|1|M|2|72||99", 74),
    ],
)
def test_a_wait_that_is_running_is_neither_begun_again_nor_dropped(rows, later, finish):
    def orders(rows, day):
        return f"{STEPS} / {rows.replace('|99', '|2027-04-01')} / Plan start: 2027-03-0{day}"

    scenario = upload(a=orders(rows, 1))
    for day in (2, 3):
        scenario = replace(scenario, plan=best_plan(scenario.shop, scenario.progress).source)
        scenario = upload(scenario, a=orders(later, day)).scenario
        assert best_plan(scenario.shop, scenario.progress).finish == finish


def route(scenario, job=0):
    return [(step.number, step.eligible) for step in resolved(scenario.shop).jobs[job].steps]


def test_a_step_that_was_put_between_others_stays_apart_from_them():
    monday = upload(a=f"{STEPS} / a|1|M|2|||9 / a|2|N|3|||9")
    monday = after(monday, Edit("jobs", "add_step", 0), typed(1, "machine:0", "1"), typed(2, "Setup", "1"))
    tuesday = upload(monday, a=f"{STEPS} / a|1|M|2||Closed|9 / a|2|N|8|||9 / a|3|M|4|||9").scenario
    assert route(tuesday) == [(2, {"M": 1}), (3, {"N": 9}), (4, {"M": 4})]


def test_steps_added_to_and_removed_from_a_routing_stay_so_when_the_quantity_changes():
    routings = "Product|Step|Machine|Time per piece (h) / Pin|1|M|1 / Pin|2|N|2 / Pin|3|N|5"
    monday = upload(orders="Order|Part|Qty|Qty done|Due / a|Pin|2|0|9", routings=routings)
    added = (
        Edit("routings", "add_step", 0),
        typed(1, "Machines", "M", "routings"),
        typed(1, "Time", "3/pc", "routings"),
    )
    monday = after(monday, typed(1, "Time", "4"), Edit("routings", "remove_row", 2), *added)
    tuesday = upload(monday, orders="Order|Part|Qty|Qty left|Due / a|Pin|20|10|9 / b|Pin|1|1|9").scenario
    assert route(tuesday) == [(1, {"M": 10}), (2, {"M": 30}), (3, {"N": 40})]
    assert route(tuesday, 1) == [(1, {"M": 1}), (2, {"M": 3}), (3, {"N": 2})]


def test_a_job_keeps_its_edits_through_a_morning_on_which_it_is_set_aside():
    monday = after(upload(a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1"), typed(0, "Weight", "7"))
    tuesday = upload(monday, a=f"{GRID} / a|?|2|5|1 / b|1|2|5|1", set_aside="Job|Reason / a|Typo").scenario
    wednesday = upload(tuesday, a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1").scenario
    assert [[entry.weight for entry in day.shop.jobs] for day in (tuesday, wednesday)] == [[1], [7, 1]]


def test_a_job_entered_by_hand_keeps_what_the_file_does_not_say_and_a_clashing_name_is_given_back():
    monday = upload(a="Job|M (h)|Due / a|1|5")
    own = Edit("jobs", "add_row"), typed(1, "Job", "r"), typed(1, "machine:0", "1"), typed(1, "Weight", "9")
    monday = after(monday, *own, typed(0, "Job", "c"), typed(0, "Weight", "4"))
    jobs = upload(monday, a="Job|M (h)|Due / a|1|5 / c|1|5 / r|1|5").scenario.shop.jobs
    assert [(entry.name, entry.weight) for entry in jobs] == [("a", 4), ("c", 1), ("r", 9)]


def test_unticking_a_machine_job_by_job_says_nothing_of_new_jobs():
    monday = upload(a=f"{GRID} / a|1|2|5|1 / b|1|2|5|1")
    monday = after(monday, *(Edit("jobs", "tick", row, "machine:0") for row in (0, 1)))
    assert route(upload(monday, a=f"{GRID} / c|1|2|5|1").scenario) == [(1, {"M": 1, "N": 2})]


def test_shifts_entered_in_the_app_outlive_a_list_that_has_no_dates():
    monday = upload(a=f"{GRID} / a|1|2|5|1")
    shifts = (Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),)
    monday = edited(monday, replace(monday.shop, shifts=shifts, plan_start=datetime(2020, 1, 6)))
    tuesday = upload(monday, a=f"{GRID} / b|1|2|5|1").scenario
    assert tuesday.shop.shifts == shifts
    assert tuesday.shop.jobs[0].due == tuesday.progress.now + 5  # counted from today


def test_a_rule_typed_ahead_matches_a_later_files_spelling():
    cells = typed(0, "Resource", "crane", "Capacity"), typed(0, "Units", "2", "Capacity")
    monday = after(upload(a=f"{GRID} / a|1|2|5|1"), Edit("Capacity", "add_row"), *cells)
    tuesday = upload(monday, a=f"{GRID}|Needs / a|1|2|5|1|Crane").scenario
    assert tuesday.shop.capacity[0].resource == "Crane"


def test_later_orders_find_an_added_product_and_a_renamed_group():
    orders = "Job|Product|Quantity|Due / a|Pin|2|5"
    routings = "Product|Step|Machine|Time per piece (h) / Pin|10|Saws|1"
    monday = upload(orders=orders, routings=routings, machines="Machine|Group / M|Saws / N|Saws")
    cog = (typed(1, *cell, "routings") for cell in {"Job": "Cog", "Machines": "Saws", "Time": "2/pc"}.items())
    monday = after(monday, Edit("routings", "add_row"), *cog)
    for row in (0, 1):
        monday = after(monday, typed(row, "Group", "Cutting", "Machines"))
    shop = upload(monday, orders=f"{orders} / b|Pin|3|5 / c|Cog|4|5").scenario.shop
    assert (shop.machines, shop.groups, shop.routings) == (
        ("M", "N"),
        monday.shop.groups,
        monday.shop.routings,
    )
    assert [job.steps[0].times for job in resolved(shop).jobs] == [
        {"M": time, "N": time} for time in (2, 3, 8)
    ]


def test_a_job_promised_in_the_app_keeps_its_promise_once_the_plant_lists_it():
    known, order = job("a", 4, M=4), job("order", 9, M=1)
    old = Scenario(shop_of(known, replace(order, promised=Fraction(9))), origin=Origin(shop_of(known)))
    update = updated(old, OrderList(shop_of(known, order), (), {"Promise to keep"}, TODAY))
    assert (update.scenario.shop.jobs[1].promised, update.changes) == (9, [])
