"""The parts of the Compare page."""

from fractions import Fraction

import streamlit as st

from planning.analysis.compare import Translation
from planning.analysis.compare import differences as differences_between
from shop.text import count, signed
from shop.verified import VerifiedPlan, rejection, verified_or_none
from store.scenarios import Entry
from ui.chart.component import show_board
from ui.chart.gantt.rows import View
from ui.day import differences
from ui.schedule.figures import cost_figure
from ui.state import session, workspace
from ui.text import plain, visible

_MOST_ROWS = 50


def likely_pair(entries: list[Entry]) -> tuple[Entry, Entry]:
    """An original and its copy, if the open plan is either. Or else the latest other and the open plan."""
    by_id = {entry.id: entry for entry in entries}
    own = by_id.get(workspace.scenario_id(), entries[0])
    with session.guarded():
        pairs = session.store().likely_copies(own.id)
    for original, copy in pairs:
        if original in by_id and copy in by_id:
            return by_id[original], by_id[copy]
    return next(entry for entry in entries if entry is not own), own


def choose(label: str, entries: list[Entry], default: Entry) -> VerifiedPlan | None:
    names = {entry.id: visible(entry.name) for entry in entries}
    scenario_id = st.selectbox(
        label, names, entries.index(default), names.__getitem__, key=f"compare-{label}"
    )
    with session.guarded():
        saved = session.store().open(scenario_id)
    if saved is None or saved.scenario.plan is None:
        return None
    if reason := rejection(saved.scenario.plan):
        st.warning(plain(f"This schedule no longer fits its data. Open it and make a new plan. {reason}"))
    elif saved.scenario.stale:
        st.caption("Its data was edited after this plan was made.")
    return verified_or_none(saved.scenario.plan)


def side(plan: VerifiedPlan, other: VerifiedPlan, key: str, show_changes: bool) -> None:
    clock = plan.clock
    translation = Translation(other, plan)
    extra_cost = translation.extra_cost(other.cost, plan.cost)

    def change(amount: Fraction | int, text: str) -> str:
        return f" :small[:{'red' if amount > 0 else 'green'}[{text}]]" if amount and show_changes else ""

    with st.container(border=True, gap="xsmall", key=f"figures-{key}"):
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            cost = cost_figure(plan) + change(extra_cost, clock.format_cost_change(extra_cost))
            st.metric(plan.shop.objective.value.capitalize(), cost, width="content")
            late = len(plan.late_jobs)
            more_late = late - len(other.late_jobs)
            share = f"{late:,} of {len(plan.jobs):,}{change(more_late, signed(more_late))}"
            st.metric("Late jobs", share, width="content")
            finish = clock.format_end(plan.finish)
            st.metric("All done by" if clock.dated else "All done after", plain(finish), width="content")
        st.caption(plain(plan.quality))
    same_start = clock.plan_start == other.clock.plan_start
    window = (Fraction(0), max(plan.finish, translation.time(other.finish))) if same_start else None
    by_job = not any(step.machine for step in plan.steps)
    view = View(by_job, page=(0, _MOST_ROWS) if by_job else None, span=window)
    scope = "-".join(sorted([plan.key, other.key])) if clock == other.clock else plan.key  # they pan together
    show_board(plan, view, f"compare-{key}", scope)


def jobs_that_differ(a: VerifiedPlan, b: VerifiedPlan) -> None:
    rows = differences_between(a, b)
    if not rows:
        st.success("Every job has the same machine and times in both plans.")
        return
    st.subheader(f"{count(len(rows), 'job')} {'differs' if len(rows) == 1 else 'differ'}", anchor=False)
    if a.shop.objective is not b.shop.objective:
        st.caption("From plan A to plan B. They aim for different things, so their costs are not compared.")
    else:
        st.caption("From plan A to plan B, the largest change in cost first.")
    differences.table(rows, a, b, sides=("in A", "in B"))
