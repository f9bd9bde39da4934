"""A tab's dealings with the store, without a browser."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest
import streamlit as st

from planning.edits.moves import pinned
from sheets.reading import Reading
from shop.scenario import Scenario
from tests.planning.shops import by_hand, job, shop_of
from ui.day.comparison import likely_pair
from ui.state import drops, searches, session, workspace

SHOP = shop_of(job("a", 4, M=4), job("b", 9, M=2))
PINNED = pinned(SHOP, ("b", 1, ""), "M", Fraction(6))
TODAY = replace(SHOP, jobs=(*SHOP.jobs, job("c", 9, M=1)))


@pytest.fixture(autouse=True)
def new_tab(monkeypatch, tmp_path):
    monkeypatch.setenv("DUEWISE_HOME", str(tmp_path))

    def open_tab(scenario_id=None):
        monkeypatch.setattr(st, "session_state", {})
        monkeypatch.setattr(st, "query_params", {"plan": scenario_id} if scenario_id else {})
        workspace.begin()
        return st.session_state

    open_tab()
    return open_tab


def saved_shops():
    return {entry.name: session.store().open(entry.id).scenario.shop for entry in session.store().entries()}


def pins():
    return [job.name for job in workspace.shop().jobs if job.steps[0].pinned_start is not None]


def load(shop, name, operations=None, now=None):
    workspace.load(name, name, Reading(shop, operations, now, layout=("Job", "M", "Due")))


def test_correcting_a_reading_replaces_it_but_edited_work_is_kept():
    load(TODAY, "orders")
    load(SHOP, "orders")
    assert saved_shops() == {"orders": SHOP}
    workspace.edit(PINNED)
    load(TODAY, "orders")
    assert saved_shops() == {"orders": PINNED}


def test_an_update_waits_to_be_applied_and_one_undo_takes_it_back(new_tab):
    load(SHOP, "Monday")
    workspace.edit(PINNED)
    new_tab()
    load(TODAY, "Tuesday")
    assert (workspace.shop(), saved_shops()) == (None, {"Monday": PINNED})
    workspace.accept(session.tab().offer)
    assert (list(saved_shops()), len(workspace.shop().jobs), pins()) == (["Monday"], 3, ["b"])
    workspace.undo()
    assert saved_shops() == {"Monday": PINNED}


def test_an_edit_made_while_an_update_waits_is_kept():
    load(SHOP, "Monday")
    load(TODAY, "Tuesday")
    workspace.edit(PINNED)
    workspace.accept(session.tab().offer)
    assert (len(workspace.shop().jobs), pins()) == (3, ["b"])


def test_starting_afresh_leaves_the_open_plan_as_it_was():
    load(PINNED, "Monday")
    load(TODAY, "Tuesday")
    workspace.start_afresh(session.tab().offer)
    assert saved_shops() == {"Monday": PINNED, "Tuesday": TODAY}


def test_a_replanned_export_keeps_its_started_work():
    plan = by_hand(SHOP, ("a", "M", 0, 4), ("b", "M", 4, 6)).operations
    load(SHOP, "export", plan, now=Fraction(1))
    assert [step.started for step in workspace.plan().steps] == [True, False]


def test_a_change_to_a_plan_deleted_elsewhere_is_kept_as_a_copy():
    load(SHOP, "Monday")
    session.store().delete(workspace.scenario_id())
    workspace.edit(PINNED)
    assert saved_shops() == {"Monday (copy)": PINNED}
    assert st.query_params == {"plan": workspace.scenario_id()}


def test_a_tab_that_is_behind_cannot_undo_the_other_tabs_change(new_tab, monkeypatch):
    load(SHOP, "Monday")
    workspace.edit(TODAY)
    first = st.session_state
    new_tab(workspace.scenario_id())
    workspace.edit(PINNED)
    monkeypatch.setattr(st, "session_state", first)
    workspace.undo()
    assert (session.tab().behind, saved_shops()) == (True, {"Monday": PINNED})


def test_a_copy_is_compared_with_its_original_whatever_they_are_called():
    store = session.store()
    original = store.create("Monday", Scenario(SHOP))
    sibling, copy = (store.create(name, original.scenario) for name in ("Overtime", "New lathe"))
    for edited, shop in ((sibling, TODAY), (copy, PINNED)):
        store.change(edited.id, None, "Edit", partial(replace, shop=shop))
    other = store.create("Another shop", Scenario(shop_of(job("z", 1, N=1))))

    def pair(opened):
        workspace.open_saved(opened.id)
        return [entry.name for entry in likely_pair(store.entries())]

    assert pair(copy) == pair(original) == ["Monday", "New lathe"]
    assert pair(sibling) == ["Monday", "Overtime"]
    assert pair(other) == ["New lathe", "Another shop"]


def search_finds(plan):
    session.store().change(workspace.scenario_id(), None, "Make the plan", partial(replace, plan=plan.source))


def test_what_a_search_saved_is_said_only_of_the_plan_that_it_left():
    worse, better = (by_hand(SHOP, ("a", "M", at, at + 4), ("b", "M", 6, 8)) for at in (2, 0))
    load(SHOP, "export", worse.operations)
    searches.begin()
    search_finds(better)
    assert searches.outcome(worse) is None  # a page that began to draw before the search ended
    assert searches.outcome(better) == "The last search saved 2 hours, so another may pay."
    assert searches.outcome(worse) is None


def test_a_search_that_saves_a_promise_at_a_cost_says_so():
    shop = shop_of(job("a", 4, M=4), replace(job("b", 9, M=2), promised=Fraction(2)))
    load(shop, "export", by_hand(shop, ("a", "M", 0, 4), ("b", "M", 4, 6)).operations)
    searches.begin()
    search_finds(dearer := by_hand(shop, ("a", "M", 2, 6), ("b", "M", 0, 2)))
    assert searches.outcome(dearer) == "The last search saved a promise, which comes before cost."


def test_a_link_to_a_plan_that_is_gone_says_so(new_tab):
    new_tab("0123456789abcdef")
    assert (workspace.shop(), st.query_params) == (None, {})
    assert "no longer saved" in session.tab().messages[0]


def test_a_refused_drop_does_not_follow_into_a_copy():
    plan = by_hand(shop_of(job("a", 4, M=4), job("b", 9, N=2)), ("a", "M", 0, 4), ("b", "N", 0, 2))
    original, copy = (session.store().create(name, Scenario(plan.shop, plan=plan.source)) for name in "12")
    workspace.open_saved(original.id)
    drops.try_out(plan, 0, 1, 0, 0)
    assert drops.pending(plan).refusal
    workspace.open_saved(copy.id)
    assert drops.pending(plan) is None
