"""Changes to the shop that might cut the cost, the likeliest first."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice, zip_longest
from typing import TypeVar

from planning.analysis.explain import lateness_of
from planning.analysis.lateness import For
from planning.edits.moves import pinned
from planning.what_if.overtime import extra_shifts, with_shift
from shop.clock import format_days
from shop.model import Capacity, Changeover, MachineEntry, Shift, Shop, ShopJob, ShopStep, StepKey
from shop.text import jobs_text, machine_text
from shop.verified import VerifiedPlan

_Row = TypeVar("_Row", MachineEntry, Shift, Changeover)
_COSTLIEST_JOBS = 100
_OF_EACH_KIND = 6
_NOT_FOR_CAPACITY = (For.RELEASE, For.NOW, For.LINK, For.WAIT)


@dataclass(frozen=True)
class Remedy:
    """A change to the shop that might lower the cost. The changed shop is built only if it is tried."""

    title: str
    changed_shop: Callable[[], Shop]


def remedies(plan: VerifiedPlan) -> list[tuple[int, Remedy]]:
    """With the number of each one's kind. The kinds take turns, so that a short search tries them all."""
    pressure = _Pressure(plan)
    kinds = (_eligible_again, _overtime, _more_units, _looser_jobs, _no_downtime, _second_machine)
    lists = [islice(kind(plan, pressure), _OF_EACH_KIND) for kind in kinds]
    return [(kind, remedy) for turn in zip_longest(*lists) for kind, remedy in enumerate(turn) if remedy]


class _Pressure:
    """Each costly job's cost, shared out over the machines and resources where it spends its time."""

    def __init__(self, plan: VerifiedPlan) -> None:
        problem = plan.problem
        waiting = (
            job for job, steps in enumerate(problem.steps_of) if not plan.conversion.started.issuperset(steps)
        )
        self.jobs = +Counter({job: problem.cost(job, plan.end_of(job)) for job in waiting})
        self.machines: Counter[str | None] = Counter()
        self.resources: Counter[str] = Counter()
        lateness = lateness_of(plan)
        for job, cost in self.jobs.most_common(_COSTLIEST_JOBS):
            waits = [wait for wait in lateness.waits(job) if wait.reason not in _NOT_FOR_CAPACITY]
            if not any(wait.reason is For.CLOSED for wait in waits):
                cost -= problem.cost(job, lateness.earliest_end(job) or 0)  # no more capacity saves that part
            spent = [
                (step, None, plan.schedule[step].end - plan.schedule[step].start)
                for step in problem.steps_of[job]
            ]
            parts = [*spent, *((wait.step, wait.resource, wait.ticks) for wait in waits)]
            total = sum(ticks for _, _, ticks in parts) or 1
            for step, resource, ticks in parts:
                share = 1 + 1000 * cost * ticks // total
                if resource is not None:
                    self.resources[plan.conversion.resources[resource]] += share
                else:
                    self.machines[plan.conversion.machine_name(plan.schedule[step].machine)] += share
        self.by_need = sorted(plan.shop.machines, key=lambda name: -self.machines[name])


def _eligible_again(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    promise: Counter[tuple[str, str]] = Counter()  # by machine and job
    for index, (job, step) in enumerate(plan.conversion.steps):
        if index not in plan.conversion.started:
            relief = pressure.machines[plan.conversion.machine_name(plan.schedule[index].machine)]
            for machine in sorted(step.unticked & step.times.keys()):
                promise[machine, job.name] += 1000 * pressure.jobs[plan.problem.steps[index].job] + relief
    by_machine = Counter(machine for machine, _ in promise)
    for machine, jobs in by_machine.most_common(2):
        if jobs > 1:
            names = {name for other, name in promise if other == machine}
            title = f"Make {machine_text(machine)} eligible again for {jobs:,} jobs"
            yield Remedy(title, partial(_ticked, plan.shop, machine, names))
    for (machine, name), _ in promise.most_common():
        title = f"Make {machine_text(machine)} eligible again for job {name}"
        yield Remedy(title, partial(_ticked, plan.shop, machine, {name}))


def _ticked(shop: Shop, machine: str, names: set[str]) -> Shop:
    def tick(job: ShopJob) -> ShopJob:
        return replace(
            job, steps=tuple(replace(step, unticked=step.unticked - {machine}) for step in job.steps)
        )

    return replace(shop, jobs=tuple(tick(job) if job.name in names else job for job in shop.jobs))


def _overtime(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    for machine in pressure.by_need:
        for kind, shift in extra_shifts(plan.shop, machine):
            hours = f"{format_days(shift.days)} {shift.start:%H:%M} to {shift.end:%H:%M}"
            title = f"{kind} on {machine_text(machine)}: {hours}"
            yield Remedy(title, partial(with_shift, plan.shop, machine, shift, plan.now))


def _more_units(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    for resource, _ in pressure.resources.most_common():
        yield Remedy(f"One more {resource}", partial(_one_more, plan.shop, resource))


def _one_more(shop: Shop, name: str) -> Shop:
    """Times at which there are none, such as a break, stay so."""
    rows = tuple(
        replace(row, units=row.units + 1) if row.resource == name and row.units else row
        for row in shop.capacity
    )
    has_base = any(row.resource == name and row.start is None and row.end is None for row in rows)
    return replace(shop, capacity=rows if has_base else (Capacity(name, 2), *rows))


def _looser_jobs(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    shop, conversion = plan.shop, plan.conversion
    pins = [step.key for step in plan.steps if step.pinned and not step.started]
    if pins:
        title = f"Unpin {jobs_text(list(dict.fromkeys(name for name, *_ in pins)))}"
        yield Remedy(title, partial(_unpinned, shop, pins))
    if plan.problem.horizon is not None and conversion.ticks(plan.finish) == plan.problem.horizon:
        yield Remedy("Drop the time horizon", lambda: replace(shop, horizon=None))
    for job, _ in pressure.jobs.most_common():
        first = plan.problem.steps_of[job][0]
        if (
            first not in conversion.started
            and plan.problem.jobs[job].release > plan.problem.steps[first].not_before
        ):
            jobs = (*shop.jobs[:job], replace(shop.jobs[job], release=None), *shop.jobs[job + 1 :])
            yield Remedy(f"Release job {shop.jobs[job].name} at once", partial(replace, shop, jobs=jobs))


def _unpinned(shop: Shop, pins: list[StepKey]) -> Shop:
    for key in pins:
        shop = pinned(shop, key, None, None)
    return shop


def _no_downtime(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    shop, clock = plan.shop, plan.clock
    for row in sorted(shop.downtime, key=lambda row: -pressure.machines[row.machine]):
        ahead = (plan.now or 0) <= clock.opening(row.start) < plan.finish
        if ahead and row not in plan.source.progress.breakdowns:
            who = "all machines" if row.machine is None else machine_text(row.machine)
            others = tuple(other for other in shop.downtime if other != row)
            title = f"Call off the downtime of {who} from {clock.format_moment(row.start)}"
            yield Remedy(title, partial(replace, shop, downtime=others))


def _second_machine(plan: VerifiedPlan, pressure: _Pressure) -> Iterator[Remedy]:
    for machine in pressure.by_need:
        yield Remedy(f"Another machine like {machine_text(machine)}", partial(_with_twin, plan.shop, machine))


def _with_twin(shop: Shop, machine: str) -> Shop:
    """With the same times, group, shifts and changeovers, and none of the machine's own downtime."""
    twin = next(name for number in count(2) if (name := f"{machine} ({number})") not in shop.machines)

    def extended(step: ShopStep) -> ShopStep:
        if machine in step.unticked:
            in_group = any(machine in shop.groups.get(name, ()) for name in step.times)
            return replace(step, unticked=step.unticked | {twin}) if in_group else step
        return step.with_works({**step.works, twin: step.works[machine]}) if machine in step.times else step

    def copied(rows: tuple[_Row, ...]) -> tuple[_Row, ...]:
        return rows + tuple(replace(row, machine=twin) for row in rows if row.machine == machine)

    return replace(
        shop,
        machines=(*shop.machines, twin),
        jobs=tuple(replace(job, steps=tuple(map(extended, job.steps))) for job in shop.jobs),
        routings=tuple(replace(row, steps=tuple(map(extended, row.steps))) for row in shop.routings),
        machine_entries=copied(shop.machine_entries),
        shifts=copied(shop.shifts),
        changeovers=copied(shop.changeovers),
    )
