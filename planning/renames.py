"""Plans and started work know jobs and machines by name, so they must follow a new name."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from sheets.shop import Changeover, Downtime, Plan, Shift, Shop, ShopStep
from store.work import Planned, Progress, Work

_Row = TypeVar("_Row", Shift, Downtime, Changeover)


def edited(work: Work, shop: Shop) -> Work:
    """The work with new data. The plan stays with the data it was made for."""
    jobs = _renames([job.name for job in work.shop.jobs], [job.name for job in shop.jobs])
    machines = _renames(work.shop.machines, shop.machines)
    if not (jobs or machines):
        return replace(work, shop=shop)

    def renamed_plan(plan: Plan) -> Plan:
        return tuple(
            replace(
                step,
                job=jobs.get(step.job, step.job),
                machine=step.machine and machines.get(step.machine, step.machine),
            )
            for step in plan
        )

    def renamed_progress(progress: Progress) -> Progress:
        return Progress(
            progress.now,
            renamed_plan(progress.started),
            frozenset(jobs.get(name, name) for name in progress.done),
            tuple(_on_machines(row, machines) for row in progress.breakdowns),
        )

    def renamed(planned: Planned | None) -> Planned | None:
        if planned is None:
            return None
        if set(jobs.values()) & {job.name for job in planned.shop.jobs} or set(machines.values()) & set(
            planned.shop.machines
        ):
            return planned  # the name once belonged to another, which this plan still holds
        return replace(
            planned,
            shop=_renamed_shop(planned.shop, jobs, machines),
            plan=renamed_plan(planned.plan),
            progress=renamed_progress(planned.progress),
        )

    return Work(shop, renamed_progress(work.progress), renamed(work.planned), renamed(work.baseline))


def _renames(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """A name that is new to the list, in the place of one that has left it."""
    gone, come = set(old) - set(new), set(new) - set(old)
    if len(old) != len(new) or len(set(new)) != len(new):
        return {}
    return {was: now for was, now in zip(old, new, strict=True) if was in gone and now in come}


def _on_machines(row: _Row, machines: dict[str, str]) -> _Row:
    return replace(row, machine=row.machine and machines.get(row.machine, row.machine))


def _renamed_shop(shop: Shop, jobs: dict[str, str], machines: dict[str, str]) -> Shop:
    def name(machine: str) -> str:
        return machines.get(machine, machine)

    def renamed(step: ShopStep) -> ShopStep:
        return replace(
            step,
            times={name(machine): time for machine, time in step.times.items()},
            unticked=frozenset(map(name, step.unticked)),
            pinned_machine=step.pinned_machine and name(step.pinned_machine),
        )

    return replace(
        shop,
        machines=tuple(map(name, shop.machines)),
        jobs=tuple(
            replace(
                job,
                name=jobs.get(job.name, job.name),
                steps=tuple(map(renamed, job.steps)) if machines else job.steps,
            )
            for job in shop.jobs
        ),
        shifts=tuple(_on_machines(row, machines) for row in shop.shifts),
        downtime=tuple(_on_machines(row, machines) for row in shop.downtime),
        changeovers=tuple(_on_machines(row, machines) for row in shop.changeovers),
        capacity=tuple(replace(row, resource=name(row.resource)) for row in shop.capacity),
    )
