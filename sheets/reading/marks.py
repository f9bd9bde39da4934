"""Cells that hold a mark or a list, not a number or a date."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from sheets import limits
from sheets.reading.cells import Broken, Cell, Dressed, shown, trimmed
from sheets.reading.dates import parse_date
from sheets.reading.findings import Unreadable, quoted
from sheets.reading.numbers import parse_amount
from sheets.reading.words import key
from sheets.reading.words import values as words

_NEED = re.compile(
    r"(.+?)(?:\s*[:=×*]\s*|\s+x\s*)(-?\d{1,9})|(\d{1,9})\s*(?:[×*]|x\s)\s*(.+)|(.+?)\s*\((\d{1,9})\)", re.S
)
_MOST_PIECES = 9  # of one name in a list, separators counted


def refuse_broken(cell: Cell | None) -> None:
    if isinstance(cell, Broken) and cell.uncalculated:
        raise Unreadable(
            f"The formula {quoted(cell.shown)} has no stored result.",
            "Open the file in Excel or LibreOffice, let it calculate and save it; or type the value.",
        )
    if isinstance(cell, Broken):
        raise Unreadable(f"The cell holds the error {cell.shown}.", "Repair its formula, or type the value.")


def is_blank(cell: Cell | None) -> bool:
    """Empty, or marked as empty."""
    if not isinstance(cell, str):
        return cell is None
    return not cell.strip(words.DASHES + " ") or (cell[0].isalpha() and key(cell) in words.NOTHING)


def is_not_eligible(cell: Cell | None) -> bool:
    if is_blank(cell):
        return True
    return isinstance(cell, str) and (
        cell in words.CROSSES or (cell[0].isalpha() and key(cell) in words.NOT_ELIGIBLE)
    )


def rules_out(cell: Cell | None) -> bool:
    """Not eligible, in a way that cannot also stand for 'no value'."""
    return is_not_eligible(cell) and not is_blank(cell) and cell not in ("/", ".")


def unticked_time(cell: Cell) -> str | None:
    """A time in square brackets is remembered, though the machine is not eligible."""
    return cell[1:-1].strip() if isinstance(cell, str) and cell[:1] + cell[-1:] == "[]" else None


@lru_cache(maxsize=65536)
def looks_like_time(cell: Cell | None) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, float | timedelta | Dressed)
    try:
        return parse_amount(unticked_time(cell) or cell) is not None
    except Unreadable:  # too large, or with a mark that can be read two ways
        return True


def looks_like_date(cell: Cell | None) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and parse_date(cell) is not None)


def looks_like_moment(cell: Cell | None) -> bool:
    return looks_like_time(cell) or looks_like_date(cell)


@lru_cache(maxsize=65536)
def roughly(cell: Cell | None) -> float | None:
    """The number in a cell, to compare it with others before any reading is settled."""
    match cell:
        case float():
            return cell
        case Dressed():
            return cell.value
        case timedelta():
            return cell.total_seconds() / 3600
        case str():
            with suppress(Unreadable):
                amount = parse_amount(cell, False)
                return amount and float(amount.value)
    return None


def is_ruled(cells: Iterable[Cell]) -> bool:
    """A line drawn across a row with dashes or the like."""
    return all(isinstance(cell, str) and not cell.strip(words.DASHES + "=:+") for cell in cells)


def tick(cell: Cell | None) -> bool | None:
    """Yes or no; None for anything else."""
    text = shown(cell)
    if text in words.TICKS or text == "1" or key(text) in words.YES:
        return True
    return False if text == "0" or is_not_eligible(cell) else None


def name_in(cell: Cell | None) -> str:
    refuse_broken(cell)
    name = shown(cell)
    if len(name) > limits.NAME_LENGTH:
        raise Unreadable(f"The name is longer than {limits.NAME_LENGTH} characters.", "Shorten it.")
    return name


def split_list(text: str, separators: str = r"[,;\n]") -> list[str]:
    return [name_in(item) for item in map(trimmed, re.split(separators, text)) if item]


def split_names(text: str, known: "Names") -> list[str]:
    """A list in which a name may itself hold a comma or a space. Names that are not known come back too."""
    if whole := known.find(text):
        return [whole]
    if lines := _all_known(text.split("\n"), known):
        return lines
    pieces, names = re.split(r"([,;|\n])", text), []
    while pieces:
        ends = range(min(len(pieces), _MOST_PIECES), 0, -2)
        end = next((end for end in ends if known.find(trimmed("".join(pieces[:end])))), 1)
        name, pieces = name_in(trimmed("".join(pieces[:end]))), pieces[end + 1 :]
        names += (
            _all_known([name], known) or _all_known(re.split(r"[/+&\s]", name), known) or [name] * bool(name)
        )
    return names


def _all_known(parts: list[str], known: "Names") -> list[str]:
    found = [known.find(part) for part in map(trimmed, parts) if part]
    return [] if None in found else list(filter(None, found))


def parse_needs(text: str) -> dict[str, int]:
    """'Operator: 2, Crane'. A number that is part of a name, as in 'Crane 2', stays in it."""
    needs: dict[str, int] = {}
    for item in [] if is_blank(text) else split_list(text):
        found = _NEED.fullmatch(item)
        if found is None and ":" in item:
            raise Unreadable(
                f"{quoted(item)} gives no whole number of units.", "Write it like Operator: 2, Crane."
            )
        name = trimmed(found[1] or found[4] or found[5]) if found else item
        needs[name] = needs.get(name, 0) + (int(found[2] or found[3] or found[6]) if found else 1)
    return needs


class Names:
    """Finds a name that is typed again with other capitals, spaces or forms of the same letters."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.exact: dict[str, None] = {}
        self._loose: dict[str, str] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        self.exact[name] = None
        self._loose.setdefault(self._fold(name), name)

    def find(self, name: str) -> str | None:
        return name if name in self.exact else self._loose.get(self._fold(name))

    @staticmethod
    def _fold(name: str) -> str:
        return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
