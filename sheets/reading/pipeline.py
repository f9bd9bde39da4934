"""The stages of reading, in order. Runs in the calling process; read_files is the guarded way in."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice

from sheets import limits
from sheets.format import STEP_STATUS
from sheets.job_columns import Role
from sheets.profile import Profile, TableProfile, same_layout
from sheets.reading.answers import as_settings, with_settings
from sheets.reading.assemble import Assembly
from sheets.reading.cells import Book, Row, Sheet, letter, shown
from sheets.reading.columns import Layout
from sheets.reading.conventions import Sources
from sheets.reading.doubts import publish_tables
from sheets.reading.findings import Findings, Unreadable, listed, quoted
from sheets.reading.formats.decoding import CODE_PAGES
from sheets.reading.formats.detect import open_book
from sheets.reading.job_sheet import job_sheet, mention_unused
from sheets.reading.layouts import has_essentials, named_layout, products_in, routings_layout, settle
from sheets.reading.ledger import Fate
from sheets.reading.marks import looks_like_moment
from sheets.reading.numbers import parse_amount
from sheets.reading.outcome import (
    NO_CHOICES,
    NO_CONTEXT,
    Choices,
    Context,
    File,
    Mistake,
    PreviewColumn,
    Reading,
)
from sheets.reading.plant.causes import grouped, with_jobs_set_aside
from sheets.reading.plant.selection import Selection, closes_steps, select
from sheets.reading.profiles.write import table_profile
from sheets.reading.rule_tables import rule_table
from sheets.reading.settings import Settings
from sheets.reading.summary import mention_left_out, summary
from sheets.reading.words.columns import PRODUCTS
from sheets.reading.words.sheets import OBJECTIVES
from sheets.reading.workbook import SortedSheets, claim_by_headings, sort_sheets
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Shop
from shop.scenario import Origin
from shop.text import count
from shop.validate import faults
from solver.problem import Objective

_EXAMPLES = 3


def read(files: Sequence[File], choices: Choices = NO_CHOICES, context: Context = NO_CONTEXT) -> Reading:
    findings, reading = Findings(choices, context), Reading()
    try:
        books = _open(files, findings)
        reading = _Pipeline(books, sort_sheets(books, findings), findings).run()
    except Unreadable as error:
        findings.at_job = None
        findings.mistake(error.text, error.cure, error.place)
    findings.preview.answers = findings.choices
    found = sorted(findings.mistakes, key=_in_sheet_order)
    mistakes = found[: limits.LISTED_MISTAKES]
    if unlisted := found[limits.LISTED_MISTAKES :]:
        causes = {mistake.cause for mistake in unlisted}
        text, cause = (
            f"There are {count(len(unlisted), 'more mistake')}.",
            "" if causes - {found[0].cause} else found[0].cause,
        )
        mistakes.append(Mistake(text, cure="Mend these first, and upload again.", cause=cause))
    return replace(
        Reading() if findings.stopped else reading,
        mistakes=tuple(mistakes),
        groups=grouped(found),
        questions=tuple(findings.questions),
        notes=tuple(sorted(findings.notes.values(), key=lambda note: not note.leading)),
        preview=findings.preview,
    )


def _open(files: Sequence[File], findings: Findings) -> list[Book]:
    encoding = findings.choices.encoding or findings.choices.profile.settings.get("Character set")
    if encoding is not None and encoding not in CODE_PAGES:
        raise Unreadable(f"Character set cannot be {quoted(encoding)}.", f"Write {listed(CODE_PAGES, 30)}.")
    findings.choices, books = replace(findings.choices, encoding=encoding), []
    names = [name for name, _ in files]
    for place, (name, data) in enumerate(files):
        label = "" if len(files) == 1 else f"{name} ({place + 1})" if names.count(name) > 1 else name
        try:
            books.append(open_book(data, name, findings))
        except Unreadable as error:
            raise error.within(label) from None
        for sheet in books[-1].sheets:
            sheet.file = label
    return books


class _Pipeline:
    def __init__(self, books: list[Book], parts: SortedSheets, findings: Findings) -> None:
        self.books, self.parts, self.findings = books, parts, findings
        self.settings = Settings(findings)
        self.lent: Shop | None = None

    def run(self) -> Reading:
        findings = self.findings
        self._read_settings()
        found = (
            None if findings.mistakes and findings.choices.profile.tables else job_sheet(self.parts, findings)
        )
        if found is None:
            return Reading()
        jobs, routings = self._layouts(*found)
        self.settings.read_margins(jobs.table.sheet, _margins(jobs))
        self._apply_settings()
        objective = self.settings.choice(
            "Objective", OBJECTIVES, "weighted tardiness or weighted completion time"
        )
        objective = objective or Objective.TARDINESS
        needs_due = objective is Objective.TARDINESS and not findings.choices.undated_last
        routed = routings is not None or bool(self.lent and self.lent.routings)
        _publish_columns(jobs, jobs.table.rows, findings)
        complete = [has_essentials(jobs, needs_due, routed, findings)]
        complete += [has_essentials(routings, False, False, findings)] if routings else []
        tables = [
            table
            for kind in RULE_SHEETS
            for sheet in self.parts.of_kind(kind)
            if (table := rule_table(kind, sheet, self.parts.fits.get(sheet), findings))
        ]
        layouts = [jobs, routings] if routings else [jobs]
        publish_tables(
            self.parts,
            {each.table.sheet: (each.table, self._profile_of(each, {}, complete=False)) for each in layouts},
            findings,
        )
        if not all(complete) or findings.uncertain:
            return Reading()
        sources = Sources(
            self._habits(jobs),
            self._select(jobs, objective is Objective.TARDINESS and Role.DUE in jobs.roles.values()),
            self._select(routings, False) if routings else None,
            tables,
            self.settings,
        )
        _publish_columns(jobs, sources.jobs.rows, findings)
        return self._assemble(sources, objective, layouts)

    def _read_settings(self) -> None:
        for sheet in self.parts.of_kind("Settings"):
            self.settings.read_sheet(sheet)
        self._apply_settings()

    def _apply_settings(self) -> None:
        """Corrections come first, then the profile given, the files, and what was remembered."""
        findings, choices = self.findings, self.findings.choices
        settings = self.settings
        remembered = findings.preview.remembered or Profile()
        settings.take_from_profile(choices.profile.settings, outranks=True)
        settings.take_from_profile(remembered.settings, outranks=False)
        weights = {**remembered.weights, **choices.profile.weights}
        findings.choices = replace(
            with_settings(choices, settings),
            priority_weights={
                **{name: _weight(text) for name, text in weights.items()},
                **choices.priority_weights,
            },
            set_aside=tuple(
                dict.fromkeys((*remembered.set_aside, *choices.profile.set_aside, *choices.set_aside))
            ),
        )

    def _layouts(self, sheet: Sheet, row: int) -> tuple[Layout, Layout | None]:
        parts, findings = self.parts, self.findings
        jobs = named_layout(sheet, row, parts, findings)
        self.lent = None if jobs.own else _lender(jobs, findings.context.origins)
        claim_by_headings(parts, sheet, not jobs.timed, findings)
        for late in parts.of_kind("Settings"):
            self.settings.read_sheet(late)
        mention_unused(parts, sheet, findings)
        routings = routings_layout(parts, findings)
        products = (
            products_in(routings)
            if routings
            else [row.product for row in (self.lent.routings if self.lent else ())]
        )
        heading = routings.title(routings.columns(Role.JOB)[0]) if routings and products else ""
        settle(jobs, products, findings, heading)
        return jobs, routings

    def _habits(self, jobs: Layout) -> Book:
        book = next(book for book in self.books if jobs.table.sheet in book.sheets)
        marks = {other.decimal_comma for other in self.books} - {None}
        return replace(book, decimal_comma=marks.pop() if len(marks) == 1 else None)

    def _select(self, layout: Layout, due_required: bool) -> Selection:
        fit = self.parts.fits.get(layout.table.sheet)
        return select(layout, fit.unwanted(layout.table) if fit else {}, due_required, self.findings)

    def _profile_of(self, layout: Layout, relabelled: dict[int, int], complete: bool) -> TableProfile:
        fit = self.parts.fits.get(layout.table.sheet)
        return table_profile(layout, fit.profile.leave_out if fit else {}, relabelled, complete)

    def _assemble(self, sources: Sources, objective: Objective, layouts: list[Layout]) -> Reading:
        findings, jobs = self.findings, sources.jobs
        assembly = Assembly(sources, self.lent, findings)
        shop = assembly.shop(objective)
        exported = self.parts.exported.get(jobs.layout.table.sheet.file)
        plan, now = (exported.operations_for(shop), exported.now_for(shop)) if exported else (None, None)
        snapshot = exported.snapshot if exported else None
        begun = (snapshot.progress.now, snapshot.progress.started) if snapshot and not plan else (now, plan)
        assembly.report(shop, faults(shop, *begun))
        shop = with_jobs_set_aside(
            shop, {*findings.choices.set_aside, *(entry.job for entry in shop.set_aside)}, findings
        )
        drafts = assembly.jobs.drafts
        aside = [entry.job for entry in shop.set_aside if entry.job in drafts]
        jobs.ledger.leave_out((row for name in aside for row in drafts[name].rows), Fate.SET_ASIDE)
        mention_left_out(shop, jobs, sources.routings, findings)
        if not (shop.jobs or findings.stopped):
            findings.mistake("Every job is set aside.", "Mend the rows of at least one.")
        if findings.stopped:
            return Reading()
        units, choices = assembly.dates.values.units, findings.choices
        relabelled = {units.corrected: units.bare} if units.corrected and units.bare else {}
        others = (fit.profile for fit in self.parts.fits.values() if fit.holds not in ("Jobs", "Routings"))
        remembered = findings.preview.remembered or Profile()
        profile = Profile(
            {**remembered.settings, **choices.profile.settings, **as_settings(choices)},
            (*(self._profile_of(layout, relabelled, complete=True) for layout in layouts), *others),
            {name: str(weight) for name, weight in choices.priority_weights.items()},
            tuple(name for name in choices.set_aside if name in aside),
        )
        holds = {
            *(table.kind for table in sources.tables),
            *self.settings.given,
            *(role.value for layout in layouts for role in layout.roles.values()),
        }
        if closes_steps(jobs):
            holds.add(STEP_STATUS)
        return Reading(
            shop,
            plan,
            now,
            summary=summary(shop),
            account=jobs.ledger.account() if findings.context.can_ask else None,
            profile=profile,
            layout=jobs.layout.table.layout,
            holds=frozenset(holds),
            own=jobs.layout.own,
            snapshot=snapshot,
        )


def _lender(jobs: Layout, origins: Sequence[Origin]) -> Shop | None:
    """The shop that was last given such a list, or else one that makes its products."""
    alike = (origin.shop for origin in origins if same_layout(origin.layout, jobs.table.layout))
    named = (c for c, heading in jobs.table.headings.items() if heading.key in PRODUCTS and not jobs.timed)
    products = {shown(cell) for column in named for cell in jobs.cells(column)}
    makers = (
        origin.shop
        for origin in origins
        if products.intersection(row.product for row in origin.shop.routings)
    )
    return next(chain(alike, makers), None)


def _weight(text: str) -> Fraction:
    amount = parse_amount(text, False)
    if amount is None or amount.seconds or amount.value < 0:
        raise Unreadable(f"The profile's weight {quoted(text)} is not a number.", "Write one such as 2.")
    return amount.value


def _margins(layout: Layout) -> dict[int, Row]:
    """Cells around the table, where a planner may have put a setting."""
    table = layout.table
    margins = dict(table.above)
    used = {column for column, role in layout.roles.items() if role is not Role.IGNORED}
    for index, row in table.rows.items():
        if len(row) <= 2:
            margins[index] = row
        elif not used.issuperset(row):
            margins[index] = {c: row[c] for c in sorted(row.keys() - used)}
    for column in layout.columns(Role.HORIZON):  # 'Time horizon | 12' at the end of the heading's row
        value = table.headings.get(column + 1)
        if value and looks_like_moment(value.text) and not (layout.cells(column) or layout.cells(column + 1)):
            margins[table.heading_row] = {column: layout.title(column), column + 1: value.text}
    return margins


def _publish_columns(layout: Layout, rows: dict[int, Row], findings: Findings) -> None:
    table, first = layout.table, [layout.table.rows[index] for index in islice(rows, _EXAMPLES)]
    findings.preview.heading_row = table.heading_row + 1
    findings.preview.columns = tuple(
        PreviewColumn(
            index=column,
            letter=letter(column),
            heading=table.headings[column].text[:300] if column in table.headings else "",
            role=role,
            examples=tuple(shown(row.get(column))[:60] for row in first),
            hidden=column in table.sheet.hidden_columns,
        )
        for column, role in sorted(layout.roles.items())
    )


def _in_sheet_order(mistake: Mistake) -> tuple[str, int, int, str]:
    column = mistake.cell.rstrip("0123456789")
    return mistake.sheet, int(mistake.cell[len(column) :] or 0), len(column), column
