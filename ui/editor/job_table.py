"""The jobs as a table: one row for each step, and its machines as columns or as a list."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from planning.edits.cells import kinds
from planning.edits.cells.values import time_text
from planning.edits.cells.work_cells import run_cell, setup_cell
from planning.edits.tables.routing_edits import as_jobs
from sheets.columns import MOMENTS
from sheets.job_columns import FIELD_COLUMNS, JOB_COLUMNS, JobColumn
from shop.clock import Clock
from shop.fault import Fault
from shop.model import Basis, Shop, ShopJob, ShopStep, TimeUnit
from shop.resolve import machine_works, resolved
from shop.text import format_number, length_text
from ui.editor.table import CellText, EditableColumn, EditableTable, editable

_Shown = tuple[EditableColumn, Callable[[ShopJob, ShopStep], CellText]]


def grid(shop: Shop, faults: list[Fault]) -> EditableTable:
    """Times, due dates and weights. A rule's column appears only once some job uses it."""
    machines = (_machine(shop, index) for index in range(len(shop.machines)))
    optional = _in_use(shop, _declared(shop, basic=False))
    shown = [*_names(shop), *_declared(shop, basic=True), *machines, *optional, *_all_carried(shop)]
    return _table("jobs", "Jobs and machines", shop, shown, faults)


def step_list(shop: Shop, faults: list[Fault]) -> EditableTable:
    """For a routed shop: each step with only the machines that apply to it."""
    products = tuple(routing.product for routing in shop.routings)
    hint = "The job takes this product’s steps"
    product: _Shown = (
        EditableColumn(
            "Product", "Product", "text" if products else "fixed", hint, choices=products, whole=True
        ),
        lambda job, _: job.product or "",
    )
    step_name, wait, others = _terms_of_a_step(shop)
    quantity = [shown for shown in others if shown[0].key == "Quantity"]
    others = [shown for shown in others if shown not in quantity]
    order = [*_names(shop), *([product, *quantity] if products else _in_use(shop, [product, *quantity]))]
    shown = [*order, step_name, *_work(shop), wait, *_declared(shop, basic=True)]
    table = _table(
        "jobs", "Jobs and machines", shop, [*shown, *_in_use(shop, others), *_all_carried(shop)], faults
    )
    table = replace(table, route_lengths=[(row.product, len(row.steps)) for row in shop.routings])
    plain = (step for job in resolved(shop).jobs for step in job.steps)
    return _with_options(table, shop, [step.times for step in plain])


def routings(shop: Shop) -> EditableTable:
    shop = as_jobs(shop)
    step_name, wait, others = _terms_of_a_step(shop)
    product: _Shown = (EditableColumn("Job", "Product", width=110, whole=True), lambda job, _: job.name)
    needs = [shown for shown in others if shown[0].key == "Needs"]
    table = _table(
        "routings", "Routings", shop, [product, *_names(shop)[1:], step_name, *_work(shop), wait, *needs], []
    )
    return _with_options(replace(table, noun="product"), shop, [{}] * len(table.rows))


def _terms_of_a_step(shop: Shop) -> tuple[_Shown, _Shown, list[_Shown]]:
    """Its name, its wait, and the rest but for Duration, whose place Time takes."""
    terms = {column.key: (column, text) for column, text in _declared(shop, basic=False)}
    del terms["Duration"]
    return terms.pop("Operation"), terms.pop("Wait"), list(terms.values())


def _work(shop: Shop) -> list[_Shown]:
    unit = Clock.of(shop).unit_name
    hint = f"Such as 2 h in all, 7 min/pc or 20/h. A bare figure is in {unit}; 0 for a step of no time"
    machines = EditableColumn(
        "Machines", "Machines", "options", "Machines or groups, with commas between", "none"
    )
    return [
        (machines, lambda _, step: ", ".join(step.times)),
        (EditableColumn("Time", "Time", "number", hint), lambda _, step: run_cell(shop, step)),
        (EditableColumn("Setup", "Setup", "number", f"In {unit}"), lambda _, step: setup_cell(shop, step)),
    ]


def _with_options(table: EditableTable, shop: Shop, times: list[Mapping[str, Fraction]]) -> EditableTable:
    index = {name: place for place, name in enumerate(shop.machines)}
    steps = (step for job in shop.jobs for step in job.steps)
    options = [_options(shop, step, own, index) for step, own in zip(steps, times, strict=True)]
    groups = {
        group: [index[name] for name in members if name in index] for group, members in shop.groups.items()
    }
    grouped = {place for members in groups.values() for place in members}
    groups |= {name: [place] for name, place in index.items() if place not in grouped}
    return replace(table, options=options, machines=shop.machines, groups=groups)


def _options(
    shop: Shop, step: ShopStep, times: Mapping[str, Fraction], index: Mapping[str, int]
) -> list[tuple[int, str, bool]]:
    """With times only where they are worked out: otherwise the Time column has them."""
    works = machine_works(shop, step)
    typed = all(work.basis is Basis.WHOLE and times.get(name) == work.run for name, work in works.items())
    return [
        (index[name], "" if typed else _short(times.get(name), shop.unit), name not in step.unticked)
        for name in works
        if name in index
    ]


@lru_cache(maxsize=4096)
def _short(time: Fraction | None, unit: TimeUnit | None) -> str:
    """Rounded, as there is little room and it is never typed."""
    if not time or unit is None:
        return format_number(time) if time else ""
    minutes = time * unit.seconds / 60
    if unit is TimeUnit.DAYS and time >= 1:
        return length_text(round(time, 1), unit)
    if minutes < 60:
        return f"{format_number(round(minutes) or minutes)} min"
    return f"{format_number(minutes / 60, 1)} h"


def _in_use(shop: Shop, shown: list[_Shown]) -> list[_Shown]:
    return [
        (column, text)
        for column, text in shown
        if any(text(job, step) for job in shop.jobs for step in job.steps)
    ]


def _all_carried(shop: Shop) -> list[_Shown]:
    return [_carried(index, heading) for index, heading in enumerate(shop.extra_columns)]


def job_rules(shop: Shop, faults: list[Fault]) -> EditableTable:
    return _table(
        "job rules", "Rules for each job", shop, [*_names(shop), *_declared(shop, basic=False)], faults
    )


def _table(name: str, title: str, shop: Shop, shown: list[_Shown], faults: list[Fault]) -> EditableTable:
    rows = [[text(job, step) for _, text in shown] for job in shop.jobs for step in job.steps]
    first_rows = [0, *accumulate(len(job.steps) for job in shop.jobs)]
    flags = [
        (first_rows[fault.job] + (fault.step or 0), _column_of(shop, fault), fault.message)
        for fault in faults
        if fault.job is not None
    ]
    continued = sorted(set(range(len(rows))) - set(first_rows))
    return EditableTable(name, title, "job", [column for column, _ in shown], rows, flags, continued)


def _column_of(shop: Shop, fault: Fault) -> str:
    if fault.machine is not None and fault.machine in shop.machines:
        return f"machine:{shop.machines.index(fault.machine)}"
    return "machines" if fault.field == "Machines" else fault.field or ""


def _names(shop: Shop) -> list[_Shown]:
    name = EditableColumn("Job", "Job", width=110, whole=True, spellings=JOB_COLUMNS[0].spellings)
    shown: list[_Shown] = [(name, lambda job, _: job.name)]
    if any(len(job.steps) > 1 for job in shop.jobs):
        shown.append((EditableColumn("Step", "Step", "fixed", width=56), lambda _, step: str(step.number)))
    return shown


def _machine(shop: Shop, index: int) -> _Shown:
    name = shop.machines[index]

    def text(_: ShopJob, step: ShopStep) -> CellText:
        time = time_text(step.times.get(name), shop)
        return [time] if time and name in step.unticked else time

    hint = f"Time on {name}, in {Clock.of(shop).unit_name}"
    return EditableColumn(f"machine:{index}", name, "machine", hint), text


def _carried(index: int, heading: str) -> _Shown:
    return EditableColumn(f"carried:{index}", heading), lambda _, step: step.extras.get(heading, "")


def _declared(shop: Shop, basic: bool) -> list[_Shown]:
    def shown(column: JobColumn) -> _Shown:
        heading, show = editable(column, shop), kinds.formatter(column, shop)
        heading = replace(
            heading,
            whole=column.of_job or column.field == "quantity",
            kind="number" if column.kind in MOMENTS else heading.kind,
        )
        return heading, lambda job, step: show(column.value(job, step))

    return [shown(column) for column in FIELD_COLUMNS if column.basic == basic]
