"""What a table sends to the browser."""

from dataclasses import dataclass, field
from typing import Literal

from planning.edits.cells import kinds
from planning.edits.cells.values import moment_hint
from sheets.columns import MOMENTS, Column, Kind
from shop.model import Shop

_NUMBERS = (Kind.WEIGHT, Kind.PROCESSING_TIME, Kind.LENGTH, Kind.UNITS, Kind.QUANTITY, Kind.SHARE)

CellText = str | list[str]
"""A cell's text. A list holds the remembered time of a machine that is unticked."""


@dataclass(frozen=True)
class EditableColumn:
    """`key` names the column in an edit; `width` is in pixels."""

    key: str
    label: str
    kind: Literal["text", "number", "machine", "fixed", "date", "options"] = "text"
    hint: str | None = None
    blank: str | None = None  # what an empty cell means
    choices: tuple[str, ...] | None = None
    width: int | None = None
    whole: bool = False  # one value for all of a job's steps
    spellings: str = ""  # of its heading, with commas between; they tell a pasted heading row


@dataclass(frozen=True)
class EditableTable:
    name: str
    title: str
    noun: str  # what a row is
    columns: list[EditableColumn]
    rows: list[list[CellText]]
    faults: list[tuple[int, str, str]] = field(default_factory=list)  # row, column key, message
    continued: list[int] = field(default_factory=list)  # rows that are a job's later steps
    # For a list of steps: each row's machines, as (index in `machines`, its time, whether it is ticked).
    options: list[list[tuple[int, str, bool]]] = field(default_factory=list)
    machines: tuple[str, ...] = ()
    groups: dict[str, list[int]] = field(default_factory=dict)  # to filter by
    doubts: list[tuple[int, str, str]] = field(default_factory=list)  # as `faults`, but they stop no plan
    route_lengths: list[tuple[str, int]] = field(
        default_factory=list
    )  # the rows that each product gives a job


def editable(column: Column, shop: Shop) -> EditableColumn:
    hint = f"{column.hint} {moment_hint(shop)}".strip() if column.kind in MOMENTS else column.hint
    if column.kind is Kind.LENGTH and shop.unit:  # its cells are shown with units of their own
        hint = ". ".join(filter(None, (hint, f"A bare figure is in {shop.unit.value}")))
    return EditableColumn(
        key=column.heading,
        label=column.label or column.heading,
        kind="number" if column.kind in _NUMBERS else "text",
        hint=hint or None,
        blank=column.blank,
        choices=kinds.choices(column, shop),
        spellings=column.spellings,
    )
