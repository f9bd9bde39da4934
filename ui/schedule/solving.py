"""One button and one choice; then the progress, and the reasons when no plan comes of it."""

from dataclasses import replace
from typing import NoReturn

import streamlit as st

from host.log import see_the_log
from planning.solving.planner import Failure
from shop import wording
from shop.text import round_up
from solver.runtime.kernel_cache import engine_state
from ui import navigation
from ui.state import searches, workspace
from ui.state.session import tab, wishes
from ui.text import bullets, plain

WAITS = {2: "2 seconds", 10: "10 seconds", 30: "30 seconds", 120: "2 minutes", 600: "10 minutes"}
_PATIENCE = 1.0  # seconds; a small shop's plan then appears with no progress bar before it
_ENGINE_NOTES = {
    "compiling": "The fast planner is still being set up, which happens once. "
    "Until it is ready, large shops get weaker plans.",
    "failed": "The fast planner could not be set up, so large shops get weaker plans. "
    "Start Duewise again to try once more.",
    "unavailable": "The fast planner is not available on this computer. "
    "Plans are still checked and valid, but large shops need a longer wait for a good one.",
}


def plan_button(disabled: bool = False) -> None:
    """For the pages before the schedule: goes there, and plans unless the plan is up to date."""
    current = workspace.plan() is not None and not workspace.is_stale()
    label = "Show the schedule" if current else _verb()
    icon = ":material/arrow_forward:" if current else ":material/play_arrow:"
    if st.button(label, type="primary", icon=icon, key="plan_and_go", disabled=disabled):
        plan_and_go()


def plan_and_go() -> NoReturn:
    wishes().plan_on_arrival = workspace.plan() is None or workspace.is_stale()
    navigation.go("schedule")


def controls(can_plan: bool) -> None:
    running = workspace.solving() is not None
    plan = workspace.plan()
    current = plan is not None and not workspace.is_stale()
    if plan and current and plan.proven and not running:
        return
    wait = st.selectbox(
        "How long to wait",
        WAITS,
        index=list(WAITS).index(wishes().wait),
        format_func=lambda seconds: f"Wait up to {WAITS[seconds]}",
        label_visibility="collapsed",
        disabled=running,
        key="wait_choice",
        width=210,
    )
    wishes().wait = wait
    st.button(
        "Look for a better plan" if current else _verb(),
        type="secondary" if current else "primary",
        icon=":material/play_arrow:",
        disabled=running or not can_plan,
        key="plan",
        on_click=_ask_for_a_plan,
    )


def start_if_asked() -> None:
    """In the page's body, so that the edit typed just before the click is already in."""
    if wishes().plan_on_arrival:
        if not workspace.faults():
            searches.begin()
            workspace.start_solve(st.session_state.get("wait_choice", wishes().wait))
        wishes().plan_on_arrival = False
        with st.spinner("Planning…"):
            tab().wait_for_solve(_PATIENCE)


def engine_note() -> None:
    state = engine_state()
    if note := _ENGINE_NOTES.get(state):
        details = plain(see_the_log()) if state == "failed" else ""
        st.caption(f":material/info: {note} {details}")


def no_plan(failure: Failure) -> None:
    conversion, result = failure.conversion, failure.result
    heading = "No plan keeps all the rules." if result.causes else "No plan was found."
    sentences = wording.result_notes(conversion, result)
    st.error(f"**{heading}**\n\n{bullets(sentences, most=12)}", icon=":material/block:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if result.fitting_horizon is not None:
            clock, time = conversion.clock, conversion.time(result.fitting_horizon)
            time = time if clock.dated else round_up(time)
            text = clock.format_time(time) if clock.dated else clock.format_duration(time)
            if st.button(plain(f"Set the horizon to {text} and plan"), type="primary"):
                shop = replace(conversion.shop, horizon=clock.to_moment(time))
                workspace.edit(shop, "Time horizon")
                _ask_for_a_plan()
                st.rerun()
        navigation.link("grid", "Edit the jobs")
        navigation.link("rules", "Edit the rules")


def _verb() -> str:
    return "Update the plan" if workspace.plan() else "Make the plan"


def _ask_for_a_plan() -> None:
    wishes().plan_on_arrival = True
