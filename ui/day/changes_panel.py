"""What changed since the plan before, and plans that change less."""

from functools import lru_cache

import streamlit as st

from planning.what_if.calmer import calmer_plans
from planning.what_if.proposal import Proposal
from shop.scenario import Scenario
from shop.verified import VerifiedPlan, verified_or_none
from ui import frame
from ui.day import asking, differences


@lru_cache(maxsize=8)
def _change(before: VerifiedPlan, after: VerifiedPlan) -> Proposal:
    return Proposal(before, after)


def render(plan: VerifiedPlan, scenario: Scenario) -> None:
    before = verified_or_none(scenario.baseline) if scenario.baseline else None
    if before is None:
        st.caption("After a replan or a move, the jobs that changed are listed here.")
        return
    change = _change(before, plan)
    summary = asking.upheaval(change) if change.differences else "Nothing changes"
    frame.in_sight("changes_summary").markdown(f"**{summary}** · {asking.cost_line(change)}")
    _freer_plan(plan, before)
    if change.differences:
        differences.table(change.differences, before, plan)
    if change.moves:
        _fewer_moves(plan, before)


def _freer_plan(plan: VerifiedPlan, before: VerifiedPlan) -> None:
    """The planner looks for one after every replan, unasked."""
    waiting = "This plan is ready to use. Meanwhile, looking for a cheaper one that moves more…"
    if freer := asking.answer("freer", plan, waiting=waiting):
        offer, saved = _change(before, freer), plan.clock.format_cost(plan.cost - freer.cost)
        with st.container(border=True, horizontal=True, vertical_alignment="center", key="freer"):
            with st.container(gap=None):
                st.markdown(f"**A freer plan** · :green[Saves {saved}]")
                st.caption(f"{asking.upheaval(offer)}; {asking.cost_line(offer)}.")
            if st.button("Use the freer plan"):
                asking.take(offer, "Use the freer plan")


def _fewer_moves(plan: VerifiedPlan, before: VerifiedPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Move fewer jobs", icon=":material/anchor:"):
            asking.ask("calmer", plan, before.source, lambda solve: calmer_plans(plan, before))
        st.caption("Looks for plans that cost a little more and stay closer to the one before.")
    with frame.in_sight("calmer_answer"):
        _calmer_offers(plan, before)


def _calmer_offers(plan: VerifiedPlan, before: VerifiedPlan) -> None:
    offers = asking.answer("calmer", plan, before.source)
    if offers == []:
        st.markdown("No plan was found that moves fewer jobs for a little more cost.")
    for number, offer in enumerate(offers or ()):
        with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"calmer-{number}"):
            line = asking.cost_line(Proposal(plan, offer.plan))
            st.markdown(f"**{asking.upheaval(offer)}** · {line}", width="stretch")
            if st.button("Use this plan", key=f"use-calmer-{number}"):
                asking.take(offer, "Move fewer jobs")
