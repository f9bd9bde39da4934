"""What this tab holds between runs, and the store that all tabs share."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import streamlit as st

from host.folders import earlier_data_folders
from planning.open_plan import OpenPlan
from planning.solving import planner
from store.database import StoreError, database_path
from store.earlier import bring_along
from store.scenarios import ScenarioStore
from ui.state.activity import at_work
from ui.text import plain


def tab() -> OpenPlan:
    return st.session_state.setdefault("day_tab", OpenPlan(store()))


@dataclass
class Wishes:
    """What the planner has asked of the Schedule page. It outlives the open plan."""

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
    """Around each use of the store. A failure ends the page with its reason: nothing passes for saved."""
    try:
        with at_work():
            yield
    except StoreError as error:
        st.error(plain(str(error)), icon=":material/database_off:")
        st.stop()
    keep_address()


def keep_address() -> None:
    """The address names the plan, so that a refresh or a bookmark finds it."""
    saved = tab().saved
    if saved is None:
        if "plan" in st.query_params:
            del st.query_params["plan"]
    elif st.query_params.get("plan") != saved.id:
        st.query_params["plan"] = saved.id
