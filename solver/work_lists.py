"""A plan for times that vary: a list for each machine, and what to expect of them. Times are in ticks."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from solver.problem import Schedule


class Variation(NamedTuple):
    """Each step's time is multiplied by a lognormal factor of its own, with mean 1."""

    spread: float  # the factor's standard deviation
    now: int = 0  # work before this moment has been done, and does not vary


class Entry(NamedTuple):
    """A step on a machine's list."""

    step: int
    not_before: int | None = None  # until then, this machine leaves it alone


WorkLists = tuple[tuple[Entry, ...], ...]
"""For each machine, the steps that have not started and that it may take, the most urgent first."""


class JobForecast(NamedTuple):
    chance_on_time: float
    likely_finish: Fraction  # the median
    safe_finish: Fraction  # holds in nine scenarios of ten


@dataclass(frozen=True)
class Forecast:
    """Means over scenarios that no search has seen. Costs are in weight times ticks."""

    cost: float
    weighted_tardiness: float  # the same, unless the objective is another
    jobs: tuple[JobForecast, ...]


@dataclass(frozen=True)
class ListPlan:
    """`schedule` is valid, and is what the lists lead to at the estimated times."""

    schedule: Schedule
    lists: WorkLists
    forecast: Forecast
    due_date_order: Forecast  # on the same scenarios
