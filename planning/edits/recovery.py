"""Saves edits that were made under an earlier session, which may have saved the first few before it ended."""

from dataclasses import dataclass, replace
from datetime import date

from planning.edits.apply import edit_scenario, overtaken
from planning.edits.edit import Parcel, session_of
from shop.text import count
from store.deliveries import Delivered, Delivery, last_delivered, record_alone
from store.scenarios import SavedScenario, ScenarioStore


@dataclass(frozen=True)
class Recovery:
    plan: str  # the saved plan that was edited
    saved: SavedScenario | None  # where the edits are now: that plan, or a copy if it has changed since
    applied: int
    refusals: list[str]


def recover(store: ScenarioStore, parcel: Parcel, today: date) -> Recovery | None:
    """None if every edit had been dealt with. Raises Conflict if the plan is changed at the same moment."""
    last = last_delivered(store.path, parcel.client)
    delivery = Delivery(parcel.client, parcel.edits[-1].number)
    fresh = [edit for edit in parcel.edits if edit.number > last.number]
    if not fresh:
        return None
    base = last if len(fresh) < len(parcel.edits) else Delivered(0, parcel.plan, parcel.shop)
    saved, shop = store.open(base.plan), store.shop(base.shop)
    if saved is None or shop is None:
        record_alone(store.path, delivery, base.plan, base.shop)
        lost = count(len(fresh), "earlier edit")
        return Recovery(
            base.plan, None, 0, [f"{lost} could not be saved: the data that was edited is no longer kept."]
        )

    # The table never showed the effect of an undo, so the edits after it were made without that.
    undone = any(edit.action == "undo" and edit.number <= last.number for edit in parcel.edits)
    edits, stale, refusals = [], [], []
    for edit in fresh:
        if edit.action == "undo":
            refusals = ["Undo did not reach Duewise. Press it again."]
        elif undone or (edit.epoch != parcel.epoch and session_of(edit.epoch) == session_of(parcel.epoch)):
            stale.append(edit)
        else:
            edits.append(edit)
    began = replace(saved.scenario, shop=shop)
    outcome = edit_scenario(began, edits, today)
    if outcome.shop == shop:
        record_alone(store.path, delivery, base.plan, base.shop)
    else:
        if saved.shop_digest != base.shop:
            saved = store.create(f"{saved.name} (copy)", began)
        saved = store.change(saved.id, saved.edition, outcome.label, outcome.onto, delivery)
    return Recovery(base.plan, saved, outcome.applied, [*refusals, *overtaken(stale), *outcome.refusals])
