"""The machine/slot chart, drawn in cells. It wraps into bands, so that it prints at a readable size."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import time
from functools import cache
from itertools import groupby, pairwise, product
from math import ceil

from sheets.export.slots import Bar, Slots, bars, choose_slots
from sheets.export.writer import ACCENT, CENTRED, HEADING, LATE, MUTED, NOTE, RULE, TEXT, TITLE, Style, Writer
from shop import availability
from shop.clock import ZERO, Interval, format_date
from shop.report import StepRow, lanes
from shop.text import count, format_number, name_label
from shop.verified import VerifiedPlan

_FILLS = ("#A8DDD3", "#B4CDF0", "#F6DC9C", "#CDBDEB", "#C3E3A6", "#F7C9A8", "#A9E0F0", "#E8C4DD")
_BAR: Style = CENTRED | {"font_size": 9, "left": MUTED, "right": MUTED, "top": MUTED, "bottom": MUTED}
_LATE: Style = {"bg_color": LATE, "font_color": "#FFFFFF", "bold": True}
_CHANGEOVER: Style = {"hatching": "#B8C0C3", "bg_color": "#FFFFFF"}
_IDLE: Style = {"bottom": RULE}
_CLOSED: Style = _IDLE | {"bg_color": "#C9D0D3"}
_LABEL: Style = TEXT | _IDLE | {"bold": True, "text_wrap": True}
_RULER: Style = {"font_size": 8, "font_color": MUTED, "bottom": ACCENT, "shrink": True}
_SHRUNK: Style = {"shrink": True}
_MARK: Style = {"align": "left", "left": RULE}
_DAY_EDGE: Style = {"align": "left", "left": "#FFFFFF"}
_PAGE_PIXELS, _PAGE_POINTS = 1020, 490  # across and down a landscape page, before it is scaled to fit
_TITLE_POINTS, _RULER_POINTS, _LOWEST_ROW = 62, 44, 24
_LETTER_PIXELS, _SMALL_LETTER_PIXELS = 7, 6


@dataclass(frozen=True)
class _Row:
    name: str
    bars: list[Bar]
    closed: list[range]


def write_chart(book: Writer, plan: VerifiedPlan) -> None:
    _Chart(book, plan).draw()


class _Chart:
    def __init__(self, book: Writer, plan: VerifiedPlan) -> None:
        self.book, self.plan, self.clock = book, plan, plan.clock
        self.sheet = book.sheet("Chart")
        queues: list[tuple[str, list[StepRow], tuple[Interval, ...]]] = [
            (name_label(load.machine, "Machine"), lane, load.closed)
            for load in plan.loads
            for lane in lanes(load.steps)
        ]
        if apart := tuple(step for step in plan.steps if step.machine is None and step.work):
            queues += [("No machine" if queues else "Jobs", lane, ()) for lane in lanes(apart)]
        queues = queues or [("Jobs", [], ())]
        self.slots = slots = choose_slots(plan, len(queues) + len(plan.conversion.resources))
        self._moment = cache(lambda slot: plan.clock.to_datetime(slots.start(slot)))
        dues = {job.name: job.due for job in plan.jobs}
        before = range(slots.nearest(ZERO))
        self.rows = [
            _Row(name, bars(lane, dues, slots), [before, *map(slots.covering, closed)])
            for name, lane, closed in queues
        ]
        drawn = [bar for row in self.rows for bar in row.bars]
        self.left_out = sum(bool(step.work) for step in plan.steps) - len(
            {b.step.index for b in drawn if b.kind != "changeover"}
        )
        self.in_use = {name: _in_use(name, drawn) for name in plan.conversion.resources}
        self.bands = _bands(drawn, slots)
        self.columns = len(self.bands[0])
        self.pixels = min(64, _PAGE_PIXELS // self.columns)
        self.with_steps = plan.shop.has_steps
        families = plan.conversion.families
        self.family_fill = dict(zip(families, _FILLS, strict=False)) if len(families) <= len(_FILLS) else {}
        self.fill = {
            job.name: self.family_fill.get(job.family or "", "#E9EDEE" if self.family_fill else _FILLS[i % 8])
            for i, job in enumerate(plan.jobs)
        }
        # Rows grow to take turned labels, unless those are only scraps of bars named elsewhere.
        named = {
            bar.step.index for bar in drawn if bar.kind != "changeover" and self._wraps(bar, len(bar.slots))
        }
        turned = [len(self._label(bar)) for bar in drawn if bar.step.index not in named]
        self.height = min(64, max(_LOWEST_ROW, 6 + 4 * max(turned, default=0)))

    def draw(self) -> None:
        book, sheet = self.book, self.sheet
        names = [row.name for row in self.rows] + list(self.in_use)
        label_width = min(26, max(12, 4 + max(map(len, names))))
        sheet.set_width(0, label_width)
        across = range(self.columns + 1)
        for column in across[1:]:
            sheet.set_pixels(column, self.pixels)
        book.write_across(sheet, 0, across, book.title, TITLE, {"shrink": True})
        book.write_across(sheet, 1, across, self._explanation(), NOTE, {"text_wrap": True, "valign": "top"})
        sheet.heights[0] = 26
        sheet.heights[1] = 17 if self.columns * self.pixels > 900 else 30
        row = self._legend(2)
        page = _PAGE_POINTS * max(1.0, (self.columns * self.pixels + 7 * label_width) / _PAGE_PIXELS)
        # Machines that one page cannot hold go on to the next, under a ruler of their own.
        most = int((page - _TITLE_POINTS - _RULER_POINTS) / self.height)
        size = ceil(len(self.rows) / ceil(len(self.rows) / most))
        used = _TITLE_POINTS
        for band, first in product(self.bands, range(0, len(self.rows), size)):
            rows = self.rows[first : first + size]
            resources = list(self.in_use) if first + size >= len(self.rows) else []
            tall = _RULER_POINTS + len(rows) * self.height + len(resources) * 17
            if used > _TITLE_POINTS and used + tall > page:
                sheet.break_page_before(row)
                used = 0
            used += tall
            row = self._band(row, band, rows, resources)
        sheet.freeze(0, 1)
        sheet.fit_to_pages(1, landscape=True)

    def _explanation(self) -> str:
        length, unit = self.slots.length, self.clock.unit
        text = self.clock.format_duration(length)
        if self.clock.dated and unit:
            sizes = ((86400, "day"), (3600, "hour"), (60, "minute"))
            seconds = int(length * unit.seconds)
            text = next(count(seconds // size, name) for size, name in sizes if seconds % size == 0)
        text = f"Each column is {text}."
        if not self.slots.exact:
            text += " Bars are rounded to whole columns; the work lists have the exact times."
        if self.left_out:
            text += f" Too short to draw: {count(self.left_out, 'step')}."
        return text

    def _legend(self, row: int) -> int:
        """Returns the next free row."""
        kinds = {bar.kind for lane in self.rows for bar in lane.bars}
        entries: list[tuple[str, Style]] = [(name, {"bg_color": c}) for name, c in self.family_fill.items()]
        if "late" in kinds:
            entries.append(("! past due", _LATE))
        if "changeover" in kinds:
            entries.append(("~ changeover", _CHANGEOVER))
        if any(span for lane in self.rows for span in lane.closed):
            entries.append(("closed", _CLOSED))
        column = 1
        for text, style in entries:
            width = min(self.columns, -(-100 // self.pixels))
            if column + width > self.columns + 1:
                row, column = row + 1, 1
            self.book.write_across(self.sheet, row, range(column, column + width), text, _BAR, style, _SHRUNK)
            column += width
        return row + 1

    def _band(self, row: int, band: range, rows: list[_Row], resources: list[str]) -> int:
        """Returns the next free row."""
        book, sheet = self.book, self.sheet
        sheet.heights[row] = 10
        row = self._ruler(row + 1, band)
        idle, closed = book.format(_IDLE), book.format(_CLOSED)
        for lane in rows:
            sheet.heights[row] = self.height
            book.write(sheet, row, 0, lane.name, _LABEL)
            shut = {slot for span in lane.closed for slot in _overlap(span, band)}
            for slot in band:
                sheet.put(row, slot - band.start + 1, None, closed if slot in shut else idle)
            for bar in lane.bars:
                if bar.slots.start < band.stop and band.start < bar.slots.stop:
                    self._bar(row, _columns(_overlap(bar.slots, band), band), bar)
            row += 1
        for name in resources:
            book.write(sheet, row, 0, name, _LABEL)
            self._resource(row, band, name, self.in_use[name])
            row += 1
        return row

    def _ruler(self, row: int, band: range) -> int:
        book, sheet, slots, clock = self.book, self.sheet, self.slots, self.clock
        if slots.per_label == 1:
            title = clock.unit.value[:-1].capitalize() if clock.unit else "Slot"
            book.write(sheet, row, 0, title, HEADING, TEXT)
            for slot in band:
                book.write(sheet, row, slot - band.start + 1, slot + 1, HEADING, CENTRED, _SHRUNK)
            return row + 1
        hourly = clock.dated and self._moment(1).time() != time()
        if hourly:
            book.write(sheet, row, 0, None, HEADING)
            for day, group in groupby(band, lambda slot: self._moment(slot).date()):
                part = list(group)
                place = _columns(range(part[0], part[-1] + 1), band)
                book.write_across(sheet, row, place, format_date(day), HEADING, _DAY_EDGE, _SHRUNK)
            row += 1
        book.write(sheet, row, 0, None, _RULER)
        marks = [slot for slot in band if slot % slots.per_label == 0 or slot == band.start]
        for first, stop in pairwise([*marks, band.stop]):
            if clock.dated:
                moment = self._moment(first)
                label = f"{moment:%H:%M}" if hourly else format_date(moment.date())
            else:
                label = format_number(slots.start(first), 3)
            book.write_across(sheet, row, _columns(range(first, stop), band), label, _RULER, _MARK)
        return row + 1

    def _bar(self, row: int, columns: range, bar: Bar) -> None:
        if bar.kind == "changeover":
            self.book.write_across(self.sheet, row, columns, "~", _BAR, _CHANGEOVER)
            return
        style = _LATE if bar.kind == "late" else {"bg_color": self.fill[bar.step.job]}
        label, pixels = self._label(bar), len(columns) * self.pixels
        if len(label) * _LETTER_PIXELS <= pixels:
            fit: Style = {}
        elif self._wraps(bar, len(columns)) or pixels > 1.3 * self.height:
            fit = {"text_wrap": True, "font_size": 7}
        elif self.height > _LOWEST_ROW or len(label) < 5:
            fit = {"rotation": 90, "font_size": 7, "shrink": True}
        elif bar.kind == "late":
            label, fit = "!", {}  # a scrap: the job is named on the bar before it
        else:
            fit = {"font_size": 7, "shrink": True}
        self.book.write_across(self.sheet, row, columns, label, _BAR, style, fit)

    def _resource(self, row: int, band: range, name: str, in_use: Counter[int]) -> None:
        levels = availability.levels(self.plan.shop, name)
        changes = [self.slots.nearest(since) for since, _ in levels]

        def load(slot: int) -> tuple[int, int]:
            at_hand = levels[max(0, bisect_right(changes, slot) - 1)][1]
            return min(in_use[slot], at_hand), at_hand

        for (used, at_hand), group in groupby(band, load):
            part = list(group)
            place = _columns(range(part[0], part[-1] + 1), band)
            fill = {"bg_color": "#7CC7BA" if used == at_hand else "#DCF1ED"} if used else {}
            style = _CLOSED if not at_hand else _BAR | fill if used else _IDLE
            label = f"{used} of {at_hand}" if used else None
            self.book.write_across(self.sheet, row, place, label, style, _SHRUNK)

    def _label(self, bar: Bar) -> str:
        name = f"{bar.step.job} ({bar.step.step})" if self.with_steps else bar.step.job
        return f"! {name}" if bar.kind == "late" else name

    def _wraps(self, bar: Bar, columns: int) -> bool:
        """Whether the label goes on two lines of small type."""
        label, letters = self._label(bar), int(columns * self.pixels / _SMALL_LETTER_PIXELS)
        words = re.split("(?<=-)| ", label)
        return max(map(len, words)) <= letters and len(label) <= 2 * letters


def _bands(drawn: list[Bar], slots: Slots) -> list[range]:
    """Those that hold work, without the columns at either end in which none has any, such as nights."""
    size = slots.per_band
    used: defaultdict[int, list[int]] = defaultdict(list)
    for bar in drawn:
        for band in range(bar.slots[0] // size, bar.slots[-1] // size + 1):
            shown = _overlap(bar.slots, range(band * size, (band + 1) * size))
            used[band] += [shown[0] % size, shown[-1] % size]
    if not used or slots.per_label == 1:
        return [range(band * size, (band + 1) * size) for band in sorted(used) or [0]]
    first = min(map(min, used.values())) // slots.per_label * slots.per_label
    stop = (max(map(max, used.values())) // slots.per_label + 1) * slots.per_label
    return [range(band * size + first, band * size + stop) for band in sorted(used)]


def _in_use(resource: str, drawn: list[Bar]) -> Counter[int]:
    units: Counter[int] = Counter()
    for bar in drawn:
        if bar.kind != "changeover" and resource in bar.step.needs:
            units.update(dict.fromkeys(bar.slots, bar.step.needs[resource]))
    return units


def _overlap(slots: range, band: range) -> range:
    return range(max(slots.start, band.start), min(slots.stop, band.stop))


def _columns(slots: range, band: range) -> range:
    return range(slots.start - band.start + 1, slots.stop - band.start + 1)
