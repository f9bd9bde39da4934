"""The chart beside its figures: of the saved plan, or of the best so far while a solve runs."""

import time
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from planning.solving.planner import SolveState
from shop.conversion import Conversion
from shop.verified import VerifiedPlan, verify_schedule
from ui.chart import board
from ui.schedule import figures
from ui.state import drops, workspace

_STEPS_A_SECOND = 400  # a larger plan is drawn less often, since drawing takes the cores from the search


class _Glimpse(NamedTuple):
    of: Conversion  # tells one solve from the next
    plan: VerifiedPlan
    at: float


def render(plan: VerifiedPlan, tools: Callable[[], None] | None, live: bool = False) -> None:
    """`tools` draws what stands above the chart, where the figures stay in sight beside it."""
    with st.container(horizontal=True, gap="medium", key="plan_view"):
        with st.container(width=215):
            drop = drops.pending(plan)
            if drop and drop.preview:
                figures.render(drop.preview, passing="Not kept yet")
            else:
                figures.render(plan, workspace.is_stale(), passing="Best so far" if live else "")
        with st.container(key="chart", gap="xsmall"):
            above = st.container(key="day_tools")
            board.render(plan)  # first, since a tool may take its time
        if tools:
            with above:
                tools()


@st.fragment(run_every=1)
def live(saved: VerifiedPlan | None, tools: Callable[[], None] | None) -> None:
    state = workspace.solving()
    if best := state and _best_so_far(state):
        render(best, tools, live=True)
    elif saved:
        render(saved, tools)


def _best_so_far(state: SolveState) -> VerifiedPlan | None:
    last: _Glimpse | None = st.session_state.get("glimpse")
    schedule = state.result.schedule
    if last and last.of is state.conversion:
        is_recent = time.monotonic() - last.at < len(last.plan.schedule) / _STEPS_A_SECOND
        if is_recent or schedule in (None, last.plan.schedule):
            return last.plan
    if schedule is None or state.seconds < len(schedule) / _STEPS_A_SECOND / 8:  # the start counts most
        return None
    plan = verify_schedule(state.conversion, schedule)
    st.session_state["glimpse"] = _Glimpse(state.conversion, plan, time.monotonic())
    return plan
