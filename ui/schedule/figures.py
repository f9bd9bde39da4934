"""The figures beside the chart."""

import streamlit as st

from sheets.clock import format_number
from sheets.report import Report
from solver.problem import Objective
from ui.text import plain

_MEANINGS = {
    Objective.TARDINESS: "Each late job’s lateness in {unit}, times its weight, added up. Lower is better.",
    Objective.COMPLETION: "Each job’s end in {unit}, times its weight, added up. Lower is better.",
}


def render(report: Report, stale: bool) -> None:
    objective, clock = report.shop.objective, report.clock
    with st.container(key="figures"):
        with st.container(key="headline", gap=None):
            meaning = _MEANINGS[objective].format(unit=clock.unit_name)
            st.metric(objective.value.capitalize(), format_number(report.objective), help=meaning)
            if stale:
                st.markdown(":orange[:material/history: **Out of date**]")
            elif report.proven:
                st.markdown(f":green[:material/verified: **{report.quality}**]")
            else:
                st.markdown(plain(report.quality))
        if any(job.due is not None for job in report.jobs):
            st.metric("Late jobs", f"{len(report.late_jobs):,} of {len(report.jobs):,}")
        finish = clock.format_time(report.finish) if clock.dated else clock.format_duration(report.finish)
        st.metric("All done by" if clock.dated else "All done after", plain(finish))
    st.caption("Click a bar to move or pin it. Drag across the chart to zoom in.")
