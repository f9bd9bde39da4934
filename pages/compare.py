"""Two saved plans side by side."""

import streamlit as st

from ui import navigation, shell
from ui.day import comparison, saved_list


def render() -> None:
    st.title("Compare", anchor=False)
    entries = [entry for entry in saved_list.entries() if entry.solved]
    if len(entries) < 2:
        st.info("Comparing takes two saved plans. Copy a plan, change the copy, and come back here.")
        navigation.link("saved", "Go to Saved plans")
        return
    left, right = st.columns(2, gap="large")
    first, second = comparison.likely_pair(entries)
    with left:
        a = comparison.choose("Plan A", entries, first)
    with right:
        b = comparison.choose("Plan B", entries, second)
    if a is None or b is None:
        return
    with left:
        comparison.side(a, b, "a", show_changes=False)
    with right:
        comparison.side(b, a, "b", show_changes=True)
    comparison.jobs_that_differ(a, b)


if __name__ == "__main__":
    shell.run()
