"""What an upload would change in a saved plan, shown before it is applied."""

from collections import Counter

import streamlit as st

from planning.uploads.destination import Offer
from planning.uploads.shop_merge import Kind
from shop.clock import Clock
from shop.text import listing
from ui import navigation
from ui.columns import show_rows
from ui.schedule.solving import plan_and_go
from ui.state import workspace
from ui.text import plain


def summary(offer: Offer) -> str:
    counts = Counter(change.kind for change in offer.update.changes)
    kinds = (Kind.NEW, Kind.GONE, Kind.CHANGED, Kind.CONFLICT)
    parts = listing(f"{counts[kind]:,} {kind.value.lower()}" for kind in kinds if counts[kind])
    return f"{parts or 'Nothing is new'}."


def _what_stays(offer: Offer) -> str:
    if offer.update.replaces_edits:
        return (
            "This workbook does not show what was edited in it, so its values replace the plan’s. "
            "Look through the list for edits that you have made here since."
        )
    if offer.orders.snapshot:
        return "What was edited in the workbook is taken over. Your schedule and your other edits here stay."
    return "Your rules, ticks and other edits stay, unless the file has itself changed that value."


def render(offer: Offer) -> None:
    scenario = offer.update.scenario
    with st.container(border=True, gap="xsmall", key="update"):
        st.markdown(f"**{plain(f'This updates your plan “{offer.saved.name}”. {summary(offer)}')}**")
        note = _what_stays(offer)
        if (now := scenario.progress.now) and now != offer.saved.scenario.progress.now:
            note += f" Planning goes on from {Clock.of(scenario.shop).format_time(now)}."
        st.caption(plain(f"{note} One Undo takes the update back."))
        if changes := offer.update.changes:
            rows = ((change.kind.value, change.subject, change.detail) for change in changes)
            show_rows(("", "Job or rule", "What"), rows, "What the upload changes")
        with st.container(horizontal=True, horizontal_alignment="right"):
            st.button(
                "Start a new plan instead", type="tertiary", on_click=workspace.start_afresh, args=(offer,)
            )
            if st.button("Update and check the jobs", icon=":material/grid_on:"):
                workspace.accept(offer)
                navigation.go("grid")
            if st.button("Update the plan", type="primary", icon=":material/play_arrow:"):
                workspace.accept(offer)
                plan_and_go()
