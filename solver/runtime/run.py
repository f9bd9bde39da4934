"""One child process's view of a solve: the clock, the best plan and the way back to the parent."""

import threading
import time
from collections.abc import Callable

from solver.construct.obstacles import cost_alone
from solver.problem import Placement, Schedule
from solver.runtime.incumbent import BestSoFar
from solver.runtime.messages import Bound, Found, Guide, Message, Task


class Run(BestSoFar):
    """Times are in seconds; in a run limited by work, in nominal ones."""

    def __init__(self, task: Task, send: Callable[[Message], None]) -> None:
        super().__init__(task.problem)
        self.send = send
        self.earliest_ends = task.earliest_ends
        self.draft = task.draft
        self.seed = task.seed
        self.may_use_cbc = task.may_use_cbc
        self.limit = task.seconds
        self.counts_work = task.sent_at is None
        self.bound = cost_alone(task.problem, task.earliest_ends)
        # Not `time.monotonic`, which on Windows before Python 3.13 moves in steps as long as a slice.
        self._began = time.perf_counter() - (
            0 if task.sent_at is None else max(0, time.time() - task.sent_at)
        )
        self.guide: Guide | None = None
        self.has_spare_core = False  # the other process has ended
        self._spent = 0.0
        self._lock = threading.Lock()
        self.consider(task.draft)

    @property
    def elapsed(self) -> float:
        return self._spent if self.counts_work else time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return self.limit - self.elapsed

    @property
    def proven(self) -> bool:
        # A bound above the plan is wrong, and must not end the search.
        return self.best is not None and self.bound == self.best.cost

    @property
    def over(self) -> bool:
        """Whether the plan is proven best or the time is up."""
        return self.proven or self.left <= 0

    @property
    def starting_point(self) -> Schedule:
        """The best plan; failing that, something for a search to repair."""
        if self.best is not None:
            return self.best.schedule
        return self.overlong or self.draft or (Placement(None, 0, 0),) * len(self.problem.steps)

    def spend(self, seconds: float) -> None:
        """Books work at a nominal pace. This is the only clock of a run limited by work."""
        self._spent += seconds

    def consider(self, schedule: Schedule | None) -> bool:
        with self._lock:  # the other process's plans arrive on another thread
            return super().consider(schedule)

    def offer(self, schedule: Schedule | None) -> None:
        """Considers a schedule, and reports it if it is an improvement."""
        if schedule is not None and self.consider(schedule):
            self.send(Found(schedule))

    def share(self, guide: Guide) -> None:
        """Keeps a guide, and passes it to the other process."""
        self.guide = guide
        self.send(guide)

    def raise_bound(self, cost: int) -> None:
        """Reports a lower bound, if it is higher than the last."""
        if cost > self.bound:
            self.send(Bound(cost))
            self.hear_bound(cost)

    def hear_bound(self, cost: int) -> None:
        with self._lock:
            self.bound = max(self.bound, cost)
