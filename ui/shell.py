"""What surrounds every page."""

from functools import partial
from pathlib import Path

import streamlit as st

from solver.runtime.kernel_cache import compile_in_background
from ui import frame, navigation
from ui.chart import component as board
from ui.day import notices
from ui.editor.component import show_refusals, take_in_edits
from ui.editor.inbox import inbox
from ui.schedule.downloads import make_file
from ui.server.sessions import script_run
from ui.state import workspace
from ui.state.session import tab

_ASSETS = Path(__file__).parent / "assets"


def run() -> None:
    """Called by app.py, and by a page's file when a link leads straight to it after a restart."""
    st.set_page_config(page_title="Duewise", page_icon=_ASSETS / "icon.svg", layout="wide")
    page = st.navigation([navigation.page(name) for name in navigation.PAGES], position="top")
    st.set_page_config(page_title=f"{page.title} · Duewise")
    with script_run(inbox().session, partial(make_file, tab())):
        _draw(page)


def _draw(page: st.Page) -> None:
    st.html(_ASSETS / "style.css")
    st.html(_ASSETS / "streamlit_overrides.css")
    st.logo(_ASSETS / "logo.svg")
    compile_in_background()
    workspace.begin()
    take_in_edits()
    frame.keep_answers_in_sight()
    navigation.follow_history(workspace.scenario_id())
    # Always one element, so that a notice does not shift the page's widgets and reset them.
    with frame.in_sight("notices"):
        notices.render(on_upload_page=page.url_path in ("", "upload"))
        if page.url_path not in ("grid", "rules"):  # which show them below their tables
            show_refusals()
    with st.container(key="unseen-chart-loader"):
        board.preload()
    page.run()
    if page.url_path != "schedule":  # which has a table of its own
        _preload_tables()


def _preload_tables() -> None:
    """The library takes seconds to load. Let that pass while the planner picks a file."""
    if not st.session_state.get("preloaded"):
        with st.container(key="unseen-preload"):
            st.dataframe({"": [1]})
        st.session_state["preloaded"] = True
