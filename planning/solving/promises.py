"""Promises come before cost. One that cannot be kept is missed by as little as can be."""

from dataclasses import replace

from planning.solving.repair import repair
from planning.solving.solves import Solve
from planning.solving.undated import solve_with_undated_jobs
from shop.conversion import Conversion
from shop.verified import VerifiedPlan
from solver.construct.dispatch import best_valid
from solver.construct.mending import mendings
from solver.construct.timing import ScheduleBuilder, finish_alone, shifted_left
from solver.problem import Objective, Previous, Problem, Schedule
from solver.result import Options, Result, Status
from solver.steady import Limits

_SHARE = 0.3  # of the time limit, at most: the search ends as soon as a plan keeps them all
_SAVABLE = 100  # times the weight of a promise that no plan keeps, so that none is given up to help that one


def solve_keeping_promises(conversion: Conversion, options: Options, solve: Solve) -> Result:
    """For the least overrun of promises, and then for the least cost."""
    problem = conversion.problem
    if all(job.deadline is None for job in problem.jobs):
        return solve_with_undated_jobs(conversion, options, solve)
    starts = [options.start, shifted_left(problem, options.start)] if options.start else []
    if best_valid(problem, starts):
        return solve_with_undated_jobs(conversion, options, solve)

    overruns = _overruns_only(problem, best_valid(problem.without_deadlines, starts))
    closest = solve(overruns, replace(options, time_limit=options.time_limit * _SHARE))
    if closest.schedule is None:
        return closest
    rest = replace(options, start=closest.schedule, time_limit=max(0.0, options.time_limit - closest.seconds))
    result = solve_with_undated_jobs(conversion.eased_to(problem.finishes_in(closest.schedule)), rest, solve)
    if result.schedule is None:  # it was stopped
        return Result(closest.schedule, problem.total_cost(closest.schedule), 0, seconds=closest.seconds)
    # While a promise may yet be saved, the plan must not pass for the best.
    bound = result.lower_bound if closest.status is Status.OPTIMAL else 0
    return replace(result, lower_bound=bound, seconds=closest.seconds + result.seconds)


def repair_keeping_promises(problem: Problem, previous: Previous, limits: Limits) -> Schedule | None:
    """The same two aims, near the earlier plan."""
    if all(job.deadline is None for job in problem.jobs):
        return repair(problem, previous, limits)
    starts = mendings(problem, previous)
    closest = best_valid(problem, starts)
    if closest is None:
        overruns = _overruns_only(problem, best_valid(problem.without_deadlines, starts[:1]))
        closest = repair(overruns, previous, limits)
    return closest and repair(problem.eased_to(problem.finishes_in(closest)), previous, limits, closest)


def kept_as_in(conversion: Conversion, present: VerifiedPlan) -> Conversion:
    """For a changed shop, in which no promise is to be kept worse than the present plan keeps it."""
    if not present.missed_promises:
        return conversion
    ends = {row.name: conversion.ticks_up(row.end) for row in present.jobs}
    return conversion.eased_to(ends.get(job.name, 0) for job in conversion.shop.jobs)


def _overruns_only(problem: Problem, present: Schedule | None) -> Problem:
    """Only ending after a promise costs. One that the present plan keeps is not given up for another."""
    finishes, empty, jobs = present and problem.finishes_in(present), ScheduleBuilder(problem), []
    for number, job in enumerate(problem.jobs):
        if job.deadline is None or (finishes and finishes[number] <= job.deadline):
            jobs.append(replace(job, weight=0))
        else:
            is_lost = (finish_alone(problem, number, empty) or 0) > job.deadline
            jobs.append(replace(job, due=job.deadline, weight=1 if is_lost else _SAVABLE, deadline=None))
    return replace(problem, jobs=tuple(jobs), objective=Objective.TARDINESS)
