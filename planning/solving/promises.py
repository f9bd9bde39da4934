"""Promises come before cost. One that cannot be kept is missed by as little as can be."""

from dataclasses import replace

from planning.solving.repair import repair
from planning.solving.solves import Solve
from planning.solving.undated import solve_with_undated_jobs
from shop.conversion import Conversion
from shop.model import Moment
from shop.verified import VerifiedPlan
from solver.construct.dispatch import best_valid
from solver.construct.mending import mendings, without_jobs
from solver.construct.timing import ScheduleBuilder, finish_alone, shifted_left
from solver.problem import Objective, Previous, Problem, Schedule
from solver.result import Options, Result, Status
from solver.steady import Limits

_SHARE = 0.3  # of the time limit, at most: the search ends as soon as a plan keeps them all


def solve_keeping_promises(conversion: Conversion, options: Options, solve: Solve) -> Result:
    """For the least overrun of promises, and then for the least cost."""
    problem = conversion.problem
    if all(job.deadline is None for job in problem.jobs):
        return solve_with_undated_jobs(conversion, options, solve)
    starts = [options.start, shifted_left(problem, options.start)] if options.start else []
    if best_valid(problem, starts):
        return solve_with_undated_jobs(conversion, options, solve)

    # A search for the promises alone would spoil the rest of a good plan.
    if options.start and (hurried := best_valid(problem, _with_promises_first(problem, options.start))):
        return solve_with_undated_jobs(conversion, replace(options, start=hurried), solve)

    lost = _lost(problem)
    savable = _promised(problem) - lost
    closest, seconds, is_least = best_valid(problem.without_deadlines, starts), 0.0, True
    # The lost come second, so that no promise is given up to help them.
    turns = [(jobs, held) for jobs, held in ((savable, set[int]()), (lost, savable)) if jobs]
    share = options.time_limit * _SHARE / len(turns)
    for jobs, held in turns:
        overruns = _overruns_only(problem, jobs, held, closest)
        if closest and not overruns.total_cost(closest):
            continue
        found = solve(overruns, replace(options, start=closest or options.start, time_limit=share))
        if found.schedule is None and closest is None:
            return found
        closest = found.schedule or closest
        seconds, is_least = seconds + found.seconds, is_least and found.status is Status.OPTIMAL
    assert closest is not None
    rest = replace(options, start=closest, time_limit=max(0.0, options.time_limit - seconds))
    result = solve_with_undated_jobs(conversion.eased_to(problem.finishes_in(closest)), rest, solve)
    if result.schedule is None:  # it was stopped
        return Result(closest, problem.total_cost(closest), 0, seconds=seconds)
    # While a promise may yet be saved, the plan must not pass for the best.
    bound = result.lower_bound if is_least else 0
    return replace(result, lower_bound=bound, seconds=seconds + result.seconds)


def repair_keeping_promises(
    problem: Problem, previous: Previous, limits: Limits, missed: set[int]
) -> Schedule | None:
    """The same two aims, near the earlier plan. The `missed` jobs had lost their promises before."""
    if all(job.deadline is None for job in problem.jobs):
        return repair(problem, previous, limits)
    starts = mendings(problem, previous)
    closest = best_valid(problem, starts)
    if closest is None:
        lost = _lost(problem) | missed
        savable = _promised(problem) - lost
        # As deadlines first: a repair would put up with a small overrun to spare a move.
        soft = _overruns_only(problem, savable, set(), None)
        hard = (replace(job, deadline=job.due) if job.weight else job for job in soft.jobs)
        closest = repair(replace(soft, jobs=tuple(hard)), previous, limits)
        if closest is None and savable:
            calmest = best_valid(problem.without_deadlines, starts[:1])
            closest = repair(_overruns_only(problem, savable, set(), calmest), previous, limits)
        if closest and lost:
            closest = repair(_overruns_only(problem, lost, savable, closest), previous, limits, closest)
    return closest and repair(problem.eased_to(problem.finishes_in(closest)), previous, limits, closest)


def kept_as_in(conversion: Conversion, present: VerifiedPlan) -> Conversion:
    """For a changed shop, in which a promise that the present plan misses may stay as late."""
    ends = still_missed(conversion, present)
    return (
        conversion.eased_to(ends.get(job, 0) for job in range(len(conversion.shop.jobs)))
        if ends
        else conversion
    )


def still_missed(conversion: Conversion, present: VerifiedPlan) -> dict[int, int]:
    """The present end of each job that misses its promise, unless that has been changed since."""
    if not present.missed_promises or conversion.clock != present.clock:
        return {}
    ends: dict[tuple[str, Moment | None], int] = {
        (job.name, job.promised): conversion.ticks_up(row.end)
        for job, row in zip(present.shop.jobs, present.jobs, strict=True)
        if job.promised is not None and row.end > present.clock.closing(job.promised)
    }
    promises = enumerate((job.name, job.promised) for job in conversion.shop.jobs)
    return {number: ends[promise] for number, promise in promises if promise in ends}


def _with_promises_first(problem: Problem, present: Schedule) -> tuple[Schedule, ...]:
    """Quick ways to fit the jobs that miss their promises in anew."""
    finishes = zip(problem.jobs, problem.finishes_in(present), strict=True)
    missed = [n for n, (job, end) in enumerate(finishes) if job.deadline is not None and end > job.deadline]
    return mendings(problem, without_jobs(problem, present, missed))


def _promised(problem: Problem) -> set[int]:
    return {number for number, job in enumerate(problem.jobs) if job.deadline is not None}


def _lost(problem: Problem) -> set[int]:
    """The jobs that would miss their promises even alone."""
    empty, deadlines = ScheduleBuilder(problem), enumerate(job.deadline for job in problem.jobs)
    return {n for n, last in deadlines if last is not None and (finish_alone(problem, n, empty) or 0) > last}


def _overruns_only(problem: Problem, counted: set[int], held: set[int], present: Schedule | None) -> Problem:
    """Only the `counted` jobs cost, by ending after their promises.

    One that the present plan keeps is not given up for another, and the `held` are kept no worse than there.
    """
    finishes, jobs = present and problem.finishes_in(present), []
    for number, job in enumerate(problem.jobs):
        if job.deadline is None or not (number in counted or number in held):
            jobs.append(replace(job, weight=0, deadline=None))
        elif finishes and (number in held or finishes[number] <= job.deadline):
            jobs.append(replace(job, weight=0, deadline=max(job.deadline, finishes[number])))
        else:
            jobs.append(replace(job, due=job.deadline, weight=1, deadline=None))
    return replace(problem, jobs=tuple(jobs), objective=Objective.TARDINESS)
