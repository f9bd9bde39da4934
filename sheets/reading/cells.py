"""Sheets of raw cells: what every format is turned into. Rows and columns count from 0."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import islice
from typing import NamedTuple

from sheets import limits
from sheets.reading.findings import Place, Unreadable

_MOST_CELLS = f"{limits.SHEET_CELLS:,} filled cells"


@dataclass(frozen=True)
class Broken:
    """An error value or an uncalculated formula: never to be taken for a blank."""

    shown: str
    uncalculated: bool = False


@dataclass(frozen=True)
class Dressed:
    """A number whose format adds meaning: 007, 50%, 90 min, 12 €."""

    value: float
    shown: str
    label: str = ""


Cell = str | float | date | datetime | timedelta | Dressed | Broken
Row = dict[int, Cell]
"""Filled cells only, by column."""


class Area(NamedTuple):
    """A range of cells, with its last row and column."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(eq=False)
class Sheet:
    """Rows are parsed as they are asked for, so a large sheet that is not needed costs little."""

    name: str
    hidden: bool = False
    unread: Iterator[tuple[int, Row]] = field(default_factory=lambda: iter(()))
    # These three are complete once all rows have been read.
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    file: str = ""  # its name, where several are read together
    cells_ahead: Callable[[], int] = int  # a count of its filled cells, where one is had without parsing
    _rows: dict[int, Row] = field(default_factory=dict)
    _cells: int = 0

    @property
    def label(self) -> str:
        """What messages call it; no two sheets that are read together share one."""
        return f"{self.name} of {self.file}" if self.name and self.file else self.name or self.file

    @property
    def whole(self) -> Place:
        return self.label, ""

    def top(self, count: int) -> dict[int, Row]:
        """The first filled rows."""
        try:
            for index, row in islice(self.unread, max(0, count - len(self._rows))):
                self._cells += len(row)
                if self._cells > limits.SHEET_CELLS:
                    raise self.too_large(_MOST_CELLS)
                self._rows.setdefault(index, {}).update(row)
        except Unreadable as error:
            raise error.within(self.label if self.file else "") from None
        return dict(islice(self._rows.items(), count))

    def rows(
        self, most: int = limits.SHEET_ROWS, limit: str = f"{limits.SHEET_ROWS:,} filled rows"
    ) -> dict[int, Row]:
        if self.cells_ahead() > limits.SHEET_CELLS:
            raise self.too_large(_MOST_CELLS)
        rows = self.top(most + 1)
        if len(rows) > most:
            raise self.too_large(limit)
        if len(set().union(*rows.values())) > limits.SHEET_COLUMNS:
            raise self.too_large(f"{limits.SHEET_COLUMNS:,} columns ({limits.MACHINES} machines)")
        if len(self.merged) > limits.MERGED_AREAS:
            raise self.too_large(f"{limits.MERGED_AREAS:,} merged areas")
        return dict(sorted(rows.items()))

    def at(self, row: int, column: int) -> Place:
        return self.label, f"{letter(column)}{row + 1}"

    def too_large(self, limit: str) -> Unreadable:
        return Unreadable(
            f"The sheet holds more than {limit}, the most that is read.",
            "Keep only what is to be planned now, or split it into several files.",
            self.whole,
        )


@dataclass
class Book:
    """A file's sheets, whatever its format."""

    sheets: list[Sheet]
    epoch: datetime = datetime(1899, 12, 30)  # the day that a date's serial number counts from
    decimal_comma: bool | None = None  # where the format itself tells


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


_BLANKS = " \t\r\n\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"


def trimmed(text: str) -> str:
    return text.strip(_BLANKS)


def shown(cell: Cell | None) -> str:
    """The cell as the planner sees it; also how a name is taken from it."""
    match cell:
        case str():
            return cell
        case None:
            return ""
        case Dressed() | Broken():
            return cell.shown
        case datetime():
            return cell.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
        case date():
            return cell.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
            sign = "-" if cell < timedelta() else ""
            return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(int(cell)) if abs(cell) < 1e20 and cell == int(cell) else f"{cell:.15g}"
