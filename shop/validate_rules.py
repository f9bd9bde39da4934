"""Faults in the rule sheets."""

from collections.abc import Iterator
from datetime import time
from fractions import Fraction

from shop.clock import Clock
from shop.fault import Fault
from shop.model import Moment, Shift, Shop, TimeUnit


def rule_faults(shop: Shop, clock: Clock) -> Iterator[Fault]:
    for sheet in (_rule_machines, _machine_entries, _shifts, _downtime, _holidays, _changeovers, _capacity):
        yield from sheet(shop, clock)


def machines_in_rules(shop: Shop) -> dict[str, list[str | None]]:
    """By sheet, the machine or group of each row."""
    return {
        "Shifts": [row.machine for row in shop.shifts],
        "Downtime": [row.machine for row in shop.downtime],
        "Holidays": [row.machine for row in shop.holidays],
        "Machines": [row.machine for row in shop.machine_entries],
        "Changeovers": [row.machine for row in shop.changeovers],
    }


def _rule_machines(shop: Shop, clock: Clock) -> Iterator[Fault]:
    resources = {row.resource for row in shop.capacity}
    resources.update(name for job in shop.jobs for step in job.steps for name in step.needs)
    for sheet, names in machines_in_rules(shop).items():
        for row, name in enumerate(names):
            if name is None or name in shop.machines or (name in shop.groups and sheet != "Machines"):
                continue
            if name in resources:
                words = f"{name} is a resource, and {sheet} is for machines."
                cure = "Say when it is away in Capacity, with 0 units."
            else:
                words, cure = f"There is no machine {name}.", "Correct the name, or add that machine."
            yield Fault(f"{words} {cure}", sheet, "Machine", row=row)


def _shifts(shop: Shop, clock: Clock) -> Iterator[Fault]:
    if shop.shifts and shop.unit not in (TimeUnit.HOURS, TimeUnit.MINUTES):
        words = "Shifts need times in hours or minutes. Set the time unit to one of them, or drop the shifts."
        yield Fault(words, "Shifts", row=0)
    for row, shift in enumerate(shop.shifts):
        if not shift.days:
            yield Fault("A shift has no days. Enter some, such as Mon-Fri.", "Shifts", "Days", row=row)
        if (shift.break_start is None) != (shift.break_end is None):
            lacking = "Break start" if shift.break_start is None else "Break end"
            yield Fault(
                f"A shift's break has no {lacking[6:]}. Enter it, or empty both.", "Shifts", lacking, row=row
            )
        elif not _break_fits(shift):
            words = "A break does not lie within its shift. Make it start and end between From and To."
            yield Fault(words, "Shifts", "Break start", row=row)


def _break_fits(shift: Shift) -> bool:
    def since_start(moment: time) -> tuple[bool, time]:
        return moment < shift.start, moment

    if shift.break_start is None or shift.break_end is None:
        return True
    end = (shift.end <= shift.start, shift.end)
    whole = (shift.break_start, shift.break_end) == (shift.start, shift.end)
    return since_start(shift.break_start) <= since_start(shift.break_end) <= end and not whole


def _machine_entries(shop: Shop, clock: Clock) -> Iterator[Fault]:
    given: dict[str, Fraction] = {}
    for row, entry in enumerate(shop.machine_entries):
        if entry.efficiency is None:
            continue
        if entry.efficiency <= 0:
            words = f"{entry.machine} has an efficiency of 0 or less. Enter one such as 80%."
            yield Fault(words, "Machines", "Efficiency", row=row)
        elif given.setdefault(entry.machine, entry.efficiency) != entry.efficiency:
            yield Fault(f"{entry.machine} has two efficiencies. Keep one.", "Machines", "Efficiency", row=row)


def _holidays(shop: Shop, clock: Clock) -> Iterator[Fault]:
    for row, holiday in enumerate(shop.holidays):
        if holiday.end is not None and holiday.end < holiday.start:
            yield Fault("A holiday ends before it starts. Make To its last day.", "Holidays", "To", row=row)


def _downtime(shop: Shop, clock: Clock) -> Iterator[Fault]:
    for row, closed in enumerate(shop.downtime):
        if _backwards(clock, closed.start, closed.end):
            words = f"Downtime of {closed.machine or 'all machines'} does not end after it starts."
            yield Fault(f"{words} Make To later than From.", "Downtime", "To", row=row)


def _changeovers(shop: Shop, clock: Clock) -> Iterator[Fault]:
    several = dict.fromkeys(
        name
        for row in shop.capacity
        for name in shop.members(row.resource)
        if row.units > 1 and name in shop.machines
    )
    own = {
        (name, row.before, row.after) for row in shop.changeovers for name in shop.members(row.machine or "")
    }
    seen: dict[tuple[str | None, str | None, str], object] = {}
    for row, change in enumerate(shop.changeovers):
        pair = f"The changeover from {change.before or '(start)'} to {change.after}"
        if change.time.numerator < 0:
            yield Fault(f"{pair} is negative. Enter 0 or more.", "Changeovers", "Time", row=row)
        if seen.setdefault((change.machine, change.before, change.after), change.time) != change.time:
            yield Fault(f"{pair} has two different times. Keep one row.", "Changeovers", "Time", row=row)
        for machine in list(several) if change.time else ():
            shared = change.machine is None and (machine, change.before, change.after) not in own
            if shared or machine in shop.members(change.machine or ""):
                del several[machine]
                yield Fault(
                    f"{machine} has several units, so it cannot have changeovers: which unit ran which "
                    "family is not known. List its units as separate machines, or name the other "
                    "machines in Changeovers.",
                    "Changeovers",
                    "Machine",
                    row=row,
                )


def _capacity(shop: Shop, clock: Clock) -> Iterator[Fault]:
    for row, entry in enumerate(shop.capacity):
        if not entry.resource.strip():
            yield Fault("A capacity names no resource. Enter its name.", "Capacity", "Resource", row=row)
        if entry.units < 0:
            yield Fault(
                f"{entry.resource} has negative units. Enter 0 or more.", "Capacity", "Units", row=row
            )
        if _backwards(clock, entry.start, entry.end):
            words = f"A capacity of {entry.resource} does not end after it starts. Make To later than From."
            yield Fault(words, "Capacity", "To", row=row)


def _backwards(clock: Clock, start: Moment | None, end: Moment | None) -> bool:
    if start is None or end is None or not (clock.can_tell(start) and clock.can_tell(end)):
        return False
    return clock.closing(end) <= clock.opening(start)
