"""The parent's handle on a child process."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from solver.runtime.messages import Ended, Message, Task

_ROOT = Path(__file__).resolve().parents[2]
_LAST_LINES = 200
_WORKER = "solver.worker"
ROLE_AHEAD = "SOLVER_ROLE_AHEAD"  # tells a worker what to load while it waits for its task

_pickling = threading.Lock()
_ahead: list[subprocess.Popen[bytes]] = []


def child_environment() -> dict[str, str]:
    """With it, `python -P -m` finds our modules wherever they are installed."""
    search_path = os.pathsep.join(filter(None, [str(_ROOT), os.environ.get("PYTHONPATH")]))
    return {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}


def start_module(module: str, settings: dict[str, str], pipes: bool) -> subprocess.Popen[bytes]:
    """Runs one of our modules apart from the console, so that Ctrl-C reaches only the parent.

    multiprocessing is no use here: under Streamlit it would run the app again in the child.
    """
    environment = child_environment() | settings
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    channel = subprocess.PIPE if pipes else subprocess.DEVNULL
    command = [sys.executable, "-P", "-X", "faulthandler", "-m", module]
    return subprocess.Popen(
        command, stdin=channel, stdout=channel, stderr=subprocess.PIPE, env=environment, **apart
    )


@contextlib.contextmanager
def started_ahead(roles: Iterable[str]) -> Iterator[None]:
    """Workers load their libraries meanwhile, and the next children made within take them over."""
    _ahead.extend(start_module(_WORKER, {ROLE_AHEAD: role}, pipes=True) for role in roles)
    try:
        yield
    finally:
        while _ahead:
            with _ahead.pop() as unused:
                unused.kill()


def last_words(process: subprocess.Popen[bytes]) -> str:
    """Waits for the process to end. Gives the end of its standard error, and its exit status."""
    assert process.stderr is not None
    with process.stderr as pipe:
        said = b"".join(deque(pipe, maxlen=_LAST_LINES))
    return exit_report(said, process.wait())


def exit_report(stderr: bytes, status: int) -> str:
    """For the log."""
    return f"{stderr.decode(errors='replace')}The process ended with status {status}."


class Child:
    """Threads do the reading and writing, so a child that hangs never holds up the parent."""

    def __init__(self, inbox: "queue.Queue[tuple[Child, Message]]", compiled: bool, ahead: str = "") -> None:
        """`ahead` is a role whose libraries it loads while it waits for its task."""
        settings = {ROLE_AHEAD: ahead} if compiled else {"DUEWISE_UNCOMPILED": "1"}
        self.process = _ahead.pop() if compiled and _ahead else start_module(_WORKER, settings, pipes=True)
        self._outbox: queue.Queue[Task | Message | None] = queue.Queue()
        self._last_words: queue.Queue[str] = queue.Queue()
        threading.Thread(target=lambda: self._last_words.put(last_words(self.process)), daemon=True).start()
        threading.Thread(target=self._read, args=(inbox,), daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def tell(self, message: Task | Message) -> None:
        self._outbox.put(message)

    def end(self) -> None:
        self._outbox.put(None)
        self.process.kill()
        self.process.wait()

    def _write(self) -> None:
        assert self.process.stdin is not None
        with contextlib.suppress(OSError), self.process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                with _pickling:  # in turn, so that the first child can start on a large task sooner
                    data = pickle.dumps(message)
                pipe.write(data)
                pipe.flush()

    def _read(self, inbox: "queue.Queue[tuple[Child, Message]]") -> None:
        assert self.process.stdout is not None
        with self.process.stdout as pipe:
            while True:
                try:
                    message = pickle.load(pipe)
                except (EOFError, OSError, pickle.UnpicklingError):
                    message = Ended(self._last_words.get())
                inbox.put((self, message))
                if isinstance(message, Ended):
                    return
