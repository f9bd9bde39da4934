"""Values as a cell's text, and back. What is shown can be typed or pasted again."""

from collections.abc import Set
from datetime import date
from fractions import Fraction
from itertools import count

from planning.edits.edit import BadEdit
from sheets.reading import typed
from shop.clock import Clock, format_date
from shop.model import Moment, Shop
from shop.text import exact_number, length_text


def number_text(value: Fraction | int | None) -> str:
    return "" if value is None else exact_number(value)


def time_text(time: Fraction | None, shop: Shop) -> str:
    """For the grid: the bare figure, as the sheet has it, unless that would be 0.1167 for 7 min."""
    return number_text(time) if time is None or 100 % time.denominator == 0 else length_text(time, shop.unit)


def moment_text(moment: Moment | None, shop: Shop) -> str:
    if isinstance(moment, Fraction) and shop.plan_start:
        moment = Clock.of(shop).to_moment(moment)
    return format_date(moment, year=True) if isinstance(moment, date) else number_text(moment)


def moment_hint(shop: Shop) -> str:
    if shop.plan_start:
        return (
            f"A date such as {shop.plan_start.day} {format_date(shop.plan_start, year=True).split(' ', 2)[2]}"
        )
    return f"In {Clock.of(shop).unit_name} from the plan’s start"


def read_moment(text: str, shop: Shop, today: date) -> Moment | None:
    """A date with no year is the one nearest to the plan's start, or else to today."""
    moment = typed.moment(text, shop.unit, shop.plan_start.date() if shop.plan_start else today)
    if isinstance(moment, date) and shop.unit is None:
        raise BadEdit("A date needs a time unit. Choose the time unit first.")
    return moment


def read_time(text: str, shop: Shop) -> Fraction | None:
    """A processing time; None for a dash or a blank."""
    time = typed.duration(text, shop.unit)
    if time is not None and time <= 0:
        raise BadEdit("A time must be above 0. Type a dash where a machine cannot do the job.")
    return time


def read_amount(text: str) -> Fraction:
    amount = typed.number(text) if text else None
    if amount is None or amount < 0:
        raise BadEdit("Type a number, 0 or more.")
    return amount


def unused_name(stem: str, present: Set[str], reserved: Set[str] = frozenset()) -> str:
    names = (f"{stem}{number}" for number in count(len(present) + 1))
    return next(name for name in names if name not in present and name not in reserved)
