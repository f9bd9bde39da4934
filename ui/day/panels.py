"""The panels that the pages place."""

from collections.abc import Callable
from contextlib import nullcontext

import streamlit as st

from shop.scenario import Scenario
from shop.verified import VerifiedPlan
from ui import frame, navigation
from ui.day import (
    changes_panel,
    drop_panel,
    help_panel,
    late_panel,
    promise_panel,
    replan_panel,
    saved_list,
    step_panel,
)
from ui.state import drops, session, workspace
from ui.state.activity import at_work
from ui.state.selection import selected
from ui.text import plain

_REPLAN, _PROMISE, _CHANGES = "Replan from now", "Promise a date", "What changed"
_PATIENCE = 4  # seconds; most repairs then appear with no progress bar before them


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


def selected_step(plan: VerifiedPlan) -> None:
    """The step that the planner has clicked or dragged."""
    if drop := drops.pending(plan):
        drop_panel.render(plan, drop)
    elif (step := selected(plan)) is not None:
        step_panel.render(plan, step)


@st.fragment
@at_work()
def day_tools(plan: VerifiedPlan) -> None:
    """A bar of tabs above the chart. The first is empty, and so closes the tool that was open."""
    workspace.rerun_if_replaced(plan)
    scenario = workspace.scenario()
    if scenario is None:
        return
    if st.session_state.get("just_replanned"):
        # Until the repair ends, since the progress bar's timer may still send the tab that was open.
        st.session_state.update(day_tool=_CHANGES, just_replanned=workspace.solving() is not None)
    tools: dict[str, Callable[[], None]] = {
        "Why late": lambda: late_panel.render(plan),
        "What would help": lambda: help_panel.render(plan),
        _REPLAN: lambda: _replan(plan, scenario),
        _PROMISE: lambda: promise_panel.render(plan),
        _CHANGES: lambda: changes_panel.render(plan, scenario),
    }
    _, *tabs = st.tabs(["Chart", *tools], key="day_tool", on_change="rerun")
    for number, ((name, draw), tab) in enumerate(zip(tools.items(), tabs, strict=True)):
        if not tab.open:
            continue
        # A form grows at its end, where its answer comes too. The other tools know where theirs stands.
        key, is_form = f"tool-{number}", name in (_REPLAN, _PROMISE)
        with tab, st.container(key=key), frame.in_sight(key) if is_form else nullcontext():
            if workspace.solving():
                st.caption("Planning… This comes back with the new plan.")
                if name == _REPLAN or (is_form and not scenario.stale):
                    # Or the browser may miss the form's values in the quick runs that end a solve.
                    with st.container(key="unseen-form"):
                        draw()
            elif scenario.stale and name != _REPLAN:
                st.caption("The data has changed since this plan was made. Update the plan first.")
            else:
                draw()


def _replan(plan: VerifiedPlan, scenario: Scenario) -> None:
    if replan_panel.render(plan, scenario):
        st.session_state["just_replanned"] = True  # before the wait, which a rerun may cut short
        with st.spinner("Working the news in…"):
            session.tab().wait_for_solve(_PATIENCE)
        st.rerun()
