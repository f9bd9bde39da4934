"""The one place through which pages get and change the open shop and its plan."""

from datetime import date

import streamlit as st

from planning.open_plan import Change
from planning.solving import planner
from planning.solving.planner import Failure, SolveState
from planning.solving.solves import SOLVES
from planning.uploads.destination import Offer
from sheets.reading import Reading
from shop import validate
from shop.fault import Fault
from shop.model import Shop
from shop.scenario import Scenario
from shop.validate import Refused
from shop.verified import VerifiedPlan, verified_or_none
from store.database import StoreError
from store.deliveries import Delivery
from store.scenarios import SavedScenario
from ui.state import session
from ui.state.session import guarded, store, tab, wishes
from ui.text import plain


def begin() -> None:
    """Once in every run, before the page."""
    said = session.start_up()
    try:
        wanted, held = st.query_params.get("plan"), tab().saved
        if wanted and held is None:
            tab().show(store().open(wanted))
            if tab().saved is None:
                tab().messages.append("The plan in this link is no longer saved here.")
        tab().catch_up()
    except StoreError as error:
        st.error(plain(str(error)))
    tab().messages += said
    session.keep_address()


def saved() -> SavedScenario | None:
    return tab().saved


def scenario_id() -> str:
    held = saved()
    return held.id if held else ""


def scenario() -> Scenario | None:
    held = saved()
    return held.scenario if held else None


def shop() -> Shop | None:
    held = saved()
    return held.scenario.shop if held else None


def plan() -> VerifiedPlan | None:
    """The latest plan, with the data it was made for. One that fails the checker is not given out."""
    held = saved()
    return verified_or_none(held.scenario.plan) if held and held.scenario.plan else None


def rerun_if_replaced(shown: VerifiedPlan) -> None:
    """For a fragment, which is run again with the plan that the page had when it was last drawn."""
    tab().catch_up()
    current = scenario()
    if current is None or current.plan != shown.source:
        st.rerun()


def faults() -> list[Fault]:
    """What stops the data from being planned. Started work needs no eligible machine any more."""
    held = scenario()
    if held is None or (not held.stale and plan()):  # its data was checked with the plan
        return []
    return validate.faults(held.shop, held.progress.now, held.progress.started)


def is_stale() -> bool:
    """Whether the data has changed since the plan was made."""
    held = saved()
    return held is not None and held.scenario.stale


def editor_key() -> str:
    """Changes whenever the data is replaced, so that widgets keyed by it start afresh."""
    return f"{scenario_id()}-{tab().generation}"


@guarded()
def open_saved(scenario_id: str) -> None:
    tab().show(store().open(scenario_id))


@guarded()
def edit(shop: Shop, label: str = "Edit") -> None:
    tab().edit(shop, label)


@guarded()
def change(label: str, change: Change) -> None:
    tab().change(label, change)


@guarded()
def load(name: str, visit: str, reading: Reading) -> None:
    tab().load(name, visit, reading, date.today())


@guarded()
def accept(offer: Offer) -> None:
    tab().accept(offer)


@guarded()
def start_afresh(offer: Offer) -> None:
    tab().start_afresh(offer)


@guarded()
def undo(delivery: Delivery | None = None) -> None:
    tab().undo(delivery)


@guarded()
def redo() -> None:
    tab().redo()


@guarded()
def start_solve(time_limit: float) -> None:
    try:
        tab().start_solve(time_limit)
    except Refused as refusal:
        st.error(plain(str(refusal)))


def solve_again() -> None:
    """For as long as the planner chose on the Schedule page. Waits a second for a quick result."""
    start_solve(wishes().wait)
    tab().wait_for_solve(1)


def stop_solve() -> None:
    """Keeps the best plan so far."""
    if held := saved():
        SOLVES.stop(held.id)
        tab().wait_for_solve(3)


def solving() -> SolveState | None:
    held = saved()
    state = planner.state(held.id) if held else None
    if state is None:
        tab().catch_up()  # it may have ended since this run began
    return state


def failure() -> Failure | None:
    held = saved()
    return planner.failure(held) if held else None
