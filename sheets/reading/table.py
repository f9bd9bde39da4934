"""Finds a sheet's heading, of one row or several, and the rows under it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from sheets import limits
from sheets.job_columns import RUNS, Role
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, Sheet, shown
from sheets.reading.findings import Place
from sheets.reading.headings import (
    Heading,
    hinted_role,
    names_a_machine,
    names_no_machine,
    understand,
    unit_seconds,
)
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.sheets import SETTINGS
from shop.model import Basis


class Band(Enum):
    """A heading over several columns."""

    TIMES = auto()
    CARRIED = auto()
    OTHER = auto()


@dataclass
class Table:
    """A sheet cut at its headings. A band is a heading that stands over several others."""

    sheet: Sheet
    headings: dict[int, Heading]
    heading_rows: dict[int, int]  # where each column's heading stands
    rows: dict[int, Row]  # everything below the heading
    above: dict[int, Row]
    bands: dict[int, Band] = field(default_factory=dict)
    band_headings: dict[int, Heading] = field(default_factory=dict)

    def at_heading(self, column: int) -> Place:
        return self.sheet.at(self.heading_rows.get(column, self.heading_row), column)

    @property
    def heading_row(self) -> int:
        return min(self.heading_rows.values(), default=0)

    def repeats_heading(self, row: Row) -> bool:
        """As after a page break."""
        for column, cell in row.items():
            if column not in self.headings or shown(cell) != self.headings[column].text:
                return False
        return len(row) > 1 and any(self.headings[column].role for column in row)

    def seconds(self, column: int) -> int | None:
        """In the unit that the column's heading gives."""
        own, over = self.headings.get(column), self.band_headings.get(column)
        return (own.seconds if own else None) or (over.seconds if over else None)

    def counting(self, column: int) -> Heading:
        """The heading that says whether the column holds rates or times per piece."""
        own = self.headings.get(column) or understand("")
        return self.band_headings.get(column, own) if own.basis is Basis.WHOLE else own

    @property
    def layout(self) -> tuple[str, ...]:
        """What tells one kind of export from another."""
        return tuple(heading.text for heading in self.headings.values())


def roles_in(row: Row) -> set[Role]:
    headings = (
        understand(cell) for cell in list(row.values())[: limits.SHEET_COLUMNS] if isinstance(cell, str)
    )
    return {role for heading in headings if (role := heading.role or hinted_role(heading))}


def heading_candidate(sheet: Sheet) -> tuple[int, int] | None:
    """The row that is most like a heading, and how many of Job and Due date it names."""
    top = sheet.top(limits.ROWS_ABOVE_HEADING + 2)
    best, best_score = None, (0, False, 0, 0)
    for index, row in top.items():
        roles = roles_in(row)
        if roles and len(row) > 1 and _continues(row, top.get(index + 1, {})):
            roles |= roles_in(top[index + 1])
        essential = len(roles & {Role.JOB, Role.DUE})
        score = (essential, not _labels_and_values(row), len(roles), len(row))
        if len(row) > 1 and roles and score > best_score:
            best, best_score = index, score
    if best is None:
        best = next((index for index, row in top.items() if len(row) > 2 and _mostly_text(row)), None)
    return None if best is None else (best, best_score[0])


def likeliest_heading_row(sheet: Sheet) -> int | None:
    """Also for a table of codes, in which a value may look more like a heading than the headings do."""
    found = heading_candidate(sheet)
    if found and found[1]:
        return found[0]
    top = sheet.top(limits.ROWS_ABOVE_HEADING)
    widest = max(map(len, top.values()), default=0)
    full = (index for index, row in top.items() if len(row) >= max(2, 0.8 * widest) and _mostly_text(row))
    return next(full, found[0] if found else None)


def _labels_and_values(row: Row) -> bool:
    """A line such as 'Order: | 4711 | Due: | 3 May' above the table names the roles too."""
    colons = sum(isinstance(cell, str) and cell.endswith(":") for cell in row.values())
    return 0 < colons < len(row) or any(map(marks.looks_like_date, row.values()))


def _mostly_text(row: Row) -> bool:
    return sum(map(marks.looks_like_time, row.values())) < len(row) - 1


def _continues(upper: Row, lower: Row) -> bool:
    """Whether `lower` is the second row of a heading, rather than the first job."""
    if marks.is_ruled(lower.values()):
        return False
    named = {column: understand(shown(cell)) for column, cell in upper.items()}
    for column, heading in named.items():
        if heading.role in (Role.JOB, Role.DUE) and column in lower:
            text = shown(lower[column])
            joined = understand(f"{heading.text} {text}")
            if (
                not (unit_seconds(text) and len(text) > 1)
                and joined.role is not heading.role
                and text != heading.text
            ):
                return False
    if any(
        _band(heading) in (Band.TIMES, Band.CARRIED) for column, heading in named.items() if column in lower
    ):
        return not _holds_values(named, lower)
    essential = any(heading.role in (Role.JOB, Role.DUE) for heading in named.values())
    return essential and any(column not in upper for column in lower)


def _holds_values(upper: dict[int, Heading], lower: Row) -> bool:
    """A machine may be called 71, but only under a band; elsewhere that is the first job's value."""
    plain = (column for column, heading in upper.items() if _band(heading) is Band.OTHER)
    filled = [
        lower[column] for column in plain if column in lower and shown(lower[column]) != upper[column].text
    ]
    return any(map(marks.looks_like_moment, filled)) or (
        len(filled) > 1 and lower.keys() >= upper.keys() and not any(map(unit_seconds, map(shown, filled)))
    )


def _band(heading: Heading) -> Band:
    if heading.key in words.CARRIED_GROUPS:
        return Band.CARRIED
    found = tokens(heading.name)
    if heading.role in (*RUNS, Role.MACHINES):
        return Band.TIMES
    about_times = not words.TIME_GROUPS.isdisjoint(found) and not any(word.isdigit() for word in found)
    return Band.TIMES if about_times and not heading.role and not names_no_machine(heading) else Band.OTHER


def job_table(sheet: Sheet, row: int) -> Table:
    named = (understand(shown(cell)) for cell in sheet.top(limits.ROWS_ABOVE_HEADING + 2)[row].values())
    if sum(map(names_a_machine, named)) > limits.MACHINES:  # known before a million cells are parsed
        raise sheet.too_large(f"{limits.MACHINES} machines")
    rows = sheet.rows(limits.JOB_ROWS + 3 * limits.ROWS_ABOVE_HEADING, f"{limits.JOB_ROWS:,} rows of jobs")
    first = last = row
    if _continues(rows[row], rows.get(row + 1, {})) and not _only_units(rows[row + 1]):
        last = row + 1
    elif _stands_over(rows.get(row - 1, {}), rows[row]):
        first = row - 1
    table = plain_table(sheet, rows, last)
    table.above = {index: cells for index, cells in rows.items() if index < first}
    if first < last:
        _join(table, rows[first], first)
    if _only_units(units := table.rows.get(last + 1, {})):
        del table.rows[last + 1]
        for column in units.keys() & table.headings.keys():
            if seconds := unit_seconds(shown(units[column])):
                table.headings[column] = replace(table.headings[column], seconds=seconds)
    table.headings = dict(sorted(table.headings.items()))
    return table


def plain_table(sheet: Sheet, rows: dict[int, Row], heading_row: int) -> Table:
    headings = {column: understand(shown(cell)) for column, cell in sorted(rows[heading_row].items())}
    below = {index: dict(cells) for index, cells in rows.items() if index > heading_row}
    _fill_merges(sheet, below)
    return Table(sheet, headings, dict.fromkeys(headings, heading_row), below, {})


def _only_units(row: Row) -> bool:
    texts = [shown(cell) for cell in row.values()]
    units = [text for text in texts if unit_seconds(text)]
    others = [text for text in texts if text not in units]
    return bool(units) and all(text[0] in "([" or text == "-" for text in others) and units != ["D"]


def _stands_over(upper: Row, lower: Row) -> bool:
    """Whether `upper` is the first row of a heading, rather than a title."""
    if not upper or any(map(marks.looks_like_moment, upper.values())):
        return False
    if any(
        key(shown(cell)) in SETTINGS and column + 1 in upper and column in lower
        for column, cell in upper.items()
    ):
        return False
    for column, cell in upper.items():
        heading = understand(shown(cell))
        if _band(heading) is not Band.OTHER and column in lower and column > min(lower):
            return True
    return (
        any(understand(shown(cell)).role and column not in lower for column, cell in upper.items())
        and len(upper) > 1
    )


def _join(table: Table, upper: Row, upper_row: int) -> None:
    lower = dict(table.headings)
    repeated = {text for text, count in Counter(h.text for h in lower.values()).items() if count > 1}
    merged = {area.left: area.right for area in table.sheet.merged if area.top == upper_row}
    for start, cell in upper.items():
        over = understand(shown(cell))
        band = _band(over)
        # What a planner adds beside an export's one carried column is not under its band.
        end = merged.get(start, start if merged and band is Band.CARRIED else None)
        for column in _span(start, end, upper, lower):
            under = lower.get(column)
            joined = understand(f"{over.text} {under.text}") if under else over
            if under is None or (under.text == over.text and band is Band.OTHER):
                table.headings[column], table.heading_rows[column] = over, upper_row
            elif band is Band.OTHER and (joined.role or under.text in repeated or unit_seconds(under.text)):
                table.headings[column] = joined
            else:
                table.bands[column] = band
                if band is Band.TIMES or over.seconds:
                    table.band_headings[column] = over


def _span(start: int, merged_to: int | None, upper: Row, lower: dict[int, Heading]) -> list[int]:
    if start not in lower:
        return [start, *(column for column in lower if start < column <= (merged_to or start))]
    if merged_to is not None:
        return [column for column in lower if start <= column <= merged_to]
    # A CSV file keeps no merges: the band runs to the next heading in either row.
    span, carried = [start], understand(shown(upper[start])).key in words.CARRIED_GROUPS
    for column in (column for column in lower if column > start):
        foreign = lower[column].role or (
            names_no_machine(lower[column]) and not names_a_machine(lower[column])
        )
        if any(start < other <= column for other in upper) or (foreign and not carried):
            break
        span.append(column)
    return span


def _fill_merges(sheet: Sheet, rows: dict[int, Row]) -> None:
    """A merged cell's value holds for all that it covers. A banner across the table stays one cell."""
    if not sheet.merged:
        return
    first_column = min((min(row) for row in rows.values()), default=0)
    last_row, covered = max(rows, default=0), 0
    for area in sheet.merged:
        value: Cell | None = rows.get(area.top, {}).get(area.left)
        if value is None:
            continue
        sideways = area.left > first_column and marks.looks_like_time(value)
        columns = range(area.left, (area.right if sideways else area.left) + 1)
        down = range(area.top, min(area.bottom, last_row) + 1)
        covered += len(columns) * len(down)
        if covered > limits.MERGED_CELLS or len(columns) > limits.SHEET_COLUMNS:
            raise sheet.too_large(f"{limits.MERGED_CELLS:,} merged cells")
        for index in down:
            if index in rows:
                rows[index].update(dict.fromkeys(columns, value))
