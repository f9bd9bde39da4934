"""From stored work to a problem, and from a stored plan to one that has passed the checker."""

import threading
import uuid
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import ceil

from sheets.convert import Conversion, convert
from sheets.report import Report, report_of
from sheets.shop import Plan, Shop, ShopJob
from sheets.validate import faults
from sheets.wording import violation_sentence
from solver.checker import check
from solver.problem import Problem, Schedule
from solver.result import Result, Rule, Violation
from store.work import Planned, Progress

_REMEMBERED = 16


class Refused(Exception):
    """A request that cannot be met. The message is for the planner."""


@dataclass(frozen=True, eq=False)
class CheckedPlan:
    planned: Planned
    conversion: Conversion
    schedule: Schedule
    objective: int
    lower_bound: int
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def shop(self) -> Shop:
        return self.planned.shop

    @property
    def plan(self) -> Plan:
        return self.planned.plan

    @property
    def now(self) -> Fraction | None:
        return self.planned.progress.now

    @property
    def problem(self) -> Problem:
        return self.conversion.problem

    @property
    def cost(self) -> Fraction:
        return self.conversion.cost(self.objective)

    @property
    def result(self) -> Result:
        notes, seconds = self.planned.notes, self.planned.seconds
        return Result(self.schedule, self.objective, self.lower_bound, notes=notes, seconds=seconds)

    @cached_property
    def report(self) -> Report:
        return report_of(self.conversion, self.schedule, self.conversion.cost(self.lower_bound))

    def end_of(self, job: int) -> int:
        return self.schedule[self.problem.steps_of[job][-1]].end

    def time_text(self, ticks: int) -> str:
        return self.conversion.clock.format_time(self.conversion.time(ticks))


def pose(shop: Shop, progress: Progress, plan: Plan = ()) -> Conversion:
    """The problem from here on, with ticks that suit the plan. Raises Refused for data with a fault."""
    if found := faults(shop, progress.now, progress.started):
        raise Refused(found[0].message)
    waiting = tuple(step for step in plan if progress.now is None or step.start >= progress.now)
    return convert(shop, progress.now, progress.started + waiting)


def with_job(shop: Shop, progress: Progress, job: ShopJob) -> Shop:
    """Raises Refused if the job cannot be planned as given."""
    if not job.name.strip():
        raise Refused("Give the new job a name.")
    if any(other.name == job.name for other in shop.jobs):
        raise Refused(f"There is already a job {job.name}. Give the new one another name.")
    shop = replace(shop, jobs=(*shop.jobs, job))
    if found := faults(shop, progress.now, progress.started):
        raise Refused(found[0].message)
    return shop


def planned_from(conversion: Conversion, progress: Progress, result: Result) -> Planned:
    """For a result that has a plan."""
    plan, bound = conversion.to_plan(result.schedule or ()), conversion.cost(result.lower_bound or 0)
    return Planned(conversion.shop, plan, progress, bound, result.notes, result.seconds)


def checked(planned: Planned) -> CheckedPlan | None:
    verdict = _judged(planned)
    return verdict if isinstance(verdict, CheckedPlan) else None


def rejection(planned: Planned) -> str | None:
    """Why the plan may not be shown."""
    verdict = _judged(planned)
    return verdict if isinstance(verdict, str) else None


def certain(planned: Planned) -> CheckedPlan:
    """For a plan just made, which is not remembered: most are never shown. Raises Refused."""
    verdict = _judge(planned)
    if isinstance(verdict, str):
        raise Refused(verdict)
    return verdict


_recent: list[tuple[Planned, CheckedPlan | str]] = []
_recent_lock = threading.Lock()


def _judged(planned: Planned) -> CheckedPlan | str:
    with _recent_lock:
        for place, (known, verdict) in enumerate(_recent):
            if known.plan is planned.plan and known == planned:
                _recent.insert(0, _recent.pop(place))
                return verdict
    verdict = _judge(planned)
    with _recent_lock:
        _recent[:] = [(planned, verdict), *_recent][:_REMEMBERED]
    return verdict


def _judge(planned: Planned) -> CheckedPlan | str:
    shop, progress = planned.shop, planned.progress
    if found := faults(shop, progress.now, progress.started):
        return found[0].message
    times = (time for step in planned.plan for time in (step.start, step.end))
    conversion = convert(shop, progress.now, progress.started, also=times)
    schedule = conversion.to_schedule(planned.plan)
    if schedule is None:
        return violation_sentence(conversion, Violation(Rule.ALL_PLANNED))
    verdict = check(conversion.problem, schedule)
    if not verdict.valid:
        return violation_sentence(conversion, verdict.violations[0])
    bound = ceil(planned.bound / conversion.cost(1))
    plan = CheckedPlan(planned, conversion, schedule, verdict.objective, bound)
    # A bound above a checked plan's cost cannot be true.
    return plan if 0 <= bound <= verdict.objective else replace(plan, lower_bound=0)
