"""How the grid shows and reads a declared column, by its kind."""

from collections.abc import Callable
from datetime import date, datetime
from fractions import Fraction
from typing import Any, NamedTuple

from planning.edits.cells.values import (
    moment_text,
    number_text,
    read_amount,
    read_moment,
    read_time,
    time_text,
)
from planning.edits.edit import BadEdit
from sheets.columns import LARGEST_FACTOR, Column, Kind
from sheets.reading import typed
from shop.availability import resource_names
from shop.clock import format_days
from shop.model import Shop
from shop.text import length_text, needs_text


class _Handler(NamedTuple):
    show: Callable[[Any], str]
    read: Callable[[str], Any] | None  # None for the kinds that hold a date
    choices: Callable[[], tuple[str, ...]] | None = None


def choices(column: Column, shop: Shop) -> tuple[str, ...] | None:
    """What its cells offer to pick from, if anything."""
    offered = _handler(column, shop).choices
    return offered() if offered else None


def formatter(column: Column, shop: Shop) -> Callable[[Any], str]:
    """From a value to its cell's text, which can be typed again."""
    return _handler(column, shop).show


def read(column: Column, text: str, shop: Shop, today: date) -> Any:
    """Raises BadEdit or Unreadable."""
    if plain := _handler(column, shop).read:
        value = plain(text)
    else:
        value = (_read_day if column.kind is Kind.DAY else read_moment)(text, shop, today)
    if value is None and column.required and column.kind not in (Kind.MACHINE_OR_ALL, Kind.FAMILY_OR_START):
        raise BadEdit("This cell cannot be empty. To remove the row, use its ⋮ menu.")
    return value


def _handler(column: Column, shop: Shop) -> _Handler:
    match column.kind:
        case Kind.OPENING | Kind.CLOSING | Kind.DAY:
            return _Handler(lambda moment: moment_text(moment, shop), None)
        case Kind.WEIGHT:
            return _Handler(number_text, lambda text: read_amount(text or "1"))
        case Kind.PROCESSING_TIME:
            return _Handler(lambda time: time_text(time, shop), lambda text: read_time(text, shop))
        case Kind.LENGTH:
            return _Handler(
                lambda length: length_text(length, shop.unit) if length or column.required else "",
                lambda text: typed.duration(text, shop.unit) or Fraction(0),
            )
        case Kind.QUANTITY:
            return _Handler(number_text, lambda text: read_amount(text) if text else None)
        case Kind.SHARE:
            return _Handler(
                lambda share: "" if share is None else f"{number_text(100 * share)}%", _read_share
            )
        case Kind.TEXT if column.field == "group":
            return _name(lambda: tuple(shop.groups))
        case Kind.TEXT:
            return _Handler(lambda text: text or "", typed.name)
        case Kind.JOB_LIST:
            return _Handler(", ".join, lambda text: typed.names(text, [job.name for job in shop.jobs], "job"))
        case Kind.UNITS:
            return _Handler(str, _read_units)
        case Kind.FAMILY:
            return _name(lambda: shop.families)
        case Kind.FAMILY_OR_START:
            return _Handler(lambda name: name or "(start)", _read_before, lambda: ("(start)", *shop.families))
        case Kind.NEEDS:
            return _Handler(needs_text, typed.needs, lambda: resource_names(shop))
        case Kind.MACHINE:
            return _name(lambda: shop.machines)
        case Kind.MACHINE_OR_ALL | Kind.MACHINE_OR_BLANK:
            return _Handler(
                lambda name: name or "all",
                lambda text: None if text not in shop.machines and text.lower() in ("", "all") else text,
                lambda: ("all", *shop.groups, *shop.machines),
            )
        case Kind.RESOURCE:
            return _name(lambda: (*resource_names(shop), *shop.machines))
        case Kind.WEEKDAYS:
            return _Handler(format_days, typed.weekdays)
        case Kind.TIME_OF_DAY:
            return _Handler(
                lambda moment: "" if moment is None else f"{moment:%H:%M}",
                lambda text: typed.time_of_day(text) if text or column.required else None,
            )
        case Kind.YES_OR_NO:
            return _Handler(lambda yes: "yes" if yes else "no", _read_yes, lambda: ("yes", "no"))
    raise NotImplementedError(column.kind)


def _name(choices: Callable[[], tuple[str, ...]]) -> _Handler:
    return _Handler(lambda name: name or "", lambda text: text or None, choices)


def _read_before(text: str) -> str | None:
    return None if text.lower() in ("", "(start)") else text


def _read_yes(text: str) -> bool:
    if text.lower() not in ("yes", "y", "no", "n", ""):
        raise BadEdit("Type yes or no.")
    return text.lower().startswith("y")


def _read_share(text: str) -> Fraction | None:
    """80% and 80; a small number is a factor, as in a workbook."""
    if not text:
        return None
    number = read_amount(text.removesuffix("%").strip())
    return number / 100 if text.endswith("%") or number > LARGEST_FACTOR else number


def _read_day(text: str, shop: Shop, today: date) -> date | None:
    day = read_moment(text, shop, today)
    if isinstance(day, Fraction):
        raise BadEdit("Type a date, such as 26 Mar 2027.")
    return day.date() if isinstance(day, datetime) else day


def _read_units(text: str) -> int:
    units = read_amount(text)
    if units.denominator != 1:
        raise BadEdit("Type a whole number.")
    return int(units)
