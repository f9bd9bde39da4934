"""What every page says about the open plan: another tab's changes, and an upload that is waiting."""

import streamlit as st

from planning.uploads.destination import Offer
from store.scenarios import SavedScenario
from ui.state import workspace
from ui.state.session import store, tab
from ui.text import plain
from ui.upload import update


def render(on_upload_page: bool) -> None:
    held = tab()
    if held.behind and held.saved:
        _changed_elsewhere(held.saved)
    elif held.forked_from and held.saved:
        _went_to_a_copy(held.saved, held.forked_from)
    if held.offer and not on_upload_page:
        _not_applied(held.offer)
    if held.messages:
        st.info(plain(" ".join(held.messages)), icon=":material/info:")
        st.button("OK", key="day_read", on_click=held.messages.clear)


def _not_applied(offer: Offer) -> None:
    st.info(plain(f"Your upload has not been applied to “{offer.saved.name}” yet. {update.summary(offer)}"))
    with st.container(horizontal=True):
        st.button("Apply it", on_click=workspace.accept, args=(offer,))
        st.button("Drop it", on_click=setattr, args=(tab(), "offer", None))


def _changed_elsewhere(saved: SavedScenario) -> None:
    exists = bool(store().entries(only=saved.id))
    st.warning(
        f"This plan was {'changed' if exists else 'deleted'} in another tab. "
        "Anything you change here is saved as a copy.",
        icon=":material/tab_duplicate:",
    )
    if exists:
        st.button("Show the latest version", on_click=workspace.open_saved, args=(saved.id,))


def _went_to_a_copy(copy: SavedScenario, original: SavedScenario) -> None:
    st.warning(
        plain(f"Another tab changed “{original.name}” first, so your change was saved as “{copy.name}”."),
        icon=":material/tab_duplicate:",
    )
    with st.container(horizontal=True):
        st.button("Go on with my copy", on_click=lambda: setattr(tab(), "forked_from", None))
        if store().entries(only=original.id):
            st.button("Open the other tab’s version", on_click=workspace.open_saved, args=(original.id,))
