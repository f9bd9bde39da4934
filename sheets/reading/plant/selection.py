"""Which rows are still to be planned, and which job each belongs to."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from sheets.job_columns import OF_THE_JOB, Role
from sheets.reading.cells import Cell, Row, shown
from sheets.reading.columns import JOINED, Layout
from sheets.reading.findings import Findings
from sheets.reading.ledger import Fate, Ledger
from sheets.reading.plant.items import split_orders
from sheets.reading.profiles.fit import is_unwanted
from sheets.reading.rows import job_rows
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.values import CLOSED, SURELY_CLOSED

_WHOLE_JOB = frozenset(("job", "order", "wo", "auftragsstatus"))  # in the heading of a status


@dataclass
class Selection:
    """The open rows of a table of jobs or routings."""

    layout: Layout
    rows: dict[int, Row]
    ledger: Ledger
    items: dict[str, list[str]] = field(default_factory=dict)  # the jobs that an order was split into
    closed: set[str] = field(default_factory=set)  # jobs with no row left


def select(
    layout: Layout, unwanted: Mapping[int, tuple[str, ...]], due_required: bool, findings: Findings
) -> Selection:
    """`unwanted` holds the values, by column, for which a row is left out."""
    table, rows = layout.table, job_rows(layout, due_required, findings)
    selection = Selection(layout, rows, Ledger(table))
    others = table.rows.keys() - rows.keys()
    if findings.choices.skip_hidden_rows:
        selection.ledger.leave_out(others & table.sheet.hidden_rows, Fate.HIDDEN)
    selection.ledger.leave_out(others, Fate.NO_JOB)
    _join_names(selection)
    if not (layout.own or layout.of_routings):
        for order, name in split_orders(layout, rows, findings):
            selection.items.setdefault(order, []).append(name)
    _drop_closed(selection, unwanted)
    return selection


def closes_steps(selection: Selection) -> bool:
    """Whether its status is each step's own, so that an open step is known not to be done."""
    layout = selection.layout
    named = (words.STAGES.intersection(tokens(layout.name(column))) for column in layout.columns(Role.STATUS))
    return any(named) or Fate.CLOSED_STEP in selection.ledger.left_out()


def _join_names(selection: Selection) -> None:
    layout = selection.layout
    for first, *others in filter(None, map(layout.columns, JOINED)):
        leading = None  # a report prints the order only on its first line
        for index, row in selection.rows.items() if others else ():
            leading = row.get(first, leading)
            if leading is not None and not row.keys().isdisjoint((first, *others)):
                name = "-".join(map(shown, (leading, *(row[column] for column in others if column in row))))
                selection.rows[index] = {**row, first: name}
                if layout.roles[first] is Role.JOB:
                    selection.items.setdefault(shown(leading), []).append(name)


def _drop_closed(selection: Selection, unwanted: Mapping[int, tuple[str, ...]]) -> None:
    layout, rows = selection.layout, selection.rows
    job, statuses = layout.columns(Role.JOB)[0], layout.columns(Role.STATUS)
    if not (statuses or unwanted):
        return
    by_job: dict[str, list[int]] = defaultdict(list)
    name = ""
    for index, row in rows.items():
        name = shown(row.get(job)) or name
        by_job[name].append(index)
    for name, own in by_job.items():
        first = rows[own[0]]
        of_whole_job = {c for c in statuses if _speaks_for_the_job(layout.name(c), first.get(c))}
        by_value = [index for index in own if is_unwanted(rows[index], unwanted)]
        closed = [
            index
            for index in own
            if any(
                _is_closed(rows[index].get(c, first.get(c) if c in of_whole_job else None)) for c in statuses
            )
        ]
        dropped = {*by_value, *closed}
        kept = [index for index in own if index not in dropped]
        selection.ledger.leave_out(by_value, Fate.BY_VALUE)
        selection.ledger.leave_out(closed, Fate.CLOSED_STEP if kept else Fate.CLOSED_JOB)
        if not kept:
            selection.closed.add(name)
        elif dropped:
            # What stood only on the first row belongs to the job, not to the step that is done.
            lacking = (c for role in OF_THE_JOB for c in layout.columns(role) if c in first)
            handed_on = {c: first[c] for c in lacking if c == job or all(c not in rows[i] for i in kept)}
            rows[kept[0]] = handed_on | rows[kept[0]]
        for index in dropped:
            del rows[index]


def _is_closed(cell: object) -> bool:
    """'Closed', '90 - Closed' or 'Cancelled by customer', but not 'Close to done'."""
    found = [word for word in tokens(cell) if not word.isdigit()] if isinstance(cell, str) else []
    return "".join(found) in CLOSED or (
        bool(found) and found[0] in SURELY_CLOSED and "part" not in "".join(found)
    )


def _speaks_for_the_job(heading: str, first_status: Cell | None) -> bool:
    """Whether a status on the first row holds for the blank ones below."""
    return bool(_WHOLE_JOB.intersection(tokens(heading))) or key(shown(first_status)).startswith("cancel")
