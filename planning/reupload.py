"""A newer list of orders brings a saved plan up to date: its clock, its started work and its pins."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from fractions import Fraction
from typing import TypeVar

from planning.renames import with_jobs, with_machines
from planning.update import Change, Kind, ShopUpdate, as_if_uploaded
from sheets.job_columns import Role
from sheets.profile import same_layout
from shop.clock import ZERO, Clock
from shop.links import awaited, relinked
from shop.model import Moment, Shop, ShopJob, ShopStep, StepKey
from shop.plan import Operation
from shop.resolve import machine_works
from shop.scenario import Origin, Scenario

_Maybe = TypeVar("_Maybe", Moment, Moment | None)
_Started = dict[StepKey, Operation]
_COUNTS = {Role.DONE.value, Role.LEFT.value}


@dataclass(frozen=True)
class OrderList:
    """An upload. `holds` names the sheets, settings and columns that its files have."""

    shop: Shop
    layout: tuple[str, ...]
    holds: Collection[str]


@dataclass(frozen=True)
class Update:
    scenario: Scenario
    changes: list[Change]


def is_update_of(old: Scenario, orders: OrderList) -> bool:
    """Times mean the same, most machines are known, and the layout is known or some job is."""
    origin = _origin(old)
    new = _under_own_names(orders.shop, origin)
    known = {*old.shop.machines, *origin.shop.machines}.intersection(new.machines)
    if new.unit not in (None, old.shop.unit, origin.shop.unit) and origin.shop.unit is not None:
        return False
    if 2 * len(known) < min(len(new.machines), len(old.shop.machines)) or (new.machines and not known):
        return False
    shares_a_job = not {job.name for job in old.shop.jobs}.isdisjoint(job.name for job in new.jobs)
    return same_layout(origin.layout, orders.layout) or (
        shares_a_job and 3 * len(known) >= 2 * len(new.machines)
    )


def updated(old: Scenario, orders: OrderList) -> Update:
    origin = _origin(old)
    mine, theirs, new_start = _on_one_clock(old, _under_own_names(orders.shop, origin), orders.holds)
    update = ShopUpdate(origin.shop, mine, theirs, orders.holds)
    now = max(old.progress.now or ZERO, new_start) or None
    if old.origin and (update.theirs, mine, now) == (origin.shop, old.shop, old.progress.now):
        return Update(old, [])
    shop, changes = update.shop(), update.changes
    before, listed = {job.name: job for job in old.shop.jobs}, {job.name for job in theirs.jobs}
    started = _started(old, now, shop, listed, orders.holds)

    jobs = []
    for job in shop.jobs:
        if job.name in listed and job.name in old.progress.done:
            changes[:] = [change for change in changes if change.subject != job.name]
            changes.append(
                Change(Kind.CONFLICT, job.name, "Still listed, but you marked it done, and it stays so")
            )
            jobs += [before[job.name]] if job.name in before else []
        elif job.name in listed or not _ended(job, old.progress.started, old.progress.now):
            jobs.append(_with_possible_pins(job, before.get(job.name), shop, started, now, changes))
    staying, aside = {job.name for job in jobs}, {entry.job for entry in shop.set_aside}
    for job in (job for job in old.shop.jobs if job.name not in staying):
        part = None if job.name in aside else _still_needed(job, started, now, shop)
        jobs += [part] if part else []
        fate = "Set aside" if job.name in aside else "Kept as far as it has started" if part else ""
        changes.append(Change(Kind.GONE, job.name, fate))
    gone = {name for job in jobs for name in awaited(job)}.difference(job.name for job in jobs)
    shop = replace(shop, jobs=relinked(jobs, dict.fromkeys(gone)))

    left = {job.key_of(step) for job in shop.jobs for step in job.steps}
    progress = replace(
        old.progress,
        now=now,
        started=tuple(step for key, step in started.items() if key in left),
        done=old.progress.done & listed.union(job.name for job in jobs),
    )
    origin = replace(origin, shop=update.theirs, layout=orders.layout)
    changes.sort(key=lambda change: list(Kind).index(change.kind))
    return Update(replace(old, shop=shop, progress=progress, origin=origin), changes)


def _origin(scenario: Scenario) -> Origin:
    """For a plan that came from an export or a sample, the best that can be told."""
    shop = scenario.shop
    jobs = () if scenario.origin else tuple(map(as_if_uploaded, shop.jobs))
    return scenario.origin or Origin(
        replace(
            shop,
            jobs=jobs,
            downtime=tuple(row for row in shop.downtime if row not in scenario.progress.breakdowns),
        )
    )


def _under_own_names(shop: Shop, origin: Origin) -> Shop:
    jobs = {old: new for old, new in origin.job_names.items() if all(job.name != new for job in shop.jobs)}
    shop = with_machines(with_jobs(shop, jobs), origin.machine_names)
    return replace(shop, machines=tuple(dict.fromkeys(shop.machines)))


def _started(
    old: Scenario, now: Fraction | None, shop: Shop, listed: set[str], holds: Collection[str]
) -> _Started:
    """What has begun by now. Where the file reports progress, that outranks what the plan assumed."""
    if now is None:
        return {}
    since, planned = old.progress.now or 0, old.plan.operations if old.plan else ()
    assumed = [step for step in planned if since <= step.start < now]
    own = {job.name for job in shop.jobs} - listed | old.progress.done  # of which the file knows nothing
    if _COUNTS.isdisjoint(holds) and Role.STATUS.value not in holds:
        # A job that should be finished but is still listed is not assumed done: it is planned again.
        under_way = {step.job for step in planned if step.end > now} & listed
        steps = [*old.progress.started, *(step for step in assumed if step.job in under_way | own)]
        return {step.key: step for step in steps}
    # An open step may well be running, if all before it are closed and no count says what is left.
    next_up = {job.name: job.steps[0].number for job in shop.jobs if job.steps and _COUNTS.isdisjoint(holds)}
    return {
        step.key: step
        for step in (*old.progress.started, *assumed)
        if step.job in own or (step.end > now and next_up.get(step.job) == step.step)
    }


def _ended(job: ShopJob, started: Collection[Operation], now: Fraction | None) -> bool:
    ends = {step.key: step.end for step in started if step.job == job.name}
    return now is not None and all(
        ends.get(job.key_of(step), now + 1) + step.wait <= now for step in job.steps
    )


def _still_needed(job: ShopJob, started: _Started, now: Fraction | None, shop: Shop) -> ShopJob | None:
    """What has begun of a job that left the list, if it holds its machine or sets the next changeover."""
    begun = [(step, started[job.key_of(step)]) for step in job.steps if job.key_of(step) in started]

    def matters(began: Operation) -> bool:
        later = (other.start > began.start for other in started.values() if other.machine == began.machine)
        return began.end > (now or 0) or bool(shop.changeovers and began.machine and not any(later))

    if not any(matters(began) for _, began in begun):
        return None
    return replace(
        job, steps=tuple(replace(step, pinned_machine=None, pinned_start=None) for step, _ in begun)
    )


def _with_possible_pins(
    job: ShopJob,
    earlier: ShopJob | None,
    shop: Shop,
    started: _Started,
    now: Fraction | None,
    changes: list[Change],
) -> ShopJob:
    """Drops the planner's pins that the file has overtaken, and keeps started steps runnable."""
    before = {earlier.key_of(step): step for step in earlier.steps} if earlier else {}
    clock, steps = Clock.of(shop), []
    for step in job.steps:
        key = job.key_of(step)
        old, pin, why = before.get(key), step.pinned_machine, ""
        if old and key in started:
            step = _still_runnable(step, old, started[key], shop)
        elif old and pin and pin == old.pinned_machine and not _can_use(step, pin, shop):
            why = "its machine is no longer eligible"
        elif old and now and old.pinned_start is not None and step.pinned_start == old.pinned_start:
            why = "its pinned start has passed" if clock.opening(old.pinned_start) < now else ""
        if why:
            step = replace(step, pinned_machine=None, pinned_start=None)
            changes.append(Change(Kind.CONFLICT, job.name, f"Unpinned, as {why}"))
        steps.append(step)
    return replace(job, steps=tuple(steps))


def _can_use(step: ShopStep, machine: str, shop: Shop) -> bool:
    return not (machine_works(shop, step).keys() - step.unticked).isdisjoint(shop.members(machine))


def _still_runnable(step: ShopStep, earlier: ShopStep, began: Operation, shop: Shop) -> ShopStep:
    """A started step keeps its time on its machine, should the new list have none."""
    machine, works = began.machine or "", machine_works(shop, earlier)
    if not machine or machine in machine_works(shop, step) or machine not in works:
        return step
    return replace(
        step.with_works({**step.works, machine: works[machine]}), unticked=step.unticked | {machine}
    )


def _on_one_clock(old: Scenario, new: Shop, holds: Collection[str]) -> tuple[Shop, Shop, Fraction]:
    """The planner's shop, the new one counted from the same start, and the new one's own start."""
    mine = old.shop
    if mine.plan_start is None or mine.unit is None:
        return replace(mine, plan_start=new.plan_start or mine.plan_start), new, ZERO
    start = new.plan_start or max(mine.plan_start, datetime.combine(date.today(), time()))
    unedited = old.progress.now is None and _origin(old).shop.plan_start == mine.plan_start
    if start < mine.plan_start and "Plan start" in holds and unedited:
        return replace(mine, plan_start=start), new, ZERO
    onto = Clock(mine.unit, max(start, mine.plan_start) if "Plan start" not in holds else start).onto(
        Clock.of(mine)
    )

    def moved(moment: _Maybe) -> _Maybe:
        return onto(moment) if isinstance(moment, Fraction) else moment

    jobs = tuple(
        replace(
            job,
            due=moved(job.due),
            release=moved(job.release),
            steps=tuple(replace(step, pinned_start=moved(step.pinned_start)) for step in job.steps),
        )
        for job in new.jobs
    )
    shop = replace(
        new,
        jobs=jobs,
        plan_start=mine.plan_start,
        horizon=moved(new.horizon),
        downtime=tuple(replace(row, start=moved(row.start), end=moved(row.end)) for row in new.downtime),
        capacity=tuple(replace(row, start=moved(row.start), end=moved(row.end)) for row in new.capacity),
    )
    return mine, shop, onto(ZERO)
