"""The machine/slot chart, drawn in cells. It wraps into bands, so that it prints at a readable size."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from datetime import time
from functools import cache
from itertools import groupby, pairwise, product
from math import ceil

from sheets.export import paper
from sheets.export.slots import (
    FEW_PAGES,
    LOWEST_ROW,
    RULER_POINTS,
    TITLE_POINTS,
    Bar,
    bars,
    choose_slots,
    pages,
    rows_on_a_page,
)
from sheets.export.writer import ACCENT, CENTRED, HEADING, LATE, MUTED, NOTE, RULE, TEXT, TITLE, Style, Writer
from shop import availability
from shop.clock import ZERO, Interval, format_date
from shop.report import StepRow, lanes
from shop.short_names import short_names
from shop.text import count, format_number, name_label
from shop.verified import VerifiedPlan

_FILLS = ("#A8DDD3", "#B4CDF0", "#F6DC9C", "#CDBDEB", "#C3E3A6", "#F7C9A8", "#A9E0F0", "#E8C4DD")
_SMALL: Style = {"font_size": paper.SMALLEST_TYPE}
_BAR: Style = CENTRED | _SMALL | {"left": MUTED, "right": MUTED, "top": MUTED, "bottom": MUTED}
_LATE: Style = {"bg_color": LATE, "font_color": "#FFFFFF", "bold": True}
_CHANGEOVER: Style = {"hatching": "#B8C0C3", "bg_color": "#FFFFFF"}
_IDLE: Style = {"bottom": RULE}
_CLOSED: Style = _IDLE | {"bg_color": "#C9D0D3"}
_LABEL: Style = TEXT | _IDLE | _SMALL | {"bold": True, "text_wrap": True}
_RULER: Style = _SMALL | {"font_color": MUTED, "bottom": ACCENT}
_UNSEEN: Style = {"num_format": ";;;"}  # the text shows only in the formula bar
_MARK: Style = {"align": "left", "left": RULE}
_DAY_EDGE: Style = _SMALL | {"align": "left", "left": "#FFFFFF", "text_wrap": False}
_USUAL_ROW, _HIGHEST_ROW, _LINE = 24, 64, 12  # points
_PADDING, _TURNED_LINE, _WIDEST_NAMES = 3, 14, 190  # pixels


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
        self.columns = len(slots.bands[0])
        names = [row.name for row in self.rows] + list(self.in_use)
        self.name_pixels = min(_WIDEST_NAMES, 18 + max(50, *map(_pixels, names)))
        self.pixels = min(64, (paper.LANDSCAPE - self.name_pixels) // self.columns)
        self.short = short_names([job.name for job in plan.jobs])
        self.with_steps = plan.shop.has_steps
        families = plan.conversion.families
        self.family_fill = dict(zip(families, _FILLS, strict=False)) if len(families) <= len(_FILLS) else {}
        self.fill = {
            job.name: self.family_fill.get(job.family or "", "#E9EDEE" if self.family_fill else _FILLS[i % 8])
            for i, job in enumerate(plan.jobs)
        }
        self.has_unnamed_bars = False
        self.height = self._row_height(drawn, names)

    def _row_height(self, drawn: list[Bar], names: list[str]) -> int:
        """Rows grow to take turned labels, and shrink, for as long as that keeps the pages few."""
        work = [(bar, _pixels(self._labels(bar)[0])) for bar in drawn if bar.kind != "changeover"]
        named = {bar.step.index for bar, label in work if label + _PADDING <= len(bar.slots) * self.pixels}
        turned = max((label for bar, label in work if bar.step.index not in named), default=0)
        lines = max(paper.lines(name, self.name_pixels - 15, paper.SMALLEST_TYPE) for name in names)
        wanted = min(_HIGHEST_ROW, max(_USUAL_ROW, ceil(0.75 * turned) + 3, lines * _LINE))
        bands = len(self.slots.bands)
        most = max(FEW_PAGES // 2, pages(bands, len(names), LOWEST_ROW))
        return max(h for h in range(LOWEST_ROW, wanted + 1) if pages(bands, len(names), h) <= most)

    def draw(self) -> None:
        book, sheet = self.book, self.sheet
        sheet.set_pixels(0, self.name_pixels)
        across = range(self.columns + 1)
        for column in across[1:]:
            sheet.set_pixels(column, self.pixels)
        book.write_wrapped(sheet, 0, across, book.title, TITLE)
        row = self._legend(2)
        # Machines that one page cannot hold go on to the next, under a ruler of their own.
        size = ceil(len(self.rows) / ceil((len(self.rows) + len(self.in_use)) / rows_on_a_page(self.height)))
        used = TITLE_POINTS
        for number, (band, first) in enumerate(product(self.slots.bands, range(0, len(self.rows), size))):
            rows = self.rows[first : first + size]
            resources = list(self.in_use) if first + size >= len(self.rows) else []
            tall = RULER_POINTS + (len(rows) + len(resources)) * self.height
            if number and used + tall > paper.LANDSCAPE_POINTS:
                sheet.break_page_before(row)
                used = 0
            used += tall
            row = self._band(row, band, rows, resources)
        book.write_wrapped(sheet, 1, across, self._explanation(), NOTE, _SMALL)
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
        if any(after - before > 1 for before, after in pairwise(self.slots.bands[0])):
            text += " Hours and days without any work are left out."
        if self.has_unnamed_bars:
            text += " Select a bar that has no name to see its job."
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
            width = min(self.columns, ceil(max(100, _pixels(text) + _PADDING) / self.pixels))
            if column + width > self.columns + 1:
                row, column = row + 1, 1
            self.book.write_across(self.sheet, row, range(column, column + width), text, _BAR, style)
            column += width
        return row + 1

    def _band(self, row: int, band: list[int], rows: list[_Row], resources: list[str]) -> int:
        """Returns the next free row."""
        book, sheet = self.book, self.sheet
        sheet.heights[row] = 7
        row = self._ruler(row + 1, band)
        idle, closed = book.format(_IDLE), book.format(_CLOSED)
        for lane in rows:
            sheet.heights[row] = self.height
            book.write(sheet, row, 0, lane.name, _LABEL)
            shut = {column for span in lane.closed for column in _columns(span, band)}
            for column in range(1, len(band) + 1):
                sheet.put(row, column, None, closed if column in shut else idle)
            for columns, bar in _joined(lane.bars, band):
                self._bar(row, columns, bar)
            row += 1
        for name in resources:
            sheet.heights[row] = min(self.height, _USUAL_ROW)
            book.write(sheet, row, 0, name, _LABEL)
            self._resource(row, band, name, self.in_use[name])
            row += 1
        return row

    def _ruler(self, row: int, band: list[int]) -> int:
        book, sheet, slots, clock = self.book, self.sheet, self.slots, self.clock
        if slots.per_label == 1:
            title = clock.unit.value[:-1].capitalize() if clock.unit else "Slot"
            book.write(sheet, row, 0, title, HEADING, TEXT)
            every = 1 if _pixels(str(slots.bands[-1][-1] + 1)) + _PADDING <= self.pixels else 2
            for column in range(0, len(band), every):
                place = range(column + 1, min(column + every, len(band)) + 1)
                book.write_across(
                    sheet, row, place, band[column] + 1, HEADING, _SMALL, CENTRED if every == 1 else _DAY_EDGE
                )
            return row + 1
        hourly = clock.dated and self._moment(1).time() != time()
        marks = [slot for slot in band if slot % slots.per_label == 0 or slot - 1 not in band]
        if hourly:
            book.write(sheet, row, 0, None, HEADING)
            for day, group in groupby(band, lambda slot: self._moment(slot).date()):
                part = list(group)
                labels = [format_date(day), f"{day.day} {day:%b}", str(day.day)]
                self._first_that_fits(
                    row, _columns(range(part[0], part[-1] + 1), band), labels, HEADING, _DAY_EDGE
                )
            row += 1
        book.write(sheet, row, 0, None, _RULER)
        for first, stop in pairwise([*marks, band[-1] + 1]):
            if clock.dated:
                moment = self._moment(first)
                labels = [f"{moment:%H:%M}", f"{moment:%H}"] if hourly else [format_date(moment.date())]
            else:
                labels = [format_number(slots.start(first), 3), f"{float(slots.start(first)):.4g}"]
            self._first_that_fits(row, _columns(range(first, stop), band), labels, _RULER, _MARK)
        return row + 1

    def _first_that_fits(self, row: int, columns: range, labels: list[str], *styles: Style) -> None:
        room = len(columns) * self.pixels - _PADDING
        label = next((label for label in labels if _pixels(label) <= room), None)
        self.book.write_across(
            self.sheet, row, columns, label or labels[0], *styles, {} if label else _UNSEEN
        )

    def _bar(self, row: int, columns: range, bar: Bar) -> None:
        if bar.kind == "changeover":
            self.book.write_across(self.sheet, row, columns, "~", _BAR, _CHANGEOVER)
            return
        style = _LATE if bar.kind == "late" else {"bg_color": self.fill[bar.step.job]}
        label, fit = self._fitted(bar, len(columns) * self.pixels)
        self.book.write_across(self.sheet, row, columns, label, _BAR, style, fit)

    def _fitted(self, bar: Bar, pixels: int) -> tuple[str, Style]:
        """The fullest label that the bar holds in type of full size: on one line, on several, or turned."""
        labels, room = self._labels(bar), pixels - _PADDING
        for label in labels:
            if _pixels(label) <= room:
                return label, {}
            unbroken = all(_pixels(word.rstrip()) <= room for word in paper.words(label))
            if unbroken and paper.lines(label, room, paper.SMALLEST_TYPE) * _LINE <= self.height:
                return label, {"text_wrap": True}
            if pixels >= _TURNED_LINE and 0.75 * _pixels(label) < self.height:
                return label, {"rotation": 90}
        self.has_unnamed_bars |= bar.kind != "late"
        return ("!", {}) if bar.kind == "late" else (labels[0], _UNSEEN)

    def _resource(self, row: int, band: list[int], name: str, in_use: Counter[int]) -> None:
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
            self._first_that_fits(row, place, [f"{used} of {at_hand}", str(used)] if used else [""], style)

    def _labels(self, bar: Bar) -> list[str]:
        """Ever shorter."""
        job = bar.step.job
        names = [f"{job} ({bar.step.step})"] * self.with_steps + [job, self.short.get(job, job)]
        return [*(f"! {name}" for name in names), names[-1]] if bar.kind == "late" else names


def _pixels(text: str) -> int:
    return paper.text_pixels(text, paper.SMALLEST_TYPE)


def _joined(lane: list[Bar], band: list[int]) -> list[tuple[range, Bar]]:
    """The bars in the band, with their columns. Parts of a step that meet there become one."""
    found: list[tuple[range, Bar]] = []
    for bar in lane:
        if columns := _columns(bar.slots, band):
            before, last = found[-1] if found else (range(0), bar)
            if before.stop == columns.start and last.step is bar.step and last.kind == bar.kind:
                columns = range(found.pop()[0].start, columns.stop)
            found.append((columns, bar))
    return found


def _in_use(resource: str, drawn: list[Bar]) -> Counter[int]:
    units: Counter[int] = Counter()
    for bar in drawn:
        if bar.kind != "changeover" and resource in bar.step.needs:
            units.update(dict.fromkeys(bar.slots, bar.step.needs[resource]))
    return units


def _columns(slots: range, band: list[int]) -> range:
    return range(bisect_left(band, slots.start) + 1, bisect_left(band, slots.stop) + 1)
