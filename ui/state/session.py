"""This tab's hold on one saved plan: which it is, what the tab has seen of it, and saving changes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import streamlit as st

from host.folders import earlier_data_folders
from planning import planner
from planning.uploads import Offer, Upload
from shop.scenario import Scenario
from store.database import StoreError, database_path
from store.deliveries import Delivery
from store.earlier import bring_along
from store.scenarios import Conflict, SavedScenario, ScenarioStore
from ui.text import plain


@dataclass
class Tab:
    """What one browser tab knows of its open plan."""

    saved: SavedScenario | None = None
    generation: int = 0  # rises whenever the data changes under the editors' feet
    behind: bool = False  # another tab has changed the plan
    forked_from: SavedScenario | None = None  # this tab's change went to a copy of that plan
    upload: Upload | None = None  # until the next change
    offer: Offer | None = None  # until it is taken, dropped, or another plan is opened
    messages: list[str] = field(default_factory=list)  # shown until the next change

    def show(self, saved: SavedScenario | None) -> None:
        """Touches nothing of Streamlit's, so no click can come between a change in the store and this."""
        vars(self).update(vars(Tab(saved, self.generation + 1)))


def tab() -> Tab:
    return st.session_state.setdefault("day_tab", Tab())


@dataclass
class Wishes:
    """What the planner has asked of the Schedule page. Unlike the Tab, it outlives the open plan."""

    wait: int = 10  # seconds for a solve
    plan_on_arrival: bool = False


def wishes() -> Wishes:
    return st.session_state.setdefault("wishes", Wishes())


def store() -> ScenarioStore:
    return _store_at(database_path())


@cache
def _store_at(path: Path) -> ScenarioStore:
    return ScenarioStore(path)


_started_up: set[Path] = set()
_starting_up = threading.Lock()


def start_up() -> list[str]:
    """Does its work once for the whole server, and returns sentences for the first tab."""
    said = []
    with _starting_up, suppress(StoreError):  # the page reports that, when it needs the store
        if database_path() not in _started_up:
            said = bring_along(store(), earlier_data_folders())
            _started_up.add(database_path())
            planner.recover(store())
    return said


@contextmanager
def guarded() -> Iterator[None]:
    """Ends the page with the reason when the store cannot be used: no change may pass for saved."""
    try:
        yield
    except StoreError as error:
        st.error(plain(str(error)), icon=":material/database_off:")
        st.stop()


def show(saved: SavedScenario | None) -> None:
    """Makes this the tab's plan."""
    tab().show(saved)
    keep_address()


def keep_address() -> None:
    """The address names the plan, so that a refresh or a bookmark finds it."""
    saved = tab().saved
    if saved is None:
        if "plan" in st.query_params:
            del st.query_params["plan"]
    elif st.query_params.get("plan") != saved.id:
        st.query_params["plan"] = saved.id


def catch_up() -> None:
    """Takes in a solve's result or a new name. Another tab's edits wait until the planner asks for them."""
    held = tab()
    if held.saved is None:
        return
    entry = next(iter(store().entries(only=held.saved.id)), None)
    held.behind = entry is None or entry.edition != held.saved.edition
    if entry and not held.behind and entry.revision != held.saved.revision:
        latest = store().open(entry.id)
        if latest and latest.edition == held.saved.edition:
            held.saved = latest


@guarded()
def save(label: str, change: Callable[[Scenario], Scenario], delivery: Delivery | None = None) -> None:
    """Where another tab was first, both are kept: this tab goes on with a copy."""
    held = tab()
    if held.saved is None:
        return
    try:
        held.saved = store().change(held.saved.id, held.saved.edition, label, change, delivery)
    except Conflict:
        original = held.saved
        held.saved = store().create(f"{original.name} (copy)", original.scenario)
        held.saved = store().change(held.saved.id, held.saved.edition, label, change, delivery)
        held.behind, held.forked_from = False, original
        keep_address()
    held.upload = None
    held.messages.clear()
