"""The Machine load tab: each group by day or week, and each machine in all."""

import streamlit as st

from planning.analysis.load import FULL, GroupLoad, group_loads
from planning.analysis.slack import SMALL_PLAN
from shop.text import count
from shop.verified import VerifiedPlan
from ui.columns import Column, lengths, numbers, show, texts
from ui.frame import switch
from ui.state import workspace
from ui.text import plain

_PERIODS = {"By day": (1, "working day"), "By week": (7, "week")}


def render(plan: VerifiedPlan) -> None:
    if len(plan.steps) > SMALL_PLAN:
        _by_group(plan)
    show(_machine_columns(plan), alt="Load per machine")


def _by_group(plan: VerifiedPlan) -> None:
    key = f"load-period-{workspace.scenario_id()}"
    with st.container(horizontal=True, vertical_alignment="center"):
        days, period = 1, "period"
        if plan.clock.dated:
            days, period = _PERIODS[switch("Period", list(_PERIODS), key=key)]
        labels, loads = group_loads(plan, days)
        if not labels:
            return
        st.markdown(_bottleneck(loads[0], period), width="stretch")
    columns, colours = [texts("Group", [load.group for load in loads], pinned=True)], [[""] * len(loads)]
    by_period = zip(*([load.overall, *load.shares] for load in loads), strict=True)
    for label, shares in zip(["In all", *labels], by_period, strict=True):
        columns.append(texts(label, ["" if share is None else f"{share:.0%}" for share in shares]))
        colours.append([_colour(share or 0) for share in shares])
    show(columns, colours, alt="Load of each group")
    st.caption(f"Work and changeovers from now on, as a share of the open time. Amber from {FULL:.0%}.")


def _bottleneck(load: GroupLoad, period: str) -> str:
    periods = count(sum(share is not None for share in load.shares), period)
    full = f". It is full in {load.full_periods:,} of {periods}" if load.full_periods else ""
    return f"The busiest is **{plain(load.group)}**: {load.overall:.0%} of its open time is taken{full}."


def _colour(share: float) -> str:
    colour = "233, 169, 58, 0.6" if share >= FULL else f"20, 144, 127, {0.4 * share**2:.2f}"
    return f"background-color: rgba({colour})"


def _machine_columns(plan: VerifiedPlan) -> list[Column]:
    loads, clock = plan.loads, plan.clock
    late = {job.name for job in plan.late_jobs}
    share = st.column_config.ProgressColumn(
        "Busy, of its open time", format="%d%%", max_value=100, width="large"
    )
    columns = [
        texts("Machine", [load.machine for load in loads]),
        (share, [round(load.share * 100) for load in loads]),
        numbers("Jobs", [len({step.job for step in load.steps}) for load in loads]),
        numbers("Late jobs", [len({step.job for step in load.steps} & late) for load in loads]),
        lengths(clock, "Work", [load.work for load in loads]),
    ]
    if plan.shop.changeovers:
        columns.append(lengths(clock, "Changeovers", [load.changeovers for load in loads]))
    return columns
