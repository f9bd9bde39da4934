"""A plant's export takes seconds, so another process makes it while the planner looks at the plan."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from host.memory import collect_seldom
from sheets.export.workbook import export_workbook
from shop.verified import VerifiedPlan, verify
from solver.runtime.child import start_module

_QUICK = 2500  # steps; a smaller plan is exported on the click
_REST = 4.0  # seconds without being asked for again, as the work would slow a planner who is still busy
_LOADED = b"."


class _Export:
    def __init__(self, plan: VerifiedPlan, title: str) -> None:
        self.plan, self.title = plan, title
        self._made: Future[bytes] = Future()
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None
        self.under_way = threading.Event()  # the other process has loaded the plan, and is ahead of this one

    def begin_after_a_rest(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_REST, self._make)
        self._timer.daemon = True
        self._timer.start()

    def workbook(self) -> bytes:
        """Made here if the other process is not yet under way, or has failed."""
        if not self.under_way.is_set():
            self.drop()
        made = b"" if self._made.cancelled() else self._made.result()
        return made or export_workbook(self.plan, self.title)

    def drop(self) -> None:
        with self._lock:
            if not self._made.cancel() and self._process:
                self._process.kill()

    def _make(self) -> None:
        with self._lock:
            if self._made.running() or self._made.done() or not self._made.set_running_or_notify_cancel():
                return
            try:
                self._process = process = start_module("sheets.export.ahead", {}, pipes=True)
            except OSError:
                return self._made.set_result(b"")
        output = b""
        try:
            with suppress(OSError), process:
                assert process.stdin and process.stdout and process.stderr
                process.stderr.close()  # unread, it could fill up; a failure shows again when tried here
                pickle.dump((self.plan.source, self.title), process.stdin)
                process.stdin.close()
                if process.stdout.read(len(_LOADED)):
                    self.under_way.set()
                    output = process.stdout.read()
        finally:
            self._made.set_result(b"" if process.returncode else output)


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
    export.begin_after_a_rest()
    return export.workbook


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(10)  # the page comes first
    collect_seldom()
    source, name = pickle.load(sys.stdin.buffer)
    verified = verify(source)
    sys.stdout.buffer.write(_LOADED)
    sys.stdout.buffer.flush()
    sys.stdout.buffer.write(export_workbook(verified, name))
