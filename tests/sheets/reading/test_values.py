"""Numbers, times, units and names."""

import random
import re
from datetime import date, time, timedelta
from fractions import Fraction as F

import pytest

from sheets.reading import typed
from sheets.reading.numbers import exact
from shop.model import TimeUnit
from tests.sheets.reading.files import brief, notes, question, reading, refusal, rezipped, shop, xlsx


def one_job(cell, heading="M1 (h)"):
    return [["Job", heading, "M2 (h)", "Due"], ["A", cell, 9, 5]]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1.5", "3/2"), ("1,5", "3/2"), (" 1.5\u00a0", "3/2"), ("'2", 2), ("+2", 2), (",5", "1/2"),
        ("２", 2), ("1,234.5", "2469/2"), ("1.234,5", "2469/2"), ("1 234", 1234), ("1'234", 1234),
        ("1.234.567", 1234567), ("0,125", "1/8"), ("1.2340", "617/500"), ("1e3", 1000), ("1/3", "1/3"),
        ("1 1/2", "3/2"), ("1½", "3/2"), ("0.333333333", "1/3"), ("0.333", "333/1000"),
        ("1.000001", "1.000001"), ("0.666666", "2/3"),
        (0.1 + 0.2, "3/10"),
        (2 / 3, "2/3"), (100 / 7, "100/7"), ("1:30", "3/2"), ("26:15", "105/4"), ("0:00:36", "1/100"),
        ("90 min", "3/2"), ("90min", "3/2"), ("1h30", "3/2"), ("1 h 30 min", "3/2"), ("1,5 Std.", "3/2"),
        ("2 days", 48), ("45 menit", "3/4"), ("1 day, 2:15:00", "105/4"), (time(1, 30), "3/2"),
        (timedelta(hours=30), 30), ((1.25, "h:mm"), 30), ((1, "hh:mm"), 24), ((0.0625, "[mm]"), "3/2"),
        ((90, '0 "min"'), "3/2"), ((1.5, "0.00"), "3/2"), ((1.5, "#,##0.0_);[Red](#,##0.0)"), "3/2"),
        ((1.5, "# ?/?"), "3/2"), ((1500, "0.00E+00"), 1500), ((2, "@"), 2),
        ((2, '_-* #,##0.00\\ _€_-;\\-* #,##0.00\\ _€_-;_-* "-"??\\ _€_-;_-@_-'), 2),
    ],
)  # fmt: skip
def test_a_time_in_any_form(cell, hours):
    assert shop(one_job(cell)).jobs[0].steps[0].times["M1"] == F(hours)


@pytest.mark.parametrize(
    "cell", [None, "-", "--", "–", "—", "x", "X", "×", "n/a", "N.A.", "no", False, 0, "0", " "]
)
def test_marks_for_not_eligible(cell):
    assert brief(one_job(cell)) == "A: M2 9; due 5"


@pytest.mark.parametrize(
    "cell",
    [
        "3..5", "3-5", "1,2,3", "1 2", "about 3", "3?", "?", "TBD", "NaN", "1:75", "3 kg", "2²", "1/0",
        "50%", -2, True, 1e300, "1e99", "#N/A", "#DIV/0!", "=2*3", (0.5, "0%"), (3, '0.00 "€"'),
        date(2027, 5, 1), (1.5, "yyyy-mm-dd"), (3, "d-mmm"),
    ],
)  # fmt: skip
def test_anything_else_names_the_cell(cell):
    found = reading(one_job(cell))
    assert [mistake.cell for mistake in found.mistakes] == ["B2"]
    assert found.mistakes[0].cure


@pytest.mark.parametrize(
    "column", ["Weight", "Release", "Family", "Needs", "Pinned machine", "Time horizon", "Step", "Priority"]
)
@pytest.mark.parametrize("cell", ["#REF!", "=A1"])
def test_an_error_is_never_a_blank(column, cell):
    for data in (xlsx(f"Job|M1|Due|{column} / A|1|5|{cell}"), f"Job,M1,Due,{column}\nA,1,5,#REF!".encode()):
        assert [mistake.cell for mistake in reading(data).mistakes] == ["D2"]


def with_formula(result=0):
    """Programs that cannot calculate store 0, and ask for a calculation on opening."""
    data = xlsx("Job|M1|M2|Due / A|=2*3|9|5")
    return rezipped(data, lambda part: re.sub(rb"</f><v(?: ?/>|></v>)", b"</f><v>%d</v>" % result, part))


def test_a_formula_counts_by_its_stored_result_and_a_placeholder_is_none():
    assert brief(with_formula(6)) == "A: M1 6, M2 9; due 5"
    assert "cell B2: The formula" in refusal(with_formula())


def test_arbitrary_numbers_do_not_each_get_a_denominator_of_their_own():
    chance = random.Random(2)
    odd = [value for _ in range(1000) if 10**20 % (value := exact(chance.uniform(1, 50))).denominator]
    assert len(odd) < 5
    assert exact(46461.6875 + 1 / 86400 - 46461) == F(11, 16) + F(1, 86400)


def test_long_decimals_are_kept_and_rounded_only_on_request():
    sheet = [["Job", "M1", "M2", "Due"], ["A", 3.14159265358979, 1 / 3, 5]]
    assert brief(sheet) == f"A: M1 {F('3.14159265358979')}, M2 1/3; due 5"
    assert "very many decimals" in notes(sheet)
    assert brief(sheet, round_times=True) == f"A: M1 {F('3.142')}, M2 1/3; due 5"


def test_decimals_stay_decimals_and_small_fractions_are_found():
    chance = random.Random(1)
    for _ in range(3000):
        decimal = F(chance.randrange(1, 10**8), 10 ** chance.randrange(6))
        fraction = F(chance.randrange(1, 10**6), chance.randrange(1, 1001))
        assert exact(float(decimal)) == decimal
        assert exact(float(fraction)) == exact(float(f"{float(fraction):.15g}")) == fraction


@pytest.mark.parametrize(
    ("text", "point", "comma"), [("1.234", F("1.234"), 1234), ("1,234", 1234, F("1.234"))]
)
def test_three_digits_after_one_mark(text, point, comma):
    def due(source, **choices):
        return shop(source, **choices).jobs[0].due

    sheet = f"Job|M1|Due / A|'{{}}|'{text}".format
    assert "cell C2" in str(question(sheet("3")))
    assert (due(sheet("3"), decimal_comma=False), due(sheet("3"), decimal_comma=True)) == (point, comma)
    assert (due(sheet("2.5")), due(sheet("2,5"))) == (point, comma)
    assert due(xlsx(sheet("3"), Settings="Decimal mark|comma")) == comma
    assert "decimal mark" in notes(sheet("2,5"))


def test_the_separator_hints_at_the_decimal_mark():
    assert brief(b'Job,M1,Due\nA,1.125,"1,200"') == "A: M1 9/8; due 1200"
    assert brief(b"Job;M1;Due\nA;1,125;5") == "A: M1 9/8; due 5"
    assert question(b"Job;M1;Due\nA;1.125;5").choice == "decimal_comma"


@pytest.mark.parametrize(
    ("sheet", "unit", "expected"),
    [
        ("Job|M1 (h)|M2 (min)|Due (days) / A|2|90|1", "hours", "A: M1 2, M2 3/2; due 24"),
        ("Job|M1 (m)|Days until due / A|90|2", "minutes", "A: M1 90; due 2880"),
        ("Job|M1 (min)|Due (h) / A|90|2", "minutes", "A: M1 90; due 120"),
        ("Job|M1 (sec)|Due / A|90|120", "minutes", "A: M1 3/2; due 2"),
        ("Job|M1 (weeks)|Due / A|1|2", "days", "A: M1 7; due 14"),
        ("Job|M1|Due (days) / A|2|3", "days", "A: M1 2; due 3"),
        ("Job|M1|Due / A|1:30|2", "hours", "A: M1 3/2; due 2"),
        ("Job|M1|Due / A|90 min|2 h", "minutes", "A: M1 90; due 120"),
        ("Job|M1|M2|Due (h) / A|90 min|2 h|3", "hours", "A: M1 3/2, M2 2; due 3"),
        ("Time unit:|hours / Job|M1|Due / A|90 min|2", "hours", "A: M1 3/2; due 2"),
        ("Job|M1 (h)|Due|Penalty per day / A|2|3|48", "hours", "A: M1 2; due 3; w 2"),
    ],
)
def test_units(sheet, unit, expected):
    assert (shop(sheet).unit.value, brief(sheet)) == (unit, expected)


@pytest.mark.parametrize(
    "sheet", ["Job|M1|M2|Due / A|90 min|2|5", "Job|M1|Due / A|2|3 h", "Job|M1|M2|Due / A|90 min|2 h|5"]
)
def test_a_bare_number_among_units_is_a_question(sheet):
    assert question(sheet).choice == "unit"
    assert shop(sheet, unit=TimeUnit.HOURS).unit is TimeUnit.HOURS


def test_correcting_the_unit_keeps_the_numbers():
    sheet = "Job|M1 (days)|M2 (min)|Due (days) / A|2|90|3"
    assert brief(sheet, unit=TimeUnit.HOURS) == "A: M1 2, M2 3/2; due 3"


@pytest.mark.parametrize(
    ("cell", "weight"), [(0, 0), ("2,5", "5/2"), ((0.5, "0%"), "1/2"), ("$1,000.50", "2001/2"), (None, 1)]
)
def test_weights(cell, weight):
    assert shop([["Job", "M1", "Due", "Weight"], ["A", 1, 5, cell]]).jobs[0].weight == F(weight)


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ((7, "000"), "007"), (7, "7"), (1.5, "1.5"), (12345678901234, "12345678901234"),
        ((7, '"WO-"0000'), "WO-0007"), ("N/A", "N/A"), ("None", "None"), ("1e3", "1e3"), ("3/4", "3/4"),
        (" A  b ", "A  b"), ("a_x000B_b", "a\x0bb"),
    ],
)  # fmt: skip
def test_names_stay_as_shown(cell, name):
    assert shop([["Job", "M1", "Due"], [cell, 1, 5]]).jobs[0].name == name


def test_messages_cannot_steer_a_terminal():
    said = refusal(b"Job,M1,M2,Due\nA\x1b[2J,-,-,5\nB,3\x1b[2J,1,5")
    assert "\x1b" not in said
    assert said.count("\\x1b[2J") == 2


def test_typed_values_read_as_in_a_file():
    assert (typed.duration("90 min", TimeUnit.HOURS), typed.duration("-", None)) == (F(3, 2), None)
    assert (typed.number("1.125"), typed.moment("5 Mar 2027", None)) == (F(9, 8), date(2027, 3, 5))
    assert (typed.weekdays("Fri-Mon"), typed.time_of_day("4 pm")) == ((0, 4, 5, 6), time(16))
    for read in (
        lambda: typed.number("1,125"),
        lambda: typed.moment("3/4/2027", None),
        lambda: typed.duration("1:30", None),
    ):
        with pytest.raises(typed.Unreadable):
            read()
