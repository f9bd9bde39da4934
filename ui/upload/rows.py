"""The planner's own cells in a table, as text."""

from collections.abc import Iterable, Sequence

import pandas as pd
import streamlit as st

from ui.text import visible

_ROW_HEIGHT = 30
_ROWS_IN_VIEW = 9


def show_rows(headings: Sequence[str], rows: Iterable[Sequence[str]], alt: str) -> None:
    # Columns go by position, since two may share a heading.
    frame = pd.DataFrame(
        [list(map(visible, row)) for row in rows], columns=[f"c{n}" for n in range(len(headings))]
    )
    st.dataframe(
        frame,
        column_config={
            f"c{n}": st.column_config.TextColumn(visible(text)) for n, text in enumerate(headings)
        },
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height="content" if len(frame) <= _ROWS_IN_VIEW else _ROWS_IN_VIEW * _ROW_HEIGHT + 50,
        alt=alt,
    )
