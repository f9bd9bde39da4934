"""Fitting news or a question into the present plan, leaving alone what it does not reach."""

from contextlib import ExitStack
from dataclasses import replace

from planning.solving.solves import cores, side_by_side, stop_requested
from shop.conversion import Conversion
from shop.plan import Operations, Progress
from shop.verified import VerifiedPlan
from solver.checker import check
from solver.construct.mending import frozen, mendings
from solver.problem import Objective, Previous, Problem, Schedule
from solver.steady import Limits, NearbySearch

UNTIL_STOPPED = Limits(stop_requested)
_PROVABLE = 300  # steps; a larger plan is proven only by luck, as when nothing is late
_ONE_SEARCH_IS_ENOUGH = 40  # steps


def repair_seconds(problem: Problem) -> float:
    return min(1.5, len(problem.steps) / 20)


def answers_exactly(plan: VerifiedPlan) -> bool:
    """Whether a question may be solved afresh. From an unproven plan that would measure the extra search."""
    return plan.is_cheapest and len(plan.schedule) <= _PROVABLE and not plan.source.progress.is_frozen


def under_freeze(conversion: Conversion, progress: Progress, operations: Operations) -> Conversion:
    """With the frozen hours of these operations held as they are."""
    if not (progress.is_frozen and progress.frozen_until and operations):
        return conversion
    until = conversion.ticks_up(progress.frozen_until)
    return replace(conversion, problem=frozen(conversion.problem, conversion.placements(operations), until))


def harm_problem(conversion: Conversion, present: VerifiedPlan) -> Problem:
    """Each job costs only what it costs more than at present, so that nothing is moved for other gains."""
    problem, jobs = conversion.problem, []
    rows = {row.name: row for row in present.jobs}
    for number, (job, typed) in enumerate(zip(problem.jobs, conversion.shop.jobs, strict=True)):
        due = problem.cost_from(number)
        if row := rows.get(typed.name):
            accepted = row.lateness if problem.objective is Objective.TARDINESS else row.end
            # The due date may have been changed since, either way.
            due = max(due, min(due + conversion.ticks_up(accepted), conversion.ticks_up(row.end)))
        jobs.append(replace(job, due=due))
    return replace(problem, jobs=tuple(jobs), objective=Objective.TARDINESS)


def repair(
    problem: Problem, previous: Previous, limits: Limits = UNTIL_STOPPED, known: Schedule | None = None
) -> Schedule | None:
    """A valid plan, in which a step is moved only if that saves enough. `known` is one more to start from."""
    # Searches of a plant end far apart, so the better of two is worth a core.
    searchers = min(cores(), 2) if len(problem.steps) > _ONE_SEARCH_IS_ENOUGH else 1
    with ExitStack() as stack:  # first, so that they load while the mendings are made
        searches = [stack.enter_context(NearbySearch(limits, seed)) for seed in range(searchers)]
        starts = tuple(dict.fromkeys(filter(None, (*mendings(problem, previous), known))))
        as_it_was = tuple(placed for placed in previous if placed is not None)
        calmest = [as_it_was] if len(as_it_was) == len(previous) else []
        found: list[Schedule | None] = [*calmest, *starts[:1]]
        if not any(
            (verdict := check(problem, plan)).valid and not verdict.objective for plan in filter(None, found)
        ):
            seconds = repair_seconds(problem)
            found += side_by_side(
                lambda at: searches[at].repair(problem, previous, starts, seconds), searchers
            )
    verdicts = [(check(problem, plan), plan) for plan in found if plan is not None]
    valid = [(verdict.objective, place) for place, (verdict, _) in enumerate(verdicts) if verdict.valid]
    return verdicts[min(valid)[1]][1] if valid else None
