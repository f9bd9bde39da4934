"""The plan in tables: jobs, load per machine, and machine by slot."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from shop.model import Moment
from shop.report import JobRow, StepRow
from shop.verified import VerifiedPlan
from ui.state.selection import select
from ui.text import visible

_MOST_SLOTS = 40
_ROW_HEIGHT = 32
_DAY_END = time(23, 59)
_LATE = "background-color: rgba(236, 117, 101, 0.35)"
_ON_TIME = "background-color: rgba(20, 144, 127, 0.2)"

_Column = tuple[Any, Sequence[Any]]  # its configuration and its values


def views(plan: VerifiedPlan) -> dict[str, Callable[[], None]]:
    """What draws each table, by the name of its tab."""

    tables: dict[str, Callable[[], None]] = {"Jobs": lambda: _jobs(plan)}
    if plan.loads:
        tables["Machine load"] = lambda: _show(_load_columns(plan), alt="Load per machine")
    if slots_fit(plan):
        tables["Slots"] = lambda: _slots(plan)
    return tables


def slots_fit(plan: VerifiedPlan) -> bool:
    whole = all(step.start.denominator == step.end.denominator == 1 for step in plan.steps)
    return whole and plan.finish <= _MOST_SLOTS and any(load.steps for load in plan.loads)


class Slot(NamedTuple):
    text: str  # the jobs that work in it, each with a star if it is past its due date
    late: bool  # whether any is


def slot_rows(plan: VerifiedPlan) -> list[list[Slot]]:
    """For each machine."""
    due = {job.name: job.due for job in plan.late_jobs if job.due is not None}
    rows = []
    for load in plan.loads:
        shares: list[list[Slot]] = [[] for _ in range(int(plan.finish))]
        for step in load.steps:
            for start, end in step.spans:
                for slot in range(int(start), int(end)):
                    late = step.job in due and slot + 1 > due[step.job]
                    shares[slot].append(Slot(f"{step.job} *" if late else step.job, late))
        rows.append(
            [Slot(", ".join(job.text for job in jobs), any(job.late for job in jobs)) for jobs in shares]
        )
    return rows


def _jobs(plan: VerifiedPlan) -> None:
    jobs = sorted(plan.jobs, key=lambda job: (-job.weight * job.lateness, -job.lateness, job.start))
    rows = [(job, step) for job in jobs for step in job.steps]
    key = f"job_rows-{plan.key}"

    def clicked() -> None:
        choice = st.session_state[key]["selection"]
        chosen = choice["rows"] or [row for row, _ in choice["cells"]]
        select(plan, rows[chosen[0]][1].index if chosen else None)
        st.rerun()  # the table may stand in a fragment, and the chart does not

    st.caption("Late jobs come first, the costliest on top. Click a row to select its job.")
    _show(_job_columns(plan, rows), key=key, on_select=clicked, selection_mode="single-cell", alt="Jobs")


def _job_columns(plan: VerifiedPlan, rows: list[tuple[JobRow, StepRow]]) -> list[_Column]:
    clock, dues = plan.clock, {job.name: job.due for job in plan.shop.jobs}

    def times(label: str, values: Sequence[Moment | None]) -> _Column:
        if not clock.dated:
            return _numbers(label, [None if value is None else clock.closing(value) for value in values])
        return _dates(label, [clock.to_datetime(at) if isinstance(at, Fraction) else at for at in values])

    def of_job(attribute: str) -> list[Any]:
        """Said once, on the job's last step."""
        return [getattr(job, attribute) if step is job.steps[-1] else None for job, step in rows]

    columns: list[_Column] = [_texts("Job", [job.name for job, _ in rows], pinned=True)]
    if len(rows) > len(plan.jobs):
        columns.append(_numbers("Step", [step.step for _, step in rows]))
    if any(step.name for step in plan.steps):
        columns.append(_texts("Operation", [step.name for _, step in rows]))
    columns += [
        _texts("Machine", [step.machine for _, step in rows]),
        times("Start", [step.start for _, step in rows]),
        times("End", [step.end for _, step in rows]),
        times("Due", [dues[job.name] if step is job.steps[-1] else None for job, step in rows]),
        _numbers(f"Late by ({clock.unit_name})", [late or None for late in of_job("lateness")]),
        _numbers("Weight", of_job("weight")),
        _numbers("Cost", of_job("cost")),
    ]
    optional: list[tuple[Callable[..., _Column], str, list[Any]]] = [
        (_texts, "Product", [job.product for job, _ in rows]),
        (_numbers, "To make", [step.quantity for _, step in rows]),
        (_numbers, f"Wait ({clock.unit_name})", [step.wait or None for _, step in rows]),
        (_texts, "After", [", ".join(step.after) for _, step in rows]),
        (_texts, "Family", [job.family for job, _ in rows]),
    ]
    columns += [column(label, values) for column, label, values in optional if any(values)]
    for heading in plan.shop.extra_columns:
        columns.append(_texts(visible(heading), [step.extras.get(heading) for _, step in rows]))
    return columns


def _load_columns(plan: VerifiedPlan) -> list[_Column]:
    loads, unit = plan.loads, plan.clock.unit_name
    late = {job.name for job in plan.late_jobs}
    share = st.column_config.ProgressColumn(
        "Busy, of its open time", format="%d%%", max_value=100, width="large"
    )
    columns = [
        _texts("Machine", [load.machine for load in loads]),
        (share, [round(load.share * 100) for load in loads]),
        _numbers("Jobs", [len({step.job for step in load.steps}) for load in loads]),
        _numbers("Late jobs", [len({step.job for step in load.steps} & late) for load in loads]),
        _numbers(f"Work ({unit})", [load.work for load in loads]),
    ]
    if plan.shop.changeovers:
        columns.append(_numbers(f"Changeovers ({unit})", [load.changeovers for load in loads]))
    return columns


def _slots(plan: VerifiedPlan) -> None:
    st.caption(
        "The job on each machine in each slot. A job from 3 to 6 fills slots 4 to 6; * marks a late slot."
    )
    rows = slot_rows(plan)
    columns = [_texts("Machine", [load.machine for load in plan.loads], pinned=True)]
    colours = [[""] * len(rows)]
    for number, slots in enumerate(zip(*rows, strict=True), start=1):
        columns.append(_texts(str(number), [slot.text for slot in slots]))
        colours.append([_LATE if slot.late else _ON_TIME if slot.text else "" for slot in slots])
    _show(columns, colours, alt="Machine by slot")


def _texts(label: str, values: Sequence[str | None], **looks: Any) -> _Column:
    return st.column_config.TextColumn(label, **looks), [visible(value or "") for value in values]


def _numbers(label: str, values: Sequence[Fraction | int | None]) -> _Column:
    numbers = [float("nan") if value is None else float(value) for value in values]
    return st.column_config.NumberColumn(label, format="localized", alignment="left"), numbers


def _dates(label: str, values: Sequence[date | None]) -> _Column:
    """A due date with no time of day is the end of that day, and must not look like the next."""
    known = [value for value in values if value]
    pattern = "ddd D MMM" + " YYYY" * (len({value.year for value in known}) > 1)
    pattern += " HH:mm" * any(isinstance(value, datetime) for value in known)
    moments = [
        at if at is None or isinstance(at, datetime) else datetime.combine(at, _DAY_END) for at in values
    ]
    width = 8 * len(pattern) + 24  # left to itself, a column with many blanks comes out too narrow
    return st.column_config.DatetimeColumn(label, format=pattern, width=width), pd.to_datetime(moments)


def _show(columns: list[_Column], colours: list[list[str]] | None = None, **options: Any) -> None:
    # Columns go by position, since a carried column may have the same heading as one of ours.
    frame = pd.DataFrame({f"c{place}": values for place, (_, values) in enumerate(columns)})
    st.dataframe(
        frame.style.apply(lambda column: colours[int(column.name[1:])]) if colours else frame,
        column_config={f"c{place}": config for place, (config, _) in enumerate(columns)},
        hide_index=True,
        placeholder="",
        row_height=_ROW_HEIGHT,
        height="content" if len(frame) <= 14 else 14 * _ROW_HEIGHT + 50,
        **options,
    )
