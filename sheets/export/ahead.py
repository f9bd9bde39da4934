"""A plant's export takes many seconds, so another process makes it while the planner looks at the plan."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from host.memory import collect_seldom
from sheets.export.workbook import export_workbook
from shop.verified import VerifiedPlan, verify
from solver.runtime.child import start_module

_QUICK = 2500  # steps; a smaller plan is exported on the click
_REST = 2.0  # seconds; a plan that is changed again sooner costs nothing


class _Export:
    def __init__(self, plan: VerifiedPlan, title: str) -> None:
        self.plan, self.title = plan, title
        self._made: Future[bytes] = Future()
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        timer = threading.Timer(_REST, self._make)
        timer.daemon = True
        timer.start()

    def workbook(self) -> bytes:
        """Made here if the other process has not begun, or has failed."""
        made = b"" if self._made.cancel() else self._made.result()
        return made or export_workbook(self.plan, self.title)

    def drop(self) -> None:
        with self._lock:
            if not self._made.cancel() and self._process:
                self._process.kill()

    def _make(self) -> None:
        workbook = b""
        try:
            with self._lock:
                if not self._made.set_running_or_notify_cancel():
                    return
                self._process = process = start_module("sheets.export.ahead", {}, pipes=True)
            output, _ = process.communicate(pickle.dumps((self.plan.source, self.title)))
            workbook = b"" if process.returncode else output
        finally:
            if self._made.running():
                self._made.set_result(workbook)


_latest: _Export | None = None


def export_ahead(plan: VerifiedPlan, title: str) -> Callable[[], bytes]:
    """Returns what gives the workbook. Only the plan asked for last is worked on."""
    global _latest
    if len(plan.schedule) <= _QUICK:
        return partial(export_workbook, plan, title)
    export = _latest
    if export is None or (export.plan, export.title) != (plan, title):
        if export:
            export.drop()
        _latest = export = _Export(plan, title)
    return export.workbook


if __name__ == "__main__":
    collect_seldom()
    source, name = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(export_workbook(verify(source), name))
