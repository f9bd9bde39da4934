"""The bar of tools, without a browser."""

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from planning.open_plan import OpenPlan
from tests.planning.shops import by_hand, job, scenario_of, shop_of
from ui.state import session, workspace


def page():
    from ui.day import panels
    from ui.state import workspace

    workspace.begin()
    panels.day_tools(workspace.plan())


@pytest.fixture
def app(monkeypatch, tmp_path):
    monkeypatch.setenv("DUEWISE_HOME", str(tmp_path))
    plan = by_hand(shop_of(job("a", 4, M=4)), ("a", "M", 0, 4))
    app = AppTest.from_function(page, default_timeout=60)
    app.query_params["plan"] = session.store().create("Monday", scenario_of(plan)).id
    return app


def test_a_replan_whose_wait_is_cut_short_by_a_rerun_ends_on_what_changed(app, monkeypatch):
    monkeypatch.setattr(OpenPlan, "wait_for_solve", lambda *_: st.rerun())
    app.session_state["day_tool"] = "Replan from now"
    (button,) = app.run().button
    app.session_state["day_tool"] = "Replan from now"
    assert not button.click().run().exception
    assert app.session_state["day_tool"] == "What changed"


def test_a_slow_replan_ends_on_what_changed(app, monkeypatch):
    app.session_state["just_replanned"] = True

    def tab_after_a_run(sent, solving):
        monkeypatch.setattr(workspace, "solving", lambda: solving)
        app.session_state["day_tool"] = sent
        assert not app.run().exception
        return app.session_state["day_tool"]

    # The progress bar's timer may send the old tab before the browser has heard of the new one.
    assert tab_after_a_run("Replan from now", solving=True) == "What changed"
    assert tab_after_a_run("Replan from now", solving=None) == "What changed"
    assert tab_after_a_run("Why late", solving=None) == "Why late"
