"""What becomes of each row of a table."""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum

from sheets.reading.cells import shown
from sheets.reading.outcome import Account, Rows
from sheets.reading.table import Table

_SHOWN = 500  # rows of each kind


class Fate(Enum):
    """Why a row is left out, as what follows a number: for one, and for several."""

    CLOSED_JOB = "row of a closed job", "rows of closed jobs"
    CLOSED_STEP = "closed step", "closed steps"
    BY_VALUE = "unwanted row", "unwanted rows"
    FINISHED = "row with nothing left to make", "rows with nothing left to make"
    REPEAT = "repeat", "repeats"
    UNDATED = "row of an undated job", "rows of undated jobs"
    SET_ASIDE = "row of a job set aside", "rows of jobs set aside"
    NAMELESS = "row with no job", "rows with no job"
    HIDDEN = "hidden row", "hidden rows"
    NO_JOB = "total, note or setting", "totals, notes and settings"

    def of(self, number: int) -> str:
        return f"{number:,} {self.value[number != 1]}"


class Ledger:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._fates: dict[int, Fate] = {}

    def leave_out(self, rows: Iterable[int], fate: Fate) -> None:
        for row in rows:
            self._fates.setdefault(row, fate)

    def left_out(self) -> dict[Fate, list[int]]:
        rows: dict[Fate, list[int]] = defaultdict(list)
        for row, fate in sorted(self._fates.items()):
            rows[fate].append(row)
        return {fate: rows[fate] for fate in Fate if fate in rows}

    def account(self) -> Account:
        table = self.table

        def part(what: str, rows: list[int]) -> Rows:
            cells = {
                row + 1: tuple(shown(table.rows[row].get(c))[:80] for c in table.headings)
                for row in rows[:_SHOWN]
            }
            return Rows(what, len(rows), cells)

        planned = [row for row in table.rows if row not in self._fates]
        left_out = tuple(part(fate.of(len(rows)), rows) for fate, rows in self.left_out().items())
        return Account(table.layout, part(f"{len(planned):,} planned", planned), left_out)
