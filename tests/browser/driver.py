"""A real server, and a planner's actions in a real browser."""
# mypy: allow-untyped-defs

import os
import re
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.paths import ROOT, TABLE_2

PATIENCE_MS = 30_000

# Streamlit's widgets hold their changes back on short timers. Tests wait for those that are really set.
_COUNT_TIMERS = """{
    const [set, clear, pending] = [setTimeout, clearTimeout, new Map()];
    const over = (id) => (pending.get(id)?.resolve(), pending.delete(id));
    window.setTimeout = (work, delay = 0, ...more) => {
        const id = set(() => (over(id), work(...more)), delay);
        if (delay <= 200) pending.set(id, Promise.withResolvers());
        return id;
    };
    window.clearTimeout = (id) => (over(id), clear(id));
    window.shortTimers = () => Promise.all([...pending.values()].map(({ promise }) => promise));
}"""
_HELD_BACK = """async () => {
    for (const _ of ["the widget's own timer", "the one that batches all widgets"]) {
        await new Promise(requestAnimationFrame);
        await window.shortTimers?.();
    }
}"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    """`streamlit run app.py` on a free port, with its own data folder. It can be started again."""

    def __init__(self, home, environment=None, port=None):
        self.home = Path(home)
        self.environment = {**os.environ, "DUEWISE_HOME": str(home), **(environment or {})}
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.home / "server.log"

    def start(self):
        command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        command += ["--server.port", str(self.port), "--server.headless", "true"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, cwd=self.home, env=self.environment, stdout=log, stderr=log
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=2).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.kill()
        raise RuntimeError(f"The app did not start:\n{self.log.read_text()}")

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


class _Reruns:
    """Listens to a tab's traffic, since the page shows no sign of a rerun until the server has begun it."""

    def __init__(self, page):
        self.awaited = False
        page.on("websocket", self._listen)
        page.add_init_script(_COUNT_TIMERS)

    def _listen(self, connection):
        self.awaited = False
        connection.on("framesent", self._sent)
        connection.on("framereceived", self._received)
        connection.on("close", lambda _: setattr(self, "awaited", False))

    def _sent(self, frame):
        self.awaited |= BackMsg.FromString(frame).HasField("rerun_script")

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("script_finished"):
            self.awaited = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN


class App:
    """One browser tab. `page` is Playwright's, for everything that has no method here."""

    def __init__(self, page, url):
        self.page, self.url, self._reruns = page, url, _Reruns(page)
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        expect(self.page.get_by_role("heading").first).to_be_visible()
        return self.settle()

    def settle(self):
        """Waits until the script has run and every edit is saved."""
        self.page.evaluate(_HELD_BACK)
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self._reruns.awaited:
            assert time.monotonic() < deadline, "The server did not finish the rerun."
            self.page.wait_for_timeout(10)
        expect(self.page.locator(":is(.frame, .board)[aria-busy=true]")).to_have_count(0)
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        crash = self.page.get_by_test_id("stException").or_(self.page.get_by_text("error of its own"))
        expect(crash).to_have_count(0, timeout=1000)
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def click(self, name):
        self.button(name).click()
        return self.settle()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()
        return self

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).click()
        expect(self.page).to_have_title(re.compile(re.escape(title)))
        return self.settle()

    def choose_file(self, file):
        """A path, several, or (name, bytes)."""
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        self.page.locator("input[type=file]").set_input_files(file)

    def upload(self, file=TABLE_2):
        """Of a file that can be read."""
        self.choose_file(file)
        expect(self.page.locator(".st-key-understood")).to_be_visible()
        return self.settle()

    def as_new_plan(self):
        """After an upload that may be offered as an update of an earlier plan."""
        offered = self.button("Start a new plan instead").is_visible()
        return self.click("Start a new plan instead") if offered else self

    def sample(self, title):
        self.button(title).click()
        expect(self.page.get_by_role("grid", name="Jobs and machines")).to_be_visible()
        return self.settle()

    def plan(self, seconds=None):
        """Presses the plan button and waits for the end. `seconds` is chosen on the Schedule page."""
        if seconds:
            self.go("Schedule").choose("How long to wait", f"Wait up to {seconds} seconds")
        self.click(re.compile("Make the plan|Update the plan|Look for a better plan"))
        expect(self.page).to_have_url(re.compile("/schedule"))
        self.settle()
        expect(self.page.locator(".st-key-progress")).to_have_count(0, timeout=2 * PATIENCE_MS)
        return self.settle()

    def reveal(self, element):
        """Scrolls to it, and lets the page hear of that: a scroll event after a click would close a list."""
        element.evaluate(
            """async element => {
                element.scrollIntoView({block: 'center'});
                await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
            }"""
        )
        return element

    def choose(self, label, option, exact=False):
        self.reveal(self.page.get_by_role("combobox", name=label, exact=exact)).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    @property
    def headline(self):
        """The plan's cost, with its unit."""
        return self.page.locator(".st-key-headline [data-testid=stMetricValue]")

    def tick(self, job, machine):
        return self.page.get_by_role("checkbox", name=f"{job} on {machine}", exact=True)

    def cell(self, row, key):
        """By row from 0, and by heading, or "machine:0" for the first machine."""
        return self.page.locator(f'.cell[data-place="{row}"][data-key="{key}"] > .text')

    def type_over(self, field, text):
        """With real keys: Playwright's own `fill` would pass where a handler swallows them."""
        field.press("ControlOrMeta+a")
        field.press_sequentially(str(text))
        return self

    def type_across(self, *texts):
        """From the table's cursor on, with Tab after each."""
        for text in texts:
            self.page.keyboard.type(text)
            self.page.keyboard.press("Tab")
        return self

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")
        return self

    def type_into(self, row, key, text):
        self.cell(row, key).locator("..").click()
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    @property
    def chart(self):
        return self.page.locator(".st-key-gantt .js-plotly-plot")

    @property
    def bar_names(self):
        """Across or upright."""
        return self.chart.locator(".textpoint text, .bartext")

    def bars(self):
        """What the Gantt chart draws: (step index, hover text) for each bar."""
        expect(self.page.locator(".st-key-gantt .board")).to_have_attribute("aria-busy", "false")
        return self.chart.evaluate("chart => chart.data.at(-1).customdata")

    def drawn(self, kind):
        """The trace of that name, such as On time; None if nothing of the kind is in sight."""
        self.bars()
        return self.chart.evaluate("(chart, kind) => chart.data.find(trace => trace.name === kind)", kind)

    def bar_box(self, job):
        place = next(place for place, (_, hover) in enumerate(self.bars()) if f"<b>{job}</b>" in hover)
        drawn = self.chart.locator(".bars").last.locator(".point path")
        # plotly draws the bars in its own order.
        bar = drawn.nth(drawn.evaluate_all("bars => bars.map(bar => bar.__data__.i)").index(place))
        return self.reveal(bar).bounding_box()

    def click_bar(self, job):
        box = self.bar_box(job)
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return self.settle()

    def hold_bar(self, job, machine=None, by=0.0):
        """Drags it to a machine's row, and along by a multiple of its own length. `drop` lets go."""
        box, mouse = self.bar_box(job), self.page.mouse
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        if machine:
            label = self.chart.locator(".ytick").get_by_text(machine, exact=True).bounding_box()
            y = label["y"] + label["height"] / 2
        mouse.move(x + by * box["width"], y, steps=4)
        return self

    def drop(self):
        self.page.mouse.up()
        expect(self.page.locator(".ghost")).to_have_count(0)
        return self.settle()

    def zoom_at(self, job, turns):
        """With Ctrl and the wheel."""
        box = self.bar_box(job)
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.page.keyboard.down("Control")
        for _ in range(turns):
            self.page.mouse.wheel(0, -100)
        self.page.keyboard.up("Control")
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return Path(download.value.path()).read_bytes()
