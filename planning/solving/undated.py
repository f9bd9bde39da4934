"""Jobs with no due date run as early as they can without making another job later than its date."""

from collections.abc import Sequence
from dataclasses import replace

from planning.solving.solves import Solve
from shop.conversion import Conversion
from solver.checker import check
from solver.problem import Job, Objective
from solver.result import Options, Result

_SHARE = 0.2  # of the time limit


def held_to_their_dates(conversion: Conversion, step_ends: Sequence[int]) -> tuple[Job, ...]:
    """The problem's jobs, none of which may end later than both its due date and its present end.

    A promise that comes sooner still holds.
    """
    problem = conversion.problem
    jobs = zip(problem.jobs, problem.finishes(step_ends), _undated(conversion), strict=True)
    return tuple(job if undated else job.ending_by(max(job.due, end)) for job, end, undated in jobs)


def solve_with_undated_jobs(conversion: Conversion, options: Options, solve: Solve) -> Result:
    """For the least cost; then, at no more cost, for the earliest ends of the undated jobs."""
    problem, undated = conversion.problem, _undated(conversion)
    if not any(undated):
        return solve(problem, options)
    result = solve(problem, replace(options, time_limit=options.time_limit * (1 - _SHARE)))
    if result.schedule is None or result.objective is None:
        return result
    held = held_to_their_dates(conversion, [placed.end for placed in result.schedule])
    jobs = tuple(replace(job, due=0, weight=int(free)) for job, free in zip(held, undated, strict=True))
    seconds = min(options.time_limit * _SHARE, max(0.0, options.time_limit - result.seconds))
    earlier = solve(replace(problem, jobs=jobs), replace(options, time_limit=seconds, start=result.schedule))
    if earlier.schedule is None:
        return result
    cost = check(problem, earlier.schedule).objective
    return replace(
        result, schedule=earlier.schedule, objective=cost, seconds=result.seconds + earlier.seconds
    )


def _undated(conversion: Conversion) -> list[bool]:
    shop = conversion.shop
    return [job.due is None and shop.objective is Objective.TARDINESS for job in shop.jobs]
