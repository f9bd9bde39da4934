"""What stands between the files and a plan: questions, and mistakes with one cure for each cause."""

import streamlit as st

from sheets import limits
from sheets.reading import Question
from sheets.reading.outcome import MistakeGroup
from shop.text import count, listing
from ui.text import bullets, plain
from ui.upload import table_form
from ui.upload.attempt import Attempt

_MISTAKES_IN_VIEW = 8
_FEW = 3  # mistakes of one cause, which are simply listed


def render(attempt: Attempt) -> None:
    reading = attempt.reading
    if unsure := [table for table in reading.preview.tables if not table.certain]:
        table_form.ask(attempt, unsure)
        return
    for number, question in enumerate(reading.questions):
        _question(attempt, question, f"{reading.key}-question-{number}")
    large = [group for group in reading.groups if group.rows > _FEW]
    for number, group in enumerate(large):
        with st.container(border=True, gap="xsmall", key=f"cause-{number}"):
            st.markdown(f":red[:material/error:] **{plain(group.text)}**")
            st.caption(plain(str(group.examples[0])))
            _cures(attempt, [group], f"{reading.key}-cause-{number}")
    causes = {group.cause for group in large}
    _mistakes([str(mistake) for mistake in reading.mistakes if mistake.cause not in causes])
    if small := [group for group in reading.groups if group.rows <= _FEW]:
        _cures(attempt, small, f"{reading.key}-few")


def _question(attempt: Attempt, question: Question, key: str) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f":orange[:material/help:] **{plain(question.text)}**")
        if question.place:
            st.caption(plain(question.place))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for number, (label, answer) in enumerate(question.options):
                st.button(
                    plain(label), key=f"{key}-{number}", on_click=attempt.answer, args=(question, answer)
                )
            if question.choice == "machine_count":
                st.number_input("Machines", 1, limits.MACHINES, key=key, width=150)
                st.button("Plan on these", on_click=lambda: attempt.answer(question, st.session_state[key]))


def _mistakes(sentences: list[str]) -> None:
    if not sentences:
        return
    lead = "" if len(sentences) == 1 else "**Please mend these, then upload the file again.**\n\n"
    st.error(lead + bullets(sentences[:_MISTAKES_IN_VIEW]), icon=":material/error:")
    if rest := sentences[_MISTAKES_IN_VIEW:]:
        with st.expander(count(len(rest), "more mistake")):
            st.markdown(bullets(rest, most=len(rest)))


def _cures(attempt: Attempt, groups: list[MistakeGroup], key: str) -> None:
    jobs = tuple(dict.fromkeys(job for group in groups for job in group.jobs))
    with st.container(horizontal=True, vertical_alignment="center"):
        if jobs:
            label = f"Set aside {count(len(jobs), 'job')}: {listing(jobs, 4)}"
            hint = "They stay listed beside the plan, and return once their rows are mended."
            st.button(plain(label), key=key, help=hint, on_click=attempt.set_aside, args=(jobs,))
        for number, group in enumerate(groups):
            for label, answer in group.cure.options if group.cure else ():
                st.button(label, key=f"{key}-{number}", on_click=attempt.answer, args=(group.cure, answer))
            if group.rows > _FEW:
                with st.popover("Show the rows", type="tertiary"):
                    st.markdown(bullets(list(map(str, group.examples)), most=len(group.examples)))
