"""What an edit of a rule sheet does to the shop."""

from dataclasses import replace
from datetime import date
from typing import Any

from planning.edits.cells import kinds
from planning.edits.edit import Edit
from planning.edits.renames import with_machines
from sheets.reading.typed import Names
from sheets.rule_sheets import RULE_SHEETS, RuleSheet
from shop.model import Shop, UnfinishedRule


def table_rows(shop: Shop, name: str) -> list[Any]:
    """The sheet's rules, with the unfinished ones in their places."""
    rows = list(RULE_SHEETS[name].rows(shop))
    for row in shop.unfinished_rules:
        if row.sheet == name:
            rows.insert(row.place, row)
    return rows


def lacking(row: UnfinishedRule) -> list[str]:
    """The headings of the cells that it waits for."""
    required = (column.heading for column in RULE_SHEETS[row.sheet].columns if column.required)
    return [heading for heading in required if not row.cells.get(heading)]


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    sheet, rows = RULE_SHEETS[edit.table], table_rows(shop, edit.table)
    if edit.action == "add_row":
        rows.append(UnfinishedRule(sheet.name, len(rows)))
    elif edit.action == "remove_row":
        del rows[edit.row]
    elif names := renamed_group(shop, edit):
        return with_machines(shop, names)
    else:
        rows[edit.row] = _with_cell(shop, sheet, rows[edit.row], edit, today)
    begun = [replace(row, place=place) for place, row in enumerate(rows) if isinstance(row, UnfinishedRule)]
    changed: dict[str, Any] = {
        sheet.field: tuple(row for row in rows if not isinstance(row, UnfinishedRule)),
        "unfinished_rules": (*(row for row in shop.unfinished_rules if row.sheet != sheet.name), *begun),
    }
    return replace(shop, **changed)


def describe(shop: Shop, edit: Edit) -> str:
    if edit.action == "set":
        return f"{edit.table}, row {edit.row + 1}, {edit.column}"
    return f"{'Add' if edit.action == 'add_row' else 'Remove'} {RULE_SHEETS[edit.table].noun}"


def renamed_group(shop: Shop, edit: Edit) -> dict[str, str]:
    """From the old name to the new, if a group's last row gets a name that no step or rule uses yet."""
    if (edit.table, edit.action, edit.column) != ("Machines", "set", "Group") or not edit.text:
        return {}
    row = table_rows(shop, edit.table)[edit.row]
    group = None if isinstance(row, UnfinishedRule) else row.group
    if group is None or sum(entry.group == group for entry in shop.machine_entries) > 1:
        return {}
    new = Names(other for other in shop.groups if other != group).find(edit.text) or edit.text
    used = {name for step in shop.all_steps for name in (*step.times, step.pinned_machine)}
    for rules in (shop.shifts, shop.downtime, shop.holidays, shop.changeovers):
        used.update(rule.machine for rule in rules)
    used.update(shop.machines, (rule.resource for rule in shop.capacity))
    return {} if new in used or group in shop.machines else {group: new}


def _with_cell(shop: Shop, sheet: RuleSheet, row: Any, edit: Edit, today: date) -> Any:
    column = {column.heading: column for column in sheet.columns}[edit.column]
    if not isinstance(row, UnfinishedRule):
        return replace(row, **{column.field: kinds.read(column, edit.text, shop, today)})
    if edit.text:
        kinds.read(column, edit.text, shop, today)  # so that a bad value is refused in its own cell
    row = replace(row, cells={**row.cells, column.heading: edit.text})
    if lacking(row):
        return row
    texts = ((each, row.cells.get(each.heading, "")) for each in sheet.columns)
    return sheet.row(**{each.field: kinds.read(each, text, shop, today) for each, text in texts})
