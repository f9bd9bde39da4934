"""Choosing, among plans of about one cost, the one that moves the fewest jobs."""

from fractions import Fraction

from planning.solving.repair import UNTIL_STOPPED
from solver.checker import check
from solver.problem import Placement, Problem, Schedule
from solver.steady import Limits, steady


def worth_offering(saving: Fraction, cost: Fraction) -> bool:
    """Whether a saving is more than two searches differ by anyway."""
    return saving > 0 and saving * 100 >= cost


def a_little_more(problem: Problem, schedule: Schedule, share: Fraction) -> int:
    """The plan's cost and a share on top. Where little is late, the share is of a few jobs' delay."""
    cost = check(problem, schedule).objective
    pairs = zip(problem.steps, schedule, strict=True)
    typical = sum(problem.jobs[step.job].weight * (placed.end - placed.start) for step, placed in pairs)
    return cost + int(share * max(cost, 4 * typical // len(problem.jobs)))


def steadying_seconds(problem: Problem) -> float:
    """How long to search for fewer moves."""
    return min(2.0, len(problem.steps) / 20)


def steadied(
    problem: Problem,
    schedule: Schedule,
    previous: tuple[Placement | None, ...],
    allowed: int,
    limits: Limits = UNTIL_STOPPED,
) -> Schedule:
    """A valid plan within the allowed cost that moves as little from `previous` as can be found."""
    calmer = steady(problem, schedule, previous, allowed, steadying_seconds(problem), limits)
    verdict = check(problem, calmer)
    return calmer if verdict.valid and verdict.objective <= allowed else schedule
