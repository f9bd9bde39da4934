"""What is the same in two versions of a shop, though a workbook spells it or names it differently."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from planning.edits.renames import Renames, with_jobs, with_machines
from sheets.columns import MOMENTS, Column, Kind
from sheets.job_columns import FIELD_COLUMNS
from sheets.reading.cells import trimmed
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Shop, ShopJob, ShopStep
from shop.scenario import Scenario

_JOB_MOMENTS = [column for column in FIELD_COLUMNS if column.kind in MOMENTS and column.of_job]
_STEP_MOMENTS = [column for column in FIELD_COLUMNS if column.kind in MOMENTS and not column.of_job]
# By which a step is known again once rows were added, removed or renumbered; the surest first.
_STEP_MARKS: tuple[Callable[[ShopStep], object], ...] = (
    lambda step: (step.number, step.name, step.works),
    lambda step: (step.name, step.works),
    lambda step: (step.number, step.name),
    lambda step: step.name or step.number,
    lambda step: step.number,
)


def spelled_like(read: Shop, saved: Shop) -> Shop:
    """With all that a cell cannot hold as it was saved, so that the two differ only where edited."""
    jobs, routings = {job.name: job for job in saved.jobs}, {row.product: row for row in saved.routings}
    rules: dict[str, Any] = {}
    for sheet in RULE_SHEETS.values():
        known = {_in_instants(row, sheet.columns): row for row in sheet.rows(saved)}
        rules[sheet.field] = tuple(
            known.get(_in_instants(row, sheet.columns), row) for row in sheet.rows(read)
        )
    same_horizon = _instant(read.horizon, Kind.CLOSING) == _instant(saved.horizon, Kind.CLOSING)
    return replace(
        read,
        jobs=tuple(_job_like(job, jobs[job.name]) if job.name in jobs else job for job in read.jobs),
        routings=tuple(
            replace(row, steps=_steps_like(row.steps, routings[row.product].steps))
            if row.product in routings
            else row
            for row in read.routings
        ),
        horizon=saved.horizon if same_horizon else read.horizon,
        taken_out=saved.taken_out.intersection(read.machines),
        unfinished_rules=saved.unfinished_rules,
        **rules,
    )


def renames_between(before: Shop, after: Shop, but_jobs: Iterable[str] = ()) -> Renames:
    """A new machine that does most of the work of one that went, and a new job just like one that went."""
    machines = _renamed_machines(before, after)
    before, jobs = with_machines(before, machines), {}
    old_names, staying = {job.name for job in before.jobs}, {*but_jobs, *(job.name for job in after.jobs)}
    gone = defaultdict(list)
    for job in (job for job in before.jobs if job.name not in staying):
        gone[_outline(job)].append(job)
    for job in (job for job in after.jobs if job.name not in old_names):
        alike = gone[_outline(job)]
        if old := next((old for old in alike if _nameless(old) == _nameless(_job_like(job, old))), None):
            alike.remove(old)
            jobs[old.name] = job.name
    return Renames(jobs, machines)


def renames_since(base: Shop, scenario: Scenario) -> Renames:
    """Those made in the app."""

    def since(former: Mapping[str, str], then: set[str], now: set[str]) -> dict[str, str]:
        gone, new = then - now, now - then
        return {old: name for old, name in former.items() if old in gone and name in new}

    shops, former = (base, scenario.shop), scenario.former_names
    return Renames(
        since(former.jobs, *({job.name for job in shop.jobs} for shop in shops)),
        since(former.machines, *({*shop.machines, *shop.groups} for shop in shops)),
    )


def renamed(shop: Shop, renames: Renames) -> Shop:
    """But for a name that is taken."""
    jobs = {job.name for job in shop.jobs}
    shop = with_jobs(shop, {old: new for old, new in renames.jobs.items() if new not in jobs})
    return with_machines(
        shop, {old: new for old, new in renames.machines.items() if new not in shop.machines}
    )


def _job_like(job: ShopJob, saved: ShopJob) -> ShopJob:
    return replace(job, steps=_steps_like(job.steps, saved.steps), **_same_moments(job, saved, _JOB_MOMENTS))


def _steps_like(steps: tuple[ShopStep, ...], saved: tuple[ShopStep, ...]) -> tuple[ShopStep, ...]:
    if steps == saved:
        return saved
    found, left = {}, list(saved)
    if [(step.number, step.name) for step in steps] == [(step.number, step.name) for step in saved]:
        found, left = dict(enumerate(saved)), []
    for mark in _STEP_MARKS:
        for place, step in enumerate(steps):
            if place not in found and (old := next((old for old in left if mark(old) == mark(step)), None)):
                found[place] = old
                left.remove(old)
    return tuple(_step_like(step, found.get(place)) for place, step in enumerate(steps))


def _step_like(step: ShopStep, saved: ShopStep | None) -> ShopStep:
    if saved is None:
        return replace(step, known_as=(f"added in a workbook as {step.number} {step.name}", ""))
    unedited = {
        name: text for name, text in saved.extras.items() if trimmed(text) == step.extras.get(name, "")
    }
    return replace(
        step,
        known_as=saved.known_as if (step.number, step.name) == (saved.number, saved.name) else saved.identity,
        extras={**step.extras, **unedited},
        **_same_moments(step, saved, _STEP_MOMENTS),
    )


def _same_moments(read: Any, saved: Any, columns: Sequence[Column]) -> dict[str, Any]:
    return {
        column.field: old
        for column in columns
        if _instant(old := getattr(saved, column.field), column.kind)
        == _instant(getattr(read, column.field), column.kind)
    }


def _in_instants(row: Any, columns: Sequence[Column]) -> Hashable:
    return replace(
        row, **{c.field: _instant(getattr(row, c.field), c.kind) for c in columns if c.kind in MOMENTS}
    )


def _instant(moment: Any, kind: Kind) -> Any:
    """A cell cannot tell midnight from a bare date."""
    if type(moment) is not date:
        return moment
    return datetime.combine(moment, time()) + timedelta(days=kind is Kind.CLOSING)


def _outline(job: ShopJob) -> Hashable:
    steps = ((frozenset(step.times.items()), step.quantity) for step in job.steps)
    return _instant(job.due, Kind.CLOSING), job.weight, *steps


def _nameless(job: ShopJob) -> ShopJob:
    return replace(job, name="", steps=tuple(replace(step, after=()) for step in job.steps))


def _renamed_machines(before: Shop, after: Shop) -> dict[str, str]:
    gone = [name for name in before.machines if name not in after.machines]
    added = [name for name in after.machines if name not in before.machines]
    if not (gone and added):
        return {}
    owners = _routes(before).keys() & _routes(after).keys()
    new, names = _work_of(added, after, owners), {}
    for old, work in _work_of(gone, before, owners).items():
        likeliest = max(new, key=lambda name: len(new[name] & work), default=None)
        if likeliest and 2 * len(new[likeliest] & work) > len(work):
            names[old] = likeliest
            del new[likeliest]
    return names


def _routes(shop: Shop) -> dict[str, tuple[ShopStep, ...]]:
    return {row.product: row.steps for row in shop.routings} | {job.name: job.steps for job in shop.jobs}


def _work_of(machines: list[str], shop: Shop, owners: set[str]) -> dict[str, set[Hashable]]:
    """Their groups, and their times for these jobs and products."""
    work: dict[str, set[Hashable]] = {name: set() for name in machines}
    for entry in (entry for entry in shop.machine_entries if entry.machine in work):
        work[entry.machine].add((entry.group, entry.efficiency))
    for owner, steps in _routes(shop).items():
        for step in steps if owner in owners else ():
            for name in work.keys() & step.times.keys():
                work[name].add((owner, step.number, step.times[name]))
    return work
