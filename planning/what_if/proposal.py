"""A plan offered in answer to a question, to take or leave."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from planning.analysis.compare import Difference, Translation, differences
from shop.scenario import Scenario
from shop.verified import VerifiedPlan

_CLEARLY_FEWER = Fraction(3, 4)  # of the moves


@dataclass(frozen=True)
class Proposal:
    """A plan, against the present one."""

    present: VerifiedPlan
    plan: VerifiedPlan
    proven: bool = False  # that no answer to the question is better
    calmer: "Proposal | None" = None  # a dearer answer that moves fewer jobs

    @property
    def extra_cost(self) -> Fraction:
        """In the new plan's unit."""
        return Translation(self.present, self.plan).extra_cost(self.present.cost, self.plan.cost)

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.present, self.plan)

    @property
    def payers(self) -> list[Difference]:
        """The jobs of the present plan that would cost more."""
        return [change for change in self.differences if change.before and change.extra_cost > 0]

    @property
    def moves(self) -> int:
        """The number of jobs with a step on another machine, or at another place in its queue."""
        return sum(change.moved for change in self.differences)

    @property
    def slips(self) -> int:
        """The number of jobs that only run at other times."""
        return sum(change.slipped for change in self.differences)

    def clearly_calmer_than(self, other: "Proposal") -> bool:
        return self.moves < other.moves and self.moves <= _CLEARLY_FEWER * other.moves

    def taken(self, scenario: Scenario) -> Scenario:
        """The scenario once the planner has accepted this plan."""
        plan = self.plan.source
        return replace(scenario, shop=plan.shop, plan=plan, baseline=self.present.source)


def cheapest_and_calmer(cheapest: Proposal, calmer: Proposal) -> Proposal:
    """The one that is better in both respects, or else the cheapest, with a much calmer one beside it."""
    if calmer.moves >= cheapest.moves:
        return cheapest
    if calmer.plan.cost <= cheapest.plan.cost:
        return replace(calmer, proven=cheapest.proven)
    return replace(cheapest, calmer=calmer) if calmer.clearly_calmer_than(cheapest) else cheapest
