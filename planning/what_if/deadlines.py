"""What a hard date costs: putting a late job on time, and promising a new one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from planning.edits.moves import Pin, with_pins
from planning.solving.promises import kept_as_in
from planning.solving.repair import answers_exactly, harm_problem, repair, under_freeze
from planning.solving.solves import Solve
from planning.solving.steadying import a_little_more, steadied
from planning.solving.undated import held_to_their_dates
from planning.what_if.insertion import finish_going_first, with_job
from planning.what_if.proposal import Proposal, cheapest_and_calmer
from shop.conversion import Conversion, convert
from shop.model import ShopJob
from shop.plan import Plan
from shop.text import jobs_text
from shop.validate import Refused
from shop.verified import VerifiedPlan, verify
from solver.checker import check
from solver.construct.mending import mendings, without_jobs
from solver.construct.timing import finish_alone
from solver.problem import Objective, Previous, Problem, Schedule
from solver.result import Options, Result, Status

_FEW_MOVES = 5
_IMPOSSIBLE = "No plan can do that, given the pins, the started work, the changeovers and the time horizon."
_NOT_FOUND = "No such plan was found in the time allowed. One may still exist."
_PROMISES = "It would also have to keep what was promised for {}."


class _Question(NamedTuple):
    present: VerifiedPlan
    conversion: Conversion
    job: int
    deadline: int


@dataclass(frozen=True)
class Promise:
    """A new job in the plan, due and promised at `finish`."""

    finish: Fraction
    earliest_alone: Fraction
    going_first: Fraction  # a finish that some plan has, whatever that costs the jobs without a promise
    proposal: Proposal


def on_time(plan: VerifiedPlan, job: int, solve: Solve, seconds: float) -> Proposal:
    """The cheapest plan found that has the job on time. It is pinned there, or a solve would undo it."""
    waiting = (step for step in plan.problem.steps_of[job] if step not in plan.conversion.started)
    pins: dict[int, Pin] = dict.fromkeys(waiting, "machine and start")
    conversion = under_freeze(plan.conversion, plan.source.progress, plan.operations)
    question = _Question(plan, conversion, job, plan.problem.jobs[job].due)
    return _cheapest(question, lambda schedule: with_pins(plan, schedule, pins), solve, seconds)


def earliest_promise(plan: VerifiedPlan, job: ShopJob, solve: Solve, seconds: float) -> Promise:
    """The earliest finish that makes no other job later than its due date or its present end."""
    conversion, soonest = _with_new_job(plan, job, Fraction(0))
    previous = conversion.placements(plan.operations)
    protected = held_to_their_dates(conversion, [placed.end if placed else 0 for placed in previous])[:-1]
    problem = replace(conversion.problem, jobs=(*protected, conversion.problem.jobs[-1]))
    if answers_exactly(plan):
        result = _earliest_of_all(problem, previous, solve, seconds)
    else:
        result = _earliest_nearby(problem, previous, soonest)
    if result.schedule is None:
        found = "No plan takes" if result.causes else "No plan was found that takes"
        within = " within the time horizon" if problem.horizon is not None else ""
        raise Refused(f"{found} this job{within} without making another one late.")
    finish = _finish_of_last(problem, result.schedule)
    changed = _with_promise(plan, conversion, result.schedule, finish)
    proposal = Proposal(plan, verify(changed), result.status is Status.OPTIMAL)
    ahead = finish_going_first(conversion.problem, previous)
    going_first = finish if ahead is None else min(finish, ahead)
    return Promise(conversion.time(finish), conversion.time(soonest), conversion.time(going_first), proposal)


def promise_by(plan: VerifiedPlan, job: ShopJob, wanted: Fraction, solve: Solve, seconds: float) -> Proposal:
    """The cheapest plan found that finishes the new job by a given time."""
    conversion, _ = _with_new_job(plan, job, wanted)
    deadline = conversion.ticks(wanted)
    question = _Question(plan, conversion, len(plan.shop.jobs), deadline)
    return _cheapest(
        question, lambda schedule: _with_promise(plan, conversion, schedule, deadline), solve, seconds
    )


def _finish_of_last(problem: Problem, schedule: Schedule) -> int:
    return problem.finishes_in(schedule)[-1]


def _earliest_of_all(problem: Problem, previous: Previous, solve: Solve, seconds: float) -> Result:
    *others, new = problem.jobs
    # Only the new job's end counts, so the least cost is the earliest finish.
    racing = (*(replace(other, weight=0) for other in others), replace(new, due=0, weight=1))
    race = replace(problem, jobs=racing, objective=Objective.TARDINESS)
    result = solve(race, Options(seconds, start=_first_try(race, previous)))
    if result.schedule is None:
        return result
    finish = _finish_of_last(problem, result.schedule)
    promised = replace(problem, jobs=(*others, replace(new, due=finish, deadline=finish)))
    # Any plan within these deadlines keeps the promise, so the choice among them goes to the calmest.
    ceiling = sum(promised.cost(index, other.deadline or 0) for index, other in enumerate(promised.jobs))
    return replace(result, schedule=steadied(promised, result.schedule, previous, ceiling))


def _earliest_nearby(problem: Problem, previous: Previous, soonest: int) -> Result:
    *others, new = problem.jobs
    # The others cost nothing within their limits. Their weights guide the search back once they pass one.
    held = (job if job.deadline is None else replace(job, due=job.deadline) for job in others)
    racing = (*held, replace(new, due=0, weight=max(1, *(job.weight for job in problem.jobs))))
    schedule = repair(replace(problem, jobs=racing, objective=Objective.TARDINESS), previous)
    return Result() if schedule is None else Result(schedule, _finish_of_last(problem, schedule), soonest)


def _first_try(problem: Problem, previous: Previous) -> Schedule | None:
    """The cheapest valid mending or, with none valid, the one that breaks the fewest rules."""

    def faults_and_cost(schedule: Schedule) -> tuple[int, int]:
        verdict = check(problem, schedule)
        return len(verdict.violations), verdict.objective

    return min(mendings(problem, previous), key=faults_and_cost, default=None)


def _cheapest(
    question: _Question, as_plan: Callable[[Schedule], Plan], solve: Solve, seconds: float
) -> Proposal:
    present, conversion, job, deadline = question
    soonest = finish_alone(conversion.problem, job)
    is_frozen = present.source.progress.is_frozen
    if soonest is not None and soonest > deadline:
        earliest = conversion.clock.format_time(conversion.time(soonest))
        within = " and keep the frozen hours" if is_frozen else ""
        raise Refused(f"No plan can do that{within}: even alone, the job's earliest finish is {earliest}.")
    exact = answers_exactly(present)
    problem = conversion.problem if exact else harm_problem(conversion, present)
    limited = problem.jobs[job].ending_by(deadline)
    problem = replace(problem, jobs=(*problem.jobs[:job], limited, *problem.jobs[job + 1 :]))
    previous = conversion.placements(present.operations)
    loose = without_jobs(problem, previous, [job])
    if not exact:
        found = repair(problem, loose)
        if found is None:
            raise _refusal(_NOT_FOUND, question)
        return Proposal(present, verify(as_plan(found)))

    result = solve(problem, Options(seconds, start=_first_try(problem, loose)))
    if result.schedule is None or result.objective is None:
        raise _refusal(_IMPOSSIBLE if result.causes else _NOT_FOUND, question)
    schedule = steadied(problem, result.schedule, previous, result.objective)
    cheapest = Proposal(present, verify(as_plan(schedule)), result.status is Status.OPTIMAL)
    if cheapest.moves <= _FEW_MOVES:
        return cheapest
    schedule = steadied(problem, schedule, previous, a_little_more(problem, schedule, Fraction(1, 10)))
    return cheapest_and_calmer(cheapest, Proposal(present, verify(as_plan(schedule))))


def _refusal(reason: str, question: _Question) -> Refused:
    """With the promises that may be in the way."""
    present, now = question.present, question.present.now or 0
    rows = zip(present.shop.jobs, present.jobs, strict=True)
    promised = [job.name for job, row in rows if job.promised is not None and row.end > now]
    return Refused(f"{reason} {_PROMISES.format(jobs_text(promised))}" if promised else reason)


def _with_new_job(plan: VerifiedPlan, job: ShopJob, due: Fraction) -> tuple[Conversion, int]:
    """The problem with the job last, and the job's end if alone."""
    progress = plan.source.progress
    shop = with_job(plan.shop, progress, replace(job, due=due))
    times = [due, *(time for step in plan.operations for time in (step.start, step.end))]
    conversion = convert(shop, progress.now, progress.started, also=times)
    soonest = finish_alone(conversion.problem, len(plan.shop.jobs))
    if soonest is None:
        raise Refused("This job fits no open window of its machines, or needs more than is ever at hand.")
    return under_freeze(kept_as_in(conversion, plan), progress, plan.operations), soonest


def _with_promise(plan: VerifiedPlan, conversion: Conversion, schedule: Schedule, finish: int) -> Plan:
    date = conversion.clock.to_moment(conversion.time(finish))
    job = replace(conversion.shop.jobs[-1], due=date, promised=date)
    shop = replace(plan.shop, jobs=(*plan.shop.jobs, job))
    # One more job makes no plan cheaper, unless it can stand between two families and spare a changeover.
    bound = Fraction(0) if shop.changeovers else plan.source.bound
    return Plan(shop, conversion.to_operations(schedule), plan.source.progress, bound)
