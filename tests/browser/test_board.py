"""The chart: dragging bars, and finding one's way in a long plan."""

import re
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest
from playwright.sync_api import expect

from sheets.export.workbook import export_workbook
from shop.model import Shift, TimeUnit
from tests.browser.day_steps import SMALL, costs, hover_of, planned, select, start_long_solve
from tests.planning.shops import by_hand, job, shop_of, step

LATHES, MILLS = [f"Lathe {n}" for n in range(1, 13)], [f"Mill {n}" for n in range(1, 13)]
DAY = 1440


def long_plan():
    """Weekdays from 08:00 to 16:00, in minutes. For four weeks Lathe 1 turns eight jobs a day.

    The first of them, WO-100, is milled in the second week. It ends 3 hours late, and WO-101 just in time.
    """
    starts = [
        7 * DAY * week + DAY * day + 60 * hour for week in range(4) for day in range(5) for hour in range(8)
    ]
    turn, mill = step(1, **dict.fromkeys(LATHES, 60)), step(2, **dict.fromkeys(MILLS, 60))
    first = job("WO-100", 7 * DAY + 60, replace(turn, wait=Fraction(120)), mill, weight=2)
    jobs = [first, job("WO-101", 150, turn), *(job(f"WO-{n}", 99 * DAY, turn) for n in range(102, 260))]
    jobs[-100] = job(jobs[-100].name, 99 * DAY, replace(turn, after=("WO-100",)))
    shifts = (Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),)
    shop = shop_of(*jobs, unit=TimeUnit.MINUTES, plan_start=datetime(2027, 3, 1, 8), shifts=shifts)
    rows = [(each.name, "Lathe 1", start, start + 60) for each, start in zip(jobs, starts, strict=True)]
    return by_hand(shop, *rows, ("WO-100", "Mill 12", 7 * DAY + 180, 7 * DAY + 240))


@pytest.fixture
def board(app):
    return app.upload(("month.xlsx", export_workbook(long_plan()))).go("Schedule")


def days(app):
    app.bars()
    return [text for text in app.page.locator(".ruler .period").all_inner_texts() if text]


def drawn_night(board):
    """The first night's width, in drawn working hours."""
    earlier, last, next_morning = (board.bar_box(f"WO-{number}")["x"] for number in (106, 107, 108))
    return (next_morning - last) / (last - earlier) - 1


def test_a_dragged_bar_shows_its_cost_and_is_kept_or_taken_back(app):
    panel = costs(planned(app), 2).page.locator(".st-key-drop_panel")
    app.hold_bar("Bolt", "Mill", by=-1.5)
    expect(app.page.locator(".lit")).to_have_count(2)
    app.drop()
    expect(panel).to_contain_text("2 hours → 6 hours (+4 hours)")
    expect(panel).to_contain_text("Becomes late: Cam. Now on time: Bolt.")
    assert "Machine: Mill" in hover_of(app.sees("Not kept yet"), "Bolt")
    assert "Machine: Lathe" in hover_of(costs(app.click("Take back"), 2), "Bolt")

    costs(app.hold_bar("Bolt", "Mill", by=-1.5).drop().click("Keep and pin"), 6)
    assert "pinned" in hover_of(app, "Bolt")
    costs(app.click("Undo"), 2).hold_bar("Cam", by=0.25).drop()
    panel.get_by_role("button", name="Keep", exact=True).click()
    assert "Start: 1<" in (hover := hover_of(costs(app, 4), "Cam")) and "pinned" not in hover


def test_a_refused_drop_names_the_rule_and_escape_ends_a_drag(app):
    name = "<i>Axle</i> %{x}"
    costs(planned(app, SMALL.replace("Axle", name)), 2)
    expect(app.bar_names.first).to_have_text(name)
    app.hold_bar("Cam", "Lathe")
    expect(app.page.locator(".lit")).to_have_count(1)
    app.drop().sees("Eligible machine: job Cam cannot run on machine Lathe").page.keyboard.press("Escape")
    expect(app.page.locator(".st-key-drop_panel")).to_have_count(0)
    app.settle().hold_bar("Cam", "Lathe").drop().click("OK")
    app.hold_bar("Bolt", "Mill").page.keyboard.press("Escape")
    expect(app.drop().page.locator(".st-key-drop_panel")).to_have_count(0)


def test_a_long_plan_opens_on_its_first_days_and_moves_without_the_server(board):
    page = board.page
    opening = days(board)
    assert opening[0] == "Mon 1 Mar" and len(opening) < 10  # of 20
    assert board.bar_names.all_text_contents()[:2] == ["100", "101"]
    assert drawn_night(board) < 0.5

    page.evaluate("() => { window.sent = 0; WebSocket.prototype.send = () => window.sent++; }")
    assert days(board.click("Later"))[0] not in ("Mon 1 Mar", "Tue 2 Mar")
    ruler = page.locator(".ruler").bounding_box()
    page.mouse.move(ruler["x"] + 10, ruler["y"] + 10)
    page.mouse.down()
    page.mouse.move(ruler["x"] + ruler["width"] - 10, ruler["y"] + 10, steps=3)
    page.mouse.up()
    assert days(board) == opening
    page.get_by_label("Fold closed time").uncheck()
    assert drawn_night(board) == pytest.approx(16, abs=0.5)
    page.get_by_label("Fold closed time").check()
    assert len(board.click("Show all").bars()) == 161
    assert page.evaluate("window.sent") == 0


def test_rows_are_grouped_and_the_time_axis_stays_in_view(board):
    board.bars()
    assert board.chart.locator(".ytick").all_text_contents() == [*LATHES, *MILLS, "Lathe", "Mill"]
    last = board.reveal(board.chart.get_by_text("Mill 12"))
    expect(last).to_be_in_viewport()
    expect(board.page.locator(".ruler")).to_be_in_viewport(ratio=1)


def test_a_selected_job_shows_its_route_and_dims_the_rest(board):
    opening = days(board)
    select(board, "WO-100").sees("Route: Lathe 1 (then waits 2 hours) → Mill 12").sees(
        "It holds up job WO-160"
    )
    assert all(board.drawn(kind) for kind in ("Route", "Wait", "Waits for"))
    faces = board.drawn("Jobs")
    bright = [
        hover
        for (_, hover), opacity in zip(faces["customdata"], faces["marker"]["opacity"], strict=True)
        if opacity == 1
    ]
    assert sorted(re.search(r"WO-\d+", hover)[0] for hover in bright) == ["WO-100", "WO-100", "WO-160"]
    assert days(board.click("Close")) == opening


def test_load_time_to_spare_and_costs_are_shown_in_hours(board):
    expect(board.headline).to_have_text("6 hours")  # 180 minutes late, at weight 2
    assert "To spare: 30 minutes" in hover_of(board.sees("1 on time with little to spare"), "WO-101")
    assert board.drawn("Little to spare")
    board.tab("Why late").sees("3 hours late · costs 6 hours at weight 2")
    board.tab("Machine load").sees("The busiest is Lathe: 8% of its open time")
    table = board.page.locator(".st-key-plan_tables table").first
    expect(table).to_contain_text("Tue 2 Mar")
    board.page.get_by_text("By week").click()
    expect(table).not_to_contain_text("Tue 2 Mar")


def test_a_rush_job_is_due_within_the_shifts_and_ends_then(board):
    board.tab("Replan from now").page.get_by_text("Add a rush job").click()
    board.settle().choose("Same work as", "WO-100", exact=True).page.get_by_role(
        "button", name="Replan"
    ).click()
    hover = next(
        hover for _, hover in board.sees("No job moves").settle().bars() if "Rush 1</b>, step 2" in hover
    )
    assert "End: Mon 1 Mar 12:00<br>Due: Mon 1 Mar 12:00" in hover


def test_questions_about_an_unproven_plan_start_from_it(board):
    board.tab("Why late").click("What would on time cost?").sees("No other job pays.").sees("not proven")
    board.tab("Promise a date").choose("Same work as", "WO-101", exact=True).click("Find the earliest date")
    board.sees("You can promise it by Mon 1 Mar 09:00").sees("No other job changes.")
    board.tab("What would help").click("Find what would help").sees(re.compile(r"Tried \d+ changes, each"))


def test_the_best_plan_so_far_is_drawn_while_solving(app):
    start_long_solve(app).sees("Best so far")
    assert app.bars()
    expect(app.page.get_by_role("combobox", name="Find a job")).to_be_disabled()
    app.click("Stop and keep the best")
    expect(app.headline).to_be_visible()


def test_compared_plans_pan_together(board):
    board.go("Upload").upload(("other.xlsx", export_workbook(long_plan()))).go("Compare")
    first, second = (board.page.locator(f".st-key-compare-{side} .ruler") for side in "ab")
    expect(second).to_contain_text("Mon 1 Mar")
    board.click("Later")
    expect(second).not_to_contain_text("Mon 1 Mar")
    assert first.inner_text() == second.inner_text()


def hidden_bars(app):
    """How many of the selected route's bars lie under something else, or off the screen."""
    app.bars()
    covered = app.chart.locator(".bars").last.evaluate(
        """trace => [...trace.querySelectorAll('.point path')]
            .filter(bar => bar.style.opacity === '1')
            .map(bar => bar.getBoundingClientRect())
            .map(({x, y, width, height}) => document.elementFromPoint(x + width / 2, y + height / 2))
            .map(topmost => !topmost?.closest('.plot'))"""
    )
    return sum(covered), len(covered)


def row_names(app):
    app.bars()
    return app.chart.locator(".ytick").all_text_contents()


@pytest.fixture
def laptop(board):
    usual = board.page.viewport_size
    board.page.set_viewport_size({"width": 1366, "height": 768})
    yield board.settle()
    board.page.set_viewport_size(usual)


def test_the_tools_and_what_comes_of_them_are_in_sight_with_the_chart_and_its_figure(laptop):
    page = laptop.page
    tools = page.locator(".st-key-day_tools").get_by_role("tab")
    expect(tools).to_have_count(6)
    for part in (*tools.all(), laptop.headline, laptop.chart.get_by_text("Lathe 10")):
        expect(part).to_be_in_viewport(ratio=0.9)
    assert hidden_bars(select(laptop.tab("Why late"), "WO-100")) == (0, 3)

    laptop.click("Close").tab("Replan from now").page.get_by_text("A machine has broken down").click()
    laptop.settle().choose("Broken machine", "Lathe 1", exact=True)
    page.set_viewport_size({"width": 1366, "height": 500})
    page.get_by_text("Add a rush job").click()
    expect(page.get_by_role("button", name="Replan")).to_be_in_viewport()
    laptop.settle().choose("Same work as", "WO-101", exact=True)
    page.get_by_role("button", name="Replan").click()
    expect(page.get_by_text(re.compile("only slips? in time")).first).to_be_in_viewport()


def test_a_route_too_tall_for_the_screen_is_shown_on_its_own_rows(laptop):
    expect(laptop.page.locator(".legend")).to_be_in_viewport(ratio=1)
    every = row_names(laptop)
    assert hidden_bars(select(laptop, "WO-100")) == (0, 3)
    assert row_names(laptop) == ["Lathe 1", "Mill 12"]
    laptop.page.get_by_label("Only this route").uncheck()
    assert row_names(laptop) == every
    laptop.page.get_by_label("Only this route").check()
    assert row_names(laptop.click("Close")) == every
    assert row_names(select(laptop, "WO-101")) == every  # which fits


def test_holding_a_bar_of_such_a_route_opens_its_eligible_rows_below_it(laptop):
    page = select(laptop, "WO-100").page

    def hold_the_milling():
        box = laptop.chart.locator(".bars").last.locator(".point path").last.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 10, y + 8)  # no hand is steady
        return x + 10

    hold_the_milling()
    assert row_names(laptop) == ["Lathe 1", "Mill 12", *MILLS[:-1]]
    expect(page.locator(".lit")).to_have_count(len(MILLS))
    expect(laptop.drop().page.locator(".st-key-drop_panel")).to_contain_text("(step 2) to Mill 12")

    assert (
        row_names(laptop) == row_names(laptop.click("Take back")) == ["Lathe 1", "Mill 12"]
    )  # still selected
    hold_the_milling()
    page.keyboard.press("Escape")
    assert row_names(laptop.drop()) == ["Lathe 1", "Mill 12"]

    x = hold_the_milling()
    label = laptop.chart.locator(".ytick").get_by_text("Mill 3", exact=True).bounding_box()
    page.mouse.move(x, label["y"] + label["height"] / 2)
    expect(laptop.drop().page.locator(".st-key-drop_panel")).to_contain_text("(step 2) to Mill 3")


def test_a_route_is_whole_while_the_machines_are_filtered(board):
    board.choose("Machines", "Lathe 1", exact=True).page.keyboard.press("Escape")
    assert "Mill 12" not in row_names(board)
    assert hidden_bars(select(board, "WO-100")) == (0, 3)
    assert "Mill 12" not in row_names(board.click("Close"))


def test_a_job_chosen_in_the_table_is_brought_into_sight(laptop):
    table = laptop.page.get_by_test_id("stDataFrame").filter(visible=True).first
    expect(table.locator("canvas").first).to_be_visible()
    laptop.reveal(laptop.button("Download the model"))
    hidden, every = hidden_bars(laptop)
    assert hidden == every > 0
    table.click(position={"x": 40, "y": 50})
    laptop.sees("Job WO-100 (step 1)").settle()
    assert hidden_bars(laptop) == (0, 3)
    laptop.page.set_viewport_size({"width": 1366, "height": 500})
    assert hidden_bars(laptop.settle()) == (0, 3)
