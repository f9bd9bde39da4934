"""Editing the grid, and above all that no edit is lost."""

import pytest
from playwright.sync_api import expect

from sample_data import SAMPLES
from sheets.reading import read_file
from tests.browser.day_steps import costs
from tests.paths import TABLE_2


@pytest.fixture
def grid(app):
    return app.upload().go("Jobs and machines")


def saved_shop(app):
    """What a refresh finds, which is what the server has stored."""
    app.settle().page.reload()
    expect(app.cell(0, "Job")).to_be_visible()
    return read_file(app.settle().download("Save data to Excel"), "data.xlsx").shop


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_quick_run_of_edits_and_a_page_switch_lose_nothing(grid):
    mouse, keyboard = grid.page.mouse, grid.page.keyboard
    ticks = [centre(grid.tick(job, machine)) for job in range(1, 11) for machine in (2, 3, 4)]
    weight = centre(grid.cell(0, "Weight"))
    link = centre(grid.page.get_by_test_id("stTopNavLink").filter(has_text="Schedule", visible=True))
    for point in ticks:
        mouse.click(*point)
    mouse.click(*weight)
    keyboard.type("\n".join(str(weight) for weight in range(11, 21)))  # the last is left open
    mouse.click(*link)

    shop = saved_shop(grid.sees("No plan yet").go("Jobs and machines"))
    assert [job.weight for job in shop.jobs] == list(range(11, 21))
    assert {job.steps[0].unticked for job in shop.jobs} == {frozenset("234")}


def test_what_is_still_being_typed_counts_when_the_plan_is_made(grid):
    button = centre(grid.button("Make the plan"))
    grid.cell(0, "Due date").click()
    grid.page.keyboard.type("6")
    grid.page.mouse.click(*button)
    costs(grid, 0)


def test_a_horizon_typed_just_before_a_page_switch_is_kept(grid):
    grid.type_over(grid.page.get_by_label("Time horizon"), "20")
    assert saved_shop(grid.go("Shop rules").go("Jobs and machines")).horizon == 20


def test_no_edit_leaks_into_the_next_upload(grid):
    grid.tick("6", "1").click()
    grid.type_into(0, "Weight", "9")
    other = "Job,1,2,3,4,5,6,Due date\n" + "\n".join(f"N{job},1,2,3,4,5,6,9" for job in range(10))
    shop = saved_shop(grid.go("Upload").upload(("other.csv", other.encode())).go("Jobs and machines"))
    assert shop == read_file(other.encode(), "other.csv").shop


def test_a_tick_remembers_its_time_or_asks_for_one(grid):
    grid.tick("1", "4").click()
    expect(grid.settle().tick("1", "4")).not_to_be_checked()
    grid.tick("1", "4").click()
    expect(grid.settle().cell(0, "machine:3")).to_have_text("7")

    grid.page.keyboard.press("Delete")
    grid.settle().tick("1", "4").click()
    grid.sees("How long does job 1 take on Machine 4?")
    expect(grid.tick("1", "4")).not_to_be_checked()
    grid.page.keyboard.type("2.5\n")
    assert saved_shop(grid).jobs[0].steps[0].eligible["4"] == 2.5


def test_a_job_left_with_no_machine_is_flagged_and_undo_mends_it(grid):
    grid.cell(2, "machine:0").click()
    grid.page.keyboard.press("ControlOrMeta+Shift+ArrowRight")
    grid.page.keyboard.press("Space")
    grid.sees("Job 3 has no machine")
    expect(grid.page.locator(".row.flagged")).to_have_count(1)
    grid.click("1 row needs attention")
    expect(grid.page.locator(".flagged .cursor")).to_have_attribute("data-key", "Job")
    grid.page.keyboard.press("ControlOrMeta+z")
    expect(grid.page.locator(".row.flagged")).to_have_count(0)
    expect(grid.tick("3", "6")).to_be_checked()


def test_a_bad_value_is_refused_by_name_and_the_old_one_stays(grid):
    grid.type_into(1, "machine:0", "soon")
    grid.type_into(2, "machine:0", "8")
    grid.sees("Time of job 2 on machine 1: not saved")
    assert [job.steps[0].times["1"] for job in saved_shop(grid).jobs[1:3]] == [5, 8]

    grid.type_into(1, "Weight", "heavy")
    grid.sees("Weight of job 2: not saved").go("Upload").sample(SAMPLES[0].title)
    expect(grid.page.locator(".st-key-refusals")).to_have_count(0)


def test_jobs_and_machines_come_go_and_change_names(grid):
    keyboard = grid.page.keyboard
    grid.button("Options for machine 2").click()
    grid.button("Remove machine").click()
    grid.button("Options for machine 3").click()
    grid.button("Take out for all jobs").click()
    grid.button("Options for machine 1").click()
    grid.type_over(grid.page.get_by_label("Machine name"), "Lathe")
    keyboard.press("Enter")
    grid.button("Add machine").click()
    keyboard.type("Saw\n4\n")
    grid.settle().button("Options for job 2").click()
    grid.button("Remove job").click()
    grid.button("Add job").click()
    grid.type_across("Rush", "5", "3", "2")

    shop = saved_shop(grid)
    assert shop.machines == ("Lathe", "3", "4", "5", "6", "Saw")
    assert [job.name for job in shop.jobs] == ["1", *map(str, range(3, 11)), "Rush"]
    assert shop.jobs[0].steps[0].eligible == {"Lathe": 3, "4": 7, "5": 5, "6": 6, "Saw": 4}
    assert (shop.jobs[-1].due, shop.jobs[-1].weight, shop.jobs[-1].steps[0].times) == (5, 3, {"Lathe": 2})


def test_a_block_pasted_from_excel_fills_cells_and_adds_jobs(grid):
    grid.cell(9, "Job").click()
    grid.paste('Ten\t7\t2\t-\t1,5\r\n6" pipe\t8\t1\t4\t\r\n')
    shop, before = saved_shop(grid), read_file(TABLE_2.read_bytes(), "table-2.xlsx").shop
    assert shop.jobs[:9] == before.jobs[:9]
    ten, pipe = shop.jobs[9:]
    assert (ten.name, ten.due, ten.steps[0].unticked, ten.steps[0].times["2"]) == ("Ten", 7, {"1"}, 1.5)
    assert (pipe.name, pipe.due, pipe.steps[0].times) == ('6" pipe', 8, {"1": 4})

    grid.cell(0, "Job").click()
    grid.paste("Job\tDue date\tColour\nOne\t4\t9\n").sees("no column here is for “Colour”")
    one, *others = saved_shop(grid.paste("Order\tMachine 2\tdue\t1\nOne\t9\t4\t8\n")).jobs
    assert (one.name, one.due, one.steps[0].times["1"], one.steps[0].times["2"]) == ("One", 4, 8, 9)
    assert tuple(others) == shop.jobs[1:]


def test_an_edit_in_a_filtered_long_list_reaches_the_right_job(app):
    sheet = "Job,A,B,Due date\n" + "\n".join(f"Part {job},2,3,{job}" for job in range(600))
    app.upload(("long.csv", sheet.encode())).go("Jobs and machines")
    app.type_over(app.page.get_by_placeholder("Find a job"), "part 587")
    app.tick("Part 587", "B").click()
    assert [job.name for job in saved_shop(app).jobs if job.steps[0].unticked] == ["Part 587"]


def test_a_column_is_wide_enough_for_a_row_far_down(app):
    rows = [f"J{number},1,2027-03-09" for number in range(320)]
    text = "\n".join(["Job,Saw (hours),Due date", *rows, "Rush,1,2027-03-10 14:30"])
    app.upload(("orders.csv", text.encode())).go("Jobs and machines")
    app.page.set_viewport_size({"width": 400, "height": 900})  # so that no column has room to spare
    app.page.get_by_placeholder("Find a job").press_sequentially("Rush")
    due = app.page.locator(".cell > .text", has_text="14:30")
    assert due.evaluate("text => text.scrollWidth - text.clientWidth") == 0
