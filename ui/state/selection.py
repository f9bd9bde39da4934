"""The step that the planner has clicked. It is kept by name, so that it outlives a new plan."""

import streamlit as st

from shop.verified import VerifiedPlan
from ui.state import workspace


def selected(plan: VerifiedPlan) -> int | None:
    """Its index in the plan's steps."""
    scenario_id, step = st.session_state.get("selected_step", (None, None))
    return plan.conversion.step_index.get(step) if scenario_id == workspace.scenario_id() else None


def select(plan: VerifiedPlan, index: int | None) -> None:
    step = None if index is None else plan.steps[index].key
    st.session_state["selected_step"] = workspace.scenario_id(), step
