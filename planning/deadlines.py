"""What a hard date costs: putting a late job on time, and promising a new one."""

from dataclasses import dataclass, replace
from fractions import Fraction

from planning.checked import CheckedPlan, Refused, certain, with_job
from planning.override import Pin, with_pins
from planning.proposal import Proposal, steadied
from planning.solves import Solve
from sheets.convert import Conversion, convert
from sheets.shop import ShopJob
from solver.checker import check
from solver.problem import Objective, Placement, Problem, Schedule
from solver.result import Options, Status
from solver.timing import alone, place_in_order, start_order
from store.work import Planned

_STEPS_PLACED = 8000  # in looking for a first answer; keeps that to a fraction of a second


@dataclass(frozen=True)
class Promise:
    """A new job in the plan, due at `finish`."""

    job: ShopJob
    finish: Fraction
    earliest_alone: Fraction
    proposal: Proposal


def on_time(plan: CheckedPlan, job: int, solve: Solve, seconds: float) -> Proposal:
    """The cheapest plan found that has the job on time. It is pinned there, or a solve would undo it."""
    due = plan.problem.jobs[job].due
    schedule, proven = _cheapest_by(plan.conversion, job, due, plan.schedule, plan.schedule, solve, seconds)
    waiting = (step for step in plan.problem.steps_of[job] if step not in plan.conversion.started)
    pins: dict[int, Pin] = dict.fromkeys(waiting, "machine and start")
    return Proposal(plan, certain(with_pins(plan, schedule, pins)), proven)


def earliest_promise(plan: CheckedPlan, job: ShopJob, solve: Solve, seconds: float) -> Promise:
    """The earliest finish that makes no other job later than its due date or its present end."""
    conversion, previous, soonest = _with_new_job(plan, job, Fraction(0))
    problem, new = conversion.problem, len(plan.shop.jobs)
    ends = [placed.end if placed else 0 for placed in previous]
    protected = tuple(
        replace(other, deadline=max(other.due, ends[problem.steps_of[index][-1]]))
        for index, other in enumerate(problem.jobs[:new])
    )
    # Only the new job's end counts, so the least cost is the earliest finish.
    racing = (*(replace(other, weight=0) for other in protected), replace(problem.jobs[new], due=0, weight=1))
    race = replace(problem, jobs=racing, objective=Objective.TARDINESS)
    result = solve(race, Options(seconds, start=_best_insertion(race, previous)))
    if result.schedule is None:
        found = "No plan takes" if result.causes else "No plan was found that takes"
        within = " within the time horizon" if problem.horizon is not None else ""
        raise Refused(f"{found} this job{within} without making another one late.")
    finish = result.schedule[-1].end
    promised = replace(problem, jobs=(*protected, replace(problem.jobs[new], due=finish, deadline=finish)))
    # Any plan within these deadlines keeps the promise, so the choice among them goes to the calmest.
    ceiling = sum(promised.cost(index, other.deadline or 0) for index, other in enumerate(promised.jobs))
    schedule = steadied(promised, result.schedule, previous, ceiling)
    return _promise(plan, conversion, schedule, schedule[-1].end, soonest, result.status is Status.OPTIMAL)


def promise_by(plan: CheckedPlan, job: ShopJob, wanted: Fraction, solve: Solve, seconds: float) -> Promise:
    """The cheapest plan found that finishes the new job by a given time."""
    conversion, previous, soonest = _with_new_job(plan, job, wanted)
    new, deadline = len(plan.shop.jobs), conversion.ticks(wanted)
    start = _best_insertion(_with_deadline(conversion.problem, new, deadline), previous)
    schedule, proven = _cheapest_by(conversion, new, deadline, start, previous, solve, seconds)
    return _promise(plan, conversion, schedule, deadline, soonest, proven)


def _cheapest_by(
    conversion: Conversion,
    job: int,
    deadline: int,
    start: Schedule | None,
    previous: tuple[Placement | None, ...],
    solve: Solve,
    seconds: float,
) -> tuple[Schedule, bool]:
    problem = _with_deadline(conversion.problem, job, deadline)
    own = alone(conversion.problem, job)
    if own and own[-1].end > deadline:
        earliest = conversion.clock.format_time(conversion.time(own[-1].end))
        raise Refused(f"No plan can do that: even alone, the job's earliest finish is {earliest}.")
    if start is None or not check(problem, start).valid:
        start = _best_insertion(problem, previous, job) or start
    result = solve(problem, Options(seconds, start=start))
    if result.schedule is None or result.objective is None:
        raise Refused(
            "No plan can do that, given the pins, the started work, the changeovers and the time horizon."
            if result.causes
            else "No such plan was found in the time allowed. One may still exist."
        )
    return steadied(problem, result.schedule, previous, result.objective), result.status is Status.OPTIMAL


def _with_deadline(problem: Problem, job: int, deadline: int) -> Problem:
    jobs = (*problem.jobs[:job], replace(problem.jobs[job], deadline=deadline), *problem.jobs[job + 1 :])
    return replace(problem, jobs=jobs)


def _with_new_job(
    plan: CheckedPlan, job: ShopJob, due: Fraction
) -> tuple[Conversion, tuple[Placement | None, ...], int]:
    """The problem with the job last, the present plan on its ticks, and the job's end if alone."""
    progress = plan.planned.progress
    shop = with_job(plan.shop, progress, replace(job, due=due))
    times = [due, *(time for step in plan.plan for time in (step.start, step.end))]
    conversion = convert(shop, progress.now, progress.started, also=times)
    own = alone(conversion.problem, len(plan.shop.jobs))
    if own is None:
        raise Refused("This job fits no open window of its machines, or needs more than is ever at hand.")
    return conversion, conversion.placements(plan.plan), own[-1].end


def _promise(
    plan: CheckedPlan, conversion: Conversion, schedule: Schedule, finish: int, soonest: int, proven: bool
) -> Promise:
    job = replace(conversion.shop.jobs[-1], due=conversion.clock.to_moment(conversion.time(finish)))
    shop = replace(plan.shop, jobs=(*plan.shop.jobs, job))
    # One more job makes no plan cheaper, unless it can stand between two families and spare a changeover.
    bound = Fraction(0) if shop.changeovers else plan.planned.bound
    planned = Planned(shop, conversion.to_plan(schedule), plan.planned.progress, bound)
    proposal = Proposal(plan, certain(planned), proven)
    return Promise(job, conversion.time(finish), conversion.time(soonest), proposal)


def _best_insertion(
    problem: Problem, previous: tuple[Placement | None, ...], job: int = -1
) -> Schedule | None:
    """A first answer for the solver to improve: the job at a few places in the present order."""
    steps, own = problem.steps_of[job], alone(problem, job % len(problem.jobs))
    if own is None:
        return None
    filled = dict(zip(steps, own, strict=True))
    schedule = tuple(filled.get(i) or placed or own[0] for i, placed in enumerate(previous))
    others = [index for index in start_order(schedule) if index not in filled]
    machines = [placed.machine for placed in schedule]
    tries = max(2, min(40, _STEPS_PLACED // len(schedule)))
    best: tuple[int, Schedule] | None = None
    for place in sorted({len(others) * number // (tries - 1) for number in range(tries)}):
        order = [*others[:place], *steps, *others[place:]]
        candidate = place_in_order(problem, order, machines, around_pins=True)
        if candidate and (verdict := check(problem, candidate)).valid:
            best = min(
                best or (verdict.objective, candidate), (verdict.objective, candidate), key=lambda b: b[0]
            )
    return best[1] if best else None
