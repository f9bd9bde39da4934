"""What holds for the whole plan: the time unit, the start, the horizon and the objective."""

from dataclasses import replace
from datetime import date, datetime, time

from shop.model import Shop, TimeUnit
from shop.validate import uses_dates
from solver.problem import Objective
from ui.editor.cells import moment_hint, moment_text, read_moment
from ui.editor.table import BadEdit, CellText, Edit, EditableColumn, EditableTable

_NO_UNIT = "not stated"
_UNDATED = ("need a date", "last")


def table(shop: Shop, everything: bool = False) -> EditableTable:
    """Without `everything`, only what this shop uses."""
    units = (_NO_UNIT, *(unit.value for unit in TimeUnit))
    unit_hint = "What the times are counted in. Changing it does not convert them."
    horizon_hint = f"Every job must end by then. {moment_hint(shop)}"
    start = shop.plan_start.isoformat(timespec="minutes") if shop.plan_start else ""
    shown: list[tuple[EditableColumn, CellText]] = [
        (EditableColumn("Time unit", "Time unit", hint=unit_hint, choices=units), _unit_text(shop))
    ]
    if everything or shop.plan_start:
        shown.append(
            (EditableColumn("Plan start", "Plan start", "date", "Nothing starts before this"), start)
        )
    horizon = EditableColumn("Time horizon", "Time horizon", hint=horizon_hint, blank="no limit")
    shown.append((horizon, moment_text(shop.horizon, shop)))
    if everything:
        objectives = tuple(objective.value for objective in Objective)
        shown.append(
            (EditableColumn("Objective", "Aim for the least", choices=objectives), shop.objective.value)
        )
    if everything or shop.undated_last:
        hint = "With last, they cost nothing and run where they make no other job late."
        shown.append(
            (
                EditableColumn("Undated jobs", "Undated jobs", hint=hint, choices=_UNDATED),
                _UNDATED[shop.undated_last],
            )
        )
    return EditableTable(
        "settings", "Settings", "", [column for column, _ in shown], [[text for _, text in shown]]
    )


def apply(shop: Shop, edit: Edit) -> Shop:
    match edit.column:
        case "Time unit":
            return replace(shop, unit=None if edit.text == _NO_UNIT else TimeUnit(edit.text))
        case "Plan start":
            if not edit.text and (shop.shifts or uses_dates(shop)):
                raise BadEdit("Dates and shifts need a plan start. Pick a date and a time.")
            if edit.text and shop.unit is None:
                raise BadEdit("Choose the time unit first.")
            return replace(shop, plan_start=_read_start(edit.text))
        case "Undated jobs":
            return replace(shop, undated_last=edit.text == _UNDATED[True])
        case "Objective":
            return replace(shop, objective=Objective(edit.text))
    return replace(shop, horizon=read_moment(edit.text, shop))


def describe(shop: Shop, edit: Edit) -> str:
    return edit.column


def with_plan_start(shop: Shop) -> Shop:
    """The first date or shift makes the plan start today, as it does in a workbook."""
    if shop.plan_start is None and (shop.shifts or uses_dates(shop)):
        return replace(shop, plan_start=datetime.combine(date.today(), time()))
    return shop


def _unit_text(shop: Shop) -> str:
    return shop.unit.value if shop.unit else _NO_UNIT


def _read_start(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text) if text else None
    except ValueError:
        raise BadEdit("Pick a date and a time, with a year of four digits.") from None
