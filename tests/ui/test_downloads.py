"""The route of the downloads, and what it makes of a tab's plan."""

import json
from dataclasses import replace
from functools import partial
from urllib.parse import unquote

import pytest
import streamlit as st
from starlette.routing import Router
from streamlit.testing.v1 import AppTest

from planning.edits.renames import edited
from planning.open_plan import OpenPlan
from sheets.reading import read_file
from tests.planning.shops import by_hand, job, scenario_of, shop_of
from tests.ui.asgi import request
from ui.schedule import downloads
from ui.server import sessions
from ui.state import workspace

SHOP = shop_of(job("a", 4, M=4), job("b", 9, M=2))
MORE = replace(SHOP, jobs=(*SHOP.jobs, job("c", 9, M=1)))
get = partial(request, Router(sessions.ROUTES))


@pytest.fixture
def tab(monkeypatch, plans):
    monkeypatch.setattr(st, "session_state", {})
    tab = OpenPlan(
        plans,
        plans.create('Woche 7: "Süd"/車', scenario_of(by_hand(SHOP, ("a", "M", 0, 4), ("b", "M", 4, 6)))),
    )
    with sessions.script_run("token", partial(downloads.make_file, tab)):
        pass
    return tab


def change(tab, scenario):
    tab.saved = replace(tab.saved, scenario=scenario)


def test_an_export_is_named_after_its_plan(tab):
    _, headers, body = get("/base/sessions/token/files/schedule")
    assert (
        unquote(headers["content-disposition"]) == "attachment; filename*=UTF-8''Woche 7 Süd 車 schedule.xlsx"
    )
    assert len(read_file(body, "export.xlsx").operations) == 2


def test_an_edit_after_the_page_was_drawn_is_in_the_data_and_stops_the_plans_files(tab):
    change(tab, edited(tab.saved.scenario, MORE))
    assert len(read_file(get("/sessions/token/files/data").body, "data.xlsx").shop.jobs) == 3
    for kind in ("schedule", "model"):
        status, _, body = get(f"/sessions/token/files/{kind}")
        assert status == 409 and b"Update the plan first" in body


def test_a_plan_that_breaks_a_rule_is_not_exported(tab):
    scenario = tab.saved.scenario
    change(tab, replace(scenario, plan=replace(scenario.plan, operations=scenario.plan.operations[:1])))
    assert get("/sessions/token/files/schedule").status == 409


def test_files_are_given_only_for_a_session_that_lives(tab):
    assert get("/sessions/guess/files/data").status == 404
    assert get("/sessions/token/files/data").status == 200
    st.session_state.clear()
    assert get("/sessions/token/files/data").status == 404


def test_a_failure_names_the_log(tab, monkeypatch, log):
    monkeypatch.setattr(downloads, "export_workbook", lambda *_: 1 / 0)
    status, _, body = get("/sessions/token/files/schedule")
    assert status == 500 and str(log) in body.decode() and "ZeroDivisionError" in log.read_text()


def test_running_out_of_memory_is_no_error_of_duewises(tab, monkeypatch, log):
    monkeypatch.setattr(downloads, "export_workbook", lambda *_: bytes(2**62))
    assert get("/sessions/token/files/schedule").body.startswith(b"Duewise ran out of memory. Close other")


@pytest.mark.parametrize(
    "callback_or_fragment",
    ["workspace.accept(None)", "step_panel.render(None, 0)", "panels.day_tools(None)"],
)
def test_a_file_waits_for_a_change_made_outside_a_run_of_the_page(tab, monkeypatch, callback_or_fragment):
    monkeypatch.setattr("ui.state.activity.BETWEEN_RUNS", 0)
    running = []

    def ask():
        running.append(json.loads(get("/sessions/token/state").body)["running"])

    for first_call in ("rerun_if_replaced", "tab"):
        monkeypatch.setattr(workspace, first_call, lambda *_: ask() or st.stop())
    imports = "from ui.day import panels, step_panel; from ui.state import workspace"
    AppTest.from_string(f"{imports}; {callback_or_fragment}", default_timeout=60).run()
    ask()
    assert running == [True, False]


def test_a_tab_is_told_of_a_run_that_a_resend_would_cut_short(tab, monkeypatch):
    monkeypatch.setattr("ui.state.activity.BETWEEN_RUNS", 0)

    def state(token):
        return json.loads(get(f"/sessions/{token}/state").body)

    with sessions.script_run("token", partial(downloads.make_file, tab)):
        assert state("token") == {"known": True, "running": True}
        assert state("from-before-a-restart") == {"known": False, "running": True}
    assert state("token") == {"known": True, "running": False}
