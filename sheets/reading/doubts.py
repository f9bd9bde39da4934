"""The tables as the planner is shown them: each with its reading or, where that is open, a best guess."""

from collections.abc import Mapping

from sheets import limits
from sheets.job_columns import Role
from sheets.profile import NOTHING, TableProfile
from sheets.reading.cells import Sheet
from sheets.reading.findings import Findings, quoted
from sheets.reading.job_sheet import candidates
from sheets.reading.outcome import Question
from sheets.reading.profiles.guess import guess_tables
from sheets.reading.profiles.write import table_preview
from sheets.reading.table import Table, likeliest_heading_row, plain_table
from sheets.reading.workbook import SortedSheets

_SAMPLE = 3000  # rows of a sheet that may not be needed at all
_ORDER = ("Jobs", "Routings", "Machines")


def publish_tables(
    parts: SortedSheets, read: Mapping[Sheet, tuple[Table, TableProfile]], findings: Findings
) -> None:
    """Asks about every file that is not used, and about sheets that a table of codes seems to need."""
    tables = {sheet.label: table for sheet, (table, _) in read.items()}
    known = {sheet.label: profile for sheet, (_, profile) in read.items()}
    for sheet, fit in parts.fits.items():
        if sheet not in read and fit.holds != "Jobs":
            tables[sheet.label], known[sheet.label] = _sampled(sheet, fit.heading_row), fit.profile
    coded = bool(findings.uncertain) or (findings.context.can_ask and bool(findings.choices.profile.tables))
    used = {sheet.file for sheet in read}
    spare = [sheet for sheet in candidates(parts) if sheet not in read and sheet not in parts.fits]
    apart = {sheet.label for sheet in spare if not (sheet.file in used or parts.uses(sheet.file))}
    for sheet in spare:
        if (coded or sheet.label in apart) and (row := likeliest_heading_row(sheet)) is not None:
            tables[sheet.label] = _sampled(sheet, row)
        elif sheet.label in apart:
            findings.mistake(
                "No table was found.", "Give it a row of headings, or leave the file out.", sheet.whole
            )
    for sheet in read:
        # Nothing but its place among the files made it the table of jobs.
        unnamed = all(
            heading.role not in (Role.JOB, Role.DUE) for heading in read[sheet][0].headings.values()
        )
        if (
            unnamed
            and sheet.label in findings.uncertain
            and sheet in parts.others
            and sheet not in parts.fits
        ):
            del known[sheet.label]
    guesses = guess_tables(tables, known) if findings.uncertain or tables.keys() - known.keys() else known
    for label in tables.keys() - known.keys():
        if label in apart or guesses[label].holds != NOTHING:
            findings.uncertain.add(label)
    # What an answered table still lacks, such as its times, may be in one that is not answered yet.
    answered = {sheet.label for sheet in parts.fits}
    waiting = answered if findings.uncertain - answered else set()
    previews = []
    for label, table in tables.items():
        if label in findings.uncertain and label not in known and len(tables) > 1:
            _ask(label, guesses[label].holds, findings)
        if findings.context.can_ask and (label in known or label in findings.uncertain):
            certain = label not in findings.uncertain - waiting
            previews.append(table_preview(table, known[label] if certain else guesses[label], certain))
    previews.sort(key=lambda table: (*_ORDER, table.reading.holds).index(table.reading.holds))
    findings.preview.tables = tuple(previews)


def _sampled(sheet: Sheet, heading_row: int) -> Table:
    return plain_table(sheet, sheet.top(limits.ROWS_ABOVE_HEADING + _SAMPLE), heading_row)


def _ask(label: str, likely: str, findings: Findings) -> None:
    holds = "Routings" if likely == NOTHING else likely
    cure = f'Give it the standard headings, or add a [[table]] with holds = "{holds}" to a profile.'
    findings.questions.append(Question(f"What does {quoted(label)} hold?", cure=cure, choice="table"))
