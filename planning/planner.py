"""The main solve of a saved plan. Its result is saved whether or not a tab is still looking."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from planning import questions
from planning.checked import planned_from, pose
from planning.proposal import steadied, steadying_seconds
from planning.solves import SOLVES, Solve, Task
from sheets.convert import Conversion
from solver.checker import check
from solver.result import Options, Result
from store.plans import Conflict, Plans, Saved
from store.work import Planned, Work


@dataclass(frozen=True)
class SolveState:
    ahead: int  # solves that stand before it in the queue
    seconds: float
    time_limit: float
    result: Result
    conversion: Conversion

    @property
    def queued(self) -> bool:
        return self.ahead > 0


@dataclass(frozen=True)
class Failure:
    """A solve that gave no plan."""

    result: Result
    conversion: Conversion


def start(plans: Plans, saved: Saved, time_limit: float, method: Literal["auto", "ilp"] = "auto") -> None:
    """Raises Refused for data with a fault."""
    asked = saved.work
    conversion = pose(asked.shop, asked.progress, asked.planned.plan if asked.planned else ())

    def run(task: Task) -> Result:
        result = solve_work(asked, conversion, Options(time_limit, method=method), task.solve)
        # Stop means at once, except in a replan, where a reshuffled shop is worse than a short wait.
        if SOLVES.find(saved.id) is task and (asked.progress.now or not task.stopped):
            result = moving_least(asked, conversion, result)
        if result.schedule is not None and SOLVES.find(saved.id) is task:
            planned = planned_from(conversion, asked.progress, result)
            with suppress(Conflict):  # the plan was deleted meanwhile
                plans.change(saved.id, None, "Make the plan", lambda work: _with_result(work, asked, planned))
        return result

    SOLVES.start(saved.id, (asked, conversion), time_limit, run)


def solve_work(work: Work, conversion: Conversion, options: Options, solve: Solve) -> Result:
    """Starts from the present plan, and keeps time back for `moving_least`."""
    start = conversion.starting_point(work.planned.plan if work.planned else None)
    kept_back = min(steadying_seconds(conversion.problem), options.time_limit / 4) if start else 0
    return solve(conversion.problem, replace(options, start=start, time_limit=options.time_limit - kept_back))


def moving_least(work: Work, conversion: Conversion, result: Result) -> Result:
    """Among equally good plans, one that stays close to what the shop was working to."""
    baseline, present = (
        next_baseline(work),
        conversion.starting_point(work.planned.plan if work.planned else None),
    )
    if result.schedule is None or result.objective is None or baseline is None or result.schedule == present:
        return result
    previous = conversion.placements(baseline.plan)
    schedule = steadied(conversion.problem, result.schedule, previous, result.objective)
    return replace(result, schedule=schedule, objective=check(conversion.problem, schedule).objective)


def next_baseline(work: Work) -> Planned | None:
    """What the next plan is measured against. Solving the same data again does not change that."""
    return work.planned if work.stale or work.baseline is None else work.baseline


def state(plan_id: str) -> SolveState | None:
    task = SOLVES.find(plan_id)
    if task is None or task.finished.is_set():
        return None
    return SolveState(SOLVES.ahead_of(task), task.seconds, task.time_limit, task.latest, task.subject[1])


def failure(saved: Saved) -> Failure | None:
    task = SOLVES.find(saved.id)
    if task is None or not task.finished.is_set():
        return None
    asked, conversion = task.subject
    if (asked.shop, asked.progress) != (saved.work.shop, saved.work.progress):
        return None
    if task.error:
        return Failure(Result(notes=(f"Planning stopped on an error: {task.error}",)), conversion)
    found_none = task.answer is not None and task.answer.schedule is None
    return Failure(task.answer, conversion) if found_none else None


def wait(plan_id: str, seconds: float) -> None:
    if task := SOLVES.find(plan_id):
        task.finished.wait(seconds)


def stop(plan_id: str) -> None:
    SOLVES.stop(plan_id)


def drop(plan_id: str) -> None:
    """Stops the solve and every question about the plan, and throws their results away."""
    questions.drop_all(plan_id)
    SOLVES.forget(plan_id)


def _with_result(work: Work, asked: Work, planned: Planned) -> Work:
    if work.planned != asked.planned:
        return work  # another tab has changed the plan by hand, and a solve must not undo that
    if asked.planned and not asked.stale:
        planned = replace(planned, bound=max(planned.bound, asked.planned.bound))
        if planned.plan == asked.planned.plan:
            return replace(work, planned=planned)
    return replace(work, planned=planned, baseline=next_baseline(asked))
