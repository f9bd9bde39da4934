"""The parent's handle on a worker process."""

import contextlib
import queue
from collections.abc import Iterator, Sequence

from host.processes import ChildProcess, end_waiting, start_ahead
from solver.runtime.messages import Message

_WORKER = "solver.worker"
ROLE_AHEAD = "SOLVER_ROLE_AHEAD"  # tells a worker what to load while it waits for its task


@contextlib.contextmanager
def started_ahead(roles: Sequence[str]) -> Iterator[None]:
    """Workers load their libraries meanwhile, and the next children made within take them over."""
    for role in roles:
        start_ahead(_WORKER, {ROLE_AHEAD: role}, len(roles))
    try:
        yield
    finally:
        end_waiting(_WORKER)


class Child(ChildProcess):
    def __init__(self, inbox: "queue.Queue[tuple[Child, Message]]", compiled: bool, ahead: str = "") -> None:
        """`ahead` is a role whose libraries it loads while it waits for its task."""
        settings = {ROLE_AHEAD: ahead} if compiled else {"DUEWISE_UNCOMPILED": "1"}
        super().__init__(_WORKER, inbox, settings, fresh=not compiled)
