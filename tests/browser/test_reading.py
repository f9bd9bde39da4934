"""'Here is how I read it', as a planner meets it."""

from datetime import date

from playwright.sync_api import expect

from tests.paths import CASES
from tests.sheets.reading.files import xlsx


def column(app, letter):
    return app.page.locator(f".st-key-read-column-{letter}")


def set_role(app, letter, role):
    app.reveal(column(app, letter).get_by_role("combobox")).click()
    app.page.get_by_role("option", name=role, exact=True).click()
    app.settle()


def has_role(app, letter, role):
    expect(column(app, letter).get_by_role("combobox")).to_have_value(role)


def understood(app, text):
    expect(app.page.locator(".st-key-understood")).to_contain_text(text)


def test_a_clean_file_shows_each_role_and_needs_no_click(app):
    app.upload().sees("10 jobs, 6 machines, in days").sees("Here is how I read it")
    for letter, role in {
        "A": "Job",
        "B": "Machine",
        "H": "Due date",
        "I": "Weight",
        "J": "Time horizon",
    }.items():
        has_role(app, letter, role)
    expect(app.page.get_by_test_id("stAlert")).to_have_count(0)


def test_a_question_is_answered_with_a_click_and_can_be_changed(app):
    app.choose_file(CASES / "input" / "ambiguous-dates.xlsx")
    app.sees("Sheet Jobs, cell D2")
    expect(app.page.locator(".st-key-understood")).to_have_count(0)
    app.click("Day first").sees('read day first: "03/04/2027" is Sat 3 Apr 2027')
    understood(app, "2 jobs, 2 machines")
    app.choose("Date order", "Month first").sees("is Thu 4 Mar 2027")


def test_the_sheet_a_role_the_unit_and_a_weight_are_corrected_in_place(app):
    april = "Job|Saw|Widgets|Due|Priority / A|4|2|2|High / B|4|3|9|Low"
    app.choose_file(("orders.xlsx", xlsx(March="Job|Saw|Due / Z|1|1", April=april)))
    app.sees("Which sheet is to be planned?").click("April")
    app.sees("Does a job run on one of").click("On one of them")
    understood(app, "2 jobs, 2 machines")
    set_role(app, "C", "Information")
    understood(app, "2 jobs, 1 machine.")
    app.choose("Time unit", "Hours")
    understood(app, "1 machine, in hours")
    weight = app.page.get_by_label("Weight of High")
    app.type_over(weight, "10")
    weight.press("Enter")
    app.sees('"High" is 10').settle().plan()
    expect(app.headline).to_contain_text("20")  # A ends at 4, due at 2


def test_a_column_in_question_has_no_role_until_one_is_chosen(app):
    app.choose_file(("widgets.csv", b"Job,M1,M2,Widgets,Due\nA,5,6,2,9\n"))
    app.sees('Is "Widgets" a machine').settle()
    has_role(app, "D", "")
    set_role(app, "D", "Information")
    understood(app, "1 job, 2 machines")


def test_the_plan_start_is_set_for_a_sheet_with_dates(app):
    app.upload(("dated.xlsx", xlsx([["Job", "Saw (h)", "Due"], ["A", 4, date(2127, 3, 1)]])))
    app.sees("the plan starts today")
    app.page.get_by_test_id("stTimeInput").get_by_role("spinbutton").first.click()
    app.page.keyboard.type("0600")
    app.page.keyboard.press("Enter")
    expect(app.page.get_by_text("the plan starts today")).to_have_count(0)
    app.click("Drop my corrections").sees("the plan starts today")


def test_mistakes_come_together_and_names_stay_text(app):
    name = "![x](y) *A* <b>"
    app.choose_file(("bad.csv", f"Job,**Saw**,Due\n{name},-,5\nB,:red[3],5\n".encode()))
    alert = app.page.get_by_test_id("stAlert").first
    expect(alert).to_contain_text(f"Cell A2: Job {name} has no machine")
    expect(alert).to_contain_text("red[3]")
    expect(alert.locator("img, b, em, a")).to_have_count(0)
    expect(column(app, "B")).to_contain_text("**Saw**")
