"""What an edit of a job's row does to the shop."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any

from planning.edits.cells import kinds, work_cells
from planning.edits.cells.values import unused_name
from planning.edits.edit import BadEdit, Edit
from sheets import limits
from sheets.job_columns import FIELD_COLUMNS
from sheets.reading.findings import quoted
from sheets.reading.typed import Names
from shop.model import Shop, ShopJob, ShopStep
from shop.routings import routed_steps

_COLUMNS = {column.heading: column for column in FIELD_COLUMNS}


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    if edit.action == "add_row":
        if sum(len(job.steps) for job in shop.jobs) >= limits.STEPS:
            raise BadEdit(f"A plan holds at most {limits.STEPS:,} steps.")
        return replace(shop, jobs=(*shop.jobs, ShopJob(edit.text, (ShopStep(),), due=None)))
    index, place = _locate(shop, edit.row)
    job = _edited_job(shop, shop.jobs[index], place, edit, today)
    kept = (job,) if job.steps else ()
    return replace(shop, jobs=shop.jobs[:index] + kept + shop.jobs[index + 1 :])


def describe(shop: Shop, edit: Edit, noun: str = "job") -> str:
    """For Undo, and to say which cell was refused."""
    if edit.action == "add_row":
        return f"Add a {noun}"
    index, place = _locate(shop, edit.row)
    job = shop.jobs[index]
    who = f"{noun} {job.name}" + (f", step {job.steps[place].number}" if len(job.steps) > 1 else "")
    kind, _, number = edit.column.partition(":")
    if edit.action == "tick":
        return f"{'Tick' if edit.on else 'Untick'} machine {shop.machines[int(number)]} for {who}"
    if edit.action != "set":
        return f"Add a step to {noun} {job.name}" if edit.action.startswith("add_") else f"Remove {who}"
    if kind == "machine":
        return f"Time of {who} on machine {shop.machines[int(number)]}"
    heading = shop.extra_columns[int(number)] if kind == "carried" else {"Job": "Name"}.get(kind, kind)
    return f"{heading} of {who}"


def locate(shop: Shop, row: int) -> tuple[int, int] | None:
    """The job's index, and the step's place in it."""
    for index, job in enumerate(shop.jobs):
        if row < len(job.steps):
            return index, row
        row -= len(job.steps)
    return None


def _locate(shop: Shop, row: int) -> tuple[int, int]:
    if found := locate(shop, row):
        return found
    raise LookupError(row)


def _edited_job(shop: Shop, job: ShopJob, place: int, edit: Edit, today: date) -> ShopJob:
    before, step, after = job.steps[:place], job.steps[place], job.steps[place + 1 :]
    match edit.action, edit.column:
        case "remove_row", _:
            return replace(job, steps=before + after)
        case "add_beside", _:
            name = unused_name("Operation ", {other.name for other in job.steps})
            return replace(job, steps=(*before, step, _new_step(job, place, step.number, name, edit), *after))
        case "add_step", _:
            if after and after[0].number == step.number:
                return _edited_job(shop, job, place + 1, edit, today)
            if after and after[0].number == step.number + 1:
                after = tuple(replace(each, number=each.number + 1, known_as=each.identity) for each in after)
            return replace(
                job, steps=(*before, step, _new_step(job, place, step.number + 1, "", edit), *after)
            )
        case "set", "Job":
            if not edit.text:
                raise BadEdit("A job needs a name. To remove the job, use the ⋮ menu beside its name.")
            if len(edit.text) > limits.NAME_LENGTH:
                raise BadEdit(f"Keep the name within {limits.NAME_LENGTH} characters.")
            return replace(job, name=edit.text)
        case "set", "Product":
            return _with_product(shop, job, edit.text)
        case "set", "Quantity":
            quantity = _typed(shop, edit, today)["quantity"]
            steps = (
                _with_quantity(each, quantity) if each.quantity == step.quantity else each
                for each in job.steps
            )
            return replace(job, steps=tuple(steps))
        case "set", heading if heading in _COLUMNS and _COLUMNS[heading].of_job:
            return replace(job, **_typed(shop, edit, today))
    return replace(job, steps=(*before, _edited_step(shop, step, edit, today), *after))


def _edited_step(shop: Shop, step: ShopStep, edit: Edit, today: date) -> ShopStep:
    kind, _, number = edit.column.partition(":")
    match kind:
        case "machine" if edit.action == "tick":
            return work_cells.with_tick(shop, step, shop.machines[int(number)], edit.on)
        case "machine":
            return work_cells.with_time(shop, step, shop.machines[int(number)], edit.text)
        case "Machines":
            return work_cells.with_machines_named(shop, step, edit.text)
        case "Time":
            return work_cells.with_run(shop, step, edit.text)
        case "Setup":
            return work_cells.with_setup(shop, step, edit.text)
        case "carried":
            return replace(step, extras={**step.extras, shop.extra_columns[int(number)]: edit.text})
        case "Duration" if edit.text and step.times:
            raise BadEdit("This is for a step that uses no machine. Delete its machine times first.")
        case heading if heading in _COLUMNS and not _COLUMNS[heading].of_job:
            return replace(
                step,
                known_as=step.identity if heading == "Operation" else step.known_as,
                **_typed(shop, edit, today),
            )
    raise BadEdit("This cell cannot be changed.")


def _with_product(shop: Shop, job: ShopJob, text: str) -> ShopJob:
    """It takes that product's steps, and keeps what belongs to the order."""
    routings = {routing.product: routing for routing in shop.routings}
    product = Names(routings).find(text) or text or None
    if product in (None, job.product):
        return replace(job, product=product)
    if product not in routings:
        raise BadEdit(
            f"There is no product {quoted(text)}. Pick one from the list, or add it under Routings."
        )
    first, old = job.steps[0], routings.get(job.product or "")
    of_routing = old.steps[0].extras if old else {}
    extras = {heading: text for heading, text in first.extras.items() if of_routing.get(heading) != text}
    order = ShopStep(quantity=first.quantity, after=first.after, extras=extras)
    return replace(job, product=product, steps=routed_steps(routings[product], order))


def _new_step(job: ShopJob, place: int, number: int, name: str, edit: Edit) -> ShopStep:
    token = unused_name(f"added to {edit.table} ", {step.identity[0] for step in job.steps})
    return ShopStep(number, name=name, quantity=job.steps[place].quantity, known_as=(token, ""))


def _with_quantity(step: ShopStep, quantity: Fraction | None) -> ShopStep:
    """What has been made stays made."""
    if step.left is not None and step.quantity is not None and quantity is not None:
        step = replace(step, left=step.left + quantity - step.quantity)
    return replace(step, quantity=quantity)


def _typed(shop: Shop, edit: Edit, today: date) -> dict[str, Any]:
    column = _COLUMNS[edit.column]
    return {column.field: kinds.read(column, edit.text, shop, today)}
