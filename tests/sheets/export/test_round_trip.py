import random
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from pathlib import Path

import pytest

from sample_data import SAMPLES
from sample_data.make import SHOPS
from sheets.export.template import template_shop, template_workbook
from sheets.export.workbook import export_workbook, input_workbook
from sheets.reading import File, Role
from sheets.reading.pipeline import read
from sheets.reading.words.columns import LATER_ROLES
from shop.conversion import convert
from shop.model import Changeover, Shop, ShopJob, ShopStep, TimeUnit
from shop.resolve import resolved
from tests.paths import CASES
from tests.sheets.export.books import opened, planned, read_back, saved
from tests.shop.shops import MONDAY, dated, down, job, plan, random_plant, random_shop, report, shop
from tests.store.examples import PLANT, PLANT_PLAN

AWKWARD = [
    *("=1+1", "007", "NA", "#N/A", "a/b\\c:d*[e]?", "<r><t>x</t></r>", "**b** <i>&amp;", "'quoted'", "Total"),
    *("Weight", "Customer", "Oven (h)", "bell\x07", "_x0041_", "旋盤 😀", "x" * 200, "-", "1.50", "Job"),
]


def meaning(made_up):
    """All that a shop says, however its moments are written."""
    conversion = convert(made_up)
    steps = [(j.name, j.family, replace(s, pinned_start=None)) for j, s in conversion.steps]
    dues = [j.due is None or conversion.clock.closing(j.due) for j in made_up.jobs]
    names = made_up.machines, made_up.extra_columns, conversion.resources
    return conversion.problem, conversion.tick, conversion.weight_unit, made_up.unit, steps, dues, names


@pytest.mark.parametrize("seed", range(30))
def test_any_export_reads_back_as_the_same_problem_and_plan(seed):
    made = planned(random_shop(seed))
    reading = read_back(export_workbook(made))
    assert meaning(reading.shop) == meaning(made.shop)
    assert (reading.operations, reading.snapshot.shop) == (made.operations, made.shop)
    assert not [note for note in reading.notes if note.leading]


@pytest.mark.parametrize("seed", range(40))
def test_quantities_rates_and_routings_read_back_as_such(seed):
    made = planned(random_plant(seed))
    reading = read_back(export_workbook(made))
    assert (reading.shop, reading.operations) == (made.shop, made.operations)


def test_an_order_that_follows_its_routing_is_one_row_whose_quantity_can_be_edited():
    workbook = opened(input_workbook(read_back((CASES / "plants/orders-and-routing.xlsx").read_bytes()).shop))
    heading, _, first, _ = workbook["Jobs"].rows
    (quantity,) = (cell for cell, title in zip(first, heading, strict=True) if title.value == "Quantity")
    quantity.value = 50
    steps = resolved(read_back(saved(workbook)).shop).jobs[0].steps
    assert [step.times for step in steps] == [{"Saw": 5}, {"Lathe": 10}]


def test_a_version_1_export_only_carries_the_columns_that_have_since_gained_a_meaning():
    reading = read_back(Path(__file__).with_name("version-1-carried.xlsx").read_bytes())
    assert reading.shop.extra_columns == ("Setup time", "Status", "Qty", "Qty completed", "Wait", "After")
    assert [step.times for entry in resolved(reading.shop).jobs for step in entry.steps] == [
        {"Line 1 (pcs/h)": 3},
        {"Line 1 (pcs/h)": 2},
    ]
    assert report(reading.shop, reading.operations).cost == 2


@pytest.mark.parametrize(("version", "wait"), [(2, 0), (3, 5)])
def test_a_column_counts_from_the_version_that_brought_it(version, wait, monkeypatch):
    monkeypatch.setitem(LATER_ROLES, Role.WAIT, 3)
    monkeypatch.setattr("sheets.export.inputs.FORMAT_VERSION", version)
    (step,) = read_back(input_workbook(shop(job("x", A=1, wait=Fraction(5))))).shop.jobs[0].steps
    assert (step.wait, step.extras) == (wait, {} if wait else {"Wait": "5"})


def test_a_version_2_export_still_opens():
    reading = read_back(Path(__file__).with_name("version-2.xlsx").read_bytes())
    assert (reading.shop, reading.operations) == (PLANT, PLANT_PLAN)


def test_a_version_3_export_still_opens():
    reading = read_back(Path(__file__).with_name("version-3.xlsx").read_bytes())
    plant = replace(PLANT, jobs=(PLANT.jobs[0], replace(PLANT.jobs[1], promised=Fraction(6))))
    assert (reading.shop, reading.operations, reading.snapshot.shop) == (plant, PLANT_PLAN, plant)
    assert not [note for note in reading.notes if note.leading]


@pytest.mark.parametrize("file", sorted(CASES.glob("rules/*.xlsx")), ids=lambda file: file.name)
def test_every_rule_reads_back(file):
    original = read_back(file.read_bytes()).shop
    assert meaning(read_back(input_workbook(original)).shop) == meaning(original)


def test_midnight_a_horizon_and_a_pin_keep_their_meaning():
    midnight = datetime(2027, 3, 3)
    original = dated(
        job(
            "x", due=midnight, release=datetime(2027, 3, 2), pinned_start=datetime(2027, 3, 2, 0, 0, 30), A=1
        ),
        horizon=datetime(2027, 3, 9),
        downtime=(down("B", datetime(2027, 3, 2), midnight),),
    )
    assert meaning(read_back(input_workbook(original)).shop) == meaning(original)


def test_awkward_names_stay_text_and_read_back():
    jobs = tuple(
        ShopJob(name, (ShopStep(times={name: Fraction(2)}, extras={"Due date": f"{name}!"}),), Fraction(1))
        for name in AWKWARD
    )
    original = Shop(tuple(AWKWARD), jobs, TimeUnit.HOURS, extra_columns=("Due date",))
    data = export_workbook(planned(original), title="=A1 & co")
    workbook = opened(data)
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row} == {"s", "n"}
    assert sum(name.startswith("List ") for name in workbook.sheetnames) == len(AWKWARD)
    assert meaning((reading := read_back(data)).shop) == meaning(original)
    assert not [note for note in reading.notes if note.leading]


@pytest.mark.parametrize("name", ["all", "All machines", "*"])
def test_rules_for_a_machine_named_like_all_machines_stay_its_own(name):
    jobs = (ShopJob("x", (ShopStep(times={name: Fraction(1), "B": Fraction(1)}),), Fraction(1), family="a"),)
    rules = {
        "downtime": (down(name, 0, 5), down(None, 7, 9)),
        "changeovers": (Changeover(name, None, "a", Fraction(1)),),
    }
    original = Shop((name, "B"), jobs, **rules)
    assert meaning(read_back(input_workbook(original)).shop) == meaning(original)


def test_the_plan_keeps_its_dates_when_the_start_is_edited_in_excel():
    workbook = opened(export_workbook(planned(dated(job("x", due=MONDAY.date(), A=2)))))
    (cell,) = (row[1] for row in workbook["Settings"] if row[0].value == "Plan start")
    cell.value = datetime(2027, 3, 1, 6)
    assert read_back(saved(workbook)).operations == plan(("x", "A", 2, 4))


def test_a_replan_reads_back_although_its_machine_was_taken_out():
    edited = shop(job("done", A=2, unticked=frozenset("A")), job("next", B=1))
    current = plan(("done", "A", 0, 2), ("next", "B", 3, 4))
    reading = read_back(export_workbook(report(edited, current, now=Fraction(3))))
    assert (reading.shop, reading.operations, reading.now) == (edited, current, 3)


@pytest.mark.parametrize(("cell", "value", "words"), [("B1", "4", "newer"), ("E2", "1e999999", "damaged")])
def test_a_newer_or_damaged_record_is_refused(cell, value, words):
    workbook = opened(export_workbook(planned(shop(job("x", A=2)))))
    workbook["Duewise"][cell] = value
    assert words in read([File("plan.xlsx", saved(workbook))]).refusals()[0]


def test_a_version_1_export_still_opens():
    reading = read_back(Path(__file__).with_name("version-1.xlsx").read_bytes())
    assert reading.operations == plan(("Shaft", "A", 0, "10/3"), ("007", "B", 24, 26))
    assert reading.shop.jobs[0].steps[0].unticked == {"B"}
    # Shaft ends 4/3 hours late with weight 3; 007 is released on Tuesday and due by the end of that day.
    assert report(reading.shop, reading.operations, now=reading.now).cost == 4


def test_the_template_is_ready_to_plan_and_explains_each_optional_sheet():
    data = template_workbook()
    assert read_back(data).shop == template_shop()
    guide, *others = opened(data)
    explained = " ".join(str(cell.value) for cell in guide["A"])
    assert [sheet.title for sheet in others if sheet.title not in explained] == []
    assert len(others) == 9


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file.name)
def test_each_sample_is_up_to_date_and_reads_without_a_doubt(sample):
    reading = read_back(sample.read_bytes())
    assert meaning(reading.shop) == meaning(SHOPS[sample.file.name]())
    assert [note for note in reading.notes if note.doubtful] == []


@pytest.mark.parametrize("seed", range(5))
def test_names_that_look_like_excels_escapes_read_back(seed):
    pieces = ["_x000D", "_x000A", "_x005F", "_x0041", "_x0078", "_", "x005F_", "\x07", "\r", "<r>", "</r>"]
    chance = random.Random(seed)
    names = {"".join(chance.choices(pieces, k=chance.randint(1, 5))).strip() or "A" for _ in range(60)}
    made = planned(shop(*(job(name, A=1) for name in sorted(names | {"_x000D_x000A_"}))))
    reading = read_back(export_workbook(made))
    assert [entry.name for entry in reading.shop.jobs] == [entry.name for entry in made.shop.jobs]
    assert reading.operations == made.operations


def test_a_version_1_export_with_such_names_opens():
    reading = read_back(Path(__file__).with_name("version-1-escapes.xlsx").read_bytes())
    names = ["_x000D_x000A_", "_x0041_x0042_x0043_"]
    assert [entry.name for entry in reading.shop.jobs] == [step.job for step in reading.operations] == names


@pytest.mark.parametrize("seed", range(25))
def test_a_large_grid_without_its_dashes_reads_back(seed, monkeypatch):
    monkeypatch.setattr("sheets.export.job_sheets._MOST_DASHED", 0)
    made = planned(random_shop(seed))
    assert meaning(read_back(export_workbook(made)).shop) == meaning(made.shop)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("a\uffff\x00b", "a\uffff\x00b"),
        ("a\ud800b", "a\ufffdb"),
        ("x" * 40_000, "x" * 32_767),
        ("=\x07" * 20_000, ("=\x07" * 20_000)[:32_767]),
    ],
    ids=["not in XML", "half a character", "too long", "too long with escapes"],
)
def test_carried_text_is_kept_as_far_as_excel_can_hold_it(text, kept):
    original = shop(job("x", due=1, A=1, extras={"Note": text}), extra_columns=("Note",))
    assert read_back(input_workbook(original)).shop.jobs[0].steps[0].extras == {"Note": kept}
