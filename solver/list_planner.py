"""Plans for times that vary: an exact plan first, and from it work lists, in a child process."""

import contextlib
import queue
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from host.processes import ChildProcess, Ended, end_waiting, start_ahead
from solver import supports
from solver.checker import check
from solver.features import Feature
from solver.problem import Problem
from solver.result import Options, Result
from solver.runtime.kernel_cache import discard_if_damaged
from solver.runtime.messages import Finish, Message, Task
from solver.solve import SECONDS_PER_WORK
from solver.work_lists import ListPlan, Variation

_WORKER = "solver.floor.worker"
_TICK = 0.05
_HANDOVER = 0.97  # of the time left, so that the answer arrives and is checked within the limit
# Of the time, for the exact plan. Along routes little of it holds, unless it has promises to keep.
_SHARE, _SHARE_WITH_ROUTES = 0.4, 0.1


@contextlib.contextmanager
def lists_loading_ahead() -> Iterator[None]:
    """The process of the next `solve_with_lists` within starts at once."""
    start_ahead(_WORKER, {})
    try:
        yield
    finally:
        end_waiting(_WORKER)


def solve_with_lists(
    problem: Problem,
    variation: Variation,
    options: Options,
    solve_exactly: Callable[[Options], Result],
    stopped: Callable[[], bool] = lambda: False,
) -> tuple[Result, ListPlan | None]:
    """The result has the lists' schedule, and a bound that speaks of exact times.

    A deadline that the exact plan misses may stay missed. The forecast is made even past the limit, or Stop.
    """
    if not problem.features <= supports.FLOOR:
        raise NotImplementedError("The simulated floor does not know all of this problem's rules.")
    began = time.perf_counter()

    def rest(share: float) -> Options:
        seconds = max(0.0, options.time_limit - (time.perf_counter() - began))
        work = options.work_limit and max(1, round(share * options.work_limit))
        return replace(options, time_limit=share * seconds, work_limit=work)

    inbox: queue.Queue[tuple[ChildProcess, Message]] = queue.Queue()
    with contextlib.ExitStack() as stack:
        stack.callback((child := ChildProcess(_WORKER, inbox, {})).end)
        is_routed = Feature.ROUTES in problem.features and Feature.DEADLINES not in problem.features
        result = solve_exactly(rest(_SHARE_WITH_ROUTES if is_routed else _SHARE))
        if result.schedule is None and not stopped():
            result = solve_exactly(rest(1 - _SHARE_WITH_ROUTES))
        if result.schedule is None:
            return result, None
        problem, left = problem.eased_to(problem.finishes_in(result.schedule)), rest(_HANDOVER)
        seconds = left.time_limit if left.work_limit is None else left.work_limit * SECONDS_PER_WORK
        sent_at, ends = time.time() if left.work_limit is None else None, [0] * len(problem.steps)
        child.tell(
            Task(
                "search", problem, ends, result.schedule, options.seed, seconds, sent_at, variation=variation
            )
        )
        found = _answer(child, inbox, stopped)
    verdict = check(problem, found.schedule)
    if not verdict.valid:
        raise RuntimeError(f"The work lists' schedule breaks a rule: {verdict.violations[0]}")
    return replace(result, schedule=found.schedule, objective=verdict.objective), found


def _answer(
    child: ChildProcess, inbox: "queue.Queue[tuple[ChildProcess, Message]]", stopped: Callable[[], bool]
) -> ListPlan:
    while True:
        if stopped():
            child.tell(Finish())
        with contextlib.suppress(queue.Empty):
            match inbox.get(timeout=_TICK)[1]:
                case ListPlan() as found:
                    return found
                case Ended(_, lacked_memory=True):
                    raise MemoryError
                case Ended(failure):
                    discard_if_damaged(failure or "")
                    raise RuntimeError(f"The search for work lists failed. {failure}")
