"""The rule sheets as tables, with the headings that the workbook uses."""

from dataclasses import replace

from planning.edits.cells import kinds
from sheets.rule_sheets import RULE_SHEETS
from shop.fault import Fault
from shop.model import Shop
from ui.editor.table import CellText, EditableTable, editable

_WIDTH = 130  # pixels


def table(shop: Shop, name: str, faults: list[Fault]) -> EditableTable:
    sheet = RULE_SHEETS[name]
    shown = [(column.field, kinds.formatter(column, shop)) for column in sheet.columns]
    rows: list[list[CellText]] = [
        [show(getattr(row, field)) for field, show in shown] for row in sheet.rows(shop)
    ]
    flags = [
        (fault.row, fault.field or "", fault.message)
        for fault in faults
        if fault.sheet == name and fault.row is not None
    ]
    columns = [replace(editable(column, shop), width=_WIDTH) for column in sheet.columns]
    return EditableTable(name, name, sheet.noun, columns, rows, flags)
