"""Joins the jobs, the routings, the settings and the rules into a Shop, and finds the cell of each fault."""

from dataclasses import replace
from datetime import date, datetime, time
from itertools import compress
from typing import Any

from sheets import limits
from sheets.job_columns import Role
from sheets.reading.conventions import Sources, conventions, horizon, plan_start
from sheets.reading.drafts import EVERYTHING, Vocabulary
from sheets.reading.fields import FieldsReader
from sheets.reading.findings import NOWHERE, Findings, listed, quoted
from sheets.reading.jobs import JobsReader
from sheets.reading.outcome import Question
from sheets.reading.plant.links import linked
from sheets.reading.plant.orders import Routings, with_routings, without_finished, without_undated
from sheets.reading.plant.selection import Selection
from sheets.reading.rules import RulesReader
from sheets.reading.times import TimesReader
from sheets.reading.units import ask_unit
from sheets.reading.weights import Weights
from sheets.rule_sheets import RULE_SHEETS
from shop.clock import format_date
from shop.fault import Fault
from shop.model import MachineEntry, Routing, Shop, ShopJob
from shop.text import printable
from solver.problem import Objective

_CAUSES = {"Machines": "no machine with a time", "After": "a link that cannot be kept"}


class Assembly:
    """`lent` is the shop of earlier uploads, whose routings and groups hold where the files have none."""

    def __init__(self, sources: Sources, lent: Shop | None, findings: Findings) -> None:
        self.sources, self.findings, self.names = sources, findings, Vocabulary()
        self.dates = conventions(sources, lent.unit if lent else None, findings)
        self.lent = lent if lent and lent.unit is self.dates.values.units.plan else None
        self.plan_start = plan_start(sources.settings, self.dates)
        self.dates.near = self.plan_start.date() if self.plan_start else self.dates.near
        self.rules = RulesReader(self.dates, self.names)
        self.horizon_place = NOWHERE
        self.listed: set[str] = set()  # the machines of the Machines sheet

    def shop(self, objective: Objective) -> Shop:
        sources, layout = self.sources, self.sources.jobs.layout
        for column in layout.columns(Role.MACHINE_TIME):
            self.names.machines.add(layout.name(column))
        entries = self._machine_entries()
        routings, extras = self._routings()
        weights = Weights(layout, sources.jobs.rows, self.dates.values, self.findings.choices.one_is_highest)
        self.jobs = reader = self._reader(sources.jobs, weights, routed=routings is not None)
        reader.read(sources.jobs.rows)
        jobs = without_finished(with_routings(reader, routings), reader)
        if objective is Objective.TARDINESS:
            jobs = without_undated(jobs, reader)
        jobs = linked(jobs, reader, sources.jobs)
        if not jobs and (left_out := sources.jobs.ledger.left_out()) and not self.findings.mistakes:
            parts = listed(fate.of(len(rows)) for fate, rows in left_out.items())
            self.findings.mistake(f"No job is left to plan: there are only {parts}.", "Upload the open jobs.")
        if sum(len(job.steps) for job in jobs) > limits.STEPS:
            raise layout.table.sheet.too_large(f"{limits.STEPS:,} steps to plan")
        rules: dict[str, Any] = {
            sheet.field: self._rules(name) for name, sheet in RULE_SHEETS.items() if name != "Machines"
        }
        last_day, self.horizon_place = horizon(sources, self.dates)
        shop = Shop(
            machines=(),
            jobs=tuple(jobs),
            unit=self.dates.values.units.plan,
            plan_start=self._start(bool(rules["shifts"])),
            horizon=last_day,
            objective=objective,
            extra_columns=tuple(dict.fromkeys([*reader.fields.extras.values(), *extras])),
            routings=tuple(routings.usable.values()) if routings else (),
            machine_entries=entries,
            undated_last=bool(self.findings.choices.undated_last),
            **rules,
        )
        return replace(shop, machines=self._machines(shop))

    def _rules(self, kind: str) -> tuple[Any, ...]:
        return tuple(
            rule for table in self.sources.tables if table.kind == kind for rule in self.rules.read(table)
        )

    def _machine_entries(self) -> tuple[MachineEntry, ...]:
        entries = self._rules("Machines")
        if self.lent and not any(table.kind == "Machines" for table in self.sources.tables):
            entries = self.lent.machine_entries
            for name in (name for entry in entries for name in (entry.machine, entry.group) if name):
                self.names.machines.add(name)
        self.listed = {entry.machine for entry in entries}
        # A row that only names a machine has done its work.
        telling = [entry != MachineEntry(entry.machine) for entry in entries]
        self.rules.rows["Machines"] = list(compress(self.rules.rows.get("Machines", []), telling))
        return tuple(compress(entries, telling))

    def _routings(self) -> tuple[Routings | None, list[str]]:
        """And the headings that they carry."""
        if selection := self.sources.routings:
            reader = self._reader(selection, None, routed=False)
            return Routings.read(reader, selection.rows), list(reader.fields.extras.values())
        if not (self.lent and self.lent.routings):
            return None, []
        steps = [step for routing in self.lent.routings for step in routing.steps]
        for name in dict.fromkeys(name for step in steps for name in step.times):
            self.names.machines.add(name)
        return Routings(self.lent.routings), list(
            dict.fromkeys(name for step in steps for name in step.extras)
        )

    def _reader(self, selection: Selection, weights: Weights | None, routed: bool) -> JobsReader:
        layout, rows = selection.layout, selection.rows
        shared = [] if routed else self._identical_machines(selection)
        times = TimesReader(layout, rows, self.dates.values, self.names.machines, shared)
        fields = FieldsReader(layout, rows, self.dates, weights, self.names)
        return JobsReader(layout, times, fields, selection.ledger, routed)

    def _identical_machines(self, selection: Selection) -> list[str]:
        """For a table in which no row names a machine or a need."""
        layout, number = selection.layout, self.findings.choices.machine_count
        naming = [c for role in (Role.MACHINES, Role.MACHINE_TIME, Role.NEEDS) for c in layout.columns(role)]
        if any(layout.cells(column) for column in naming) or not selection.rows:
            return []
        if number is None and not (layout.own or self.findings.questions):
            self.findings.ask(
                Question(
                    "No row names a machine. How many identical machines do the jobs share?",
                    *layout.table.at_heading(layout.timed[0]),
                    cure="Head the column of the machines Machine, or set Number of machines.",
                    choice="machine_count",
                )
            )
        names = [str(place + 1) for place in range(number or 0)]
        for name in names:
            self.names.machines.add(name)
        return names

    def _start(self, has_shifts: bool) -> datetime | None:
        start, first_date = self.plan_start, self.dates.first_date
        if first_date or has_shifts:
            if start is None:
                start = datetime.combine(date.today(), time())
                today = format_date(start.date(), year=True)
                text = f"No Plan start is given, so the plan starts today, {today}, at 00:00."
                self.findings.note(text, doubtful=True)
            if self.dates.values.units.plan is None:
                why = f"{'Shifts' if has_shifts else 'Dates'} need a time unit, and the sheet names none."
                ask_unit(why, first_date or self.rules.rows["Shifts"][0][0].sheet.whole, self.findings)
        self.findings.preview.plan_start = start
        return start

    def _machines(self, shop: Shop) -> tuple[str, ...]:
        """Without groups, and without the places that only steps of no time name."""
        routes: list[ShopJob | Routing] = [*shop.jobs, *shop.routings]
        used = {name for route in routes for step in route.steps for name in step.times}
        used.update(self.listed, self.jobs.times.grid.values(), self.jobs.times.shared)
        idle = [name for name in self.rules.named if name not in used and name not in shop.groups]
        if idle:
            text = f"No job uses {listed(map(quoted, idle))}, so the rules for that have no effect today."
            self.findings.note(text, self.rules.named[idle[0]], doubtful=True)
        if grouped := [row.resource for row in shop.capacity if row.resource in shop.groups]:
            text = f"The capacity of the group {quoted(grouped[0])} is that of each of its machines."
            self.findings.note(text, doubtful=True)
        machines = used.union(idle) - (shop.groups.keys() - self.listed)
        return tuple(name for name in self.names.machines.exact if name in machines)

    def report(self, shop: Shop, faults: list[Fault]) -> None:
        asked = {question.choice for question in self.findings.questions}
        for fault in faults:
            place, cause = self.horizon_place if fault.field == "Time horizon" else NOWHERE, ""
            self.findings.at_job = None
            if fault.field in ("Machines", "Pinned machine") and asked & {"roles", "table"}:
                continue
            if fault.job is not None:
                job = shop.jobs[fault.job]
                draft, step = (
                    self.jobs.drafts[job.name],
                    None if fault.step is None else job.steps[fault.step],
                )
                unread = {EVERYTHING, "Machines" if fault.field == "Pinned machine" else fault.field}
                if draft.unread & unread or (fault.field == "Due date" and "undated_last" in asked):
                    continue
                role = next((role for role in Role if role.value == fault.field), Role.JOB)
                place, self.findings.at_job = self.jobs.place(draft.row_of(step), role), job.name
                cause = _CAUSES.get(fault.field or "", f"a mistake under {fault.field}")
            elif "unit" in asked and (
                fault.field == "Time unit" or (fault.sheet, fault.field) == ("Shifts", None)
            ):
                continue
            elif fault.row is not None and fault.row < len(self.rules.rows.get(fault.sheet, ())):
                table, row = self.rules.rows[fault.sheet][fault.row]
                place = table.at(row, fault.field or "")
            elif self.findings.mistakes and not shop.jobs:
                continue
            text, stop, cure = printable(fault.message).rpartition(". ")
            self.findings.mistake(text + stop.strip() or cure, cure if text else "", place, cause)
        self.findings.at_job = None
