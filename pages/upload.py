"""Bring in the jobs, or open a sample."""

from pathlib import Path

import streamlit as st

from planning.uploads.remembered import remember
from sample_data import SAMPLES, Sample
from sheets.reading import File, Reading, read_file
from sheets.reading.guard import keep_reader_ready
from shop.model import Shop
from shop.scenario import Scenario
from shop.text import listing
from ui import frame, navigation, shell, working_hours
from ui.day import panels
from ui.schedule.downloads import template_button
from ui.schedule.solving import plan_button
from ui.state import workspace
from ui.state.session import guarded, store, tab
from ui.text import bullets, plain
from ui.upload import account, preview, questions, update
from ui.upload.attempt import Attempt, attempt_for

_SAMPLES_A_ROW = 3
_EXAMPLE = Path(shell.__file__).parent / "assets" / "example.html"


def render() -> None:
    st.title("Get more jobs out on time", anchor=False)
    st.markdown(
        "Bring the sheet you already have: jobs with their due dates and times. Or drop your system’s "
        "own export, with its routings and machines, in one file or several."
    )
    with st.container(key="resume_place"):
        panels.resume_offer()
    if attempt := attempt_for(_files()):
        _read(attempt)
    elif offer := tab().offer:
        update.render(offer)
    else:
        st.html(_EXAMPLE)
        keep_reader_ready()
    _samples()


def _files() -> dict[str, File]:
    """By what tells an upload from an earlier one of the same file."""
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        ways = ("Upload a file", "Paste from Excel")
        way = frame.switch("Source", ways)
        template_button()
    if way == ways[0]:
        files = st.file_uploader(
            "Your files", accept_multiple_files=True, label_visibility="collapsed", key="sheet"
        )
        return {file.file_id: File(file.name, file.getvalue()) for file in files}
    with st.form("paste", border=False):
        hint = "In Excel, copy the table with its headings. Then paste it here."
        text = st.text_area("Pasted cells", placeholder=hint, height=160, label_visibility="collapsed")
        st.form_submit_button("Read the cells")
    return {text: File("Pasted jobs", text.encode(errors="replace"))} if text.strip() else {}


def _read(attempt: Attempt) -> None:
    if attempt.replaced:
        st.caption(
            plain(f"Not read, since a newer file takes its place: {listing(attempt.replaced.values())}.")
        )
    reading, onward = attempt.reading, st.container()
    questions.render(attempt)
    preview.render(attempt)
    if reading.shop is None:
        tab().offer = None
        if saved := workspace.saved():
            onward.caption(plain(f"Your work on “{saved.name}” is unchanged."))
        return
    if not attempt.loaded:
        name = reading.preview.jobs_file or next(iter(attempt.files.values())).name
        workspace.load(Path(name).stem, attempt.visit, reading)
        if attempt.has_answers:
            with guarded():
                remember(store(), reading)
        attempt.loaded = True
        st.rerun()
    with onward:
        _onward(reading, reading.shop)


def _onward(reading: Reading, shop: Shop) -> None:
    offer = tab().offer
    with st.container(horizontal=True, vertical_alignment="center", key="understood"):
        st.markdown(f":green[:material/check_circle:] **{plain(reading.summary)}**", width="stretch")
        if offer is None:
            if st.button("Check the jobs", icon=":material/grid_on:"):
                navigation.go("grid")
            plan_button()
    preview.doubts(reading)
    if reading.account and (reading.account.left_out or shop.has_steps or not shop.fits_a_grid):
        account.render(reading.account, shop, reading.key)
    if offer:
        update.render(offer)
    else:
        working_hours.offer(workspace.shop() or shop)


def _samples() -> None:
    st.space()
    st.subheader("Or try a sample", anchor=False)
    for first in range(0, len(SAMPLES), _SAMPLES_A_ROW):
        row = SAMPLES[first : first + _SAMPLES_A_ROW]
        for column, sample in zip(st.columns(_SAMPLES_A_ROW), row, strict=False):
            with column.container(border=True, height="stretch", gap="xsmall"):
                if st.button(f"**{plain(sample.title)}**", type="tertiary", key=f"sample-{sample.file.stem}"):
                    _open(sample)
                st.caption(plain(sample.description))


def _open(sample: Sample) -> None:
    reading = read_file(sample.read_bytes(), sample.file.name)
    if reading.shop is None:
        st.error(bullets(reading.refusals()))
        return
    with guarded():
        tab().show(store().create(sample.title, Scenario(reading.shop)))
    navigation.go("grid")


if __name__ == "__main__":
    shell.run()
