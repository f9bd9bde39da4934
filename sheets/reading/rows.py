"""Tells the rows of jobs from totals, notes and repeated headings. Whatever is left out is mentioned."""

import re
from collections import defaultdict
from enum import Enum

from sheets import limits
from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.cells import Broken, Row, letter, shown
from sheets.reading.columns import Layout
from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.totals import Totals
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.sheets import SETTINGS


class _Reason(Enum):
    HEADING = "the heading again"
    TOTAL = "a total, not a job"
    SETTING = "a setting"
    NOTE = "no times and no due date"
    UNSURE_TOTAL = "named like a total, with no due date"
    BARE_NAME = "a name with no times and no due date"
    FOOTER = "below the table, with no due date"


_DOUBTFUL = (_Reason.UNSURE_TOTAL, _Reason.BARE_NAME, _Reason.FOOTER)


def job_rows(layout: Layout, due_required: bool, findings: Findings) -> dict[int, Row]:
    table, sheet = layout.table, layout.table.sheet
    sorter = _Sorter(layout, due_required, findings)
    jobs = sorter.jobs()
    if len(jobs) > limits.JOB_ROWS:
        raise sheet.too_large(f"{limits.JOB_ROWS:,} rows of jobs")
    for reason, rows in sorter.left_out.items():
        if reason is _Reason.SETTING:  # whose value gets a note of its own
            continue
        first = table.rows[rows[0]]
        one = f"Row {rows[0] + 1} ({quoted(shown(first[min(first)]))}) is"
        which = one if len(rows) == 1 else f"Rows {_numbers(rows)} are"
        findings.note(f"{which} left out: {reason.value}.", sheet.whole, doubtful=reason in _DOUBTFUL)
    if above := [
        i for i, row in table.above.items() if len(row) > 2 and any(map(marks.looks_like_time, row.values()))
    ]:
        text = f"Rows above the heading are left out, though they hold numbers: {_numbers(above)}."
        findings.note(text, sheet.whole, doubtful=True)
    _mention_hidden_columns(layout, findings)
    return _without_hidden(layout, jobs, findings)


def _numbers(rows: list[int]) -> str:
    return listed(row + 1 for row in rows)


def _mention_hidden_columns(layout: Layout, findings: Findings) -> None:
    sheet = layout.table.sheet
    if hidden := sorted(sheet.hidden_columns & layout.roles.keys() - set(layout.columns(Role.IGNORED))):
        names = listed(f"{letter(column)} ({quoted(layout.title(column))})" for column in hidden)
        findings.note(f"Hidden columns are read like the others: {names}.", sheet.whole, doubtful=True)


def _without_hidden(layout: Layout, jobs: dict[int, Row], findings: Findings) -> dict[int, Row]:
    sheet, skip = layout.table.sheet, findings.choices.skip_hidden_rows
    hidden = sorted(sheet.hidden_rows & jobs.keys())
    findings.preview.hidden_rows += len(hidden)
    if hidden:
        fate = "left out" if skip else "planned like the others"
        text = f"Rows that are hidden or filtered out are {fate}: {_numbers(hidden)}."
        findings.note(text, sheet.whole, doubtful=not skip)
    return {index: row for index, row in jobs.items() if not (skip and index in sheet.hidden_rows)}


class _Sorter:
    """When in doubt a row is a job: reading it then either succeeds or names the cell."""

    def __init__(self, layout: Layout, due_required: bool, findings: Findings) -> None:
        self.layout, self.findings, self.due_required = layout, findings, due_required
        self.job = layout.columns(Role.JOB)[0]
        self.due = next(iter(layout.columns(Role.DUE)), -1)
        self.timed = layout.timed
        self.continuing = layout.continuing
        self.totals = Totals()
        self.last_name: str | None = None
        self.left_out: dict[_Reason, list[int]] = defaultdict(list)
        self.below_table = False  # past the last due date, and a gap or a total
        self.in_other_table = False

    def jobs(self) -> dict[int, Row]:
        rows, jobs = self._rows(), {}
        last_due = next((index for index in sorted(rows, reverse=True) if self._has_due(rows[index])), None)
        for index, row in rows.items():
            at_end = last_due is None or index >= last_due
            past_due_dates = self.due_required and last_due is not None and index > last_due
            self.below_table = self.below_table or (past_due_dates and index - 1 not in rows)
            reason = self._reason(row, at_end)
            if reason is None:
                jobs[index] = row
                self.totals.add_job(row)
                self.last_name = shown(row.get(self.job)) or self.last_name
                continue
            self.left_out[reason].append(index)
            if reason in (_Reason.TOTAL, _Reason.UNSURE_TOTAL):
                self.totals.add_total(row)
                self.below_table = past_due_dates
            elif self.below_table and reason is _Reason.NOTE and len(row) > 1:
                self.in_other_table = True
        return jobs

    def _rows(self) -> dict[int, Row]:
        """Without the cells that belong to no job, and without lines drawn in dashes."""
        used = {c for c, role in self.layout.roles.items() if role not in (Role.IGNORED, Role.HORIZON)}
        rows = {
            index: row if used.issuperset(row) else {column: row[column] for column in row.keys() & used}
            for index, row in self.layout.table.rows.items()
        }
        own = self.layout.own
        return {
            index: row for index, row in rows.items() if row and (own or not marks.is_ruled(row.values()))
        }

    def _has_due(self, row: Row) -> bool:
        return marks.looks_like_moment(row.get(self.due)) or isinstance(row.get(self.due), Broken)

    def _continues(self, row: Row) -> bool:
        return not row.keys().isdisjoint(self.continuing)

    def _has_times(self, row: Row) -> bool:
        return any(marks.looks_like_time(row.get(c)) or isinstance(row.get(c), Broken) for c in self.timed)

    def _reason(self, row: Row, at_end: bool) -> _Reason | None:
        name = shown(row.get(self.job))
        if self.layout.table.repeats_heading(row):
            return _Reason.HEADING
        if name == self.last_name and self._continues(row) and self._has_due(row):
            return None  # most rows of a plant: the job above goes on
        if len(row) == 1 and ":" in name and key(name.partition(":")[0]) in SETTINGS:
            return _Reason.SETTING
        if total := self._as_total(row, name, at_end):
            return total
        if at_end and len(row) == 2 and _is_label(shown(row[min(row)])):
            return _Reason.NOTE
        has_times = self._has_times(row)
        if self._has_due(row) or (name and self._like_the_job_above(name)):
            return None
        if has_times:
            is_footer = self.in_other_table or _is_label(name) or words.FOOTERS.intersection(tokens(name))
            continues = self._continues(row) and not self.in_other_table
            return _Reason.FOOTER if self.below_table and is_footer and not continues else None
        if self.below_table or not name or _is_label(name):
            return _Reason.NOTE if self.below_table or not self._continues(row) else None
        if any(column in row for column in (*self.timed, *self.continuing, self.due)):
            return (
                _Reason.NOTE
                if at_end and len(row) == 2 and words.FOOTERS.intersection(tokens(name))
                else None
            )
        return _Reason.NOTE if len(name.split()) > 2 else _Reason.BARE_NAME

    def _like_the_job_above(self, name: str) -> bool:
        """J11 after J10 is a half-typed job, not a remark."""
        return self.last_name is not None and _shape(name) == _shape(self.last_name)

    def _as_total(self, row: Row, name: str, at_end: bool) -> _Reason | None:
        labels = [name] if name else [cell for cell in row.values() if isinstance(cell, str)]
        called = any(key(label) in words.TOTALS for label in labels)
        hinted = any(words.TOTALS.intersection(tokens(label)[:1] + tokens(label)[-1:]) for label in labels)
        if not (called or hinted or (not name and at_end)) or self.last_name is None:
            return None
        if name == self.last_name and self._continues(row):
            return None
        has_times, adds_up = self._has_times(row), self.totals.sums_up(row, self.timed)
        if self.layout.own and (has_times or not called) and (self._has_due(row) or not self.due_required):
            if adds_up and self.totals.jobs > 1:
                self.findings.note(
                    f"{quoted(name)} looks like a total, and is planned as a job.", doubtful=True
                )
            return None
        if self._has_due(row):
            agreed = self.totals.sums_up(row, [self.due]) or (
                self.totals.jobs > 1 and self.totals.sums_up(row, self.layout.columns(Role.WEIGHT))
            )
            if (adds_up and (agreed or self.totals.jobs > 2)) or (not has_times and called and agreed):
                return _Reason.TOTAL
            if called:
                text = f"{quoted(labels[0])} has a due date and is no sum of the rows above, so it is a job."
                self.findings.note(text, doubtful=True)
            return None
        if self._continues(row) and not called:
            return None
        if adds_up or (called and not has_times):
            return _Reason.TOTAL
        return _Reason.UNSURE_TOTAL if called and self.due_required else None


def _is_label(text: str) -> bool:
    return text.endswith(":") or key(text) in SETTINGS


def _shape(name: str) -> str:
    return "A" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)
