"""The files in tests/cases that the command is to solve, each against its expected.csv."""

import csv
import json

import pytest

from tests.commands.running import run, solved
from tests.paths import CASES


def expected(folder):
    rows = csv.DictReader((CASES / folder / "expected.csv").read_text(encoding="utf-8").splitlines())
    return [pytest.param(CASES / folder / row["file"], row, id=row["file"]) for row in rows]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.parametrize(("file", "row"), expected("paper") + expected("rules"))
def test_each_case_is_proven(capsys, file, row, method):
    status, result = solved(capsys, file, "--method", method, "--time-limit", 120)
    if row["objective"]:
        assert (status, result["status"]) == (0, "optimal")
        assert result["objective"] == result["lower_bound"] == int(row["objective"])
    else:
        assert (status, result["status"], result["operations"]) == (3, "infeasible", [])
        assert result["objective"] is result["lower_bound"] is result["weighted_tardiness"] is None
        assert f"shortest horizon that fits is {row['refusal names']} days" in " ".join(result["notes"])


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.parametrize(("file", "row"), expected("plants"))
def test_each_plant_case_gives_its_value_or_its_question(capsys, file, row, method):
    status, output, errors = run(capsys, "solve", file, "--method", method, "--json")
    if not row["objective"] or (status == 2 and row["what it tries"].endswith("or a question")):
        assert status == 2
        assert all(word in errors for word in (row["refusal names"] or "?").split())
    else:
        assert json.loads(output)["objective"] == json.loads(output)["lower_bound"] == int(row["objective"])


@pytest.mark.slow
def test_several_files_and_a_profile_plan_and_export(capsys, tmp_path):
    folder = CASES / "exports" / "coded-tables"
    files, out = sorted(folder.glob("*.[cx]*")), tmp_path / "plan.xlsx"
    _, first = solved(capsys, *files, "--profile", folder / "tables.toml", "--time-limit", 1, "--out", out)
    assert sum(step["machine"] is not None for step in first["operations"]) == 369
    assert all(step["start"] == step["end"] for step in first["operations"] if step["machine"] is None)
    assert solved(capsys, out, "--time-limit", 0)[1]["objective"] <= first["objective"]


def test_the_json_names_operations_and_says_first_what_was_assumed(capsys, tmp_path):
    steps = solved(capsys, CASES / "plants" / "parallel-steps.csv")[1]["operations"]
    assert [step["operation"] for step in steps] == ["Cut", "Turn shaft", "Mill housing", "Pack"]
    (tmp_path / "stages.csv").write_text("Job,Saw,Weld,Due\nA,1,2,9\n")
    assert "read as alternatives" in solved(capsys, tmp_path / "stages.csv")[1]["notes"][0]


def test_an_undated_job_goes_first_where_that_makes_no_other_late(capsys, tmp_path):
    rows = "Job,Machine,Time,Due\nA,Mill,1,1\nB,Mill,1,9\nStock,Mill,5,\nUndated jobs: last\n"
    (tmp_path / "stock.csv").write_text(rows)
    result = solved(capsys, tmp_path / "stock.csv")[1]
    assert (result["status"], [step["start"] for step in result["operations"]]) == ("optimal", [0, 6, 1])


@pytest.mark.parametrize("folder", ["paper", "rules"])
def test_no_case_is_left_out(folder):
    assert {case.id for case in expected(folder)} == {file.name for file in (CASES / folder).glob("*.xlsx")}
