"""Make the plan, see it, and export it."""

from functools import partial

import streamlit as st

from shop.model import Shop
from shop.verified import VerifiedPlan, rejection
from ui import frame, navigation, shell, working_hours
from ui.day import panels
from ui.editor import cautions
from ui.schedule import downloads, overview, progress, solving, tables
from ui.state import workspace
from ui.text import bullets, plain


def render() -> None:
    shop = frame.open_shop("Schedule")
    # Fixed places, so that a message that comes or goes does not reset the chart and the tables.
    top, status = st.container(), st.container(key="status")
    with status:
        solving.start_if_asked()
    running, faults, plan = workspace.solving() is not None, workspace.faults(), workspace.plan()
    with top, frame.heading("Schedule"):
        solving.controls(can_plan=not faults)
        if plan:
            downloads.export_button()
    with status, frame.in_sight("solve" if running else "state"):
        if running:
            progress.render()
        elif faults:
            frame.show_faults(faults, most=10)
            navigation.link("grid" if faults[0].sheet in ("Jobs", "Settings") else "rules", "Put this right")
        else:
            _state_of_the_plan(shop, plan)
    if not (plan and plan.proven):
        with status:
            solving.engine_note()
    _plan(plan, running)


def _state_of_the_plan(shop: Shop, plan: VerifiedPlan | None) -> None:
    scenario = workspace.scenario()
    if failure := workspace.failure():
        solving.no_plan(failure)
    elif scenario and scenario.plan and (reason := rejection(scenario.plan)):
        st.warning(plain(f"The earlier schedule no longer fits the data, so make a new plan. {reason}"))
    elif plan is None:
        st.info("No plan yet. Press **Make the plan**.", icon=":material/view_timeline:")
    if plan and workspace.is_stale():
        st.warning("The plan below was made before your latest changes.", icon=":material/history:")
    elif plan and plan.missed_promises:
        _missed(plan.missed_promises)
    working_hours.offer(shop)
    cautions.render(shop)


def _missed(promises: list[str]) -> None:
    heading = "A promise is missed." if len(promises) == 1 else "Promises are missed."
    cure = "If no better plan keeps it, agree a new date and enter it under Jobs and machines."
    st.error(f"**{heading}** {cure}\n\n{bullets(promises, most=5)}", icon=":material/event_busy:")


def _plan(plan: VerifiedPlan | None, running: bool) -> None:
    board_place, step_place = st.container(key="board_place"), st.container(key="selected_step_place")
    if plan and not running:
        with step_place:  # first, since the answer to a drop should not wait for the chart
            panels.selected_step(plan)
    tools = partial(panels.day_tools, plan) if plan else None
    with board_place:
        if running:
            overview.live(plan, tools)
        elif plan:
            with st.container():  # as the live fragment has one, so that the chart stays when a solve ends
                overview.render(plan, tools)
    if plan:
        with st.container(key="plan_notes"):
            if notes := [*plan.conversion.notes, *plan.source.notes]:
                st.caption(bullets(notes))
        tables.render(plan)
        downloads.model_button(plan)


if __name__ == "__main__":
    shell.run()
