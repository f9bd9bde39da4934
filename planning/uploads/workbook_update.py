"""A workbook of ours comes back. What was edited in it is the planner's edit, like one in the grid.

So the origin stays as it is, and the plant's next list is still merged against its own last one.
"""

from dataclasses import replace

from planning.edits.renames import Renames, edited, with_machines
from planning.edits.tables.routing_edits import following
from planning.uploads.plan_update import OrderList, Update, origin_of
from planning.uploads.shop_merge import Change, Kind, merged
from planning.uploads.workbook_match import renamed, renames_between, renames_since, spelled_like
from shop.clock import Clock, format_date
from shop.links import relinked
from shop.model import Shop, ShopJob
from shop.plan import Operations, Plan, Progress
from shop.scenario import Origin, Scenario, Snapshot
from shop.verified import verified_or_none

_REMEMBERED = 5  # workbooks; each is a whole shop, and a planner has only the last few open in Excel


def last_upload(scenario: Scenario, snapshot: Snapshot) -> Snapshot | None:
    return next((known for known in scenario.workbooks if known.token == snapshot.token), None)


def is_edited(workbook: Shop, saved: Shop) -> bool:
    theirs = spelled_like(workbook, saved)
    return theirs != saved and _merged_into(Scenario(saved), saved, theirs).scenario.shop != saved


def updated_from_workbook(old: Scenario, scenario_id: str, workbook: OrderList) -> Update:
    base = _common_past(old, scenario_id, workbook.snapshot)
    theirs = spelled_like(workbook.shop, base or old.shop)
    if theirs == base:
        return Update(old, [])
    update = _merged_into(old, base or old.shop, theirs)
    return Update(_remembering(update.scenario, workbook.snapshot, theirs), update.changes, base is None)


def scenario_in_workbook(workbook: OrderList) -> Scenario:
    """A new plan. An export's schedule stays with the data that it was made for, as after any edit."""
    snapshot, operations = workbook.snapshot, workbook.operations
    shop = spelled_like(workbook.shop, snapshot.shop) if snapshot else workbook.shop
    if not operations:
        origin = _origin(snapshot) if snapshot else None
        return _remembering(Scenario(shop, origin=origin), snapshot, shop)
    progress = Progress.at(workbook.now, operations)
    if snapshot is None:
        plan = _plan_as_far_as_it_fits(shop, operations, progress)
        return Scenario(shop, plan.progress, plan)

    saved = snapshot.shop
    progress = replace(progress, done=snapshot.progress.done, breakdowns=snapshot.progress.breakdowns)
    as_exported = _on_clock(Progress(started=operations), shop, saved).started
    plan = Plan(saved, as_exported, _on_clock(progress, shop, saved))
    scenario = Scenario(saved, progress, plan, origin=_origin(snapshot))
    if is_edited(shop, saved):
        renames = renames_between(saved, shop, progress.done)
        removed = frozenset(job.name for job in saved.jobs).difference(
            renames.jobs, (job.name for job in shop.jobs)
        )
        scenario = edited(scenario, shop, replace(renames, removed_jobs=removed))
    return _remembering(scenario, snapshot, shop)


def _origin(snapshot: Snapshot) -> Origin:
    return origin_of(Scenario(snapshot.shop, snapshot.progress, origin=snapshot.origin))


def _plan_as_far_as_it_fits(shop: Shop, operations: Operations, progress: Progress) -> Plan:
    """For an export that does not say what it was saved from: its schedule for the steps still listed."""
    planned = {step.key for step in operations}
    jobs = [
        replace(job, steps=steps)
        for job in shop.jobs
        if (steps := tuple(step for step in job.steps if job.key_of(step) in planned))
    ]
    listed = {job.key_of(step) for job in jobs for step in job.steps}
    part = Plan(
        replace(shop, jobs=_with_live_links(jobs, shop)),
        tuple(step for step in operations if step.key in listed),
        replace(progress, started=tuple(step for step in progress.started if step.key in listed)),
    )
    return part if verified_or_none(part) else Plan(shop, operations, progress)


def _common_past(old: Scenario, scenario_id: str, snapshot: Snapshot | None) -> Shop | None:
    """The workbook as it was last uploaded, else as it was saved, else the last one from the same sender."""
    if snapshot is None:
        return None
    if known := last_upload(old, snapshot):
        return known.shop
    if snapshot.source == scenario_id:
        return snapshot.shop
    return next((known.shop for known in old.workbooks if known.source == snapshot.source != ""), None)


def _remembering(scenario: Scenario, snapshot: Snapshot | None, shop: Shop) -> Scenario:
    if snapshot is None:
        return scenario
    others = (known for known in scenario.workbooks if known.token != snapshot.token)
    workbooks = (Snapshot(snapshot.source, snapshot.token, shop), *others)
    return replace(scenario, workbooks=workbooks[:_REMEMBERED])


def _merged_into(old: Scenario, base: Shop, theirs: Shop) -> Update:
    in_file = renames_between(base, theirs, old.progress.done)
    in_app = renames_since(base, old)
    # The file's names first, so that they win where both have renamed.
    base = renamed(base, in_file)
    theirs = spelled_like(theirs, base)
    renames = _as_the_app_knows_them(in_file, in_app, old.shop)
    mine = renamed(old.shop, renames)
    base, theirs = renamed(base, in_app), renamed(theirs, in_app)

    shop, changes = _merged(base, mine, theirs)
    changes += [Change(Kind.CHANGED, name, f"Renamed to {new}") for name, new in renames.jobs.items()]
    changes += [
        Change(Kind.CHANGED, f"Machine {name}", f"Renamed to {new}") for name, new in renames.machines.items()
    ]
    removed = frozenset(job.name for job in mine.jobs).difference(job.name for job in shop.jobs)
    new = edited(old, shop, replace(renames, removed_jobs=removed))
    new = replace(new, progress=_on_clock(new.progress, old.shop, shop))
    if new.origin and (aside := removed.intersection(entry.job for entry in shop.set_aside)):
        parked = new.origin.parked + tuple(job for job in mine.jobs if job.name in aside)
        new = replace(new, origin=replace(new.origin, parked=parked))
    return Update(new, sorted(changes, key=lambda change: list(Kind).index(change.kind)))


def _as_the_app_knows_them(in_file: Renames, in_app: Renames, mine: Shop) -> Renames:
    jobs = {in_app.jobs.get(old, old): new for old, new in in_file.jobs.items()}
    machines = {in_app.machines.get(old, old): new for old, new in in_file.machines.items()}
    names = {job.name for job in mine.jobs}
    return Renames(
        {old: new for old, new in jobs.items() if old in names and new not in names},
        {old: new for old, new in machines.items() if old in mine.machines and new not in mine.machines},
    )


def _merged(base: Shop, mine: Shop, theirs: Shop) -> tuple[Shop, list[Change]]:
    """Unlike a plant's list, a workbook of ours holds everything: what it lacks was deleted."""
    # A machine that was out when the workbook was saved may be ticked again there.
    lately_out = mine.taken_out - base.taken_out
    shop, changes = merged(
        base, replace(mine, jobs=_following(base, mine, theirs), taken_out=lately_out), theirs
    )
    changes += _deleted_jobs(base, mine, theirs, shop)

    places = {job.name: place for place, job in enumerate(mine.jobs)}  # sorting the sheet is no edit
    jobs = sorted(shop.jobs, key=lambda job: places.get(job.name, len(places)))
    names = {job.name for job in jobs}
    no_routings = {row.product for row in base.routings}.difference(row.product for row in theirs.routings)
    no_columns = set(base.extra_columns).difference(theirs.extra_columns)
    aside = [entry for entry in mine.set_aside if entry in theirs.set_aside or entry not in base.set_aside]
    aside += [entry for entry in theirs.set_aside if entry not in (*base.set_aside, *aside)]
    shop = replace(
        shop,
        jobs=_with_live_links(jobs, mine, theirs),
        routings=tuple(row for row in shop.routings if row.product not in no_routings),
        extra_columns=tuple(
            name
            for name in shop.extra_columns
            if name not in no_columns and (name in mine.extra_columns or name not in base.extra_columns)
        ),
        plan_start=mine.plan_start if theirs.plan_start == base.plan_start else theirs.plan_start,
        set_aside=tuple(entry for entry in aside if entry.job not in names),
        taken_out=mine.taken_out,
    )
    used = {name for job in jobs for step in job.steps for name in step.times}
    no_machines = set(base.machines).difference(theirs.machines, used)
    shop = with_machines(shop, dict.fromkeys(no_machines))
    return shop, changes + _changed_beside_the_jobs(mine, shop)


def _following(base: Shop, mine: Shop, theirs: Shop) -> tuple[ShopJob, ...]:
    """An edited routing also reaches the orders that the workbook lists step by step, or does not hold."""
    before = {row.product: row.steps for row in base.routings}
    after = {
        row.product: row.steps for row in theirs.routings if before.get(row.product, row.steps) != row.steps
    }
    return tuple(
        following(job, before[job.product], after[job.product]) if job.product in after else job
        for job in mine.jobs
    )


def _with_live_links(jobs: list[ShopJob], *earlier: Shop) -> tuple[ShopJob, ...]:
    gone = {job.name for shop in earlier for job in shop.jobs}.difference(job.name for job in jobs)
    return relinked(jobs, dict.fromkeys(gone))


def _deleted_jobs(base: Shop, mine: Shop, theirs: Shop, shop: Shop) -> list[Change]:
    saved, staying = {job.name: job for job in base.jobs}, {job.name for job in shop.jobs}
    aside = {entry.job for entry in theirs.set_aside}
    changes = []
    for job in (job for job in mine.jobs if job.name not in staying):
        since = "You had changed it since the workbook was saved" if job != saved[job.name] else ""
        changes.append(Change(Kind.GONE, job.name, "Set aside" if job.name in aside else since))
    for job in theirs.jobs:
        if job.name not in staying and job != saved[job.name]:
            detail = "Edited in the workbook, but it has left the plan since, and stays out"
            changes.append(Change(Kind.CONFLICT, job.name, detail))
    return changes


def _changed_beside_the_jobs(mine: Shop, shop: Shop) -> list[Change]:
    def names(each: Shop) -> list[str]:
        return [
            *(f"Machine {name}" for name in each.machines),
            *(f"Routing {row.product}" for row in each.routings),
            *(f"Column {name}" for name in each.extra_columns),
        ]

    before, after = dict.fromkeys(names(mine)), dict.fromkeys(names(shop))
    changes = [Change(Kind.NEW, name) for name in after if name not in before]
    changes += [Change(Kind.GONE, name) for name in before if name not in after]
    if shop.unit is not mine.unit:
        changes.append(Change(Kind.CHANGED, "Time unit", f"Now {Clock.of(shop).unit_name}"))
    if shop.plan_start != mine.plan_start:
        start = format_date(shop.plan_start, year=True) if shop.plan_start else "none"
        changes.append(Change(Kind.CHANGED, "Plan start", f"Now {start}"))
    return changes


def _on_clock(progress: Progress, before: Shop, after: Shop) -> Progress:
    """What has happened keeps its dates when the plan's start or unit is edited."""
    old, new = Clock.of(before), Clock.of(after)
    if old == new or not (old.dated and new.dated):
        return progress
    onto = old.onto(new)
    return replace(
        progress,
        now=None if progress.now is None else onto(progress.now),
        started=tuple(replace(step, start=onto(step.start), end=onto(step.end)) for step in progress.started),
        frozen_until=None if progress.frozen_until is None else onto(progress.frozen_until),
    )
