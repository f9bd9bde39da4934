"""The input sheets, written so that they read back as the same shop."""

from collections.abc import Sequence

from sheets.columns import Column, Kind
from sheets.export.job_sheets import write_jobs, write_routings
from sheets.export.values import closing_cell, sheet_column
from sheets.export.writer import INPUT_TAB, SheetColumn, Value, Writer
from sheets.format import FORMAT_VERSION, VERSION_SETTING
from sheets.rule_sheets import RULE_SHEETS
from shop.model import MachineEntry, Shop


def write_inputs(book: Writer, shop: Shop, with_empty_sheets: bool = False) -> None:
    write_jobs(book, shop)
    if shop.routings or with_empty_sheets:
        write_routings(book, shop)
    book.table(book.sheet("Settings", INPUT_TAB), 0, _settings(shop))
    for name, sheet in RULE_SHEETS.items():
        rows = _every_machine(shop) if sheet.row is MachineEntry else sheet.rows(shop)
        if rows or (with_empty_sheets and name != "Set aside"):
            columns = [
                _rule_column(shop, column, rows)
                for column in sheet.columns
                if column.since == 1 or not rows or any(getattr(row, column.field) for row in rows)
            ]
            book.table(book.sheet(name, INPUT_TAB), 0, columns)


def _every_machine(shop: Shop) -> list[MachineEntry]:
    """Without a grid, only this sheet keeps the machines' order, and those that have no work."""
    if shop.fits_a_grid and not shop.machine_entries:
        return []
    entries: dict[str, list[MachineEntry]] = {name: [] for name in shop.machines}
    for entry in shop.machine_entries:
        entries.setdefault(entry.machine, []).append(entry)
    return [entry for name, own in entries.items() for entry in own or [MachineEntry(name)]]


def _rule_column(shop: Shop, column: Column, rows: Sequence[object]) -> SheetColumn:
    values = [getattr(row, column.field) for row in rows]
    if column.kind is Kind.MACHINE_OR_ALL:
        every = "*" if any(machine.casefold() == "all" for machine in shop.machines) else "all"
        values = [every if name is None else name for name in values]
    return sheet_column(column, values, roomy=True)


def _settings(shop: Shop) -> list[SheetColumn]:
    settings: dict[str, Value] = {
        "Time unit": shop.unit.value if shop.unit else None,
        "Plan start": shop.plan_start,
        "Time horizon": closing_cell(shop.horizon),
        "Objective": shop.objective.value,
        "Undated jobs": "last" if shop.undated_last else None,
        VERSION_SETTING: FORMAT_VERSION,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return [
        SheetColumn("Setting", list(given), width=18),
        SheetColumn("Value", list(given.values()), width=28),
    ]
