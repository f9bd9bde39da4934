"""Shifts, downtime, changeovers and capacity as tables, with the headings that the workbook uses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import time
from fractions import Fraction
from typing import Any

from sheets.clock import format_days
from sheets.reading import typed
from sheets.rules import resource_names
from sheets.shop import Capacity, Changeover, Downtime, Moment, Shift, Shop
from sheets.validate import Fault
from ui.editor.cells import moment_hint, moment_text, number_text, read_amount, read_moment
from ui.editor.table import BadEdit, Cell, Column, Edit, Table

NOUNS = {"Shifts": "shift", "Downtime": "downtime", "Changeovers": "changeover", "Capacity": "capacity"}


@dataclass(frozen=True)
class _Field:
    attribute: str
    column: Column
    show: Callable[[Any], str]
    read: Callable[[str], Any]


def table(shop: Shop, name: str, faults: list[Fault]) -> Table:
    fields = _fields(shop, name)
    rows: list[list[Cell]] = [
        [field.show(getattr(row, field.attribute)) for field in fields] for row in _rows(shop, name)
    ]
    flags = [
        (fault.row, fault.field or "", fault.message)
        for fault in faults
        if fault.sheet == name and fault.row is not None
    ]
    return Table(name, name, NOUNS[name], [field.column for field in fields], rows, flags)


def apply(shop: Shop, edit: Edit) -> Shop:
    rows = list(_rows(shop, edit.table))
    if edit.action == "add_row":
        rows.append(_new_row(shop, edit.table))
    elif edit.action == "remove_row":
        del rows[edit.row]
    else:
        field = {field.column.key: field for field in _fields(shop, edit.table)}[edit.column]
        rows[edit.row] = replace(rows[edit.row], **{field.attribute: field.read(edit.text)})
    changed: dict[str, Any] = {edit.table.lower(): tuple(rows)}
    return replace(shop, **changed)


def describe(shop: Shop, edit: Edit) -> str:
    if edit.action == "set":
        return f"{edit.table}, row {edit.row + 1}, {edit.column}"
    return f"{'Add' if edit.action == 'add_row' else 'Remove'} {NOUNS[edit.table]}"


def _rows(shop: Shop, name: str) -> tuple[Any, ...]:
    return getattr(shop, name.lower())


def _new_row(shop: Shop, name: str) -> Shift | Downtime | Changeover | Capacity:
    """Something to type over. New downtime is flagged until it has a length."""
    start: Moment = shop.plan_start or Fraction(0)
    return {
        "Shifts": Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),
        "Downtime": Downtime(next(iter(shop.machines), None), start, start),
        "Changeovers": Changeover(None, None, next(iter(_families(shop)), "Family"), Fraction(0)),
        "Capacity": Capacity(next(iter(resource_names(shop)), "Operator"), 1),
    }[name]  # type: ignore[return-value]


def _families(shop: Shop) -> tuple[str, ...]:
    return tuple(dict.fromkeys(job.family for job in shop.jobs if job.family))


def _fields(shop: Shop, name: str) -> list[_Field]:
    def field(attribute: str, heading: str, show: Callable, read: Callable, **looks: Any) -> _Field:
        return _Field(attribute, Column(heading, heading, width=130, **looks), show, read)

    def moment(attribute: str, heading: str, blank: str | None = None) -> _Field:
        def read(text: str) -> Moment | None:
            return read_moment(text, shop) if blank else _given(read_moment(text, shop))

        hint = moment_hint(shop)
        return field(attribute, heading, lambda at: moment_text(at, shop), read, hint=hint, blank=blank)

    def read_machine(text: str) -> str | None:
        return None if text not in shop.machines and text.lower() in ("", "all") else text

    def read_before(text: str) -> str | None:
        return None if text.lower() in ("", "(start)") else text

    def read_changeover(text: str) -> Fraction:
        return typed.duration(text, shop.unit) or Fraction(0)

    machine = field(
        "machine", "Machine", lambda it: it or "all", read_machine, choices=("all", *shop.machines)
    )
    families = _families(shop)
    if name == "Shifts":
        return [
            machine,
            field("days", "Days", format_days, typed.weekdays, hint="Such as Mon-Fri, or Mon, Wed"),
            field("start", "From", "{:%H:%M}".format, typed.time_of_day, hint="Such as 06:00"),
            field("end", "To", "{:%H:%M}".format, typed.time_of_day, hint="May be past midnight"),
        ]
    if name == "Downtime":
        pause = field("may_pause", "Work may pause", _yes_or_no, _read_yes, choices=("yes", "no"))
        return [machine, moment("start", "From"), moment("end", "To"), pause]
    if name == "Changeovers":
        return [
            machine,
            field("before", "From", lambda it: it or "(start)", read_before, choices=("(start)", *families)),
            field("after", "To", str, _given, choices=families),
            field("time", "Time", number_text, read_changeover, kind="number"),
        ]
    return [
        field("resource", "Resource", str, _given, choices=(*resource_names(shop), *shop.machines)),
        field("units", "Units", str, _read_units, kind="number"),
        moment("start", "From", blank="the start"),
        moment("end", "To", blank="for good"),
    ]


def _given(value: Any) -> Any:
    if value is None or value == "":
        raise BadEdit("This cell cannot be empty. To remove the row, use its ⋮ menu.")
    return value


def _yes_or_no(value: bool) -> str:
    return "yes" if value else "no"


def _read_yes(text: str) -> bool:
    if text.lower() not in ("yes", "y", "no", "n", ""):
        raise BadEdit("Type yes or no.")
    return text.lower().startswith("y")


def _read_units(text: str) -> int:
    units = read_amount(text)
    if units.denominator != 1:
        raise BadEdit("Type a whole number.")
    return int(units)
