"""A new job for a shop."""

from dataclasses import replace
from fractions import Fraction

from shop.conversion import convert
from shop.model import Basis, Shop, ShopJob, ShopStep
from shop.plan import Progress
from shop.validate import Refused, faults, refuse_faults
from solver.construct.timing import finish_alone


def with_job(shop: Shop, progress: Progress, job: ShopJob) -> Shop:
    """Raises Refused if the job cannot be planned as given."""
    if not job.name.strip():
        raise Refused("Give the new job a name.")
    if any(other.name == job.name for other in shop.jobs):
        raise Refused(f"There is already a job {job.name}. Give the new one another name.")
    shop = replace(shop, jobs=(*shop.jobs, job))
    refuse_faults(shop, progress)
    return shop


def job_like(job: ShopJob, name: str, size: Fraction) -> ShopJob:
    """The same work, `size` times as much, without what belongs to that one order. Set-ups stay."""

    def scaled(step: ShopStep) -> ShopStep:
        works = {
            machine: work._replace(run=work.run * size) if work.basis is Basis.WHOLE else work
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

    return replace(job, name=name, steps=tuple(map(scaled, job.steps)), due=None, release=None)


def soonest_finish(shop: Shop, job: ShopJob, now: Fraction) -> Fraction | None:
    """From now, with the shop to itself, but within its shifts and downtime. None if it fits nowhere."""
    alone = replace(shop, jobs=(replace(job, due=now),), horizon=None)
    if faults(alone):
        return None
    conversion = convert(alone, now)
    finish = finish_alone(conversion.problem, 0)
    return None if finish is None else conversion.time(finish)
