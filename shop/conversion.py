"""From the planner's names, dates and fractions to the solver's indices and ticks, and back. Exact."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm

from shop import availability
from shop.clock import ZERO, Clock
from shop.model import Moment, Shop, ShopJob, ShopStep, StepKey
from shop.plan import Operation, Operations, Plan, Progress
from shop.resolve import once_per_choice, resolved
from shop.started import Change, History, Started
from shop.text import step_text
from shop.validate import refuse_faults
from solver.construct.dispatch import earliest_due_date
from solver.problem import (
    START,
    Calendar,
    Job,
    Machine,
    Mode,
    Need,
    Objective,
    Placement,
    Problem,
    Schedule,
    Step,
    Units,
)
from solver.result import Result

_NEVER = Fraction(10**30)  # in the shop's unit
_fraction = lru_cache(maxsize=50_000)(Fraction)  # slow to make, and a plan names each time again and again


@dataclass(frozen=True)
class Conversion:
    """A shop as a Problem. Jobs, steps and machines keep the shop's order."""

    shop: Shop
    problem: Problem
    tick: Fraction  # in the shop's unit
    weight_unit: Fraction  # the weight that the problem counts as 1
    resources: tuple[str, ...]
    families: tuple[str, ...]
    now: Fraction | None = None
    started: frozenset[int] = frozenset()  # steps held where they began
    changes: Mapping[int, Change] = field(default_factory=dict)  # started steps that the data now contradicts
    # Finished steps that no longer fit their machine's rules are planned on none; this is where they ran.
    ran_on: Mapping[int, int] = field(default_factory=dict)

    @property
    def clock(self) -> Clock:
        return Clock.of(self.shop)

    @cached_property
    def steps(self) -> tuple[tuple[ShopJob, ShopStep], ...]:
        """The job and step behind each of Problem.steps, resolved."""
        return tuple((job, step) for job in resolved(self.shop).jobs for step in job.steps)

    @cached_property
    def step_index(self) -> dict[StepKey, int]:
        return {job.key_of(step): index for index, (job, step) in enumerate(self.steps)}

    @cached_property
    def job_index(self) -> dict[str, int]:
        return {job.name: index for index, job in enumerate(self.shop.jobs)}

    @cached_property
    def machine_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.shop.machines)}

    @property
    def with_undated_last(self) -> Problem:
        """An undated job is due at 0 in `problem`. Here it comes last by due date, and is never late."""
        jobs, never = zip(self.problem.jobs, self.shop.jobs, strict=True), self.ticks(_NEVER)
        if all(job.due is not None for job in self.shop.jobs):
            return self.problem
        return replace(
            self.problem, jobs=tuple(replace(job, due=never) if own.due is None else job for job, own in jobs)
        )

    @cached_property
    def due_date_order_cost(self) -> Fraction | None:
        """None where working in that order breaks a rule. It need not keep promises."""
        baseline = earliest_due_date(self.with_undated_last.without_deadlines)
        return None if baseline is None else self.cost(self.problem.total_cost(baseline))

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each started step that could not simply stay."""
        return tuple(
            f"{self.step_name(step, capital=True)} {change.value}" for step, change in self.changes.items()
        )

    def eased_to(self, finishes: Iterable[int]) -> "Conversion":
        """A promise that these finishes miss may stay missed, but get no worse."""
        problem = self.problem.eased_to(finishes)
        return self if problem is self.problem else replace(self, problem=problem)

    def time(self, ticks: int) -> Fraction:
        """Since the plan's start, in the shop's unit."""
        return _fraction(ticks * self.tick.numerator, self.tick.denominator)

    def ticks(self, elapsed: Fraction) -> int:
        """Rounded down, if the time lies between two ticks."""
        return elapsed // self.tick

    def ticks_up(self, elapsed: Fraction) -> int:
        return -self.ticks(-elapsed)

    def cost(self, objective: int) -> Fraction:
        """An objective or a bound in the planner's weights and unit."""
        return objective * self.weight_unit * self.tick

    def machine_name(self, machine: int | None) -> str | None:
        return None if machine is None else self.shop.machines[machine]

    def step_name(self, step: int, capital: bool = False) -> str:
        """'job A', or 'job A (step 2)' for a job of several steps."""
        job, entry = self.steps[step]
        name = f"{'Job' if capital else 'job'} {job.name}"
        return f"{name} ({step_text(entry.number, entry.name)})" if len(job.steps) > 1 else name

    def to_operations(self, schedule: Schedule) -> Operations:
        return tuple(
            Operation(
                job.name,
                step.number,
                self.machine_name(self.ran_on.get(index, placed.machine)),
                self.time(placed.start),
                self.time(placed.end),
                step.name,
            )
            for index, ((job, step), placed) in enumerate(zip(self.steps, schedule, strict=True))
        )

    def placements(self, operations: Operations) -> tuple[Placement | None, ...]:
        """One for each step: None where the plan lacks the step or uses a machine that is gone."""
        found: list[Placement | None] = [None] * len(self.steps)
        for operation in operations:
            index = self.step_index.get(operation.key)
            if index is None or not (operation.machine is None or operation.machine in self.machine_index):
                continue
            on_none = operation.machine is None or index in self.ran_on
            machine = None if on_none else self.machine_index[operation.machine or ""]
            found[index] = Placement(machine, self.ticks(operation.start), self.ticks(operation.end))
        return tuple(found)

    def to_schedule(self, operations: Operations) -> Schedule | None:
        """The plan exactly, to be checked. None unless it has just this shop's steps, all on ticks.

        A plan that was given to `convert` as the current one and still suits the shop's times is on ticks.
        """
        schedule = tuple(placed for placed in self.placements(operations) if placed is not None)
        if not len(schedule) == len(operations) == len(self.steps):
            return None
        between_ticks = any(time % self.tick for step in operations for time in (step.start, step.end))
        return None if between_ticks else schedule

    def starting_point(self, operations: Operations | None) -> Schedule | None:
        """What is left of any earlier plan, for Options.start. New steps go last; it may break rules."""
        known = self.placements(operations or ())
        if not any(known) or not all(step.modes for step in self.problem.steps):
            return None
        end = max(placed.end for placed in known if placed)
        schedule = []
        for step, placed in zip(self.problem.steps, known, strict=True):
            if placed is None:
                mode = min(step.allowed_modes or step.modes, key=lambda mode: mode.duration)
                placed = Placement(mode.machine, end, end + mode.duration)
                end = placed.end
            schedule.append(placed)
        return tuple(schedule)


def build_problem(shop: Shop, progress: Progress, operations: Operations = ()) -> Conversion:
    """The problem from here on, with ticks that suit the operations. Raises Refused for data with a fault."""
    refuse_faults(shop, progress)
    waiting = tuple(step for step in operations if progress.now is None or step.start >= progress.now)
    return convert(shop, progress.now, progress.started + waiting)


def plan_from(conversion: Conversion, progress: Progress, result: Result) -> Plan:
    """For a result that has a schedule."""
    operations = conversion.to_operations(result.schedule or ())
    # A freeze takes plans away that the data allows, so a bound found under one says nothing of the data.
    bound = ZERO if progress.is_frozen else conversion.cost(result.lower_bound or 0)
    return Plan(conversion.shop, operations, progress, bound, result.notes, result.seconds)


def convert(
    shop: Shop, now: Moment | None = None, current: Operations | None = None, also: Iterable[Fraction] = ()
) -> Conversion:
    """The problem of a shop that has no faults.

    Steps of `current` that start before `now` stay, and nothing else starts before it.
    `also` holds further times that must fall on ticks.
    """
    typed, shop, clock = shop, resolved(shop), Clock.of(shop)
    moment = None if now is None else max(ZERO, clock.opening(now))
    resources = availability.resource_names(typed)
    families = shop.families
    hours = availability.machine_hours(typed)
    levels = {name: availability.levels(typed, name) for name in shop.machines + resources}
    changeovers = _changeovers(shop, families)

    times = [*also, *_job_times(shop, clock), *_plan_times(shop, moment, current or (), hours)]
    times += [edge for calendar in set(hours) for edge in calendar.edges()]
    times += [since for entry in levels.values() for since, _ in entry]
    times += [time for table in changeovers.values() for time in table.values()]
    tick = common_unit(times)
    weight_unit = common_unit([_weight(shop, job) for job in shop.jobs])

    def units(name: str) -> Units:
        return tuple((since // tick, count) for since, count in levels[name])

    tables = {
        machine: {pair: time // tick for pair, time in table.items() if time}
        for machine, table in changeovers.items()
    }
    problem = Problem(
        jobs=_jobs(shop, tick, weight_unit, families),
        steps=_steps(shop, tick, resources),
        machines=tuple(
            Machine(_calendar(calendar, tick), units(name), tables.get(name, tables[None]))
            for name, calendar in zip(shop.machines, hours, strict=True)
        ),
        resources=tuple(map(units, resources)),
        # Some best plan ends on ticks, so rounding the horizon down loses none.
        horizon=None if shop.horizon is None else clock.closing(shop.horizon) // tick,
        objective=shop.objective,
    )
    conversion = Conversion(typed, problem, tick, weight_unit, resources, families, moment)
    return _from_now(conversion, moment, current or ()) if moment else conversion


def common_unit(values: list[Fraction]) -> Fraction:
    """The largest number that divides every value; 1 if all are 0."""
    numerator = gcd(*{value.numerator for value in values})
    return Fraction(numerator, lcm(*{value.denominator for value in values})) if numerator else Fraction(1)


def _weight(shop: Shop, job: ShopJob) -> Fraction:
    return ZERO if job.due is None and shop.objective is Objective.TARDINESS else job.weight


def _job_times(shop: Shop, clock: Clock) -> list[Fraction]:
    times = []
    distinct = once_per_choice(lambda eligible: list({id(time): time for time in eligible.values()}.values()))
    for job in shop.jobs:
        # A due date that costs nothing is only ever compared with an end, and may be rounded down.
        if job.due is not None and job.weight and shop.objective is Objective.TARDINESS:
            times.append(clock.closing(job.due))
        if job.release is not None:
            times.append(max(ZERO, clock.opening(job.release)))
        for step in job.steps:
            times.extend(distinct(step) or [step.duration or ZERO])
            times.append(step.wait)
            if step.pinned_start is not None:
                times.append(clock.opening(step.pinned_start))
    return times


def _plan_times(
    shop: Shop, now: Fraction | None, operations: Operations, hours: list[availability.Hours]
) -> list[Fraction]:
    """Now and what has started; the rest of the plan too, unless times have been edited since it was made."""
    steps = {job.key_of(step): step for job in shop.jobs for step in job.steps}
    may_pause = {name for name, own in zip(shop.machines, hours, strict=True) if own.period or own.pauses}
    started, waiting, edited = [now or ZERO], [], False
    for operation in operations:
        step = steps.get(operation.key)
        if step is None:
            continue
        time = step.duration if operation.machine is None else step.times.get(operation.machine)
        if now is not None and operation.start < now:
            started += [operation.start, operation.end, time or ZERO]
            continue
        waiting += [operation.start, operation.end]
        length = operation.end - operation.start
        edited |= time is None or (length < time if operation.machine in may_pause else length != time)
    return started if edited else started + waiting


def _changeovers(shop: Shop, families: tuple[str, ...]) -> dict[str | None, dict[tuple[int, int], Fraction]]:
    """By machine; under None for those with no rows of their own."""
    index: dict[str | None, int] = {None: START} | {name: i for i, name in enumerate(families)}
    tables: dict[str | None, dict[tuple[int, int], Fraction]] = {None: {}}
    for row in shop.changeovers:
        if row.before in index and row.after in index:
            tables.setdefault(row.machine, {})[index[row.before], index[row.after]] = row.time
    return {machine: tables[None] | table for machine, table in tables.items()}


def _calendar(hours: availability.Hours, tick: Fraction) -> Calendar:
    shifts, pauses, stops = (
        tuple((start // tick, end // tick) for start, end in spans)
        for spans in (hours.shifts, hours.pauses, hours.stops)
    )
    return Calendar(hours.period // tick, shifts, pauses, stops)


def _jobs(shop: Shop, tick: Fraction, weight_unit: Fraction, families: tuple[str, ...]) -> tuple[Job, ...]:
    clock = Clock.of(shop)
    family_index: dict[str | None, int] = {name: index for index, name in enumerate(families)}
    return tuple(
        Job(
            due=0 if job.due is None else clock.closing(job.due) // tick,
            weight=_weight(shop, job) // weight_unit,
            release=0 if job.release is None else max(0, clock.opening(job.release) // tick),
            family=family_index.get(job.family),
            deadline=None if job.promised is None else clock.closing(job.promised) // tick,
        )
        for job in shop.jobs
    )


def _steps(shop: Shop, tick: Fraction, resources: tuple[str, ...]) -> tuple[Step, ...]:
    clock = Clock.of(shop)
    machine_index = {name: index for index, name in enumerate(shop.machines)}
    resource_index = {name: index for index, name in enumerate(resources)}
    job_index = {job.name: index for index, job in enumerate(shop.jobs)}

    @once_per_choice
    def modes_of(eligible: dict[str, Fraction]) -> tuple[Mode, ...]:
        return tuple(sorted(Mode(machine_index[name], time // tick) for name, time in eligible.items()))

    steps = []
    for job, entry in enumerate(shop.jobs):
        for place, step in enumerate(entry.steps):
            modes = modes_of(step)
            if not modes and step.duration is not None:
                modes = (Mode(None, step.duration // tick),)
            pin = step.pinned_start
            steps.append(
                Step(
                    job,
                    modes,
                    tuple(Need(resource_index[name], units) for name, units in step.needs.items()),
                    None if step.pinned_machine is None else machine_index.get(step.pinned_machine),
                    None if pin is None else clock.opening(pin) // tick,
                    wait=step.wait // tick,
                    beside=place > 0 and entry.steps[place - 1].number == step.number,
                    after=tuple(job_index[name] for name in step.after),
                )
            )
    return tuple(steps)


def _from_now(conversion: Conversion, now: Fraction, current: Operations) -> Conversion:
    began = []
    for operation in current:
        index = conversion.step_index.get(operation.key)
        if index is None or operation.start >= now or operation.start > operation.end:
            continue
        step = conversion.steps[index][1]
        time = step.duration if operation.machine is None else step.times.get(operation.machine)
        if operation.start == operation.end and time != 0:
            continue
        machine = None if operation.machine is None else conversion.machine_index.get(operation.machine)
        placed = Placement(machine, conversion.ticks(operation.start), conversion.ticks(operation.end))
        gone = machine is None and operation.machine is not None
        began.append(Started(index, placed, conversion.ticks(time) if time and time > 0 else None, gone))
    history = History(conversion.problem, conversion.ticks(now), began)
    problem, started = history.held_problem(), frozenset(history.kept)
    return replace(
        conversion, problem=problem, started=started, changes=history.changes, ran_on=history.ran_on
    )
