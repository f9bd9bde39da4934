"""Reads a column of points in time, numbers or dates, with one reading for the whole column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from sheets.reading import marks
from sheets.reading.cells import Cell, shown
from sheets.reading.dates import EXAMPLE, WrittenDate, parse_date, plausible
from sheets.reading.findings import Findings, Place, Unreadable, quoted
from sheets.reading.outcome import Question
from sheets.reading.values import Values
from shop.clock import format_date
from shop.model import Moment

_SERIALS = (36_526, 73_051)  # Excel's numbers for the years 2000 to 2099
_COMPACT = re.compile(r"(20\d\d)(0[1-9]|1[0-2])([0-3]\d)")


@dataclass
class Dates:
    """What the whole file says about its dates."""

    values: Values
    epoch: datetime
    day_first: bool | None  # as chosen or set
    own: bool  # written by Duewise, whose numbers are never dates
    long_plan: bool = False  # there is work enough for due dates in the tens of thousands
    near: date = field(default_factory=date.today)  # for dates with no year
    orders_seen: set[bool] = field(default_factory=set)
    first_date: Place | None = None

    def survey(self, cells: Iterable[Cell]) -> None:
        self.orders_seen |= _orders(cells)


def _written(cells: Iterable[Cell]) -> list[WrittenDate]:
    return [written for cell in set(cells) if isinstance(cell, str) and (written := parse_date(cell))]


def _orders(cells: Iterable[Cell]) -> set[bool]:
    return {order for written in _written(cells) if (order := written.proves_day_first) is not None}


class MomentColumn:
    """Reads a column of dates or elapsed times, by what the column as a whole shows."""

    def __init__(self, dates: Dates, cells: list[Cell], seconds: int | None, closing: bool) -> None:
        self.dates, self.seconds, self.closing = dates, seconds, closing
        self.findings: Findings = dates.values.findings
        cells = list(dict.fromkeys(cells))  # a plant repeats a job's dates in each of its rows
        written = _written(cells)
        real = [cell for cell in cells if isinstance(cell, date)]
        self.has_dates = bool(written or real)
        # Programs write a plain date as midnight; only beside other times of day is 00:00 meant.
        self.has_clock = any(w.clock for w in written) or any(
            isinstance(r, datetime) and r.time() != time() for r in real
        )
        proofs = [w.proves_day_first for c in cells if isinstance(c, str) and (w := parse_date(c))]
        self.proven = next((proof for proof in proofs if proof is not None), None)
        # Excel converts what it can read in its own order, and leaves the rest as text.
        self.half_converted = (
            self.proven is not None
            and not any(w.ambiguous for w in written)
            and all(r.day <= 12 for r in real)
        )
        numbers = [cell for cell in cells if marks.looks_like_time(cell)]
        self.all_serials = all(map(_serial, numbers))
        self.all_compact = not dates.long_plan and all(_COMPACT.fullmatch(shown(cell)) for cell in numbers)

    def read(self, cell: Cell | None, place: Place) -> Moment | None:
        if cell is None or marks.is_blank(cell):
            return None
        moment = self._date(cell, place)
        if moment is None:
            return self._elapsed(cell, place)
        self.dates.first_date = self.dates.first_date or place
        if isinstance(moment, datetime) and not self.has_clock and moment.time() == time():
            if isinstance(cell, str) and (written := parse_date(cell)) and written.clock:
                return moment  # 24:00
            moment = moment.date()
        if self.closing and not isinstance(moment, datetime):
            text = "A due date or an end with no time of day means the end of that day."
            self.findings.note(text, topic="end of day")
        return moment

    def _date(self, cell: Cell, place: Place) -> date | None:
        if isinstance(cell, date):
            if self.half_converted and cell.day != cell.month:
                self.findings.note(
                    f"The column mixes dates and text, as when Excel swaps day and month. Check that "
                    f"{format_date(cell, year=True)} is meant.",
                    place,
                    doubtful=True,
                    topic=f"half converted {place[0]}",
                )
            return plausible(cell.replace(microsecond=0, tzinfo=None) if isinstance(cell, datetime) else cell)
        if isinstance(cell, str) and (written := parse_date(cell)):
            return self._resolve(written, place)
        if self.all_compact and (compact := _COMPACT.fullmatch(shown(cell))):
            self.findings.note(
                "Numbers such as 20270305 are read as year, month and day.", place, topic="compact"
            )
            year, month, day = map(int, compact.groups())
            return WrittenDate(shown(cell), year, day, month, True).resolve(True, self.dates.near)
        serial = _serial(cell)
        return self._from_serial(serial, place) if serial and (self.all_serials or self.has_dates) else None

    def _resolve(self, written: WrittenDate, place: Place) -> date:
        if written.zoned:
            self.findings.note(
                "Time zones are ignored: times count as written.", place, doubtful=True, topic="zone"
            )
        order = self._order(written, place) if written.day_first is None else True
        moment = written.resolve(order, self.dates.near)
        if written.year is None:
            text = (
                f"Dates have no year, so {quoted(written.text)} is read as {format_date(moment, year=True)}."
            )
            self.findings.note(text, place, doubtful=True, topic="no year")
        return moment

    def _order(self, written: WrittenDate, place: Place) -> bool:
        dates = self.dates
        elsewhere = next(iter(dates.orders_seen)) if len(dates.orders_seen) == 1 else None
        known = (dates.day_first, self.proven, elsewhere, written.dotted or None)
        order = next((order for order in known if order is not None), None)
        if not written.ambiguous and order is None:
            return True
        if order is None:
            as_read = {
                first: format_date(written.resolve(first, dates.near), year=True) for first in (True, False)
            }
            self.findings.ask(
                Question(
                    f"Is {quoted(written.text)} {as_read[True]} or {as_read[False]}?",
                    *place,
                    cure="Write the dates like 2027-03-05, or set Date order to day first or month first "
                    "on a sheet named Settings.",
                    choice="day_first",
                    options=(
                        (f"Day first: {as_read[True]}", True),
                        (f"Month first: {as_read[False]}", False),
                    ),
                )
            )
            return True
        if self.findings.preview.day_first is None:
            self.findings.preview.day_first = order
        shown_as = format_date(written.resolve(order, dates.near), year=True)
        text = f"Dates are read {'day' if order else 'month'} first: {quoted(written.text)} is {shown_as}."
        self.findings.note(text, place, topic=f"date order {order}")
        return order

    def _from_serial(self, serial: float, place: Place) -> date | None:
        moment = self.dates.epoch + timedelta(seconds=round(serial * 86400))
        as_date = moment if moment.time() != time() else moment.date()
        answer = self.findings.choices.serial_dates
        fine_unit = (self.seconds or self.dates.values.units.bare) in (1, 60)
        if answer is None and (
            self.dates.own or (not self.has_dates and (self.dates.long_plan or fine_unit))
        ):
            answer = False
        if answer is None and not self.has_dates:
            self.findings.ask(
                Question(
                    f"Is {shown(serial)} a number, or Excel's code for {format_date(as_date, year=True)}?",
                    *place,
                    cure="If it is a date, give the column a date format; "
                    'if not, write its unit, as in "45000 min". Or set Serial numbers to dates or numbers.',
                    choice="serial_dates",
                    options=(("They are dates", True), ("They are numbers", False)),
                )
            )
            return None
        self.findings.preview.serial_dates = answer is not False
        reading = "a number, not as " if answer is False else ""
        text = f"{shown(serial)} is read as {reading}Excel's code for {format_date(as_date, year=True)}."
        self.findings.note(text, place, doubtful=self.findings.choices.serial_dates is None, topic="serial")
        return None if answer is False else as_date

    def _elapsed(self, cell: Cell, place: Place) -> Moment:
        text, values = shown(cell), self.dates.values
        if re.fullmatch(r"\d\d?/\d\d?", text) and max(map(int, text.split("/"))) <= 31:
            raise Unreadable(
                f"{quoted(text)} can be a date with no year, or a fraction.",
                f"{EXAMPLE[:-1]}, or as a decimal.",
            )
        amount = values.amount(cell, place)
        if amount is None:
            raise Unreadable(
                f"{quoted(text)} is neither a number nor a date.", f"{EXAMPLE[:-1]}, or as a number."
            )
        if (self.has_dates and amount.value) or (amount.clock and amount.value < 24):
            self.findings.note(
                f"{quoted(text)} is read as time since the plan's start, not as a date or a time of day.",
                place,
                doubtful=True,
                topic=f"elapsed {place[0]}",
            )
        return values.in_unit(amount, self.seconds, place)


def _serial(cell: Cell) -> float | None:
    if isinstance(cell, str) and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell):
        cell = float(cell.replace(",", "."))
    return cell if isinstance(cell, float) and _SERIALS[0] <= cell < _SERIALS[1] else None
