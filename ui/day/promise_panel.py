"""When a new job can be promised, and what a sooner date would cost."""

from dataclasses import replace
from fractions import Fraction

import streamlit as st

from planning.what_if.deadlines import Promise, earliest_promise, promise_by
from shop.model import ShopJob
from shop.verified import VerifiedPlan
from ui.day import asking, fields
from ui.day.asking import SECONDS_A_SOLVE
from ui.state import workspace
from ui.text import plain

_ADD = "Add the job and promise this date"


def render(plan: VerifiedPlan) -> None:
    key, clock = f"promise-{workspace.editor_key()}", plan.clock
    job = fields.job_fields(plan.shop, key, "Order")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        now = plan.now or Fraction(0)
        ready = fields.time_field("Can start from", clock, now, f"{key}-release")
        if job and ready > now:
            job = replace(job, release=clock.to_moment(ready))
        asked = st.button("Find the earliest date", icon=":material/event_available:", disabled=job is None)
    if job is None:
        return
    if asked:
        asking.ask("promise", plan, job, lambda solve: earliest_promise(plan, job, solve, SECONDS_A_SOLVE))
    promise = asking.answer("promise", plan, job)
    if promise is None:
        return
    with st.container(border=True, gap="xsmall", key="promise"):
        st.markdown(
            f"You can promise it by **{_when(plan, promise.finish)}**. "
            "No other job ends later than its due date or, if it is late already, than it does now."
        )
        proven = promise.proposal.proven
        st.caption("Proven: no earlier date does that." if proven else "The earliest date found, not proven.")
        asking.offer(promise.proposal, _ADD, f"Promise job {job.name}", "promise")
    if promise.finish > promise.going_first:
        with st.container(border=True, gap="xsmall", key="sooner"):
            _sooner(plan, job, promise, f"{key}-wanted")


def _sooner(plan: VerifiedPlan, job: ShopJob, promise: Promise, key: str) -> None:
    soonest = _when(plan, promise.going_first)
    st.markdown(f"**Needed sooner?** Going ahead of all work that may move, it would end at {soonest}.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = fields.time_field("Wanted by", plan.clock, promise.going_first, key)
        if st.button("What would that cost?"):
            asking.ask(
                "sooner",
                plan,
                (job, wanted),
                lambda solve: promise_by(plan, job, wanted, solve, SECONDS_A_SOLVE),
            )
    if proposal := asking.answer("sooner", plan, (job, wanted)):
        st.markdown(f"By **{_when(plan, wanted)}** it can be done. {asking.price(proposal)}")
        st.caption(asking.proof_of_cost(proposal))
        asking.offer(proposal, _ADD, f"Promise job {job.name}", "sooner")


def _when(plan: VerifiedPlan, time: Fraction) -> str:
    clock = plan.clock
    return plain(clock.format_time(time) if clock.dated else f"{clock.format_length(time)} from the start")
