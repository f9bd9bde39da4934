"""Tells the rows of jobs from totals, notes and repeated headings. Whatever is left out is mentioned."""

import re
from collections import defaultdict
from datetime import timedelta

from sheets.reading import limits, marks
from sheets.reading.cells import Broken, Cell, Dressed, Row, letter, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, Unreadable, listed, quoted
from sheets.reading.numbers import parse_amount
from sheets.reading.outcome import Role
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.sheets import SETTINGS

_SUM_FORMULA = re.compile(r"=\s*(SUM|SUBTOTAL|AVERAGE|COUNT)", re.I)


def job_rows(layout: Layout, due_required: bool, findings: Findings) -> dict[int, Row]:
    table = layout.table
    sorter = _Sorter(layout, due_required, findings)
    jobs = sorter.jobs()
    if len(jobs) > limits.JOB_ROWS:
        raise table.sheet.too_large(f"{limits.JOB_ROWS:,} rows of jobs")
    for reason, rows in sorter.left_out.items():
        first = shown(table.rows[rows[0]][min(table.rows[rows[0]])])
        which = f"Row {rows[0] + 1} ({quoted(first)}) is" if len(rows) == 1 else f"Rows {_numbers(rows)} are"
        findings.note(
            f"{which} left out: {reason}.",
            (table.sheet.name, ""),
            doubtful=reason in (_BARE, _UNSURE, _FOOTER),
        )
    return _mention_hidden(layout, jobs, findings)


def _numbers(rows: list[int]) -> str:
    return listed(row + 1 for row in rows)


def _mention_hidden(layout: Layout, jobs: dict[int, Row], findings: Findings) -> dict[int, Row]:
    sheet = layout.table.sheet
    if columns := [
        c for c in sorted(sheet.hidden_columns & layout.roles.keys()) if layout.roles[c] is not Role.IGNORED
    ]:
        names = listed(f"{letter(column)} ({quoted(layout.title(column))})" for column in columns)
        findings.note(f"Hidden columns are read like the others: {names}.", (sheet.name, ""), doubtful=True)
    hidden = sorted(sheet.hidden_rows & jobs.keys())
    findings.preview.hidden_rows = len(hidden)
    skip = findings.choices.skip_hidden_rows
    if hidden:
        fate = "left out" if skip else "planned like the others"
        text = f"Rows that are hidden or filtered out are {fate}: {_numbers(hidden)}."
        findings.note(text, (sheet.name, ""), doubtful=not skip)
    return {index: row for index, row in jobs.items() if not (skip and index in sheet.hidden_rows)}


_TOTAL = "a total, not a job"
_UNSURE = "named like a total, with no due date"
_NOTE = "no times and no due date"
_BARE = "a name with no times and no due date"
_FOOTER = "below the table, with no due date"
_HEADING = "the heading again"


class _Sorter:
    def __init__(self, layout: Layout, due_required: bool, findings: Findings) -> None:
        self.layout, self.findings, self.due_required = layout, findings, due_required
        self.job, self.due = layout.column(Role.JOB), layout.column(Role.DUE)
        self.timed = layout.columns(Role.MACHINE_TIME) + layout.columns(Role.DURATION)
        self.continuing = layout.columns(Role.STEP) + layout.columns(Role.MACHINES)
        self.unused = {c for c, role in layout.roles.items() if role in (Role.IGNORED, Role.HORIZON)}
        self.kept: dict[int, Row] = {}
        self.since_total: list[Row] = []
        self.left_out: dict[str, list[int]] = defaultdict(list)

    def jobs(self) -> dict[int, Row]:
        rows = {
            index: cells
            for index, row in self.layout.table.rows.items()
            if (
                cells := {
                    c: cell for c, cell in row.items() if c in self.layout.roles and c not in self.unused
                }
            )
        }
        last_dated = max((index for index, row in rows.items() if self._has_due(row)), default=-1)
        closed = False  # by a total or a gap after the last due date
        for index, row in rows.items():
            closed = closed or (index > last_dated >= 0 and index - 1 not in rows)
            reason = self._reason(row, closed and self.due_required, index >= last_dated)
            if reason is None:
                self.kept[index] = row
                self.since_total.append(row)
                continue
            self.left_out[reason].append(index)
            if reason in (_TOTAL, _UNSURE):
                self.since_total, closed = [], index >= last_dated
        return self.kept

    def _cell(self, row: Row, column: int | None) -> Cell | None:
        return None if column is None else row.get(column)

    def _has_due(self, row: Row) -> bool:
        due = self._cell(row, self.due)
        return marks.looks_like_time(due) or marks.looks_like_date(due) or isinstance(due, Broken)

    def _has_times(self, row: Row) -> bool:
        return any(marks.looks_like_time(row.get(c)) or isinstance(row.get(c), Broken) for c in self.timed)

    def _reason(self, row: Row, after_table: bool, at_end: bool) -> str | None:
        """Why this row is no job."""
        name = shown(self._cell(row, self.job))
        if self._is_heading(row):
            return _HEADING
        if total := self._total(row, name, at_end):
            return total
        if len(row) == 2 and at_end and _is_label(row):
            return _NOTE
        if self._has_due(row) and (name or self._has_times(row)):
            return None
        if self._has_times(row):
            foreign = after_table and self._is_foreign(name) and not any(c in row for c in self.continuing)
            return _FOOTER if foreign and self._is_footer(name) else None
        if not name or self._is_foreign(name):
            filled = [cell for c, cell in row.items() if c in self.timed or c == self.due]
            if (
                after_table
                or len(row) == 1
                or not filled
                or (at_end and name.endswith(":"))
                or not (name or self._has_due(row))
            ):
                return (
                    _BARE if name and len(name.split()) < 3 and not after_table and ":" not in name else _NOTE
                )
        return None

    def _is_footer(self, name: str) -> bool:
        return name.endswith(":") or not words.FOOTERS.isdisjoint(tokens(name))

    def _is_heading(self, row: Row) -> bool:
        headings = self.layout.table.headings
        return (
            len(row) > 1
            and all(c in headings and shown(cell) == headings[c].text for c, cell in row.items())
            and not self._has_due(row)
        )

    def _is_foreign(self, name: str) -> bool:
        """Whether the name is unlike those of the jobs above: J11 after J10 is a half-typed job."""
        recent = list(self.since_total[-3:]) or list(self.kept.values())[-3:]
        return all(_shape(name) != _shape(shown(self._cell(row, self.job))) for row in recent)

    def _total(self, row: Row, name: str, at_end: bool) -> str | None:
        labels = [name] if name else [cell for cell in row.values() if isinstance(cell, str)]
        called = any(key(label) in words.TOTALS for label in labels)
        begins = any(words.TOTALS.intersection(tokens(label)[:1] + tokens(label)[-1:]) for label in labels)
        if not (called or begins or not name) or not self.kept:
            return None
        continues = any(c in row for c in self.continuing) and not self._adds_up(row, self.continuing)
        adds_up = self._adds_up(row, self.timed)
        if self._has_due(row):
            others = self.layout.columns(Role.WEIGHT) + self.layout.columns(Role.DUE)
            if (
                not self.layout.own
                and adds_up
                and any(self._adds_up(row, [c]) for c in others if len(self.kept) > 1 or c == self.due)
            ):
                return _TOTAL
            if called and not self.layout.own:
                text = f"{quoted(name)} has a due date of its own, so it is planned as a job."
                self.findings.note(text, doubtful=True)
            return None
        if continues or (
            self.continuing
            and name
            and name == shown(self._cell(self.since_total[-1] if self.since_total else {}, self.job))
        ):
            return None
        if adds_up and (name or at_end or begins) and not (self.layout.own and not self.due_required):
            return _TOTAL
        return _UNSURE if called and (self.due_required or not self._has_times(row)) else None

    def _adds_up(self, row: Row, columns: list[int]) -> bool:
        filled = [column for column in columns if not marks.is_blank(row.get(column))]
        return bool(filled) and any(
            all(_is_sum(row[column], [other.get(column) for other in above]) for column in filled)
            for above in (self.since_total, self.kept.values())
        )


def _is_label(row: Row) -> bool:
    """'Prepared on:', then a value."""
    label = row[min(row)]
    return isinstance(label, str) and (label.endswith(":") or key(label) in SETTINGS)


def _shape(name: str) -> str:
    return "A" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)


def _is_sum(cell: Cell, above: list[Cell | None]) -> bool:
    if isinstance(cell, Broken):
        return bool(_SUM_FORMULA.match(cell.shown))
    total = _roughly(cell)
    return total is not None and abs(total - sum(_roughly(other) or 0 for other in above)) <= 0.006


def _roughly(cell: Cell | None) -> float | None:
    match cell:
        case float():
            return cell
        case Dressed():
            return cell.value
        case timedelta():
            return cell.total_seconds() / 3600
        case str():
            try:
                amount = parse_amount(cell, False)
            except Unreadable:
                return None
            return amount and float(amount.value)
    return None
