"""Every file in these folders of cases/ against its expected.csv."""

import csv
from fractions import Fraction

import pytest

from sheets.reading import File
from sheets.reading.pipeline import read
from shop.conversion import convert
from solver.result import Options
from solver.solve import solve
from tests.paths import CASES
from tests.sheets.reading.files import notes, shop

FOLDERS = ["paper", "input", "saved", "imports"]


def expected(folder):
    with (CASES / folder / "expected.csv").open(encoding="utf-8", newline="") as listing:
        return [
            pytest.param(CASES / folder / row["file"], row, id=row["file"]) for row in csv.DictReader(listing)
        ]


def case(name):
    return (CASES / "input" / name).read_bytes()


@pytest.mark.parametrize(("path", "row"), [case for folder in FOLDERS for case in expected(folder)])
def test_case(path, row):
    reading = read([File(path.name, path.read_bytes())])
    if path.parent.name == "input" and not row["objective"]:
        assert reading.shop is None
        assert all(word in " ".join(reading.refusals()) for word in row["refusal names"].split())
        return
    assert reading.refusals() == []
    conversion = convert(reading.shop)
    result = solve(conversion.problem, Options(time_limit=60))
    if row["objective"]:
        assert conversion.cost(result.objective) == Fraction(row["objective"])
    else:
        assert result.schedule is None
        assert conversion.time(result.fitting_horizon) == Fraction(row["refusal names"])


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_file_is_listed(folder):
    assert {param.id for param in expected(folder)} | {"expected.csv"} == {
        p.name for p in (CASES / folder).iterdir()
    }


def test_the_papers_table_needs_no_assumption():
    data = (CASES / "paper" / "table-2.xlsx").read_bytes()
    assert notes(data) == ""
    assert (shop(data).machines, shop(data).horizon, shop(data).unit.value) == (tuple("123456"), 12, "days")


def test_names_come_back_as_typed():
    assert [job.name for job in shop(case("names-kept.xlsx")).jobs] == ["007", "7", "NA"]
    awkward = shop(case("awkward-names.csv"))
    assert [job.name for job in awkward.jobs] == ["=1+1", "![x](y) *A*", "B\x0bC"]
    assert awkward.machines == ("Saw 1/2", "<b>Mill</b>")


def test_other_columns_are_carried_through():
    assert shop(case("other-columns.xlsx")).jobs[0].steps[0].extras == {"Customer": "North", "Quantity": "1"}


@pytest.mark.parametrize(
    ("name", "said"),
    [("zero-time.xlsx", "0 is read as not eligible"), ("no-weights.xlsx", "every job has weight 1")],
)
def test_assumptions_are_stated(name, said):
    assert said in notes(case(name))
