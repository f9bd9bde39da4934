"""The download buttons and their files. The browser catches the click, and fetches the file by its kind."""

import re
from typing import Any

import streamlit as st

from planning.open_plan import OpenPlan
from sheets.export.template import template_workbook
from sheets.export.workbook import data_workbook, export_workbook
from shop.verified import VerifiedPlan, verified_or_none
from solver.ilp.lp_file import TooLarge, lp_fits, lp_text
from store.scenarios import SavedScenario
from ui.server.sessions import File, NoFile
from ui.state import workspace

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_STALE = "Update the plan first: it does not hold your latest edits."
_TOO_LARGE = "This shop’s model is too large to write out."


def export_button() -> None:
    stale = workspace.is_stale()
    _button(
        "schedule",
        "Export to Excel",
        type="secondary" if stale else "primary",
        disabled=stale,
        help=_STALE if stale else None,
    )


def data_button() -> None:
    _button("data", "Save data to Excel")


def template_button() -> None:
    _button("template", "Download a template")


def model_button(plan: VerifiedPlan) -> None:
    fits = lp_fits(plan.problem)
    _button(
        "model",
        "Download the model (LP file)",
        icon=":material/function:",
        disabled=not fits or workspace.is_stale(),
        help="For use in other planning software." if fits else _TOO_LARGE,
    )


def _button(kind: str, label: str, **looks: Any) -> None:
    st.button(label, key=f"download-{kind}", **{"type": "tertiary", "icon": ":material/download:", **looks})


def make_file(tab: OpenPlan, kind: str) -> File:
    """Of what the tab holds at this moment, not of what its page was drawn from. Raises NoFile."""
    match kind, tab.saved:
        case "template", _:
            return File("Duewise template.xlsx", _XLSX, template_workbook())
        case "data", SavedScenario() as saved:
            data = data_workbook(saved.scenario, saved.id)
            return File(_file_name(saved, "data.xlsx"), _XLSX, data)
        case "schedule", SavedScenario() as saved:
            data = export_workbook(_plan(saved), saved.name, saved.id, saved.scenario.origin)
            return File(_file_name(saved, "schedule.xlsx"), _XLSX, data)
        case "model", SavedScenario() as saved:
            try:
                return File(
                    _file_name(saved, "model.lp"), "text/plain", lp_text(_plan(saved).problem).encode()
                )
            except TooLarge:
                raise NoFile(_TOO_LARGE) from None
    raise NoFile("No plan is open in this tab. Open one under Saved plans.")


def _plan(saved: SavedScenario) -> VerifiedPlan:
    plan = saved.scenario.plan and verified_or_none(saved.scenario.plan)
    if not plan:
        raise NoFile("Make the plan first.")
    if saved.scenario.stale:
        raise NoFile(_STALE)
    return plan


def _file_name(saved: SavedScenario, ending: str) -> str:
    stem = re.sub(r"[^\w.()-]+", " ", saved.name).strip(" .")[:80].removesuffix(" schedule")
    return f"{stem or 'Duewise'} {ending}"
