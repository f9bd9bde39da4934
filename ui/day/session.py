"""This tab's hold on one saved plan: which it is, what the tab has seen of it, and saving changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import streamlit as st

from store.database import StoreError, database_path
from store.plans import Conflict, Plans, Saved
from store.work import Work
from ui.text import plain


@dataclass(frozen=True)
class Upload:
    name: str
    work: Work  # as in the file
    revision: int | None  # of the plan, right after the upload; None if that changed nothing
    merged: bool  # into the plan that was open
    akin: Saved | None = None  # a plan that was not open, into which it could be merged


@dataclass
class Tab:
    saved: Saved | None = None
    generation: int = 0  # rises whenever the data changes under the editors' feet
    behind: bool = False  # another tab has changed the plan
    forked_from: Saved | None = None  # this tab's change went to a copy of that plan
    upload: Upload | None = None  # until the next change
    messages: list[str] = field(default_factory=list)  # shown until the next change


def tab() -> Tab:
    return st.session_state.setdefault("day_tab", Tab())


def plans() -> Plans:
    return _plans_at(database_path())


@cache
def _plans_at(path: Path) -> Plans:
    return Plans(path)


@contextmanager
def guarded() -> Iterator[None]:
    """Ends the page with the reason when the store cannot be used: no change may pass for saved."""
    try:
        yield
    except StoreError as error:
        st.error(plain(str(error)), icon=":material/database_off:")
        st.stop()


def show(saved: Saved | None) -> None:
    """Makes this the tab's plan."""
    st.session_state["day_tab"] = Tab(saved, generation=tab().generation + 1)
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
    entry = next(iter(plans().entries(only=held.saved.id)), None)
    held.behind = entry is None or entry.edition != held.saved.edition
    if entry and not held.behind and entry.revision != held.saved.revision:
        latest = plans().open(entry.id)
        if latest and latest.edition == held.saved.edition:
            held.saved = latest


@guarded()
def save(label: str, change: Callable[[Work], Work]) -> None:
    """Where another tab was first, both are kept: this tab goes on with a copy."""
    held = tab()
    if held.saved is None:
        return
    try:
        held.saved = plans().change(held.saved.id, held.saved.edition, label, change)
    except Conflict:
        original = held.saved
        held.saved = plans().create(f"{original.name} (copy)", original.work)
        held.saved = plans().change(held.saved.id, held.saved.edition, label, change)
        held.behind, held.forked_from = False, original
        keep_address()
    held.upload = None
    held.messages.clear()
