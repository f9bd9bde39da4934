"""The only form in which a plan is shown, exported or printed: one that has passed the checker."""

import threading
import uuid
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil

from shop import wording
from shop.clock import Clock
from shop.conversion import Conversion, convert
from shop.model import Shop
from shop.plan import Operations, Plan, Progress
from shop.report import JobRow, MachineLoad, StepRow, job_rows, machine_loads, step_rows
from shop.validate import Refused, refuse_faults
from solver.checker import check
from solver.construct.timing import ScheduleBuilder, finish_alone
from solver.problem import Objective, Problem, Schedule
from solver.result import Rule, Violation

_REMEMBERED = 16  # a few tabs, each with a plan, its baseline and some to compare


@dataclass(frozen=True, eq=False)
class VerifiedPlan:
    """Made by `verify`. Fractions are in the shop's unit and weights; whole numbers in the problem's."""

    source: Plan
    conversion: Conversion
    schedule: Schedule
    scaled_cost: int
    scaled_bound: int
    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # for widgets that belong to this plan

    @property
    def shop(self) -> Shop:
        return self.source.shop

    @property
    def operations(self) -> Operations:
        return self.source.operations

    @property
    def now(self) -> Fraction | None:
        """The moment from which it was replanned."""
        return self.source.progress.now

    @property
    def problem(self) -> Problem:
        return self.conversion.problem

    @property
    def clock(self) -> Clock:
        return self.conversion.clock

    @property
    def cost(self) -> Fraction:
        """The value of the shop's objective."""
        return self.conversion.cost(self.scaled_cost)

    @property
    def bound(self) -> Fraction:
        """No plan for the same data costs less and keeps each promise as well."""
        return self.conversion.cost(self.scaled_bound)

    @property
    def is_cheapest(self) -> bool:
        """Proven so, among the plans that keep each promise as well."""
        return self.scaled_bound == self.scaled_cost

    @property
    def proven(self) -> bool:
        """The best: a plan that misses a promise by less would be better, whatever it cost."""
        return self.is_cheapest and not self._may_keep_promises_better

    @property
    def quality(self) -> str:
        """How good it is, as a phrase for the planner."""
        if self.is_cheapest and not self.proven:
            return "No cheaper plan keeps the promises as well"
        return wording.quality(self.cost, self.bound, self.clock)

    @property
    def due_date_order_cost(self) -> Fraction | None:
        """What simply working in due-date order costs; only for a plan whose bound says little."""
        if (
            self.scaled_bound >= wording.CLOSE_BOUND * self.scaled_cost
            or self.shop.objective is not Objective.TARDINESS
        ):
            return None
        return self.conversion.due_date_order_cost

    @property
    def against_due_date_order(self) -> str | None:
        return wording.saving(self.cost, self.due_date_order_cost, self.clock)

    @cached_property
    def weighted_tardiness(self) -> Fraction:
        """The same as the cost, unless the objective is another."""
        return sum((job.weight * job.lateness for job in self.jobs if job.lateness), Fraction(0))

    @cached_property
    def finish(self) -> Fraction:
        """When the last job ends."""
        return self.conversion.time(max(self._finishes, default=0))

    @cached_property
    def steps(self) -> tuple[StepRow, ...]:
        """In the shop's order, as are `jobs` and `loads`."""
        return step_rows(self.conversion, self.schedule)

    @cached_property
    def jobs(self) -> tuple[JobRow, ...]:
        return job_rows(self.conversion, self.steps)

    @cached_property
    def loads(self) -> tuple[MachineLoad, ...]:
        finish = self.conversion.ticks(self.finish)
        return tuple(machine_loads(self.conversion, self.schedule, self.steps, finish))

    @property
    def late_jobs(self) -> list[JobRow]:
        """The costliest first."""
        return sorted((job for job in self.jobs if job.lateness), key=lambda job: -job.weight * job.lateness)

    @cached_property
    def missed_promises(self) -> list[str]:
        """A sentence for each."""
        jobs = zip(self.shop.jobs, self._finishes, strict=True)
        ends = ((job, self.conversion.time(finish)) for job, finish in jobs if job.promised is not None)
        return [sentence for job, end in ends if (sentence := wording.missed_promise(job, end, self.clock))]

    @cached_property
    def _may_keep_promises_better(self) -> bool:
        """Whether a job that misses its promise would end sooner with the shop to itself."""
        if not self.missed_promises:
            return False
        empty = ScheduleBuilder(self.problem)
        return any(
            (finish_alone(self.problem, number, empty) or 0) < finish
            for number, (job, finish) in enumerate(zip(self.shop.jobs, self._finishes, strict=True))
            if wording.missed_promise(job, self.conversion.time(finish), self.clock)
        )

    def end_of(self, job: int) -> int:
        """In ticks, with its last wait."""
        return self._finishes[job]

    @cached_property
    def _finishes(self) -> list[int]:
        return self.problem.finishes_in(self.schedule)

    def time_text(self, ticks: int) -> str:
        return self.clock.format_time(self.conversion.time(ticks))


def verify(plan: Plan) -> VerifiedPlan:
    """Raises Refused, with the fault in the plan's data or the rule that it breaks."""
    shop, progress = plan.shop, plan.progress
    refuse_faults(shop, progress)
    times = (time for step in plan.operations for time in (step.start, step.end))
    conversion = convert(shop, progress.now, progress.started, also=times)
    schedule = conversion.to_schedule(plan.operations)
    if schedule is None:
        raise Refused(wording.violation_sentence(conversion, Violation(Rule.ALL_PLANNED)))
    return _verified(plan, conversion, schedule)


def verify_schedule(conversion: Conversion, schedule: Schedule, scaled_bound: int = 0) -> VerifiedPlan:
    """`verify` for a schedule fresh from the solver, which spares converting the shop again."""
    operations = conversion.to_operations(schedule)
    progress, bound = Progress.at(conversion.now, operations), conversion.cost(scaled_bound)
    return _verified(Plan(conversion.shop, operations, progress, bound), conversion, schedule)


def verified_or_none(plan: Plan) -> VerifiedPlan | None:
    """For a stored plan, which every run of a page asks for again: the answer is remembered."""
    verdict = _remembered(plan)
    return verdict if isinstance(verdict, VerifiedPlan) else None


def rejection(plan: Plan) -> str | None:
    """Why `verified_or_none` gives none."""
    verdict = _remembered(plan)
    return verdict if isinstance(verdict, str) else None


def _verified(plan: Plan, conversion: Conversion, schedule: Schedule) -> VerifiedPlan:
    # A plan that misses a promise is still a plan, and says so. Whatever starts from it keeps the others.
    conversion = conversion.eased_to(conversion.problem.finishes_in(schedule))
    verdict = check(conversion.problem, schedule)
    if not verdict.valid:
        raise Refused(wording.violation_sentence(conversion, verdict.violations[0]))
    bound = ceil(plan.bound / conversion.cost(1))
    # A bound above a checked plan's cost cannot be true.
    bound = bound if 0 <= bound <= verdict.objective else 0
    return VerifiedPlan(plan, conversion, schedule, verdict.objective, bound)


_recent: list[tuple[Plan, VerifiedPlan | str]] = []
_recent_lock = threading.Lock()


def _remembered(plan: Plan) -> VerifiedPlan | str:
    with _recent_lock:
        for place, (known, verdict) in enumerate(_recent):
            if known.operations is plan.operations and known == plan:
                _recent.insert(0, _recent.pop(place))
                return verdict
        alike = (
            other for known, other in _recent if known.shop is plan.shop and known.progress == plan.progress
        )
        uneased = (other for other in alike if isinstance(other, VerifiedPlan) and not other.missed_promises)
        conversion = next((other.conversion for other in uneased), None)
    try:
        # After a move by hand the data is the same, and need not be converted again.
        schedule = conversion and conversion.to_schedule(plan.operations)
        verdict = _verified(plan, conversion, schedule) if conversion and schedule else verify(plan)
    except Refused as refusal:
        verdict = str(refusal)
    with _recent_lock:
        _recent[:] = [(plan, verdict), *_recent][:_REMEMBERED]
    return verdict
