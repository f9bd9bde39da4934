"""One time unit, one decimal mark and one date order for all the tables, and the plan's start and horizon."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time

from sheets.columns import MOMENTS, Kind
from sheets.job_columns import Role, roles_of
from sheets.reading import marks
from sheets.reading.cells import Book, Cell, shown
from sheets.reading.dates import EXAMPLE
from sheets.reading.findings import NOWHERE, Findings, Place, Unreadable, quoted
from sheets.reading.moments import Dates, MomentColumn
from sheets.reading.plant.selection import Selection
from sheets.reading.rule_tables import RuleTable
from sheets.reading.settings import Settings
from sheets.reading.units import choose_units, refuse_odd_units
from sheets.reading.values import Values
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Moment, TimeUnit

_MOMENTS = roles_of(*MOMENTS)
_AMOUNTS = (Kind.PROCESSING_TIME, Kind.WORK, Kind.LENGTH, Kind.WEIGHT, Kind.QUANTITY, Kind.SHARE)
_NUMBERS = (Role.MACHINE_TIME, *roles_of(*MOMENTS, *_AMOUNTS))
_LONG_PLAN = 10_000


@dataclass
class Sources:
    """All that was found to read. `book` stands for the habits of the files."""

    book: Book
    jobs: Selection
    routings: Selection | None
    tables: list[RuleTable]
    settings: Settings


def conventions(sources: Sources, usual: TimeUnit | None, findings: Findings) -> Dates:
    selections = [each for each in (sources.routings, sources.jobs) if each]
    for each in selections:
        units = choose_units(each.layout, each.rows, sources.settings, usual, findings)
        if units.bare:
            break
    for each in selections:
        refuse_odd_units(each.layout, each.rows, units, findings)
    findings.preview.unit = None if any(q.choice == "unit" for q in findings.questions) else units.plan
    values = Values(findings, units, findings.choices.decimal_comma, sources.book.decimal_comma)
    long_plan = _work(sources.jobs) > _LONG_PLAN
    dates = Dates(values, sources.book.epoch, findings.choices.day_first, sources.jobs.layout.own, long_plan)
    elsewhere = {setting.value for setting in sources.settings.given.values()}
    for table in sources.tables:
        declared = RULE_SHEETS[table.kind].columns
        names = [column.heading for column in declared if column.kind in (*MOMENTS, Kind.DAY, *_AMOUNTS)]
        elsewhere.update(cell for name in names for cell in table.cells(name))
    values.survey(_cells(selections, _NUMBERS) | elsewhere)
    dates.survey(_cells(selections, _MOMENTS) | elsewhere)
    return dates


def _cells(selections: Iterable[Selection], roles: tuple[Role, ...]) -> set[Cell]:
    """Of closed rows too: they may hold the only date that shows the order."""
    return {
        cell
        for each in selections
        for role in roles
        for c in each.layout.columns(role)
        for cell in each.layout.cells(c)
    }


def _work(jobs: Selection) -> float:
    columns = jobs.layout.columns(Role.MACHINE_TIME) + jobs.layout.columns(Role.DURATION)
    firsts = Counter(
        next(filter(marks.looks_like_time, map(row.get, columns)), None) for row in jobs.rows.values()
    )
    wholes = ((shown(cell).partition(".")[0], rows) for cell, rows in firsts.items())
    return sum(int(whole) * rows for whole, rows in wholes if whole.isdecimal())


def _moment(dates: Dates, cell: Cell, seconds: int | None, closing: bool, place: Place) -> Moment | None:
    try:
        return MomentColumn(dates, [cell], seconds, closing).read(cell, place)
    except Unreadable as error:
        dates.values.findings.mistake(error.text, error.cure, place)
        return None


def plan_start(settings: Settings, dates: Dates) -> datetime | None:
    setting, findings = settings.given.get("Plan start"), settings.findings
    if findings.choices.plan_start or setting is None:
        return findings.choices.plan_start
    start = _moment(dates, setting.value, None, False, setting.place)
    dates.first_date = None  # a start alone needs no unit
    if isinstance(start, date):
        return start if isinstance(start, datetime) else datetime.combine(start, time())
    if start is not None and not findings.questions:
        findings.mistake(
            f"The plan start {quoted(shown(setting.value))} is not a date.", EXAMPLE, setting.place
        )
    return None


def horizon(sources: Sources, dates: Dates) -> tuple[Moment | None, Place]:
    layout, table = sources.jobs.layout, sources.jobs.layout.table
    given: dict[tuple[Cell, int | None], Place] = {}
    for column in layout.columns(Role.HORIZON):
        for index, row in table.rows.items():
            if column in row and (
                index in sources.jobs.rows or (len(row) == 1 and marks.looks_like_time(row[column]))
            ):
                given.setdefault((row[column], table.seconds(column)), table.sheet.at(index, column))
    if setting := sources.settings.given.get("Time horizon"):
        given.setdefault((setting.value, setting.seconds), setting.place)
    found, first_place = None, NOWHERE
    for (cell, seconds), place in given.items():
        value = _moment(dates, cell, seconds, True, place)
        if found is None:
            found, first_place = value, place
        elif value not in (None, found):
            text = f"This time horizon differs from that in cell {first_place[1]}."
            dates.values.findings.mistake(text, "Give one value for the whole plan.", place)
    return found, first_place
