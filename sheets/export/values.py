"""A value of each kind as a cell that reads back as the same value."""

from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from sheets.columns import Column, Kind
from sheets.exact import meant_by
from sheets.export.writer import NUMBER, TEXT, SheetColumn, Style, Value
from sheets.limits import MAGNITUDE
from shop.clock import format_days
from shop.model import Moment
from shop.text import names_text, needs_text, plain_number

NAME_STYLE = TEXT | {"num_format": "@"}  # so that 007 stays 007 when it is retyped


def number_cell(value: Fraction | None) -> int | float | str | None:
    """A number where the reader recovers the value from one; else the fraction spelled out."""
    if value is None:
        return None
    number = plain_number(value)
    return (
        number
        if value.denominator == 1 or (abs(number) < MAGNITUDE and meant_by(number) == value)
        else str(value)
    )


def _opening(moment: Moment | None) -> Value:
    return moment if isinstance(moment, date) else number_cell(moment)


def closing_cell(moment: Moment | None) -> Value:
    # A cell cannot tell midnight from a bare date, which here means the end of the day.
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date() - timedelta(days=1)
    return _opening(moment)


def _as_it_is(value: Value) -> Value:
    return value


# For each kind: what a value's cell holds, its style, and the room to type into on a rule sheet.
_KINDS: dict[Kind, tuple[Callable[[Any], Value], Style, int]] = {
    Kind.WEIGHT: (number_cell, NUMBER, 0),
    Kind.OPENING: (_opening, NUMBER, 22),
    Kind.CLOSING: (closing_cell, NUMBER, 22),
    Kind.LENGTH: (number_cell, NUMBER, 0),
    Kind.FAMILY: (_as_it_is, NAME_STYLE, 16),
    Kind.FAMILY_OR_START: (lambda name: "(start)" if name is None else name, NAME_STYLE, 16),
    Kind.NEEDS: (lambda needs: needs_text(needs) or None, NAME_STYLE, 16),
    Kind.MACHINE: (_as_it_is, NAME_STYLE, 16),
    Kind.MACHINE_OR_ALL: (_as_it_is, NAME_STYLE, 16),
    Kind.MACHINE_OR_BLANK: (_as_it_is, NAME_STYLE, 16),
    Kind.RESOURCE: (_as_it_is, NAME_STYLE, 16),
    Kind.TEXT: (lambda text: text or None, NAME_STYLE, 16),
    Kind.QUANTITY: (number_cell, NUMBER, 0),
    Kind.JOB_LIST: (lambda names: names_text(names) or None, NAME_STYLE, 16),
    Kind.DAY: (_as_it_is, NUMBER, 22),
    Kind.SHARE: (number_cell, NUMBER | {"num_format": "0%"}, 12),
    Kind.UNITS: (_as_it_is, NUMBER, 0),
    Kind.WEEKDAYS: (format_days, TEXT, 14),
    Kind.TIME_OF_DAY: (_as_it_is, NUMBER, 10),
    Kind.YES_OR_NO: (lambda yes: "yes" if yes else "no", TEXT, 18),
}


def sheet_column(column: Column, values: Iterable[Any], roomy: bool = False) -> SheetColumn:
    """A declared column with these values. With `roomy` it is wide enough to be filled in."""
    cell, style, width = _KINDS[column.kind]
    if column.kind is Kind.LENGTH and not column.required:
        values = (value or None for value in values)
    return SheetColumn(column.heading, [cell(value) for value in values], style, width=width if roomy else 0)
