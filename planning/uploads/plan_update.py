"""A newer list of orders brings a saved plan up to date: its clock, its started work and its pins."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from fractions import Fraction
from typing import TypeVar

from planning.edits.renames import Renames, edited, with_jobs, with_machines
from planning.edits.spelling import respelled
from planning.progress.assumed import Assumed, Started
from planning.uploads.shop_merge import Change, Kind, as_if_uploaded, filled_in, merged
from sheets.profile import same_layout
from sheets.reading import Reading
from shop.clock import ZERO, Clock
from shop.links import awaited, relinked
from shop.model import Moment, Shop, ShopJob, ShopStep
from shop.plan import Operation, Operations
from shop.resolve import machine_works
from shop.scenario import Origin, Scenario, Snapshot

_Maybe = TypeVar("_Maybe", Moment, Moment | None)


@dataclass(frozen=True)
class OrderList:
    """An upload. `holds` names the sheets, settings and columns that its files have."""

    shop: Shop
    layout: tuple[str, ...]
    holds: Collection[str]
    today: date  # with no Plan start in the files, planning goes on from this day
    own: bool = False  # a workbook that Duewise wrote
    snapshot: Snapshot | None = None  # what that was saved from, if it says
    operations: Operations | None = None  # an export's schedule, on the clock of `shop`
    now: Fraction | None = None  # from which that was replanned

    @classmethod
    def of(cls, read: Reading, today: date) -> "OrderList":
        assert read.shop is not None
        return cls(
            read.shop, read.layout, read.holds, today, read.own, read.snapshot, read.operations, read.now
        )


@dataclass(frozen=True)
class Update:
    scenario: Scenario
    changes: list[Change]
    replaces_edits: bool = False  # the file's values were taken throughout, for want of a common past


def is_update_of(old: Scenario, orders: OrderList) -> bool:
    """Times mean the same, most machines are known, and the layout is known or some job is."""
    origin = origin_of(old)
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
    asked, (old, renamed_back) = old, _with_names_given_back(old, orders.shop)
    origin = origin_of(old)
    mine, theirs, new_start = _on_one_clock(
        old, _under_own_names(orders.shop, origin), orders.holds, orders.today
    )
    now = max(old.progress.now or ZERO, new_start) or None
    aside = {entry.job for entry in theirs.set_aside}
    theirs = filled_in(theirs, origin.shop, mine, orders.holds)
    new_base = replace(theirs, jobs=theirs.jobs + tuple(job for job in origin.shop.jobs if job.name in aside))
    if old.origin and (new_base, mine, now) == (origin.shop, asked.shop, old.progress.now):
        return Update(old, [])

    present = {job.name for job in mine.jobs}
    mine = replace(mine, jobs=mine.jobs + tuple(job for job in origin.parked if job.name not in present))
    shop, changes = merged(origin.shop, mine, theirs)
    assumed = Assumed(old, now, origin.shop, theirs, orders.holds)
    started = assumed.started(shop)
    jobs = list(_staying(shop, assumed, started, changes))
    jobs += _leaving(old.shop, jobs, aside, started, now, changes)
    shop = respelled(replace(shop, jobs=_without_dead_links(jobs, aside, changes)), old.shop)

    left = {job.key_of(step) for job in shop.jobs for step in job.steps}
    progress = replace(
        old.progress,
        now=now,
        started=tuple(step for key, step in started.items() if key in left),
        done=old.progress.done & {*assumed.listed, *(job.name for job in jobs)},
    )
    parked = tuple(job for job in mine.jobs if job.name in aside)
    origin = replace(origin, shop=new_base, layout=orders.layout, parked=parked)
    changes = sorted([*renamed_back, *changes], key=lambda change: list(Kind).index(change.kind))
    return Update(replace(old, shop=shop, progress=progress, origin=origin), changes)


def _staying(shop: Shop, assumed: Assumed, started: Started, changes: list[Change]) -> Iterator[ShopJob]:
    progress, clock = assumed.old.progress, Clock.of(shop)
    for job in shop.jobs:
        before, listed = assumed.before.get(job.name), job.name in assumed.listed
        if listed and job.name in progress.done:
            changes[:] = [change for change in changes if change.subject != job.name]
            changes.append(
                Change(Kind.CONFLICT, job.name, "Still listed, but you marked it done, and it stays so")
            )
            yield from [before] if before else []
        elif listed or not _ended(job, progress.started, progress.now):
            job = assumed.with_running_wait(job, clock)
            yield _with_possible_pins(job, before, shop, started, assumed.now, changes)


def _leaving(
    old: Shop,
    staying: list[ShopJob],
    aside: set[str],
    started: Started,
    now: Fraction | None,
    changes: list[Change],
) -> list[ShopJob]:
    """Reports the jobs that go, and returns what is still needed of them."""
    names, parts = {job.name for job in staying}, []
    for job in (job for job in old.jobs if job.name not in names):
        part = None if job.name in aside else _still_needed(job, started, now, old)
        parts += [part] if part else []
        fate = "Set aside" if job.name in aside else "Kept as far as it has started" if part else ""
        changes.append(Change(Kind.GONE, job.name, fate))
    return parts


def _without_dead_links(jobs: list[ShopJob], aside: set[str], changes: list[Change]) -> tuple[ShopJob, ...]:
    for job in jobs:
        for name in sorted(awaited(job) & aside):
            changes.append(Change(Kind.CONFLICT, job.name, f"No longer waits for {name}, which is set aside"))
    gone = {name for job in jobs for name in awaited(job)}.difference(job.name for job in jobs)
    return relinked(jobs, dict.fromkeys(gone))


def _with_names_given_back(old: Scenario, new: Shop) -> tuple[Scenario, list[Change]]:
    """A job loses the name that the planner gave it when the file brings another job of that name."""
    renamed = old.origin.job_names if old.origin else {}
    listed = {job.name for job in new.jobs}.difference(renamed)
    back = {own: in_file for in_file, own in renamed.items() if own in listed}
    changes = [
        Change(Kind.CONFLICT, name, f"You had renamed it {own}, which the file now uses")
        for own, name in back.items()
    ]
    return edited(old, with_jobs(old.shop, back), Renames(jobs=back)) if back else old, changes


def origin_of(scenario: Scenario) -> Origin:
    """For a plan that came from an export or a sample, the best that can be told."""
    if scenario.origin:
        return scenario.origin
    shop, breakdowns = scenario.shop, scenario.progress.breakdowns
    downtime = tuple(row for row in shop.downtime if row not in breakdowns)
    return Origin(replace(shop, jobs=tuple(map(as_if_uploaded, shop.jobs)), downtime=downtime))


def _under_own_names(shop: Shop, origin: Origin) -> Shop:
    shop = with_machines(with_jobs(shop, origin.job_names), origin.machine_names)
    return replace(shop, machines=tuple(dict.fromkeys(shop.machines)))


def _ended(job: ShopJob, started: Collection[Operation], now: Fraction | None) -> bool:
    ends = {step.key: step.end for step in started if step.job == job.name}
    return now is not None and all(
        ends.get(job.key_of(step), now + 1) + step.wait <= now for step in job.steps
    )


def _still_needed(job: ShopJob, started: Started, now: Fraction | None, shop: Shop) -> ShopJob | None:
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
    started: Started,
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


def _on_one_clock(
    old: Scenario, new: Shop, holds: Collection[str], today: date
) -> tuple[Shop, Shop, Fraction]:
    """The planner's shop, the new one counted from the same start, and the new one's own start."""
    mine = old.shop
    if mine.plan_start is None or mine.unit is None:
        return replace(mine, plan_start=new.plan_start or mine.plan_start), new, ZERO
    start = new.plan_start or max(mine.plan_start, datetime.combine(today, time()))
    unedited = old.progress.now is None and origin_of(old).shop.plan_start == mine.plan_start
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
            promised=moved(job.promised),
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
