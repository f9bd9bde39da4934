"""What an edit of a setting does to the shop."""

from dataclasses import replace
from datetime import date, datetime, time

from planning.edits.cells.values import read_moment
from planning.edits.edit import BadEdit, Edit
from shop.model import Shop, TimeUnit
from shop.validate import uses_dates
from solver.problem import Objective

NO_UNIT = "not stated"
UNDATED = ("need a date", "last")


def apply(shop: Shop, edit: Edit, today: date) -> Shop:
    match edit.column:
        case "Time unit":
            return replace(shop, unit=None if edit.text == NO_UNIT else TimeUnit(edit.text))
        case "Plan start":
            if not edit.text and (shop.shifts or uses_dates(shop)):
                raise BadEdit("Dates and shifts need a plan start. Pick a date and a time.")
            if edit.text and shop.unit is None:
                raise BadEdit("Choose the time unit first.")
            return replace(shop, plan_start=_read_start(edit.text))
        case "Undated jobs":
            return replace(shop, undated_last=edit.text == UNDATED[True])
        case "Objective":
            return replace(shop, objective=Objective(edit.text))
    return replace(shop, horizon=read_moment(edit.text, shop, today))


def describe(shop: Shop, edit: Edit) -> str:
    return edit.column


def with_plan_start(shop: Shop, today: date) -> Shop:
    """The first date or shift makes the plan start today, as it does in a workbook."""
    if shop.plan_start is None and (shop.shifts or uses_dates(shop)):
        return replace(shop, plan_start=datetime.combine(today, time()))
    return shop


def _read_start(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text) if text else None
    except ValueError:
        raise BadEdit("Fill in the day, the month, the year and the time of day.") from None
