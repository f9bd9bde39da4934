"""The main solve of a saved plan. Its result is saved whether or not a tab is still looking."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from host.log import see_the_log
from planning.solving import questions
from planning.solving.checkpoints import Checkpointer
from planning.solving.promises import kept_as_in, repair_keeping_promises, still_missed
from planning.solving.repair import UNTIL_STOPPED, harm_problem, repair_seconds, under_freeze
from planning.solving.scenario_solve import is_about_cost, next_baseline, solve_scenario
from planning.solving.solves import SOLVES, QueuedSolve, Solve
from planning.solving.steadying import worth_offering
from shop.conversion import Conversion, build_problem, plan_from
from shop.plan import Plan
from shop.scenario import Scenario
from shop.verified import VerifiedPlan, verified_or_none, verify
from solver.problem import Problem
from solver.result import Options, Result
from solver.steady import Limits
from store import checkpoints
from store.scenarios import Conflict, SavedScenario, ScenarioStore

_STARTING = 1.5  # seconds, for the progress bar
_DRAWING = 1.5  # seconds for which the cores are left to the page that shows a repaired plan


@dataclass(frozen=True)
class SolveState:
    """A solve that is queued or running, with its best result so far."""

    ahead: int  # solves that stand before it in the queue
    seconds: float
    time_limit: float
    result: Result
    conversion: Conversion


@dataclass(frozen=True)
class Failure:
    """A solve that gave no plan."""

    result: Result
    conversion: Conversion


def start(
    store: ScenarioStore, saved: SavedScenario, time_limit: float, replan: bool = False, joined: bool = False
) -> None:
    """Raises Refused for data with a fault.

    A replan repairs the present plan, and then looks for a freer one. Its result is one step of Undo with
    the change before it, as is that of a `joined` solve.
    """
    asked = saved.scenario
    operations = asked.plan.operations if asked.plan else ()
    free = build_problem(asked.shop, asked.progress, operations)

    def run(task: QueuedSolve) -> Result:
        def is_dropped() -> bool:
            return SOLVES.find(saved.id) is not task

        # Stop means at once, except in a replan, where a reshuffled shop is worse than a short wait.
        limits = Limits(is_dropped) if asked.progress.now else UNTIL_STOPPED
        checkpointer = Checkpointer(store, saved, free)

        def solve(problem: Problem, options: Options) -> Result:
            return task.solve(problem, options, checkpointer.watch if is_about_cost(problem, free) else None)

        frozen = under_freeze(free, asked.progress, operations)
        mended = repaired_result(asked, frozen, Limits(is_dropped)) if replan else None
        result = mended or solve_scenario(asked, free, Options(time_limit), solve, limits)
        if result.schedule is not None and not is_dropped():
            plan = plan_from(free, asked.progress, result)
            done = _with_result(asked, asked, plan)
            if not ((replan or joined) and _amended(store, saved.id, asked, done)):
                _save(store, saved.id, asked, plan, checkpointer.wrote)
            elif mended and not task.stopped:
                _look_for_a_freer_plan(store, saved.id, done, time_limit)
        checkpointer.discard()
        return result

    limit = repair_seconds(free.problem) + _STARTING if replan else time_limit
    SOLVES.forget((saved.id, "freer"))  # it would take the cores, for a plan that is about to go
    SOLVES.start(saved.id, (asked, free), limit, run)


def repaired_result(
    scenario: Scenario, conversion: Conversion, limits: Limits = UNTIL_STOPPED
) -> Result | None:
    """The present plan with the news worked in; None if no valid one was found near it."""
    began, present = time.monotonic(), scenario.plan and verified_or_none(scenario.plan)
    if not present:
        return None
    problem = harm_problem(kept_as_in(conversion, present), present)
    missed = set(still_missed(conversion, present))
    schedule = repair_keeping_promises(problem, conversion.placements(present.operations), limits, missed)
    if schedule is None:
        return None
    return Result(schedule, conversion.problem.total_cost(schedule), 0, seconds=time.monotonic() - began)


def recover(store: ScenarioStore) -> None:
    """Before this process starts any solve: saves what the solves of a killed one had found."""
    for solve, scenario_id, asked, found in checkpoints.kept(store):
        if found.plan is not None:
            _save(store, scenario_id, asked, found.plan)
        checkpoints.discard(store, solve)


def state(scenario_id: str) -> SolveState | None:
    """None unless a solve of this plan is queued or running."""
    task = SOLVES.find(scenario_id)
    if task is None or task.finished.is_set():
        return None
    (asked, conversion), result = task.subject, task.latest
    if asked.progress.is_frozen and result.schedule is not None:
        result = replace(result, lower_bound=0)  # it holds only under the freeze
    return SolveState(SOLVES.ahead_of(task), task.seconds, task.time_limit, result, conversion)


def failure(saved: SavedScenario) -> Failure | None:
    """Why the last solve gave no plan, for as long as the data stays as it was."""
    task = SOLVES.find(saved.id)
    if task is None or not task.finished.is_set():
        return None
    asked, conversion = task.subject
    if (asked.shop, asked.progress) != (saved.scenario.shop, saved.scenario.progress):
        return None
    if task.error:
        return Failure(
            Result(notes=(f"Planning stopped on an error: {task.error}", see_the_log())), conversion
        )
    found_none = task.answer is not None and task.answer.schedule is None
    return Failure(task.answer, conversion) if found_none else None


def wait(scenario_id: str, seconds: float) -> None:
    """Until the solve has ended, but no longer than this."""
    if task := SOLVES.find(scenario_id):
        task.finished.wait(seconds)


def drop(scenario_id: str) -> None:
    """Stops the solve and every question about the plan, and throws their results away."""
    questions.drop_all(scenario_id)
    SOLVES.forget(scenario_id)


def _save(
    store: ScenarioStore,
    scenario_id: str,
    asked: Scenario,
    plan: Plan,
    is_own_checkpoint: Callable[[Plan], bool] = lambda plan: False,
) -> None:
    def change(scenario: Scenario) -> Scenario:
        if scenario.progress != asked.progress:
            return scenario  # the replan has been undone meanwhile
        # A second Duewise, started on the same folder, takes this solve's checkpoint for that of a dead one.
        if scenario.plan == asked.plan or (scenario.plan and is_own_checkpoint(scenario.plan)):
            return _with_result(scenario, asked, plan)
        return scenario  # another tab has changed the plan by hand, and a solve must not undo that

    with suppress(Conflict):  # the plan was deleted meanwhile
        store.change(scenario_id, None, "Make the plan", change)


def _amended(store: ScenarioStore, scenario_id: str, present: Scenario, amended: Scenario) -> bool:
    with suppress(Conflict):
        return store.amend(scenario_id, present, amended)
    return False


def _look_for_a_freer_plan(
    store: ScenarioStore, scenario_id: str, repaired: Scenario, seconds: float
) -> None:
    """The answer is a plan that is clearly cheaper, or None. Its bound holds for the repaired plan too."""
    plan = repaired.plan and verified_or_none(repaired.plan)
    if not plan or plan.is_cheapest:
        return

    def freer(solve: Solve) -> VerifiedPlan | None:
        time.sleep(_DRAWING)
        result = solve_scenario(repaired, plan.conversion, Options(seconds), solve)
        if result.schedule is None:
            return None
        found = verify(plan_from(plan.conversion, repaired.progress, result))
        if found.bound:
            _amended(
                store, scenario_id, repaired, replace(repaired, plan=replace(plan.source, bound=found.bound))
            )
        return found if worth_offering(plan.cost - found.cost, plan.cost) else None

    questions.ask(scenario_id, "freer", plan, None, _DRAWING + seconds + _STARTING, freer)


def _with_result(scenario: Scenario, asked: Scenario, plan: Plan) -> Scenario:
    if asked.plan and not asked.stale:
        unchanged = plan.operations == asked.plan.operations
        # The earlier bound says nothing of a plan that misses a promise by more.
        has_promises = any(job.promised is not None for job in plan.shop.jobs)
        if unchanged or not (has_promises and verify(plan).missed_promises):
            plan = replace(plan, bound=max(plan.bound, asked.plan.bound))
        if unchanged:
            return replace(scenario, plan=plan)
    return replace(scenario, plan=plan, baseline=next_baseline(asked))
