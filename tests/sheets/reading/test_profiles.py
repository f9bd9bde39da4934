from dataclasses import replace

import pytest

from sheets.profile import BadProfile, Profile, TableProfile, parse_profile, profile_text
from sheets.reading import Choices, Context, File, Role
from sheets.reading.pipeline import read
from shop.model import TimeUnit
from shop.resolve import resolved
from tests.paths import CASES, TABLE_2
from tests.sheets.reading.files import csv_files, xlsx
from tests.store.examples import PROFILE

CODED = CASES / "exports" / "coded-tables"
EXPORT = "WO|LN|RES|STD_H|DD|ST|Weight / 7|1|Saw|2|5|10|80 / 7|2|Saw|3|5|90|80"
COLUMNS = {"WO": "Job", "LN": "Job", "RES": "Machine", "STD_H": "Duration (h)", "DD": "Due date"}
TABLE = TableProfile("Jobs", COLUMNS, {"ST": ("90",)})


def with_profile(files, *tables, **settings):
    return read(files, Choices(profile=Profile(settings, tables)))


def test_a_profile_reads_back_from_its_text():
    assert parse_profile(profile_text(PROFILE)) == PROFILE


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("WO = Job", "not TOML"),
        ("version = 2", "newer"),
        ("[table]\nholds = 'Jobs'", "double brackets"),
        ("[[table]]\n[table.colums]\nWO = 'Job'", "'colums' has no meaning"),
        ("[[table]]\n[table.columns]\nEst.Hours = 'Duration'", "quotation marks"),
        ("[[table]]", "names no heading"),
    ],
)
def test_a_bad_profile_is_refused_with_the_cure(text, said):
    with pytest.raises(BadProfile, match=said):
        parse_profile(text)


def test_columns_are_joined_rows_left_out_and_the_rest_carried_whatever_it_is_called():
    found = with_profile(csv_files(export=EXPORT), TABLE).shop
    assert [(job.name, job.weight) for job in found.jobs] == [("7-1", 1)]
    assert (found.unit, found.extra_columns) == (TimeUnit.HOURS, ("ST", "Weight"))


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (replace(TABLE, columns=COLUMNS | {"OPNO": "Step", "LT": "Wait"}), 'no heading "OPNO" and "LT"'),
        (replace(TABLE, columns=COLUMNS | {"ST": "Colour"}), '"Colour" is not a standard heading'),
        (replace(TABLE, columns=COLUMNS | {"ST": "Duration (h)"}), "both set to Duration"),
        (replace(TABLE, columns=COLUMNS | {"ST": "Setup (shifts)"}), "is not known"),
        (replace(TABLE, holds="Invoices"), 'cannot hold "Invoices"'),
    ],
)
def test_a_profile_that_does_not_fit_is_refused(table, said):
    assert said in " ".join(with_profile(csv_files(export=EXPORT), table).refusals())


@pytest.mark.parametrize(("standard", "hours"), [("Duration (h/pc)", 20), ("Time per piece (h/100)", 0.2)])
def test_a_profiles_unit_may_count_pieces(standard, hours):
    table = TableProfile("Jobs", COLUMNS | {"STD_H": standard, "ST": "Quantity"})
    found = resolved(with_profile(csv_files(export=EXPORT), table).shop)
    assert float(found.jobs[0].steps[0].times["Saw"]) == hours


def test_the_commands_questions_name_the_profile_line():
    assert '= "Due date" under [table.columns]' in " ".join(
        read(csv_files(a="WO|RES|X9 / 7|Saw|2")).refusals()
    )


@pytest.mark.parametrize(
    ("file", "choices"),
    [
        (File("t", TABLE_2.read_bytes()), Choices(roles={6: Role.CARRIED}, unit=TimeUnit.HOURS)),
        (
            *csv_files(a="Job|Qty|L1 (pcs/h)|Mill (min/100 pcs)|Due / A|30|20|4|9"),
            Choices(columns_are_steps=True),
        ),
        (
            *csv_files(a="Job|Saw|Priority|Due / A|1|High|9 / B|?|Low|9"),
            Choices(set_aside=("B",), priority_weights={"High": 9}),
        ),
    ],
)
def test_the_profile_of_a_reading_gives_that_reading_again(file, choices):
    first = read([file], choices)
    profile = parse_profile(profile_text(first.profile))
    assert first.shop is not None
    assert read([file], Choices(profile=profile)).shop == first.shop
    assert read([file], context=Context(True, (profile,))).shop == first.shop


def test_a_remembered_profile_is_found_by_its_headings_and_a_new_machine_is_not_lost():
    heading = "Job|M1|M2|M3|Widgets|Due"
    profile = read(csv_files(a=f"{heading} / A|1|2|3|4|9"), Choices(roles={4: Role.CARRIED})).profile
    context = Context(True, (profile,))
    assert read(csv_files(a=f"{heading}|M4 / B|1|2|3|4|9|5"), context=context).shop.machines[-1] == "M4"
    assert (
        read(csv_files(a=f"{heading}|P|Q|R / B|1|2|3|4|9|a|b|c"), context=context).preview.remembered is None
    )


def test_coded_tables_are_never_planned_on_a_guess_but_the_guess_is_right():
    files = [File(path.name, path.read_bytes()) for path in sorted(CODED.glob("*.[cx]*"))]
    found = read(files, context=Context(True))
    assert (found.shop, [table.certain for table in found.preview.tables]) == (None, [False] * 3)
    orders, *others = (table.reading for table in found.preview.tables)
    guessed = with_profile(
        files, replace(orders, leave_out={"ST": ("90",)}), *others, **{"Time unit": "minutes"}
    )
    given = read(files, Choices(profile=parse_profile((CODED / "tables.toml").read_text())))
    assert resolved(guessed.shop) == resolved(given.shop)


def test_a_coded_list_of_steps_gets_a_guess():
    rows = "F01|F02|F03|F04|F05 / 71|10|Saw 1|1.5|4.3.27 / 71|20|Mill|2.25|4.3.27 / 72|10|Mill|4|9.3.27"
    (table,) = read(csv_files(a=rows), context=Context(True)).preview.tables
    assert dict(sorted(table.reading.columns.items())) == {
        "F01": "Job",
        "F02": "Step",
        "F03": "Machine",
        "F04": "Duration (h)",
        "F05": "Due date",
    }


@pytest.mark.parametrize(
    "sheets",
    [
        {"Jobs": "Job|M1|Due / A|2|5", "Settings": "Setting|Value / Time unit|hours"},
        {"Jobs": "Job|M1|Due / A|2|5 / Time unit: hours"},
    ],
)
def test_a_profiles_setting_outranks_another_in_the_file(sheets):
    found = with_profile([File("jobs.xlsx", xlsx(**sheets))], **{"Time unit": "days"})
    assert (found.refusals(), found.shop.unit) == ([], TimeUnit.DAYS)
