"""Says when a plan runs day and night, and offers working hours in one step."""

from dataclasses import replace
from datetime import time

import streamlit as st

from shop.availability import runs_round_the_clock
from shop.model import Shift, Shop
from ui import navigation
from ui.state import workspace

_WEEKDAYS = (0, 1, 2, 3, 4)
_USUAL = (Shift(None, _WEEKDAYS, time(8), time(16)), Shift(None, _WEEKDAYS, time(6), time(22)))


def offer(shop: Shop) -> None:
    if not runs_round_the_clock(shop):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="working_hours"):
        st.markdown(":orange[:material/bedtime:] No working hours are set, so work runs day and night.")
        for shift in _USUAL:
            if st.button(f"Mon–Fri {shift.start:%H:%M}–{shift.end:%H:%M}"):
                workspace.edit(replace(shop, shifts=(shift,)), "Working hours")
                st.rerun()
        navigation.link("rules", "Other hours")
