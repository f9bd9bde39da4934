"""The Gantt chart of the open plan, with its controls: view, filter and find."""

from dataclasses import replace
from math import ceil

import streamlit as st

from planning.analysis.slack import SMALL_PLAN
from shop.verified import VerifiedPlan
from ui.chart.component import Gesture, show_board
from ui.chart.gantt.route import moved_step, route, route_steps
from ui.chart.gantt.rows import View, shown_jobs, shown_machines, with_rows_for
from ui.frame import switch
from ui.state import drops, workspace
from ui.state.selection import select, selected
from ui.text import visible

_MOST_JOBS, _MOST_MACHINES = 30, 120  # rows on a page
_MOST_RESOURCES = 6


def render(plan: VerifiedPlan) -> None:
    """While a solve runs, the chart is only to look at."""
    scope, solving = workspace.scenario_id(), workspace.solving() is not None
    step, drop, shown, overlay = None if solving else selected(plan), drops.pending(plan), plan, {}
    preview = drop and drop.preview
    view = _controls(preview or plan, scope, drop.step if drop else step, solving)
    place = st.container()
    view = replace(view, resources=_resources(plan, scope))
    if drop and preview:
        shown, was = preview, plan.steps[drop.step]
        followed = [preview.steps[drop.step]] if step is None else route_steps(preview, step)
        view = with_rows_for(preview, view, [was, *followed])
        overlay = moved_step(preview, view, was) if step is None else route(preview, view, step, was)
        overlay["only"] = drop.step
    elif step is not None:
        view = with_rows_for(plan, view, route_steps(plan, step))
        overlay = route(plan, view, step)
    overlay["id"] = None if step is None else f"{step}-{view.by_job}"
    overlay["answered"] = drop and drop.id  # a refusal changes nothing else, and the dropped bar must go back

    def heard(gesture: Gesture) -> None:
        """A click selects a bar, or lets go of the selected one. A dragged step's job stays selected.

        Esc takes back a drop, or else lets go.
        """
        if drop := gesture.get("drop"):
            drops.try_out(plan, drop["step"], drop["machine"], drop["start"], drop["slack"])
            same_job = step is not None and plan.steps[step].job == plan.steps[drop["step"]].job
            select(plan, drop["step"] if same_job else None)
        elif gesture.get("escape") and drops.pending(plan):
            drops.forget()
        else:
            drops.forget()
            clicked = gesture.get("select")
            select(plan, None if clicked == selected(plan) else clicked)

    with place:
        show_board(
            shown,
            view,
            "gantt",
            f"{scope}-{view.by_job and (view.page,)}",
            overlay,
            None if solving else heard,
            drops.possible(),
        )


def _controls(plan: VerifiedPlan, scope: str, step: int | None, solving: bool) -> View:
    with st.container(horizontal=True, vertical_alignment="center"):
        ways, key = ("By machine", "By job"), f"view-{scope}"
        by_job = not plan.loads or switch("View", ways, key=key, persist_state="session") == "By job"
        view = View(by_job)
        if len(plan.steps) > SMALL_PLAN:
            view = replace(view, machines=_machine_filter(plan, scope))
            _job_finder(plan, solving)
        return replace(view, page=_page(plan, view, scope, step))


def _machine_filter(plan: VerifiedPlan, scope: str) -> tuple[str, ...]:
    if len(plan.loads) < 2:
        return ()
    chosen = st.multiselect(
        "Machines",
        plan.shop.machines,
        format_func=visible,
        placeholder="All machines",
        label_visibility="collapsed",
        key=f"machines-{scope}",
        width=190,
    )
    return tuple(chosen)


def _job_finder(plan: VerifiedPlan, disabled: bool) -> None:
    def find() -> None:
        index = plan.conversion.job_index.get(st.session_state["find_job"])
        st.session_state["find_job"] = None
        if index is not None:
            drops.forget()
            select(plan, plan.jobs[index].steps[0].index)

    st.selectbox(
        "Find a job",
        [job.name for job in plan.jobs],
        index=None,
        format_func=visible,
        placeholder="Find a job",
        label_visibility="collapsed",
        key="find_job",
        on_change=find,
        disabled=disabled,
        width=170,
    )


def _page(plan: VerifiedPlan, view: View, scope: str, step: int | None) -> tuple[int, int] | None:
    """Long lists of rows come a page at a time, opening on the step's."""
    if view.by_job:
        names = [job.name for job in shown_jobs(plan, view)]
    else:
        names = [plan.shop.machines[index] for _, index in shown_machines(plan, view)]
    pages = ceil(len(names) / (_MOST_JOBS if view.by_job else _MOST_MACHINES))
    if pages < 2:
        return None
    size = ceil(len(names) / pages)
    wanted = None if step is None else plan.steps[step].job if view.by_job else plan.steps[step].machine
    noun = "Jobs" if view.by_job else "Machines"
    page = st.selectbox(
        "Rows",
        range(ceil(len(names) / size)),
        index=names.index(wanted) // size if wanted in names else 0,
        format_func=lambda n: f"{noun} {n * size + 1} to {min(len(names), (n + 1) * size)}",
        label_visibility="collapsed",
        key=f"rows-{scope}-{noun}-{step}",
        width=180,
    )
    return page * size, (page + 1) * size


def _resources(plan: VerifiedPlan, scope: str) -> tuple[str, ...]:
    names = list(plan.conversion.resources)
    if len(names) > _MOST_RESOURCES:
        default = names[:_MOST_RESOURCES]
        names = st.multiselect("Resources", names, default, format_func=visible, key=f"resources-{scope}")
    return tuple(names)
