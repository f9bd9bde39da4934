"""Numbers, lists and names as pieces of sentences. Plain text: nothing is escaped for a page."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor

from shop.model import Basis, TimeUnit, Work

NAMED_JOBS = 4
_EXACT_PLACES = 5  # a longer decimal may be read as the rounding of a simple fraction


def format_number(value: Fraction | int, places: int = 2) -> str:
    """With thousands marks and no trailing zeros. A small value gets the places it needs to show."""
    if value.denominator == 1:
        return f"{value.numerator:,}"
    while abs(value) * 10**places < 1:
        places += 1
    whole, rest = divmod(round(abs(value) * 10**places), 10**places)
    return ("-" if value < 0 else "") + f"{whole:,}.{rest:0{places}}".rstrip("0").rstrip(".")


def round_down(value: Fraction, places: int = 2) -> Fraction:
    return Fraction(floor(value * 10**places), 10**places)


def round_up(value: Fraction, places: int = 2) -> Fraction:
    return Fraction(ceil(value * 10**places), 10**places)


def plain_number(value: Fraction | int) -> int | float:
    """For JSON, tables and cells: whole numbers stay whole."""
    return value.numerator if value.denominator == 1 else value.numerator / value.denominator


def chance_text(chance: float) -> str:
    """Rounded down, and never quite certain either way, since it comes from a sample."""
    return "under 1%" if chance < 0.01 else f"{min(99, int(round(100 * chance, 6)))}%"


def signed(change: Fraction | int) -> str:
    """With its sign, or 'no change'."""
    return f"{'+' if change > 0 else '−'}{format_number(max(change, -change))}" if change else "no change"


def count(number: int, noun: str) -> str:
    """'1 job', '2,000 jobs'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[object], most: int = 5) -> str:
    """'A, B and C', or 'A, B and 7 more': at most so many parts."""
    names = [str(item) for item in items]
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def machine_text(name: str | None) -> str:
    """'Lathe 2', but 'machine 2': a bare number reads as a time."""
    if name is None:
        return "no machine"
    return name if any(character.isalpha() for character in name) else f"machine {name}"


def jobs_text(names: list[str]) -> str:
    return f"{'job' if len(names) == 1 else 'jobs'} {listing(names, most=NAMED_JOBS)}"


def step_text(number: int, name: str) -> str:
    """'step 20', or 'step 20, Turn shaft'."""
    return f"step {number}, {name}" if name else f"step {number}"


def name_label(name: str, noun: str) -> str:
    """For a heading: 'Lathe', but 'Machine 2', as a bare number could be anything."""
    return f"{noun} {name}" if name.isdigit() else name


def needs_text(needs: Mapping[str, int]) -> str:
    """'Operator: 2, Crane'. A name that ends in a digit keeps its count, so that it reads back whole."""
    return ", ".join(
        name if units == 1 and name[-1:].isalpha() else f"{name}: {units}" for name, units in needs.items()
    )


def exact_number(value: Fraction | int) -> str:
    """'1234.5' or '1 1/3': never rounded, so that it can be typed again."""
    if value.denominator == 1:
        return str(value.numerator)
    if 10**_EXACT_PLACES % value.denominator == 0:
        return format_number(value, _EXACT_PLACES).replace(",", "")
    whole, rest = divmod(abs(value.numerator), value.denominator)
    return ("-" if value < 0 else "") + (f"{whole} " if whole else "") + f"{rest}/{value.denominator}"


@lru_cache(maxsize=4096)  # a plant has few different times, on thousands of rows
def length_text(length: Fraction, unit: TimeUnit | None) -> str:
    """'7 min', '1 h 30 min' or '2.5 days': exact, so that it can be typed again."""
    if unit is None or length <= 0:
        return exact_number(length)
    seconds = length * unit.seconds
    if seconds < 60 and (10 * seconds).denominator == 1:
        return f"{exact_number(seconds)} s"
    short = (100 * length).denominator == 1
    if seconds.denominator != 1 or (short and (seconds % 60 or unit is TimeUnit.DAYS)):
        mark = {TimeUnit.MINUTES: "min", TimeUnit.HOURS: "h"}.get(unit, "day" if length == 1 else "days")
        return f"{exact_number(length)} {mark}"
    parts = ((seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{number} {mark}" for number, mark in parts if number)


def run_text(work: Work, unit: TimeUnit | None) -> str:
    """'2 h 30 min', '7 min/pc' or '20/h', as it can be typed again."""
    if work.basis is Basis.RATE:
        mark = {None: "/unit", TimeUnit.DAYS: "/day"}.get(unit, "/h")
        return exact_number(work.run * (60 if unit is TimeUnit.MINUTES else 1)) + mark
    return length_text(work.run, unit) + ("/pc" if work.basis is Basis.PER_PIECE else "")


def names_text(names: Sequence[str]) -> str:
    """'Frame, Fork'. Names that hold a separator get a line each, so that they read back whole."""
    return ("\n" if any(mark in name for name in names for mark in ",;|") else ", ").join(names)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
