"""What would help: each remedy's saving, measured by solving."""

import time
from dataclasses import dataclass, replace
from fractions import Fraction

from planning.checked import CheckedPlan, Refused, certain, planned_from, pose
from planning.proposal import Proposal, steadied
from planning.remedies import remedies
from planning.solves import Solve
from sheets.shop import Shop
from solver.result import Options

_SHOWN = 5


@dataclass(frozen=True)
class Saving:
    title: str
    amount: Fraction  # against the best plan found with no change
    proposal: Proposal  # proven: so is the best plan with no change, and the amount is exact


@dataclass(frozen=True)
class Help:
    savings: list[Saving]  # the largest first
    unchanged: Proposal | None  # a cheaper plan that needs no change at all
    tried: int
    untried: int


def what_would_help(plan: CheckedPlan, solve: Solve, seconds_each: float, seconds: float) -> Help:
    """The shop as it is gets the same time first, so that more searching is not taken for a saving."""
    until = time.monotonic() + seconds
    base = plan if plan.report.proven else _solved(plan, plan.shop, solve, seconds_each) or plan
    candidates = remedies(base) if base.objective else []
    found, tried = [], 0
    for remedy in candidates:
        if time.monotonic() > until:
            break
        changed = _solved(base, remedy.changed_shop(), solve, seconds_each)
        tried += changed is not None
        if changed and changed.cost < base.cost:
            found.append((remedy.title, changed))
    found.sort(key=lambda entry: entry[1].cost)
    savings = [
        Saving(
            title,
            base.cost - changed.cost,
            _calm(plan, changed, base.report.proven and changed.report.proven),
        )
        for title, changed in found[:_SHOWN]
    ]
    unchanged = _calm(plan, base, base.report.proven) if base.cost < plan.cost else None
    return Help(savings, unchanged, tried, len(candidates) - tried)


def _solved(plan: CheckedPlan, shop: Shop, solve: Solve, seconds: float) -> CheckedPlan | None:
    progress = plan.planned.progress
    try:
        conversion = pose(shop, progress, plan.plan)
    except Refused:
        return None
    result = solve(conversion.problem, Options(seconds, start=conversion.starting_point(plan.plan)))
    return None if result.schedule is None else certain(planned_from(conversion, progress, result))


def _calm(present: CheckedPlan, plan: CheckedPlan, proven: bool) -> Proposal:
    conversion = plan.conversion
    schedule = steadied(plan.problem, plan.schedule, conversion.placements(present.plan), plan.objective)
    return Proposal(present, certain(replace(plan.planned, plan=conversion.to_plan(schedule))), proven)
