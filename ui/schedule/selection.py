"""The step that the planner has clicked. It is kept by name, so that it outlives a new plan."""

import streamlit as st

from planning.checked import CheckedPlan
from ui.day import workspace


def selected(checked: CheckedPlan) -> int | None:
    """Its index in the plan's steps."""
    plan_id, step = st.session_state.get("selected_step", (None, None))
    return checked.conversion.step_index.get(step) if plan_id == _plan_id() else None


def select(checked: CheckedPlan, index: int | None) -> None:
    step = None if index is None else (checked.report.steps[index].job, checked.report.steps[index].step)
    st.session_state["selected_step"] = _plan_id(), step


def _plan_id() -> str | None:
    saved = workspace.saved()
    return saved.id if saved else None
