"""Longer working hours for one machine."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil

from shop.availability import Hours, machine_hours
from shop.clock import Clock, Interval
from shop.model import Downtime, Shift, Shop
from shop.resolve import resolved
from solver.construct.open_time import merged

_OVERTIME = timedelta(hours=2)


def extra_shifts(shop: Shop, machine: str) -> Iterator[tuple[str, Shift]]:
    """Two hours after the day's last shift, and a shift on the first free day."""
    rows = _shifts_of(shop, machine)
    last = [row for row in rows if not any(o.start == row.end and set(o.days) >= set(row.days) for o in rows)]
    if last:
        late = max(last, key=lambda row: (len(row.days), row.start))
        days = late.days if late.end > late.start else tuple((day + 1) % 7 for day in late.days)
        until = (datetime.combine(datetime.min, late.end) + _OVERTIME).time()
        yield "Overtime", Shift(machine, days, late.end, until)
    free = [day for day in range(7) if not any(day in row.days for row in rows)]
    if rows and free:
        yield "An extra shift", replace(min(rows, key=lambda row: row.start), days=(free[0],))


def with_shift(shop: Shop, machine: str, shift: Shift, now: Fraction | None) -> Shop:
    """Shifts repeat weekly from the plan's start, so the new hours that are already past are closed again."""
    has_own = any(row.machine == machine for row in resolved(shop).shifts)
    # The first row of its own ends a machine's share in the rows for all.
    copied = [replace(row, machine=machine) for row in shop.shifts if row.machine is None and not has_own]
    changed = replace(shop, shifts=(*shop.shifts, *copied, shift))
    number, clock = shop.machines.index(machine), Clock.of(shop)
    past = _gained(machine_hours(shop)[number], machine_hours(changed)[number], now or Fraction(0))
    closed = (Downtime(machine, clock.to_moment(start), clock.to_moment(end), True) for start, end in past)
    return replace(changed, downtime=(*shop.downtime, *closed))


def _shifts_of(shop: Shop, machine: str) -> list[Shift]:
    rows = resolved(shop).shifts
    own = [row for row in rows if row.machine == machine]
    return own or [replace(row, machine=machine) for row in rows if row.machine is None]


def _gained(before: Hours, after: Hours, until: Fraction) -> tuple[Interval, ...]:
    """When only the second has a shift, up to a time."""
    week = before.period
    if not week:
        return ()
    edges = sorted({Fraction(0), week, *(edge for span in before.shifts + after.shifts for edge in span)})

    def on_shift(hours: Hours, moment: Fraction) -> bool:
        return not hours.period or any(start <= moment < end for start, end in hours.shifts)

    weekly = [span for span in pairwise(edges) if on_shift(after, span[0]) and not on_shift(before, span[0])]
    weeks = (number * week for number in range(ceil(until / week)))
    return tuple(merged((since + start, min(until, since + end)) for since in weeks for start, end in weekly))
