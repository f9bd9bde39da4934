"""How full each group of machines is, period by period."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import count, pairwise
from math import ceil, floor

from shop.clock import ZERO, format_date
from shop.groups import machine_groups
from shop.report import available_ticks
from shop.text import format_number
from shop.verified import VerifiedPlan
from solver.construct.open_time import OpenTime, clocks
from solver.problem import Units

FULL = 0.9  # of the open time
_MOST_PERIODS = 120  # the last one holds all that is left
_UNDATED_PERIODS = 16


@dataclass(frozen=True)
class GroupLoad:
    """Work and changeovers, as a share of the open time."""

    group: str
    shares: list[float | None]  # None where it is closed
    overall: float

    @property
    def full_periods(self) -> int:
        return sum(share is not None and share >= FULL for share in self.shares)


def group_loads(plan: VerifiedPlan, days: int) -> tuple[list[str], list[GroupLoad]]:
    """From now on: the periods in which anything is open, and the groups, the busiest first.

    A period is a day, or with `days` at 7 a week. A plan with no dates is cut into round lengths.
    """
    labels, times = _dated_periods(plan, days) if plan.clock.dated else _even_periods(plan)
    conversion, open_times = plan.conversion, clocks(plan.problem)
    edges, tallies = [float(time / conversion.tick) for time in times], []
    for name, machines in machine_groups(conversion):
        busy, available = [0.0] * len(labels), [0.0] * len(labels)
        for machine in machines:
            units = plan.problem.machines[machine].units
            so_far = [_available(units, open_times[machine], edge) for edge in edges]
            available = [had + b - a for had, (a, b) in zip(available, pairwise(so_far), strict=True)]
            for step in plan.loads[machine].steps:
                for start, end in (*step.spans, *step.changeover_spans):
                    _spread(busy, edges, conversion.ticks(start), conversion.ticks(end))
        tallies.append((name, busy, available))
    kept = [period for period in range(len(labels)) if any(available[period] for *_, available in tallies)]
    loads = [
        GroupLoad(
            name, [_share(busy[at], available[at]) for at in kept], _share(sum(busy), sum(available)) or 0
        )
        for name, busy, available in tallies
    ]
    return [labels[period] for period in kept], sorted(loads, key=lambda load: -load.overall)


def _available(units: Units, open_time: OpenTime, until: float) -> float:
    """A day may end within a tick."""
    before, after = (available_ticks(units, open_time, tick) for tick in (floor(until), ceil(until)))
    return before + (after - before) * (until % 1)


def _share(busy: float, available: float) -> float | None:
    return min(1.0, busy / available) if available else None


def _spread(busy: list[float], edges: list[float], start: int, end: int) -> None:
    for period in range(max(0, bisect_right(edges, start) - 1), len(busy)):
        if edges[period] >= end:
            break
        busy[period] += min(end, edges[period + 1]) - max(start, edges[period])


def _dated_periods(plan: VerifiedPlan, days: int) -> tuple[list[str], list[Fraction]]:
    clock, since = plan.clock, plan.now or ZERO
    first = datetime.combine(clock.to_datetime(since), datetime.min.time())
    first -= timedelta(first.weekday() if days == 7 else 0)
    starts = [first + timedelta(days * period) for period in range(_MOST_PERIODS)]
    starts = [start for start in starts if max(since, clock.opening(start)) < plan.finish]
    labels = [format_date(start.date()) for start in starts]
    if len(labels) == _MOST_PERIODS:
        labels[-1] = f"From {labels[-1]}"
    return labels, [*(max(since, clock.opening(start)) for start in starts), plan.finish]


def _even_periods(plan: VerifiedPlan) -> tuple[list[str], list[Fraction]]:
    since = plan.now or ZERO
    lengths = (digit * 10**power for power in count() for digit in (1, 2, 5))
    length = next(length for length in lengths if length * _UNDATED_PERIODS >= plan.finish - since)
    marks = range(since // length, ceil(plan.finish / length) + 1) if since < plan.finish else ()
    times = [min(plan.finish, max(since, Fraction(mark * length))) for mark in marks]
    return [f"{format_number(start)} to {format_number(end)}" for start, end in pairwise(times)], times
