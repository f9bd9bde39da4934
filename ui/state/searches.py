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
    after: Plan | None = None  # the first plan seen once it had ended


def begin() -> None:
    """A first plan, or one for new data, has nothing to be measured against."""
    plan = None if workspace.is_stale() else workspace.plan()
    st.session_state["search"] = plan and _Search(workspace.scenario_id(), plan)


def outcome(plan: VerifiedPlan) -> str | None:
    """A sentence, for as long as this is the plan that the search left."""
    search: _Search | None = st.session_state.get("search")
    if search is None or search.scenario_id != workspace.scenario_id() or workspace.solving():
        return None
    before, search.after = search.before, search.after or plan.source.without_bound
    same_data = (before.shop, before.source.progress) == (plan.shop, plan.source.progress)
    if not same_data or search.after != plan.source.without_bound:
        return None
    return wording.search_gain(before.cost, plan.cost, plan.clock)
