"""One job put into a shop, and into a plan that otherwise keeps its machines and order."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from shop.model import Basis, Shop, ShopJob, ShopStep
from shop.plan import Progress
from shop.resolve import resolved
from shop.validate import Refused, refuse_faults
from solver.checker import check
from solver.construct.timing import place_in_order
from solver.problem import Placement, Problem, Schedule

_STEPS_PLACED = 16_000  # in all tries together; keeps this to about a second
_MACHINES_TRIED = 4


def best_insertion(problem: Problem, previous: tuple[Placement | None, ...], job: int) -> Schedule | None:
    """The cheapest valid try or, with none valid, the one that breaks the fewest rules."""
    judged: list[tuple[int, int, int, Schedule]] = []
    for order, machines in _tries(problem, previous, job):
        if schedule := place_in_order(problem, order, machines, around_pins=True):
            verdict = check(problem, schedule)
            judged.append((len(verdict.violations), verdict.objective, len(judged), schedule))
    return min(judged)[-1] if judged else None


def _tries(
    problem: Problem, previous: tuple[Placement | None, ...], job: int
) -> Iterator[tuple[list[int], list[int | None]]]:
    """The job on its fastest machines, its second fastest and so on, at places spread along their queues."""
    steps = problem.steps_of[job]
    starts = {index: placed.start for index, placed in enumerate(previous) if placed and index not in steps}
    others = sorted(starts, key=starts.__getitem__)
    choices = [sorted(problem.steps[i].allowed_modes, key=lambda mode: mode.duration) for i in steps]
    routes = min(_MACHINES_TRIED, max(map(len, choices)))
    most_places = max(2, _STEPS_PLACED // (routes * len(previous)))
    for rank in range(routes):
        machines = [placed.machine if placed else None for placed in previous]
        for index, modes in zip(steps, choices, strict=True):
            machines[index] = modes[min(rank, len(modes) - 1)].machine
        used = {machines[index] for index in steps}
        places = [0, *(place + 1 for place, other in enumerate(others) if machines[other] in used)]
        spread = {places[(len(places) - 1) * number // (most_places - 1)] for number in range(most_places)}
        for place in sorted(spread | {len(others)}):
            yield [*others[:place], *steps, *others[place:]], machines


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


def shortest_length(shop: Shop, job: ShopJob) -> Fraction:
    """Its steps on their fastest machines, and its waits."""
    stages: dict[int, Fraction] = {}
    for step in resolved(replace(shop, jobs=(job,))).jobs[0].steps:
        length = min(step.eligible.values(), default=step.duration or 0) + step.wait
        stages[step.number] = max(length, stages.get(step.number, length))
    return sum(stages.values(), Fraction(0))
