"""The app's pages, and the ways from one to another."""

from importlib import import_module
from typing import NoReturn

import streamlit as st

# By module in pages/: the title and the icon.
PAGES = {
    "upload": ("Upload", "upload_file"),
    "grid": ("Jobs and machines", "grid_on"),
    "schedule": ("Schedule", "view_timeline"),
    "rules": ("Shop rules", "tune"),
    "saved": ("Saved plans", "folder_open"),
    "compare": ("Compare", "compare"),
}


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
    st.switch_page(page(name))


def link(name: str, label: str | None = None) -> None:
    st.page_link(page(name), label=label)
