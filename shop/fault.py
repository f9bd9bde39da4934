"""What validation finds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """Something in the data that stops it from being planned, and where it stands."""

    message: str
    sheet: str = "Jobs"  # its name in the workbook
    field: str | None = None  # the column's heading in the workbook, or the setting's name
    job: int | None = None  # index in Shop.jobs
    step: int | None = None  # index in that job's steps
    row: int | None = None  # index in the Shop's tuple for this sheet
    machine: str | None = None  # the machine's column, for field "Time"
