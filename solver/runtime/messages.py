"""What passes between a solve and its child processes."""

import math
from dataclasses import dataclass
from typing import Literal

from host.processes import Ended
from solver.problem import Previous, Problem, Schedule
from solver.work_lists import ListPlan, Variation

WorkerRole = Literal["search", "prove", "ilp", "in turn"]
"""With "in turn", one process both searches and proves."""


@dataclass(frozen=True)
class Anchor:
    """An earlier plan to stay close to, and the most that staying close may cost."""

    previous: Previous
    allowed_cost: int | None  # None for a repair, in which each move has a price instead
    within: float = math.inf  # seconds since the task was sent, however long the kernels take to load
    starts: tuple[Schedule, ...] = ()  # to try; they may break rules
    gentle: bool = False  # the earlier plan is still good, and only gains are sought


@dataclass(frozen=True)
class Task:
    """What a child process is asked to do."""

    role: WorkerRole
    problem: Problem
    earliest_ends: list[int]
    draft: Schedule | None  # where to start; it may break rules
    seed: int
    seconds: float  # in runs limited by work, what that work would take on an ordinary computer
    sent_at: float | None  # by the wall clock; None for a run limited by work
    anchor: Anchor | None = None  # makes a search aim at few moves, not at cost
    may_use_cbc: bool = True  # false once it has brought a process down
    tie_seconds: float | None = (
        None  # kept back after `seconds` for the best of equal plans; None for no such search
    )
    kept_cost: int | None = None  # of a plan that gives way only to a cheaper one
    variation: Variation | None = None  # asks for work lists; the draft must then be valid


@dataclass(frozen=True)
class Found:
    """A plan, or one that would be a plan under a longer horizon."""

    schedule: Schedule


@dataclass(frozen=True)
class Guide:
    """Where the bound's relaxation likes to put jobs: (job, machine, start, share of the time)."""

    places: list[tuple[int, int, int, float]]


@dataclass(frozen=True)
class Bound:
    """No plan costs less."""

    cost: int


@dataclass(frozen=True)
class HorizonNeeded:
    """Where this exceeds the planner's horizon, no plan ends sooner."""

    at_least: int


@dataclass(frozen=True)
class NoPlanExists:
    """Proven; within the given horizon, unless `at_any_horizon`."""

    at_any_horizon: bool = False


@dataclass(frozen=True)
class Notice:
    """A sentence for the planner."""

    text: str


@dataclass(frozen=True)
class InCbc:
    """Sent on entering and on leaving CBC, so that the parent knows what a crash is due to."""

    inside: bool


@dataclass(frozen=True)
class SpareCore:
    """From the parent: the other process has ended."""


@dataclass(frozen=True)
class Finish:
    """From the parent: the search is to end, and to report what it has."""


@dataclass(frozen=True)
class Done:
    """A task with an anchor is over, and the child waits for another."""


_Finding = Found | ListPlan | Guide | Bound | HorizonNeeded | NoPlanExists | Notice
Message = _Finding | InCbc | SpareCore | Finish | Done | Ended
