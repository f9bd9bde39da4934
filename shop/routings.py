"""A job's steps and its product's routing."""

from dataclasses import replace

from shop.model import Routing, ShopJob, ShopStep


def routed_steps(routing: Routing, order: ShopStep) -> tuple[ShopStep, ...]:
    """The routing for one order, whose own row gives the quantities, links, needs and other columns."""
    first = routing.steps[0].number if routing.steps else 0
    return tuple(
        replace(
            step,
            quantity=order.quantity,
            done=order.done,
            left=order.left,
            after=order.after if step.number == first else (),
            extras={**step.extras, **order.extras},
            needs={**step.needs, **order.needs},
            pinned_start=order.pinned_start if step is routing.steps[0] else None,
        )
        for step in routing.steps
    )


def order_row(job: ShopJob, routing: Routing | None) -> ShopStep | None:
    """What `routed_steps` takes to give the job's steps; None if these are not the routing's."""
    if routing is None or not (routing.steps and job.steps):
        return None
    step, shared = job.steps[0], routing.steps[0]
    order = ShopStep(
        quantity=step.quantity,
        done=step.done,
        left=step.left,
        after=step.after,
        extras={name: text for name, text in step.extras.items() if shared.extras.get(name) != text},
        needs={name: units for name, units in step.needs.items() if shared.needs.get(name) != units},
        pinned_start=step.pinned_start,
    )
    return order if routed_steps(routing, order) == job.steps else None
