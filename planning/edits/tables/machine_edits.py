"""Adding, renaming, removing and taking out a machine, with every rule that names it."""

from dataclasses import replace
from datetime import date

from planning.edits.cells.values import unused_name
from planning.edits.cells.work_cells import with_tick
from planning.edits.edit import BadEdit, Edit
from planning.edits.renames import with_machines
from shop.model import Shop, ShopStep


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    if edit.action == "add_machine":
        # The browser has already made room for the column, so a name that will not do is replaced.
        usable = edit.text and edit.text not in (*shop.machines, *shop.groups) and edit.text.lower() != "all"
        name = edit.text if usable else unused_name("Machine ", set(shop.machines))
        return replace(shop, machines=(*shop.machines, name))
    machine = _machine(shop, edit)
    if edit.action == "tick_machine":

        def ticked(steps: tuple[ShopStep, ...]) -> tuple[ShopStep, ...]:
            return tuple(with_tick(shop, step, machine, edit.on) for step in steps)

        return replace(
            shop,
            taken_out=shop.taken_out - {machine} if edit.on else shop.taken_out | {machine},
            jobs=tuple(replace(job, steps=ticked(job.steps)) for job in shop.jobs),
            routings=tuple(replace(routing, steps=ticked(routing.steps)) for routing in shop.routings),
        )
    if edit.action == "remove_machine":
        return with_machines(shop, {machine: None})
    if edit.text != machine and (
        edit.text in (*shop.machines, *shop.groups) or edit.text.lower() in ("", "all")
    ):
        raise BadEdit("Give it a name that no other machine or group has; “all” stands for every machine.")
    return with_machines(shop, {machine: edit.text})


def describe(shop: Shop, edit: Edit) -> str:
    if edit.action == "add_machine":
        return f"Add machine {edit.text}"
    verb = {"remove_machine": "Remove", "rename_machine": "Rename"}.get(edit.action)
    return f"{verb or ('Put back' if edit.on else 'Take out')} machine {_machine(shop, edit)}"


def place(edit: Edit) -> int:
    return int(edit.column.removeprefix("machine:"))


def _machine(shop: Shop, edit: Edit) -> str:
    return shop.machines[place(edit)]
