"""The input sheets, written so that they read back as the same shop."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from sheets.clock import format_days, plain_number
from sheets.export.book import CENTRED, HEADING, NUMBER, TEXT, Book, Column, Value, carried_column
from sheets.layout import EXTRAS_BAND, FORMAT_VERSION, TIMES_BAND, VERSION_SETTING
from sheets.reading.limits import MAGNITUDE
from sheets.reading.numbers import exact
from sheets.shop import Moment, Shop, ShopStep

TAB_COLOUR = "#9AA8AD"
_NAME = TEXT | {"num_format": "@"}  # so that 007 stays 007 when it is retyped
_DIVIDED = {"left": 1, "right": 1, "left_color": "#FFFFFF", "right_color": "#FFFFFF"}


def write_inputs(book: Book, shop: Shop, with_empty_sheets: bool = False) -> None:
    _jobs(book, shop)
    sheets = {
        "Settings": _settings,
        "Shifts": _shifts,
        "Downtime": _downtime,
        "Changeovers": _changeovers,
        "Capacity": _capacity,
    }
    for name, columns_of in sheets.items():
        columns = columns_of(shop)
        if columns[0].values or with_empty_sheets:
            book.table(book.sheet(name, TAB_COLOUR), 0, columns)


def needs_text(needs: Sequence[tuple[str, int]]) -> str:
    """'Operator: 2, Crane'. A name that ends in a digit keeps its count, to be told from one."""
    return ", ".join(
        name if units == 1 and name[-1:].isalpha() else f"{name}: {units}" for name, units in needs
    )


def has_steps(shop: Shop) -> bool:
    return any(step.number != 1 for job in shop.jobs for step in job.steps)


def _number(value: Fraction | None) -> int | float | str | None:
    """A number where the reader recovers the value from one; else the fraction spelled out."""
    if value is None:
        return None
    number = plain_number(value)
    return (
        number
        if value.denominator == 1 or (abs(number) < MAGNITUDE and exact(number) == value)
        else str(value)
    )


def _opening(moment: Moment | None) -> Value:
    return moment if isinstance(moment, date) else _number(moment)


def _closing(moment: Moment | None) -> Value:
    # A cell cannot tell midnight from a bare date, which here means the end of the day.
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date() - timedelta(days=1)
    return _opening(moment)


def _time_on(step: ShopStep, machine: str) -> Value:
    value = step.times.get(machine)
    if value is None:
        return "-"
    if machine not in step.unticked:
        return _number(value)
    return f"[{plain_number(value) if 100 % value.denominator == 0 else value}]"


def _jobs(book: Book, shop: Shop) -> None:
    rows = [(job, step) for job in shop.jobs for step in job.steps]
    steps = [step for _, step in rows]
    names = [Column("Job", [job.name for job, _ in rows], _NAME)]
    if has_steps(shop):
        names.append(Column("Step", [step.number for step in steps], CENTRED))
    times = [
        Column(_machine_heading(shop, machine), [_time_on(step, machine) for step in steps], CENTRED)
        for machine in shop.machines
    ]
    optional = [
        Column("Duration", [None if step.eligible else _number(step.duration) for step in steps], NUMBER),
        Column("Release", [_opening(job.release) for job, _ in rows], NUMBER),
        Column("Family", [job.family for job, _ in rows], _NAME),
        Column("Needs", [needs_text(list(step.needs.items())) or None for step in steps], _NAME),
        Column("Pinned machine", [step.pinned_machine for step in steps], _NAME),
        Column("Pinned start", [_opening(step.pinned_start) for step in steps], NUMBER),
    ]
    terms = [
        Column("Due date", [_closing(job.due) for job, _ in rows], NUMBER),
        Column("Weight", [_number(job.weight) for job, _ in rows], NUMBER),
        *(column for column in optional if any(value is not None for value in column.values)),
    ]
    extras = [carried_column(name, [step.extras.get(name) for step in steps]) for name in shop.extra_columns]

    sheet = book.sheet("Jobs", TAB_COLOUR)
    book.table(sheet, 1, names + times + terms + extras, pages_wide=True)
    unit = f" ({shop.unit.value})" if shop.unit else ""
    first = 0
    for band, columns in ((None, names), (TIMES_BAND + unit, times), (None, terms), (EXTRAS_BAND, extras)):
        place = range(first, first + len(columns))
        first = place.stop
        if band and columns:
            book.write_across(sheet, 0, place, band, HEADING, CENTRED, _DIVIDED)
            continue
        for index, column in zip(place, columns, strict=True):
            style = column.style | HEADING | {"num_format": "General"}
            sheet.merge_range(0, index, 1, index, column.heading, book.format(style))
    sheet.set_row(0, 30 if len(times) < 3 or len(extras) == 1 else 20)
    sheet.freeze_panes(2, len(names))
    sheet.repeat_rows(0, 1)
    sheet.repeat_columns(0, len(names) - 1)


def _machine_heading(shop: Shop, machine: str) -> str:
    """The reader takes one unit in brackets off a heading, so a name that ends in brackets gets one."""
    return f"{machine} ({shop.unit.value})" if shop.unit and re.search(r"[)\]]$", machine) else machine


def _settings(shop: Shop) -> list[Column]:
    settings: dict[str, Value] = {
        "Time unit": shop.unit.value if shop.unit else None,
        "Plan start": shop.plan_start,
        "Time horizon": _closing(shop.horizon),
        "Objective": shop.objective.value,
        VERSION_SETTING: FORMAT_VERSION,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return [Column("Setting", list(given), width=18), Column("Value", list(given.values()), width=28)]


def _machines(shop: Shop, names: Sequence[str | None]) -> Column:
    every = "*" if any(machine.casefold() == "all" for machine in shop.machines) else "all"
    return Column("Machine", [every if name is None else name for name in names], _NAME, width=16)


def _moments(
    heading: str, moments: Sequence[Moment | None], cell: Callable[[Moment | None], Value]
) -> Column:
    return Column(heading, [cell(moment) for moment in moments], NUMBER, width=22)


def _shifts(shop: Shop) -> list[Column]:
    return [
        _machines(shop, [row.machine for row in shop.shifts]),
        Column("Days", [format_days(row.days) for row in shop.shifts], width=14),
        Column("From", [row.start for row in shop.shifts], NUMBER, width=10),
        Column("To", [row.end for row in shop.shifts], NUMBER, width=10),
    ]


def _downtime(shop: Shop) -> list[Column]:
    return [
        _machines(shop, [row.machine for row in shop.downtime]),
        _moments("From", [row.start for row in shop.downtime], _opening),
        _moments("To", [row.end for row in shop.downtime], _closing),
        Column("Work may pause", ["yes" if row.may_pause else "no" for row in shop.downtime], width=18),
    ]


def _changeovers(shop: Shop) -> list[Column]:
    rows = shop.changeovers
    return [
        Column("Machine", [row.machine for row in rows], _NAME, width=16),
        Column("From", ["(start)" if row.before is None else row.before for row in rows], _NAME, width=16),
        Column("To", [row.after for row in rows], _NAME, width=16),
        Column("Time", [_number(row.time) for row in rows], NUMBER),
    ]


def _capacity(shop: Shop) -> list[Column]:
    return [
        Column("Resource", [row.resource for row in shop.capacity], _NAME, width=16),
        Column("Units", [row.units for row in shop.capacity], NUMBER),
        _moments("From", [row.start for row in shop.capacity], _opening),
        _moments("To", [row.end for row in shop.capacity], _closing),
    ]
