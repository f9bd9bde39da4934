"""Saves the edits that the browser sends, each exactly once.

A run can be ended by the next click wherever it touches Streamlit, and a server can be killed. So what has
been dealt with is written in the same transaction as the change, and nowhere else is it relied on.
"""

import secrets
import threading
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby
from typing import Any

import streamlit as st

from planning.edits.apply import edit_scenario, overtaken
from planning.edits.edit import Edit, Parcel, session_of
from planning.edits.recovery import recover
from planning.edits.tables.rule_edits import table_rows
from planning.open_plan import OpenPlan
from sheets.rule_sheets import RULE_SHEETS
from shop.text import count
from store.deliveries import Delivery, last_delivered, record_alone
from store.scenarios import Conflict, SavedScenario
from ui.state import session, workspace
from ui.state.session import store, tab

_saving = threading.Lock()  # two tabs may find the same abandoned parcel


@dataclass
class Inbox:
    session: str = field(default_factory=lambda: secrets.token_hex(8))
    received: dict[str, int] = field(default_factory=dict)  # the last edit's number, by browser tab
    _refusals: dict[str, list[str]] = field(default_factory=dict)  # by saved plan
    _layouts: int = 0
    _seen: SavedScenario | None = None
    _generation: int = 0

    def refusals(self, held: OpenPlan) -> list[str]:
        """Those of the open plan, to read, add to or clear."""
        return self._refusals.setdefault(held.saved.id if held.saved else "", [])

    def epoch(self, held: OpenPlan) -> str:
        """Edits go by position. This changes when anything but they themselves replaces rows or columns."""
        if held.generation != self._generation and _layout(held.saved) != _layout(self._seen):
            self._layouts += 1
        self._seen, self._generation = held.saved, held.generation
        return f"{self.session}-{self._layouts}"


def inbox() -> Inbox:
    return st.session_state.setdefault("edit_inbox", Inbox())


@session.guarded()
def take_in(mail: dict[str, Any]) -> None:
    box = inbox()
    for sent in mail["parcels"]:
        client = sent["client"]
        if not sent["edits"] or sent["edits"][-1]["number"] <= box.received.get(client, 0):
            continue  # the last mail comes again with every click
        parcel = Parcel(**{**sent, "edits": [Edit(**edit) for edit in sent["edits"]]})
        with _saving:
            if earlier := [edit for edit in parcel.edits if session_of(edit.epoch) != box.session]:
                _recover(box, replace(parcel, edits=earlier), own=client == mail["client"])
            last = _last(client)
            fresh = (edit for edit in parcel.edits if edit.number > last)
            for undoing, run in groupby(fresh, lambda edit: edit.action == "undo"):
                (_undo if undoing else _save)(box, client, list(run))
            box.received[client] = _last(client)


def _last(client: str) -> int:
    return last_delivered(store().path, client).number


def _save(box: Inbox, client: str, edits: list[Edit]) -> None:
    held, delivery = tab(), Delivery(client, edits[-1].number)
    epoch = box.epoch(held)
    refusals = overtaken([edit for edit in edits if edit.epoch != epoch])
    outcome = held.saved and edit_scenario(
        held.saved.scenario, [edit for edit in edits if edit.epoch == epoch], date.today()
    )
    try:
        if outcome and held.saved and outcome.shop != held.saved.scenario.shop:
            held.save(outcome.label, outcome.onto, delivery)
        else:
            _pass_over(held, delivery)
    finally:
        box.epoch(held)
        if _last(client) == delivery.number:
            box.refusals(held).extend([*refusals, *(outcome.refusals if outcome else ())])


def _undo(box: Inbox, client: str, edits: list[Edit]) -> None:
    held = tab()
    for edit in edits:
        if held.saved and held.saved.undo_label:
            workspace.undo(Delivery(client, edit.number))
        if _last(client) < edit.number:  # there was nothing to undo, or another tab was first
            _pass_over(held, Delivery(client, edit.number))


def _pass_over(held: OpenPlan, delivery: Delivery) -> None:
    plan, shop = (held.saved.id, held.saved.shop_digest) if held.saved else ("", "")
    record_alone(store().path, delivery, plan, shop)


def _recover(box: Inbox, parcel: Parcel, own: bool) -> None:
    """`own`: this tab made the edits, and has been open all along."""
    held = tab()
    try:
        recovery = recover(store(), parcel, date.today())
    except Conflict:
        return _recover(box, parcel, own)
    if recovery is None:
        return
    saved = recovery.saved if recovery.applied else None
    if saved and held.saved and held.saved.id in (parcel.plan, recovery.plan):
        held.show(saved)
    box.refusals(held).extend(recovery.refusals)  # even another plan's, which may never be opened again
    if saved is None:
        return
    edits = count(recovery.applied, "edit")
    if saved.id != recovery.plan:
        held.messages.append(
            f"The plan had been changed elsewhere, so your {edits} went into a copy, “{saved.name}”."
        )
    elif not own:
        held.messages.append(f"Saved in “{saved.name}”: {edits} that had not reached Duewise.")


def _layout(saved: SavedScenario | None) -> object:
    """What each row and column of the tables stands for."""
    if saved is None:
        return None
    shop = saved.scenario.shop
    rules = [len(table_rows(shop, name)) for name in RULE_SHEETS]
    return (
        saved.id,
        shop.machines,
        shop.extra_columns,
        [(job.name, len(job.steps)) for job in shop.jobs],
        [(routing.product, len(routing.steps)) for routing in shop.routings],
        rules,
    )
