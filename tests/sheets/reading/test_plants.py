"""A plant's own data: what each row comes to, in a list of steps or as orders with routings."""

import csv
from fractions import Fraction

import pytest

from sheets.profile import parse_profile
from sheets.reading import Choices, Context, File
from sheets.reading.pipeline import read
from shop.conversion import convert
from shop.resolve import resolved
from shop.scenario import Origin
from tests.paths import CASES
from tests.sheets.reading.files import csv_files, notes, question, reading, refusal, routes, shop, xlsx

EXPORTS = list(csv.DictReader((CASES / "exports" / "expected.csv").read_text().splitlines()))
ROUTINGS = "Product|Step|Machine|Setup (h)|Time per piece (h) / Pin|10|Saw|1|0.5 / Pin|20|Mill|0|1"


@pytest.mark.parametrize("row", EXPORTS, ids=lambda row: row["arguments"].split()[0])
def test_the_exports_give_their_counts_with_their_files_in_any_order(row):
    folder, (names, _, profile) = CASES / "exports" / row["folder"], row["arguments"].partition(" --profile ")
    choices = Choices(profile=parse_profile((folder / profile).read_text())) if profile else Choices()
    files = [File(name, (folder / name).read_bytes()) for name in names.split()]
    conversion = convert(read(files, choices).shop)
    steps, minutes = conversion.problem.steps, conversion.tick * conversion.shop.unit.seconds / 60
    assert [
        len(conversion.problem.jobs),
        sum(step.modes[0].machine is not None for step in steps),
        minutes * sum(step.shortest for step in steps),
        minutes * sum(step.wait for step in steps),
    ] == [int(count) for count in list(row.values())[2:]]
    if len(files) > 1:
        assert read(files[::-1], choices).shop == conversion.shop


@pytest.mark.parametrize(
    ("headings", "cells", "time"),
    [
        ("Est. Setup Hrs|Est. Prod Hours", "1|2", 3),
        ("SetupMinutes|RunHours", "30|2", Fraction(5, 2)),
        ("Setup (h)|Run time (h)|Total hours", "1|2|3", 3),
        ("Setup (h)|Duration (h)|Run time (h)", "1|3|2", 3),
        ("Setup (h)|Total time (h)", "1|3", 3),
        ("Setup (h)|Run (h)", "1|", 1),
        ("Qty|Hours per piece", "4|0.5", 2),
        ("Qty|Hours per 100 pcs", "50|4", 2),
        ("Qty|Cycle time (s)", "120|30", 60),
        ("Qty|Min/pc|Duration (min)", "4|5|20", 20),
        ("Qty|Setup (h)|Time per piece (h)|Duration (h)", "4|1|0.5|3", 3),
        ("Qty|Pieces per hour", "30|20", Fraction(3, 2)),
        ("Quantity (kg)|Output (kg/h)", "30|20", Fraction(3, 2)),
        ("Qty|Qty done|Rate (pcs/h)", "30|10|20", 1),
        ("Open qty|Time per piece (h)", "3|2", 6),
        ("Qty|Qty left|Setup (h)|Time (h)", "8|2|1|4", 2),
        ("Qty|Qty done|Remaining hours", "8|6|4", 4),
        ("Qty|Time (h)|Rate", "8|4|95", 4),
        ("Qty|Time (h)|Price per piece|Weight per piece", "8|4|3|2", 4),
        ("Qty|Time (min/bag)", "100|2", 200),
        ("Qty|Run (h/1,000 pcs)", "500|2", 1),
        ("Qty|Run time each (min)", "5|2", 10),
        ("Qty|Speed (bags/h)", "500|200", Fraction(5, 2)),
        ("Qty|Balance|Hours per piece", "8|3|2", 6),
        ("Planned hours|Remaining hours", "10|2", 2),
        ("Time (h)|Completed hours", "10|2", 10),
        ("Qty|Hours|Cycle time (s)", "100|2|60", 2),
        ("Time (h)|Done|Setup", "4|no|Jig A", 4),
    ],
)
def test_the_time_follows_from_its_parts_and_none_counts_twice(headings, cells, time):
    assert routes(f"Job|Machine|{headings}|Due / A|Mill|{cells}|9") == f"A: Mill {time}"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Job|Qty|Line 1 (pcs/h)|Mill (min/pc)|Due / A|30|20|4|9", "A: Line 1 3/2, Mill 2"),
        ("Job|Qty|L1 (cans/h)|L2 (pph)|Due / A|30|0|10|9", "A: L2 3"),
        ("Job|Saw 1/10|M2|Due / A|3|-|9", "A: Saw 1/10 3"),
        ("Job|Op|Machine|Time|Due / A|OP20|Mill|3|9 / A|OP10|Saw|2|9", "A: Saw 2 > Mill 3"),
        (
            "Job|Step|Machine|Time (h)|Wait|Lead days|Due / A|1|Saw|2|1|0|9 / A|2||0|2|1|9",
            "A: Saw 2 wait 1 > none 0 wait 26",
        ),
        ("Job|Step|Machine|Time|Lead time|Due / A|1|Saw|2|10|9 / A|2|Mill|3|10|9", "A: Saw 2 > Mill 3"),
        ("Job|Paint|Wait|Pack|Due / A|3|5|1|9 / Time columns: steps", "A: Paint 3 wait 5 > Pack 1"),
        (
            "Order|Item|Task|Machine|Time|Due / 7|Lid|Cut|Saw|2|4 / 7|Box|Face|Mill|5|9",
            "7-Lid: Saw 2 / 7-Box: Mill 5",
        ),
        (
            "Order|Item|Step|Machine|Time|Due / 7|L|1|Saw|2|4 / 7|R|1|Saw|2|4 / Rows of a job: separate jobs",
            "7-L: Saw 2 / 7-R: Saw 2",
        ),
        (
            "Job|Step|Machine|Time|Status|Before|Due / F|1|Saw|4|Done|A|9 / F|2|Mill|4 / A|1|Saw|2|||1",
            "F: Mill 4 / A: Saw 2 after F",
        ),
        (
            "Job|Step|Machine|Time|Status|Due / A|1|Saw|2|Cancelled by buyer|9 / A|2|Mill|3 / B|1|Saw|1||4",
            "B: Saw 1",
        ),
        ("Job|Setup|M1|M2|Due / A|1|2|3|9", "A: M1 3, M2 4"),
        ("Job|Machine|Time|Unit|Due (h) / A|Saw|90|min|9 / B|Saw|2|h|9", "A: Saw 3/2 / B: Saw 2"),
        ("Job|Machines|Time|Due / A|['Saw', 'Mill']|2|9", "A: Saw 2, Mill 2"),
        ("Job|Step|Machine|Time|Due / A|1|Saw|2|9 / A|1|Mill|0|9", "A: Saw 2"),
        ("Job|Step|M1|M2|Wait|Due / A|1|2|-||9 / A|2|0|0|3|9", "A: M1 2 > none 0 wait 3"),
        ("Job|Step|Machine|Time|Wait|Due / A|1|Plater||5|9", "A: none 0 wait 5"),
        ("Job|Machine|Time|Lead time|Due / A|Saw|2|30|9", "A: Saw 2"),
        ("Job|Task|Machine|Time|Due / A|Cut|Saw|2|9 / A|Face|Mill|3|9", "A: Saw 2 > Mill 3"),
        ("Job|Step|Operation|Machine|Time|Due / A|1|Cut|Saw|2|9 / A|1|Face|Saw|3|9", "A: Saw 2 + Saw 3"),
        ("Job|Step|Operation|Machine|Time|Due / A|1|Cut|Saw|2|9 / A|1||Mill|3|9", "A: Saw 2, Mill 3"),
        ("Job|Machine|Time|Before|Due / A|Saw|2|B|9 / B|Saw|3||9", "A: Saw 2 / B: Saw 3 after A"),
        ("Job|Machine|Time|After|Status|Due / A|Saw|2||Done|9 / B|Saw|3|A||9", "B: Saw 3"),
        ("Job|Step|Machine|Time|Qty|Qty done|Due / A|1|Saw|2|4|4|9 / A|2|Mill|8||1", "A: Mill 6"),
        (
            "Job|Step|Machine|Time|Status|Due / Z|1|Saw|1||5 / A|1|Saw|2|Complete|9 / |2|Mill|3",
            "Z: Saw 1 / A: Mill 3",
        ),
        (
            "Job|Step|Machine|Time|Job status|Due / A|1|Saw|2|Closed|9 / A|2|Mill|3 / B|1|Saw|1|Open|4",
            "B: Saw 1",
        ),
        (
            "Order|Item|Step|Machine|Time|After|Due / 7|Lid|1|Saw|2||9 / "
            "7|Box|1|Saw|3||9 / 8|Kit|1|Saw|1|7|9",
            "7-Lid: Saw 2 / 7-Box: Saw 3 / 8: Saw 1 after 7-Lid 7-Box",
        ),
        (
            "Job|Saw|Weld|Wait|Due / A|1|2|5|9 / B|-|3||9 / Time columns: steps",
            "A: Saw 1 > Weld 2 wait 5 / B: Weld 3",
        ),
        (
            "Job|Machine|Time|Due / A|Saw|2|9 / A|Saw|2|9 / Rows of a job: separate jobs",
            "A: Saw 2 / A (2): Saw 2",
        ),
        ("Job|Machine|Time|Due / A|Saw|2|9 / B|Saw|2 / Undated jobs: leave out", "A: Saw 2"),
        ("Job|Time|Due / A|2|9 / Number of machines: 2", "A: 1 2, 2 2"),
        ("Job|Machine|Time (min)|Due / A|Saw|5:30|9 / Clock times: minutes and seconds", "A: Saw 11/2"),
    ],
)
def test_steps_and_links(typed, expected):
    assert routes(typed) == expected


def test_routings_groups_and_efficiency():
    data = xlsx(
        Orders="Order|Material|Part|Qty|Qty done|Due / A|Steel|pin|4|2|9 / B|Brass|Pin|4|4|9",
        Routings=f"{ROUTINGS} / Pin|20|Lathe|2|2 / Unsold|10|Saw|x1|oops",
        Machines="Machine|Group|Efficiency / Mill 1|Mill|50 / Mill 2|Mill|100",
    )
    assert routes(data) == "A: Saw 2 > Mill 1 4, Mill 2 2, Lathe 6"
    assert shop(data).machines == ("Mill 1", "Mill 2", "Saw", "Lathe")
    assert "1 row with nothing left to make" in notes(data)


def test_a_job_with_times_of_its_own_keeps_them_and_one_with_a_faulty_routing_names_the_cell():
    orders = "Order|Product|Qty|Machine|Time (h)|Due / A|Pin|2|Lathe|7|9 / B|Pin|2|||9"
    assert routes(xlsx(Jobs=orders, Routings=ROUTINGS)) == "A: Lathe 7 / B: Saw 2 > Mill 2"
    (mistake,) = reading(xlsx(Jobs=orders, Routings=f"{ROUTINGS} / Pin|30|Saw|0|soon")).mistakes
    assert (mistake.sheet, mistake.cell, mistake.jobs) == ("Routings", "E4", ("B",))


def test_a_routing_without_steps_lists_alternatives_and_an_orders_step_says_where_it_stands():
    order = "Order|Product|Qty|Due / A|Pin|2|9"
    assert routes(xlsx(Jobs=order, Routings="Product|Machine|Hours / Pin|P1|1 / Pin|P2|2")) == "A: P1 1, P2 2"
    at_20 = "Order|Product|Qty|Step|Due / A|Pin|2|20|9"
    assert routes(xlsx(Jobs=at_20, Routings=f"{ROUTINGS} / Pin|30|Saw|0|2")) == "A: Mill 2 > Saw 4"


def test_a_bare_list_of_dates_is_enough_for_holidays():
    assert (
        len(shop(xlsx("Job|M1 (h)|Due / A|1|9", Holidays="Closed on / 2027-03-03 / 2027-03-04")).holidays)
        == 2
    )


def test_files_are_told_by_their_headings_and_a_mistake_names_its_file():
    tables = {"a": "Days|From|To / Mon|8|16", "b": ROUTINGS, "c": "Order|Part|Qty|Due / A|Pin|2|9"}
    found = read(csv_files(**tables)).shop
    assert (len(found.shifts), resolved(found).jobs[0].steps[1].times) == (1, {"Mill": 2})
    assert "b.csv, cell D4" in read(csv_files(**tables | {"b": f"{ROUTINGS} / Pin|30|Saw|?|1"})).refusals()[0]
    assert 'What does "d.csv" hold?' in read(csv_files(**tables, d="X1|X2 / u|v")).refusals()[0]


def test_tomorrows_orders_alone_use_the_routings_of_today():
    today = read(csv_files(routings=ROUTINGS, orders="Order|Part|Qty|Due / A|Pin|2|9"))
    tomorrow = csv_files(orders="Order|Part|Qty|Due / B|Pin|4|9")
    assert read(tomorrow).shop is None
    found = read(tomorrow, context=Context(origins=(Origin(today.shop, today.layout),))).shop
    assert [step.times for step in resolved(found).jobs[0].steps] == [{"Saw": 3}, {"Mill": 4}]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("Job|Machine|Qty|Rate|Due / A|Saw|4|2|9", "does not say in what time"),
        ("Job|Machine|Qty|Rate (pcs/h)|Due / A|Saw|4|0|9", "cell D2: The rate is missing"),
        ("Job|Machine|Std hours|Labor hours|Due / A|Saw|4|2|9", "the job's duration"),
        ("Job|Machine|Qty|Cycle time|Due / A|Saw|4|1:30|9", "five and a half minutes"),
        ("Job|Machine|Time|Status|Due / A|Saw|4|Closed|9", "only 1 row of a closed job"),
        ("Job|Machine|Time per piece|Due / A|Saw|2|9", "has no quantity"),
        ("Job|Machine|Qty|Time per piece|Time|Due / A|Saw|4|2|5|9", "give different times"),
        ("Job|Machine|Time|Wait|Due / A|Saw|2|-1|9", "cell D2: Job A has a negative wait"),
        ("Job|Machine|Time|After|Due / A|Saw|2|A|9", "Job A waits for itself"),
        ("Job|Machine|Time|After|Due / A|Saw|2|Z|9", 'cell D2: There is no job "Z"'),
        ("Job|Step|Machine|Time|Due / A|1|Saw|2|9 / A|1|Saw|3|9", "already in row 2"),
        ("Job|Machine|Time|Due / A|Saw|2|9 / B|Saw|2", "set Undated jobs"),
        ("Order|MATNR|LOSGR|Due / A|12|10|9", "No heading says where the times are"),
        ("Order|Foo|Bar|Due / A|51001|10|9", "No heading says where the times are"),
    ],
)
def test_what_cannot_be_told_is_not_planned(typed, said):
    assert said in refusal(typed)


@pytest.mark.parametrize(
    ("typed", "choice"),
    [
        ("Job|Saw|Weld|Due / A|1|2|9", "columns_are_steps"),
        ("Job|Stage 1|Stage 2|Due / A|1|2|9", "columns_are_steps"),
        ("Job|Alpha|Beta|Due / A|1|2|9", "columns_are_steps"),
        ("Job|Machine|Time|Due / A|Saw|1|9 / A|Weld|2|9", "rows_of_a_job"),
        ("Order|Item|Step|Machine|Time|Due / 7|L|1|Saw|2|4 / 7|R|1|Saw|2|4", "rows_of_a_job"),
        ("Job|Machine|Time|Mould|Due / A|P1|1|T7|9 / B|P2|2|T7|9", "roles"),
    ],
)
def test_the_app_asks_what_the_command_assumes_and_says_first(typed, choice):
    assert reading(typed).notes[0].leading
    assert [asked.choice for asked in read([File("f", xlsx(typed))], context=Context(True)).questions] == [
        choice
    ]


@pytest.mark.parametrize(
    "typed",
    ["Job|M1|M2|Due / A|1|2|9", "Job|Saw|Weld|Due / A|1|-|9", "Job|CNC lathe|Old lathe|Due / A|1|2|9"],
)
def test_plain_alternatives_need_no_question(typed):
    assert read([File("f", xlsx(typed))], context=Context(True)).questions == ()


def test_a_line_number_beside_an_order_is_a_question():
    assert question("Order|Line|Time|Due / 7|1|2|9 / 8|2|2|9").column == 1


def test_every_row_is_accounted_for():
    typed = (
        "Job|Step|Machine|Time|Status|Bar|Due / A|1|Saw|2||x|9 / A|1|Saw|2||y|9 / B|1|Saw|2|Closed||9 / "
        "C|1|Saw|2|Closed||9 / C|2|Mill|2|||9 / D|1|Saw||||9 / Total|||10"
    )
    account = read([File("f", xlsx(typed))], Choices(set_aside=("D",)), Context(True)).account
    assert {part.what: list(part.first) for part in (account.planned, *account.left_out)} == {
        "2 planned": [2, 6],
        "1 row of a closed job": [4],
        "1 closed step": [5],
        "1 repeat": [3],
        "1 row of a job set aside": [7],
        "1 total, note or setting": [8],
    }


def test_mistakes_of_one_cause_come_as_one_with_one_cure():
    typed = " / ".join(["Job|Machine|Time|Due", "A|Saw|1|9", *(f"J{n}|Saw||9" for n in range(486))])
    found = reading(typed)
    (group,) = found.groups
    assert (group.text, len(group.jobs), len(found.refusals())) == ("486 rows have no time", 486, 4)
    assert len(shop(typed, **{group.cure.choice: True}).jobs) == 487
    assert [job.name for job in shop(typed, set_aside=group.jobs).jobs] == ["A"]


def test_a_job_is_set_aside_with_those_that_wait_for_it_and_only_while_it_is_faulty():
    typed = "Job|Machine|Time|After|Due / A|Saw|{}||9 / B|Saw|1|A|9 / C|Saw|1||9"
    found = shop(typed.format("?"), set_aside=("A",))
    assert ([job.name for job in found.jobs], [entry.job for entry in found.set_aside]) == (["C"], ["A", "B"])
    assert "cell C2" in found.set_aside[0].reason
    assert shop(typed.format(2), set_aside=("A",)).set_aside == ()


BY_MACHINE = "Job|Step|Machine|Setup|Time|Due / A|1|M1|1|4|9 / A|1|M2|1|5|9 / "


def test_rows_that_repeat_a_figure_keep_their_own_machines_and_set_ups():
    typed = BY_MACHINE + "A|1|M3|2|4|9 / A|1|M4, M5|1|5|9 / A|2|M2|1|4|9 / B|2|M1|1|5|9"
    assert routes(typed) == "A: M1 5, M2 6, M3 6, M4 6, M5 6 > M2 5 / B: M1 6"


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ("A|1|M3|1|4|8", ["F4"]),
        ("A|1|M1|1|5|9", ["B4"]),
        ("B|1|M1|1|4|?? / B|1|M2|1|4|??", ["F4", "F5"]),
        ("B|1|M1|??|4|9 / C|1|M1|??|4|9", ["D4", "D5"]),
        ("B|1|#REF!|1|4|9 / C|1|#REF!|1|4|9", ["C4", "C5"]),
    ],
)
def test_a_mistake_is_found_in_every_row_however_like_the_last_it_is(rows, cells):
    assert [mistake.cell for mistake in reading(BY_MACHINE + rows).mistakes] == cells


@pytest.mark.parametrize("mark", ["no", "x", "not eligible", "✗"])
def test_a_set_up_does_not_make_a_machine_eligible_that_is_ruled_out(mark):
    assert routes(f"{BY_MACHINE}A|1|M3|1|{mark}|9") == "A: M1 5, M2 6"
    assert "no machine that can do it" in refusal(f"{BY_MACHINE}B|1|M3|1|{mark}|9")
