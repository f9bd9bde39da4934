import errno
import json
import os
import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.generate import shops
from commands import solve
from sheets.export.workbook import export_workbook, input_workbook
from tests.commands.running import COMMAND, run, solved, spawn
from tests.paths import CASES, TABLE_2
from tests.planning.shops import by_hand
from tests.sheets.export.books import opened, read_back, saved
from tests.shop.shops import job, shop


def test_the_json_follows_the_contract(capsys):
    status, result = solved(capsys, TABLE_2)
    figures = {
        "status": "optimal",
        "objective": 3,
        "lower_bound": 3,
        "weighted_tardiness": 3,
        "time_unit": "days",
    }
    assert status == 0 and figures.items() <= result.items()
    assert [step["job"] for step in result["operations"]] == [str(number) for number in range(1, 11)]
    assert list(result["operations"][0]) == ["job", "step", "machine", "start", "end", "operation"]
    assert 0 <= result["first_plan_seconds"] <= result["seconds"]


def test_the_text_gives_dates_and_says_how_good_the_plan_is(capsys):
    status, output, _ = run(capsys, "solve", CASES / "rules" / "shifts-overnight.xlsx")
    assert status == 0
    assert "Mon 1 Mar 08:00  Tue 2 Mar 12:00  20" in output
    assert "Weighted tardiness: 20. Proven best." in output
    assert "Lateness and costs without a unit are in hours." in output


def test_replanning_an_edited_export_keeps_started_work(capsys, tmp_path):
    export = tmp_path / "plan.xlsx"
    _, first = solved(capsys, TABLE_2, "--out", export)
    workbook = opened(export.read_bytes())
    workbook["Jobs"].append(["rush", 1, 1, 1, 1, 1, 1, 2, 100])
    export.write_bytes(saved(workbook))
    _, second = solved(capsys, export, "--now", 1.5, "--out", export)
    started = [step for step in first["operations"] if step["start"] < 1.5]
    assert [step for step in second["operations"] if step["start"] < 1.5] == started
    assert len(second["operations"]) == 11
    assert solved(capsys, export, "--now", 1.5)[1]["operations"] == second["operations"]


def test_now_may_be_a_date(capsys):
    _, result = solved(capsys, CASES / "rules" / "shifts-overnight.xlsx", "--now", "2027-03-01 9:30")
    assert (result["operations"][0]["start"], result["operations"][0]["end"]) == (1.5, 29.5)


def test_a_run_limited_by_work_repeats(capsys, tmp_path):
    file = tmp_path / "shop.xlsx"
    file.write_bytes(input_workbook(shops(random.Random(1), 40, 4, 50)))
    first, second = (solved(capsys, file, "--work-limit", 5, "--seed", 7)[1] for _ in range(2))
    assert first["operations"] == second["operations"] != []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.xlsx"], "There is no file missing.xlsx"),
        (["."], "is a folder"),
        ([CASES / "input" / "two-mistakes.xlsx"], "cell"),
        (["mine.xlsx", "--time-limit", "nan"], "not a number of seconds"),
        (["mine.xlsx", "--now", "03/04/2027"], "is not a time"),
        (["mine.xlsx", "--now", "2027-03-04"], "has no dates"),
        (["mine.xlsx", "--out", "nowhere/plan.xlsx"], "missing or read-only"),
        (["mine.xlsx", "--out", "plan.csv"], "ends in .xlsx"),
        (["mine.xlsx", "--out", "mine.xlsx"], "would replace your own workbook"),
    ],
)
def test_bad_input_ends_with_status_2_and_a_message(capsys, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TABLE_2, "mine.xlsx")
    status, output, errors = run(capsys, "solve", *arguments, "--json")
    assert (status, output) == (2, "")
    assert words in errors


def test_ctrl_c_keeps_the_best_plan(capsys, tmp_path, monkeypatch):
    see = solve._Watch.see

    def interrupt_at_the_first_plan(watch, result):
        first = watch.first_plan is None
        see(watch, result)
        if first and watch.first_plan is not None:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(solve._Watch, "see", interrupt_at_the_first_plan)
    file = tmp_path / "shop.xlsx"
    file.write_bytes(input_workbook(shops(random.Random(1), 300, 10, 100)))
    status, result = solved(capsys, file, "--time-limit", 600, "--out", tmp_path / "plan.xlsx")
    assert (status, result["status"], len(result["operations"])) == (0, "feasible", 300)
    assert "Stopped early with Ctrl-C." in result["notes"]
    assert (tmp_path / "plan.xlsx").exists()


def test_any_name_prints_on_a_windows_code_page_and_cannot_steer_the_terminal(tmp_path):
    file = tmp_path / "shop.xlsx"
    file.write_bytes(input_workbook(shop(job("旋盤\x1b[2J", A=1))))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    text, _ = spawn("solve", file, env=environment).communicate()
    assert rb"\u65cb\u76e4\x1b[2J" in text
    output, _ = spawn("solve", file, "--json", env=environment).communicate()
    assert json.loads(output)["operations"][0]["job"] == "旋盤\x1b[2J"


def test_solving_loads_none_of_the_apps_libraries(tmp_path):
    command = [
        sys.executable,
        "-X",
        "importtime",
        COMMAND[1],
        "solve",
        TABLE_2,
        "--out",
        tmp_path / "plan.xlsx",
    ]
    log = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "shop.conversion" in loaded
    assert not loaded & {"streamlit", "pandas", "plotly"}


@pytest.mark.parametrize("limit", [("--time-limit", 60), ("--work-limit", 20)])
def test_a_replan_moves_as_few_jobs_as_it_can(compiled, capsys, tmp_path, limit):
    # The rush job has to go first on A. The others only slip, though B would end them sooner.
    jobs = [job(name, due=20, A=2, B=2) for name in ("first", "second", "third", "fourth")]
    rows = [(entry.name, "A", 2 * place, 2 * place + 2) for place, entry in enumerate(jobs)]
    before = by_hand(shop(*jobs), *rows)
    workbook = opened(export_workbook(before))
    workbook["Jobs"].append(["rush", 2, "-", 2, 9])
    (export := tmp_path / "plan.xlsx").write_bytes(saved(workbook))
    _, result = solved(capsys, export, "--now", 0, *limit)
    after = [(step["job"], step["machine"], step["start"], step["end"]) for step in result["operations"]]
    slipped = [(name, machine, start + 2, end + 2) for name, machine, start, end in rows]
    assert (result["status"], result["objective"], after[:4]) == ("optimal", 0, slipped)


def test_a_date_is_suggested_in_quotes_that_every_shell_takes_and_read_in_any(capsys):
    file = CASES / "rules" / "shifts-overnight.xlsx"
    assert '"2027-03-02' in run(capsys, "solve", "--help")[1]
    assert '"2027-03-02 14:30"' in run(capsys, "solve", file, "--now", "soon")[2]
    assert solved(capsys, file, "--now", "'2027-03-01T09:30'")[1]["operations"][0]["start"] == 1.5


def locked(monkeypatch, method, target):
    """As on Windows, while Excel has the file open."""
    usual = getattr(Path, method)

    def refuse(path, *arguments, **options):
        if target in (path, *arguments):
            raise PermissionError(13, "Permission denied")
        return usual(path, *arguments, **options)

    target.write_bytes(b"yesterday")
    monkeypatch.setattr(Path, method, refuse)


def test_a_file_that_is_open_in_excel_is_refused_before_the_solve(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("host.folders.WINDOWS", True)
    monkeypatch.setattr(solve, "Solving", lambda *_: pytest.fail("The solve was started."))
    locked(monkeypatch, "open", tmp_path / "plan.xlsx")
    status, _, errors = run(capsys, "solve", TABLE_2, "--out", tmp_path / "plan.xlsx")
    assert status == 2 and "open in Excel" in errors


def test_a_file_that_is_opened_during_the_solve_does_not_cost_the_plan(capsys, tmp_path, monkeypatch):
    locked(monkeypatch, "replace", tmp_path / "plan.xlsx")
    status, _, errors = run(capsys, "solve", TABLE_2, "--out", tmp_path / "plan.xlsx")
    assert status == 2 and "plan (2).xlsx instead" in errors
    assert sorted(file.name for file in tmp_path.iterdir()) == ["plan (2).xlsx", "plan.xlsx"]
    assert len(read_back((tmp_path / "plan (2).xlsx").read_bytes()).operations) == 10


def no_room(*_, **__):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("writer", ["probe", "workbook", "temporary files"])
def test_a_full_disk_is_named_with_its_cure(capsys, tmp_path, monkeypatch, writer):
    usual, target = Path.write_bytes, tmp_path / "plan.xlsx"
    room = {"probe": 0, "workbook": 1}.get(writer, 10**9)

    def write_bytes(path, data):
        return no_room() if path.parent == tmp_path and len(data) > room else usual(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    if writer == "temporary files":
        monkeypatch.setattr("openpyxl.worksheet._writer.NamedTemporaryFile", no_room)
    status, output, errors = run(capsys, "solve", TABLE_2, "--out", target)
    place = "the temporary files" if writer == "temporary files" else target
    assert status == 2 and f"The disk that holds {place}" in errors and "is full. Free some room" in errors
    assert ("Proven best" in output) == (writer != "probe") and not list(tmp_path.iterdir())


def test_running_out_of_memory_is_said_with_its_cure(capsys, log, monkeypatch):
    monkeypatch.setattr(solve, "convert", lambda *_: bytes(2**62))
    status, _, errors = run(capsys, "solve", TABLE_2)
    assert status == 1 and errors.startswith("Duewise ran out of memory. Close other programs")


def test_the_problem_is_never_spelled_out(capsys, monkeypatch):
    spelled = []
    monkeypatch.setattr("solver.problem.Problem.__repr__", lambda _: spelled.append(1) or "")
    assert (solved(capsys, TABLE_2)[0], spelled) == (0, [])


def test_a_crash_of_the_command_names_the_log(capsys, log, monkeypatch):
    monkeypatch.setattr(solve, "convert", lambda *_: 1 / 0)
    status, _, errors = run(capsys, "solve", TABLE_2)
    assert status == 1 and str(log) in errors and "in solve_file" in log.read_text()
