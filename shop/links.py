"""Jobs that wait for other jobs."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from shop.model import ShopJob


def awaited(job: ShopJob) -> set[str]:
    return {name for step in job.steps for name in step.after}


def loops(jobs: Iterable[ShopJob]) -> list[list[str]]:
    """Rings of jobs that wait for each other; no job is in two of them."""
    waits = {job.name: sorted(names) for job in jobs if (names := awaited(job))}
    found = []
    while True:
        try:
            TopologicalSorter(waits).prepare()
        except CycleError as error:
            found.append(error.args[1][1:])
            waits = {name: others for name, others in waits.items() if name not in found[-1]}
        else:
            return found


def relinked(jobs: Iterable[ShopJob], names: Mapping[str, str | None]) -> tuple[ShopJob, ...]:
    """Links follow these jobs to their new names. None drops the link."""

    def follow(after: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, (names.get(name, name) for name in after))))

    return tuple(
        job
        if awaited(job).isdisjoint(names)
        else replace(job, steps=tuple(replace(step, after=follow(step.after)) for step in job.steps))
        for job in jobs
    )
