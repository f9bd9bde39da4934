"""A few questions about one table, over its own rows, with a best guess filled in."""

import re
from collections.abc import Iterable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sheets.columns import Kind
from sheets.job_columns import RUNS, Role
from sheets.profile import NOTHING, TableProfile
from sheets.reading.answers import ALTERNATIVES, STEPS
from sheets.reading.headings import Heading, understand
from sheets.reading.outcome import TablePreview
from sheets.reading.profiles.write import with_unit
from sheets.reading.words.values import UNIT_NAMES
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Basis
from shop.text import listing
from ui.columns import show_rows
from ui.text import bullets, plain, visible
from ui.upload.attempt import Attempt

# What one row is: the sheet of the format that holds such rows, and what the rows of one job then are.
_ROWS: dict[str, tuple[str, str | None]] = {
    "A job or an order": ("Jobs", None),
    "One step of a job": ("Jobs", STEPS),
    "One machine that could do a job": ("Jobs", ALTERNATIVES),
    "One step in a product's routing": ("Routings", None),
    "A machine": ("Machines", None),
    "A shift": ("Shifts", None),
    "A holiday": ("Holidays", None),
    "A stop of a machine": ("Downtime", None),
    "A changeover": ("Changeovers", None),
    "How many there are of a tool or a crew": ("Capacity", None),
    "Nothing that is needed": (NOTHING, None),
}
_BASES = {Basis.WHOLE: "for the whole job", Basis.PER_PIECE: "per piece", Basis.RATE: "a rate, in pieces"}
_TIMES = (*(role.value for role in RUNS), Role.MACHINE_TIME.value, "Time")
_WIDTH = 176  # pixels


def ask(attempt: Attempt, unsure: list[TablePreview]) -> None:
    table, reading = unsure[0], attempt.reading
    with st.container(border=True, key="table_form"):
        name = f"**{plain(table.label)}**" if table.label else "**this table**"
        st.markdown(f":orange[:material/help:] Is this how to read {name}? Your answers are remembered.")
        if later := unsure[1:]:
            st.caption(plain(f"Next: {listing(other.label for other in later)}."))
        elif lacking := [mistake.text for mistake in reading.mistakes if mistake.sheet == table.label]:
            st.warning(bullets(lacking, most=5))
        render(attempt, table)


def render(attempt: Attempt, table: TablePreview) -> None:
    show_rows(table.headings, table.rows, "The first rows of the table")
    form = _Form(table, f"{attempt.reading.key}-{table.label}")
    holds, rows_are = form.kind_of_row()
    if holds != NOTHING:
        st.markdown("**2. Which column holds what?**")
        form.columns_of(holds)
        form.last_questions(holds)
    if form.twice:
        st.error(plain(f"{listing(form.twice)} cannot hold two things. Choose another column for one."))
    changes: dict[str, Any] = (
        {"rows_of_a_job": rows_are} if holds == "Jobs" and "Step" not in form.columns.values() else {}
    )
    if st.button("Read it this way", type="primary", disabled=bool(form.twice), key=f"{form.key}-done"):
        attempt.set_table(form.profile(holds), **changes)
        st.rerun()


class _Form:
    def __init__(self, table: TablePreview, key: str) -> None:
        self.table, self.key = table, key
        self.columns: dict[str, str] = {}
        self.leave_out: dict[str, tuple[str, ...]] = {}
        self.twice: list[str] = []
        self._asked: set[str] = set()

    def profile(self, holds: str) -> TableProfile:
        """Columns that the form does not ask about, such as a Release, stay as they were read."""
        guess = self.table.reading
        unasked = {text: name for text, name in guess.columns.items() if _bare(name) not in self._asked}
        columns = (unasked if holds == guess.holds else {}) | self.columns
        return TableProfile(
            holds, columns, self.leave_out, tuple(text for text in self.table.headings if text not in columns)
        )

    def kind_of_row(self) -> tuple[str, str | None]:
        guess = self.table.reading
        stepped = guess.holds == "Jobs" and "Step" in guess.columns.values()
        kinds = list(_ROWS.values())
        likely = (guess.holds, STEPS if stepped else None)
        first = kinds.index(likely) if likely in kinds else len(kinds) - 1
        return _ROWS[
            st.selectbox("**1. What is one row?**", list(_ROWS), first, key=f"{self.key}-row", width=360)
        ]

    def columns_of(self, holds: str) -> None:
        if holds in RULE_SHEETS:
            with _line():
                for column in RULE_SHEETS[holds].columns:
                    if column.kind is Kind.LENGTH:
                        self._timed(column.heading)
                    else:
                        self._one(column.heading)
            return
        product = None
        with _line():
            self._several("Job" if holds == "Jobs" else "Product", hint="Several are joined, as in 700-2.")
            if holds == "Jobs":
                for name in ("Due date", "Weight", "Quantity", "Quantity done"):
                    self._one(name)
                product = self._one("Product", hint="Only if the steps come from a table of routings.")
        if product and not self._guessed(*_TIMES):
            return
        with _line():
            self._one("Step")
            self._one("Machine")
            self._time()
        with _line():
            self._timed("Setup")
            self._timed("Wait", hint="Drying, transport or outside work after the step.")

    def last_questions(self, holds: str) -> None:
        values, guess = self.table.values, self.table.reading.leave_out
        with _line():
            first = next((text for text in values if text in guess), None) or _status_among(values)
            label = "**3. Leave out rows by**"
            column = self._select(label, list(values), first, "leave-out", "Keep all rows")
            self.leave_out = dict(list(guess.items())[1:])
            if column is not None:
                options = list(dict.fromkeys((*values[column], *guess.get(column, ()))))
                unwanted = st.multiselect(
                    "Values to leave out",
                    options,
                    guess.get(column, ()),
                    format_func=lambda text: visible(text) or "(blank)",
                    placeholder="None",
                    key=f"{self.key}-values-{column}",
                    width=2 * _WIDTH,
                )
                self.leave_out |= {column: tuple(unwanted)} if unwanted else {}
            if holds in ("Jobs", "Routings"):
                self._one("Needs", "**4. Shared mould or tool**", "Only one job at a time can use each.")

    def _guessed(self, *names: str) -> list[str]:
        return [text for text, name in self.table.reading.columns.items() if _bare(name) in names]

    def _select(
        self, label: str, options: list[str], first: str | None, key: str, blank: str, hint: str | None = None
    ) -> str | None:
        chosen = st.selectbox(
            label,
            range(-1, len(options)),
            0 if first is None else options.index(first) + 1,
            format_func=lambda place: blank if place < 0 else visible(options[place]),
            key=f"{self.key}-{key}",
            help=hint,
            width=_WIDTH,
        )
        return None if chosen < 0 else options[chosen]

    def _take(self, heading: str, standard: str) -> None:
        self.twice += [heading] if heading in self.columns else []
        self.columns[heading] = standard

    def _one(self, name: str, label: str = "", hint: str | None = None) -> str | None:
        self._asked.add(name)
        first = next(iter(self._guessed(name)), None)
        chosen = self._select(label or name, list(self.table.headings), first, name, "None", hint)
        if chosen is not None:
            self._take(chosen, name)
        return chosen

    def _several(self, name: str, *guessed: str, hint: str) -> list[str]:
        self._asked.update(guessed or [name])
        chosen = st.multiselect(
            name,
            self.table.headings,
            self._guessed(*guessed or [name]),
            format_func=visible,
            placeholder="None",
            key=f"{self.key}-{name}",
            help=hint,
            width=_WIDTH + 60,
        )
        for heading in chosen:
            self._take(heading, name)
        return chosen

    def _as_read(self, heading: str) -> Heading:
        standard = understand(self.table.reading.columns.get(heading, ""))
        return standard if standard.seconds else understand(heading)

    def _unit(self, name: str, heading: str, label: str) -> int | None:
        options = list(UNIT_NAMES.values())
        first = UNIT_NAMES.get(self._as_read(heading).seconds or 0)
        chosen = self._select(label, options, first, f"{name}-unit-{heading}", "not stated")
        return next((seconds for seconds, unit in UNIT_NAMES.items() if unit == chosen), None)

    def _timed(self, name: str, hint: str | None = None) -> None:
        if (heading := self._one(name, hint=hint)) is not None:
            self.columns[heading] = with_unit(name, self._unit(name, heading, f"{name} is in"))

    def _time(self) -> None:
        headings = self._several("Time", *_TIMES, hint="One column; or several, each for one machine.")
        if not headings:
            return
        read = self._as_read(headings[0])
        likely = RUNS.get(read.role or Role.MACHINE_TIME, read.basis)
        key = f"{self.key}-basis-{headings[0]}"
        basis = st.selectbox(
            "The time is", list(_BASES), list(_BASES).index(likely), _BASES.__getitem__, key=key, width=_WIDTH
        )
        seconds = self._unit("Time", headings[0], "The rate counts" if basis is Basis.RATE else "Time is in")
        grid = len(headings) > 1 or headings == self._guessed(Role.MACHINE_TIME.value)
        role = Role.MACHINE_TIME if grid else next(role for role, own in RUNS.items() if own is basis)
        for heading in headings:
            own = self._as_read(heading)
            # Left as they were, the columns of a grid keep their own units.
            untouched = grid and (seconds, basis) == (read.seconds, likely)
            unit, kind = (own.seconds, own.basis) if untouched else (seconds, basis)
            self.columns[heading] = with_unit(
                role.value, unit, kind, own.pieces if kind is Basis.PER_PIECE else 1
            )


def _line() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _bare(standard: str) -> str:
    return standard.partition(" (")[0]


def _status_among(headings: Iterable[str]) -> str | None:
    return next((text for text in headings if re.fullmatch(r"st|.*stat.*|sts", text, re.I)), None)
