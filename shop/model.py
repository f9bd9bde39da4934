"""The planner's data as typed: names, exact numbers and dates. Immutable, and may hold mistakes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from enum import Enum
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from solver.problem import Objective

Moment = Fraction | date | datetime
"""Time since the plan's start in the shop's unit, or a point in the calendar.

A date with no time of day is the end of that day where it closes something (due date, promise, horizon, To)
and the start of that day where it opens something (release, pinned start, From).
"""


_NONE = Fraction(0)


class TimeUnit(Enum):
    MINUTES = "minutes"
    HOURS = "hours"
    DAYS = "days"

    @property
    def seconds(self) -> int:
        return {"minutes": 60, "hours": 3600, "days": 86400}[self.value]


class Basis(Enum):
    """What a run figure says."""

    WHOLE = "whole"  # the time for the whole quantity
    PER_PIECE = "per piece"
    RATE = "rate"  # pieces in one unit of time


class Work(NamedTuple):
    """What a step takes on one machine, as it was typed."""

    run: Fraction
    basis: Basis = Basis.WHOLE
    setup: Fraction = Fraction(0)


NO_MACHINE = ""
"""Stands for the machine of a step that uses none."""

StepKey = tuple[str, int, str]
"""A job's name, and the number and name of one of its steps."""


@dataclass(frozen=True)
class ShopStep:
    """One operation of a job. Times are in the shop's unit; resolve.py works out those on each machine."""

    number: int = 1  # as in the Step column; steps of one number run side by side
    times: Mapping[str, Fraction] = field(default_factory=dict)  # run figures by machine or group
    unticked: frozenset[str] = frozenset()  # machines whose time is remembered but not eligible
    duration: Fraction | None = None  # the run figure of a step that uses no machine
    needs: Mapping[str, int] = field(default_factory=dict)
    pinned_machine: str | None = None
    pinned_start: Moment | None = None
    extras: Mapping[str, str] = field(default_factory=dict)  # by heading in Shop.extra_columns
    name: str = ""  # tells steps of one number apart
    setups: Mapping[str, Fraction] = field(default_factory=dict)  # keyed as `works`; only those above 0
    bases: Mapping[str, Basis] = field(default_factory=dict)  # the same; only those that are not WHOLE
    wait: Fraction = Fraction(0)  # elapsed time after it, in which it holds nothing
    after: tuple[str, ...] = ()  # jobs that must finish before it starts
    quantity: Fraction | None = None
    done: Fraction | None = None
    left: Fraction | None = None  # outranks `done`
    # For merging: its number and name as uploaded, if edited since; a token if added in the app.
    known_as: tuple[str, ...] = field(default=(), compare=False)

    @property
    def eligible(self) -> dict[str, Fraction]:
        return {machine: time for machine, time in self.times.items() if machine not in self.unticked}

    @property
    def works(self) -> dict[str, Work]:
        """By machine or group, or under NO_MACHINE."""
        runs = self.times or ({} if self.duration is None else {NO_MACHINE: self.duration})
        return {
            name: Work(run, self.bases.get(name, Basis.WHOLE), self.setups.get(name, _NONE))
            for name, run in runs.items()
        }

    def with_works(self, works: Mapping[str, Work]) -> "ShopStep":
        return replace(self, **self.fields_for(works))

    @staticmethod
    def fields_for(works: Mapping[str, Work]) -> dict[str, Any]:
        if len(works) > 1 and NO_MACHINE in works:  # or it would run on none once the others are unticked
            works = {name: work for name, work in works.items() if name != NO_MACHINE}
        return {
            "times": {name: work.run for name, work in works.items() if name != NO_MACHINE},
            "duration": works[NO_MACHINE].run if NO_MACHINE in works else None,
            "setups": {name: work.setup for name, work in works.items() if work.setup},
            "bases": {name: work.basis for name, work in works.items() if work.basis is not Basis.WHOLE},
        }

    @property
    def identity(self) -> tuple[str, ...]:
        return self.known_as or (str(self.number), self.name)

    @property
    def open_quantity(self) -> Fraction | None:
        if self.left is not None or self.quantity is None:
            return self.left
        return self.quantity - self.done if self.done else self.quantity

    @property
    def is_finished(self) -> bool:
        """Whether it counts pieces, and has none left to make."""
        counts = self.bases or self.done or self.left is not None
        return bool(counts) and (pieces := self.open_quantity) is not None and pieces <= 0


@dataclass(frozen=True)
class ShopJob:
    """An order: steps that run one after another. `weight` is the cost of one unit of lateness."""

    name: str
    steps: tuple[ShopStep, ...]
    due: Moment | None  # None is a fault, unless undated jobs run last or the objective needs none
    weight: Fraction = Fraction(1)
    release: Moment | None = None
    family: str | None = None
    product: str | None = None  # whose routing its steps were taken from
    promised: Moment | None = None  # no solve ends it later, whatever that costs, unless it must

    def key_of(self, step: ShopStep) -> StepKey:
        return self.name, step.number, step.name


@dataclass(frozen=True)
class Routing:
    """The steps that make a product. A job holds a copy of them, which may then be edited."""

    product: str
    steps: tuple[ShopStep, ...]


@dataclass(frozen=True)
class MachineEntry:
    """A machine's group and speed. A machine in several groups has an entry for each."""

    machine: str
    group: str | None = None
    efficiency: Fraction | None = None  # 1 if no entry gives it


@dataclass(frozen=True)
class Shift:
    """Weekly working hours."""

    machine: str | None  # None: all machines
    days: tuple[int, ...]  # on which it begins; Monday is 0
    start: time
    end: time  # at or before start: on the next day
    break_start: time | None = None
    break_end: time | None = None


@dataclass(frozen=True)
class Holiday:
    """Whole days closed, over which work pauses."""

    machine: str | None  # None: all machines
    start: date
    end: date | None = None  # the last day, if there are several


@dataclass(frozen=True)
class Downtime:
    """A machine is closed from `start` up to `end`. No step may span that, unless it `may_pause`."""

    machine: str | None  # None: all machines
    start: Moment
    end: Moment
    may_pause: bool = False


@dataclass(frozen=True)
class Changeover:
    """The open time that a machine needs between two families, in the shop's unit."""

    machine: str | None  # None: every machine without a row of its own for this pair
    before: str | None  # None: before the first job
    after: str
    time: Fraction


@dataclass(frozen=True)
class Capacity:
    """The units at hand; always, without a start and an end. Later rows override earlier ones."""

    resource: str  # or a machine
    units: int
    start: Moment | None = None
    end: Moment | None = None


@dataclass(frozen=True)
class SetAside:
    """A job that was left out of the plan for a mistake in its rows."""

    job: str
    reason: str | None = None


@dataclass(frozen=True)
class UnfinishedRule:
    """A row begun in the app. It has no effect until its required cells are filled in."""

    sheet: str
    place: int  # among that table's rows, finished or not
    cells: Mapping[str, str] = field(default_factory=dict)  # as typed, by heading


@dataclass(frozen=True)
class Shop:
    """Everything that a workbook says. validate.py finds its faults."""

    machines: tuple[str, ...]
    jobs: tuple[ShopJob, ...]
    unit: TimeUnit | None = None  # None: the sheet names no unit and uses no dates or shifts
    plan_start: datetime | None = None  # set whenever there are dates or shifts
    horizon: Moment | None = None
    objective: Objective = Objective.TARDINESS
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    changeovers: tuple[Changeover, ...] = ()
    capacity: tuple[Capacity, ...] = ()
    extra_columns: tuple[str, ...] = ()  # carried through to the screen and the export
    routings: tuple[Routing, ...] = ()
    machine_entries: tuple[MachineEntry, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    undated_last: bool = False  # a job with no due date costs nothing, and is no fault
    set_aside: tuple[SetAside, ...] = ()
    taken_out: frozenset[str] = frozenset()  # machines unticked for all jobs, and so for those to come
    unfinished_rules: tuple[UnfinishedRule, ...] = ()

    @cached_property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The members of each."""
        members: dict[str, dict[str, None]] = {}
        for entry in self.machine_entries:
            if entry.group is not None:
                members.setdefault(entry.group, {})[entry.machine] = None
        return {group: tuple(names) for group, names in members.items()}

    @cached_property
    def derived(self) -> dict[str, "Shop"]:
        """Where modules that build on this one keep what they have worked out of this very shop."""
        return {}

    def members(self, name: str) -> tuple[str, ...]:
        """The machines that a name stands for."""
        return self.groups.get(name, (name,))

    @property
    def all_steps(self) -> list[ShopStep]:
        """Those of the jobs and of the routings."""
        routes: list[ShopJob | Routing] = [*self.jobs, *self.routings]
        return [step for route in routes for step in route.steps]

    @property
    def has_steps(self) -> bool:
        """Whether step numbers say anything."""
        return any(len(job.steps) > 1 or step.number != 1 for job in self.jobs for step in job.steps)

    @property
    def fits_a_grid(self) -> bool:
        """Whether a plain time under each machine says all that there is to say of the steps' work."""
        steps = (step for job in self.jobs for step in job.steps)
        plain = (
            not (step.bases or step.setups) and self.groups.keys().isdisjoint(step.times) for step in steps
        )
        return not self.routings and all(plain)

    @property
    def families(self) -> tuple[str, ...]:
        """Those of the jobs, in order of first use."""
        return tuple(dict.fromkeys(job.family for job in self.jobs if job.family is not None))
