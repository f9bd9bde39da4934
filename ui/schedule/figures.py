"""The figures beside the chart."""

import streamlit as st

from planning.analysis.slack import little_to_spare
from shop.text import count, listing
from shop.verified import VerifiedPlan
from solver.problem import Objective
from ui.state import drops, searches
from ui.text import bullets, plain

_MEANINGS = {
    Objective.TARDINESS: "Each late job’s lateness in {unit}, times its weight, added up. Lower is better.",
    Objective.COMPLETION: "Each job’s end in {unit}, times its weight, added up. Lower is better.",
}
_UNPROVEN = (
    "The plan keeps every rule and is ready to use. A limit given here is certain, but what can really be "
    "saved may be far less, or nothing. To see whether more time pays, press **Look for a better plan**."
)


def render(plan: VerifiedPlan, stale: bool = False, passing: str = "") -> None:
    """`passing` marks a plan that is not the saved one, and says why it is shown."""
    objective, clock = plan.shop.objective, plan.clock
    with st.container(key="figures"):
        with st.container(key="passing" if passing else "headline", gap=None):
            meaning = _MEANINGS[objective].format(unit=clock.scale_for(plan.cost)[1])
            st.metric(objective.value.capitalize(), cost_figure(plan), help=meaning)
            if passing:
                st.markdown(f":orange[:material/hourglass_top: **{passing}**]")
            elif stale:
                st.markdown(":orange[:material/history: **Out of date**]")
            else:
                _quality(plan)
        if any(job.due is not None for job in plan.jobs):
            with st.container(gap=None):
                st.metric("Late jobs", f"{len(plan.late_jobs):,} of {len(plan.jobs):,}")
                if tight := len(little_to_spare(plan)):
                    st.caption(f"{tight:,} on time with little to spare")
        finish = clock.format_end(plan.finish)
        st.metric("All done by" if clock.dated else "All done after", plain(finish))
        if aside := plan.shop.set_aside:
            with st.popover(f":orange[{count(len(aside), 'job')} set aside]", key="set_aside"):
                st.markdown(bullets([f"Job {entry.job}. {entry.reason or ''}" for entry in aside], most=200))
            st.caption(plain(f"Not planned: {listing(entry.job for entry in aside)}."))
    if not passing:
        st.caption("Click a bar to follow its job." + " Drag it to move it." * drops.possible())


def cost_figure(plan: VerifiedPlan) -> str:
    """Markdown for a metric, with the unit in smaller type."""
    number, _, unit = plan.clock.format_cost(plan.cost).partition(" ")
    return f"{number} :small[{unit}]" if unit else number


def _quality(plan: VerifiedPlan) -> None:
    if plan.proven:
        st.markdown(f":green[:material/verified: **{plan.quality}**]")
        return
    if saving := plan.against_due_date_order:
        st.markdown(plain(saving))
        st.space("xxsmall")
    st.caption(plain(f"{plan.quality}. {searches.outcome(plan) or ''}"), help=_UNPROVEN)
