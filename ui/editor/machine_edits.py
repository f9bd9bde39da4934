"""Adding, renaming, removing and taking out a machine, with every rule that names it."""

from dataclasses import replace
from typing import TypeVar

from sheets.shop import Changeover, Downtime, Shift, Shop, ShopStep
from ui.editor.cells import unused_name
from ui.editor.job_edits import with_tick
from ui.editor.table import BadEdit, Edit

Rule = TypeVar("Rule", Shift, Downtime, Changeover)


def apply(shop: Shop, edit: Edit) -> Shop:
    if edit.action == "add_machine":
        # The browser has already made room for the column, so a name that will not do is replaced.
        usable = edit.text and edit.text not in shop.machines and edit.text.lower() != "all"
        name = edit.text if usable else unused_name("Machine ", set(shop.machines))
        return replace(shop, machines=(*shop.machines, name))
    machine = _machine(shop, edit)
    if edit.action == "tick_machine":
        jobs = (
            replace(job, steps=tuple(with_tick(step, machine, edit.on) for step in job.steps))
            for job in shop.jobs
        )
        return replace(shop, jobs=tuple(jobs))
    if edit.action == "remove_machine":
        return _renamed(shop, machine, None)
    if edit.text != machine and (edit.text in shop.machines or edit.text.lower() in ("", "all")):
        raise BadEdit("Give it a name that no other machine has; “all” stands for every machine.")
    return _renamed(shop, machine, edit.text)


def describe(shop: Shop, edit: Edit) -> str:
    if edit.action == "add_machine":
        return f"Add machine {edit.text}"
    verb = {"remove_machine": "Remove", "rename_machine": "Rename"}.get(edit.action)
    return f"{verb or ('Put back' if edit.on else 'Take out')} machine {_machine(shop, edit)}"


def _machine(shop: Shop, edit: Edit) -> str:
    return shop.machines[int(edit.column.removeprefix("machine:"))]


def _renamed(shop: Shop, old: str, new: str | None) -> Shop:
    """With no new name, the machine and its rules are removed."""

    def name(machine: str) -> str:
        return new if machine == old and new else machine

    def stays(machine: str | None) -> bool:
        return machine != old or new is not None

    def step_with_name(step: ShopStep) -> ShopStep:
        return replace(
            step,
            times={name(machine): time for machine, time in step.times.items() if stays(machine)},
            unticked=frozenset(map(name, filter(stays, step.unticked))),
            pinned_machine=new if step.pinned_machine == old else step.pinned_machine,
        )

    def rules(rows: tuple[Rule, ...]) -> tuple[Rule, ...]:
        return tuple(
            replace(row, machine=row.machine and name(row.machine)) for row in rows if stays(row.machine)
        )

    return replace(
        shop,
        machines=tuple(map(name, filter(stays, shop.machines))),
        jobs=tuple(replace(job, steps=tuple(map(step_with_name, job.steps))) for job in shop.jobs),
        shifts=rules(shop.shifts),
        downtime=rules(shop.downtime),
        changeovers=rules(shop.changeovers),
        capacity=tuple(
            replace(row, resource=name(row.resource)) for row in shop.capacity if stays(row.resource)
        ),
    )
