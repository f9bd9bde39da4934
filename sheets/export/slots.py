"""Lays a plan out on the columns of the chart sheet: how long a slot is, and which step fills which."""

from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction
from itertools import count
from math import ceil, floor
from typing import Literal

from shop.clock import Interval
from shop.conversion import common_unit
from shop.report import StepRow
from shop.verified import VerifiedPlan

_BarKind = Literal["work", "late", "changeover"]

MOST_CELLS = 60_000  # keeps the sheet quick to write and to open
MOST_BANDS = 40
_BAND = 60  # columns across a page
_DAY = 86400
# (seconds in a slot, slots in a band, slots between labels): every band is a whole number of days.
_CLOCK_SLOTS = [(900, 96, 4), (1800, 48, 4), (3600, 48, 6), (7200, 84, 6), (14400, 42, 6), (43200, 56, 4)]


@dataclass(frozen=True)
class Slots:
    """How the exported chart cuts time into columns. Lengths are in the shop's unit."""

    length: Fraction
    origin: Fraction  # where slot 0 begins: 0, or the midnight before the plan's start
    per_band: int  # the chart wraps into bands, each a page wide
    per_label: int
    exact: bool  # every start and end lies on the edge of a slot

    def nearest(self, time: Fraction) -> int:
        return floor((time - self.origin) / self.length + Fraction(1, 2))

    def covering(self, span: Interval) -> range:
        return range(self.nearest(span[0]), self.nearest(span[1]))

    def start(self, slot: int) -> Fraction:
        return self.origin + slot * self.length


@dataclass(frozen=True)
class Bar:
    slots: range
    kind: _BarKind
    step: StepRow


def choose_slots(plan: VerifiedPlan, rows: int) -> Slots:
    """The longest slot that shows the plan exactly, if that makes a small chart; else a round one."""
    clock = plan.clock
    spans = [span for step in plan.steps for span in step.spans + step.changeover_spans]
    edges = [edge for span in spans for edge in span]
    origin = Fraction(0)
    if clock.dated and clock.plan_start:
        origin = clock.opening(datetime.combine(clock.plan_start, time()))
    else:
        per_unit, units = common_unit([*edges, Fraction(1)]).denominator, ceil(plan.finish) or 1
        slots = units * per_unit
        if per_unit <= 12 and slots <= 2 * _BAND and slots * rows <= MOST_CELLS:
            per_band = ceil(units / ceil(slots / _BAND)) * per_unit
            return Slots(Fraction(1, per_unit), origin, per_band, per_unit, exact=True)

    exact = common_unit([*edges, origin])
    works = sorted((step.work for step in plan.steps if step.work), key=float) or [Fraction(0)]
    elapsed = [(float(start) - float(origin), float(end) - float(origin)) for start, end in spans]
    shortest, usual = works[0], works[len(works) // 2]
    for index in count():
        (length, per_band, per_label), (longer, _, _) = (_round_slot(plan, i) for i in (index, index + 1))
        if longer <= shortest and longer * (4 if exact % longer == 0 else 10) <= usual:
            continue
        if not clock.dated and length < min(exact, Fraction(1)):
            continue
        width = length * per_band
        bands = sum(len(part) for part in _bands(elapsed, float(width)))
        if bands <= 1 or (bands <= MOST_BANDS and bands * per_band * rows <= MOST_CELLS):
            return Slots(length, origin, per_band, per_label, exact % length == 0)
    raise AssertionError("a long enough slot holds any plan in one band")


def bars(lane: list[StepRow], dues: dict[str, Fraction | None], slots: Slots) -> list[Bar]:
    """In order and never overlapping. A late job's last bar is late, however little."""
    found: list[Bar] = []
    for step in lane:
        found += [Bar(slots.covering(span), "changeover", step) for span in step.changeover_spans]
        own = [covered for span in step.spans if (covered := slots.covering(span))]
        due = dues[step.job]
        late_from = (
            None if due is None or not own or due >= step.end else min(slots.nearest(due), own[-1][-1])
        )
        for covered in own:
            split = covered.stop if late_from is None else min(max(late_from, covered.start), covered.stop)
            found.append(Bar(range(covered.start, split), "work", step))
            found.append(Bar(range(split, covered.stop), "late", step))
    return [bar for bar in found if bar.slots]


def _round_slot(plan: VerifiedPlan, index: int) -> tuple[Fraction, int, int]:
    """The round slot lengths in rising order, each with its slots in a band and between labels."""
    unit = plan.clock.unit
    if not plan.clock.dated or unit is None:
        tens, digit = divmod(index, 3)
        return (1, 2, 5)[digit] * Fraction(10) ** (tens - 3), _BAND, 5
    if index < len(_CLOCK_SLOTS):
        seconds, per_band, per_label = _CLOCK_SLOTS[index]
        return Fraction(seconds, unit.seconds), per_band, per_label
    return Fraction(_DAY * 2 ** (index - len(_CLOCK_SLOTS)), unit.seconds), 56, 7


def _bands(spans: list[tuple[float, float]], width: float) -> list[range]:
    """The bands that hold work, as ranges that do not overlap."""
    parts: list[range] = []
    for start, stop in sorted({(int(start // width), ceil(end / width)) for start, end in spans}):
        reached = parts[-1].stop if parts else start
        if stop > reached:
            parts.append(range(max(start, reached), stop))
    return parts
