"""Uses an installed `duewise` command from an empty folder: solves, replans, and opens the app."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

EXAMPLE = Path(__file__).resolve().parent.parent / "tests" / "cases" / "paper" / "table-2.xlsx"


def solve(command: str, *arguments: str) -> None:
    result = json.loads(subprocess.check_output([command, "solve", *arguments, "--json"]))
    assert (result["status"], result["objective"]) == ("optimal", 3), result


def open_app(command: str) -> None:
    with subprocess.Popen([command, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            url = server.stdout.readline().split()[-1]
            assert url.startswith("http://127.0.0.1:"), url
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.goto(url)
                page.get_by_text("The paper's example").first.wait_for(timeout=60_000)
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(timeout=30)
            finally:
                server.kill()


if __name__ == "__main__":
    duewise = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["DUEWISE_HOME"] = os.environ["DUEWISE_CACHE"] = folder
        subprocess.run([duewise, "warm-up"], check=True)
        solve(duewise, str(EXAMPLE), "--out", "plan.xlsx")
        solve(duewise, "plan.xlsx", "--now", "2", "--method", "ilp")
        open_app(duewise)
    print("The installed command solves, replans and opens the app.")
