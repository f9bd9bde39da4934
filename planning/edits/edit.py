"""One change to a table, as the browser sends it."""

from dataclasses import dataclass


class BadEdit(ValueError):
    """The message says what is wrong and the cure."""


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
