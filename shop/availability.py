"""The optional sheets, resolved for each machine and resource, in time elapsed since the plan's start."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import time
from fractions import Fraction

from shop.clock import ZERO, Clock, Interval
from shop.model import Shift, Shop, TimeUnit
from shop.resolve import resolved
from solver.construct.open_time import merged

Levels = Sequence[tuple[Fraction, int]]  # (from, units) in rising time, the first from 0
DAY = 86400
WEEK = 7 * DAY


@dataclass(frozen=True)
class Hours:
    """When a machine works: solver.problem.Calendar before it is counted in ticks."""

    period: Fraction
    shifts: tuple[Interval, ...]
    pauses: tuple[Interval, ...]
    stops: tuple[Interval, ...]

    def edges(self) -> list[Fraction]:
        return [self.period, *(edge for span in self.shifts + self.pauses + self.stops for edge in span)]


def machine_hours(shop: Shop) -> list[Hours]:
    """One for each machine. Machines with no rows of their own share one object."""
    shop = resolved(shop)
    special = {row.machine for row in shop.shifts} | {row.machine for row in shop.downtime}
    common = _hours(shop, None)
    return [_hours(shop, name) if name in special else common for name in shop.machines]


def weekly_hours(shop: Shop, rows: list[Shift]) -> Fraction:
    """How long resolved shifts are open in a week."""
    period, spans = _week(shop, rows)
    return 168 * sum(end - start for start, end in spans) / period if period else Fraction(168)


def resource_names(shop: Shop) -> tuple[str, ...]:
    """Those that some step needs, in order of first use."""
    return tuple(
        dict.fromkeys(name for job in resolved(shop).jobs for step in job.steps for name in step.needs)
    )


def levels(shop: Shop, name: str) -> Levels:
    """Units of a machine or resource over time. Later rows override earlier ones."""
    clock = Clock.of(shop)
    points = [(ZERO, 1)]
    for row in resolved(shop).capacity:
        if row.resource != name:
            continue
        start = ZERO if row.start is None else max(ZERO, clock.opening(row.start))
        after = []
        if row.end is not None:
            end = clock.closing(row.end)
            if end <= start:
                continue
            resumed = next(units for since, units in reversed(points) if since <= end)
            after = [(end, resumed), *(point for point in points if point[0] > end)]
        points = [*(point for point in points if point[0] < start), (start, row.units), *after]
    return tuple(point for i, point in enumerate(points) if i == 0 or point[1] != points[i - 1][1])


def _hours(shop: Shop, machine: str | None) -> Hours:
    clock = Clock.of(shop)
    closed: dict[bool, list[Interval]] = {True: [], False: []}
    for row in shop.downtime:
        if row.machine in (None, machine):
            closed[row.may_pause].append((max(ZERO, clock.opening(row.start)), clock.closing(row.end)))
    own = [row for row in shop.shifts if row.machine == machine]
    period, shifts = _week(shop, own or [row for row in shop.shifts if row.machine is None])
    return Hours(period, shifts, tuple(merged(closed[True])), tuple(merged(closed[False])))


def _week(shop: Shop, rows: list[Shift]) -> tuple[Fraction, tuple[Interval, ...]]:
    """The open spans of a week that begins at the plan's start; nothing for a machine that never closes."""
    if not rows or shop.plan_start is None or shop.unit is None:
        return ZERO, ()
    origin = shop.plan_start.weekday() * DAY + _seconds(shop.plan_start.time())
    spans: list[Interval] = []
    for row in rows:
        length = (_seconds(row.end) - _seconds(row.start)) % DAY or DAY
        for day in row.days:
            start = (day * DAY + _seconds(row.start) - origin) % WEEK
            spans += [(start, min(start + length, Fraction(WEEK))), (ZERO, start + length - WEEK)]
    unit = shop.unit.seconds
    period = Fraction(WEEK, unit)
    shifts = tuple(merged((Fraction(start, unit), Fraction(end, unit)) for start, end in spans))
    return (ZERO, ()) if shifts == ((ZERO, period),) else (period, shifts)


def _seconds(of_day: time) -> Fraction:
    return of_day.hour * 3600 + of_day.minute * 60 + of_day.second + Fraction(of_day.microsecond, 10**6)


def runs_round_the_clock(shop: Shop) -> bool:
    """Whether work is planned through nights and weekends, for want of shifts."""
    in_hours = shop.unit in (TimeUnit.HOURS, TimeUnit.MINUTES)
    return in_hours and shop.plan_start is not None and bool(shop.machines) and not shop.shifts
