"""A shop brought up to date from new files. The shop outlives the orders: what they do not hold stays."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

from planning.edits.job_merge import (
    CARRIED,
    COUNTS,
    RUN,
    SETUP,
    TICK,
    Changed,
    JobMerge,
    completed,
    same_order,
    three_way,
)
from sheets.job_columns import Role
from sheets.rule_sheets import RULE_SHEETS
from shop.clock import Clock
from shop.model import Routing, Shop, ShopJob, ShopStep, Work
from shop.resolve import machine_works
from shop.routings import order_row, routed_steps
from shop.text import format_number, machine_text, needs_text, run_text, step_text

_SETTINGS = {"Time horizon": "horizon", "Objective": "objective", "Undated jobs": "undated_last"}
# Rows with one key stand or fall together, since half of one version and half of another would be neither.
_RULE_KEYS: dict[str, Callable[[Any], Hashable]] = {
    "Shifts": lambda row: row.machine,
    "Changeovers": lambda row: (row.machine, row.before, row.after),
    "Capacity": lambda row: row.resource,
    "Machines": lambda row: row.machine,
    "Downtime": lambda row: row,
    "Holidays": lambda row: row,
}


class Kind(Enum):
    CONFLICT = "In conflict"
    NEW = "New"
    GONE = "Gone"
    CHANGED = "Changed"


class Change(NamedTuple):
    kind: Kind
    subject: str  # a job, a routing, a rule sheet or a setting
    detail: str = ""


def filled_in(theirs: Shop, base: Shop, mine: Shop, holds: Collection[str]) -> Shop:
    """The new files' shop, with what was known wherever they are silent. `holds` names what they have."""
    holds = {*holds, *([Role.WEIGHT.value] if Role.PRIORITY.value in holds else [])}
    earlier = {job.name: job for job in base.jobs}
    earlier |= {job.name: as_if_uploaded(job) for job in mine.jobs if job.name not in earlier}
    silent = {name: _SETTINGS.get(name) or RULE_SHEETS[name].field for name in (*_SETTINGS, *_RULE_KEYS)}
    lent: dict[str, Any] = {own: getattr(base, own) for name, own in silent.items() if name not in holds}
    lent["undated_last"] = theirs.undated_last or lent.get("undated_last", False)
    return replace(
        theirs,
        jobs=tuple(
            completed(job, earlier[job.name], holds, theirs.extra_columns) if job.name in earlier else job
            for job in theirs.jobs
        ),
        machines=tuple(dict.fromkeys(base.machines + theirs.machines)),
        unit=theirs.unit or base.unit,
        routings=tuple({routing.product: routing for routing in base.routings + theirs.routings}.values()),
        **lent,
    )


def merged(base: Shop, mine: Shop, theirs: Shop) -> tuple[Shop, list[Change]]:
    """All three are on one clock. The files' jobs come first, and after them the planner's own."""
    merge = _ShopMerge(base, mine, theirs)
    return merge.shop(), merge.changes


@dataclass
class _ShopMerge:
    base: Shop
    mine: Shop
    theirs: Shop
    changes: list[Change] = field(default_factory=list)

    def shop(self) -> Shop:
        mine, theirs = self.mine, self.theirs
        fields = {name: self._setting(heading, name) for heading, name in _SETTINGS.items()}
        fields |= {RULE_SHEETS[name].field: self._rules(name) for name in _RULE_KEYS}
        shop = replace(
            mine,
            unit=mine.unit if theirs.unit is self.base.unit else theirs.unit,
            extra_columns=tuple(dict.fromkeys(mine.extra_columns + theirs.extra_columns)),
            routings=self._routings(),
            set_aside=theirs.set_aside,
            **fields,
        )
        shop = replace(shop, jobs=tuple(self._jobs(shop)))
        return replace(shop, machines=self._machines(shop))

    def _setting(self, heading: str, name: str) -> Any:
        was, edited, now = (getattr(shop, name) for shop in (self.base, self.mine, self.theirs))
        if now not in (was, edited):
            self._report(heading, [Changed(None, (heading, ""), was, edited, now)])
        return edited if now == was else now

    def _rules(self, name: str) -> tuple[Any, ...]:
        def by_key(shop: Shop) -> dict[Hashable, list[Any]]:
            rows: dict[Hashable, list[Any]] = {}
            for row in RULE_SHEETS[name].rows(shop):
                rows.setdefault(_RULE_KEYS[name](row), []).append(row)
            return rows

        base, mine, theirs = map(by_key, (self.base, self.mine, self.theirs))
        merged, replaced = three_way(base, mine, theirs)
        for key in replaced:
            row = (theirs.get(key) or mine[key])[0]
            whom = getattr(row, RULE_SHEETS[name].columns[0].field) or "all machines"
            fate = "removed" if key not in theirs else "added" if key not in mine else "changed"
            conflict = mine.get(key) != base.get(key)
            detail = f"For {whom}: {fate} by the file" + (", in place of yours" if conflict else "")
            self.changes.append(Change(Kind.CONFLICT if conflict else Kind.CHANGED, name, detail))
        return (
            tuple(row for rows in merged.values() for row in rows)
            if replaced
            else RULE_SHEETS[name].rows(self.mine)
        )

    def _routings(self) -> tuple[Routing, ...]:
        base, mine = (
            {routing.product: routing for routing in shop.routings} for shop in (self.base, self.mine)
        )
        for routing in self.theirs.routings:
            was, edited = base.get(routing.product), mine.get(routing.product)
            if routing == was:
                continue
            if edited:
                merge = JobMerge()
                routing = replace(
                    routing, steps=merge.steps((was or edited).steps, edited.steps, routing.steps)
                )
                self._report(f"Routing {routing.product}", merge.changes)
            mine[routing.product] = routing
        return tuple(mine.values())

    def _jobs(self, shop: Shop) -> Iterable[ShopJob]:
        base, mine = ({job.name: job for job in each.jobs} for each in (self.base, self.mine))
        in_file, as_edited = ({row.product: row for row in each.routings} for each in (self.theirs, shop))
        taken_out = self._taken_out()
        for job in self.theirs.jobs:
            was, edited = base.get(job.name), mine.pop(job.name, None)
            if was and not edited and same_order(was, job):
                continue
            product = job.product or ""
            new_route = not (was and edited) or was.product != job.product
            if new_route and product in as_edited and (order := order_row(job, in_file.get(product))):
                job = replace(job, steps=routed_steps(as_edited[product], order))
            if edited:
                merge = JobMerge()
                job = merge.job(was or as_if_uploaded(edited), edited, job)
                self._report(job.name, merge.changes)
            else:
                again = "You had removed it, and the file has changed it" if was else ""
                self.changes.append(Change(Kind.CONFLICT if was else Kind.NEW, job.name, again))
            yield (
                replace(job, steps=tuple(self._without(shop, step, taken_out) for step in job.steps))
                if taken_out
                else job
            )
        yield from (job for job in mine.values() if job.name not in base)

    def _taken_out(self) -> set[str]:
        """Machines that the planner has removed, or taken out and not ticked for any step since."""
        out = set(self.mine.taken_out)
        for step in (step for job in self.mine.jobs for step in job.steps if out):
            eligible = machine_works(self.mine, step).keys() - step.unticked
            out -= set() if eligible <= self.mine.taken_out else eligible
        return out | (set(self.base.machines) - set(self.mine.machines))

    def _without(self, shop: Shop, step: ShopStep, taken_out: set[str]) -> ShopStep:
        """Unless no other machine can do it."""
        machines = set(machine_works(shop, step))
        if machines.isdisjoint(taken_out) or not machines - step.unticked - taken_out:
            return step
        removed = taken_out.difference(self.mine.machines)
        step = step.with_works({name: work for name, work in step.works.items() if name not in removed})
        return replace(step, unticked=(step.unticked | (machines & taken_out)) - removed)

    def _machines(self, shop: Shop) -> tuple[str, ...]:
        routes: list[ShopJob | Routing] = [*shop.jobs, *shop.routings]
        named = {name for route in routes for step in route.steps for name in step.times}
        named.update(
            getattr(row, "machine", "") for name in _RULE_KEYS for row in RULE_SHEETS[name].rows(shop)
        )
        new = (name for name in self.theirs.machines if name in named or name not in self.base.machines)
        listed = {entry.machine for entry in shop.machine_entries}
        added = (name for name in new if name not in shop.groups or name in listed)
        return tuple(dict.fromkeys((*self.mine.machines, *added)))

    def _report(self, subject: str, changes: list[Changed]) -> None:
        progress = Counter(change[1:] for change in changes if change.slot[0] in COUNTS)
        changes = [  # progress that several steps share is the order's, and is told once
            each._replace(step=None) if each.slot[0] in COUNTS and progress[each[1:]] > 1 else each
            for each in changes
        ]
        for conflict, kind in ((True, Kind.CONFLICT), (False, Kind.CHANGED)):
            if details := [self._describe(change) for change in changes if change.conflict == conflict]:
                self.changes.append(Change(kind, subject, "; ".join(dict.fromkeys(details))))

    def _describe(self, change: Changed) -> str:
        (kind, name), step = change.slot, change.step
        if step and kind == Role.STEP.value:
            return f"{step_text(step.number, step.name)} {'is new' if change.now else 'is done or gone'}"
        on = f"{kind} on {machine_text(name or None)}"
        what = {CARRIED: name, RUN: on, SETUP: on, TICK: on}.get(kind, kind)
        if step and step.number != 1 and kind not in (CARRIED, Role.QUANTITY.value):
            what += f" in step {step.number}"
        was, edited, now = (self._text(value, kind) for value in (change.was, change.edited, change.now))
        return (
            f"{what}: the file's {now} replaces your {edited}"
            if change.conflict
            else f"{what}: {was} → {now}"
        )

    def _text(self, value: Any, kind: str) -> str:
        match value:
            case _ if kind == TICK:
                return "on" if value is None else "off"
            case Work():
                return run_text(value, self.mine.unit)
            case date():
                return Clock.of(self.mine).format_moment(value)
            case Fraction():
                return format_number(value)
            case dict():
                return needs_text(value) or "none"
            case tuple():
                return ", ".join(value) or "none"
        return str(getattr(value, "value", value) or "none")


def as_if_uploaded(job: ShopJob) -> ShopJob:
    """For a job that no upload is known of: only its ticks, pins and promise are taken for the planner's."""
    steps = (
        replace(step, unticked=frozenset(), pinned_machine=None, pinned_start=None) for step in job.steps
    )
    return replace(job, steps=tuple(steps), promised=None)
