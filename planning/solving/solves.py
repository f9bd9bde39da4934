"""The one queue through which every solve of this process runs. It outlives pages and tabs."""

import os
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

from host.log import log_failure
from host.shortages import shortage
from solver.problem import Problem
from solver.result import Options, Result
from solver.solve import Solving

Solve = Callable[[Problem, Options], Result]
_Answer = TypeVar("_Answer")

_FINISHED_KEPT = 24
_WATCH_SECONDS = 1.0


class QueuedSolve:
    """One request, which may take several solves, one after another."""

    def __init__(self, subject: Any, time_limit: float) -> None:
        self.subject = subject  # what was asked, for whoever finds the task again
        self.time_limit = time_limit
        self.answer: Any = None
        self.error: str | None = None
        self.stopped = False
        self.began: float | None = None  # None while it waits in the queue
        self.finished = threading.Event()
        self._solving: Solving | None = None
        self._watched: Solving | None = None
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        """Since its turn came."""
        return 0.0 if self.began is None else time.monotonic() - self.began

    @property
    def latest(self) -> Result:
        """Of the last solve that was watched."""
        return self._watched.result if self._watched else Result()

    def solve(
        self, problem: Problem, options: Options, watch: Callable[[Result], None] | None = None
    ) -> Result:
        """Once the task is stopped, further solves find nothing, at once."""
        with self._lock:
            if self.stopped:
                return Result()
            self.time_limit = max(self.time_limit, self.seconds + options.time_limit)
            self._solving = solving = Solving(problem, options)
            self._watched = solving if watch else self._watched
        while watch and not solving.ends_within(_WATCH_SECONDS):
            watch(solving.result)
        return solving.wait()

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
            if self._solving:
                self._solving.stop()


_running: ContextVar[QueuedSolve] = ContextVar("running")


def stop_requested() -> bool:
    """Whether this thread works on a request that has been stopped."""
    task = _running.get(None)
    return task is not None and task.stopped


def side_by_side(work: Callable[[int], _Answer], threads: int) -> list[_Answer]:
    """Calls `work` with each thread's number. `stop_requested` holds in them as it does here."""
    with ThreadPoolExecutor(threads) as pool:
        running = [pool.submit(copy_context().run, work, number) for number in range(threads)]
        return [each.result() for each in running]


class Solves:
    """Runs up to `slots` requests at a time, in order of arrival."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._tasks: dict[Hashable, QueuedSolve] = {}
        self._line: list[QueuedSolve] = []  # the first `slots` of them run
        self._changed = threading.Condition()

    def start(
        self, key: Hashable, subject: Any, time_limit: float, run: Callable[[QueuedSolve], Any]
    ) -> QueuedSolve:
        """Takes the place of an earlier task with this key, which is stopped."""
        task = QueuedSolve(subject, time_limit)
        with self._changed:
            self.forget(key)
            finished = [known for known, other in self._tasks.items() if other.finished.is_set()]
            for known in finished[:-_FINISHED_KEPT]:
                del self._tasks[known]
            self._tasks[key] = task
            self._line.append(task)
        threading.Thread(target=self._run, args=(task, run), daemon=True).start()
        return task

    def find(self, key: Hashable) -> QueuedSolve | None:
        return self._tasks.get(key)

    def ahead_of(self, task: QueuedSolve) -> int:
        """How many solves stand before a task that has to wait; 0 for any other."""
        with self._changed:
            place = self._line.index(task) if task in self._line else 0
        return place if place >= self._slots else 0

    def stop(self, key: Hashable) -> None:
        with self._changed:
            if task := self._tasks.get(key):
                task.stop()
            self._changed.notify_all()

    def forget(self, key: Hashable) -> None:
        """Stops the task; `find` no longer gives it, which tells it to keep no result."""
        with self._changed:
            self.stop(key)
            self._tasks.pop(key, None)

    def stop_all(self, seconds: float) -> None:
        """Waits no longer than this for the tasks to save what they have."""
        with self._changed:
            for task in self._line:
                task.stop()
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._line, seconds)

    def _run(self, task: QueuedSolve, run: Callable[[QueuedSolve], Any]) -> None:
        _running.set(task)
        try:
            with self._changed:
                self._changed.wait_for(lambda: task.stopped or not self.ahead_of(task))
            if not task.stopped:
                task.began = time.monotonic()
                task.answer = run(task)
        except Exception as error:
            log_failure("A solve failed.", error)
            task.error = shortage(error) or str(error) or type(error).__name__
        finally:
            with self._changed:
                self._line.remove(task)
                self._changed.notify_all()
            task.finished.set()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


SOLVES = Solves(cores())
