"""A new job for a shop."""

from dataclasses import replace
from fractions import Fraction

from shop.model import Basis, Shop, ShopJob, ShopStep
from shop.plan import Progress
from shop.routings import routed_steps
from shop.validate import Refused, refuse_faults
from solver.checker import check
from solver.construct.mending import mendings
from solver.problem import Previous, Problem


def with_job(shop: Shop, progress: Progress, job: ShopJob) -> Shop:
    """Raises Refused if the job cannot be planned as given."""
    if not job.name.strip():
        raise Refused("Give the new job a name.")
    if any(other.name == job.name for other in shop.jobs):
        raise Refused(f"There is already a job {job.name}. Give the new one another name.")
    shop = replace(shop, jobs=(*shop.jobs, job))
    refuse_faults(shop, progress)
    return shop


def order_for(shop: Shop, product: str, name: str, quantity: Fraction) -> ShopJob:
    """With the product's whole routing, and the family that its other orders have."""
    routing = next(routing for routing in shop.routings if routing.product == product)
    family = next((job.family for job in shop.jobs if job.product == product), None)
    steps = routed_steps(routing, ShopStep(quantity=quantity))
    return ShopJob(name, steps, due=None, family=family, product=product)


def with_whole_route(shop: Shop, job: ShopJob) -> ShopJob:
    """Finished steps leave a job. They come back from its routing, or from another order of the same work."""
    quantity, own = quantity_of(job), {step.number for step in job.steps}
    routes = [routing.steps for routing in shop.routings if routing.product == job.product]
    if not routes and any(step.bases for step in job.steps):  # equal times per piece are no accident
        routes = [
            other.steps for other in shop.jobs if _work(other.steps[-len(job.steps) :]) == _work(job.steps)
        ]
    lacking = (step for step in max(routes, key=len, default=()) if step.number not in own)
    steps = [*job.steps, *(replace(step, quantity=quantity, left=None) for step in lacking)]
    return replace(job, steps=tuple(sorted(steps, key=lambda step: step.number)))


def may_lack_steps(shop: Shop, job: ShopJob) -> bool:
    """Whether it has no routing, and begins later in its route than other jobs do."""
    if any(routing.product == job.product for routing in shop.routings):
        return False
    return job.steps[0].number > min(other.steps[0].number for other in shop.jobs if other.steps)


def quantity_of(job: ShopJob) -> Fraction | None:
    return next(filter(None, (step.quantity or step.left for step in job.steps)), None)


def job_like(job: ShopJob, name: str, size: Fraction) -> ShopJob:
    """The same work, `size` times as much, without what belongs to that one order.

    Set-ups and waits stay. So does a time for the whole lot, such as an oven's, in a routing or beside times
    per piece.
    """
    lot_times_are_fixed = job.product is not None or any(step.bases for step in job.steps)

    def scaled(step: ShopStep) -> ShopStep:
        grows = not lot_times_are_fixed and bool(step.times or step.needs or len(job.steps) == 1)
        works = {
            machine: work._replace(run=work.run * size) if grows and work.basis is Basis.WHOLE else work
            for machine, work in step.works.items()
        }
        quantity = step.quantity or step.left
        return replace(
            step.with_works(works),
            quantity=quantity and quantity * size,
            done=None,
            left=None,
            after=(),
            pinned_machine=None,
            pinned_start=None,
            extras={},
        )

    return replace(job, name=name, steps=tuple(map(scaled, job.steps)), due=None, release=None, promised=None)


def finish_going_first(problem: Problem, previous: Previous) -> int | None:
    """When the last job, which is new, ends if it goes ahead of all that may move. A plan has it so."""
    verdicts = ((len(check(problem, plan).violations), plan) for plan in mendings(problem, previous))
    # Where the news alone breaks a promise or the horizon, every try does.
    tries = [(broken, problem.finishes_in(plan)[-1]) for broken, plan in verdicts]
    return min(tries)[1] if tries else None


def _work(steps: tuple[ShopStep, ...]) -> list[object]:
    return [(step.number, step.name, step.works) for step in steps]
