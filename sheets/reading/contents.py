"""What kind of cells a column holds."""

from collections import Counter
from dataclasses import dataclass

from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.cells import Broken, Cell, Dressed, Row, shown
from sheets.reading.columns import Layout
from sheets.reading.headings import unit_seconds

_SAMPLE = 200  # different cells are enough to tell a column's kind


@dataclass
class Content:
    """How many of a column's cells are of each sort."""

    times: int = 0
    dashes: int = 0  # and other marks for 'not eligible'
    others: int = 0
    only_ticks: bool = True
    has_digits: bool = False  # among the others
    mistyped: bool = False  # one of the others begins like a number
    largest: float = 0

    @property
    def empty(self) -> bool:
        return not (self.times or self.dashes or self.others)

    @property
    def like_a_machine(self) -> bool:
        """Times with dashes between them, and nothing else."""
        return bool(self.times and self.dashes and not self.others)


def likely_jobs(layout: Layout) -> list[Row]:
    """The rows to judge columns by, so that totals and notes do not colour them."""
    rows, job = list(layout.table.rows.values()), layout.column(Role.JOB)
    continuing = layout.continuing

    def is_job(row: Row) -> bool:
        if not row.keys().isdisjoint(continuing):
            return not layout.table.repeats_heading(row)
        return job in row and any(marks.looks_like_moment(cell) for c, cell in row.items() if c != job)

    return list(filter(is_job, rows)) or rows


class Contents(dict[int, Content]):
    """By column. Each is looked through when it is first asked for, as most are settled by their headings."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows

    def __missing__(self, column: int) -> Content:
        return self.setdefault(column, _content([row[column] for row in self._rows if column in row]))


def _content(cells: list[Cell]) -> Content:
    content = Content()
    for cell, count in Counter(cells).most_common(_SAMPLE):
        if marks.is_not_eligible(cell):
            content.dashes += count
        elif _could_be_time(cell):
            content.times += count
            content.largest = max(content.largest, marks.roughly(cell) or 0)
        else:
            content.others += count
            content.mistyped = content.mistyped or shown(cell)[0].isdigit()
            content.has_digits = content.has_digits or any(map(str.isdigit, shown(cell)))
        content.only_ticks = content.only_ticks and marks.tick(cell) is not None
    return content


def _could_be_time(cell: Cell) -> bool:
    if isinstance(cell, Dressed):
        return unit_seconds(cell.label) is not None if cell.label else not cell.shown.startswith("0")
    return isinstance(cell, Broken) or marks.looks_like_time(cell)
