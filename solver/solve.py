"""Runs a solve: a first plan here, the rest in child processes that are ended from outside."""

import contextlib
import os
import queue
import threading
import time
from collections.abc import Callable, Container
from contextlib import AbstractContextManager
from dataclasses import replace

from host.log import log_failure, see_the_log
from host.shortages import MEMORY_CURE
from solver import supports
from solver.bounds.rounding import Rounded, too_many_digits
from solver.construct.dispatch import drafts
from solver.construct.obstacles import survey
from solver.construct.timing import shifted_left
from solver.construct.vast import narrowed
from solver.features import Feature
from solver.problem import Problem, Schedule
from solver.result import Options, Result
from solver.runtime.child import Child, started_ahead
from solver.runtime.kernel_cache import EngineState, discard_if_damaged, engine_state
from solver.runtime.messages import (
    Bound,
    Ended,
    Found,
    Guide,
    InCbc,
    Message,
    Notice,
    SpareCore,
    Task,
    WorkerRole,
)
from solver.runtime.tally import Tally

ProgressCallback = Callable[[Result], None]

SECONDS_PER_WORK = 0.025
_HANDOVER = 0.06  # children stop this much early, so that their last plan arrives within the limit
_TICK = 0.05
# Seconds kept back for the best of equal plans; none if they would all go on setting that search up.
_TIES_SHARE, _TIES_AT_LEAST, _TIES_A_STEP, _TIES_SET_UP = 0.03, 0.2, 5e-4, 8e-5
_TO_PROVE = 5e-4  # seconds a step. With less, setting a routed shop up twice takes what its search needs
_CRASHED = "Part of the planning engine stopped unexpectedly. The best plan found is kept."
_NO_MEMORY = f"It seems to have run out of memory. {MEMORY_CURE}"
_CBC_CRASHED = "The solver CBC stopped unexpectedly, so planning went on without it."
_SLOWER = {
    "compiling": "The fast planning engine was still being prepared, which happens once and takes about a "
    "minute. Solve again after that for a better plan.",
    "failed": "The fast planning engine could not be compiled, so planning is slower. "
    "The command duewise warm-up tries again.",
    "unavailable": "The fast planning engine is not available on this computer, so planning is slower. "
    "It needs numba, and a cache folder with room. Allow more time for a better plan.",
}


def solve(
    problem: Problem, options: Options | None = None, on_progress: ProgressCallback | None = None
) -> Result:
    """The best checked schedule found within the limit, and a bound. Blocks until then."""
    solving = Solving(problem, options or Options(), on_progress)
    try:
        return solving.wait()
    finally:
        solving.stop()


def loading_ahead(options: Options) -> AbstractContextManager[None]:
    """The processes of the next solve within start at once, so that they load while a file is read."""
    return started_ahead(_roles(options) if options.method == "ilp" or engine_state() == "ready" else ())


def _roles(options: Options) -> list[WorkerRole]:
    if options.method == "ilp":
        return ["ilp"]
    return ["in turn"] if options.work_limit is not None or (os.cpu_count() or 1) < 2 else ["search", "prove"]


class Solving:
    """A solve under way. `on_progress` is called from a background thread."""

    def __init__(
        self, problem: Problem, options: Options, on_progress: ProgressCallback | None = None
    ) -> None:
        self.problem, self.options = problem, options
        self.result = Result()
        self._on_progress = on_progress
        self._began = time.perf_counter()
        self._inbox: queue.Queue[tuple[Child, Message]] = queue.Queue()
        self._children: dict[Child, WorkerRole] = {}
        self._in_cbc: set[Child] = set()
        self._may_use_cbc = True
        self._hurried = False  # there is only the search, on both cores
        self._narrows = options.method == "auto" and problem.is_vast  # so no child can prove anything
        self._engine = self._engine_now()
        self._stopping, self._finished = threading.Event(), threading.Event()
        self._rounded: Rounded | None = None
        self._failure: Exception | None = None
        threading.Thread(target=self._supervise, daemon=True).start()

    def ends_within(self, seconds: float) -> bool:
        return self._finished.wait(seconds)

    def stop(self) -> None:
        """Asks for the end; the best plan so far is kept."""
        self._stopping.set()

    def wait(self) -> Result:
        """The final result, once the children have been ended."""
        while not self.ends_within(0.2):  # short waits let Ctrl-C through on Windows
            pass
        if self._failure is not None:
            raise self._failure
        return self.result

    @property
    def _left(self) -> float:
        if self.options.work_limit is not None:
            return float("inf")
        return self.options.time_limit - (time.perf_counter() - self._began)

    @property
    def _must_end(self) -> bool:
        return self._stopping.is_set() or self._left <= 0

    def _supervise(self) -> None:
        try:
            self._start_children()  # they load while the first plan is made
            tally = Tally(self.problem)
            draft = self._set_off(tally)
            while self._children and not tally.settled and not self._must_end:
                self._attend(tally, draft)
            if tally.settled and tally.best and self._breaks_ties and tally.breaks_ties(tally.best.cost):
                self._await_the_best_of_equals(tally, tally.best.cost)
            for _ in range(self._inbox.qsize()):  # what arrived in time still counts
                self._receive(tally, *self._inbox.get())
            if not tally.settled:
                self._note_a_slow_engine(tally)
            self._publish(tally)
        except Exception as failure:
            self._failure = failure
        finally:
            self._end_children()
            self._finished.set()

    def _set_off(self, tally: Tally) -> Schedule | None:
        """Makes the first plans, and gives the children their tasks. Returns a draft."""
        may_round = self.options.method == "auto" and self.problem.features <= supports.ROUNDING
        if not tally.hopeless and may_round and too_many_digits(self.problem):
            self._rounded = Rounded(self.problem)
        at_once = self._hurried and self.options.start is None and not tally.hopeless
        if at_once:  # the search makes a draft of its own meanwhile
            self._hand_out(tally, None, self._children)
        draft = None if tally.hopeless else self._first_plans(tally)
        if not at_once:
            self._hand_out(tally, draft, self._children)
        return draft

    def _first_plans(self, tally: Tally) -> Schedule | None:
        """Considers the starting plan and the dispatch rules; returns a draft in case none is valid."""
        start, draft = self.options.start, None
        if start is not None and len(start) == len(self.problem.steps):
            draft = shifted_left(self.problem, start)
            tally.consider(draft)
            tally.consider(start)
            tally.kept_cost = tally.best and tally.best.cost
        for plan in drafts(self.problem):
            draft = draft or plan
            pinned = Feature.PINNED_STARTS in self.problem.features
            tally.consider(shifted_left(self.problem, plan) if plan and pinned else plan)
            self._publish(tally)
            slow = self.options.work_limit is None and self.result.seconds > 0.1 * self.options.time_limit
            if tally.settled or self._must_end or (slow and tally.best):
                break
        return draft

    @property
    def _breaks_ties(self) -> bool:
        return self.options.method == "auto" and self._rounded is None

    def _await_the_best_of_equals(self, tally: Tally, cost: int) -> None:
        """The searching process looks for it once it hears of the proof, and then ends."""
        for child in [child for child, role in self._children.items() if role == "prove"]:
            self._bury(tally, child, Ended())
        for child in self._children:
            child.tell(Bound(cost))
        while self._children and not self._must_end:
            with contextlib.suppress(queue.Empty):
                self._receive(tally, *self._inbox.get(timeout=_TICK))

    def _start_children(self) -> None:
        roles: list[WorkerRole] = ["search"] if self._narrows else _roles(self.options)
        short = self.options.time_limit < _TO_PROVE * len(self.problem.steps)
        self._hurried = short and "prove" in roles and not self.problem.features <= supports.QUEUE_SEARCH
        for role in roles[:1] if self._hurried else roles:
            self._start_child(role)

    def _start_child(self, role: WorkerRole) -> Child:
        # A run limited by work must take the same path every time, so it waits for the compiler.
        child = Child(self._inbox, self._engine == "ready" or self.options.work_limit is not None)
        self._children[child] = role
        return child

    def _hand_out(self, tally: Tally, draft: Schedule | None, to: Container[Child]) -> None:
        draft = tally.best.schedule if tally.best else tally.overlong or draft
        problem, ends, work = self.problem, tally.earliest_ends, self.options.work_limit
        if self._rounded is not None:
            problem = self._rounded.problem
            ends, draft = survey(problem)[1], draft and shifted_left(problem, draft)
        if self._narrows and draft:
            problem = narrowed(problem, draft)
        seconds = self._left - _HANDOVER if work is None else work * SECONDS_PER_WORK
        sent_at = time.time() if work is None else None
        for_ties = min(_TIES_SHARE * seconds, _TIES_AT_LEAST + _TIES_A_STEP * len(problem.steps))
        if for_ties < _TIES_SET_UP * len(problem.steps) or not self._breaks_ties:
            for_ties = 0.0
        task = Task("search", problem, ends, draft, 0, seconds - for_ties, sent_at, None, self._may_use_cbc)
        task = replace(task, tie_seconds=for_ties if self._breaks_ties else None, kept_cost=tally.kept_cost)
        for number, (child, role) in enumerate(self._children.items()):
            if child in to:
                child.tell(replace(task, role=role, seed=2 * self.options.seed + number))
                if self._hurried:
                    child.tell(SpareCore())

    def _attend(self, tally: Tally, draft: Schedule | None) -> None:
        try:
            sender, message = self._inbox.get(timeout=min(_TICK, max(0.0, self._left)))
        except queue.Empty:
            timed = self.options.work_limit is None
            if self._engine == "compiling" and timed and self._left > 3 and engine_state() == "ready":
                self._engine = "ready"
                self._end_children()
                self._start_children()
                self._hand_out(tally, draft, self._children)
        else:
            if role := self._receive(tally, sender, message):
                self._hand_out(tally, draft, [self._start_child(role)])
        self._publish(tally)

    def _receive(self, tally: Tally, sender: Child, message: Message) -> WorkerRole | None:
        """Returns the sender's role, if another child should take it over."""
        if isinstance(message, Ended):
            return self._bury(tally, sender, message)
        if self._narrows and not isinstance(message, Found | Notice):
            return None
        if isinstance(message, InCbc):
            (self._in_cbc.add if message.inside else self._in_cbc.discard)(sender)
        elif (
            self._improves(tally, message)
            or isinstance(message, Guide)
            or (isinstance(message, Bound) and self._rounded is None)
        ):
            for child in self._children.keys() - {sender}:
                child.tell(message)
        return None

    def _bury(self, tally: Tally, child: Child, ended: Ended) -> WorkerRole | None:
        child.end()
        role = self._children.pop(child, None)
        if role is None:
            return None
        if (failure := ended.failure) is not None:
            details = log_failure(f"The solver's process for “{role}” failed.", failure)
            discard_if_damaged(failure)
            if child in self._in_cbc and role != "ilp" and not self._must_end:
                self._may_use_cbc = False
                tally.note(f"{_CBC_CRASHED} {details}")
                return role
            tally.note(f"{_CRASHED} {_NO_MEMORY if ended.lacked_memory else details}")
        for other in self._children:
            other.tell(SpareCore())
        return None

    def _engine_now(self) -> EngineState:
        return "ready" if self.options.method == "ilp" else engine_state()

    def _note_a_slow_engine(self, tally: Tally) -> None:
        """The kernels may have been deleted, or have failed to compile, since the solve began."""
        state = self._engine_now()
        state = self._engine if state == "ready" else state
        if state != "ready":
            tally.note(f"{_SLOWER[state]} {see_the_log()}" if state == "failed" else _SLOWER[state])

    def _improves(self, tally: Tally, message: Message) -> bool:
        if self._rounded is None or isinstance(message, Notice):
            return tally.take(message)
        restored = self._rounded.restored(message)
        return restored is not None and tally.take(restored)

    def _publish(self, tally: Tally) -> None:
        self.result = tally.result(time.perf_counter() - self._began)
        if self._on_progress is not None:
            self._on_progress(self.result)

    def _end_children(self) -> None:
        while self._children:
            self._children.popitem()[0].end()
