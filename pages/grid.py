"""Tick which machine may do which job, and edit times, due dates and weights."""

import streamlit as st

from shop.model import Shop
from ui import frame, navigation, shell
from ui.editor import cautions, job_table, settings
from ui.editor.component import show_fields, show_refusals, show_table
from ui.schedule.downloads import data_button
from ui.schedule.solving import plan_button
from ui.state import workspace

_GRID, _STEPS, _ROUTINGS = "Grid", "List of steps", "Routings"
_HELP = {
    _GRID: "A tick lets the machine do the job; unticking keeps its time. Type into any cell or paste from "
    "Excel. Click a machine’s name to take it out for all jobs.",
    _STEPS: "Click a machine to tick or untick it for that step. Type into any cell or paste from "
    "Excel. A job takes the steps of the product that you give it.",
    _ROUTINGS: "A change here reaches every job of that product, today’s and those of later uploads.",
}
_MOST_COLUMNS = 8  # with more machines, a grid of steps is mostly empty boxes


def render() -> None:
    shop = frame.open_shop("Jobs and machines")
    faults = workspace.faults()
    with frame.heading("Jobs and machines"):
        plan_button()
    with st.container(horizontal=True, vertical_alignment="center"):
        show_fields(settings.table(shop))
        view = _view(shop)
    if view == _ROUTINGS:
        show_table(job_table.routings(shop))
    else:
        show_table((job_table.grid if view == _GRID else job_table.step_list)(shop, faults))
    # Below the table, so that a message never moves the cell under the pointer.
    with st.container(key="messages"):
        show_refusals()
        frame.show_faults(faults)
        cautions.render(shop)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(_HELP[view], width="stretch")
        if any(fault.sheet not in ("Jobs", "Settings") for fault in faults):
            navigation.link("rules")
        data_button()


def _view(shop: Shop) -> str:
    views = [_STEPS, _GRID if shop.fits_a_grid else _ROUTINGS]
    if shop.fits_a_grid and not shop.has_steps:
        return _GRID
    usual = _GRID if _GRID in views and len(shop.machines) <= _MOST_COLUMNS else _STEPS
    key = f"jobs-view-{workspace.scenario_id()}-{views[-1]}"
    return frame.switch("View", views, usual, key=key, persist_state="session")


if __name__ == "__main__":
    shell.run()
