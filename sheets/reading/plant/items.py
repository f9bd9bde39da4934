"""Rows of one order that make different items are jobs of their own, not alternatives or repeats."""

from collections import defaultdict

from sheets.job_columns import Role
from sheets.reading.answers import ALTERNATIVES, SEPARATE_JOBS
from sheets.reading.cells import Cell, Row, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, quoted
from sheets.reading.outcome import Question
from sheets.reading.words.columns import ITEMS, ORDER_LINES


def split_orders(layout: Layout, rows: dict[int, Row], findings: Findings) -> list[tuple[str, str]]:
    """Renames such rows, and returns each order with each of its jobs."""
    job, headings, names = layout.columns(Role.JOB)[0], layout.table.headings, (*ORDER_LINES, *ITEMS)
    free = (c for c in layout.columns(Role.CARRIED) if c in headings and c not in layout.table.bands)
    candidates = sorted(
        (c for c in free if headings[c].key in names), key=lambda c: names.index(headings[c].key)
    )
    candidates += layout.columns(Role.PRODUCT)[:1]
    orders: dict[Cell, list[Row]] = defaultdict(list)
    for row in rows.values() if candidates else ():
        if job in row:
            orders[row[job]].append(row)
    mixed = {
        c: [order for order, own in orders.items() if len({row[c] for row in own if c in row}) > 1]
        for c in candidates
    }
    sure = {c: {order for order in mixed[c] if _surely_apart(layout, orders[order], c)} for c in candidates}
    column = max(candidates, key=lambda c: (len(sure[c]), len(mixed[c])), default=None)
    if column is None:
        return []
    split, answer = sure[column], findings.choices.rows_of_a_job
    doubtful = [
        order
        for order in mixed[column]
        if order not in split and not _counts_rows(layout, orders[order], column)
    ]
    if answer == SEPARATE_JOBS:
        split = split.union(doubtful)
    elif doubtful and answer is None:
        _confirm(layout, column, shown(doubtful[0]), findings)
    jobs = {}
    for index, row in rows.items() if split else ():
        if row.get(job) in split and column in row:
            name = f"{shown(row[job])}-{shown(row[column])}"
            rows[index], jobs[name] = {**row, job: name}, shown(row[job])
            text = f"Where an order has several values under {quoted(layout.title(column))}, each is a job"
            place = layout.table.sheet.at(index, column)
            findings.note(f"{text}, such as {quoted(name)}.", place, doubtful=True, topic="items")
    return [(order, name) for name, order in jobs.items()]


def _surely_apart(layout: Layout, rows: list[Row], column: int) -> bool:
    """A numbered step that is repeated unchanged may stand once for each part that goes into it."""
    steps = layout.columns(Role.STEP) + layout.columns(Role.OPERATION)
    work = layout.timed + [
        c for role in (Role.MACHINES, Role.PRODUCT, Role.QUANTITY, Role.DUE) for c in layout.columns(role)
    ]
    alike: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows:
        alike[tuple(map(row.get, steps))].append(row)
    clashes = [same for same in alike.values() if len({row[column] for row in same if column in row}) > 1]
    if not clashes:
        return not layout.columns(Role.STEP) and layout.table.headings[column].key in ITEMS
    return not steps or any(len({tuple(map(row.get, work)) for row in same}) > 1 for same in clashes)


def _counts_rows(layout: Layout, rows: list[Row], column: int) -> bool:
    """Line 1, 2, 3 beside step 10, 20, 30."""
    steps = layout.columns(Role.STEP) + layout.columns(Role.OPERATION)
    distinct = (
        len({row.get(column) for row in rows})
        == len({tuple(map(row.get, steps)) for row in rows})
        == len(rows)
    )
    return distinct and layout.table.headings[column].key in ORDER_LINES


def _confirm(layout: Layout, column: int, order: str, findings: Findings) -> None:
    said = f"Order {quoted(order)} has several values under {quoted(layout.title(column))}"
    question = Question(
        f"{said}. Is each a job of its own?",
        *layout.table.at_heading(column),
        cure="If each is a job of its own, set Rows of a job to separate jobs.",
        choice="rows_of_a_job",
        options=(("Yes, each is made", SEPARATE_JOBS), ("No, it is one job", ALTERNATIVES)),
    )
    findings.confirm(question, f"{said}, and is read as one job.")
