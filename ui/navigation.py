"""The app's pages, and the ways from one to another."""

from importlib import import_module
from pathlib import Path
from typing import NoReturn

import streamlit as st

from ui.bundle import bundle

# By module in pages/: the title and the icon.
PAGES = {
    "upload": ("Upload", "upload_file"),
    "grid": ("Jobs and machines", "grid_on"),
    "schedule": ("Schedule", "view_timeline"),
    "rules": ("Shop rules", "tune"),
    "saved": ("Saved plans", "folder_open"),
    "compare": ("Compare", "compare"),
}
_history = st.components.v2.component(
    "duewise_history", js=bundle(Path(__file__).parent / "assets", "history.js")
)


def page(name: str) -> st.Page:
    """A function rather than a file, so that every page runs inside the shell."""
    title, icon = PAGES[name]
    return st.Page(
        lambda: import_module(f"pages.{name}").render(),
        title=title,
        icon=f":material/{icon}:",
        url_path=name,
        default=name == "upload",
    )


def go(name: str) -> NoReturn:
    """The address keeps its plan, for Back to find."""
    st.switch_page(page(name), query_params=st.query_params.to_dict())


def follow_history(scenario_id: str) -> None:
    """Once in every run, with the open plan."""
    with st.container(key="unseen-history"):
        _history(key="history", data={"plan": scenario_id})


def link(name: str, label: str | None = None) -> None:
    st.page_link(page(name), label=label)
