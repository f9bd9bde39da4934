"""What an edit of a rule sheet does to the shop."""

from dataclasses import replace
from datetime import date, time
from fractions import Fraction
from itertools import chain
from typing import Any

from planning.edits.cells import kinds
from planning.edits.edit import Edit
from sheets.rule_sheets import RULE_SHEETS
from shop.availability import resource_names
from shop.model import Capacity, Changeover, Downtime, Holiday, MachineEntry, Moment, Shift, Shop


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    sheet = RULE_SHEETS[edit.table]
    rows = list(sheet.rows(shop))
    if edit.action == "add_row":
        rows.append(_new_row(shop, edit.table, today))
    elif edit.action == "remove_row":
        del rows[edit.row]
    else:
        column = {column.heading: column for column in sheet.columns}[edit.column]
        rows[edit.row] = replace(rows[edit.row], **{column.field: kinds.read(column, edit.text, shop, today)})
    changed: dict[str, Any] = {sheet.field: tuple(rows)}
    return replace(shop, **changed)


def describe(shop: Shop, edit: Edit) -> str:
    if edit.action == "set":
        return f"{edit.table}, row {edit.row + 1}, {edit.column}"
    return f"{'Add' if edit.action == 'add_row' else 'Remove'} {RULE_SHEETS[edit.table].noun}"


def _new_row(shop: Shop, name: str, today: date) -> object:
    """Something to type over. New downtime is flagged until it has a length."""
    start: Moment = shop.plan_start or Fraction(0)
    unlisted = (
        name for name in shop.machines if all(entry.machine != name for entry in shop.machine_entries)
    )
    return {
        "Shifts": Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),
        "Downtime": Downtime(next(iter(shop.machines), None), start, start),
        "Changeovers": Changeover(None, None, next(iter(shop.families), "Family"), Fraction(0)),
        "Capacity": Capacity(next(iter(resource_names(shop)), "Operator"), 1),
        "Holidays": Holiday(None, shop.plan_start.date() if shop.plan_start else today),
        "Machines": MachineEntry(next(chain(unlisted, shop.machines), "Machine")),
    }[name]
