"""The figures beside the chart."""

import streamlit as st

from shop.text import count, format_number, listing
from shop.verified import VerifiedPlan
from solver.problem import Objective
from ui.text import bullets, plain

_MEANINGS = {
    Objective.TARDINESS: "Each late job’s lateness in {unit}, times its weight, added up. Lower is better.",
    Objective.COMPLETION: "Each job’s end in {unit}, times its weight, added up. Lower is better.",
}


def render(plan: VerifiedPlan, stale: bool) -> None:
    objective, clock = plan.shop.objective, plan.clock
    with st.container(key="figures"):
        with st.container(key="headline", gap=None):
            meaning = _MEANINGS[objective].format(unit=clock.unit_name)
            st.metric(objective.value.capitalize(), format_number(plan.cost), help=meaning)
            if stale:
                st.markdown(":orange[:material/history: **Out of date**]")
            elif plan.proven:
                st.markdown(f":green[:material/verified: **{plan.quality}**]")
            else:
                st.markdown(plain(plan.quality))
                if plan.against_due_date_order:
                    st.markdown(plain(plan.against_due_date_order))
        if any(job.due is not None for job in plan.jobs):
            st.metric("Late jobs", f"{len(plan.late_jobs):,} of {len(plan.jobs):,}")
        finish = clock.format_end(plan.finish)
        st.metric("All done by" if clock.dated else "All done after", plain(finish))
        if aside := plan.shop.set_aside:
            with st.popover(f":orange[{count(len(aside), 'job')} set aside]", key="set_aside"):
                st.markdown(bullets([f"Job {entry.job}. {entry.reason or ''}" for entry in aside], most=200))
            st.caption(plain(f"Not planned: {listing(entry.job for entry in aside)}."))
    st.caption("Click a bar to move or pin it. Drag across the chart to zoom in.")
