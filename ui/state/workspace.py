"""The one place through which pages get and change the open shop and its plan."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import streamlit as st

from planning import planner
from planning.planner import Failure, SolveState
from planning.renames import edited
from shop import validate
from shop.fault import Fault
from shop.model import Shop
from shop.scenario import Scenario
from shop.validate import Refused
from shop.verified import VerifiedPlan, rejection, verified_or_none
from store.database import StoreError
from store.deliveries import Delivery
from store.scenarios import Conflict, SavedScenario
from ui.state import session
from ui.state.session import store, tab, wishes
from ui.text import plain

_REPAIR_PATIENCE = 4  # seconds; most repairs then appear with no progress bar before them


def begin() -> None:
    """Once in every run, before the page."""
    said = session.start_up()
    try:
        wanted, held = st.query_params.get("plan"), tab().saved
        if wanted and held is None:
            session.show(store().open(wanted))
            if tab().saved is None:
                tab().messages.append("The plan in this link is no longer saved here.")
        session.catch_up()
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


def name() -> str:
    held = saved()
    return held.name if held else ""


def now() -> Fraction | None:
    held = saved()
    return held.scenario.progress.now if held else None


def plan() -> VerifiedPlan | None:
    """The latest plan, with the data it was made for. One that fails the checker is not given out."""
    held = saved()
    return verified_or_none(held.scenario.plan) if held and held.scenario.plan else None


def rerun_if_replaced(shown: VerifiedPlan) -> None:
    """For a fragment, which is run again with the plan that the page had when it was last drawn."""
    session.catch_up()
    current = scenario()
    if current is None or current.plan != shown.source:
        st.rerun()


def rejected_plan() -> str | None:
    """The rule that the stored or uploaded plan breaks, when that is why there is none to show."""
    held = saved()
    return rejection(held.scenario.plan) if held and held.scenario.plan else None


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


def edit(shop: Shop, label: str = "Edit", reset_editors: bool = False) -> None:
    """Saves new data. The plan stays, and is then out of date. `label` is for Undo."""
    held = saved()
    if held and shop != held.scenario.shop:
        session.save(label, lambda scenario: edited(scenario, shop))
    tab().generation += reset_editors


def change(label: str, change: Callable[[Scenario], Scenario]) -> None:
    """A change made outside the editors. A solve of the data as it was is of no more use."""
    session.save(label, change)
    tab().generation += 1
    _drop_solve()


def tell(sentence: str) -> None:
    """Shown above every page until it is dismissed, or the next change."""
    tab().messages.append(sentence)


def undo_label() -> str | None:
    held = saved()
    return held.undo_label if held else None


def redo_label() -> str | None:
    held = saved()
    return held.redo_label if held else None


def undo(delivery: Delivery | None = None) -> None:
    _step_through_history(partial(store().undo, delivery=delivery))


def redo() -> None:
    _step_through_history(store().redo)


def start_solve(time_limit: float, replan: bool = False) -> None:
    if tab().behind:
        session.save("", lambda scenario: scenario)
    if held := saved():
        try:
            planner.start(store(), held, time_limit, replan=replan)
        except Refused as refusal:
            st.error(plain(str(refusal)))


def solve_again() -> None:
    """For as long as the planner chose to wait on the Schedule page."""
    start_solve(wishes().wait)
    wait_for_solve(1)


def repair_plan() -> None:
    """After the news of a replan has been saved."""
    start_solve(wishes().wait, replan=True)
    wait_for_solve(_REPAIR_PATIENCE)


def stop_solve() -> None:
    """Keeps the best plan so far."""
    if held := saved():
        planner.stop(held.id)
        wait_for_solve(3)


def wait_for_solve(seconds: float) -> None:
    if held := saved():
        planner.wait(held.id, seconds)
        session.catch_up()


def solving() -> SolveState | None:
    held = saved()
    state = planner.state(held.id) if held else None
    if state is None:
        session.catch_up()  # it may have ended since this run began
    return state


def failure() -> Failure | None:
    held = saved()
    return planner.failure(held) if held else None


def _drop_solve() -> None:
    if held := saved():
        planner.drop(held.id)


@session.guarded()
def _step_through_history(step: Callable[[str, int], SavedScenario]) -> None:
    held = tab()
    if before := held.saved:
        try:
            held.show(step(before.id, before.edition))
        except Conflict:
            held.behind = True
        else:
            planner.drop(before.id)
