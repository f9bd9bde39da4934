"""Reads numbers and lengths of time, with one unit and one decimal mark for the whole file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from math import lcm

from sheets.reading import marks
from sheets.reading.cells import Cell, Dressed, shown
from sheets.reading.findings import Findings, Place, Unreadable, quoted
from sheets.reading.headings import unit_seconds
from sheets.reading.numbers import Amount, EitherMark, exact, parse_amount, shows_decimal_comma
from sheets.reading.outcome import Question
from sheets.reading.units import FileUnits, ask_unit
from sheets.reading.words.columns import PIECES
from sheets.reading.words.values import UNIT_NAMES

TIME_CURE = "Enter a time such as 2.5, 1:30 or 90 min."
_FINEST = 10**9  # parts of the time unit
_KEPT_EXACT = 18_000  # thousandths, and whole seconds of an hour
_PIECES = re.compile(rf"\s*(?:{PIECES})\.?$", re.I)
_CURRENCIES = "$€£¥ \u00a0"


@dataclass
class Values:
    """Reads numbers by one file's decimal mark and time unit."""

    findings: Findings
    units: FileUnits
    decimal_comma: bool | None  # as chosen or set
    usual_decimal_comma: bool | None  # by the habits of the file's format
    _marks_seen: set[bool] = field(default_factory=set)
    _denominator: int = 1  # common to the times so far

    def survey(self, cells: Iterable[Cell]) -> None:
        """Learns the decimal mark from numbers that can be read only one way."""
        texts = {cell for cell in cells if isinstance(cell, str)}
        self._marks_seen.update(mark for mark in map(shows_decimal_comma, texts) if mark is not None)

    def amount(self, cell: Cell, place: Place) -> Amount | None:
        marks.refuse_broken(cell)
        match cell:
            case float():
                return Amount(exact(cell))
            case timedelta():
                return Amount(exact(round(cell.total_seconds())) / 3600, 3600, clock=True)
            case Dressed():
                seconds = unit_seconds(cell.label)
                return Amount(exact(cell.value), seconds) if seconds or not cell.label else None
            case str():
                try:
                    return parse_amount(cell)
                except EitherMark as doubt:
                    return parse_amount(cell, self._decide_mark(doubt, place))
        return None

    def _decide_mark(self, doubt: EitherMark, place: Place) -> bool:
        comma, doubtful = self.decimal_comma, False
        if comma is None and len(self._marks_seen) == 1:
            comma = next(iter(self._marks_seen))
        elif (
            comma is None
            and not self._marks_seen
            and (self.usual_decimal_comma is False or "," in doubt.number)
        ):
            comma, doubtful = self.usual_decimal_comma, "," in doubt.number
        readings = dict.fromkeys((False, True), f"{doubt.number} is ")
        for mark in readings:
            is_decimal = ("," in doubt.number) == mark
            readings[mark] += f"less than {int(doubt.number[:-4]) + 1}" if is_decimal else doubt.whole
        if comma is None:
            options = tuple(
                (f"Decimal {'comma' if mark else 'point'}: {text}", mark) for mark, text in readings.items()
            )
            self.findings.ask(
                Question(doubt.text, *place, cure=doubt.cure, choice="decimal_comma", options=options)
            )
            return "," in doubt.number
        self.findings.preview.decimal_comma = comma
        text = f"The decimal mark is read as a {'comma' if comma else 'point'}, so {readings[comma]}."
        self.findings.note(text, place, doubtful=doubtful, topic="decimal mark")
        return comma

    def number(self, cell: Cell, place: Place) -> Fraction:
        """A weight or a count: it may be money or a percentage, but not a time."""
        percent = shown(cell).endswith("%")
        if percent:
            self.findings.note("Percentages are read as fractions: 50% is 0.5.", place, topic="percent")
        if isinstance(cell, Dressed):
            return exact(cell.value)
        bare = cell.removeprefix("Rp").strip(_CURRENCIES + "%") if isinstance(cell, str) else cell
        amount = self.amount(bare, place) if bare != "" else None
        if amount is None or amount.seconds:
            raise _not_a("number", cell, "Enter one such as 2 or 1.5.")
        return amount.value / 100 if percent else amount.value

    def quantity(self, cell: Cell, place: Place) -> Fraction:
        """A number, which may be followed by what it counts: 40 pcs."""
        if shown(cell).endswith("%"):
            raise Unreadable(
                f"{quoted(shown(cell))} is a share, not a quantity.", "Enter the number of pieces."
            )
        return self.number(_PIECES.sub("", cell) or cell if isinstance(cell, str) else cell, place)

    def whole(self, cell: Cell, place: Place) -> int:
        number = self.number(cell, place)
        if number.denominator > 1:
            raise Unreadable(f"{quoted(shown(cell))} is not a whole number.", "Enter one such as 1 or 2.")
        return int(number)

    def length(self, cell: Cell, seconds: int | None, place: Place, cure: str = TIME_CURE) -> Fraction:
        """In the plan's unit. `seconds` is the unit in the column's heading."""
        amount = self.amount(cell, place)
        if amount is None:
            raise _not_a("time", cell, cure)
        return self.in_unit(amount, seconds, place)

    def per_piece(self, cell: Cell, seconds: int | None, place: Place) -> Fraction:
        """Never rounded: a quantity would multiply the error."""
        amount = self.amount(cell, place)
        if amount is None:
            raise _not_a("time", cell, TIME_CURE)
        if amount.two_parts:
            self._is_minutes_and_seconds(60, place)  # asks, since a piece seldom takes hours
        return self._converted(amount, seconds, place)

    def rate(self, cell: Cell, seconds: int | None, place: Place) -> Fraction:
        """Pieces in the plan's unit of time."""
        given, plan = (
            (None if seconds == self.units.corrected else seconds) or self.units.bare,
            self.units.plan,
        )
        return self.number(cell, place) * (Fraction(plan.seconds, given) if plan and given else 1)

    def in_unit(self, amount: Amount, seconds: int | None, place: Place) -> Fraction:
        value = self._converted(amount, seconds, place)
        if self.findings.choices.round_times and _KEPT_EXACT % value.denominator:
            self.findings.note("Times are rounded to three decimals.", topic="digits")
            return round(value, 3) or Fraction(1, 1000)
        if self._denominator <= _FINEST:
            self._denominator = lcm(self._denominator, value.denominator)
            if self._denominator > _FINEST:
                self.findings.preview.round_times = False
                text = "Times have very many decimals and are kept exactly. Rounded, they are easier to plan."
                self.findings.note(text, place, doubtful=True, topic="digits")
        return value

    def _converted(self, amount: Amount, seconds: int | None, place: Place) -> Fraction:
        if amount.clock and amount.two_parts and self._is_minutes_and_seconds(seconds, place):
            amount = Amount(amount.value, 60)
        if seconds == self.units.corrected:
            seconds = None
        given, plan = amount.seconds or seconds or self.units.bare, self.units.plan
        if given is None:
            return amount.value
        if plan is None:
            ask_unit("This has a time unit, and the processing times have none.", place, self.findings)
            return amount.value
        if amount.clock:
            text = "Times such as 1:30 are read as hours and minutes."
            self.findings.note(text, place, doubtful=plan.seconds == 60, topic="clock")
        elif given != plan.seconds:
            day = " A day is 24 hours." if max(given, plan.seconds) >= 86400 else ""
            text = f"Times in {UNIT_NAMES[given]} are converted to {plan.value}.{day}"
            self.findings.note(text, place, topic=text)
        return amount.value if given == plan.seconds else amount.value * given / plan.seconds

    def _is_minutes_and_seconds(self, seconds: int | None, place: Place) -> bool:
        answer = self.findings.choices.clock_minutes
        if answer is None and seconds in (1, 60):
            self.findings.ask(
                Question(
                    "Under this heading, is 5:30 five and a half minutes, or five and a half hours?",
                    *place,
                    cure="Set Clock times to minutes and seconds, or to hours and minutes.",
                    choice="clock_minutes",
                    options=(("Minutes and seconds", True), ("Hours and minutes", False)),
                )
            )
        self.findings.preview.clock_minutes = answer
        return bool(answer)


def _not_a(kind: str, cell: Cell, cure: str) -> Unreadable:
    if isinstance(cell, date):
        return Unreadable(
            f"The cell holds the date {shown(cell)}, not a {kind}; Excel may have turned a number into it.",
            "Give the cell the General format and type the number again.",
        )
    if isinstance(cell, Dressed):
        return Unreadable(
            f"{quoted(cell.shown)} is not formatted as a {kind}.",
            "Give the cell the General format, and check the number that appears.",
        )
    return Unreadable(f"{quoted(shown(cell))} is not a {kind}.", cure)
