"""The table of jobs that differ between two plans."""

from typing import Any

import pandas as pd
import streamlit as st

from planning.analysis.compare import Difference
from shop.report import JobRow
from shop.verified import VerifiedPlan
from ui.text import visible

_ROW_HEIGHT = 32
_ROWS_IN_VIEW = 10


def table(
    rows: list[Difference],
    before: VerifiedPlan,
    after: VerifiedPlan,
    sides: tuple[str, str] = ("before", "after"),
    **looks: Any,
) -> None:
    def ends(plan: VerifiedPlan, jobs: list[JobRow | None]) -> Any:
        clock = plan.clock
        if clock.dated:
            return pd.to_datetime([job and clock.to_datetime(job.end) for job in jobs])
        return [float(job.end) if job else None for job in jobs]

    def end_column(plan: VerifiedPlan) -> Any:
        if plan.clock.dated:
            return st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
        return st.column_config.NumberColumn(format="localized")

    def heading(side: str, plan: VerifiedPlan) -> str:
        plain = plan.clock.dated or before.clock.unit is after.clock.unit
        return f"End {side}" if plain else f"End {side} ({plan.clock.unit_name})"

    first, second = heading(sides[0], before), heading(sides[1], after)
    divisor, unit = after.clock.scale_for(max(abs(row.extra_cost) for row in rows))
    cost = f"Cost change ({unit})" if after.clock.unit else "Cost change"
    frame = pd.DataFrame(
        {
            "Job": [visible(row.job) for row in rows],
            "Kind": ["Moves" if row.moved else "Slips" if row.slipped else "" for row in rows],
            "Change": [visible(row.what) for row in rows],
            first: ends(before, [row.before for row in rows]),
            second: ends(after, [row.after for row in rows]),
            cost: [round(float(row.extra_cost / divisor), 2) or None for row in rows],
        }
    )
    st.dataframe(
        frame,
        column_config={
            first: end_column(before),
            second: end_column(after),
            cost: st.column_config.NumberColumn(format="%+.10g"),
        },
        hide_index=True,
        placeholder="",
        row_height=_ROW_HEIGHT,
        height="content" if len(rows) <= _ROWS_IN_VIEW else _ROWS_IN_VIEW * _ROW_HEIGHT + 50,
        alt="Jobs that differ",
        **looks,
    )
