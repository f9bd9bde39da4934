"""Nothing is lost, whatever happens to the tab or the server."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PROFILE
from tests.browser.day_steps import SMALL, address, costs, fill, planned, saved_row, start_long_solve
from tests.browser.driver import Server

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Processes are counted through /proc.")


def test_work_survives_a_refresh_and_a_killed_server(own_server, new_app):
    app = planned(new_app(own_server).open()).go("Jobs and machines")
    app.tick("Bolt", "Lathe").click()
    costs(app.settle().plan(), 4).page.reload()
    costs(app, 4)

    link = address(app)
    own_server.kill()
    own_server.start()
    costs(new_app(own_server).open(link), 4).sees("Proven best")
    later = new_app(own_server).open().click("Continue where you left off")
    costs(later, 4).click("Undo").click("Undo")
    costs(later, 2).go("Jobs and machines")
    expect(later.tick("Bolt", "Lathe")).to_be_checked()


def test_a_refresh_finds_the_solve_again(app):
    start_long_solve(app).page.reload()
    app.sees("Best plan so far").button("Stop and keep the best").click()
    expect(app.headline).to_be_visible()


def test_the_result_is_saved_after_the_tab_is_closed(app, new_app):
    link = address(start_long_solve(app, wait="10 seconds"))
    later = new_app()
    app.page.close()
    expect(later.open(link).headline).to_be_visible()


def test_two_tabs_never_overwrite_each_other(app, new_app):
    first = planned(app, name="shared.csv").go("Jobs and machines")
    second = new_app().open(address(first))
    first.tick("Bolt", "Lathe").click()
    first.settle()
    second.tick("Bolt", "Mill").click()
    second.sees("your change was saved as “shared (copy)”").settle()
    for tab, ticked, unticked in ((first, "Mill", "Lathe"), (second, "Lathe", "Mill")):
        tab.page.reload()
        expect(tab.tick("Bolt", ticked)).to_be_checked()
        expect(tab.tick("Bolt", unticked)).not_to_be_checked()


def test_plans_are_copied_renamed_compared_and_deleted(own_server, new_app):
    app = planned(new_app(own_server).open()).go("Saved plans").click("Copy")
    saved_row(app, "orders (copy)").get_by_role("button", name="Rename").click()
    fill(app, "New name", "Bolt *first*")
    saved_row(app, "Bolt *first*").get_by_role("button", name="Open").click()
    costs(app, 2).tab("Why late").click("What would on time cost?").sees("Job Cam").click(
        "Put it on time and pin it"
    )

    costs(app, 6).go("Compare").sees("2 jobs differ")
    for side, cost in (("a", "2 hours"), ("b", "6 hours +4 hours")):
        expect(app.page.locator(f".st-key-figures-{side} [data-testid=stMetricValue]").first).to_have_text(
            cost
        )
    expect(app.page.locator(".js-plotly-plot")).to_have_count(2)
    change = app.page.get_by_role("cell", name="Moves from Lathe to Mill and starts 3 hours earlier")
    app.page.set_viewport_size({"width": 800, "height": 900})
    assert change.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    expect(app.page.get_by_role("row", name="Cam")).to_contain_text("+6 hours")
    app.page.set_viewport_size(PROFILE["viewport"])

    saved_row(app.go("Schedule").go("Saved plans"), "orders").get_by_role("button", name="Open").click()
    costs(app, 2).page.go_back()
    app.sees("Every change is saved").settle().page.go_back()
    costs(app.sees("Bolt *first* · 3 jobs"), 6)

    saved_row(app.go("Saved plans"), "orders").get_by_role("button", name="Delete").click()
    app.page.get_by_role("button", name="Delete for good").filter(visible=True).click()
    expect(app.page.locator('[class*="st-key-saved-"]')).to_have_count(1)
    expect(saved_row(app, "Bolt *first*")).to_be_visible()


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def solver_processes(server):
    """The server's children, but for the one that compiles the engine."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            parent = int((folder / "stat").read_text().rpartition(")")[2].split()[1])
            if parent == server.process.pid and b"rehearsal" not in (folder / "cmdline").read_bytes():
                found.append(folder.name)
        except OSError:
            continue
    return found


@on_linux
def test_a_killed_server_leaves_no_solver_behind(own_server, new_app):
    start_long_solve(new_app(own_server).open()).sees("Best plan so far")
    solvers = solver_processes(own_server)
    assert solvers
    own_server.kill()
    deadline = time.monotonic() + 30
    while any(map(is_running, solvers)) and time.monotonic() < deadline:
        time.sleep(0.2)
    assert not any(map(is_running, solvers))


@on_linux
def test_a_browser_waits_in_the_queue_and_gets_its_own_plan(spare_port, tmp_path, new_app):
    """The server is shown one core, so that one long solve keeps the other waiting."""
    with Server(tmp_path, port=spare_port) as server:
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(server.process.pid, {min(cores)})
        app = new_app(server).open()  # the queue counts the cores when the first page loads
        for thread in Path(f"/proc/{server.process.pid}/task").iterdir():
            with suppress(ProcessLookupError):
                os.sched_setaffinity(int(thread.name), cores)
        app.upload(("orders.csv", SMALL.encode())).go("Schedule")
        blocker = start_long_solve(new_app(server).open()).sees("Best plan so far")
        assert solver_processes(server)
        app.button("Make the plan").click()
        app.sees("Waiting for its turn: 1 plan ahead")

        blocker.button("Stop and keep the best").click()

        costs(app, 2).sees("Proven best")
        assert solver_processes(server) == []
