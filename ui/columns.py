"""Columns of text, numbers and dates, and the table that shows them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from itertools import zip_longest
from typing import Any

import pandas as pd
import streamlit as st

from shop.clock import Clock
from ui.text import visible

_DAY_END = time(23, 59)

Column = tuple[Any, Sequence[Any]]  # its configuration and its values


def texts(label: str, values: Sequence[str | None], **looks: Any) -> Column:
    return st.column_config.TextColumn(label, **looks), [visible(value or "") for value in values]


def numbers(label: str, values: Sequence[Fraction | int | None]) -> Column:
    floats = [float("nan") if value is None else float(value) for value in values]
    return st.column_config.NumberColumn(label, format="localized", alignment="left"), floats


def lengths(clock: Clock, label: str, values: Sequence[Fraction | None]) -> Column:
    """In the unit that suits the largest."""
    divisor, unit = clock.scale_for(max(filter(None, values), default=Fraction(0)))
    sizes = (value and value / divisor for value in values)
    scaled = [size and (round(size, 1 if size >= 10 else 2) or size) for size in sizes]
    return numbers(f"{label} ({unit})", scaled)


def dates(label: str, values: Sequence[date | None]) -> Column:
    """A due date with no time of day is the end of that day, and must not look like the next."""
    known = [value for value in values if value]
    pattern = "ddd D MMM" + " YYYY" * (len({value.year for value in known}) > 1)
    pattern += " HH:mm" * any(isinstance(value, datetime) for value in known)
    moments = [
        at if at is None or isinstance(at, datetime) else datetime.combine(at, _DAY_END) for at in values
    ]
    width = 8 * len(pattern) + 24  # left to itself, a column with many blanks comes out too narrow
    return st.column_config.DatetimeColumn(label, format=pattern, width=width), pd.to_datetime(moments)


def column_name(place: int) -> str:
    """Columns go by position, since a carried column may have the same heading as one of ours."""
    return f"c{place}"


def show(
    columns: list[Column],
    colours: list[list[str]] | None = None,
    in_view: int = 14,
    row_height: int = 32,
    **options: Any,
) -> None:
    frame = pd.DataFrame({column_name(place): values for place, (_, values) in enumerate(columns)})
    st.dataframe(
        frame.style.apply(lambda column: colours[int(column.name[1:])]) if colours else frame,
        column_config={column_name(place): config for place, (config, _) in enumerate(columns)},
        hide_index=True,
        placeholder="",
        row_height=row_height,
        height="content" if len(frame) <= in_view else in_view * row_height + 50,
        **options,
    )


def show_rows(headings: Sequence[str], rows: Iterable[Sequence[str]], alt: str) -> None:
    """The planner's own cells, as text."""
    columns = [
        texts(visible(heading), cells) for heading, *cells in zip_longest(headings, *rows, fillvalue="")
    ]
    show(columns, in_view=9, row_height=30, alt=alt)
