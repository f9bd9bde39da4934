"""What the pages have in common: the heading, the empty state, a switch and the list of faults."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from shop.fault import Fault
from shop.model import Shop
from shop.text import count, shortened
from ui import navigation
from ui.bundle import bundle
from ui.state import workspace
from ui.text import bullets, plain

_keep_in_sight = st.components.v2.component(
    "duewise_in_sight", js=bundle(Path(__file__).parent / "assets", "in_sight.js")
)


def open_shop(title: str) -> Shop:
    """The open shop. Without one, the page says where to get one, and ends."""
    shop = workspace.shop()
    if shop is None:
        st.title(title, anchor=False)
        st.info("There are no jobs yet. Upload your sheet, or open a sample.", icon=":material/upload_file:")
        if st.button("Go to Upload", type="primary"):
            navigation.go("upload")
        st.stop()
    return shop


def heading(title: str) -> DeltaGenerator:
    """Returns the place for the page's buttons, to the right of Undo and Redo."""
    saved = workspace.saved()
    assert saved is not None  # or `open_shop` has ended the page
    shop = saved.scenario.shop
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        with st.container(gap=None):
            st.title(title, anchor=False)
            machines = f", {count(len(shop.machines), 'machine')}" if shop.machines else ""
            sizes = count(len(shop.jobs), "job") + machines
            st.caption(plain(f"{shortened(saved.name, 50)} · {sizes}"))
        buttons = st.container(horizontal=True, vertical_alignment="center", width="content")
    with buttons:
        _history_button("Undo", saved.undo_label)
        _history_button("Redo", saved.redo_label)
    return buttons


def switch(label: str, options: Sequence[str], default: str = "", **keeping: Any) -> str:
    """Buttons side by side, of which one is always chosen: at first the `default`, or else the first."""
    return st.segmented_control(
        label, options, default=default or options[0], required=True, label_visibility="collapsed", **keeping
    )


def in_sight(key: str) -> DeltaGenerator:
    """A place for answers and refusals: the page scrolls to it whenever something appears there."""
    return st.container(key=f"in-sight-{key}")


def keep_answers_in_sight() -> None:
    """Once in every run."""
    with st.container(key="unseen-sight"):
        _keep_in_sight(key="sight")


def show_faults(faults: list[Fault], most: int = 3) -> None:
    if faults:
        st.error(bullets([fault.message for fault in faults], most), icon=":material/error:")


def _history_button(verb: str, label: str | None) -> None:
    clicked = st.button(
        verb,
        icon=f":material/{verb.lower()}:",
        type="tertiary",
        disabled=label is None,
        help=plain(f"{verb}: {label}") if label else f"Nothing to {verb.lower()}",
        key=verb.lower(),
    )
    if clicked:
        workspace.undo() if verb == "Undo" else workspace.redo()
        st.rerun()
