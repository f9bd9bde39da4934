"""Roles that a heading alone does not settle, because they depend on the columns beside it."""

import re
from collections import defaultdict
from collections.abc import Collection
from itertools import islice

from sheets.job_columns import RUNS, Role
from sheets.reading import marks
from sheets.reading.cells import Dressed, Row, shown
from sheets.reading.columns import Layout, holds_numbers
from sheets.reading.findings import Findings, quoted
from sheets.reading.outcome import Question
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from shop.model import Basis

_OF_A_STEP = (
    *RUNS,
    *(Role.JOB, Role.STEP, Role.OPERATION, Role.MACHINES, Role.MACHINE_TIME, Role.UNTICKED, Role.NEEDS),
    *(Role.SETUP, Role.WAIT, Role.UNIT, Role.STATUS, Role.PINNED_MACHINE, Role.CARRIED, Role.IGNORED),
)
_SAMPLE = 300  # rows
_ROUNDING = 0.011  # of a total, and of its unit


def product_column(layout: Layout) -> int | None:
    """In a table of routings, where nothing else names the product."""
    named = (c for c, heading in layout.table.headings.items() if heading.key in words.PRODUCTS)
    return min(named, key=lambda c: words.PRODUCTS.index(layout.table.headings[c].key), default=None)


def find_product(layout: Layout, products: Collection[str], heading: str) -> None:
    """In a table of orders: of the columns headed like a product, the one that names most of these."""
    if layout.column(Role.PRODUCT) is not None:
        return
    headings = layout.table.headings
    free = [
        c for c in headings if layout.roles.get(c, Role.CARRIED) is Role.CARRIED and c not in layout.chosen
    ]
    named = [c for c in free if headings[c].key in words.PRODUCTS or headings[c].text == heading]
    if layout.own:
        named = [c for c in named if c not in layout.table.bands and layout.version != 1]
    elif not products:
        return
    if named:
        known = marks.Names(products)
        hits = {c: sum(bool(known.find(shown(cell))) for cell in set(layout.cells(c))) for c in named}
        layout.roles[max(named, key=hits.__getitem__)] = Role.PRODUCT


def refine(layout: Layout, findings: Findings) -> None:
    """Before the machines' columns are looked for."""
    if layout.version == 1:
        return
    _name_the_steps(layout)
    if layout.of_routings:
        for column, role in layout.roles.items():
            if role not in _OF_A_STEP:
                _carry(layout, column, "describes an order, so it has no effect in a routing", findings)
    if layout.own:
        return
    _settle_waits(layout, findings)
    _doubt_a_line_number(layout, findings)


def count_once(layout: Layout, routed: bool, findings: Findings) -> None:
    """After the machines' columns are known: a total beside its parts, and quantities that nothing needs."""
    if layout.own:
        return
    _prefer_the_parts(layout, findings)
    for column in set(layout.runs) - layout.chosen:
        heading = layout.table.headings[column]
        others = [other for other in layout.timed if other != column and layout.cells(other)]
        if layout.roles[column] is Role.RATE and heading.rank >= 0 and others:  # most likely money
            layout.roles[column] = Role.CARRIED
        elif heading.key in words.CYCLES and set(others) & set(layout.columns(Role.DURATION)):
            _carry(layout, column, "is not used: the Duration counts", findings)
        elif layout.roles[column] is Role.DURATION and words.STILL_OPEN.intersection(tokens(heading.name)):
            for progress in {*layout.columns(Role.DONE), *layout.columns(Role.LEFT)} - layout.chosen:
                _carry(layout, progress, f"is not used: {quoted(heading.text)} is what remains", findings)
    quantity = layout.column(Role.QUANTITY)
    for column in {*layout.columns(Role.DONE), *layout.columns(Role.LEFT)} - layout.chosen:
        if quantity is None and len(tokens(layout.name(column))) == 1:  # Done alone may be a flag
            layout.roles[column] = Role.CARRIED
    counted = any(layout.basis(column) is not Basis.WHOLE for column in layout.timed)
    needed = routed or counted or layout.columns(Role.DONE) or layout.columns(Role.LEFT)
    if quantity is not None and quantity not in layout.chosen and not needed:
        layout.roles[quantity] = Role.CARRIED
    _attach_units(layout)
    _suggest_a_tool(layout, findings)


def _settle_waits(layout: Layout, findings: Findings) -> None:
    """Drying and a plater's lead time both count. An order's lead time does not."""
    headings = layout.table.headings
    stepped = layout.of_routings or layout.columns(Role.STEP) + layout.columns(Role.OPERATION)
    taken = {headings[column].key for column in layout.columns(Role.WAIT) if column in headings}
    for column, heading in headings.items():
        if heading.role is not Role.WAIT or column in layout.chosen or column in layout.table.bands:
            continue
        if layout.roles.get(column) is not Role.WAIT and (
            heading.key in taken or not holds_numbers(layout, column)
        ):
            continue
        loose = heading.key in words.LOOSE_WAITS
        if loose and (not stepped or _is_the_same_on_every_step(layout, column)):
            layout.roles[column] = Role.CARRIED
            continue
        layout.roles[column] = Role.WAIT
        if loose:
            text = f"{quoted(heading.text)} is read as a wait after the step."
            findings.note(text, layout.table.at_heading(column), doubtful=True)


def _is_the_same_on_every_step(layout: Layout, column: int) -> bool:
    job, values = layout.column(Role.JOB), defaultdict(list)
    for row in layout.table.rows.values():
        values[row.get(job or 0)].append(marks.roughly(row.get(column)) or 0)
    several = [own for own in values.values() if len(own) > 1 and any(own)]
    return bool(several) and all(len(set(own)) == 1 for own in several)


def _carry(layout: Layout, column: int, why: str, findings: Findings) -> None:
    layout.roles[column] = Role.CARRIED
    findings.note(f"{quoted(layout.title(column))} {why}.", layout.table.at_heading(column), doubtful=True)


def _name_the_steps(layout: Layout) -> None:
    """A Step of words holds names; so does an Operation or a Task beside the numbers or the job."""
    step, headings = layout.column(Role.STEP), layout.table.headings
    if step is not None:
        _read_step_codes(layout, step)
    cells = [] if step is None else layout.cells(step)
    if (
        step is not None
        and any(isinstance(cell, str) and not marks.is_blank(cell) for cell in cells)
        and not holds_numbers(layout, step)
    ):
        layout.roles[step] = Role.CARRIED if layout.columns(Role.OPERATION) else Role.OPERATION
    if layout.columns(Role.OPERATION):
        return
    job = layout.column(Role.JOB)
    names = [] if job is None else layout.cells(job)
    for column in sorted(set(layout.columns(Role.CARRIED)) - layout.chosen - layout.table.bands.keys()):
        heading = headings.get(column)
        if heading is None or heading.key not in words.OPERATION_NAMES:
            continue
        repeats = len(set(names)) < len(names)
        if layout.own or repeats or (heading.role is Role.STEP and not holds_numbers(layout, column)):
            layout.roles[column] = Role.OPERATION
            return


def _read_step_codes(layout: Layout, column: int) -> None:
    """OP10 and OP20 are numbers."""
    codes = {cell: re.fullmatch(r"(\D+?)[ _-]?(\d{1,6})", shown(cell)) for cell in set(layout.cells(column))}
    numbers = {
        cell: float(code[2])
        for cell, code in codes.items()
        if code and key(code[1]) in words.STAGES | {"o", "opr"}
    }
    for row in layout.table.rows.values() if numbers and len(numbers) == len(codes) else ():
        if column in row:
            row[column] = numbers[row[column]]


def _doubt_a_line_number(layout: Layout, findings: Findings) -> None:
    """Line 1, 2, 3 beside an order is the order's line as often as a production line."""
    column, headings = layout.column(Role.MACHINES), layout.table.headings
    if column is None or column in layout.chosen or headings[column].key != "line" or layout.of_routings:
        return
    beside = headings.get(column - 1)
    if beside and "order" in tokens(beside.name) and all(shown(c).isdecimal() for c in layout.cells(column)):
        title = quoted(layout.title(column))
        findings.ask(
            Question(
                f"Is {title} the machine, or the number of the order's line?",
                *layout.table.at_heading(column),
                cure=f'Head it Machine or Order line, or write {title} = "Machine" in a profile.',
                choice="roles",
                options=(("The machine", Role.MACHINES), ("The order's line", Role.CARRIED)),
                column=column,
            )
        )


def _prefer_the_parts(layout: Layout, findings: Findings) -> None:
    duration, setup = layout.column(Role.DURATION), layout.column(Role.SETUP)
    if duration is None or duration in layout.chosen:
        return
    headings = layout.table.headings
    rivals = [c for c in layout.columns(Role.CARRIED) if c in headings and headings[c].role is Role.DURATION]
    for run in rivals:
        if setup is not None and _adds_up(layout, duration, [run, setup]):
            layout.roles[run] = Role.DURATION
            why = f"is the set-up plus {quoted(layout.title(run))}, and is not counted again"
            _carry(layout, duration, why, findings)
            return
    if words.SUMS.intersection(tokens(layout.name(duration))):
        if any(layout.cells(column) for column in layout.runs if column != duration):
            _carry(layout, duration, "is a total, and is not counted beside its parts", findings)
        elif setup is not None and setup not in layout.chosen and "run" not in tokens(layout.name(duration)):
            _carry(layout, setup, f"is taken to be part of {quoted(layout.title(duration))}", findings)


def _adds_up(layout: Layout, total: int, parts: list[int]) -> bool:
    def amount(row: Row, column: int) -> float:
        unit = layout.table.seconds(total) or 1
        return (marks.roughly(row.get(column)) or 0) * (layout.table.seconds(column) or unit) / unit

    rows = [row for row in islice(layout.table.rows.values(), _SAMPLE) if amount(row, total)]
    fitting = sum(
        abs(sum(amount(row, c) for c in parts) - amount(row, total)) <= _ROUNDING * max(1, amount(row, total))
        for row in rows
    )
    return fitting >= 0.9 * len(rows) and any(amount(row, parts[-1]) for row in rows)


def _attach_units(layout: Layout) -> None:
    """A column such as UoM gives the unit of the row's times, where their headings give none."""
    source = layout.column(Role.UNIT)
    timed = layout.timed + layout.columns(Role.SETUP) if source is not None else []
    bare = [c for c in timed if not layout.table.seconds(c) and layout.basis(c) is not Basis.RATE]
    for row in layout.table.rows.values() if bare else ():
        unit = shown(row.get(source or 0))
        for column in bare if unit else ():
            cell = row.get(column)
            if isinstance(cell, float):
                row[column] = Dressed(cell, f"{shown(cell)} {unit}", unit)
            elif isinstance(cell, str) and cell[-1].isdigit() and ":" not in cell:
                row[column] = f"{cell} {unit}"


def _suggest_a_tool(layout: Layout, findings: Findings) -> None:
    if layout.columns(Role.NEEDS):
        return
    for column in sorted(set(layout.columns(Role.CARRIED)) - layout.chosen):
        found, cells = set(tokens(layout.name(column))), layout.cells(column)
        if not (found & words.TOOLS and found <= words.TOOLS | words.NUMBERING | {"name", "code"}):
            continue
        if len(set(cells)) < len(cells):
            title = quoted(layout.title(column))
            question = Question(
                f"Does {title} name a mould or tool that only one job can use at a time?",
                *layout.table.at_heading(column),
                cure=f'If jobs share it, head the column Needs, or write {title} = "Needs" in a profile.',
                choice="roles",
                options=(("Yes, jobs share it", Role.NEEDS), ("No, it is information", Role.CARRIED)),
                column=column,
            )
            findings.confirm(question, f"{title} does not affect the plan.")
            return
