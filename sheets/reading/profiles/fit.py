"""Finds the sheets that a profile is for, and gives their columns the standard headings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from sheets import limits
from sheets.job_columns import RUNS, Role
from sheets.profile import NOTHING, Profile, TableProfile, heading_key, same_layout
from sheets.reading.cells import Row, Sheet, shown
from sheets.reading.findings import Findings, Unreadable, listed, quoted
from sheets.reading.headings import understand
from sheets.reading.table import Table, job_table, plain_table
from sheets.reading.words import key
from sheets.reading.words.sheets import SHEETS
from shop.model import Basis

_Value = TypeVar("_Value")
_HOLDS = {"jobs": "Jobs", "orders": "Jobs", key(NOTHING): NOTHING} | SHEETS
_TIMED = (*RUNS, Role.SETUP, Role.WAIT, Role.MACHINE_TIME)
_ROLES = {key(role.value): role for role in Role} | {"machine": Role.MACHINES}


@dataclass(frozen=True)
class Fit:
    """A table of a profile, on a sheet."""

    profile: TableProfile
    heading_row: int
    exact: bool  # one row has all the headings
    remembered: bool  # so a heading that it has never seen is judged afresh

    @property
    def holds(self) -> str:
        return _HOLDS[key(self.profile.holds)]

    def table(self, sheet: Sheet) -> Table:
        table = job_table(sheet, self.heading_row)
        found = {heading_key(text) for text in table.layout}
        if found.issuperset(map(heading_key, self.profile.needed)) or not self.exact:
            return table
        return plain_table(sheet, sheet.rows(), self.heading_row)

    def standard(self, table: Table) -> dict[int, str]:
        """By column."""
        return _by_column(table, self.profile.columns)

    def unwanted(self, table: Table) -> dict[int, tuple[str, ...]]:
        return _by_column(table, self.profile.leave_out)

    def roles(self, table: Table) -> dict[int, Role]:
        """Gives the table's headings the profile's units too."""
        seen = set(map(heading_key, self.profile.headings))
        roles = {
            column: Role.CARRIED
            for column, heading in table.headings.items()
            if not self.remembered or heading_key(heading.text) in seen
        }
        for column, text in self.standard(table).items():
            standard, own = understand(text), table.headings[column]
            role = _ROLES.get(key(text.partition("(")[0])) or standard.role
            if role is Role.DURATION and standard.basis is not Basis.WHOLE:
                role = standard.role
            if role in _TIMED and "(" in text and not standard.seconds:
                cure = "Write it like Setup (min), Time per piece (h/100) or Rate (pcs/h)."
                raise Unreadable(f"The unit in the profile's {quoted(text)} is not known.", cure)
            if role is None:
                known = listed((role.value for role in Role), most=40)
                raise Unreadable(f"The profile's {quoted(text)} is not a standard heading.", f"Use {known}.")
            roles[column] = Role.JOB if role is Role.PRODUCT and self.holds == "Routings" else role
            if standard.seconds:
                counted = replace(own, basis=standard.basis, pieces=standard.pieces)
                table.headings[column] = replace(counted, seconds=standard.seconds, odd_unit=None)
        return roles


def is_unwanted(row: Row, unwanted: Mapping[int, tuple[str, ...]]) -> bool:
    return any(
        shown(row.get(column)).casefold() in map(str.casefold, texts) for column, texts in unwanted.items()
    )


def _by_column(table: Table, entries: Mapping[str, _Value]) -> dict[int, _Value]:
    columns = {heading_key(heading.text): column for column, heading in reversed(table.headings.items())}
    return {
        columns[heading_key(text)]: value for text, value in entries.items() if heading_key(text) in columns
    }


def fit_profiles(sheets: list[Sheet], findings: Findings) -> dict[Sheet, Fit]:
    """The planner's profile, and behind it one that was remembered for these headings."""
    given = findings.choices.profile
    for table in given.tables:
        if key(table.holds) not in _HOLDS:
            known = listed(dict.fromkeys(_HOLDS.values()), most=20)
            raise Unreadable(f"A table of the profile cannot hold {quoted(table.holds)}.", f"Use {known}.")
    findings.preview.remembered = known_profile = _remembered(sheets, findings)
    fits: dict[Sheet, Fit] = {}
    for profile in (given, known_profile or Profile()):
        for sheet in sheets:
            found = (fit for table in profile.tables if (fit := _fit(table, sheet, profile is not given)))
            if best := max(found, key=lambda fit: len(fit.profile.needed), default=None):
                fits.setdefault(sheet, best)
    fitted = [fit.profile for fit in fits.values()]
    for table in (table for table in given.tables if table not in fitted):
        _report_unfitted(
            table, [sheet for sheet in sheets if sheet not in fits] or sheets, bool(fits), findings
        )
    return fits


def _remembered(sheets: list[Sheet], findings: Findings) -> Profile | None:
    for profile in findings.context.profiles:
        for table in (table for table in profile.tables if table.holds == "Jobs"):
            for sheet in sheets:
                fit = _fit(table, sheet, remembered=True)
                if fit and same_layout(fit.table(sheet).layout, table.headings):
                    return profile
    return None


def _top_texts(sheet: Sheet) -> dict[int, set[str]]:
    top = sheet.top(limits.ROWS_ABOVE_HEADING + 2)
    return {index: {heading_key(shown(cell)) for cell in row.values()} for index, row in top.items()}


def _fit(table: TableProfile, sheet: Sheet, remembered: bool) -> Fit | None:
    needed, rows = set(map(heading_key, table.needed)), _top_texts(sheet)
    for exact in (True, False):
        for index, texts in rows.items():
            if needed <= (texts if exact else texts | rows.get(index + 1, set())):
                return Fit(table, index, exact, remembered)
    return None


def _report_unfitted(table: TableProfile, sheets: list[Sheet], others_fit: bool, findings: Findings) -> None:
    rows = [texts for sheet in sheets for texts in _top_texts(sheet).values()] or [set()]
    missing = min(
        ([text for text in table.needed if heading_key(text) not in texts] for texts in rows), key=len
    )
    names = listed(map(quoted, missing), most=30)
    text = f"The profile's table of {quoted(table.holds)} fits no sheet: the nearest has no heading {names}."
    if not missing or (others_fit and _HOLDS[key(table.holds)] == NOTHING):
        return
    if others_fit and _HOLDS[key(table.holds)] != "Jobs" and 2 * len(missing) > len(table.needed):
        findings.note(text, doubtful=True)
    else:
        findings.mistake(text, "Give the file that has them, or correct the profile.")
