"""Weights: from a Weight column, from priorities, or 1."""

import re
from fractions import Fraction

from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, Place, Unreadable, listed, quoted
from sheets.reading.headings import per_seconds
from sheets.reading.outcome import Question
from sheets.reading.values import Values
from sheets.reading.words import key, tokens
from sheets.reading.words.values import PRIORITY_WEIGHTS, UNIT_NAMES
from shop.text import format_number

_ORDER_IN_HEADING = re.compile(r"\b1 ?(?:=|:|is|is the)? ?(?:(high|most|top|urgent)|low|least)", re.I)
_MOST_LEVELS = 30  # that are offered for editing one by one


class Weights:
    """Reads the Weight column, or turns priorities into weights."""

    def __init__(
        self, layout: Layout, rows: dict[int, Row], values: Values, one_is_highest: bool | None
    ) -> None:
        self.values, self.findings = values, values.findings
        self.levels: dict[str, Fraction] | None = None
        self.scale = Fraction(1)
        columns = layout.columns(Role.WEIGHT) + layout.columns(Role.PRIORITY)
        self.column = column = columns[0] if columns else None
        if column is None:
            self.findings.note("There is no Weight column, so every job has weight 1.")
            return
        self.title = layout.title(column)
        places: dict[Cell, Place] = {}
        for index, row in rows.items():
            if column in row and row[column] not in places and not marks.is_blank(row[column]):
                places[row[column]] = layout.table.sheet.at(index, column)
        worded = [cell for cell in places if _level(shown(cell)) is not None]
        heading = layout.table.at_heading(column)
        if layout.roles[column] is Role.PRIORITY or (worded and len(worded) == len(places)):
            numbered = not worded and all(
                shown(cell).isdecimal() or marks.looks_like_time(cell) for cell in places
            )
            self.levels = self._ranks(places, one_is_highest, heading) if numbered else self._words(places)
            self._publish(self.levels, heading)
        elif (
            (per := per_seconds(layout.title(column))) and (plan := values.units.plan) and per != plan.seconds
        ):
            self.scale = Fraction(plan.seconds, per)
            text = f"Weights per {UNIT_NAMES[per][:-1]} are converted to weights per {plan.value[:-1]}."
            self.findings.note(text, heading)

    def read(self, cell: Cell | None, place: Place) -> Fraction | None:
        if cell is None or marks.is_blank(cell):
            return None
        marks.refuse_broken(cell)
        if self.levels is None:
            return self.values.number(cell, place) * self.scale
        if shown(cell) not in self.levels:
            raise Unreadable(
                f"The priority {quoted(shown(cell))} has no weight.",
                "Use Urgent, High, Medium or Low throughout, or numbers throughout, or add a Weight column.",
            )
        return self.levels[shown(cell)]

    def _words(self, places: dict[Cell, Place]) -> dict[str, Fraction]:
        return {shown(cell): Fraction(level) for cell in places if (level := _level(shown(cell))) is not None}

    def _ranks(
        self, places: dict[Cell, Place], one_is_highest: bool | None, heading: Place
    ) -> dict[str, Fraction]:
        ranks = {}
        for cell, place in places.items():
            try:
                ranks[shown(cell)] = self.values.number(cell, place)
            except Unreadable as error:
                self.findings.mistake(error.text, error.cure, place)
        if len(set(ranks.values())) < 2:
            return dict.fromkeys(ranks, Fraction(1))
        low, high = min(ranks.values()), max(ranks.values())
        if one_is_highest is None and (said := _ORDER_IN_HEADING.search(self.title)):
            one_is_highest = bool(said[1])
        if one_is_highest is None:
            _ask_order(format_number(low), format_number(high), heading, self.findings)
        self.findings.preview.one_is_highest = one_is_highest
        if one_is_highest:
            return {name: high + 1 - rank for name, rank in ranks.items()}
        return {name: rank + max(Fraction(0), 1 - low) for name, rank in ranks.items()}

    def _publish(self, levels: dict[str, Fraction], heading: Place) -> None:
        if any(question.choice == "one_is_highest" for question in self.findings.questions) or not levels:
            return
        order = sorted(levels, key=levels.__getitem__, reverse=True)
        levels.update(
            {
                name: weight
                for name, weight in self.findings.choices.priority_weights.items()
                if name in levels
            }
        )
        if len(levels) <= _MOST_LEVELS:
            self.findings.preview.priority_weights = {name: levels[name] for name in order}
        pairs = listed(f"{quoted(name)} is {format_number(levels[name])}" for name in order)
        self.findings.note(f"Priorities are turned into weights: {pairs}.", heading, doubtful=True)


def _level(text: str) -> int | None:
    """'High', or '1 - High'."""
    return PRIORITY_WEIGHTS.get(key(text)) or PRIORITY_WEIGHTS.get(
        "".join(w for w in tokens(text) if not w.isdigit())
    )


def _ask_order(low: str, high: str, heading: Place, findings: Findings) -> None:
    findings.ask(
        Question(
            f"Priority runs from {low} to {high}. Which is the more urgent?",
            *heading,
            cure="Head the column Weight if a larger number matters more, or set Priority order to "
            '"1 is highest" or "1 is lowest" on a sheet named Settings.',
            choice="one_is_highest",
            options=((f"{low} is the most urgent", True), (f"{high} is the most urgent", False)),
        )
    )
