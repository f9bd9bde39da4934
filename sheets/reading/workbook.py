"""Which sheet is which, in one file or several."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time
from pathlib import PurePath

from sheets import limits, record
from sheets.job_columns import RUNS, Role
from sheets.reading import marks
from sheets.reading.cells import Book, Cell, Dressed, Row, Sheet, shown
from sheets.reading.dates import parse_date
from sheets.reading.findings import Findings, Unreadable, listed, quoted
from sheets.reading.headings import Heading, understand
from sheets.reading.profiles.fit import Fit, fit_profiles
from sheets.reading.rule_tables import heading_of
from sheets.reading.settings import Settings
from sheets.reading.table import likeliest_heading_row
from sheets.reading.words import key, nearly
from sheets.reading.words.columns import PRODUCTS
from sheets.reading.words.sheets import REQUIRED_COLUMNS, SETTINGS, SHEETS

_ONLY_IF_IT_FITS = ("Machines", "Routings")  # a workbook may well have a sheet of that name for itself


@dataclass
class SortedSheets:
    """Files go by `Sheet.file`."""

    optional: dict[str, list[Sheet]] = field(default_factory=dict)  # by the name that the format gives them
    others: list[Sheet] = field(default_factory=list)
    fits: dict[Sheet, Fit] = field(default_factory=dict)
    exported: dict[str, record.Record] = field(default_factory=dict)
    versions: dict[str, int] = field(default_factory=dict)  # of the files that Duewise wrote

    def claim(self, sheet: Sheet, kind: str) -> None:
        self.optional.setdefault(kind, []).append(sheet)

    def of_kind(self, kind: str) -> list[Sheet]:
        """A plant's own file outranks the same sheet in an earlier export."""
        sheets = self.optional.get(kind, [])
        return [sheet for sheet in sheets if sheet.file not in self.versions] or sheets

    def uses(self, file: str) -> bool:
        return any(sheet.file == file for sheets in self.optional.values() for sheet in sheets)


def sort_sheets(books: list[Book], findings: Findings) -> SortedSheets:
    parts = SortedSheets()
    sheets = [sheet for book in books for sheet in _without_record(book, parts, findings)]
    parts.fits = fit_profiles([sheet for sheet in sheets if sheet.file not in parts.versions], findings)
    # The format's own names first, so that Downtime is not displaced by Maintenance.
    for sheet in sorted(sheets, key=lambda sheet: SHEETS.get(key(sheet.name)) != sheet.name.title()):
        if sheet in parts.fits:
            kind: str | None = parts.fits[sheet].holds
        else:
            kind = None if sheet.label == findings.choices.sheet else _by_name(sheet, parts, findings)
        if kind is None or kind == "Jobs":
            parts.others.append(sheet)
        else:
            parts.claim(sheet, kind)
    parts.others.sort(key=sheets.index)
    return parts


def claim_by_headings(parts: SortedSheets, jobs: Sheet, lacks_times: bool, findings: Findings) -> None:
    """Routings that the orders need, and whatever a file of its own can only be."""
    for sheet in [sheet for sheet in parts.others if sheet is not jobs and sheet not in parts.fits]:
        apart = sheet.file != jobs.file and not parts.uses(sheet.file)
        kind = None
        if (lacks_times or apart) and "Routings" not in parts.optional and looks_like("Routings", sheet):
            kind = "Routings"
        elif apart or (lacks_times and looks_like("Machines", sheet)):
            kind = _by_headings(sheet)
        if kind:
            parts.claim(sheet, kind)
            parts.others.remove(sheet)
            findings.note(f"The sheet {quoted(sheet.label)} is read as {kind}.")


def _without_record(book: Book, parts: SortedSheets, findings: Findings) -> list[Sheet]:
    """Also notes whether Duewise wrote the file."""
    sheets = []
    for sheet in book.sheets:
        if sheet.name == record.SHEET and record.is_record(_raw(sheet.top(1))):
            parts.exported[sheet.file] = _read_record(sheet)
            parts.versions.setdefault(sheet.file, parts.exported[sheet.file].version)
            _mention_ignored_edits(book, parts.exported[sheet.file], findings)
            continue
        sheets.append(sheet)
        if SHEETS.get(key(sheet.name)) == "Settings":
            settings = Settings(Findings(findings.choices))
            settings.read_sheet(sheet)
            if version := settings.format_version():
                parts.versions[sheet.file] = version
    return sheets


def _mention_ignored_edits(book: Book, kept: record.Record, findings: Findings) -> None:
    edited = []
    for sheet in (sheet for sheet in book.sheets if sheet.name in kept.fingerprints):
        with suppress(Unreadable):  # a sheet that is not needed must not stop the reading
            rows = (
                [cell.value if isinstance(cell, Dressed) else cell for _, cell in sorted(row.items())]
                for row in sheet.rows().values()
            )
            edited += [sheet.label] if record.fingerprint(rows) != kept.fingerprints[sheet.name] else []
    if edited:
        findings.note(
            f"Edits on {listed(map(quoted, edited), 5)} are ignored: the schedule, the chart and the work "
            "lists are not read back. Change an order on the sheet Jobs; to move a step, pin it.",
            doubtful=True,
            leading=True,
        )
    if kept.snapshot_damaged:
        text = f"The hidden sheet {record.SHEET} is damaged, so the edits in this workbook cannot be told."
        findings.note(text, doubtful=True)


def _by_name(sheet: Sheet, parts: SortedSheets, findings: Findings) -> str | None:
    word, version = key(sheet.name), parts.versions.get(sheet.file)
    kind = SHEETS.get(word) or SHEETS.get(nearly(word, SHEETS) or "")
    exact = kind is not None and word in (key(kind), key(kind) + "s", key(kind).removesuffix("s"))
    if kind is None and not sheet.name:
        word = key(PurePath(sheet.file).stem)
        kind = SHEETS.get(word)
    if kind == "Holidays" and (version == 1 or _holds_downtime(sheet)):
        kind, exact = "Downtime", False
    if kind is None or (version == 1 and kind in (*_ONLY_IF_IT_FITS, "Set aside")):
        return None
    if any(other.file == sheet.file for other in parts.optional.get(kind, ())):
        return None
    sure = exact and (version or kind not in _ONLY_IF_IT_FITS)
    if not (sure or looks_like(kind, sheet) or (exact and kind == "Routings" and not _lists_jobs(sheet))):
        return None
    if not exact:
        findings.note(f"The sheet {quoted(sheet.label)} is read as {kind}.", doubtful=word not in SHEETS)
    if sheet.hidden:
        findings.note(f"The hidden sheet {quoted(sheet.label)} is read like the others.", doubtful=True)
    return kind


def _by_headings(sheet: Sheet) -> str | None:
    """The one kind that explains all its headings, or all but one."""
    if looks_like("Settings", sheet):
        return "Settings"
    explained = {}
    for kind in (kind for kind in REQUIRED_COLUMNS if kind != "Set aside" and looks_like(kind, sheet)):
        row, columns = heading_of(kind, sheet)
        cells = sheet.top(limits.ROWS_ABOVE_HEADING + 2)[row]
        if len(columns) >= len(cells) - 1 or kind == "Machines":
            by_their_names = {understand(shown(cell)).key for cell in cells.values()} & set(map(key, columns))
            explained[kind] = len(columns), len(by_their_names)
    best = [kind for kind, count in explained.items() if count == max(explained.values())]
    return best[0] if len(best) == 1 else None


def _holds_downtime(sheet: Sheet) -> bool:
    """Stops of part of a day, or that say whether work may pause, are no whole days off."""
    row, columns = heading_of("Downtime", sheet)
    if not looks_like("Downtime", sheet):
        return False
    edges = [
        cells.get(columns[name])
        for index, cells in sheet.rows().items()
        if index > row
        for name in ("From", "To")
    ]
    return "Work may pause" in columns or any(map(_is_no_whole_day, edges))


def _is_no_whole_day(cell: Cell | None) -> bool:
    if isinstance(cell, str) and (written := parse_date(cell)):
        return bool(written.clock)
    return cell.time() != time() if isinstance(cell, datetime) else marks.looks_like_time(cell)


def _raw(rows: dict[int, Row]) -> list[list[object]]:
    return [[shown(row.get(column)) for column in range(min(max(row), 10) + 1)] for row in rows.values()]


def _read_record(sheet: Sheet) -> record.Record:
    try:
        return record.read_record(_raw(sheet.rows()))
    except record.UnreadableRecord as error:
        raise Unreadable(str(error), "") from error


def _headings(sheet: Sheet) -> list[Heading]:
    row = likeliest_heading_row(sheet)
    return (
        []
        if row is None
        else [understand(shown(cell)) for cell in sheet.top(limits.ROWS_ABOVE_HEADING + 2)[row].values()]
    )


def _lists_jobs(sheet: Sheet) -> bool:
    return any(heading.role is Role.DUE for heading in _headings(sheet))


def looks_like(kind: str, sheet: Sheet) -> bool:
    if kind == "Settings":
        return any(key(shown(cell)) in SETTINGS for row in sheet.top(20).values() for cell in row.values())
    if kind == "Routings":
        headings = _headings(sheet)
        timed = any(heading.role in RUNS or heading.seconds for heading in headings)
        return timed and any(heading.key in PRODUCTS for heading in headings) and not _lists_jobs(sheet)
    columns = heading_of(kind, sheet)[1].keys()
    return set(REQUIRED_COLUMNS[kind]) <= columns and (kind != "Machines" or len(columns) > 1)
