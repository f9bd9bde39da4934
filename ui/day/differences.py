"""The table of jobs that differ between two plans."""

from html import escape
from typing import Literal

import streamlit as st

from planning.analysis.compare import Difference
from shop.verified import VerifiedPlan
from ui.text import visible

_MOST_ROWS = 300


def table(
    rows: list[Difference],
    before: VerifiedPlan,
    after: VerifiedPlan,
    sides: tuple[str, str] = ("before", "after"),
    width: int | Literal["stretch"] = "stretch",
) -> None:
    """In plain HTML, since the rows of Streamlit's grid cannot grow to hold a long sentence."""
    if len(rows) > _MOST_ROWS:
        label = f"The first {_MOST_ROWS} of {len(rows):,} are listed. Find the others by name"
        wanted = st.text_input(label, key=f"differing-{before.key}-{after.key}", width=420).casefold()
        rows = [row for row in rows if wanted in row.job.casefold()][:_MOST_ROWS]
    headings = ["Job", "Kind", "Change", *(f"End {side}" for side in sides), "Cost change"]
    body = "".join(_line("td", _cells(row, before, after)) for row in rows)
    st.html(
        '<div class="differences" tabindex="0" role="region" aria-label="Jobs that differ">'
        f"<table><thead>{_line('th', headings)}</thead><tbody>{body}</tbody></table></div>",
        width=width,
    )


def _cells(row: Difference, before: VerifiedPlan, after: VerifiedPlan) -> list[str]:
    return [
        row.job,
        "Moves" if row.moved else "Slips" if row.slipped else "",
        row.what,
        before.clock.format_end(row.before.end) if row.before else "",
        after.clock.format_end(row.after.end) if row.after else "",
        after.clock.format_cost_change(row.extra_cost) if row.extra_cost else "",
    ]


def _line(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(visible(cell))}</{tag}>' for cell in cells)}</tr>"
