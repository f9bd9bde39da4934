"""The saved plans as a list, each with its buttons."""

from datetime import date

import streamlit as st

from planning.solving import planner
from shop.clock import format_date
from shop.text import count
from store.database import StoreError
from store.scenarios import LONGEST_NAME, Entry
from ui import navigation
from ui.state import session, workspace
from ui.state.session import store, tab
from ui.text import plain


def entries() -> list[Entry]:
    try:
        return store().entries()
    except StoreError as error:
        st.error(plain(str(error)))
        return []


def details(entry: Entry) -> str:
    at = entry.saved_at.replace(second=0)
    when = (
        f"today at {at:%H:%M}" if at.date() == date.today() else format_date(at, at.year != date.today().year)
    )
    state = "being planned" if planner.state(entry.id) else "planned" if entry.solved else "no plan yet"
    return f"{count(entry.jobs, 'job')}, {count(entry.machines, 'machine')} · {state} · saved {when}"


def open_plan(entry: Entry) -> None:
    workspace.open_saved(entry.id)
    navigation.go("schedule" if entry.solved or planner.state(entry.id) else "grid")


def row(entry: Entry) -> None:
    is_open = entry.id == workspace.scenario_id()
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"saved-{entry.id}"):
        with st.container(gap=None):
            st.markdown(f"**{plain(entry.name)}**" + (" :green-badge[Open in this tab]" if is_open else ""))
            st.caption(details(entry))
        if st.button("Open", key=f"open-{entry.id}"):
            open_plan(entry)
        with session.guarded():
            _copy(entry)
            _rename(entry)
            _delete(entry, is_open)


def _copy(entry: Entry) -> None:
    if st.button("Copy", icon=":material/content_copy:", type="tertiary", key=f"copy-{entry.id}"):
        if original := store().open(entry.id):
            store().create(f"{original.name} (copy)", original.scenario)
        st.rerun()


def _rename(entry: Entry) -> None:
    key = f"{entry.id}-{entry.revision}"
    with (
        st.popover("Rename", icon=":material/edit:", type="tertiary", key=f"rename-{key}"),
        st.form(f"name-{key}", border=False, width=340),
    ):
        name = st.text_input("New name", entry.name[:LONGEST_NAME], max_chars=LONGEST_NAME)
        if st.form_submit_button("Save the name", type="primary") and name.strip():
            store().rename(entry.id, name)
            st.rerun()


def _delete(entry: Entry, is_open: bool) -> None:
    with st.popover("Delete", icon=":material/delete:", type="tertiary", key=f"delete-{entry.id}"):
        st.markdown(f"Delete **{plain(entry.name)}** with its data? This cannot be undone.")
        if st.button("Delete for good", type="primary", key=f"really-{entry.id}"):
            planner.drop(entry.id)
            store().delete(entry.id)
            if is_open:
                tab().show(None)
                session.keep_address()
            st.rerun()
