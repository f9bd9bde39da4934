"""Upload, untick, plan, look, download: the path that every planner takes."""

import io
import itertools
import re

import openpyxl
from playwright.sync_api import expect

from sheets.reading import read_file
from tests.browser.day_steps import costs
from tests.browser.driver import Server
from tests.paths import CASES, TABLE_2
from tests.shop.shops import report


def exported(app):
    return read_file(app.download("Export to Excel"), "export.xlsx")


def crowded_shop(jobs=150):
    """Too hard to prove at once, so that a solve is still running when Stop is pressed."""
    rows = ["Job,Step,A,B,C,Due date,Weight"]
    for job, step in itertools.product(range(jobs), (1, 2)):
        times = ",".join(str(5 + (job * prime + step * 11) % 37) for prime in (7, 13, 29))
        rows.append(f"J{job},{step},{times},{40 + job * 53 % 900},{1 + job % 5}")
    return "crowded.csv", "\n".join(rows).encode()


def test_upload_untick_plan_and_export(app):
    requested = []
    app.page.on("request", lambda request: requested.append(request.url))
    app.upload(TABLE_2).sees("10 jobs, 6 machines, in days").plan()
    costs(app, 3)
    app.sees("Proven best").sees("1 of 10")
    assert len(app.bars()) == 10

    app.go("Jobs and machines").tick("6", "1").click()
    app.go("Schedule").sees("made before your latest changes")
    expect(app.button("Export to Excel")).to_be_disabled()
    app.plan().sees("Proven best")
    (hover,) = (hover for _, hover in app.bars() if "<b>6</b>" in hover)
    assert "Machine: 1<" not in hover

    workbook = app.download("Export to Excel")
    assert len(openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames) > 2
    reading = read_file(workbook, "export.xlsx")
    assert reading.shop.jobs[5].steps[0].unticked == {"1"}
    cost = str(report(reading.shop, reading.operations).cost)
    costs(app, cost)
    assert b"minimize" in app.download("LP file").lower()

    app.go("Upload").upload(("export.xlsx", workbook)).click("Show the schedule")
    costs(app, cost)
    expect(app.go("Jobs and machines").tick("6", "1")).not_to_be_checked()
    assert [url for url in requested if url.startswith("http") and not url.startswith(app.url)] == []


def test_a_bad_upload_lists_its_mistakes_and_leaves_the_work_alone(app):
    app.upload().go("Jobs and machines").tick("6", "1").click()
    app.go("Upload").choose_file(CASES / "input" / "two-mistakes.xlsx")
    app.sees("is unchanged").sees(re.compile("B2.*is not a time")).sees("Job B has no due date")
    expect(app.go("Jobs and machines").tick("6", "1")).not_to_be_checked()


def test_cells_pasted_from_excel_are_a_source(app):
    app.page.get_by_text("Paste from Excel").click()
    app.page.get_by_label("Pasted cells").click()
    app.paste("Job\tLathe\tDue date\nShaft\t3\t2\nFlange\t4\t9\n")
    app.click("Read the cells").sees("2 jobs").plan()
    costs(app, 1)


def test_a_short_horizon_is_named_and_mended_in_one_click(app):
    app.upload(CASES / "paper" / "horizon-too-short.xlsx").plan().sees("horizon is too short")
    app.click(re.compile("Set the horizon to 6 days"))
    costs(app, 3)


def test_stop_keeps_the_best_plan_and_planning_again_is_no_worse(app):
    app.upload(crowded_shop()).go("Schedule").choose("How long to wait", "Wait up to 10 minutes")
    app.button("Make the plan").click()
    app.sees("Best plan so far").sees("No plan can cost less than")
    app.button("Stop").click()
    expect(app.page.locator(".st-key-progress")).to_have_count(0)
    stopped = int(app.settle().headline.inner_text().split()[0].replace(",", ""))
    reading = exported(app)
    assert report(reading.shop, reading.operations).cost == stopped
    assert int(app.plan(seconds=2).headline.inner_text().split()[0].replace(",", "")) <= stopped


def test_a_bar_or_a_row_selects_and_the_wheel_zooms(app):
    app.upload().plan().click_bar("7")
    panel = app.page.locator(".st-key-step_panel")
    expect(panel).to_contain_text("Job 7")
    app.click_bar("3")
    expect(panel).to_contain_text("Job 3")

    table = app.page.get_by_test_id("stDataFrame").filter(visible=True).last
    table.hover()
    app.settle()
    table.click(position={"x": 20, "y": 52}, delay=100)
    expect(panel).to_contain_text("days late")

    app.click("Close").zoom_at("3", turns=5)
    expect(app.button("Show all")).to_be_visible()
    assert len(app.settle().bars()) < 10
    assert len(app.click("Show all").bars()) == 10


def test_names_stay_text(app):
    names = [
        "**bold** $x$",
        "<img src=x onerror=alert(1)>",
        "![a](http://127.0.0.1:9/a.png)",
        ":red[x] :smile: a -- b -> www.a.example",
    ]
    sheet = "Job,<b>M</b>,Due date\n" + "\n".join(f"{name},2,1" for name in names)
    app.choose_file(("names.csv", sheet.encode()))
    app.sees("machines called").click("a job runs on one of them").plan()
    labels = app.bar_names
    expect(labels).to_have_count(len(names))
    app.page.get_by_test_id("stDataFrame").filter(visible=True).first.hover()
    expect(app.button("Search")).to_be_visible()
    expect(app.button("Download as CSV")).to_be_hidden()
    # A long name is broken into lines at a space.
    assert {text.replace(" ", "") for text in labels.all_text_contents()} == {
        name.replace(" ", "") for name in names
    }
    app.go("Jobs and machines")
    for row, name in enumerate(names):
        expect(app.cell(row, "Job")).to_have_text(name)
        app.tick(name, "<b>M</b>").click()
    alert = app.go("Schedule").page.get_by_test_id("stAlert").first
    expect(alert.locator("img, a, strong, .katex")).to_have_count(0)
    shown = alert.inner_text().replace("\u2060", "")
    assert [name for name in names if name not in shown] == []


def test_the_first_visit_may_be_a_deep_link_and_an_uncompiled_engine_says_so(new_app, tmp_path, spare_port):
    with Server(tmp_path, {"DUEWISE_UNCOMPILED": "1"}, spare_port) as server:
        app = new_app(server).open("schedule").sees("There are no jobs yet")
        expect(app.page.get_by_test_id("stSidebarNav")).to_have_count(0)
        app.click("Go to Upload").upload().go("Schedule").sees("fast planner is not available").plan()
        costs(app, 3)


def test_plain_streamlit_run_serves_this_computer_alone(app, server):
    addresses = re.findall(r"http://([^:]+):", server.log.read_text())
    assert set(addresses) == {"127.0.0.1"}
