"""Small pieces of sentences. Plain text: names are not escaped."""

from fractions import Fraction

from sheets.clock import Clock, format_number
from sheets.shop import TimeUnit
from sheets.wording import listing

NAMED_JOBS = 4


def machine_text(name: str | None) -> str:
    """'Lathe 2', but 'machine 2': a bare number reads as a time."""
    if name is None:
        return "no machine"
    return name if any(character.isalpha() for character in name) else f"machine {name}"


def jobs_text(names: list[str]) -> str:
    return f"{'job' if len(names) == 1 else 'jobs'} {listing(names, most=NAMED_JOBS)}"


def length_text(clock: Clock, length: Fraction) -> str:
    """Many minutes are easier to grasp as hours."""
    if clock.unit is TimeUnit.MINUTES and length >= 120 and length.denominator == 1:
        hours, minutes = divmod(length.numerator, 60)
        return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} hours"
    return clock.format_duration(length)


def signed(change: Fraction | int) -> str:
    return f"{'+' if change > 0 else '−'}{format_number(max(change, -change))}" if change else "no change"
