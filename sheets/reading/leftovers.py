"""Says what becomes of the columns that take no part in planning."""

from sheets.columns import Kind
from sheets.job_columns import FIELD_COLUMNS, Role
from sheets.reading.cells import letter
from sheets.reading.columns import Layout
from sheets.reading.contents import Contents
from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.table import Band
from sheets.reading.words import tokens
from sheets.reading.words.columns import NOT_MACHINES, UNUSED_IN_PLANNING

_RULES = [
    c.role
    for c in FIELD_COLUMNS
    if not c.basic and c.kind not in (Kind.PROCESSING_TIME, Kind.QUANTITY, Kind.TEXT)
]


def settle_unheaded(layout: Layout, content: Contents, findings: Findings) -> None:
    table, machines = layout.table, layout.columns(Role.MACHINE_TIME)
    first_rows: dict[int, int] = {}
    settled = set(layout.roles)
    for index, row in table.rows.items():
        if not settled.issuperset(row):
            first_rows |= dict.fromkeys(row.keys() - settled, index)
            settled.update(row)
    for column, index in sorted(first_rows.items()):
        place, found = table.sheet.at(index, column), content[column]
        if not table.sheet.name and column == max(table.headings) + 1 and found.times:
            # Most often a decimal comma in a comma-separated file, which shifts every later value.
            findings.mistake(
                "This row has more values than there are headings.",
                'Add the heading, or put quotation marks round a value that holds the separator: "1,5".',
                place,
            )
        elif found.times and layout.beside(column, machines):
            cure = "Enter the machine's name, or delete the column."
            findings.mistake("This column has times but no heading.", cure, table.at_heading(column))
        else:
            text = f"Column {letter(column)} has no heading and is left out."
            findings.note(text, place, doubtful=found.times > 0)
        layout.roles[column] = Role.IGNORED


def mention_carried(layout: Layout, findings: Findings) -> None:
    table, asked = layout.table, {question.column for question in findings.questions}
    carried = [
        c for c in layout.columns(Role.CARRIED) if c not in asked and table.bands.get(c) is not Band.CARRIED
    ]
    for column in table.bands.keys() - layout.chosen:
        role = table.headings[column].role
        if layout.roles[column] is Role.CARRIED and role in _RULES and layout.column(role) is None:
            text = (
                f"{quoted(layout.title(column))} stands under Other columns, so it does not affect the plan."
            )
            findings.note(text, table.at_heading(column), doubtful=True)
        if layout.roles[column] is Role.MACHINE_TIME and table.headings[column].key in NOT_MACHINES:
            text = (
                f"{quoted(layout.title(column))} stands under the heading of the times, so it is a machine."
            )
            findings.note(text, table.at_heading(column), doubtful=True)
    if carried:
        names = listed((quoted(layout.title(column)) for column in carried), most=21)
        findings.note(f"Carried through to the screen and the export, and not used in planning: {names}.")
    for column in carried:
        expected = table.seconds(column) or UNUSED_IN_PLANNING.intersection(tokens(layout.title(column)))
        if expected and column not in layout.chosen and layout.cells(column):
            text = f"{quoted(layout.title(column))} does not affect the plan."
            findings.note(text, table.at_heading(column), doubtful=True)
