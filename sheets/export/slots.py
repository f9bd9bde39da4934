"""Lays a plan out on the columns of the chart sheet: how long a slot is, and which step fills which."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction
from itertools import count
from math import ceil, floor
from typing import Literal

from sheets.export.paper import LANDSCAPE_POINTS
from shop.clock import Interval
from shop.conversion import common_unit
from shop.report import StepRow
from shop.verified import VerifiedPlan
from solver.construct.open_time import merged

_BarKind = Literal["work", "late", "changeover"]

MOST_CELLS = 60_000  # keeps the sheet quick to write and to open
FEW_PAGES = 8
_PAGES_IF_EXACT = 12
_FEW_BANDS = 3  # even if so many machines take more than a few pages
_BAND, _MOST_COLUMNS = 60, 96  # across a page: as a rule, and at the most
TITLE_POINTS, RULER_POINTS, LOWEST_ROW = 72, 42, 18
_DAY = 86400
_HALF = 0.5 + 1e-9  # rounds floats as `Slots.nearest` does fractions
# (seconds in a slot, slots between labels)
_CLOCK_SLOTS = [(900, 4), (1800, 4), (3600, 6), (7200, 3), (14400, 3), (43200, 2)]
_DAYS_IN_A_BAND = (1, 2, 7, 14, 28)


@dataclass(frozen=True)
class Slots:
    """How the exported chart cuts time into columns. Lengths are in the shop's unit."""

    length: Fraction
    origin: Fraction  # where slot 0 begins: 0, or the midnight before the plan's start
    bands: list[list[int]]  # the chart wraps into bands, each a page wide: the slots that each shows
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
            bands = [list(range(first, first + per_band)) for first in range(0, slots, per_band)]
            return Slots(Fraction(1, per_unit), origin, bands, per_unit, exact=True)

    exact = common_unit([*edges, origin])
    works = sorted((step.work for step in plan.steps if step.work), key=float) or [Fraction(0)]
    elapsed = [(float(start) - float(origin), float(end) - float(origin)) for start, end in spans]
    shortest, usual = works[0], works[len(works) // 2]
    for index in count():
        (length, per_label), (longer, _) = (_round_slot(plan, i) for i in (index, index + 1))
        if longer <= shortest and longer * (4 if exact % longer == 0 else 10) <= usual:
            continue
        if not clock.dated and length < min(exact, Fraction(1)):
            continue
        is_exact, size = exact % length == 0, float(length)
        worked = merged((floor(start / size + _HALF), floor(end / size + _HALF)) for start, end in elapsed)
        if sum(stop - start for start, stop in worked) > MOST_CELLS:
            continue
        per_day = _DAY // int(length * clock.unit.seconds) if clock.dated and clock.unit else 0
        for bands in _layouts([slot for span in worked for slot in range(*span)] or [0], per_day, per_label):
            few = pages(len(bands), rows, LOWEST_ROW) <= (_PAGES_IF_EXACT if is_exact else FEW_PAGES)
            small = len(bands) * len(bands[0]) * rows <= MOST_CELLS
            if len(bands) == 1 or (small and (few or len(bands) <= _FEW_BANDS)):
                return Slots(length, origin, bands, per_label, is_exact)
    raise AssertionError("a long enough slot holds any plan in one band")


def rows_on_a_page(height: int) -> int:
    return (LANDSCAPE_POINTS - TITLE_POINTS - RULER_POINTS) // height


def pages(bands: int, rows: int, height: int) -> int:
    """At the most, with rows of this height in points."""
    if rows > rows_on_a_page(height):
        return bands * ceil(rows / rows_on_a_page(height))
    return ceil(bands / ((LANDSCAPE_POINTS - TITLE_POINTS) // (RULER_POINTS + rows * height)))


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


def _round_slot(plan: VerifiedPlan, index: int) -> tuple[Fraction, int]:
    """The round slot lengths in rising order, each with its slots between labels."""
    unit = plan.clock.unit
    if not plan.clock.dated or unit is None:
        tens, digit = divmod(index, 3)
        return (1, 2, 5)[digit] * Fraction(10) ** (tens - 3), 5
    if index < len(_CLOCK_SLOTS):
        seconds, per_label = _CLOCK_SLOTS[index]
        return Fraction(seconds, unit.seconds), per_label
    return Fraction(_DAY * 2 ** (index - len(_CLOCK_SLOTS)), unit.seconds), 7


def _layouts(worked: list[int], per_day: int, per_label: int) -> Iterator[list[list[int]]]:
    """Ever denser ways to cut the slots into bands, without what holds work in none, such as nights."""

    def bands(size: int, places: list[int]) -> list[list[int]]:
        return [[band * size + place for place in places] for band in sorted({s // size for s in worked})]

    if per_day <= 1:
        size = _BAND // per_label * per_label
        marks = {slot % size // per_label for slot in worked}
        yield bands(size, list(range(min(marks) * per_label, (max(marks) + 1) * per_label)))
        return
    of_day = {slot % per_day for slot in worked}
    hours, days = range(min(of_day), max(of_day) + 1), {slot // per_day for slot in worked}
    kept = {length: sorted({day % length for day in days}) for length in _DAYS_IN_A_BAND}
    roomy = max((length for length in kept if len(kept[length]) * len(hours) <= _BAND), default=1)
    for length, own in kept.items():
        if length >= roomy and len(own) * len(hours) <= _MOST_COLUMNS:
            yield bands(length * per_day, [day * per_day + hour for day in own for hour in hours])
