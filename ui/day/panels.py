"""The panels that the pages place."""

import streamlit as st

from planning.checked import CheckedPlan
from ui import navigation
from ui.day import (
    changes_panel,
    help_panel,
    late_panel,
    promise_panel,
    replan_panel,
    saved_list,
    step_panel,
    workspace,
)
from ui.text import plain

_TOOLS = ("Why late", "What would help", "Replan from now", "Promise a date", "What changed")


def resume_offer() -> None:
    """For a tab with no plan open: the work saved last."""
    entries = [] if workspace.saved() else saved_list.entries()
    if not entries:
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="resume"):
        with st.container(gap=None):
            st.markdown(f"**{plain(entries[0].name)}**")
            st.caption(saved_list.details(entries[0]))
        if len(entries) > 1:
            navigation.link("saved", "All saved plans")
        if st.button("Continue where you left off", icon=":material/history:"):
            saved_list.open_plan(entries[0])


def selected_step(plan: CheckedPlan, step: int | None) -> None:
    with st.container(key="selected_step_place"):
        if step is not None:
            step_panel.render(plan, step)


@st.fragment
def day_tools(plan: CheckedPlan) -> None:
    workspace.rerun_if_replaced(plan)
    work = workspace.work()
    if work is None:
        return
    if st.session_state.pop("just_replanned", False):
        st.session_state["day_tool"] = _TOOLS[-1]
    with st.container(key="day_tools"):
        late, helps, replan, promise, changed = tabs = st.tabs(_TOOLS, key="day_tool", on_change="rerun")
        if workspace.solving():
            for tab in tabs:
                tab.caption("Planning… This comes back with the new plan.")
            return
        with replan:
            if replan_panel.render(plan, work):
                st.session_state["just_replanned"] = True
                st.rerun()
        if work.stale:
            for tab in (late, helps, promise, changed):
                tab.caption("The data has changed since this plan was made. Update the plan first.")
            return
        with late:
            late_panel.render(plan)
        with helps:
            help_panel.render(plan)
        with promise:
            promise_panel.render(plan)
        if changed.open:
            with changed:
                changes_panel.render(plan, work)
