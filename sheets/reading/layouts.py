"""The tables of jobs and of routings, each with the role of every column, or the reason why that is open."""

from collections.abc import Collection
from dataclasses import replace

from sheets.job_columns import MANY, Role
from sheets.reading.cells import Sheet, shown
from sheets.reading.columns import Layout, holds_numbers, name_columns
from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.leftovers import mention_carried
from sheets.reading.machines import GRID_OR_STAGES, find_machines
from sheets.reading.outcome import Question
from sheets.reading.plant.columns import count_once, find_product, product_column, refine
from sheets.reading.table import job_table, likeliest_heading_row
from sheets.reading.workbook import SortedSheets


def named_layout(
    sheet: Sheet, row: int, parts: SortedSheets, findings: Findings, of_routings: bool = False
) -> Layout:
    """As far as the profile, the planner and the headings say."""
    fit = parts.fits.get(sheet)
    table = fit.table(sheet) if fit else job_table(sheet, row)
    layout = Layout(table, parts.versions.get(sheet.file), of_routings=of_routings)
    chosen = fit.roles(table) if fit else {}
    if not of_routings:
        moved = set(findings.choices.roles.values()).difference(MANY)
        chosen = {c: Role.CARRIED if role in moved else role for c, role in chosen.items()} | dict(
            findings.choices.roles
        )
    elif Role.JOB not in chosen.values() and (product := product_column(layout)) is not None:
        chosen.setdefault(product, Role.JOB)
    name_columns(layout, chosen, findings)
    refine(layout, findings)
    return layout


def routings_layout(parts: SortedSheets, findings: Findings) -> Layout | None:
    sheets = parts.of_kind("Routings")
    if len(sheets) > 1:
        names = listed(quoted(sheet.label) for sheet in sheets)
        findings.mistake(f"{names} all hold routings.", "Give one of them, or put their rows in one table.")
    for sheet in sheets:
        row = parts.fits[sheet].heading_row if sheet in parts.fits else likeliest_heading_row(sheet)
        if row is not None and max(sheet.top(200)) > row:
            asked = len(findings.questions)
            layout = named_layout(sheet, row, parts, findings, of_routings=True)
            settle(layout, (), findings)
            # A column's number would be taken for one of the jobs' table.
            findings.questions[asked:] = [
                _about_the_table(q, layout, findings) for q in findings.questions[asked:]
            ]
            return layout
    return None


def _about_the_table(question: Question, layout: Layout, findings: Findings) -> Question:
    if question.column is None:
        return question
    findings.uncertain.add(layout.table.sheet.label)
    return replace(question, choice="table", options=(), column=None)


def products_in(routings: Layout) -> list[str]:
    return [shown(cell) for column in routings.columns(Role.JOB)[:1] for cell in set(routings.cells(column))]


def settle(layout: Layout, products: Collection[str], findings: Findings, product_heading: str = "") -> None:
    """The columns that their content must decide. `products` are those that have a routing."""
    if not layout.of_routings:
        find_product(layout, products, product_heading)
    asked = len(findings.questions)
    layout.guessed = guessed = find_machines(layout, bool(products), findings)
    count_once(layout, bool(products), findings)
    mention_carried(layout, findings)
    if guessed and findings.choices.columns_are_steps is None:
        names = listed(quoted(layout.title(column)) for column in guessed)
        findings.uncertain.add(layout.table.sheet.label)
        del findings.questions[asked:]
        findings.ask(
            Question(
                f"No heading says where the times are.{_numbers(layout)} Are there machines called {names}?",
                *layout.table.at_heading(guessed[0]),
                cure="If so, set Time columns to alternatives or to steps. If not, head the column of the "
                f"times Duration, {_in_a_profile('Duration (h)')}.",
                choice="columns_are_steps",
                options=GRID_OR_STAGES,
            )
        )


def has_essentials(layout: Layout, needs_due: bool, routed: bool, findings: Findings) -> bool:
    roles, table = set(layout.roles.values()), layout.table
    missing = []
    if Role.JOB not in roles:
        missing.append(("the products", "Product") if layout.of_routings else ("the jobs' names", "Job"))
    if Role.DUE not in roles and needs_due:
        missing.append(("the due dates", "Due date"))
    lacks = [
        (f"No column holds {what}.", f"Head that column {name}, {_in_a_profile(name)}.")
        for what, name in missing
    ]
    if not (layout.timed or routed) and table.rows and not findings.questions:
        cure = (
            "Add a column for each machine, or the two columns Duration and Machines, or a sheet of Routings"
        )
        lacks.append(
            (
                f"No column holds processing times.{_numbers(layout)}",
                f"{cure}; {_in_a_profile('Duration (h)')}.",
            )
        )
    for column in (c for c in layout.columns(Role.RATE) if not (table.seconds(c) or layout.own)):
        text = f"{quoted(layout.title(column))} does not say in what time those pieces are made."
        lacks.append((text, f"Head it like Rate (pcs/h), {_in_a_profile('Rate (pcs/h)')}."))
    if lacks and table.rows:
        findings.uncertain.add(table.sheet.label)
    if not table.rows:
        lacks.append(("There are headings but no jobs.", "Enter one job on each row below them."))
    for text, cure in lacks:
        findings.mistake(text, cure, table.at_heading(min(table.headings)))
    return not lacks and bool(layout.timed or routed)


def _numbers(layout: Layout) -> str:
    columns = sorted(layout.columns(Role.CARRIED) + layout.guessed)
    names = listed(quoted(layout.title(column)) for column in columns if holds_numbers(layout, column))
    return f" Numbers stand under {names}." if names else ""


def _in_a_profile(standard: str) -> str:
    return f'or write "its heading" = "{standard}" under [table.columns] in a profile'
