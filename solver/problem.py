"""What is to be planned. Times are whole ticks since the plan's start; a span is [start, end)."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

from solver.features import Feature, features_in

Span = tuple[int, int]
_Shared = TypeVar("_Shared")
_Answer = TypeVar("_Answer")

START = -1
"""The family that a machine is set up for before its first step."""

MOST_MODES = 3_000_000  # a search or a bound takes a few hundred bytes for each


def once_per_object(work: Callable[[_Shared], _Answer]) -> Callable[[_Shared], _Answer]:
    """Steps that are alike share one tuple of modes. To hash it would take as long as the work."""
    known: dict[int, tuple[_Shared, _Answer]] = {}  # the object too, so that no other gets its id

    def answer(shared: _Shared) -> _Answer:
        if id(shared) not in known:
            known[id(shared)] = shared, work(shared)
        return known[id(shared)][1]

    return answer


class _Caching:
    def __getstate__(self) -> dict[str, object]:
        """A copy, since another thread may fill a cached property while this one is being pickled."""
        return vars(self).copy()


class Objective(Enum):
    TARDINESS = "weighted tardiness"
    COMPLETION = "weighted completion time"


class Mode(NamedTuple):
    """One way to do a step. With no machine it uses only its needs and is never paused."""

    machine: int | None
    duration: int  # 0 only for a step with no machine and no needs


def shortest_of(modes: tuple[Mode, ...]) -> int:
    return min((mode.duration for mode in modes), default=0)


class Need(NamedTuple):
    resource: int
    units: int


class Arc(NamedTuple):
    """Step `after` starts no sooner than `lag` elapsed ticks after step `before` has ended."""

    before: int
    after: int  # numbers past the last step stand for the jobs' finishes
    lag: int


def ready_after(arcs: Iterable[Arc], ends: Mapping[int, int] | Sequence[int]) -> int:
    """When the lags of all these arcs have passed, given the steps' ends."""
    return max((ends[before] + lag for before, _, lag in arcs), default=0)


@dataclass(frozen=True)
class Job:
    """Times are in ticks; `weight` is the cost of one tick of lateness."""

    due: int
    weight: int = 1
    release: int = 0
    family: int | None = None  # None takes no changeover, before or after
    deadline: int | None = None  # a hard latest finish: a promise, or the limit in a what-if question

    def ending_by(self, time: int) -> "Job":
        """With this deadline, unless it has an earlier one."""
        return replace(self, deadline=time if self.deadline is None else min(time, self.deadline))


@dataclass(frozen=True)
class Step(_Caching):
    """One operation. It runs in exactly one of its modes."""

    job: int
    modes: tuple[Mode, ...]
    needs: tuple[Need, ...] = ()  # each resource once; held only while the step works
    pinned_machine: int | None = None
    pinned_start: int | None = None
    not_before: int = 0  # the moment of a replan, for steps that have not started
    wait: int = 0  # elapsed ticks after its end, in which it holds nothing; part of its job's finish
    beside: bool = False  # runs side by side with the step listed before it: they form one stage
    after: tuple[int, ...] = ()  # jobs that must finish before it starts; such links form no loop

    @cached_property
    def allowed_modes(self) -> tuple[Mode, ...]:
        """Those that a pinned machine leaves."""
        if self.pinned_machine is None:
            return self.modes
        return tuple(mode for mode in self.modes if mode.machine == self.pinned_machine)

    @cached_property
    def shortest(self) -> int:
        """Its duration in the fastest mode allowed."""
        return shortest_of(self.allowed_modes)


@dataclass(frozen=True)
class Calendar:
    """When a machine works. Spans may come in any order and overlap."""

    period: int = 0  # ticks in a week; 0 for a machine without shifts
    shifts: tuple[Span, ...] = ()  # open spans within [0, period], repeated from time 0
    pauses: tuple[Span, ...] = ()  # closed; work waits and resumes
    stops: tuple[Span, ...] = ()  # closed; no step may span one

    @property
    def always_open(self) -> bool:
        return not (self.period or self.pauses or self.stops)


Units = tuple[tuple[int, int], ...]
"""(from, units at hand) in rising time, the first from 0; the last holds for ever."""

ONE_UNIT: Units = ((0, 1),)


@dataclass(frozen=True)
class Machine(_Caching):
    calendar: Calendar = Calendar()
    units: Units = ONE_UNIT
    # Open time needed between (family before or START, family after). One-unit machines only.
    changeovers: Mapping[tuple[int, int], int] = field(default_factory=dict)

    @cached_property
    def most_units(self) -> int:
        return max(units for _, units in self.units)

    def changeover(self, before: int | None, after: int | None) -> int:
        """Open ticks needed between steps of these two families."""
        if before is None or after is None:
            return 0
        return self.changeovers.get((before, after), 0)


@dataclass(frozen=True)
class Problem(_Caching):
    """What every solver works on, and what the checker holds a schedule against."""

    jobs: tuple[Job, ...]
    steps: tuple[Step, ...]  # job by job, each job's in running order
    machines: tuple[Machine, ...]
    resources: tuple[Units, ...] = ()
    horizon: int | None = None
    objective: Objective = Objective.TARDINESS

    @cached_property
    def steps_of(self) -> tuple[tuple[int, ...], ...]:
        """Each job's step indices."""
        steps: list[list[int]] = [[] for _ in self.jobs]
        for index, step in enumerate(self.steps):
            steps[step.job].append(index)
        return tuple(map(tuple, steps))

    @cached_property
    def stages_of(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """Each job's step indices, in groups that run one after another."""
        stages: list[list[tuple[int, ...]]] = [[] for _ in self.jobs]
        for index, step in enumerate(self.steps):
            own = stages[step.job]
            own.append((*own.pop(), index) if step.beside and own else (index,))
        return tuple(map(tuple, stages))

    @cached_property
    def finish_arcs(self) -> tuple[tuple[Arc, ...], ...]:
        """For each job, the arcs from its last steps to its finish."""
        finishes = enumerate(self.stages_of, start=len(self.steps))
        return tuple(self._arcs(stages[-1], finish) for finish, stages in finishes)

    @cached_property
    def arcs_into(self) -> tuple[tuple[Arc, ...], ...]:
        """For each step, the arcs from the stage before it, then from the ends of the jobs that it awaits."""
        found = []
        for stages in self.stages_of:
            for before, stage in zip(((), *stages), stages, strict=False):
                for index in stage:
                    linked = (self.stages_of[job][-1] for job in dict.fromkeys(self.steps[index].after))
                    found.append(self._arcs(chain(before, *linked), index))
        return tuple(found)

    def _arcs(self, steps: Iterable[int], after: int) -> tuple[Arc, ...]:
        return tuple(Arc(before, after, self.steps[before].wait) for before in steps)

    @property
    def arcs(self) -> Iterator[Arc]:
        """All of them, those to the finishes last."""
        return chain(*self.arcs_into, *self.finish_arcs)

    def path(self, job: int, rank: Callable[[Arc], int]) -> list[Arc]:
        """Arcs along the job's route to its finish. Where several meet, the one of highest rank."""
        path, arcs = [], list(self.finish_arcs[job])
        while arcs:
            path.append(max(arcs, key=rank))
            arcs = self._route_arcs(path[-1].before)
        return path[::-1]

    def _route_arcs(self, index: int) -> list[Arc]:
        """The arcs into a step from its own job."""
        return [arc for arc in self.arcs_into[index] if self.steps[arc.before].job == self.steps[index].job]

    @cached_property
    def lag_after(self) -> tuple[int, ...]:
        """For each step, the longest lag of the arcs from it, and at least 0."""
        lags = [0] * len(self.steps)
        for before, _, lag in self.arcs:
            lags[before] = max(lags[before], lag)
        return tuple(lags)

    @cached_property
    def tails(self) -> tuple[int, ...]:
        """For each step, the least time from its end to its job's finish."""
        tails = [0] * len(self.steps)
        for last, _, lag in chain(*self.finish_arcs):
            tails[last] = lag
        for index in reversed(range(len(self.steps))):
            for before, _, lag in self._route_arcs(index):
                tails[before] = max(tails[before], lag + self.steps[index].shortest + tails[index])
        return tuple(tails)

    @cached_property
    def predecessors(self) -> tuple[tuple[int, ...], ...]:
        """For each step, those with an arc into it."""
        return tuple(tuple(arc.before for arc in arcs) for arcs in self.arcs_into)

    @cached_property
    def successors(self) -> tuple[tuple[int, ...], ...]:
        """For each step, those that have it as a predecessor."""
        found: list[list[int]] = [[] for _ in self.steps]
        for index, predecessors in enumerate(self.predecessors):
            for before in predecessors:
                found[before].append(index)
        return tuple(map(tuple, found))

    @cached_property
    def topological_order(self) -> tuple[int, ...]:
        """All steps, each after its predecessors."""
        return tuple(self.with_predecessors(range(len(self.steps))))

    def with_predecessors(self, steps: Iterable[int]) -> list[int]:
        """The steps in their order, each once, with all that they wait for pulled in ahead of them."""
        listed: dict[int, None] = {}
        for asked in steps:
            pending = [asked]
            while pending:
                missing = [before for before in self.predecessors[pending[-1]] if before not in listed]
                if missing:
                    pending += reversed(missing)
                else:
                    listed[pending.pop()] = None
        return list(listed)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """Those that it uses."""
        modes = list(chain(*{id(step.modes): step.modes for step in self.steps}.values()))
        parts: dict[type, Sequence[object]] = {
            Problem: [self],
            Job: self.jobs,
            Step: self.steps,
            Mode: modes,
            Need: [need for step in self.steps for need in step.needs],
            Machine: self.machines,
            Calendar: [machine.calendar for machine in self.machines],
        }
        used = {
            Feature[self.objective.name]: True,
            Feature.ROUTES: len(self.steps) != len(self.jobs),
            Feature.NO_MACHINE: any(mode.machine is None for mode in modes),
            Feature.UNEVEN_LAGS: any(lag != self.lag_after[before] for before, _, lag in self.arcs),
        }
        return frozenset(filter(used.get, used)).union(*map(features_in, parts, parts.values()))

    @cached_property
    def is_vast(self) -> bool:
        """Whether it has too many modes for a method that keeps a record of each."""
        return sum(len(step.allowed_modes) for step in self.steps) > MOST_MODES

    @property
    def has_changeovers(self) -> bool:
        return Feature.CHANGEOVERS in self.features

    @property
    def without_deadlines(self) -> "Problem":
        if all(job.deadline is None for job in self.jobs):
            return self
        return replace(self, jobs=tuple(replace(job, deadline=None) for job in self.jobs))

    def eased_to(self, finishes: Iterable[int]) -> "Problem":
        """With no job's deadline before its finish here. Itself, if none is."""
        jobs = tuple(
            job if job.deadline is None or finish <= job.deadline else replace(job, deadline=finish)
            for job, finish in zip(self.jobs, finishes, strict=True)
        )
        return self if jobs == self.jobs else replace(self, jobs=jobs)

    def latest_end(self, job: int) -> int | None:
        """The hard limit that the horizon and its deadline set a job's finish, if any."""
        limits = [limit for limit in (self.horizon, self.jobs[job].deadline) if limit is not None]
        return min(limits, default=None)

    def cost_from(self, job: int) -> int:
        """The time after which each tick costs the job's weight."""
        return self.jobs[job].due if self.objective is Objective.TARDINESS else 0

    def cost(self, job: int, finish: int) -> int:
        """The job's share of the objective, in ticks times weight, if it finishes then."""
        return self.jobs[job].weight * max(0, finish - self.cost_from(job))

    def finishes(self, step_ends: Sequence[int]) -> list[int]:
        """When each job is done, given when each step ends."""
        return [ready_after(arcs, step_ends) for arcs in self.finish_arcs]

    def finishes_in(self, schedule: "Schedule") -> list[int]:
        return self.finishes([placed.end for placed in schedule])

    def job_costs(self, step_ends: Sequence[int]) -> list[int]:
        """Each job's cost, given when each step ends."""
        return [self.cost(job, finish) for job, finish in enumerate(self.finishes(step_ends))]

    def total_cost(self, schedule: "Schedule") -> int:
        """Whether or not the schedule is valid."""
        return sum(self.job_costs([placed.end for placed in schedule]))


class Placement(NamedTuple):
    """Where and when a step runs. Pauses lie between start and end."""

    machine: int | None
    start: int
    end: int


Schedule = tuple[Placement, ...]
"""One placement for each of Problem.steps."""


Previous = tuple[Placement | None, ...]
"""Where an earlier plan had each of Problem.steps; None for a new one."""
