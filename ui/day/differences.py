"""The table of jobs that differ between two plans."""

from typing import Any

import pandas as pd
import streamlit as st

from planning.analysis.compare import Difference
from shop.report import JobRow
from shop.verified import VerifiedPlan
from ui.columns import Column, show, texts


def table(
    rows: list[Difference],
    before: VerifiedPlan,
    after: VerifiedPlan,
    sides: tuple[str, str] = ("before", "after"),
    **looks: Any,
) -> None:
    def ends(side: str, plan: VerifiedPlan, jobs: list[JobRow | None]) -> Column:
        clock, label = plan.clock, f"End {side}"
        if clock.dated:
            moments = pd.to_datetime([job and clock.to_datetime(job.end) for job in jobs])
            return st.column_config.DatetimeColumn(label, format="ddd D MMM HH:mm"), moments
        if before.clock.unit is not after.clock.unit:
            label += f" ({clock.unit_name})"
        times = [float(job.end) if job else None for job in jobs]
        return st.column_config.NumberColumn(label, format="localized"), times

    divisor, unit = after.clock.scale_for(max(abs(row.extra_cost) for row in rows))
    cost = f"Cost change ({unit})" if after.clock.unit else "Cost change"
    costs = [round(float(row.extra_cost / divisor), 2) or None for row in rows]
    columns = [
        texts("Job", [row.job for row in rows]),
        texts("Kind", ["Moves" if row.moved else "Slips" if row.slipped else "" for row in rows]),
        texts("Change", [row.what for row in rows]),
        ends(sides[0], before, [row.before for row in rows]),
        ends(sides[1], after, [row.after for row in rows]),
        (st.column_config.NumberColumn(cost, format="%+.10g"), costs),
    ]
    show(columns, in_view=10, alt="Jobs that differ", **looks)
