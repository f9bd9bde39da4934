"""The plan as a workbook, and the model as an LP file. Each is made only when it is clicked."""

import re
from functools import partial

import streamlit as st

from sheets.export.workbook import export_workbook, input_workbook
from shop.model import Shop
from shop.verified import VerifiedPlan
from solver.ilp.lp_file import lp_fits, lp_text
from ui.state import workspace

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def export_button(plan: VerifiedPlan) -> None:
    title, stale = workspace.name(), workspace.is_stale()
    st.download_button(
        "Export to Excel",
        partial(export_workbook, plan, title),
        _file_name("schedule.xlsx"),
        XLSX,
        type="secondary" if stale else "primary",
        icon=":material/download:",
        on_click="ignore",
        disabled=stale,
        help="Update the plan first: it does not hold your latest edits." if stale else None,
    )


def data_button(shop: Shop) -> None:
    st.download_button(
        "Save data to Excel",
        lambda: input_workbook(shop),
        _file_name("data.xlsx"),
        XLSX,
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )


def model_button(plan: VerifiedPlan) -> None:
    problem = plan.problem
    fits = lp_fits(problem)
    st.download_button(
        "Download the model (LP file)",
        lambda: lp_text(problem),
        _file_name("model.lp"),
        "text/plain",
        type="tertiary",
        icon=":material/function:",
        on_click="ignore",
        disabled=not fits or workspace.is_stale(),
        help="For use in other planning software."
        if fits
        else "This shop’s model is too large to write out.",
    )


def _file_name(ending: str) -> str:
    stem = re.sub(r"[^\w.()-]+", " ", workspace.name()).strip(" .")[:80].removesuffix(" schedule")
    return f"{stem or 'Duewise'} {ending}"
