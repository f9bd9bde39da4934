"""Edits and plans when the server is slow, is stopped or dies."""

import signal
import sqlite3
import sys
import time
from contextlib import closing

import pytest
from playwright.sync_api import expect

from sheets.reading import read_file
from store import checkpoints
from store.scenarios import ScenarioStore
from tests.browser.day_steps import address, planned, select, start_long_solve

# Streamlit cleans up after a component that stays, if two updates come close together. Here it always does.
EAGER_CLEAN_UP = """{
  const RealBlob = Blob;
  const wrap = (source) => source.replace("export default function", "function mount") +
    "\\nexport default (given) => void mount(given)?.();";
  window.Blob = class extends RealBlob {
    constructor(parts, options) {
      const ours = typeof parts?.[0] === "string" && /duewiseOutbox/.test(parts[0]);
      if (ours) window.wrapped = true;
      super(ours ? [wrap(parts[0])] : parts, options);
    }
  };
}"""


def store_of(server):
    return ScenarioStore(server.home / "plans.sqlite3")


def stored_jobs(server):
    (entry,) = store_of(server).entries()
    return store_of(server).open(entry.id).scenario.shop.jobs


def warning(app):
    return app.page.locator(".unsaved-warning")


@pytest.fixture
def grid(own_server, new_app):
    return new_app(own_server).open().upload().go("Jobs and machines")


def edit_while_dead(grid, server):
    """Streamlit's own notice of the lost connection may come at any moment, and takes the keyboard."""
    grid.cell(0, "Weight").click()
    server.kill()
    grid.page.keyboard.type("7\n8\n")
    expect(warning(grid)).to_contain_text("2 edits are not saved yet")
    expect(grid.page.locator(".cell.unsaved")).to_have_text(["7", "8"])


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_slow_answer_neither_splits_a_number_nor_loses_a_page_switch(own_server, new_app):
    app = new_app(own_server, stranger=True)
    app.page.add_init_script(EAGER_CLEAN_UP)
    app.open().upload().go("Jobs and machines")
    assert app.page.evaluate("window.wrapped")
    own_server.process.send_signal(signal.SIGSTOP)
    app.type_into(0, "Weight", "13")
    app.page.keyboard.type("1")
    own_server.process.send_signal(signal.SIGCONT)
    app.settle().page.keyboard.type("4")

    own_server.process.send_signal(signal.SIGSTOP)
    app.page.get_by_test_id("stTopNavLink").filter(has_text="Schedule", visible=True).click()
    own_server.process.send_signal(signal.SIGCONT)
    app.sees("No plan yet")
    assert [job.weight for job in stored_jobs(own_server)[:2]] == [13, 14]


def test_the_chart_still_takes_clicks_after_such_a_clean_up(new_app):
    app = new_app(stranger=True)
    app.page.add_init_script(EAGER_CLEAN_UP)
    planned(app.open())
    select(app, "Bolt").sees("Job Bolt")


def test_edits_made_while_the_server_is_dead_are_marked_and_saved_when_it_is_back(grid, own_server):
    edit_while_dead(grid, own_server)
    own_server.start()
    expect(warning(grid)).to_have_count(0)
    grid.settle().type_into(2, "Weight", "9")
    grid.settle()
    assert [job.weight for job in stored_jobs(own_server)[:3]] == [7, 8, 9]


def restart(server, app):
    server.kill()
    shell = app.page.get_by_test_id("stApp")
    expect(shell).not_to_have_attribute("data-test-connection-state", "CONNECTED")
    server.start()
    expect(shell).to_have_attribute("data-test-connection-state", "CONNECTED")


def test_a_tab_left_open_over_a_restart_goes_on_and_repeats_nothing(grid, own_server):
    grid.type_into(0, "Weight", "77")
    grid.settle().click("Undo")
    expect(grid.cell(0, "Weight")).to_have_text("1")
    restart(own_server, grid)
    grid.cell(1, "Weight").click()
    grid.page.keyboard.type("".join(f"{weight}\n" for weight in range(301, 309)), delay=40)
    assert grid.download("Save data to Excel").startswith(b"PK")
    assert [job.weight for job in stored_jobs(own_server)[:9]] == [1, *range(301, 309)]
    restart(own_server, grid)
    grid.go("Schedule").sees("No plan yet")


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
@pytest.mark.parametrize("undone", ["a weight", "a removal"])
def test_a_number_typed_while_an_undo_is_on_its_way_is_saved_whole_or_refused(grid, own_server, undone):
    if undone == "a removal":
        grid.button("Options for job 1").click()
        grid.click("Remove job")
    else:
        grid.type_into(0, "Weight", "9")
    grid.settle().cell(1, "Weight").click()
    own_server.process.send_signal(signal.SIGSTOP)
    grid.page.keyboard.press("ControlOrMeta+z")
    grid.page.keyboard.type("12")
    own_server.process.send_signal(signal.SIGCONT)
    grid.settle().page.keyboard.type("34\n")
    grid.go("Schedule")
    if undone == "a removal":
        grid.sees("Not saved, because the table was replaced meanwhile: “1234”")
    assert [job.weight for job in stored_jobs(own_server)[:3]] == [1, 1234 if undone == "a weight" else 5, 2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_download_waits_for_the_edit_before_it_and_a_link_for_the_download(grid, own_server):
    own_server.process.send_signal(signal.SIGSTOP)
    grid.type_into(0, "Weight", "92")
    with grid.page.expect_download() as download:
        grid.button("Save data to Excel").click()
        grid.page.get_by_test_id("stTopNavLink").filter(has_text="Schedule", visible=True).click()
        own_server.process.send_signal(signal.SIGCONT)
    assert read_file(download.value.path().read_bytes(), "data.xlsx").shop.jobs[0].weight == 92
    grid.sees("No plan yet")


def test_unsaved_edits_outlive_a_reload(grid, own_server):
    edit_while_dead(grid, own_server)
    link = address(grid)
    grid.page.goto("about:blank")
    own_server.start()
    grid.open(link).sees("2 edits that had not reached Duewise")
    expect(grid.cell(1, "Weight")).to_have_text("8")
    assert [job.weight for job in stored_jobs(own_server)[:2]] == [7, 8]
    grid.page.wait_for_function("!Object.keys(localStorage).some(key => key.startsWith('duewise'))")


def test_edits_wait_for_a_store_that_cannot_be_written(grid, own_server):
    (obstacle := own_server.home / "plans.sqlite3-journal").mkdir()
    grid.type_into(0, "Weight", "7")
    expect(warning(grid)).to_contain_text("1 edit is not saved yet")
    obstacle.rmdir()
    expect(warning(grid)).to_have_count(0)
    expect(grid.cell(0, "Weight")).to_have_text("7")
    assert stored_jobs(own_server)[0].weight == 7


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_the_best_plan_of_a_running_solve_outlives_the_server(own_server, new_app, end):
    app = start_long_solve(new_app(own_server).open()).sees("Best plan so far")
    deadline = time.monotonic() + 30
    while end == "kill" and not checkpoints.kept(store_of(own_server)):
        assert time.monotonic() < deadline, "No checkpoint was written."
        time.sleep(0.1)
    link = address(app)
    app.page.goto("about:blank")
    getattr(own_server, end)()
    own_server.start()
    expect(app.open(link).headline).to_be_visible()
    expect(app.page.get_by_text("Duewise was stopped while it was planning")).to_have_count(
        int(end == "kill")
    )
    assert checkpoints.kept(store_of(own_server)) == []


def test_a_page_that_crashes_names_the_log(own_server, new_app):
    app = new_app(own_server).open().upload()
    with closing(sqlite3.connect(own_server.home / "plans.sqlite3")) as db, db:
        db.execute("UPDATE plans SET saved_at = 'noon'")
    app.page.reload()
    app.sees("Duewise ran into an error of its own").sees("duewise.log")
    expect(app.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(app.page.get_by_test_id("stException")).to_have_count(0)
    assert "TypeError" in (own_server.home / "duewise.log").read_text()
