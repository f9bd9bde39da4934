"""A plant's own export, from the first upload to the next morning."""

import tomllib

from playwright.sync_api import expect

from sheets.reading import read_file
from tests.browser.day_steps import costs
from tests.paths import CASES

EXPORTS = CASES / "exports"
CODED = sorted((EXPORTS / "coded-tables").glob("*.[cx]*"))


def saved_shop(app):
    return read_file(app.go("Jobs and machines").download("Save data to Excel"), "data.xlsx").shop


def test_coded_tables_take_four_answers_once_and_none_the_next_day(app):
    app.choose_file(CODED)
    app.sees("Is this how to read table-2.csv?").settle().choose("Values to leave out", "90")
    app.page.keyboard.press("Escape")
    app.click("Read it this way").sees("Is this how to read table-1.csv?")
    app.click("Read it this way").sees("Is this how to read table-3.csv?").click("Read it this way")
    counts = "150 rows: 114 jobs with 443 steps (369 on machines) and 1,365 hours"
    app.sees(counts).sees("36 unwanted rows left out")
    profile = tomllib.loads(app.download("Download the profile").decode())
    assert profile["table"][0]["leave_out"] == {"ST": ["90"]}
    app.plan(seconds=2).sees("of 114")

    orders = CODED[2].read_bytes().replace(b"500;1;P-4000;48;8", b"500;1;P-4000;48;40")
    app.open().upload(("tomorrow.csv", orders)).sees("used your earlier answers").sees("1 changed.")
    expect(app.page.locator(".st-key-update table")).to_contain_text("Quantity done: 8 → 40")


def test_a_list_of_steps_is_accounted_for_and_planned(app):
    app.upload(sorted((EXPORTS / "step-list").iterdir()))
    app.sees("837 rows: 92 jobs with 357 steps (292 on machines) and 938 hours")
    app.sees("332 rows of closed jobs and 148 repeats left out")
    app.page.get_by_text("Look closer").click()
    expect(app.settle().page.locator("table").first).to_contain_text("Saw 1")
    expect(app.tab("One job's route").page.get_by_role("tabpanel", name="One job's route")).to_contain_text(
        " min"
    )
    app.plan(seconds=2).sees("of 92")


def test_a_routed_plant_is_a_list_of_steps_whose_routings_can_be_edited(app):
    app.upload(EXPORTS / "orders-and-routings" / "orders-and-routings-150.xlsx").sees("(491 on machines)")
    app.click("Check the jobs")
    app.type_into(0, "Quantity", "80")
    expect(app.tick("7100 step 10", "Saw 1")).to_have_text("Saw 1 · 20.2 h")
    app.page.get_by_label("Machine group").select_option("Lathe")
    expect(app.page.locator(".chip").first).to_contain_text("Lathe 1")
    app.page.get_by_role("radio", name="Routings").click()
    app.settle().tick("P-4021 step 30", "Mill 1").click()
    app.settle().page.get_by_role("radio", name="List of steps").click()
    app.settle().type_over(app.page.get_by_label("Find"), "P-4021")
    expect(app.tick("7102 step 30", "Mill 1")).not_to_be_checked()
    expect(app.tick("7102 step 30", "Mill 2")).to_be_checked()

    # Each order grows to several rows before the server answers, and later edits must still find theirs.
    app.button("+ Add job").click()
    orders = "Job\tProduct\tQuantity\tDue date\nX\tp-4021\t5\t9 Apr 2027\nY\tP-4021\t6\t9 Apr 2027"
    app.paste(orders).button("+ Add job").click()
    app.type_across("Z", "", "P-4021", "7")
    app.settle().go("Shop rules").tab("Machines").button("Options for entry Lathe 1").click()
    app.type_over(app.page.get_by_label("Group name"), "Turning\n").settle()
    app.page.get_by_label("Undated jobs").select_option("last")
    shop = saved_shop(app.plan(seconds=2).sees("of 153"))
    assert [(job.name, job.product, job.steps[-1].quantity) for job in shop.jobs[-3:]] == [
        (name, "P-4021", quantity) for name, quantity in zip("XYZ", (5, 6, 7), strict=True)
    ]
    assert "Lathe 1" in shop.groups["Turning"]


def test_bad_jobs_are_set_aside_together_and_stay_listed(app):
    rows = "".join(f"Bad {number},Saw,,5\n" for number in range(6))
    app.choose_file(("orders.csv", f"Job,Machine,Time (h),Due\nGood,Saw,7,5\n{rows}".encode()))
    app.sees("6 rows have no time").settle().click("Set aside 6 jobs").plan()
    costs(app, 2).sees("Not planned: Bad 0")
    assert len(read_file(app.download("Export to Excel"), "plan.xlsx").shop.set_aside) == 6


def test_stages_are_asked_about_and_a_calendar_may_come_later(app):
    app.choose_file(
        ("orders.csv", b"Job,Saw (h),Weld (h),Due\nA,3,4,2027-03-01 12:00\nPlan start: 2027-03-01\n")
    )
    app.sees("or on each of them in turn?").settle().click("On each in turn").sees("work runs day and night")
    app.choose_file(("shifts.csv", b"Days,From,To\nMon-Fri,08:00,16:00\n"))
    costs(app.sees("With shifts").settle().plan(), 3)


def test_two_mornings(own_server, new_app):
    def orders(day, *rows):
        lines = ["Order,Lathe 1 (h),Lathe 2 (h),Due,Weight", *rows, f"Plan start: 2027-03-0{day}"]
        return f"orders {day}.csv", "\n".join(lines).encode()

    axle, bolt, cam = "Axle,2,12,2027-03-02,1", "Bolt,3,4,2027-03-01,1", "Cam,9,9,2027-03-02,1"
    app = new_app(own_server).open().upload(orders(1, axle, bolt)).click("Mon–Fri 08:00–16:00")
    app.go("Shop rules").tab("Holidays").click("+ Add holiday").type_into(0, "From", "3 Mar 2027")
    app.go("Jobs and machines").tick("Axle", "Lathe 1").click()
    app.type_into(0, "Weight", "5")
    costs(app.plan(), 0)
    monday = saved_shop(app)

    own_server.stop()
    own_server.start()
    app.open().upload(orders(2, axle, cam)).sees("This updates your plan “orders 1”. 1 new and 1 gone.")
    # Cam's ninth hour comes after the night and the holiday, on Thursday at 09:00.
    costs(app.plan(), 33)
    tuesday = saved_shop(app)
    assert (tuesday.shifts, tuesday.holidays, tuesday.jobs[0]) == (
        monday.shifts,
        monday.holidays,
        monday.jobs[0],
    )
    assert (len(monday.shifts), monday.jobs[0].weight, monday.jobs[0].steps[0].unticked) == (
        1,
        5,
        {"Lathe 1"},
    )

    app.click("Undo")
    assert saved_shop(app) == monday
