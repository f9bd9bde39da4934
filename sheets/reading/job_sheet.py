"""Which of the sheets holds the jobs, and what is said of those that are not used."""

from sheets.job_columns import Role
from sheets.reading.cells import Sheet
from sheets.reading.findings import Findings, Unreadable, listed, quoted
from sheets.reading.outcome import Question
from sheets.reading.table import heading_candidate, likeliest_heading_row, roles_in
from sheets.reading.words import key
from sheets.reading.words.sheets import SHEETS
from sheets.reading.workbook import SortedSheets, looks_like

_EXAMPLE = "It needs a row of headings such as Job, M1, M2, Due date, Weight, with one job on each row below."


def candidates(parts: SortedSheets) -> list[Sheet]:
    """An export's other sheets are its plan, and the template's Read me is no data."""
    exports = {file for file, kept in parts.exported.items() if kept.operations}
    with_jobs = {sheet.file for sheet in parts.others if sheet.name == "Jobs"} & exports
    return [
        sheet
        for sheet in parts.others
        if (sheet.name == "Jobs" or sheet.file not in with_jobs)
        and sheet.top(1)
        and not (sheet.file in parts.versions and key(sheet.name) == "readme")
    ]


def job_sheet(parts: SortedSheets, findings: Findings) -> tuple[Sheet, int] | None:
    """The sheet of jobs and its heading's row; None if the planner must say which it is."""
    filled = candidates(parts)
    findings.preview.sheets = tuple(sheet.label for sheet in filled)
    findings.preview.has_rules = bool(parts.optional)
    if not filled:
        if parts.optional:
            raise Unreadable("The file has no sheet of jobs.", f"Give it together with the jobs. {_EXAMPLE}")
        raise Unreadable("The file is empty.", _EXAMPLE)
    chosen = [sheet for sheet in filled if sheet.label == findings.choices.sheet]
    chosen = chosen or [sheet for sheet in filled if sheet in parts.fits] or filled
    found = [(sheet, *heading) for sheet in chosen if (heading := _heading(sheet, parts))]
    if not found:
        raise _no_table(chosen[0])
    ranks = [
        (
            essential,
            sheet.file not in parts.versions,
            key(sheet.name) == "jobs",
            _plannable(sheet, row),
            not sheet.hidden,
        )
        for sheet, row, essential in found
    ]
    best = [(sheet, row) for (sheet, row, _), rank in zip(found, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1 and max(ranks)[0] == 2:
        names = listed(quoted(sheet.label) for sheet, _ in best)
        findings.ask(
            Question(
                f"Which sheet is to be planned? {names} hold jobs.",
                cure="Name that sheet Jobs, or give only that one.",
                choice="sheet",
                options=tuple((sheet.label, sheet.label) for sheet, _ in best),
            )
        )
        return None
    sheet, row = best[0]
    if max(ranks)[0] < 2 and _is_transposed(sheet):
        raise _no_table(sheet)
    findings.preview.sheet = sheet.label
    findings.preview.jobs_file = sheet.file if max(ranks)[0] == 2 else None
    return sheet, row


def _heading(sheet: Sheet, parts: SortedSheets) -> tuple[int, int] | None:
    """Its row, and how many of Job and Due date it names."""
    if sheet in parts.fits:
        return parts.fits[sheet].heading_row, 2
    row, found = likeliest_heading_row(sheet), heading_candidate(sheet)
    return None if row is None else (row, found[1] if found else 0)


def _plannable(sheet: Sheet, heading_row: int) -> bool:
    """Not an empty form, nor a list of orders with no room for times."""
    top = sheet.top(200)
    return len(top[heading_row]) > 2 and max(top) > heading_row


def _is_transposed(sheet: Sheet) -> bool:
    first_cells = {index: row[min(row)] for index, row in sheet.top(600).items()}
    return {Role.JOB, Role.DUE} <= roles_in(first_cells)


def _no_table(sheet: Sheet) -> Unreadable:
    if _is_transposed(sheet):
        cure = "Copy the table and paste it with Transpose, so that each job has a row."
        return Unreadable("The jobs run across the sheet.", cure, sheet.whole)
    return Unreadable("No table of jobs was found.", _EXAMPLE, sheet.whole)


def mention_unused(parts: SortedSheets, used: Sheet, findings: Findings) -> None:
    unused = [sheet for sheet in candidates(parts) if sheet is not used]
    rivals = [sheet for sheet in unused if (found := heading_candidate(sheet)) and found[1] == 2]
    if used.hidden:
        findings.note(f"The jobs are read from the hidden sheet {quoted(used.label)}.", doubtful=True)
    if unused:
        names = listed(quoted(sheet.label) for sheet in unused)
        text = f"The jobs are read from the sheet {quoted(used.label)}. Not used: {names}."
        findings.note(text, doubtful=any(sheet in rivals or key(sheet.name) in SHEETS for sheet in unused))
    kinds = ("Settings", "Shifts", "Changeovers", "Capacity", "Downtime", "Machines", "Routings")
    for sheet in (sheet for sheet in unused if sheet not in rivals):
        if kind := next((kind for kind in kinds if looks_like(kind, sheet)), None):
            text = f"The sheet {quoted(sheet.label)} is not used. To plan with it, name it {kind}."
            findings.note(text, doubtful=True)
