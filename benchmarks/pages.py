"""How long the app's screens take in a real browser, from the click until the result is drawn.

    python -m benchmarks.pages [LARGE_SHOP.xlsx] [--day PLANT.xlsx]

The large shop is by default a seeded one of 2,000 jobs on 50 machines. With --day, the questions and the
replan are timed on that plant instead. Needs Chromium on PATH.
"""

import argparse
import random
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Locator, sync_playwright

from solver.runtime.kernel_cache import compile_kernels
from tests.browser.driver import App, Server
from tests.paths import TABLE_2

RESULT_TARGET, MOVE_TARGET = 2.0, 1.0  # seconds, at everyday sizes
PAGE_TARGET, EXPORT_TARGET = 5.0, 20.0  # on the largest shops
ANSWER_TARGET, HELP_TARGET = 5.0, 20.0
_RUN_ENDED = (
    "() => document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"
    " && !document.querySelector('.board[aria-busy=true]')"
)


def large_shop(jobs: int = 2000, machines: int = 50) -> tuple[str, bytes]:
    chance = random.Random(1)
    rows = [",".join(["Job", *(f"M{machine + 1}" for machine in range(machines)), "Due date", "Weight"])]
    for job in range(jobs):
        times = [str(chance.randint(5, 60)) if chance.random() < 0.6 else "-" for _ in range(machines)]
        times[job % machines] = str(chance.randint(5, 60))
        rows.append(
            ",".join([f"J{job + 1}", *times, str(chance.randint(10, 250)), str(chance.randint(1, 9))])
        )
    return "large.csv", "\n".join(rows).encode()


class Stopwatch:
    def __init__(self, app: App) -> None:
        self.app = app
        self.missed = False

    def time(
        self,
        name: str,
        action: Callable[[], object],
        drawn: Locator,
        target: float | None,
        whole_page: bool = True,
    ) -> None:
        self.app.settle()
        started = time.perf_counter()
        action()
        while not (drawn.first.is_visible() and (not whole_page or self.app.page.evaluate(_RUN_ENDED))):
            if time.perf_counter() - started > 60:
                raise TimeoutError(name)
            time.sleep(0.02)
        seconds = time.perf_counter() - started
        missed = target is not None and seconds > target
        self.missed |= missed
        print(f"| {name} | {seconds:.2f} | {target or ''}{' MISSED' if missed else ''} |", flush=True)


def paper_example(watch: Stopwatch) -> None:
    app = watch.app
    watch.time("Table 2: read", lambda: app.choose_file(TABLE_2), app.button("Make the plan"), None)
    watch.time(
        "Table 2: click to Gantt chart", app.button("Make the plan").click, app.bar_names, RESULT_TARGET
    )
    if app.sees("Proven best").headline.inner_text() != "3 days":
        raise SystemExit("The paper's example did not come out at 3.")


def large_move(watch: Stopwatch) -> None:
    app, page = watch.app, watch.app.page
    bar = page.locator(".st-key-gantt .bars").last.locator(".point path").first
    place = page.get_by_role("combobox", name="Place in the queue")
    watch.time("Large: select a job", lambda: bar.click(force=True), place, PAGE_TARGET)
    app.reveal(place).fill("Last")
    last, new_cost = page.get_by_role("option", name="Last"), page.get_by_text("After this move")
    watch.time("Large: see a move's cost", last.click, new_cost, PAGE_TARGET)
    watch.time("Large: make the move", app.button("Move only").click, app.button("Pin here"), PAGE_TARGET)
    watch.time("Large: pin it", app.button("Pin here").click, app.button("Unpin"), PAGE_TARGET)
    watch.time("Large: undo", app.button("Undo").click, app.button("Pin here"), PAGE_TARGET)
    app.click("Close")


def large_pages(watch: Stopwatch, file: Path | tuple[str, bytes]) -> None:
    app, page = watch.app, watch.app.page

    def step(name: str, click: Locator, drawn: Locator) -> None:
        watch.time(f"Large: {name}", click.click, drawn, PAGE_TARGET)

    def link(title: str) -> Locator:
        return page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True)

    bars, ticks = page.locator(".st-key-gantt .bars .point"), page.locator(".on .tick, .chip.on")
    app.go("Upload")
    understood = page.locator(".st-key-understood")
    watch.time("Large: read and save", lambda: app.choose_file(file), understood, PAGE_TARGET)
    step("open the grid", link("Jobs and machines"), ticks)
    step("untick, until saved", ticks.first, page.locator(".frame[aria-busy=false]"))
    step("open the rules", link("Shop rules"), app.button("Add shift"))
    app.plan(seconds=2).go("Shop rules")
    step("open the schedule", link("Schedule"), bars)
    watch.time("Large: export", lambda: app.download("Export to Excel"), bars, EXPORT_TARGET)
    large_move(watch)
    drop(watch, "Large", PAGE_TARGET)
    step("keep and pin it", app.button("Keep and pin"), page.locator(".st-key-headline"))
    step("zoom in", app.button("Zoom in"), bars)
    if app.button("Show all").is_enabled():
        step("show all", app.button("Show all"), bars)
    for tab, text in (
        ("Machine load", "The busiest"),
        ("Why late", "late ·"),
        ("What changed", "Move fewer"),
    ):
        step(tab, page.get_by_role("tab", name=tab), page.get_by_text(text))
    step(
        "view by job",
        page.get_by_text("By job"),
        page.locator(".st-key-gantt").get_by_text("◆Due date"),
    )
    watch.time("Large: refresh the schedule", page.reload, bars, PAGE_TARGET)


def drop(watch: Stopwatch, name: str, target: float) -> None:
    """Drags a bar to a later time. The clock stops at the answer; the chart follows."""
    app, page = watch.app, watch.app.page
    app.hold_bar(re.findall("<b>(.*?)</b>", app.bars()[0][1])[0], by=3)
    watch.time(f"{name}: drop a bar", page.mouse.up, app.button("Take back"), target, whole_page=False)


def day(watch: Stopwatch, file: Path) -> None:
    app, page = watch.app, watch.app.page

    def ask(name: str, button: Locator, answer: str, target: float = ANSWER_TARGET) -> None:
        watch.time(f"Day: {name}", button.click, page.get_by_text(re.compile(answer)), target)

    def choose_first(label: str) -> None:
        app.reveal(page.get_by_role("combobox", name=label)).click()
        page.get_by_role("option").first.click()

    app.go("Upload").upload(file).plan(seconds=10)
    drop(watch, "Day", MOVE_TARGET)
    app.settle().click("Take back")
    ask("on time", app.tab("Why late").button("What would on time cost?"), "can be on time|No such plan")
    tried_all = r"Tried \d+ changes, each"
    ask("what would help", app.tab("What would help").button("Find what"), tried_all, HELP_TARGET)
    app.tab("Promise a date")
    choose_first("Same work as")
    ask("promise", app.button("Find the earliest date"), "You can promise")
    ask("a sooner date", app.button("What would that cost?"), "can be done|No such plan")
    app.tab("Replan from now").page.get_by_text("A machine has broken down").click()
    choose_first("Broken machine")
    page.get_by_text("Add a rush job").click()
    choose_first("Same work as")
    ask("replan", page.get_by_role("button", name="Replan"), "in time")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shop", nargs="?", type=Path)
    parser.add_argument("--day", type=Path)
    arguments = parser.parse_args()
    compile_kernels()
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        watch = Stopwatch(App(browser.new_page(viewport={"width": 1440, "height": 900}), server.url).open())
        print("| Step | Seconds | Target |\n|---|---|---|")
        paper_example(watch)
        if arguments.day:
            day(watch, arguments.day)
        else:
            large_pages(watch, arguments.shop or large_shop())
    return int(watch.missed)


if __name__ == "__main__":
    sys.exit(main())
