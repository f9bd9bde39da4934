"""What a table sends to the browser, and the edits that come back."""

from dataclasses import dataclass, field
from typing import Literal

CellText = str | list[str]
"""A cell's text. A list holds the remembered time of a machine that is unticked."""


class BadEdit(ValueError):
    """The message says what is wrong and the cure."""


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


@dataclass(frozen=True)
class Edit:
    """Rows and machines go by position, as they stood after the edit before."""

    table: str
    action: str
    row: int = 0
    column: str = ""
    text: str = ""
    on: bool = False
    number: int = 0  # rises with each edit from one browser tab
    epoch: str = ""  # names the data that the planner was looking at, as "session-layout"


@dataclass(frozen=True)
class Parcel:
    """One browser tab's unsaved edits, with the saved plan and the shop that the first was made on."""

    client: str
    plan: str
    shop: str  # its digest in the store
    epoch: str
    edits: list[Edit]


def session_of(epoch: str) -> str:
    return epoch.partition("-")[0]
