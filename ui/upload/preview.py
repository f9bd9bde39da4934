"""'Here is how I read it': each column's role and every assumption, to be corrected."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, time
from fractions import Fraction
from typing import Any

import streamlit as st

from sheets import limits
from sheets.profile import profile_text
from sheets.reading import Choices, Note, PreviewColumn, Reading, Role
from sheets.reading.answers import ALTERNATIVES, SEPARATE_JOBS, STEPS
from sheets.reading.formats.decoding import CODE_PAGES
from shop.model import TimeUnit
from shop.text import count, shortened
from ui.text import plain, visible
from ui.upload import table_form
from ui.upload.attempt import Attempt

_MACHINE_CARDS = 8  # a wide grid's other columns are reached through a list
_CARDS = 24
_EITHER_WAY: dict[str, tuple[str, Mapping[Any, str]]] = {
    "day_first": ("Date order", {True: "Day first", False: "Month first"}),
    "decimal_comma": ("Decimal mark", {False: "Point (1.5)", True: "Comma (1,5)"}),
    "serial_dates": ("Numbers near 46,000", {True: "Are dates", False: "Are numbers"}),
    "round_times": ("Long decimals", {False: "Keep exactly", True: "Round to 0.001"}),
    "one_is_highest": ("Most urgent priority", {True: "The smallest number", False: "The largest number"}),
    "clock_minutes": ("5:30 is", {False: "Hours and minutes", True: "Minutes and seconds"}),
    "columns_are_steps": ("A job runs on", {False: "One of the machines", True: "Each in turn"}),
    "rows_of_a_job": (
        "Rows of one job",
        {word: word.capitalize() for word in (ALTERNATIVES, STEPS, SEPARATE_JOBS)},
    ),
    "undated_last": ("Undated jobs", {True: "Plan them last", False: "Leave them out"}),
}
# The usual ones first.
_ROLE_LABELS = {
    Role.JOB: "Job",
    Role.MACHINE_TIME: "Machine",
    Role.CARRIED: "Information",
    Role.IGNORED: "Left out",
    Role.DUE: "Due date",
    Role.WEIGHT: "Weight",
    Role.DURATION: "Duration",
    Role.MACHINES: "List of machines",
}
_ROLE_LABELS |= {role: role.value for role in Role if role not in _ROLE_LABELS}


def render(upload: Attempt) -> None:
    reading = upload.reading
    if any(not table.certain for table in reading.preview.tables):
        if upload.has_answers:
            _start_again(upload)
        return
    if not (reading.preview.columns or upload.choices != Choices()):
        return
    with st.expander("Here is how I read it", expanded=True, key="upload-preview"):
        if reading.preview.remembered:
            st.caption("I know these headings, and have used your earlier answers.")
        if reading.shop is None:  # else they stand beside the way onward
            doubts(reading)
        _columns(upload, reading)
        _corrections(upload, reading)
        _priorities(upload, reading)
        if facts := [note for note in reading.notes if not note.doubtful]:
            st.markdown(_notes(facts))
        _tables(upload, reading)


def doubts(reading: Reading) -> None:
    if notes := [note for note in reading.notes if note.doubtful]:
        st.warning(f"**Worth a look before you plan**\n\n{_notes(notes)}")


def _tables(upload: Attempt, reading: Reading) -> None:
    """The way back to a table's questions, and the answers as a file."""
    tables, chosen = reading.preview.tables, None
    with st.container(horizontal=True, vertical_alignment="center"):
        if tables:
            chosen = st.selectbox(
                "Go through a table",
                range(len(tables)),
                index=None,
                format_func=lambda place: visible(tables[place].label) or "The table",
                placeholder="Units, rows to leave out, tools…",
                label_visibility="collapsed",
                key=f"{reading.key}-table",
                width=280,
            )
        if reading.shop and upload.has_answers:
            st.download_button(
                "Download the profile",
                profile_text(reading.profile),
                "profile.toml",
                type="tertiary",
                icon=":material/download:",
                help="Your answers, for duewise solve with its option for a profile.",
                on_click="ignore",
            )
        if upload.choices != Choices() or reading.preview.remembered:
            _start_again(upload)
    if chosen is not None:
        table_form.render(upload, tables[chosen])


def _start_again(upload: Attempt) -> None:
    st.button("Drop my corrections", type="tertiary", icon=":material/undo:", on_click=upload.reset)


def _columns(upload: Attempt, reading: Reading) -> None:
    preview = reading.preview
    if not preview.columns:
        return
    sheet = f" of the sheet {plain(preview.sheet)}" if preview.sheet else ""
    st.caption(f"The headings are in row {preview.heading_row}{sheet}. Change whatever is wrong.")
    machines = [column for column in preview.columns if column.role is Role.MACHINE_TIME]
    folded = machines[_MACHINE_CARDS - 2 :] if len(machines) > _MACHINE_CARDS else []
    carded = [column for column in preview.columns if column not in folded]
    folded, carded = folded + carded[_CARDS:], carded[:_CARDS]
    with st.container(horizontal=True, gap="xsmall"):
        for column in carded:
            _card(upload, column, reading)
    if folded:
        with st.container(horizontal=True):
            by_index = {column.index: column for column in folded}
            labels = {c.index: f"{c.letter}: {visible(c.heading)} ({_ROLE_LABELS[c.role]})" for c in folded}
            what = "more machine" if all(c.role is Role.MACHINE_TIME for c in folded) else "more column"
            picked = st.selectbox(
                count(len(folded), what),
                list(labels),
                index=None,
                format_func=labels.__getitem__,
                placeholder="Look at one",
                width=320,
            )
            if picked is not None:
                _card(upload, by_index[picked], reading)


def _card(upload: Attempt, column: PreviewColumn, reading: Reading) -> None:
    in_question = any(question.column == column.index for question in reading.questions)
    with st.container(border=True, width=168, gap="xsmall", key=f"read-column-{column.letter}"):
        badge = column.letter + (" hidden" if column.hidden else "")
        st.markdown(
            f":gray-badge[{badge}] :small[**{plain(shortened(column.heading, 16) or 'No heading')}**]"
        )
        _select(
            f"Role of column {column.letter}",
            _ROLE_LABELS,
            None if in_question else column.role,
            f"{reading.key}-role-{column.index}",
            lambda role: upload.set_role(column.index, role) if role else None,
            label_visibility="collapsed",
        )
        st.caption(plain(shortened(" | ".join(column.examples).strip(" |") or "empty", 22)))


def _corrections(upload: Attempt, reading: Reading) -> None:
    preview = reading.preview

    def select(label: str, options: Mapping[Any, str], current: Any, choice: str) -> None:
        _select(
            label,
            options,
            current,
            f"{reading.key}-{choice}",
            lambda new: upload.correct(**{choice: new}),
            width=210,
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(preview.sheets) > 1:
            select("Sheet", {name: visible(name) for name in preview.sheets}, preview.sheet, "sheet")
        select("Time unit", {unit: unit.value.capitalize() for unit in TimeUnit}, preview.unit, "unit")
        for choice, (label, options) in _EITHER_WAY.items():
            known = (getattr(preview.answers, choice, None), getattr(preview, choice, None))
            if (current := next((value for value in known if value is not None), None)) is not None:
                select(label, options, current, choice)
        if preview.encoding:
            select("Character set", CODE_PAGES, preview.encoding, "encoding")
        if preview.plan_start:
            _plan_start(upload, preview.plan_start, reading.key)
        if preview.hidden_rows:
            options = {False: "Plan them", True: "Leave them out"}
            select(
                count(preview.hidden_rows, "hidden row"),
                options,
                bool(upload.choices.skip_hidden_rows),
                "skip_hidden_rows",
            )


def _select(
    label: str,
    options: Mapping[Any, str],
    current: Any,
    key: str,
    changed: Callable[[Any], None],
    **looks: Any,
) -> None:
    values: Sequence[Any] = list(options)
    st.selectbox(
        label,
        range(len(values)),
        index=values.index(current) if current in values else None,
        format_func=lambda index: options[values[index]],
        placeholder="Not stated",
        key=key,
        on_change=lambda: changed(None if st.session_state[key] is None else values[st.session_state[key]]),
        **looks,
    )


def _plan_start(upload: Attempt, start: datetime, key: str) -> None:
    day, hour = f"{key}-start-day", f"{key}-start-time"

    def changed() -> None:
        chosen = st.session_state[day] or start.date(), st.session_state[hour] or time()
        upload.correct(plan_start=datetime.combine(*chosen))

    first, last = datetime(limits.YEARS[0], 1, 1), datetime(limits.YEARS[-1], 12, 31)
    st.date_input(
        "Plan start", start, first, last, key=day, format="YYYY-MM-DD", on_change=changed, width=150
    )
    st.time_input("At", start.time(), key=hour, on_change=changed, width=110)


def _priorities(upload: Attempt, reading: Reading) -> None:
    def changed(level: str, key: str) -> None:
        weight = Fraction(str(st.session_state[key] or 0))
        upload.correct(priority_weights={**upload.choices.priority_weights, level: weight})

    if not reading.preview.priority_weights:
        return
    with st.container(horizontal=True):
        for number, (level, weight) in enumerate(reading.preview.priority_weights.items()):
            key = f"{reading.key}-weight-{number}"
            st.number_input(
                f"Weight of {plain(shortened(level, 20))}",
                0.0,
                max(float(weight), float(limits.MAGNITUDE)),
                float(weight),
                step=1.0,
                format="%g",
                key=key,
                on_change=changed,
                args=(level, key),
                width=160,
            )


def _notes(notes: list[Note]) -> str:
    """Markdown, with each place in grey after its sentence."""
    return "\n".join(
        f"- {plain(note.text)}" + (f" :gray[:small[{plain(note.place)}]]" if note.place else "")
        for note in notes
    )
