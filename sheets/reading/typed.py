"""One value typed into the app, read as it would be in a file. Each raises Unreadable, with the cure."""

import re
from collections.abc import Iterable
from datetime import date, time
from fractions import Fraction

from sheets.reading import dates, marks
from sheets.reading.cells import trimmed
from sheets.reading.findings import Unreadable, quoted
from sheets.reading.headings import unit_seconds
from sheets.reading.marks import Names
from sheets.reading.numbers import Amount, parse_amount
from shop.model import Basis, Moment, TimeUnit

__all__ = [
    "Names",
    "Unreadable",
    "duration",
    "moment",
    "name",
    "names",
    "needs",
    "number",
    "run",
    "time_of_day",
    "weekdays",
]


_PER_PIECE = re.compile(r"(.+?)\s*(?:/|per )\s*(?:pcs?|piece)", re.I)
_IN_ALL = re.compile(r"(.+?)\s*in all", re.I)
_RATE = re.compile(r"(.+?)\s*(?:pcs|pieces)?\s*(?:/|per )\s*([a-z]+)", re.I)


def number(text: str) -> Fraction:
    amount = _amount(text)
    if amount is None or amount.seconds:
        raise Unreadable(f"{quoted(text)} is not a number.", "Type one such as 2 or 1.5.")
    return amount.value


def duration(text: str, unit: TimeUnit | None) -> Fraction | None:
    """None for a blank, a dash or another mark for 'not eligible'."""
    if marks.is_not_eligible(trimmed(text)):
        return None
    amount = _amount(text)
    if amount is None:
        raise Unreadable(f"{quoted(text)} is not a time.", "Type one such as 2.5, 1:30 or 90 min.")
    return _in_unit(amount, unit, text)


def run(text: str, unit: TimeUnit | None, usual: Basis) -> tuple[Fraction, Basis] | None:
    """'2.5', '0.2/pc', '20/h' or '3 in all'. A bare figure keeps the cell's usual basis."""
    text = trimmed(text)
    for pattern, basis in ((_PER_PIECE, Basis.PER_PIECE), (_IN_ALL, Basis.WHOLE)):
        if found := pattern.fullmatch(text):
            return (duration(found[1], unit) or Fraction(0)), basis
    rate = _RATE.fullmatch(text)
    if rate and (seconds := unit_seconds(rate[2])) and unit:
        return number(rate[1]) * unit.seconds / seconds, Basis.RATE
    if rate and rate[2] == "unit":
        return number(rate[1]), Basis.RATE
    if usual is Basis.RATE and not marks.is_not_eligible(text):
        if (amount := _amount(text)) and amount.seconds:  # a length of time is no rate
            return _in_unit(amount, unit, text), Basis.WHOLE
        return number(text) / (60 if unit is TimeUnit.MINUTES else 1), usual  # shown by the hour
    length = duration(text, unit)
    return None if length is None else (length, usual)


def name(text: str) -> str:
    return marks.name_in(trimmed(text))


def names(text: str, known: Iterable[str], noun: str) -> tuple[str, ...]:
    """A list of known names."""
    listed = Names(known)
    found = marks.split_names(trimmed(text), listed) if trimmed(text) else []
    for unknown in (each for each in found if each not in listed.exact):
        raise Unreadable(f"There is no {noun} {quoted(unknown)}.", "Put commas between the names.")
    return tuple(dict.fromkeys(found))


def moment(text: str, unit: TimeUnit | None, plan_start: date | None = None) -> Moment | None:
    """A date with no year is the one nearest to the plan's start, or else to today."""
    if marks.is_blank(trimmed(text)):
        return None
    if written := dates.parse_date(trimmed(text)):
        if written.ambiguous and not written.dotted:
            raise Unreadable(f"{quoted(text)} can be read day first or month first.", dates.EXAMPLE)
        return written.resolve(written.proves_day_first is not False, plan_start or date.today())
    amount = _amount(text)
    if amount is None:
        raise Unreadable(f"{quoted(text)} is neither a number nor a date.", dates.EXAMPLE)
    return _in_unit(amount, unit, text)


def weekdays(text: str) -> tuple[int, ...]:
    return dates.parse_weekdays(text)


def time_of_day(text: str) -> time:
    since = dates.parse_time_of_day(text)
    if since is None:
        raise Unreadable(f"{quoted(text)} is not a time of day.", "Write it like 08:00.")
    return time(since.seconds // 3600, since.seconds // 60 % 60, since.seconds % 60)


def needs(text: str) -> dict[str, int]:
    return marks.parse_needs(trimmed(text))


def _amount(text: str) -> Amount | None:
    # The app shows decimal points, so 1.125 is plain; 1,125 could still be either.
    return parse_amount(trimmed(text), None if "," in text else False)


def _in_unit(amount: Amount, unit: TimeUnit | None, text: str) -> Fraction:
    if amount.seconds is None:
        return amount.value
    if unit is None:
        raise Unreadable(
            f"{quoted(text)} has a unit, and the plan has none.", "Set the time unit, or type a number."
        )
    return amount.value * amount.seconds / unit.seconds
