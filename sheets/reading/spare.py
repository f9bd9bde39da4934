"""A reader that loads its code while the planner is still picking a file."""

import threading
from contextlib import suppress

from sheets.reading.guard import Reader, start_reader

_waiting: list[Reader] = []
_lock = threading.Lock()


def keep_reader_ready() -> None:
    with _lock, suppress(OSError):  # reading says so, if it fails then too
        if not _waiting:
            _waiting.append(start_reader())


def ready_reader() -> Reader:
    """The one that waits, or else a new one."""
    with _lock:
        spare = _waiting.pop() if _waiting else None
    return spare if spare and spare.poll() is None else start_reader()
