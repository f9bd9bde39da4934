"""Finds the heading and the rows of an optional sheet."""

from dataclasses import dataclass, field

from sheets import limits
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, Sheet, shown
from sheets.reading.findings import Findings, Place, listed, quoted
from sheets.reading.headings import understand
from sheets.reading.profiles.fit import Fit, is_unwanted
from sheets.reading.table import Table, plain_table
from sheets.reading.words import nearly
from sheets.reading.words.sheets import COLUMNS, REQUIRED_COLUMNS
from sheets.rule_sheets import RULE_SHEETS


@dataclass
class RuleTable:
    """The cells of a rule sheet. `columns` is by heading; `units` holds seconds, by column."""

    kind: str
    sheet: Sheet
    columns: dict[str, int]
    units: dict[int, int | None]
    rows: dict[int, Row]
    origins: dict[int, Place] = field(default_factory=dict)  # where the rows were made from a matrix

    def at(self, row: int, name: str) -> Place:
        if self.origins:
            return self.origins[row]
        return self.sheet.at(row, self.columns.get(name, min(self.columns.values())))

    def cells(self, name: str) -> list[Cell]:
        column = self.columns.get(name, -1)
        return [row[column] for row in self.rows.values() if column in row]

    def seconds(self, name: str) -> int | None:
        return self.units.get(self.columns.get(name, -1))


def columns_in(kind: str, row: Row) -> dict[str, int]:
    known, found = COLUMNS[kind], {}
    for column, cell in sorted(row.items(), reverse=True):
        word = understand(shown(cell)).key
        if name := known.get(word) or known.get(nearly(word, known) or ""):
            found[name] = column
    if kind == "Machines" and "Group" in found and "Machine" not in found:  # each work centre is one machine
        found["Machine"] = found.pop("Group")
    return found


def heading_of(kind: str, sheet: Sheet) -> tuple[int, dict[str, int]]:
    found = ((index, columns_in(kind, row)) for index, row in sheet.top(limits.ROWS_ABOVE_HEADING).items())
    return max(found, key=lambda heading: len(heading[1]), default=(0, {}))


def rule_table(kind: str, sheet: Sheet, fit: Fit | None, findings: Findings) -> RuleTable | None:
    all_rows = sheet.rows()
    if fit is not None:
        return _as_the_profile_says(kind, plain_table(sheet, all_rows, fit.heading_row), fit, findings)
    heading_row, columns = heading_of(kind, sheet)
    if missing := [name for name in REQUIRED_COLUMNS[kind] if name not in columns]:
        if kind == "Changeovers" and (matrix := _from_matrix(sheet, all_rows, findings)):
            return matrix
        if kind == "Holidays" and (days := _list_of_days(sheet, all_rows)):
            return days
        if any(len(row) > 1 for row in all_rows.values()):
            findings.mistake(
                f"The sheet has no column {listed(missing)}.",
                f"Head its columns {listed(dict.fromkeys(COLUMNS[kind].values()))}; "
                "or rename the sheet if it is not meant for planning.",
                sheet.at(heading_row, min(all_rows[heading_row])),
            )
        return None
    table = plain_table(sheet, all_rows, heading_row)
    for column, heading in table.headings.items():
        if column not in columns.values():
            # It may be a column of ours under another name, and without it the rule would be wrong.
            usual = (c.heading for c in RULE_SHEETS[kind].columns if c.since == 1 and kind != "Holidays")
            lacking = [name for name in usual if name not in columns]
            text = f"The column {quoted(heading.text)} is not used."
            text += f" The sheet has no column {listed(lacking)}." if lacking else ""
            findings.note(text, table.at_heading(column), doubtful=bool(lacking))
    rows = {}
    for index, row in table.rows.items():
        cells = [row[column] for column in columns.values() if column in row]
        lone = len(cells) == 1 and kind not in ("Machines", "Set aside")
        if lone and len(shown(cells[0]).split()) > 2 and not marks.looks_like_date(cells[0]):
            findings.note(f"Row {index + 1} is left out: it reads as a note.", sheet.whole)
        elif cells and row != all_rows[heading_row]:
            rows[index] = row
    if kind in ("Shifts", "Downtime") and "Machine" in columns:
        for index in [index for index, row in rows.items() if columns["Machine"] not in row][:1]:
            text = "A blank Machine is read as all machines, not as the one above."
            findings.note(text, sheet.at(index, columns["Machine"]), doubtful=True)
    if hidden := sorted(sheet.hidden_rows & rows.keys()):
        text = f"Hidden rows are read like the others: {listed(index + 1 for index in hidden)}."
        findings.note(text, sheet.whole, doubtful=True)
    return RuleTable(kind, sheet, columns, {column: table.seconds(column) for column in table.headings}, rows)


def _as_the_profile_says(kind: str, table: Table, fit: Fit, findings: Findings) -> RuleTable | None:
    standard, unwanted = fit.standard(table), fit.unwanted(table)
    columns = columns_in(kind, dict(standard))
    missing = [name for name in REQUIRED_COLUMNS[kind] if name not in columns]
    unknown = [quoted(text) for column, text in standard.items() if column not in columns.values()]
    if missing or unknown:
        text = f"gives no {listed(missing)}" if missing else f"gives {listed(unknown)}, which is not used"
        cure = f"Use the headings {listed(dict.fromkeys(COLUMNS[kind].values()))}."
        findings.mistake(f"The profile's table of {kind} {text}.", cure, table.sheet.whole)
        findings.uncertain.add(table.sheet.label)
        return None
    rows = {
        index: row
        for index, row in table.rows.items()
        if not (row.keys().isdisjoint(standard) or is_unwanted(row, unwanted))
    }
    units = {column: understand(text).seconds or table.seconds(column) for column, text in standard.items()}
    return RuleTable(kind, table.sheet, columns, units, rows)


def _list_of_days(sheet: Sheet, rows: dict[int, Row]) -> RuleTable | None:
    """One column of dates, under any heading or none."""
    dated = {
        index: {c for c, cell in row.items() if marks.looks_like_date(cell)} for index, row in rows.items()
    }
    columns = set().union(*dated.values())
    if len(columns) != 1:
        return None
    first = min(index for index, found in dated.items() if found)
    return RuleTable(
        "Holidays", sheet, {"From": columns.pop()}, {}, {i: row for i, row in rows.items() if i >= first}
    )


def _from_matrix(sheet: Sheet, rows: dict[int, Row], findings: Findings) -> RuleTable | None:
    """Families down the first column and along the first row, with the times where they cross."""
    top = next((index for index, row in rows.items() if len(row) > 1), None)
    body = {index: row for index, row in rows.items() if top is not None and index > top}
    if top is None or not body:
        return None
    left = min(map(min, body.values()))
    after = {column: cell for column, cell in rows[top].items() if column > left}
    if len({*map(shown, after.values())} & {shown(row.get(left)) for row in body.values()}) < 2:
        return None
    table = RuleTable("Changeovers", sheet, {"From": 0, "To": 1, "Time": 2}, {}, {})
    table.units[2] = understand(shown(rows[top].get(left))).seconds
    for index, row in body.items():
        for column in sorted(row.keys() & after.keys()):
            table.origins[len(table.rows)] = sheet.at(index, column)
            table.rows[len(table.rows)] = {1: after[column], 2: row[column]} | (
                {0: row[left]} if left in row else {}
            )
    text = "The changeovers are read from the family of each row to that of each column, on all machines."
    findings.note(text, sheet.at(top, left), doubtful=True)
    return table
