"""Applies a run of edits. One that cannot be read is refused alone; the others go through."""

from collections.abc import Iterable, Set
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from types import ModuleType

from planning.edits.cells.values import unused_name
from planning.edits.edit import BadEdit, Edit
from planning.edits.renames import Renames, edited
from planning.edits.spelling import respelled
from planning.edits.tables import job_edits, machine_edits, routing_edits, rule_edits, setting_edits
from planning.edits.tables.first_names import FirstNames
from sheets.reading.findings import Unreadable
from sheets.rule_sheets import RULE_SHEETS
from shop.links import relinked
from shop.model import Shop
from shop.scenario import Scenario
from shop.text import listing, shortened


@dataclass(frozen=True)
class Outcome:
    shop: Shop
    label: str  # for Undo
    refusals: list[str]
    renames: Renames
    applied: int  # edits that were not refused

    def onto(self, scenario: Scenario) -> Scenario:
        return edited(scenario, self.shop, self.renames)


def edit_scenario(scenario: Scenario, edits: list[Edit], today: date) -> Outcome:
    planned = {job.name for job in scenario.plan.shop.jobs} if scenario.plan else set()
    return apply_edits(scenario.shop, edits, today, planned)


def apply_edits(shop: Shop, edits: list[Edit], today: date, planned_jobs: Set[str] = frozenset()) -> Outcome:
    """A new job gets none of the names in `planned_jobs`, or it would take that job's place in the plan."""
    first, first_names = shop, FirstNames(shop)
    labels: list[str] = []
    refusals: list[str] = []

    def applied(shop: Shop, run: Iterable[Edit]) -> Shop:
        for edit in run:
            editor, label = _editor(edit), "An edit"
            if editor is job_edits and edit.action == "add_row":
                names = {job.name for job in shop.jobs}
                edit = replace(edit, text=unused_name("New job ", names, planned_jobs))
            try:
                label = editor.describe(shop, edit)
                before, shop = shop, editor.apply(shop, edit, today)
                first_names.follow(edit, before, shop)
                labels.append(label)
            except (BadEdit, Unreadable) as reason:
                refusals.append(f"{label}: not saved. {reason}")
            except LookupError:
                refusals.append(f"{label}: not saved. Its row or column is no longer there.")
        return shop

    for row, run in groupby(edits, _job_row):
        if row is None or not (found := job_edits.locate(shop, row)):
            shop = applied(shop, run)
            continue
        # One job at a time, or a large paste would copy the whole list of jobs for every cell.
        index, place = found
        alone = applied(replace(shop, jobs=(shop.jobs[index],)), (replace(edit, row=place) for edit in run))
        shop = replace(shop, jobs=shop.jobs[:index] + alone.jobs + shop.jobs[index + 1 :])
    label = labels[0] if len(labels) == 1 else f"{len(labels):,} edits"
    renames = first_names.renames(shop)
    if names := {**dict.fromkeys(renames.removed_jobs - {job.name for job in shop.jobs}), **renames.jobs}:
        shop = replace(shop, jobs=relinked(shop.jobs, names))
    if labels:
        shop = respelled(shop, first)
    return Outcome(setting_edits.with_plan_start(shop, today), label, refusals, renames, len(labels))


def overtaken(edits: list[Edit]) -> list[str]:
    """The refusal of edits whose rows or columns have since been replaced, if there are any."""
    named = (
        f"“{shortened(edit.text, 30)}”" if edit.text else "a tick" if edit.action == "tick" else "a change"
        for edit in edits
    )
    return [f"Not saved, because the table was replaced meanwhile: {listing(named)}."] if edits else []


def _job_row(edit: Edit) -> int | None:
    """The row, if the edit changes one cell of one job and needs to know no other."""
    alone = edit.action in ("set", "tick") and edit.column not in ("After", "Product")
    return edit.row if _editor(edit) is job_edits and alone else None


def _editor(edit: Edit) -> ModuleType:
    if edit.table == "settings":
        return setting_edits
    if edit.table in RULE_SHEETS:
        return rule_edits
    if edit.action.endswith("_machine"):
        return machine_edits
    return routing_edits if edit.table == "routings" else job_edits
