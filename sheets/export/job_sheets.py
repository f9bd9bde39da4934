"""The sheets Jobs and Routings: as a grid of times where that says it all, else as a list of steps."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from sheets.export.values import NAME_STYLE, number_cell, sheet_column
from sheets.export.writer import (
    CENTRED,
    HEADING,
    INPUT_TAB,
    NUMBER,
    SheetColumn,
    Value,
    Writer,
    carried_column,
    filled,
)
from sheets.format import EXTRAS_BAND, TIMES_BAND
from sheets.job_columns import FIELD_COLUMNS, RUNS, Role
from shop.model import Basis, Shop, ShopJob, ShopStep, TimeUnit, Work
from shop.routings import order_row
from shop.text import names_text, plain_number

_DIVIDED = {"left": "#FFFFFF", "right": "#FFFFFF"}
_ROUTING_BASICS = ("Step", "Operation", "Machine", Role.SETUP.value, Role.PER_PIECE.value, Role.WAIT.value)

_MOST_DASHED = (
    50_000  # cells; a plant's grid is nearly all dashes, which would take most of the export's time
)


class _Row(NamedTuple):
    job: ShopJob
    step: ShopStep
    machines: Sequence[str] = ()
    work: Work | None = None
    routed: bool = False  # an order, whose steps are its routing's


def write_jobs(book: Writer, shop: Shop) -> None:
    if shop.fits_a_grid:
        rows = [_Row(job, step) for job in shop.jobs for step in job.steps]
        steps = [row.step for row in rows]
        grid = _machine_columns(shop, steps)
        # A Duration beside an eligible machine has no effect, and would be refused on reading.
        durations = [None if step.eligible else number_cell(step.duration) for step in steps]
        work = filled(SheetColumn(Role.DURATION.value, durations, NUMBER))
    else:
        routings = {routing.product: routing for routing in shop.routings}
        rows = []
        for job in shop.jobs:
            order = order_row(job, routings.get(job.product or ""))
            rows += _listed(job) if order is None else [_Row(job, order, routed=True)]
        grid, work = [], filled(*_work_columns(rows, shop.unit))
    names = _names("Job", rows)
    names = [names[0], *filled(*names[1 if shop.has_steps else 2 :])]
    product = filled(SheetColumn(Role.PRODUCT.value, [row.job.product for row in rows], NAME_STYLE))
    basic, optional = _terms(rows, basic=True), filled(*_terms(rows, basic=False))
    terms = [*basic, *product, *work, *optional] if grid else [*product, *work, *basic, *optional]
    _write(book, "Jobs", shop, names, grid, terms, _extras(shop, rows))


def write_routings(book: Writer, shop: Shop) -> None:
    """With none, the headings to fill in."""
    rows = [
        row for routing in shop.routings for row in _listed(ShopJob(routing.product, routing.steps, None))
    ]
    product, *names = _names(Role.PRODUCT.value, rows)
    terms = [*names, *_work_columns(rows, shop.unit), *_terms(rows, basic=False)]
    terms = filled(*terms) if rows else [c for c in terms if c.heading.partition(" (")[0] in _ROUTING_BASICS]
    _write(book, "Routings", shop, [product], [], terms, filled(*_extras(shop, rows)))


def _listed(job: ShopJob) -> list[_Row]:
    """A row for each step, or several where its machines take different times."""
    rows = []
    for step in job.steps:
        alike: dict[tuple[Work, str], list[str]] = {}
        for name, work in step.works.items():
            apart = name if re.search(r"[,;|\n]|^[(\[{]", name) else ""
            alike.setdefault((work, apart), []).append(name)
        rows += [_Row(job, step, names, work) for (work, _), names in alike.items()] or [_Row(job, step)]
    return rows


def _names(heading: str, rows: list[_Row]) -> list[SheetColumn]:
    return [
        SheetColumn(heading, [row.job.name for row in rows], NAME_STYLE),
        SheetColumn(Role.STEP.value, [None if row.routed else row.step.number for row in rows], CENTRED),
        SheetColumn(Role.OPERATION.value, [row.step.name or None for row in rows], NAME_STYLE),
    ]


def _work_columns(rows: list[_Row], unit: TimeUnit | None) -> list[SheetColumn]:
    suffix = f" ({unit.value})" if unit else ""
    setups = [number_cell(row.work.setup or None) if row.work else None for row in rows]
    columns = [
        SheetColumn("Machine", [", ".join(row.machines) or None for row in rows], NAME_STYLE),
        SheetColumn(Role.SETUP.value + suffix, setups, NUMBER),
    ]
    for role, basis in RUNS.items():
        heading, scale = role.value + suffix, Fraction(1)
        if basis is Basis.RATE and unit:
            period = unit if unit is TimeUnit.DAYS else TimeUnit.HOURS
            heading, scale = f"{role.value} (pcs/{period.value[:-1]})", Fraction(period.seconds, unit.seconds)
        runs = [
            number_cell(row.work.run * scale) if row.work and row.work.basis is basis else None
            for row in rows
        ]
        columns.append(SheetColumn(heading, runs, NUMBER))
    unticked = [names_text(sorted(row.step.unticked)) or None for row in rows]
    return [*columns, SheetColumn(Role.UNTICKED.value, unticked, NAME_STYLE)]


def _terms(rows: list[_Row], basic: bool) -> list[SheetColumn]:
    return [
        sheet_column(column, (column.value(row.job, row.step) for row in rows))
        for column in FIELD_COLUMNS
        if column.basic == basic and column.role not in (Role.DURATION, Role.OPERATION)
    ]


def _extras(shop: Shop, rows: list[_Row]) -> list[SheetColumn]:
    return [carried_column(name, [row.step.extras.get(name) for row in rows]) for name in shop.extra_columns]


def _write(book: Writer, name: str, shop: Shop, *parts: list[SheetColumn]) -> None:
    """The names, the machines under their band, the terms, and the carried columns under theirs."""
    names, times, terms, extras = parts
    sheet = book.sheet(name, INPUT_TAB)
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
            sheet.merge(range(2), range(index, index + 1), column.heading, book.format(style))
    sheet.heights[0] = 30 if len(times) < 3 or len(extras) == 1 else 20
    sheet.freeze(2, len(names))
    sheet.worksheet.print_title_rows = "1:2"
    sheet.worksheet.print_title_cols = f"A:{get_column_letter(len(names))}"


def _machine_columns(shop: Shop, steps: list[ShopStep]) -> list[SheetColumn]:
    sparse = len(steps) * len(shop.machines) > _MOST_DASHED
    times: dict[str, list[Value]] = {name: [None if sparse else "-"] * len(steps) for name in shop.machines}
    for row, step in enumerate(steps):
        for name in step.times.keys() & times.keys():
            times[name][row] = _time_on(step, name)
    return [SheetColumn(_machine_heading(shop, name), times[name], CENTRED, sparse=sparse) for name in times]


def _time_on(step: ShopStep, machine: str) -> Value:
    value = step.times[machine]
    if machine not in step.unticked:
        return number_cell(value)
    return f"[{plain_number(value) if 100 % value.denominator == 0 else value}]"


def _machine_heading(shop: Shop, machine: str) -> str:
    """The reader takes one unit in brackets off a heading, so a name that ends in brackets gets one."""
    return f"{machine} ({shop.unit.value})" if shop.unit and re.search(r"[)\]]$", machine) else machine
