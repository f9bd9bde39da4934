"""Plans that stay closer to the one that the shop was working to."""

from dataclasses import replace
from fractions import Fraction

from planning.solving.repair import under_freeze
from planning.solving.steadying import a_little_more, steadied
from planning.what_if.proposal import Proposal
from shop.verified import VerifiedPlan, verify

_ALLOWANCES = (Fraction(2, 100), Fraction(10, 100), Fraction(25, 100))  # of the cost, tried in turn


def calmer_plans(plan: VerifiedPlan, baseline: VerifiedPlan) -> list[Proposal]:
    """Plans that cost a little more and move fewer jobs from the baseline, each clearly fewer."""
    previous = plan.conversion.placements(baseline.operations)
    problem = under_freeze(plan.conversion, plan.source.progress, plan.operations).problem
    offers: list[Proposal] = []
    schedule, calmest = plan.schedule, Proposal(baseline, plan)
    for share in _ALLOWANCES:
        if not calmest.moves:
            break
        schedule = steadied(problem, schedule, previous, a_little_more(problem, plan.schedule, share))
        offer = Proposal(
            baseline, verify(replace(plan.source, operations=plan.conversion.to_operations(schedule)))
        )
        if offer.clearly_calmer_than(calmest):
            calmest = offer
            offers = [*(other for other in offers if other.plan.cost < offer.plan.cost), offer]
    return offers
