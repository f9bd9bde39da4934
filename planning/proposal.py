"""A plan offered in answer to a question, to take or leave."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from planning.checked import CheckedPlan
from planning.compare import Difference, differences
from solver.checker import check
from solver.problem import Placement, Problem, Schedule
from solver.steady import steady
from store.work import Work


@dataclass(frozen=True)
class Proposal:
    present: CheckedPlan
    plan: CheckedPlan
    proven: bool = False  # that no answer to the question is better

    @property
    def extra_cost(self) -> Fraction:
        return self.plan.cost - self.present.cost

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.present, self.plan)

    @property
    def payers(self) -> list[Difference]:
        """The jobs of the present plan that would cost more."""
        return [change for change in self.differences if change.before and change.extra_cost > 0]

    @property
    def moves(self) -> int:
        return sum(change.moved for change in self.differences)

    def taken(self, work: Work) -> Work:
        planned = self.plan.planned
        return replace(work, shop=planned.shop, planned=planned, baseline=self.present.planned)


def steadying_seconds(problem: Problem) -> float:
    return min(1.0, 0.1 + len(problem.steps) / 100)


def steadied(
    problem: Problem, schedule: Schedule, previous: tuple[Placement | None, ...], allowed: int
) -> Schedule:
    """A valid plan within the allowed cost that moves as little from `previous` as can be found."""
    calmer = steady(problem, schedule, previous, allowed, steadying_seconds(problem))
    verdict = check(problem, calmer)
    return calmer if verdict.valid and verdict.objective <= allowed else schedule
