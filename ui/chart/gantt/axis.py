"""The time axis. Times are floats in the shop's unit; the browser turns them into dates."""

from datetime import datetime
from fractions import Fraction
from typing import Any

from shop.clock import ZERO, Interval
from shop.verified import VerifiedPlan
from solver.construct.open_time import merged


def time_axis(plan: VerifiedPlan, span: Interval | None = None) -> dict[str, Any]:
    first = min([step.start - step.changeover for step in plan.steps] + [plan.finish])
    # A long wait before the first job would only squeeze the bars.
    start, end = span or (first if first > plan.finish / 3 else ZERO, plan.finish or Fraction(1))
    clock, calendar = plan.clock, None
    if clock.unit and clock.plan_start:
        # Read as UTC on both sides, so that neither the browser's zone nor summer time shifts a bar.
        origin = (clock.plan_start - datetime(1970, 1, 1)).total_seconds()
        calendar = {"originMs": origin * 1000, "unitMs": clock.unit.seconds * 1000}
    return {
        "start": float(start),
        "end": float(end if end > start else start + 1),
        "now": float(plan.now or 0),
        "tick": float(plan.conversion.tick),
        "calendar": calendar,
        "caption": "" if calendar else f"{clock.unit_name.capitalize()} from the start",
        "closed": [(float(since), float(until)) for since, until in all_closed(plan)],
    }


def all_closed(plan: VerifiedPlan) -> list[Interval]:
    """When no machine is open."""
    calendars: list[tuple[Interval, ...]] = []
    for load in plan.loads:
        if load.closed not in calendars:
            calendars.append(load.closed)
    opened = merged(span for closed in calendars for span in _gaps(list(closed), plan.finish))
    return _gaps(opened, plan.finish) if opened else []


def _gaps(spans: list[Interval], end: Fraction) -> list[Interval]:
    edges = [ZERO, *(time for span in spans for time in span), end]
    return [(since, until) for since, until in zip(edges[::2], edges[1::2], strict=True) if since < until]
