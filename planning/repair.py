"""Fitting news or a question into the present plan, leaving alone what it does not reach."""

from dataclasses import replace

from planning.solves import stop_requested
from shop.clock import ZERO
from shop.conversion import Conversion
from shop.plan import Operations, Progress
from shop.verified import VerifiedPlan
from solver.checker import check
from solver.construct.mending import frozen, mendings
from solver.problem import Objective, Previous, Problem, Schedule
from solver.steady import Limits, NearbySearch

UNTIL_STOPPED = Limits(stop_requested)
_PROVABLE = 300  # steps; a larger plan is proven only by luck, as when nothing is late


def nearby_search(limits: Limits = UNTIL_STOPPED) -> NearbySearch:
    """Make it early: it loads while the question is being set up."""
    return NearbySearch(limits)


def repair_seconds(problem: Problem) -> float:
    return min(1.5, len(problem.steps) / 20)


def answers_exactly(plan: VerifiedPlan) -> bool:
    """Whether a question may be solved afresh. From an unproven plan that would measure the extra search."""
    return plan.proven and len(plan.schedule) <= _PROVABLE and not plan.source.progress.is_frozen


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
        row = rows.get(typed.name)
        accepted = row and (row.lateness if problem.objective is Objective.TARDINESS else row.end)
        jobs.append(replace(job, due=problem.cost_from(number) + conversion.ticks_up(accepted or ZERO)))
    return replace(problem, jobs=tuple(jobs), objective=Objective.TARDINESS)


def repair(
    search: NearbySearch, problem: Problem, previous: Previous, also: tuple[Schedule, ...] = ()
) -> Schedule | None:
    """A valid plan, in which a step is moved only if that saves enough. `also` holds further starts."""
    starts = tuple(dict.fromkeys((*mendings(problem, previous), *also)))
    found = search.repair(problem, previous, starts, repair_seconds(problem))
    as_it_was = tuple(placed for placed in previous if placed is not None)
    if len(as_it_was) == len(previous) and (verdict := check(problem, as_it_was)).valid:
        return as_it_was if found is None or verdict.objective <= check(problem, found).objective else found
    return found
