"""How a table was read, as a profile that would read it so again."""

from collections.abc import Mapping
from itertools import islice

from sheets.job_columns import Role
from sheets.profile import TableProfile
from sheets.reading.cells import Cell, shown
from sheets.reading.columns import Layout
from sheets.reading.outcome import TablePreview
from sheets.reading.table import Table
from shop.model import Basis

UNIT_MARKS = {1: "s", 60: "min", 3600: "h", 86400: "days", 604800: "weeks"}
_ROWS_SHOWN = 6
_FEW_VALUES = 40


def with_unit(standard: str, seconds: int | None, basis: Basis = Basis.WHOLE, pieces: int = 1) -> str:
    """'Setup (min)', 'Rate (pcs/h)'."""
    if seconds is None:
        return standard
    unit = UNIT_MARKS[seconds]
    if basis is Basis.RATE:
        return f"{standard} (pcs/{unit})"
    if pieces > 1:
        return f"{standard.replace(Role.PER_PIECE.value, 'Time')} ({unit}/{pieces} pcs)"
    return (
        f"{standard} ({unit}/pc)"
        if basis is Basis.PER_PIECE and standard != Role.PER_PIECE.value
        else f"{standard} ({unit})"
    )


def table_profile(
    layout: Layout, leave_out: Mapping[str, tuple[str, ...]], relabelled: Mapping[int, int], complete: bool
) -> TableProfile:
    """`relabelled` gives the unit that the planner put in place of the file's, in seconds.

    Until the reading is `complete`, mere guesses are left out.
    """
    table = layout.table
    columns: dict[str, str] = {}
    for column, heading in table.headings.items():
        role = layout.roles.get(column, Role.CARRIED)
        if role is Role.CARRIED or (column in layout.guessed and not complete):
            continue
        name = "Product" if role is Role.JOB and layout.of_routings else role.value
        seconds = table.seconds(column)
        seconds = relabelled.get(seconds or 0, seconds)
        standard = with_unit(name, seconds, layout.basis(column), table.counting(column).pieces)
        columns.setdefault(heading.text, "Machine" if role is Role.MACHINES else standard)
    others = tuple(text for text in dict.fromkeys(table.layout) if text not in columns)
    return TableProfile("Routings" if layout.of_routings else "Jobs", columns, leave_out, others)


def table_preview(table: Table, reading: TableProfile, certain: bool) -> TablePreview:
    headings = {heading.text: column for column, heading in reversed(table.headings.items())}
    headings = dict(sorted(headings.items(), key=lambda entry: entry[1]))
    values = {}
    for text, column in headings.items():
        found: set[Cell | None] = set()
        for row in table.rows.values():
            found.add(row.get(column))
            if len(found) > _FEW_VALUES:
                break
        else:
            values[text] = tuple(sorted({shown(cell) for cell in found}))
    rows = islice(table.rows.values(), _ROWS_SHOWN)
    cells = tuple(tuple(shown(row.get(column))[:60] for column in headings.values()) for row in rows)
    return TablePreview(table.sheet.label, reading, certain, tuple(headings), cells, values)
