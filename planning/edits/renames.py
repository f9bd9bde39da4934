"""Plans and started work know jobs and machines by name, so they must follow a new name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from shop.links import relinked
from shop.model import Changeover, Downtime, Holiday, MachineEntry, Shift, Shop, ShopStep, StepKey
from shop.plan import Operations, Plan, Progress
from shop.scenario import FormerNames, Origin, Scenario

_Row = TypeVar("_Row", Shift, Downtime, Changeover, Holiday, MachineEntry)


@dataclass(frozen=True)
class Renames:
    """What edits did to the names: from the old one to the new."""

    jobs: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[str, str] = field(default_factory=dict)  # and groups
    removed_jobs: frozenset[str] = frozenset()  # another job may have that name now


NO_RENAMES = Renames()


def edited(scenario: Scenario, shop: Shop, renames: Renames = NO_RENAMES) -> Scenario:
    """The scenario with new data. The plan stays with the data it was made for."""
    jobs, machines, removed = renames.jobs, renames.machines, renames.removed_jobs
    progress = scenario.progress
    if removed:
        started = tuple(step for step in progress.started if step.job not in removed)
        progress = replace(progress, started=started, done=progress.done - removed)
    progress = _after_new_step_names(progress, scenario.shop, shop)
    if not (jobs or machines):
        return replace(scenario, shop=shop, progress=progress)

    def renamed_operations(operations: Operations) -> Operations:
        return tuple(
            replace(
                step,
                job=jobs.get(step.job, step.job),
                machine=step.machine and machines.get(step.machine, step.machine),
            )
            for step in operations
        )

    def renamed_progress(progress: Progress) -> Progress:
        return replace(
            progress,
            started=renamed_operations(progress.started),
            done=frozenset(jobs.get(name, name) for name in progress.done),
            breakdowns=_on_machines(progress.breakdowns, machines),
        )

    def renamed(plan: Plan | None) -> Plan | None:
        if plan is None:
            return None
        if _clashes(jobs, (job.name for job in plan.shop.jobs)) or _clashes(machines, _places(plan.shop)):
            return plan  # the name once belonged to another, which this plan still holds
        return replace(
            plan,
            shop=with_machines(with_jobs(plan.shop, jobs), machines),
            operations=renamed_operations(plan.operations),
            progress=renamed_progress(plan.progress),
        )

    origin = scenario.origin and _renamed_origin(scenario.origin, renames)
    plans = renamed(scenario.plan), renamed(scenario.baseline)
    former = scenario.former_names
    former = FormerNames(_followed(former.jobs, jobs), _followed(former.machines, machines))
    return Scenario(shop, renamed_progress(progress), *plans, origin, scenario.workbooks, former)


def _followed(earlier: Mapping[str, str], later: Mapping[str, str]) -> dict[str, str]:
    return {**{old: later.get(new, new) for old, new in earlier.items()}, **later}


def _renamed_origin(origin: Origin, renames: Renames) -> Origin:
    def chained(
        earlier: Mapping[str, str], later: Mapping[str, str], listed: Iterable[str]
    ) -> dict[str, str]:
        first_names = {own: in_file for in_file, own in earlier.items()}
        names = {**earlier, **{first_names.get(name, name): later[name] for name in listed if name in later}}
        return {in_file: own for in_file, own in names.items() if in_file != own}

    shop = origin.shop
    taken = {job.name for job in shop.jobs}.difference(renames.jobs)
    jobs = {old: new for old, new in renames.jobs.items() if new not in taken}
    taken = set(_places(shop)).difference(renames.machines)
    machines = {old: new for old, new in renames.machines.items() if new not in taken}
    return Origin(
        with_machines(with_jobs(shop, jobs), machines),
        origin.layout,
        chained(origin.job_names, jobs, (job.name for job in shop.jobs)),
        chained(origin.machine_names, machines, _places(shop)),
        with_machines(replace(shop, jobs=relinked(origin.parked, jobs)), machines).jobs,
    )


def _after_new_step_names(progress: Progress, before: Shop, after: Shop) -> Progress:
    def keys(shop: Shop) -> set[StepKey]:
        return {job.key_of(step) for job in shop.jobs for step in job.steps}

    if not progress.started:
        return progress
    old, new = keys(before), keys(after)
    fresh = {(job, number): name for job, number, name in sorted(new - old)}
    started = (
        step if step.key in new else replace(step, name=fresh.pop((step.job, step.step), step.name))
        for step in progress.started
    )
    return replace(progress, started=tuple(started))


def _places(shop: Shop) -> tuple[str, ...]:
    return (*shop.machines, *shop.groups)


def _clashes(names: Mapping[str, str], present: Iterable[str]) -> bool:
    return not set(names.values()).isdisjoint(name for name in present if name not in names)


def _on_machines(rows: tuple[_Row, ...], names: Mapping[str, str | None]) -> tuple[_Row, ...]:
    renamed = ((row, row.machine and names.get(row.machine, row.machine)) for row in rows)
    return tuple(
        replace(row, machine=name) if name else row for row, name in renamed if name or not row.machine
    )


def with_jobs(shop: Shop, names: Mapping[str, str]) -> Shop:
    jobs = (replace(job, name=names[job.name]) if job.name in names else job for job in shop.jobs)
    return replace(shop, jobs=relinked(jobs, names))


def with_machines(shop: Shop, names: Mapping[str, str | None]) -> Shop:
    """Gives machines or groups new names, in every rule too. None removes a machine and its rules."""
    if not names:
        return shop

    emptied = [group for group, members in shop.groups.items() if not any(names.get(m, m) for m in members)]
    names = {**dict.fromkeys(emptied), **names}

    def name(machine: str) -> str | None:
        return names.get(machine, machine)

    def renamed(step: ShopStep) -> ShopStep:
        works = {new: work for machine, work in step.works.items() if (new := name(machine)) is not None}
        return replace(
            step.with_works(works),
            unticked=frozenset(filter(None, map(name, step.unticked))),
            pinned_machine=step.pinned_machine and name(step.pinned_machine),
        )

    def regrouped(entry: MachineEntry) -> MachineEntry:
        return (
            entry if entry.group in (None, *shop.machines) else replace(entry, group=name(entry.group or ""))
        )

    return replace(
        shop,
        machines=tuple(filter(None, map(name, shop.machines))),
        jobs=tuple(replace(job, steps=tuple(map(renamed, job.steps))) for job in shop.jobs),
        routings=tuple(replace(row, steps=tuple(map(renamed, row.steps))) for row in shop.routings),
        machine_entries=tuple(map(regrouped, _on_machines(shop.machine_entries, names))),
        taken_out=frozenset(filter(None, map(name, shop.taken_out))),
        holidays=_on_machines(shop.holidays, names),
        shifts=_on_machines(shop.shifts, names),
        downtime=_on_machines(shop.downtime, names),
        changeovers=_on_machines(shop.changeovers, names),
        capacity=tuple(
            replace(row, resource=name(row.resource) or row.resource)
            for row in shop.capacity
            if name(row.resource) is not None
        ),
    )
