"""Rules typed into the app reach the plan and show in the chart."""

import re

from playwright.sync_api import expect

from sample_data import SAMPLES
from tests.browser.day_steps import costs

SHEET = "two.csv", b"Job,Lathe (hours),Due date,Customer\nA,6,6,Ames\nB,4,12,Bell\n"


def legend(app):
    return app.page.locator(".st-key-chart .legend").first


def add(app, tab, **cells):
    app.tab(tab).page.locator(".add-row").filter(visible=True).click()
    for heading, text in cells.items():
        app.type_into(0, heading, text)
    return app.settle()


def test_shifts_changeovers_and_resources_are_typed_in_and_drawn(app):
    start = app.upload(SHEET).go("Shop rules").page.get_by_label("Plan start")
    start.press_sequentially("0301\n")
    app.sees("Plan start: not saved").click("OK")
    start.press_sequentially("030120270800A")
    app.tab("Each job")
    for row, family in enumerate(("Steel", "Brass")):
        app.type_into(row, "Family", family)
    app.type_into(0, "Needs", "Operator: 2")
    add(app, "Shifts", Days="Mon-Fri", From="8:00", To="16:00")
    app.click("+ Add shift").type_across("lathe", "Sat", "8:00", "12:00")
    app.sees("Lathe works only Sat 08:00–12:00").settle()
    expect(app.click("Keep the usual hours too").cell(2, "Days")).to_have_text("Mon-Fri")
    add(app, "Changeovers", From="steel", Time="30 min").button("Choose To").click()
    app.click("Brass")
    add(app, "Capacity", Resource="Operater", Units="2")
    expect(app.page.locator(".doubtful")).to_contain_text("Operater")
    app.go("Schedule").sees("No job needs or runs on “Operater”").go("Shop rules").tab("Capacity")
    app.type_into(0, "Resource", "operator")

    # A ends on time at 14:00. B starts at 14:30, and its last 2.5 hours end at 10:30 the next day,
    # 14.5 hours late. B first would make A 20 hours late.
    costs(app.plan(), 14.5)
    for name in ("Closed", "Paused", "Changeover", "Past its due date"):
        expect(legend(app)).to_contain_text(name)
    expect(app.chart).to_contain_text("Operator (2)")
    hover = app.bars()[-1][1]
    assert "End: Tue 2 Mar 10:30" in hover
    assert "Customer: Bell" in hover
    app.click("Zoom in").click("Later").click("Later")  # past the night
    expect(app.bar_names).to_have_text(["B"])
    app.click("Show all").page.get_by_text("By job").click()
    expect(legend(app)).to_contain_text("Due date")
    expect(app.go("Jobs and machines").cell(0, "Due date")).to_have_text("Mon 1 Mar 2027 14:00")


def test_downtime_is_marked_until_it_is_filled_in_and_then_delays_the_jobs(app):
    add(app.upload(SHEET).go("Shop rules"), "Downtime", Machine="all", From="0").sees("1 row not filled in")
    app.type_into(0, "To", "2")
    costs(app.plan(), 2)
    expect(legend(app)).to_contain_text("Downtime")


def test_pins_that_clash_are_named(app):
    app.upload(SHEET).go("Shop rules").tab("Each job")
    app.type_into(0, "Pinned start", "1")
    app.type_into(1, "Pinned start", "2")
    app.plan().sees("The pins of job A and job B clash")


def test_every_sample_opens_in_one_click(app):
    for sample in SAMPLES:
        app.sample(sample.title).sees(re.compile(f"{re.escape(sample.title)} · "))
        expect(app.page.locator(".row.flagged")).to_have_count(0)
        app.go("Upload")
