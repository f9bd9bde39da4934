"""What holds for the whole plan: the time unit, the start, the horizon and the objective."""

from planning.edits.cells.values import moment_hint, moment_text
from planning.edits.tables.setting_edits import NO_UNIT, UNDATED
from shop.model import Shop, TimeUnit
from solver.problem import Objective
from ui.editor.table import CellText, EditableColumn, EditableTable


def table(shop: Shop, everything: bool = False) -> EditableTable:
    """Without `everything`, only what this shop uses."""
    units = (NO_UNIT, *(unit.value for unit in TimeUnit))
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
                EditableColumn("Undated jobs", "Undated jobs", hint=hint, choices=UNDATED),
                UNDATED[shop.undated_last],
            )
        )
    return EditableTable(
        "settings", "Settings", "", [column for column, _ in shown], [[text for _, text in shown]]
    )


def _unit_text(shop: Shop) -> str:
    return shop.unit.value if shop.unit else NO_UNIT
