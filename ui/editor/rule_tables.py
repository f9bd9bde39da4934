"""The rule sheets as tables, with the headings that the workbook uses."""

from dataclasses import replace

from planning.edits.cells import kinds
from planning.edits.tables.rule_edits import lacking, table_rows
from sheets.rule_sheets import RULE_SHEETS
from shop.doubtful_rules import idle_rules, short_weeks
from shop.fault import Fault
from shop.model import Shop, UnfinishedRule
from shop.text import listing
from ui.editor.table import CellText, EditableTable, editable

_WIDTH = 130  # pixels


def table(shop: Shop, name: str, faults: list[Fault]) -> EditableTable:
    sheet = RULE_SHEETS[name]
    shown = [(column.field, kinds.formatter(column, shop)) for column in sheet.columns]
    rows: list[list[CellText]] = []
    places, unfinished = [], []  # the first holds the row of each finished rule
    for place, row in enumerate(table_rows(shop, name)):
        if isinstance(row, UnfinishedRule):
            rows.append([row.cells.get(column.heading, "") for column in sheet.columns])
            words = f"This row has no effect until you fill in {listing(lacking(row))}."
            unfinished += [(place, heading, words) for heading in lacking(row)]
        else:
            rows.append([show(getattr(row, field)) for field, show in shown])
            places.append(place)

    def flags(found: list[Fault]) -> list[tuple[int, str, str]]:
        return [
            (places[fault.row], fault.field or "", fault.message)
            for fault in found
            if fault.sheet == name and fault.row is not None
        ]

    doubts = flags([*idle_rules(shop), *(week.doubt for week in short_weeks(shop))])
    columns = [replace(editable(column, shop), width=_WIDTH) for column in sheet.columns]
    if not sheet.columns[0].required:  # which only an unfinished row leaves empty
        columns[0] = replace(columns[0], blank="all")
    return EditableTable(name, name, sheet.noun, columns, rows, flags(faults), doubts=unfinished + doubts)
