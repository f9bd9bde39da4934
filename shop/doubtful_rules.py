"""Rules that do not stop planning, but may well not do what was meant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from shop.availability import weekly_hours
from shop.clock import format_days
from shop.fault import Fault
from shop.model import Shift, Shop
from shop.resolve import resolved
from shop.text import listing, machine_text
from shop.validate_rules import machines_in_rules

_WORKDAYS = frozenset(range(5))


def idle_rules(shop: Shop) -> list[Fault]:
    """Those that match nothing: a mistyped name, or one that today's jobs happen not to use."""
    steps = shop.all_steps
    named = {name for step in steps for name in step.times}
    working = {machine for name in named for machine in shop.members(name)}
    working.update(group for group, members in shop.groups.items() if not working.isdisjoint(members))
    idle = {*shop.machines, *shop.groups} - working  # any other name is a fault
    needed = working | {name for step in steps for name in step.needs}
    found = [
        Fault(f"No job uses {machine_text(name)}.", sheet, "Machine", row=row)
        for sheet, names in machines_in_rules(shop).items()
        for row, name in enumerate(names)
        if name in idle and sheet != "Machines"
    ]
    found += [
        Fault(f"No job needs or runs on “{rule.resource}”.", "Capacity", "Resource", row=row)
        for row, rule in enumerate(shop.capacity)
        if rule.resource not in needed
    ]
    return [*found, *_idle_changeovers(shop)]


def _idle_changeovers(shop: Shop) -> Iterator[Fault]:
    families = {None, *shop.families}
    for row, rule in enumerate(shop.changeovers):
        for heading, name in (("From", rule.before), ("To", rule.after)):
            if name not in families:
                yield Fault(f"No job is of the family “{name}”.", "Changeovers", heading, row=row)


@dataclass(frozen=True)
class ShortWeek:
    """Shifts that look like extra hours, though they take the place of the usual ones."""

    doubt: Fault
    usual: tuple[Shift, ...]  # the rows that would give the usual hours back; none if there are no such hours


def short_weeks(shop: Shop) -> list[ShortWeek]:
    """One for each name whose rows leave a machine under half of the usual hours, or only the weekend."""
    first_rows: dict[str | None, int] = {}
    for row, shift in enumerate(shop.shifts):
        first_rows.setdefault(shift.machine, row)
    common = [shift for shift in shop.shifts if shift.machine is None]
    found = []
    for name, row in first_rows.items():
        members = (None,) if name is None else shop.members(name)
        weeks = [[shift for shift in resolved(shop).shifts if shift.machine == each] for each in members]
        who = "every machine without rows of its own" if name is None else machine_text(name)
        if name is not None and common:
            usual = weekly_hours(shop, [shift for shift in resolved(shop).shifts if shift.machine is None])
            short = [rows for rows in weeks if 2 * weekly_hours(shop, rows) < usual]
            why = "Its own shifts replace those for all."
        else:
            short = [rows for rows in weeks if all(_WORKDAYS.isdisjoint(shift.days) for shift in rows)]
            why = "Add a shift for the weekdays."
        if short:
            hours = listing(
                f"{format_days(shift.days)} {shift.start:%H:%M}–{shift.end:%H:%M}" for shift in short[0]
            )
            doubt = Fault(f"Shifts: {who} works only {hours}. {why}", "Shifts", "Machine", row=row)
            found.append(ShortWeek(doubt, tuple(replace(shift, machine=name) for shift in common if name)))
    return found
