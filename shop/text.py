"""Numbers, lists and names as pieces of sentences. Plain text: nothing is escaped for a page."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor

from shop.model import Basis, TimeUnit, Work

NAMED_JOBS = 4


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


def run_text(work: Work, unit: TimeUnit | None) -> str:
    """'2.5', '0.2/pc' or '20/h', as it can be typed again."""
    run, mark = work.run, ""
    if work.basis is Basis.PER_PIECE:
        mark = "/pc"
    elif work.basis is Basis.RATE:
        run *= 60 if unit is TimeUnit.MINUTES else 1
        mark = {None: "/unit", TimeUnit.DAYS: "/day"}.get(unit, "/h")
    return format_number(run, 4).replace(",", "") + mark


def names_text(names: Sequence[str]) -> str:
    """'Frame, Fork'. Names that hold a separator get a line each, so that they read back whole."""
    return ("\n" if any(mark in name for name in names for mark in ",;|") else ", ").join(names)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
