"""Reopen, copy, rename and delete plans."""

import streamlit as st

from ui import navigation, shell
from ui.day import saved_list

_SHOWN = 20


def render() -> None:
    st.title("Saved plans", anchor=False)
    entries = saved_list.entries()
    if not entries:
        st.info("Nothing is saved yet. Whatever you upload is saved here, with every change you make.")
        navigation.link("upload", "Go to Upload")
        return
    st.caption("Every change is saved as you make it. Copy a plan to try something and compare the two.")
    if len(entries) > _SHOWN:
        wanted = st.text_input("Find a plan by name", width=320).casefold()
        entries = [entry for entry in entries if wanted in entry.name.casefold()]
    for entry in entries[:_SHOWN]:
        saved_list.row(entry)
    if len(entries) > _SHOWN:
        st.caption(f"These are the latest {_SHOWN} of {len(entries):,}. Find the others by name.")


if __name__ == "__main__":
    shell.run()
