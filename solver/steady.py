"""Plans that stay close to an earlier one: a repair of it, or the least changed among equally good plans."""

import math
import queue
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce

from host.log import log_failure
from solver.checker import check
from solver.construct.dispatch import best_valid
from solver.construct.moves import moved_steps
from solver.construct.timing import repaired
from solver.problem import Previous, Problem, Schedule
from solver.runtime.child import Child
from solver.runtime.kernel_cache import engine_state
from solver.runtime.messages import Anchor, Done, Ended, Found, Message, Task

_GRACE = 30.0  # for starting the process and loading the kernels on a slow, busy computer
_TICK = 0.05
_HANDOVER = 0.1  # so that the last plan arrives within the limit


@dataclass(frozen=True)
class Limits:
    """What may end the search before its seconds are spent."""

    stopped: Callable[[], bool] = lambda: False
    within: float = math.inf  # seconds, with starting the process and loading the kernels
    repeatable: bool = False  # counts work in place of the clock


NO_LIMITS = Limits()


class NearbySearch:
    """A child process for any number of short searches, one after another. It starts loading at once."""

    def __init__(self, limits: Limits = NO_LIMITS, seed: int = 0) -> None:
        self._limits, self._seed, self._until = limits, seed, time.perf_counter() + limits.within
        self._start_child()

    def __enter__(self) -> "NearbySearch":
        return self

    def __exit__(self, *_: object) -> None:
        if self._child is not None:
            self._child.end()

    def repair(
        self,
        problem: Problem,
        previous: Previous,
        starts: tuple[Schedule, ...],
        seconds: float,
        gentle: bool = False,
    ) -> Schedule | None:
        """The best valid plan found, where each move from `previous` has a price; None if there is none."""
        if not starts:
            return None
        anchor = Anchor(previous, None, self._seconds_left(), starts, gentle)
        for plan in reversed(list(self._found(problem, starts[0], anchor, seconds))):
            if check(problem, plan).valid:
                return plan
        return best_valid(problem, starts)

    def calmer(
        self, problem: Problem, schedule: Schedule, previous: Previous, allowed_cost: int, seconds: float
    ) -> Iterator[Schedule]:
        """Plans that may move less than `schedule`, within the cost. They are yet to be checked."""
        return self._found(problem, schedule, Anchor(previous, allowed_cost, self._seconds_left()), seconds)

    def _seconds_left(self) -> float:
        return self._until - time.perf_counter() - _HANDOVER

    def _start_child(self) -> Child:
        self._inbox: queue.Queue[tuple[Child, Message]] = queue.Queue()
        child = Child(self._inbox, self._limits.repeatable or engine_state() == "ready", ahead="search")
        self._child: Child | None = child
        return child

    def _found(self, problem: Problem, draft: Schedule, anchor: Anchor, seconds: float) -> Iterator[Schedule]:
        stopped, repeatable = self._limits.stopped, self._limits.repeatable
        if stopped():
            return
        child, ends = self._child or self._start_child(), [0] * len(problem.steps)
        deadline = math.inf if repeatable else min(self._until, time.perf_counter() + seconds + _GRACE)
        child.tell(
            Task(
                "search",
                problem,
                ends,
                draft,
                self._seed,
                seconds,
                None if repeatable else time.time(),
                anchor,
            )
        )
        while time.perf_counter() < deadline and not stopped():
            try:
                message = self._inbox.get(timeout=_TICK)[1]
            except queue.Empty:
                continue
            if isinstance(message, Found):
                yield message.schedule
            elif isinstance(message, Done):
                return
            elif isinstance(message, Ended):
                log_failure("The search near a plan failed.", message.failure or "")
                break
        child.end()  # what it might still send must not pass for the next answer
        self._child = None


def steady(
    problem: Problem,
    schedule: Schedule,
    previous: Previous,
    allowed_cost: int,
    seconds: float = 1.0,
    limits: Limits = NO_LIMITS,
) -> Schedule:
    """The least changed valid plan found within the cost; `schedule` itself if none is better."""
    until = time.perf_counter() + limits.within

    def change(plan: Schedule) -> tuple[int, int, int]:
        pairs = [(old, new) for old, new in zip(previous, plan, strict=True) if old is not None]
        slipped = sum(old.start != new.start for old, new in pairs)
        return len(moved_steps(problem, previous, plan)), slipped, check(problem, plan).objective

    def better(best: Schedule, plan: Schedule | None) -> Schedule:
        if plan is None or not (verdict := check(problem, plan)).valid or verdict.objective > allowed_cost:
            return best
        return min(best, plan, key=change)

    best = better(schedule, repaired(problem, schedule, previous))
    if not any(change(best)[:2]) or limits.stopped() or time.perf_counter() >= until:
        return best
    with NearbySearch(replace(limits, within=until - time.perf_counter())) as search:
        return reduce(better, search.calmer(problem, best, previous, allowed_cost, seconds), best)
