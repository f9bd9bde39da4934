"""What this tab's last look for a better plan brought."""

from dataclasses import dataclass

import streamlit as st

from shop import wording
from shop.plan import Plan
from shop.verified import VerifiedPlan
from ui.state import workspace


@dataclass
class _Search:
    scenario_id: str
    before: VerifiedPlan
    after: Plan | None = None  # the saved plan, when first looked at after its end


def begin() -> None:
    """A first plan, or one for new data, has nothing to be measured against."""
    plan = None if workspace.is_stale() else workspace.plan()
    st.session_state["search"] = plan and _Search(workspace.scenario_id(), plan)


def outcome(plan: VerifiedPlan) -> str | None:
    """A sentence, for as long as this is the plan that the search left."""
    search: _Search | None = st.session_state.get("search")
    if search is None or search.scenario_id != workspace.scenario_id() or workspace.solving():
        return None
    # Not from `plan`, which the page may have taken before the search ended.
    if search.after is None and (left := workspace.plan()):
        search.after = left.source.without_bound
    before = search.before
    same_data = (before.shop, before.source.progress) == (plan.shop, plan.source.progress)
    if not same_data or search.after != plan.source.without_bound:
        return None
    if plan.cost >= before.cost and plan.missed_promises != before.missed_promises:
        is_saved = len(plan.missed_promises) < len(before.missed_promises)
        return (
            f"The last search {'saved' if is_saved else 'came closer to'} a promise, which comes before cost."
        )
    return wording.search_gain(before.cost, plan.cost, plan.clock)
