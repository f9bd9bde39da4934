"""Explaining, overriding, replanning and promising, on the three jobs of day_steps.SMALL."""

import pytest
from playwright.sync_api import expect

from tests.browser.day_steps import SMALL, choose, costs, fill, hard_shop, hover_of, planned, select


@pytest.fixture
def day(app):
    return costs(planned(app), 2)


def test_why_a_job_is_late_and_what_on_time_would_cost(day):
    day.tab("Why late").sees("It queues 3 hours on Lathe, behind job Axle.")
    day.click("What would on time cost?")
    day.sees("Job Cam (+6 hours) pays.").sees("2 hours → 6 hours (+4 hours)")
    day.sees("Proven: it cannot be done for less.")
    costs(day.click("Put it on time and pin it"), 6)
    assert "Machine: Mill" in hover_of(day, "Bolt")
    costs(day.click("Undo"), 2)


def test_what_would_help_is_applied_with_one_click(day):
    day.go("Jobs and machines").tick("Bolt", "Lathe").click()
    costs(day.settle().plan(), 4)  # Bolt now follows Cam on the Mill
    day.tab("What would help").click("Find what would help")
    remedy = day.page.locator('[class*="st-key-remedy-"]').filter(
        has_text="Lathe eligible again for job Bolt"
    )
    expect(remedy).to_contain_text("Saves 2 hours")
    remedy.get_by_role("button", name="Apply").click()
    costs(day, 2).go("Jobs and machines")
    expect(day.tick("Bolt", "Lathe")).to_be_checked()


def test_a_job_is_moved_and_pinned_and_the_rest_is_planned_around_it(day):
    choose(select(day, "Bolt"), "Place in the queue", "First, before job Axle")
    day.sees("weighted tardiness 2 hours → 10 hours (+8 hours)")
    costs(day.click("Move only"), 10)
    costs(day.click("Undo"), 2)

    choose(select(day, "Axle"), "Place in the queue", "Last").sees("It would run from 2 to 5")
    costs(day.click("Move and pin"), 10).sees("pinned here")
    day.click("Plan the rest around the pins").sees("Proven best")
    assert "Start: 2" in hover_of(costs(day, 10), "Axle")


def test_a_move_that_breaks_a_rule_is_refused_by_its_name(day):
    choose(select(day, "Axle"), "Machine", "Mill (not eligible)").sees(
        "Eligible machine: job Axle cannot run"
    )
    select(day, "Cam").click("Pin here").sees("pinned here").settle()
    choose(select(day, "Bolt"), "Machine", "Mill (3 hours)").sees("It would run from 4 to 7")
    choose(day, "Place in the queue", "First, before job Cam").sees("This move breaks a rule. Pinned start")
    expect(day.button("Move and pin")).to_be_disabled()


def test_a_row_of_the_table_selects_its_job_but_sorting_does_not_and_escape_lets_go(day):
    table = day.reveal(day.page.locator(".st-key-plan_tables [data-testid=stDataFrame]"))
    panel, first_row = day.page.locator(".st-key-step_panel"), table.locator("tbody tr").first
    expect(first_row).to_contain_text("Bolt")  # the late job is on top
    table.hover(position={"x": 320, "y": 18})
    day.settle()
    table.click(position={"x": 320, "y": 18})  # the heading Start, as briefly as on a touchpad
    expect(first_row).to_contain_text("Axle")
    table.locator("canvas").first.evaluate("grid => (grid.blur(), grid.focus())")
    assert day.settle() and panel.count() == 0

    for x, y, job in ((30, 50, "Axle"), (30, 50, "Axle"), (300, 82, "Cam")):
        day.reveal(table).click(position={"x": x, "y": y}, delay=100)
        expect(panel).to_contain_text(f"Job {job}")
        day.settle().page.keyboard.press("Escape")
        expect(panel).to_have_count(0)
        day.settle()

    select(day, "Bolt").page.get_by_role("combobox", name="Place in the queue").click()
    expect(day.page.get_by_role("option").first).to_be_visible()
    day.page.keyboard.press("Escape")  # closes the list alone
    assert day.settle() and panel.count() == 1


def test_a_replan_keeps_started_work_and_lists_what_changed(day):
    fill(day.tab("Replan from now"), "Current time", 1).sees("2 under way")
    choose(day, "Done earlier than planned", "Cam").page.keyboard.press("Escape")
    day.page.get_by_text("A machine has broken down").click()
    choose(day.settle(), "Broken machine", "Lathe").sees("The breakdown catches job Axle.")
    day.page.get_by_text("Add a rush job").click()
    choose(day.settle(), "Same work as", "Cam")
    day.page.get_by_role("button", name="Replan").click()

    # Axle pauses for an hour (5). The rush job takes the Mill at once, so Bolt ends at 6 (3).
    costs(day, 8).sees("Job Axle was caught by downtime").sees("No job moves, 3 only slip in time")
    assert "Start: 0<br>End: 4" in hover_of(day, "Axle")
    assert "Start: 1<br>End: 5" in hover_of(day, "Rush 1")
    expect(day.page.locator(".st-key-day_tools table")).to_contain_text("Starts 1 hour later")


def break_down(app, machine, back_at):
    app.tab("Replan from now").page.get_by_text("A machine has broken down").click()
    return fill(choose(app.settle(), "Broken machine", machine), "Back at", back_at)


def replan(app):
    app.page.get_by_role("button", name="Replan").click()
    return app.settle()


def test_a_replan_repairs_offers_the_freer_plan_and_is_undone_at_once(app):
    text = "Job,Saw (hours),Mill (hours),Due date,Weight\nCut,2,-,9,1\nSoon,-,2,2,1\nLater,-,2,9,1\n"
    choose(select(costs(planned(app, text), 0), "Later"), "Place in the queue", "First, before job Soon")
    costs(app.click("Move only"), 2).click("Close")

    replan(break_down(app, "Saw", 3)).sees("No job moves, 1 only slips in time").sees("Saves 2 hours")
    assert "Start: 2" in hover_of(costs(app, 2), "Soon")
    costs(app.click("Use the freer plan"), 0).click("Undo")
    assert "Start: 3" in hover_of(costs(app, 2), "Cut")
    assert "Start: 0" in hover_of(app.click("Undo"), "Cut")
    expect(app.page.get_by_text("before your latest changes")).to_have_count(0)


def test_a_replan_that_finds_no_plan_says_so_on_a_low_screen(app):
    app.upload(("orders.csv", f"{SMALL}Time horizon: 9\n".encode())).plan()
    app.page.set_viewport_size({"width": 1366, "height": 400})
    replan(break_down(app, "Lathe", 20))
    expect(app.page.get_by_text("No plan keeps all the rules.")).to_be_in_viewport()


def test_frozen_hours_hold_against_a_rush_job(day):
    fill(day.tab("Replan from now"), "Freeze the next", 2).page.get_by_text("Add a rush job").click()
    replan(fill(choose(day.settle(), "Same work as", "Cam"), "Weight", 50)).sees("No job moves")
    assert "Start: 4" in hover_of(day, "Rush 1")
    assert day.drawn("Frozen")
    replan(fill(day.click("Undo").tab("Replan from now"), "Current time", 1)).sees("Nothing changes")


def test_a_little_cost_is_traded_for_fewer_moves(app):
    text = "Job,Saw (hours),Shears (hours),Mill (hours),Due date,Weight\nCut,4,5,-,4,1\nOld,-,-,1,-39,1\n"
    costs(planned(app, text), 40)
    costs(replan(break_down(app, "Saw", 9)), 41).sees("1 job moves")
    app.click("Move fewer jobs").sees("No job moves, 1 only slips")
    costs(app.click("Use this plan"), 49)


def test_uploading_todays_list_keeps_pins_and_started_work(day):
    select(day, "Bolt").click("Pin here").sees("pinned here").settle()
    fill(day.tab("Replan from now"), "Current time", 1).page.get_by_role("button", name="Replan").click()
    day.sees("Nothing changes").go("Upload").upload(("today.csv", f"{SMALL}Dowel,1,-,1,9\n".encode()))
    day.sees("This updates your plan").sees("1 new.")
    costs(day.plan(), 47)  # Dowel waits for Axle and the pinned Bolt, and ends 5 hours late
    assert "pinned" in hover_of(day, "Bolt")
    assert "already started" in hover_of(day, "Axle")


def test_a_promise_and_the_cost_of_an_earlier_date(day):
    choose(day.tab("Promise a date"), "Same work as", "Cam").click("Find the earliest date")
    day.sees("You can promise it by 8 hours from the start").sees("Proven: no earlier date")
    day.click("What would that cost?").sees("Job Cam (+8 hours) pays.")
    day.click("Add the job and promise this date").sees("Done: Promise job Order 1")
    assert "End: 8<br>Due: 8<br>Promised by: 8" in hover_of(costs(day, 2), "Order 1")

    # The order can no longer end by 8, and comes as near to that as it can.
    replan(break_down(day, "Mill", 5)).sees("Job Order 1 was promised by 8, and ends 1 hour after that.")


def test_the_replan_form_keeps_what_was_typed_and_follows_with_the_rest(day):
    def shows(label, value):
        expect(day.page.locator(f'input[aria-label^="{label}"]').filter(visible=True)).to_have_value(value)

    break_down(day, "Mill", 7).page.get_by_text("Add a rush job").click()
    fill(choose(day.settle(), "Same work as", "Cam"), "Current time", 1)
    shows("Down since", "1")
    shows("Back at", "7")
    shows("Due", "14")  # Cam resumes first
    fill(fill(day, "Due", 20), "Size", 2)
    shows("Due", "20")
    replan(day).sees("Cam was caught by downtime")
    assert "Start: 10<br>End: 18<br>Due: 20" in hover_of(day, "Rush 1")
    fill(day.tab("Replan from now"), "Current time", 0).sees(
        "Work on jobs Axle and Cam will count as not started."
    )


def test_names_are_shown_as_typed(app):
    name = "**A** <b>x</b> [l](#) $1$"
    planned(app, SMALL.replace("Axle", name)).tab("Why late").sees(
        f"It queues 3 hours on Lathe, behind job {name}."
    )


def date_field(app, label):
    return app.page.get_by_test_id("stDateTimeInput").filter(has_text=label, visible=True)


def shows_date(app, label, digits):
    parts = date_field(app, label).get_by_role("spinbutton")
    expect(parts).to_have_text(digits.split(), timeout=5000)


def test_the_forms_keep_their_dates_and_choices_through_a_solve_and_a_look_elsewhere(app):
    text = f"{hard_shop()}\nTime unit: hours\nPlan start: 2031-03-01 06:00\n"
    app.upload(("hard.csv", text.encode())).plan(2)
    shows_date(app.tab("Promise a date").plan(), "Can start from", "2031 03 01 06 00")
    choose(app, "Same work as", "J1")
    app.tab("Replan from now").page.get_by_text("A machine has broken down").click()
    fill(choose(app.settle(), "Broken machine", "B"), "Freeze the next", 3)
    date_field(app, "Back at").get_by_role("spinbutton").first.click()
    app.page.keyboard.type("203103041230")
    app.page.keyboard.press("Enter")
    app.page.keyboard.press("Escape")

    for leave in (app.plan, lambda: app.go("Shop rules").go("Schedule")):
        app.settle()
        leave()
        for _ in ("as it comes back", "as the server then has it"):
            shows_date(app.tab("Replan from now"), "Current time", "2031 03 01 06 00")
            shows_date(app, "Back at", "2031 03 04 12 30")
            expect(app.page.get_by_role("combobox", name="Broken machine")).to_have_value("B")
            expect(app.page.locator('input[aria-label^="Freeze the next"]')).to_have_value("3")
            shows_date(app.tab("Promise a date"), "Can start from", "2031 03 01 06 00")
            expect(app.page.get_by_role("combobox", name="Same work as")).to_have_value("J1")
