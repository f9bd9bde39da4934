"""The time axis, in dates or in the shop's unit."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Any

from shop.clock import Clock, Interval
from shop.verified import VerifiedPlan

GRID = "rgba(128,140,150,0.18)"
_DAY = 86400
_MOST_SLOTS = 32


@dataclass(frozen=True)
class TimeAxis:
    clock: Clock
    start: Fraction
    end: Fraction
    in_slots: bool = False  # few enough whole units to mark each

    @classmethod
    def of(cls, plan: VerifiedPlan, window: Interval | None = None) -> "TimeAxis":
        first = min([step.start - step.changeover for step in plan.steps] + [plan.finish])
        # A long wait before the first job would only squeeze the bars.
        start, end = window or (first if first > plan.finish / 3 else Fraction(0), plan.finish or Fraction(1))
        whole = plan.conversion.tick.denominator == 1
        return cls(plan.clock, start, end, whole and 2 <= end - start <= _MOST_SLOTS)

    @property
    def height(self) -> int:
        """Of its labels, in pixels."""
        return 38 if self.clock.dated else 48

    def point(self, time: Fraction) -> str | float:
        return self.clock.to_datetime(time).isoformat() if self.clock.dated else float(time)

    def length(self, start: Fraction, end: Fraction) -> float:
        """A bar's length; on a date axis plotly counts milliseconds."""
        return float(end - start) * (self._unit_seconds * 1000 if self.clock.dated else 1)

    def time_at(self, point: str | float) -> Fraction:
        """The reverse of `point`."""
        return self.clock.opening(
            datetime.fromisoformat(point) if isinstance(point, str) else Fraction(point)
        )

    def visible(self, start: Fraction, end: Fraction) -> Interval | None:
        start, end = max(start, self.start), min(end, self.end)
        return (start, end) if start < end else None

    def layout(self) -> dict[str, Any]:
        margin = (self.end - self.start) / 200
        layout: dict[str, Any] = {
            "range": [self.point(self.start), self.point(self.end + margin)],
            "side": "top",
            "showgrid": True,
            "gridcolor": GRID,
            "zeroline": False,
            "tickangle": 0,
            "automargin": True,
        }
        if self.clock.dated:
            return layout | {"type": "date"} | self._date_ticks()
        title = {"text": f"{self.clock.unit_name.capitalize()} from the start", "font": {"size": 12}}
        ticks = {"dtick": 1} if self.in_slots else {}
        return layout | {"type": "linear", "tickformat": ",~f", "title": title | {"standoff": 6}} | ticks

    @property
    def _unit_seconds(self) -> int:
        return self.clock.unit.seconds if self.clock.unit else 1

    def _date_ticks(self) -> dict[str, Any]:
        days = float(self.end - self.start) * self._unit_seconds / _DAY
        if days < 3:
            return {"tickformat": "%H:%M\n%a %-d %b"}
        if days <= 12:
            return self._day_ticks()
        return {"tickformat": "%a %-d %b" if days < 120 else "%b %Y"}

    def _day_ticks(self) -> dict[str, Any]:
        """Lines at midnight, and each day's name over the part of it that is in sight."""
        first, last = self.clock.to_datetime(self.start), self.clock.to_datetime(self.end)
        day = datetime.combine(first, datetime.min.time())
        midnights = [day + timedelta(later) for later in range(1, (last - day).days + 1)]
        days = pairwise([first, *midnights, last])
        return {
            "tickformat": "%a %-d %b",
            "tickvals": [
                since + (until - since) / 2 for since, until in days if until - since > (last - first) / 24
            ],
            "showgrid": False,
            "minor": {"tickvals": midnights, "showgrid": True, "gridcolor": GRID},
        }
