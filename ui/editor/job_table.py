"""The jobs as a table: one row for each step, one column for each machine."""

from collections.abc import Callable
from itertools import accumulate

from sheets.clock import Clock
from sheets.rules import resource_names
from sheets.shop import Shop, ShopJob, ShopStep
from sheets.validate import Fault
from ui.editor.cells import moment_hint, moment_text, needs_text, number_text
from ui.editor.table import Cell, Column, Table

_Shown = tuple[Column, Callable[[ShopJob, ShopStep], Cell]]


def grid(shop: Shop, faults: list[Fault]) -> Table:
    """Times, due dates and weights. A rule's column appears only once some job uses it."""
    steps = [(job, step) for job in shop.jobs for step in job.steps]
    in_use = [(column, text) for column, text in _rules(shop) if any(text(*step) for step in steps)]
    due = Column("Due date", "Due date", "number", moment_hint(shop), whole=True)
    weight = Column("Weight", "Weight", "number", "What each unit of lateness costs", whole=True)
    shown: list[_Shown] = [
        *_names(shop),
        (due, lambda job, _: moment_text(job.due, shop)),
        (weight, lambda job, _: number_text(job.weight)),
        *(_machine(shop, index) for index in range(len(shop.machines))),
        *in_use,
        *(_carried(index, heading) for index, heading in enumerate(shop.extra_columns)),
    ]
    return _table("jobs", "Jobs and machines", shop, shown, faults)


def job_rules(shop: Shop, faults: list[Fault]) -> Table:
    return _table("job rules", "Rules for each job", shop, [*_names(shop), *_rules(shop)], faults)


def _table(name: str, title: str, shop: Shop, shown: list[_Shown], faults: list[Fault]) -> Table:
    rows = [[text(job, step) for _, text in shown] for job in shop.jobs for step in job.steps]
    first_rows = [0, *accumulate(len(job.steps) for job in shop.jobs)]
    flags = [
        (first_rows[fault.job] + (fault.step or 0), _column_of(shop, fault), fault.message)
        for fault in faults
        if fault.job is not None
    ]
    continued = sorted(set(range(len(rows))) - set(first_rows))
    return Table(name, title, "job", [column for column, _ in shown], rows, flags, continued)


def _column_of(shop: Shop, fault: Fault) -> str:
    if fault.machine is not None and fault.machine in shop.machines:
        return f"machine:{shop.machines.index(fault.machine)}"
    return "machines" if fault.field == "Machines" else fault.field or ""


def _names(shop: Shop) -> list[_Shown]:
    shown: list[_Shown] = [(Column("Job", "Job", width=110, whole=True), lambda job, _: job.name)]
    if any(len(job.steps) > 1 for job in shop.jobs):
        shown.append((Column("Step", "Step", "fixed", width=56), lambda _, step: str(step.number)))
    return shown


def _machine(shop: Shop, index: int) -> _Shown:
    name = shop.machines[index]

    def text(_: ShopJob, step: ShopStep) -> Cell:
        time = number_text(step.times.get(name))
        return [time] if time and name in step.unticked else time

    hint = f"Time on {name}, in {Clock.of(shop).unit_name}"
    return Column(f"machine:{index}", name, "machine", hint), text


def _carried(index: int, heading: str) -> _Shown:
    return Column(f"carried:{index}", heading), lambda _, step: step.extras.get(heading, "")


def _rules(shop: Shop) -> list[_Shown]:
    families = tuple(dict.fromkeys(job.family for job in shop.jobs if job.family))
    when = moment_hint(shop)
    needs = "Resources used while it works, such as Operator: 2, Crane"
    return [
        (
            Column("Release", "Release", "number", f"Earliest start. {when}", whole=True),
            lambda job, _: moment_text(job.release, shop),
        ),
        (
            Column("Family", "Family", hint="What changeovers refer to", choices=families, whole=True),
            lambda job, _: job.family or "",
        ),
        (
            Column("Needs", "Needs", hint=needs, choices=resource_names(shop)),
            lambda _, step: needs_text(step.needs),
        ),
        (
            Column("Duration", "Time without a machine", "number", "For a step that uses only its needs"),
            lambda _, step: number_text(step.duration),
        ),
        (
            Column("Pinned machine", "Pinned machine", hint="It must run here", choices=shop.machines),
            lambda _, step: step.pinned_machine or "",
        ),
        (
            Column("Pinned start", "Pinned start", "number", f"It must start then. {when}"),
            lambda _, step: moment_text(step.pinned_start, shop),
        ),
    ]
