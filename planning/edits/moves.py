"""The planner's own hand: moving a step, and pinning it."""

import heapq
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from shop.clock import ZERO
from shop.model import Moment, Shop, StepKey
from shop.plan import Plan
from shop.scenario import Scenario
from shop.text import jobs_text
from shop.validate import Refused
from shop.verified import VerifiedPlan
from shop.wording import missed_promise, violation_sentence
from solver.checker import check
from solver.construct.timing import place_in_order, shifted_left, start_order
from solver.problem import Problem, Schedule
from solver.result import Rule, Violation

Pin = Literal["none", "machine", "machine and start"]
NO_TIME = (
    f"{Rule.OPEN_TIME.value}: after that move some work finds no time at which "
    "its machine is open and everything it needs is at hand."
)


def queue(plan: VerifiedPlan, machine: int | None, without: int) -> list[int]:
    """The steps that wait for a machine, in order."""
    others = (index for index in start_order(plan.schedule) if index != without)
    return [i for i in others if plan.schedule[i].machine == machine and i not in plan.conversion.started]


@lru_cache(maxsize=2)  # asked for the preview, and again on the click
def moved(plan: VerifiedPlan, step: int, machine: int | None, before: int | None) -> Schedule:
    """The plan with a step put ahead of another, or last. Every other queue keeps its order.

    The step's own pin gives way. Raises Refused, naming the rule that the move would break.
    """
    conversion = plan.conversion
    refuse_to_move(plan, step, machine)
    if before in conversion.started:
        raise refusal(plan, Rule.NOT_IN_THE_PAST, step)
    line = queue(plan, machine, without=step)
    place = len(line) if before is None else line.index(before)
    order = _order(plan, step, machine, [*line[:place], step, *line[place:]])
    if order is None:
        raise Refused(
            f"{Rule.STEP_ORDER.value}: in that place {conversion.step_name(step)} "
            "would have to wait for work that itself waits for it."
        )

    problem = let_go(plan, step)
    pinned_ahead = [plan.schedule[i].start for i in line[:place] if problem.steps[i].pinned_start is not None]
    held_back = with_step(problem, step, not_before=max([problem.steps[step].not_before, *pinned_ahead]))
    machines = [machine if i == step else placed.machine for i, placed in enumerate(plan.schedule)]
    schedule = place_in_order(held_back, order, machines, around_pins=True)
    if schedule is None:
        raise Refused(NO_TIME)
    return checked_move(plan, problem, schedule, step, line[place:])


def refusal(plan: VerifiedPlan, rule: Rule, step: int, machine: int | None = None) -> Refused:
    return Refused(violation_sentence(plan.conversion, Violation(rule, (step,), machine)))


def refuse_to_move(plan: VerifiedPlan, step: int, machine: int | None) -> None:
    """Raises Refused unless the step may go to the machine at all."""
    if step in plan.conversion.started:
        raise Refused(f"Started work stays: {plan.conversion.step_name(step)} has already begun.")
    if machine not in dict(plan.problem.steps[step].modes):
        raise refusal(plan, Rule.ELIGIBILITY, step, machine)


def let_go(plan: VerifiedPlan, step: int) -> Problem:
    """The step loses its pins. Nothing else comes forward into frozen hours or a gap left by hand.

    The planner may break a promise, and is told by `overruled`.
    """
    problem, conversion, progress = plan.problem.without_deadlines, plan.conversion, plan.source.progress
    frozen_until = conversion.ticks_up(progress.frozen_until or ZERO) if progress.is_frozen else 0
    without_gaps = shifted_left(problem, plan.schedule) or plan.schedule
    steps = []
    for entry, placed, soonest in zip(problem.steps, plan.schedule, without_gaps, strict=True):
        held = placed.start if placed.start > soonest.start else min(frozen_until, placed.start)
        steps.append(replace(entry, not_before=held) if held > entry.not_before else entry)
    own = max(problem.steps[step].not_before, conversion.ticks_up(plan.now or ZERO))
    steps[step] = replace(steps[step], pinned_machine=None, pinned_start=None, not_before=own)
    return replace(problem, steps=tuple(steps))


def checked_move(
    plan: VerifiedPlan, problem: Problem, schedule: Schedule, step: int, behind: list[int]
) -> Schedule:
    """Raises Refused if the schedule breaks a rule, or a pin keeps ahead a step that was to go behind."""
    for other in behind:
        if problem.steps[other].pinned_start is not None and schedule[other].start < schedule[step].start:
            raise refusal(plan, Rule.PINNED_START, other)
    if violations := check(problem, schedule).violations:
        raise Refused(violation_sentence(plan.conversion, violations[0]))
    return schedule


def cost_of(plan: VerifiedPlan, schedule: Schedule) -> Fraction:
    return plan.conversion.cost(plan.problem.total_cost(schedule))


def lateness_changes(plan: VerifiedPlan, schedule: Schedule) -> tuple[list[str], list[str], list[str]]:
    """The jobs that become late, those that get later, and those that come on time; the dearest first."""
    problem, finishes = plan.problem, plan.problem.finishes_in(schedule)
    newly: list[str] = []
    later: list[str] = []
    rescued = []
    for job in sorted(
        range(len(finishes)), key=lambda j: -problem.jobs[j].weight * abs(finishes[j] - plan.end_of(j))
    ):
        typed, due, before, after = (
            plan.shop.jobs[job],
            problem.jobs[job].due,
            plan.end_of(job),
            finishes[job],
        )
        if typed.due is not None and after > max(due, before):
            (later if before > due else newly).append(typed.name)
        elif typed.due is not None and after <= due < before:
            rescued.append(typed.name)
    return newly, later, rescued


def overruled(plan: VerifiedPlan, schedule: Schedule, step: int) -> list[str]:
    """Sentences on the promises that moving the step breaks, and the frozen work that it pushes."""
    conversion, progress = plan.conversion, plan.source.progress
    finishes = enumerate(plan.problem.finishes_in(schedule))
    later = ((plan.shop.jobs[job], conversion.time(end)) for job, end in finishes if end > plan.end_of(job))
    sentences = list(filter(None, (missed_promise(job, end, plan.clock, "would end") for job, end in later)))
    until = progress.frozen_until or ZERO
    frozen = (row for row in plan.steps if progress.is_frozen and row.start < until and row.index != step)
    if pushed := dict.fromkeys(row.job for row in frozen if schedule[row.index] != plan.schedule[row.index]):
        when = plan.clock.format_time(until)
        sentences.append(f"It pushes work that is frozen until {when}: {jobs_text(list(pushed))}.")
    return sentences


def by_hand(plan: VerifiedPlan, changed: Plan, scenario: Scenario) -> Scenario:
    """The scenario once the planner has kept a move or a pin."""
    baseline = scenario.baseline if changed.operations == plan.operations else plan.source
    return replace(scenario, shop=changed.shop, plan=changed, baseline=baseline)


def with_pins(plan: VerifiedPlan, schedule: Schedule, pins: dict[int, Pin]) -> Plan:
    """The schedule as the plan, with these steps pinned where it has them, or freed."""
    conversion, shop = plan.conversion, plan.shop
    loosened = conversion.eased_to(plan.problem.finishes_in(schedule)) is not conversion
    typed = [(job, step) for job in shop.jobs for step in job.steps]
    for index, pin in pins.items():
        job, step = typed[index]
        machine = None if pin == "none" else conversion.machine_name(schedule[index].machine)
        start = conversion.time(schedule[index].start) if pin == "machine and start" else None
        loosened |= step.pinned_machine not in (None, machine)
        loosened |= step.pinned_start is not None and conversion.clock.opening(step.pinned_start) != start
        moment = None if start is None else conversion.clock.to_moment(start)
        shop = pinned(shop, job.key_of(step), machine, moment)
    # A new pin only takes plans away, so the bound holds; a loosened pin or promise may allow cheaper ones.
    bound = Fraction(0) if loosened else plan.source.bound
    operations = plan.operations if schedule is plan.schedule else conversion.to_operations(schedule)
    return Plan(shop, operations, plan.source.progress, bound)


def pinned(shop: Shop, key: StepKey, machine: str | None, start: Moment | None) -> Shop:
    jobs = list(shop.jobs)
    for index, job in enumerate(jobs):
        if job.name == key[0]:
            steps = (
                replace(step, pinned_machine=machine, pinned_start=start) if job.key_of(step) == key else step
                for step in job.steps
            )
            jobs[index] = replace(job, steps=tuple(steps))
    return shop if tuple(jobs) == shop.jobs else replace(shop, jobs=tuple(jobs))  # what is known of it stays


def with_step(problem: Problem, index: int, **fields: int | None) -> Problem:
    step = replace(problem.steps[index], **fields)  # type: ignore[arg-type]
    return replace(problem, steps=(*problem.steps[:index], step, *problem.steps[index + 1 :]))


def _order(plan: VerifiedPlan, step: int, machine: int | None, line: list[int]) -> list[int] | None:
    """All steps, close to their present order of start, so that queues and jobs run in order."""
    queues: dict[int | None, list[int]] = defaultdict(list)
    for index in start_order(plan.schedule):
        if index != step and plan.schedule[index].machine is not None:
            queues[plan.schedule[index].machine].append(index)
    queues[machine] = line
    followers: dict[int, list[int]] = defaultdict(list)
    blockers = [0] * len(plan.schedule)
    arcs = [pair for chain in queues.values() for pair in pairwise(chain)]
    arcs += [(ahead, index) for index, before in enumerate(plan.problem.predecessors) for ahead in before]
    for ahead, behind in arcs:
        followers[ahead].append(behind)
        blockers[behind] += 1

    def rank(index: int) -> tuple[int, int]:
        # The moved step is first in line for shared resources as soon as its turn comes.
        return -1 if index == step else plan.schedule[index].start, index

    ready = sorted(rank(index) for index, count in enumerate(blockers) if not count)
    order = []
    while ready:
        order.append(index := heapq.heappop(ready)[1])
        for follower in followers[index]:
            blockers[follower] -= 1
            if not blockers[follower]:
                heapq.heappush(ready, rank(follower))
    return order if len(order) == len(blockers) else None
