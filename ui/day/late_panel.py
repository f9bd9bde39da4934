"""Why each late job is late, and what putting it on time would cost."""

import streamlit as st

from planning.analysis.explain import hopeless, why_late
from planning.what_if.deadlines import on_time
from shop.report import JobRow
from shop.text import format_number
from shop.verified import VerifiedPlan
from ui import frame
from ui.day import asking
from ui.state import workspace
from ui.text import plain

_JOBS_A_PAGE = 5


def render(plan: VerifiedPlan) -> None:
    late = plan.late_jobs
    if not late:
        st.markdown(":green[:material/check_circle:] No job is late.")
        return
    first = 0
    if len(late) > _JOBS_A_PAGE:
        first = st.selectbox(
            "Late jobs",
            range(0, len(late), _JOBS_A_PAGE),
            format_func=lambda n: f"Late jobs {n + 1} to {min(len(late), n + _JOBS_A_PAGE)} of {len(late):,}",
            label_visibility="collapsed",
            key=f"late-page-{workspace.scenario_id()}",
            width=260,
        )
    for row in late[first : first + _JOBS_A_PAGE]:
        _late_job(plan, row)


def _late_job(plan: VerifiedPlan, row: JobRow) -> None:
    job = plan.conversion.job_index[row.name]
    with st.container(border=True, gap="xsmall", key=f"late-job-{job}"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            late = plan.clock.format_span(row.lateness)
            cost = plan.clock.format_cost(row.cost)
            cost += f" at weight {format_number(row.weight)}" if row.weight != 1 else ""
            heading = f"**Job {plain(row.name)}** · :red[{late} late] · costs {cost}"
            st.markdown(f"{heading}  \n{plain(why_late(plan, job))}", width="stretch")
            if not hopeless(plan, job) and st.button("What would on time cost?", key=f"on-time-{job}"):
                asking.ask(
                    "on time", plan, job, lambda solve: on_time(plan, job, solve, asking.SECONDS_A_SOLVE)
                )
        with frame.in_sight(f"on-time-answer-{job}"):
            _on_time(plan, job, row.name)


def _on_time(plan: VerifiedPlan, job: int, name: str) -> None:
    if proposal := asking.answer("on time", plan, job):
        st.markdown(f"**It can be on time.** {asking.price(proposal)}")
        st.caption(asking.proof_of_cost(proposal))
        asking.offer(proposal, "Put it on time and pin it", f"Put job {name} on time", "on-time")
