"""The plan in tables: its jobs, and machine by slot."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import inf
from typing import Any, NamedTuple

import streamlit as st

from planning.analysis.slack import little_to_spare
from shop.model import Moment
from shop.report import JobRow, StepRow
from shop.verified import VerifiedPlan
from ui.columns import Column, column_name, dates, lengths, numbers, show, texts
from ui.schedule import load
from ui.state import drops, workspace
from ui.state.selection import select
from ui.text import visible

_MOST_SLOTS = 40
_LATE = "background-color: rgba(236, 117, 101, 0.35)"
_ON_TIME = "background-color: rgba(20, 144, 127, 0.2)"


@st.fragment
def render(plan: VerifiedPlan) -> None:
    workspace.rerun_if_replaced(plan)
    tables: dict[str, Callable[[VerifiedPlan], None]] = {"Jobs": _jobs}
    if plan.loads:
        tables["Machine load"] = load.render
    if slots_fit(plan):
        tables["Slots"] = _slots
    tabs = st.container(key="plan_tables").tabs(list(tables), key="plan_table", on_change="rerun")
    for draw, tab in zip(tables.values(), tabs, strict=True):
        if tab.open:
            with tab:
                draw(plan)


def slots_fit(plan: VerifiedPlan) -> bool:
    whole = all(step.start.denominator == step.end.denominator == 1 for step in plan.steps)
    return whole and plan.finish <= _MOST_SLOTS and any(queue.steps for queue in plan.loads)


class Slot(NamedTuple):
    text: str  # the jobs that work in it, each with a star if it is past its due date
    late: bool  # whether any is


def slot_rows(plan: VerifiedPlan) -> list[list[Slot]]:
    """For each machine."""
    due = {job.name: job.due for job in plan.late_jobs if job.due is not None}
    rows = []
    for queue in plan.loads:
        shares: list[list[Slot]] = [[] for _ in range(int(plan.finish))]
        for step in queue.steps:
            for start, end in step.spans:
                for slot in range(int(start), int(end)):
                    late = step.job in due and slot + 1 > due[step.job]
                    shares[slot].append(Slot(f"{step.job} *" if late else step.job, late))
        rows.append(
            [Slot(", ".join(job.text for job in jobs), any(job.late for job in jobs)) for jobs in shares]
        )
    return rows


def _jobs(plan: VerifiedPlan) -> None:
    rows, columns = _job_table(plan)
    key = f"job_rows-{plan.key}"

    def choose(row: int) -> None:
        drops.forget()
        select(plan, rows[row][1].index)
        st.rerun()  # the table stands in a fragment, and the chart does not

    def cell_selected() -> None:
        # The grid selects a cell of its first column when it gets the focus, as by a tap on a heading.
        for row, column in st.session_state[key]["selection"]["cells"]:
            if column != column_name(0):
                choose(row)

    button = st.column_config.ButtonColumn(
        "",
        width=60,
        pinned=True,
        type="tertiary",
        key=f"show-{key}",
        on_click=lambda: choose(st.session_state[f"show-{key}"]["row"]),
    )
    then = ", then those with little to spare" * bool(little_to_spare(plan))
    st.caption(f"Late jobs come first, the costliest on top{then}. Click a row to select its job.")
    columns = [(button, ["Show"] * len(rows)), *columns]
    show(columns, key=key, on_select=cell_selected, selection_mode="single-cell", alt="Jobs")


@lru_cache(maxsize=4)
def _job_table(plan: VerifiedPlan) -> tuple[list[tuple[JobRow, StepRow]], list[Column]]:
    spare = {plan.jobs[job].name: time for job, time in little_to_spare(plan).items()}
    jobs = sorted(
        plan.jobs,
        key=lambda job: (-job.weight * job.lateness, -job.lateness, spare.get(job.name, inf), job.start),
    )
    rows = [(job, step) for job in jobs for step in job.steps]
    return rows, _job_columns(plan, rows, spare)


def _job_columns(
    plan: VerifiedPlan, rows: list[tuple[JobRow, StepRow]], spare: dict[str, Fraction]
) -> list[Column]:
    clock, dues = plan.clock, {job.name: job.due for job in plan.shop.jobs}

    def times(label: str, values: Sequence[Moment | None]) -> Column:
        if not clock.dated:
            elapsed = [None if value is None else clock.closing(value) for value in values]
            return numbers(f"{label} ({clock.unit_name})" if clock.unit else label, elapsed)
        return dates(label, [clock.to_datetime(at) if isinstance(at, Fraction) else at for at in values])

    spans = partial(lengths, clock)

    def of_job(attribute: str) -> list[Any]:
        """Said once, on the job's last step."""
        return [getattr(job, attribute) if step is job.steps[-1] else None for job, step in rows]

    columns: list[Column] = [texts("Job", [job.name for job, _ in rows], pinned=True)]
    if len(rows) > len(plan.jobs):
        columns.append(numbers("Step", [step.step for _, step in rows]))
    if any(step.name for step in plan.steps):
        columns.append(texts("Operation", [step.name for _, step in rows]))
    columns += [
        texts("Machine", [step.machine for _, step in rows]),
        times("Start", [step.start for _, step in rows]),
        times("End", [step.end for _, step in rows]),
        times("Due", [dues[job.name] if step is job.steps[-1] else None for job, step in rows]),
        spans("Late by", [late or None for late in of_job("lateness")]),
        numbers("Weight", of_job("weight")),
        spans("Cost", of_job("cost")),
    ]
    if spare:
        columns.append(spans("To spare", [spare.get(name) for name in of_job("name")]))
    optional: list[tuple[Callable[..., Column], str, list[Any]]] = [
        (texts, "Product", [job.product for job, _ in rows]),
        (numbers, "To make", [step.quantity for _, step in rows]),
        (spans, "Wait", [step.wait or None for _, step in rows]),
        (texts, "After", [", ".join(step.after) for _, step in rows]),
        (texts, "Family", [job.family for job, _ in rows]),
    ]
    columns += [column(label, values) for column, label, values in optional if any(values)]
    for heading in plan.shop.extra_columns:
        columns.append(texts(visible(heading), [step.extras.get(heading) for _, step in rows]))
    return columns


def _slots(plan: VerifiedPlan) -> None:
    st.caption(
        "The job on each machine in each slot. A job from 3 to 6 fills slots 4 to 6; * marks a late slot."
    )
    rows = slot_rows(plan)
    columns = [texts("Machine", [queue.machine for queue in plan.loads], pinned=True)]
    colours = [[""] * len(rows)]
    for number, slots in enumerate(zip(*rows, strict=True), start=1):
        columns.append(texts(str(number), [slot.text for slot in slots]))
        colours.append([_LATE if slot.late else _ON_TIME if slot.text else "" for slot in slots])
    show(columns, colours, alt="Machine by slot")
