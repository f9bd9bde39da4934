"""An edit of a routing, which every job of that product follows."""

from dataclasses import replace
from datetime import date

from planning.edits.cells.values import unused_name
from planning.edits.edit import BadEdit, Edit
from planning.edits.job_merge import JobMerge, order_values
from planning.edits.tables import job_edits
from sheets import limits
from sheets.reading.typed import Names
from shop.model import Routing, Shop, ShopJob, ShopStep


def as_jobs(shop: Shop) -> Shop:
    """Routings are shown and edited as jobs are."""
    return replace(
        shop, jobs=tuple(ShopJob(routing.product, routing.steps, None) for routing in shop.routings)
    )


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    if edit.action == "add_row":
        name = unused_name("New product ", {routing.product for routing in shop.routings})
        return replace(shop, routings=(*shop.routings, Routing(name, (ShopStep(),))))
    found = job_edits.locate(as_jobs(shop), edit.row)
    if found is None:
        raise LookupError(edit.row)
    old = shop.routings[found[0]]
    if (edit.action, edit.column) == ("set", "Job"):
        return _renamed(shop, old, edit.text)
    edited = job_edits.apply(as_jobs(replace(shop, routings=(old,))), replace(edit, row=found[1]), today).jobs
    routings = (
        *shop.routings[: found[0]],
        *(Routing(old.product, job.steps) for job in edited),
        *shop.routings[found[0] + 1 :],
    )
    if not edited:  # the jobs keep the steps that they have
        return replace(shop, routings=routings)
    jobs = (
        following(job, old.steps, edited[0].steps) if job.product == old.product else job for job in shop.jobs
    )
    return replace(shop, routings=routings, jobs=tuple(jobs))


def describe(shop: Shop, edit: Edit) -> str:
    return job_edits.describe(as_jobs(shop), edit, noun="product")


def _renamed(shop: Shop, old: Routing, name: str) -> Shop:
    others = Names(routing.product for routing in shop.routings if routing is not old)
    if not name or others.find(name) or len(name) > limits.NAME_LENGTH:
        raise BadEdit(f"Give it a name of up to {limits.NAME_LENGTH} characters that no other product has.")
    return replace(
        shop,
        routings=tuple(replace(row, product=name) if row is old else row for row in shop.routings),
        jobs=tuple(replace(job, product=name) if job.product == old.product else job for job in shop.jobs),
    )


def following(job: ShopJob, old: tuple[ShopStep, ...], new: tuple[ShopStep, ...]) -> ShopJob:
    """Its own edits of other values stay."""
    steps = list(JobMerge(revive=False).steps(old, job.steps, new))
    if not (steps and job.steps):
        return job
    order, known = job.steps[0], {step.identity for step in job.steps}
    for place, step in enumerate(steps):
        if step.identity not in known:
            steps[place] = replace(step, extras={**order.extras, **step.extras}, **order_values(job))
    if order.identity not in {
        step.identity for step in steps
    }:  # what the job waits for goes to its first step
        steps[0] = replace(steps[0], after=tuple(dict.fromkeys(order.after + steps[0].after)))
    return replace(job, steps=tuple(steps))
