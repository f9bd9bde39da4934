"""Which rows are still to be planned, and which job each belongs to."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from sheets.job_columns import Role
from sheets.reading.cells import Row, shown
from sheets.reading.columns import JOINED, Layout
from sheets.reading.findings import Findings, quoted
from sheets.reading.ledger import Fate, Ledger
from sheets.reading.profiles.fit import is_unwanted
from sheets.reading.rows import job_rows
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.values import CLOSED

_OF_THE_JOB = (
    Role.JOB,
    Role.DUE,
    Role.WEIGHT,
    Role.PRIORITY,
    Role.RELEASE,
    Role.FAMILY,
    Role.PRODUCT,
    Role.QUANTITY,
)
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
        _split_orders(selection, findings)
    _drop_closed(selection, unwanted)
    return selection


def _join_names(selection: Selection) -> None:
    layout = selection.layout
    for first, *others in filter(None, map(layout.columns, JOINED)):
        for index, row in selection.rows.items() if others else ():
            if first in row:
                name = "-".join(shown(row[column]) for column in (first, *others) if column in row)
                selection.rows[index] = {**row, first: name}
                if layout.roles[first] is Role.JOB:
                    selection.items.setdefault(shown(row[first]), []).append(name)


def _split_orders(selection: Selection, findings: Findings) -> None:
    """Rows of one order that make different items are jobs of their own, not alternatives."""
    layout, rows = selection.layout, selection.rows
    job, headings = layout.columns(Role.JOB)[0], layout.table.headings
    free = (c for c in layout.columns(Role.CARRIED) if c in headings and c not in layout.table.bands)
    items = (*words.ORDER_LINES, *(word for word in words.PRODUCTS if not word.startswith("material")))
    candidates = sorted(
        (c for c in free if headings[c].key in items), key=lambda c: items.index(headings[c].key)
    )
    candidates += layout.columns(Role.PRODUCT)[:1]
    if not candidates:
        return
    steps = layout.columns(Role.STEP) + layout.columns(Role.OPERATION)
    work = (
        layout.timed
        + layout.columns(Role.MACHINES)
        + layout.columns(Role.PRODUCT)
        + layout.columns(Role.QUANTITY)
    )
    alike: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows.values():
        if job in row:
            alike[row[job], *map(row.get, steps)].append(row)
    # A numbered step that is repeated unchanged for each of its materials is one step.
    clashes = [same for same in alike.values() if len(same) > 1 and (not steps or _differ(same, work))]
    split = {
        c: {shown(same[0][job]) for same in clashes if _differ(same, [c], filled=True)} for c in candidates
    }
    column = max(candidates, key=lambda c: len(split[c]))
    for index, row in rows.items() if split[column] else ():
        if (order := shown(row.get(job))) in split[column] and column in row:
            rows[index] = {**row, job: (name := f"{order}-{shown(row[column])}")}
            selection.items.setdefault(order, []).append(name)
            text = f"Where an order has several values under {quoted(layout.title(column))}, each is a job"
            place = layout.table.sheet.at(index, column)
            findings.note(f"{text}, such as {quoted(name)}.", place, doubtful=True, topic="items")


def _differ(rows: list[Row], columns: list[int], filled: bool = False) -> bool:
    values = {tuple(map(row.get, columns)) for row in rows}
    return len(values - {(None,)} if filled else values) > 1


def _drop_closed(selection: Selection, unwanted: Mapping[int, tuple[str, ...]]) -> None:
    layout, rows = selection.layout, selection.rows
    job, statuses = layout.columns(Role.JOB)[0], layout.columns(Role.STATUS)
    if not (statuses or unwanted):
        return
    of_whole_job = {c for c in statuses if _WHOLE_JOB.intersection(tokens(layout.name(c)))}
    by_job: dict[str, list[int]] = defaultdict(list)
    name = ""
    for index, row in rows.items():
        name = shown(row.get(job)) or name
        by_job[name].append(index)
    for name, own in by_job.items():
        first = rows[own[0]]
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
            lacking = (c for role in _OF_THE_JOB for c in layout.columns(role) if c in first)
            handed_on = {c: first[c] for c in lacking if c == job or all(c not in rows[i] for i in kept)}
            rows[kept[0]] = handed_on | rows[kept[0]]
        for index in dropped:
            del rows[index]


def _is_closed(cell: object) -> bool:
    """'Closed', or '90 - Closed'."""
    return isinstance(cell, str) and key(cell).lstrip("0123456789") in CLOSED
