"""Downloads that are slow, or fail."""

from playwright.sync_api import expect

from sheets.reading import read_file
from tests.browser.day_steps import planned, start_long_solve

FILES = "**/sessions/*/files/*"


def test_an_export_outlasts_the_runs_of_a_solve_and_shows_its_progress(app):
    start_long_solve(app).sees("Best plan so far").click("Stop and keep the best")
    app.button("Look for a better plan").click()
    held, progress = [], app.page.locator(".st-key-progress")
    app.sees("Planning…").page.route(FILES, lambda route: held.append(route), times=1)
    app.button("Export to Excel").click()
    app.sees("Making your file")
    for _ in range(2):  # seconds, each of several runs
        expect(progress).not_to_contain_text(progress.get_by_text("Planning…").inner_text())
    with app.page.expect_download() as download:
        held[0].continue_()
    assert download.value.suggested_filename == "hard schedule.xlsx"
    assert len(read_file(download.value.path().read_bytes(), "export.xlsx").operations) == 250
    expect(app.page.get_by_text("Making your file")).to_have_count(0)
    app.click("Stop and keep the best")


def test_a_failed_download_says_so_and_can_be_tried_again(app):
    planned(app, name="Süd 車.csv").page.route(FILES, lambda route: route.abort(), times=1)
    app.button("Export to Excel").click()
    app.sees("The file was not made. Duewise does not answer.")
    with app.page.expect_download() as download:
        app.button("Export to Excel").press("Enter")
    assert download.value.suggested_filename == "Süd 車 schedule.xlsx"
    expect(app.page.get_by_text("The file was not made")).to_have_count(0)

    # Once the tab has missed the server, a download first waits for a receipt, which never comes.
    app.page.route("**/sessions/**", lambda route: route.abort())
    for _ in range(2):  # the second is asked after the first has been dealt with
        app.page.wait_for_event("requestfailed")
    app.button("Export to Excel").click()
    app.sees("The file was not made. Duewise does not answer.")
    expect(app.page.get_by_text("Making your file")).to_have_count(0)
