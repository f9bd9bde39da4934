"""Numbers and lengths of time, exactly."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sheets import limits
from sheets.exact import meant_by, simplest
from sheets.reading.findings import Unreadable, quoted
from sheets.reading.words import key
from sheets.reading.words.values import SECONDS_IN

_ORDINARY = re.compile(r"[0-9]{1,9}(\.[0-9]{1,20})?")  # nearly every cell, so it is tried first
_PLAIN = re.compile(r"(\d+(?:[.,]\d*)?|[.,]\d+)(?:e([+-]?\d{1,2}))?", re.I)
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_RATIO = re.compile(r"(?:(\d+) )?(\d+)/(0*[1-9]\d*)")
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?(?: ?(?:h|hrs?|hours|std\.?))?", re.I
)
_HOURS_MINUTES = re.compile(r"(\d+) ?h ?([0-5]\d)", re.I)
_PART = re.compile(r"([\d.,'/ ]*\d) ?([^\W\d_]+)\.?,? ?")
_LONGEST = 60


class Amount(NamedTuple):
    """A number as written, with its unit of time if it has one."""

    value: Fraction
    seconds: int | None = None  # in its unit; None for a bare number
    clock: bool = False  # written as h:mm
    two_parts: bool = False  # typed so that it could also be m:ss


class EitherMark(Unreadable):
    """1.234 or 1,234: a fraction in one country and over a thousand in the next."""

    def __init__(self, text: str) -> None:
        self.number = text
        self.whole = re.sub("[.,]", "", text)
        super().__init__(
            f"{quoted(text)} can mean {self.whole} or a number between {text[:-4]} and {int(text[:-4]) + 1}.",
            f"Write it as {self.whole} or as {text}0.",
        )


@lru_cache(maxsize=65536)
def exact(value: float) -> Fraction:
    """The number that was meant. Raises Unreadable for one that is too large."""
    _check_size(value)
    return meant_by(value)


def _check_size(value: float | Fraction) -> None:
    if not -limits.MAGNITUDE <= value <= limits.MAGNITUDE:
        raise Unreadable(
            f"The number is larger than {limits.MAGNITUDE:,}, the most that is read.",
            "Correct it, or use a larger unit.",
        )


def _tidy(text: str) -> tuple[int, str]:
    """The sign, and the rest with plain digits and spaces."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[: _LONGEST + 1].removeprefix("'"))
    if not re.search("[²³¹]", text):
        text = unicodedata.normalize("NFKC", text)
    text = " ".join(text.replace("⁄", "/").replace("’", "'").split())
    if text[:1] in ("-", "−", "–"):
        return -1, text[1:].lstrip()
    return 1, text.removeprefix("+")


def _unsigned(text: str, decimal_comma: bool | None) -> Fraction | None:
    if _EITHER.fullmatch(text):
        if decimal_comma is None:
            raise EitherMark(text)
        if ("," in text) != decimal_comma:
            return Fraction(int(re.sub("[.,]", "", text)))
    if plain := _PLAIN.fullmatch(text):
        return simplest(plain[1].replace(",", ".")) * Fraction(10) ** int(plain[2] or 0)
    if grouped := _GROUPED.fullmatch(text):
        return simplest(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    if ratio := _RATIO.fullmatch(text):
        return int(ratio[1] or 0) + Fraction(int(ratio[2]), int(ratio[3]))
    return None


@lru_cache(maxsize=65536)
def parse_amount(text: str, decimal_comma: bool | None = None) -> Amount | None:
    """'1,5', '1 234.5', '1/3', '1:30', '90 min', '1 h 30 min'. None for anything else."""
    if _ORDINARY.fullmatch(text) and not _EITHER.fullmatch(text):
        return Amount(simplest(text))
    sign, rest = _tidy(text)
    amount = _amount(rest, decimal_comma) if len(text) <= _LONGEST else None
    if amount is None:
        return None
    _check_size(amount.value)
    return amount._replace(value=sign * amount.value)


def _amount(text: str, decimal_comma: bool | None) -> Amount | None:
    if (number := _unsigned(text, decimal_comma)) is not None:
        return Amount(number)
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return Amount(
            24 * days + hours + Fraction(60 * minutes + seconds, 3600),
            3600,
            True,
            not (clock[1] or clock[4]) and text[-1].isdigit(),
        )
    if short := _HOURS_MINUTES.fullmatch(text):
        return Amount(int(short[1]) + Fraction(int(short[2]), 60), 3600)
    total, units, position = Fraction(0), [], 0
    while part := _PART.match(text, position):
        unit = 60 if part[2] == "m" else SECONDS_IN.get(key(part[2]))
        number = _unsigned(part[1], decimal_comma)
        if unit is None or number is None or unit in units:
            return None
        total, position = total + number * unit, part.end()
        units.append(unit)
    return Amount(total / units[0], units[0]) if units and position == len(text) else None


def shows_decimal_comma(text: str) -> bool | None:
    """What this text proves about the decimal mark, if anything."""
    if _ORDINARY.fullmatch(text):
        return False if "." in text and not _EITHER.fullmatch(text) else None
    number = re.fullmatch(r"([\d.,' ]*\d)[^\d]*", _tidy(text)[1])
    if number is None or _EITHER.fullmatch(number[1]):
        return None
    if grouped := _GROUPED.fullmatch(number[1]):
        return grouped[3] == "," if grouped[3] else {".": True, ",": False}.get(grouped[2])
    return "," in number[1] if _PLAIN.fullmatch(number[1]) and not number[1].isdigit() else None
