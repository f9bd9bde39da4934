"""Applies a run of edits. One that cannot be read is refused alone; the others go through."""

from dataclasses import dataclass
from types import ModuleType

from sheets.reading.typed import Unreadable
from sheets.shop import Shop
from ui.editor import job_edits, machine_edits, rule_tables, settings
from ui.editor.table import BadEdit, Edit


@dataclass(frozen=True)
class Outcome:
    shop: Shop
    label: str  # for Undo
    refusals: list[str]


def apply_edits(shop: Shop, edits: list[Edit]) -> Outcome:
    labels, refusals = [], []
    for edit in edits:
        editor, label = _editor(edit), "An edit"
        try:
            label = editor.describe(shop, edit)
            shop = editor.apply(shop, edit)
            labels.append(label)
        except (BadEdit, Unreadable) as reason:
            refusals.append(f"{label} was not changed. {reason}")
        except LookupError:
            refusals.append(f"{label} was not saved, as its row or column is no longer there.")
    label = labels[0] if len(labels) == 1 else f"{len(labels):,} edits"
    return Outcome(settings.with_plan_start(shop), label, refusals)


def _editor(edit: Edit) -> ModuleType:
    if edit.table == "settings":
        return settings
    if edit.table in rule_tables.NOUNS:
        return rule_tables
    return machine_edits if edit.action.endswith("_machine") else job_edits
