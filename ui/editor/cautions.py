"""Says which rules do nothing, or likely not what was meant, wherever a plan can be asked for."""

from dataclasses import replace

import streamlit as st

from shop.doubtful_rules import idle_rules, short_weeks
from shop.model import Shop
from shop.text import count, listing
from ui import navigation
from ui.state import workspace
from ui.text import plain

_MOST_NAMED = 3


def render(shop: Shop, link: bool = True) -> None:
    """`link`: to the page of the rules."""
    weeks, sentences = short_weeks(shop), _without_effect(shop)
    sentences = [*(week.doubt.message for week in weeks[:_MOST_NAMED]), *sentences]
    if not sentences:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="cautions"):
        st.warning(plain(" ".join(sentences)), icon=":material/rule:")
        usual = tuple(shift for week in weeks[:_MOST_NAMED] for shift in week.usual)
        if usual and st.button("Keep the usual hours too"):
            workspace.edit(replace(shop, shifts=shop.shifts + usual), "Usual hours")
            st.rerun()
        if link:
            navigation.link("rules", "See the rules")


def _without_effect(shop: Shop) -> list[str]:
    sentences = []
    if begun := [row.sheet for row in shop.unfinished_rules]:
        sheets = listing(dict.fromkeys(begun))
        sentences.append(f"{sheets}: {count(len(begun), 'row')} not filled in, and so without effect.")
    idle = idle_rules(shop)
    for sheet in dict.fromkeys(doubt.sheet for doubt in idle):
        own = [doubt for doubt in idle if doubt.sheet == sheet]
        reasons = list(dict.fromkeys(doubt.message for doubt in own))[:_MOST_NAMED]
        sentences += [f"{sheet}: {count(len({doubt.row for doubt in own}), 'row')} without effect.", *reasons]
    return sentences
