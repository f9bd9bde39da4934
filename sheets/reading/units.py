"""Chooses the plan's time unit."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from sheets.columns import MOMENTS, Kind
from sheets.job_columns import Role, roles_of
from sheets.reading import marks
from sheets.reading.cells import Cell, Dressed, Row, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, Place, Unreadable, quoted
from sheets.reading.headings import unit_seconds
from sheets.reading.numbers import parse_amount
from sheets.reading.outcome import Question
from sheets.reading.settings import Settings
from sheets.reading.words import columns as column_words
from sheets.reading.words import key, tokens
from sheets.reading.words.values import SECONDS_IN, UNIT_NAMES
from shop.model import TimeUnit

_MOMENTS = roles_of(*MOMENTS)
_CLOCK = 0  # stands for a time written h:mm, which suits any unit


@dataclass(frozen=True)
class FileUnits:
    """What a file's plain numbers mean."""

    bare: int | None = None  # seconds in a number that has no unit of its own
    corrected: int | None = None  # the unit that the file gave and the planner replaced

    @property
    def plan(self) -> TimeUnit | None:
        if self.bare is None:
            return None
        return TimeUnit.MINUTES if self.bare <= 60 else TimeUnit.HOURS if self.bare == 3600 else TimeUnit.DAYS


def ask_unit(why: str, place: Place, findings: Findings) -> None:
    findings.ask(
        Question(
            f"{why} Are the times in minutes, hours or days?",
            *place,
            cure='Put the unit in a heading, as in "M1 (hours)", or set Time unit on a sheet named Settings.',
            choice="unit",
            options=tuple((unit.value.capitalize(), unit) for unit in TimeUnit),
        )
    )


def refuse_odd_units(layout: Layout, rows: dict[int, Row], units: FileUnits, findings: Findings) -> None:
    table = layout.table
    used = [
        c
        for role in (Role.MACHINE_TIME, *roles_of(Kind.PROCESSING_TIME, Kind.WORK, Kind.LENGTH), *_MOMENTS)
        for c in layout.columns(role)
    ]
    odd = {c: unit for c in used if c in table.headings and (unit := table.headings[c].odd_unit)}
    # A plan that counts in shifts throughout is fine; beside hours or dates, a shift has no known length.
    if not layout.own and (units.bare or len({key(unit) for unit in odd.values()}) > 1):
        for column, unit in odd.items():
            if any(marks.looks_like_time(row.get(column)) for row in rows.values()):
                text = f"{quoted(unit)} cannot be converted to the unit of the other times."
                findings.mistake(
                    text, "Give this column in minutes, hours or days.", table.at_heading(column)
                )


def choose_units(
    layout: Layout, rows: dict[int, Row], settings: Settings, usual: TimeUnit | None, findings: Findings
) -> FileUnits:
    """From the table that holds the times. `usual` is that of the plan which the file brings up to date."""
    table = layout.table
    timed = layout.timed
    headed = Counter(seconds for column in timed if (seconds := table.seconds(column)))
    stated = settings.choice("Time unit", SECONDS_IN, "minutes, hours or days")
    stated = (
        stated
        or next((seconds for seconds, _ in headed.most_common()), None)
        or _from_title(layout, findings)
        or (None if timed else usual and usual.seconds)
    )
    if chosen := findings.choices.unit:
        return FileUnits(chosen.seconds, stated)
    if stated is None:
        found = _from_cells(layout, timed, rows, findings)
        return FileUnits(found or (usual and usual.seconds))
    bare = [column for column in timed if not table.seconds(column) and layout.cells(column)]
    if len(headed) > 1 and bare and "Time unit" not in settings.given:
        text = f"Other headings give several units and this one none: it is read as {UNIT_NAMES[stated]}."
        findings.note(text, table.at_heading(bare[0]), doubtful=True)
    return FileUnits(stated)


def _from_title(layout: Layout, findings: Findings) -> int | None:
    """'All times in hours', above or below the table."""
    margins = layout.table.above | {index: row for index, row in layout.table.rows.items() if len(row) == 1}
    for index, row in margins.items():
        for column, cell in row.items():
            text = shown(cell)[:300]
            found = re.search(r"(?:\b(?:in|en|dalam) |[(\[])([^\W\d_]{1,9})\W*$", text, re.I)
            if (
                found
                and (seconds := unit_seconds(found[1]))
                and column_words.TIME_GROUPS.intersection(tokens(text))
            ):
                findings.note(
                    f"This says that times are in {UNIT_NAMES[seconds]}.",
                    layout.table.sheet.at(index, column),
                )
                return seconds
    return None


def _from_cells(layout: Layout, timed: list[int], rows: dict[int, Row], findings: Findings) -> int | None:
    table = layout.table
    moments = [c for role in _MOMENTS for c in layout.columns(role)]
    beside = next((column for column in moments if table.seconds(column)), None)
    distinct = {row[column] for row in rows.values() for column in timed if column in row}
    written = {_own_unit(cell) for cell in distinct if marks.looks_like_time(cell) and shown(cell) != "0"}
    if len(written) == 1 and (only := next(iter(written))):
        return only
    if beside is not None:
        seconds = table.seconds(beside) or 0
        if None in written:
            text = f"Processing times name no unit, so they are read as {UNIT_NAMES[seconds]}, as here."
            findings.note(text, table.at_heading(beside))
        return seconds
    if written == {_CLOCK}:
        return 3600
    if not written - {None}:
        return None
    # With 90 min beside 2 h, a bare 3 could be either.
    bare = [
        table.sheet.at(index, column)
        for index, row in rows.items()
        for column in timed + moments
        if marks.looks_like_time(row.get(column))
        and _own_unit(row[column]) is None
        and shown(row[column]) != "0"
    ]
    if bare:
        ask_unit("Some times have a unit and this one has none.", bare[0], findings)
    return 3600 if {_CLOCK, 3600} & written else min(seconds for seconds in written if seconds)


def _own_unit(cell: Cell) -> int | None:
    match cell:
        case timedelta():
            return _CLOCK
        case Dressed():
            return unit_seconds(cell.label)
        case str():
            try:
                amount = parse_amount(marks.unticked_time(cell) or cell, False)
            except Unreadable:
                return None
            return amount and (_CLOCK if amount.clock else amount.seconds)
    return None
