"""Work lists and their forecast in the planner's names and times, the same for the command and the export."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil

from shop.clock import Clock
from shop.model import Shop
from shop.report import JobRow, StepRow
from shop.text import count
from shop.verified import VerifiedPlan
from solver.problem import Objective
from solver.work_lists import Forecast, ListPlan


def due_times(shop: Shop) -> list[Fraction]:
    """They must all fall on ticks, even those that cost nothing: a time that varies ends between ticks."""
    clock = Clock.of(shop)
    return [clock.closing(job.due) for job in shop.jobs if job.due is not None]


@dataclass(frozen=True)
class JobOutlook:
    """What to expect of one job."""

    job: JobRow
    chance_on_time: float | None  # None without a due date
    likely_finish: Fraction
    safe_finish: Fraction


@dataclass(frozen=True)
class ListRow:
    """A step on one machine's list."""

    step: StepRow  # as it runs at the estimated times, perhaps on another machine
    work: Fraction  # on this machine
    not_before: Fraction | None


@dataclass(frozen=True)
class Expectation:
    """`plan` is what the lists lead to at the estimated times."""

    plan: VerifiedPlan
    found: ListPlan
    spread: Fraction  # of a step's real time, as a share of its estimate

    @cached_property
    def jobs(self) -> tuple[JobOutlook, ...]:
        return tuple(
            JobOutlook(job, None if job.due is None else chance, self._time(likely), self._time(safe))
            for job, (chance, likely, safe) in zip(self.plan.jobs, self.found.forecast.jobs, strict=True)
        )

    def _time(self, ticks: Fraction) -> Fraction:
        """A date is rounded up to the minute."""
        clock, time = self.plan.clock, ticks * self.plan.conversion.tick
        minute = Fraction(60, clock.unit.seconds) if clock.dated and clock.unit else None
        return ceil(time / minute) * minute if minute else time

    @cached_property
    def lists(self) -> dict[str, tuple[ListRow, ...]]:
        """By machine."""
        plan, time = self.plan, self.plan.conversion.time
        return {
            name: tuple(
                ListRow(
                    plan.steps[step],
                    time(dict(plan.problem.steps[step].modes)[machine]),
                    None if not_before is None else time(not_before),
                )
                for step, not_before in entries
            )
            for machine, (name, entries) in enumerate(zip(plan.shop.machines, self.found.lists, strict=True))
        }

    def weighted_tardiness(self, forecast: Forecast) -> Fraction:
        return Fraction(forecast.weighted_tardiness) * self.plan.conversion.cost(1)

    def late_jobs(self, forecast: Forecast) -> float:
        dated = zip(self.plan.jobs, forecast.jobs, strict=True)
        return sum(1 - outlook.chance_on_time for job, outlook in dated if job.due is not None)

    def phrase(self, forecast: Forecast) -> str:
        """Such as 'about 36 late jobs and a weighted tardiness of 1,740 hours'."""
        late, objective = self.late_jobs(forecast), self.plan.shop.objective
        cost = self.plan.clock.format_cost(Fraction(forecast.cost) * self.plan.conversion.cost(1))
        jobs = f"about {count(round(late), 'late job')}" if late > 0.5 else "most likely no late job"
        has_dates = objective is Objective.TARDINESS or any(job.due is not None for job in self.plan.jobs)
        return f"{jobs} and " * has_dates + f"a {objective.value} of {cost}"

    @property
    def sentences(self) -> list[str]:
        percent = f"{float(100 * self.spread):g}%"
        return [
            f"If times vary by {percent}, expect {self.phrase(self.found.forecast)}.",
            f"Working in due-date order would give {self.phrase(self.found.due_date_order)}.",
            "This is for lists that are kept to the end. Planning afresh each morning does better.",
        ]
