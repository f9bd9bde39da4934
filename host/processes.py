"""Child processes: starting one of our modules, exchanging pickled messages with it, and ending it."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).resolve().parents[1]
_LAST_LINES = 200
_KILLED = -9  # the status of a process that Linux or macOS has ended to free memory

_pickling, _taking = threading.Lock(), threading.Lock()
_waiting: defaultdict[str, list[subprocess.Popen[bytes]]] = defaultdict(list)  # by module


@dataclass(frozen=True)
class Ended:
    """A child's last message. `failure` is for the log."""

    failure: str | None = None
    lacked_memory: bool = False


def start_module(module: str, settings: Mapping[str, str], pipes: bool) -> subprocess.Popen[bytes]:
    """Runs one of our modules apart from the console, so that Ctrl-C reaches only the parent.

    multiprocessing is no use here: under Streamlit it would run the app again in the child.
    """
    search_path = os.pathsep.join(filter(None, [str(_ROOT), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1", **settings}
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    channel = subprocess.PIPE if pipes else subprocess.DEVNULL
    command = [sys.executable, "-P", "-X", "faulthandler", "-m", module]
    return subprocess.Popen(
        command, stdin=channel, stdout=channel, stderr=subprocess.PIPE, env=environment, **apart
    )


def last_words(process: subprocess.Popen[bytes]) -> str:
    """Waits for the process to end. Gives the end of its standard error, and its exit status."""
    assert process.stderr is not None
    with process.stderr as pipe:
        said = b"".join(deque(pipe, maxlen=_LAST_LINES))
    return f"{said.decode(errors='replace')}The process ended with status {process.wait()}."


def start_ahead(module: str, settings: Mapping[str, str], most: int = 1) -> None:
    """Lets a process load its code until a ChildProcess takes it over, unless that many wait already."""
    with _taking, contextlib.suppress(OSError):  # which the ChildProcess raises, if it fails then too
        if len(_waiting[module]) < most:
            _waiting[module].append(start_module(module, settings, pipes=True))


def end_waiting(module: str) -> None:
    while unused := _take_waiting(module):
        with unused:
            unused.kill()


def _take_waiting(module: str) -> subprocess.Popen[bytes] | None:
    with _taking:
        return _waiting[module].pop() if _waiting[module] else None


class ChildProcess:
    """The parent's end. Threads do the reading and writing, so a child that hangs never holds it up."""

    def __init__(
        self, module: str, inbox: "queue.Queue[Any]", settings: Mapping[str, str], fresh: bool = False
    ) -> None:
        """The inbox gets (child, message). Unless `fresh`, a process that was started ahead will do."""
        ahead = None if fresh else _take_waiting(module)
        self.process = ahead if ahead and ahead.poll() is None else start_module(module, settings, pipes=True)
        self._outbox: queue.Queue[object] = queue.Queue()
        self._last_words: queue.Queue[str] = queue.Queue()
        threading.Thread(target=lambda: self._last_words.put(last_words(self.process)), daemon=True).start()
        threading.Thread(target=self._read, args=(inbox,), daemon=True).start()
        threading.Thread(target=self._write, args=(inbox,), daemon=True).start()

    def tell(self, message: object) -> None:
        self._outbox.put(message)

    def end(self) -> None:
        self._outbox.put(None)
        self.process.kill()
        self.process.wait()

    def _write(self, inbox: "queue.Queue[Any]") -> None:
        assert self.process.stdin is not None
        with contextlib.suppress(OSError), self.process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                try:
                    with _pickling:  # in turn, so that the first child can start on a large task sooner
                        data = pickle.dumps(message)
                except MemoryError:
                    inbox.put((self, Ended("No memory was left to send its task.", lacked_memory=True)))
                    return
                pipe.write(data)
                pipe.flush()

    def _read(self, inbox: "queue.Queue[Any]") -> None:
        assert self.process.stdout is not None
        with self.process.stdout as pipe:
            while True:
                try:
                    message = pickle.load(pipe)
                except (EOFError, OSError, pickle.UnpicklingError):
                    message = Ended(self._last_words.get(), self.process.returncode == _KILLED)
                except MemoryError:
                    message = Ended("No memory was left to receive its answer.", lacked_memory=True)
                inbox.put((self, message))
                if isinstance(message, Ended):
                    return


class Parent:
    """The child's end. Once the parent is gone, `receive` raises EOFError."""

    def __init__(self) -> None:
        # Libraries print from C, and on Windows loading one can block while stdin is being read.
        self._incoming, self._outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, 0)
        os.dup2(nowhere, 1)

    def receive(self) -> Any:
        return pickle.load(self._incoming)

    def send(self, message: object) -> None:
        pickle.dump(message, self._outgoing)
        self._outgoing.flush()
