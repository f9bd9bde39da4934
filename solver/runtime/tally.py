"""Adds up what the child processes report into a Result."""

from host.log import log_failure
from solver import supports
from solver.construct.obstacles import survey
from solver.problem import Problem
from solver.result import Cause, Obstacle, Result
from solver.runtime.incumbent import BestSoFar
from solver.runtime.messages import Bound, Found, HorizonNeeded, Message, NoPlanExists, Notice


class Tally(BestSoFar):
    """The parent's record of a solve: the best plan, the bounds, and any proof that no plan exists."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.causes, self.earliest_ends = survey(problem)
        self.notes: list[str] = []
        self.kept_cost: int | None = None  # of a starting plan, which gives way only to a cheaper one
        self._bounds: list[int] = []
        self._horizon_needed = 0
        # A horizon that alone is to blame still leaves a question: which one would do?
        self.hopeless = any(not self._is_the_horizons_fault(cause) for cause in self.causes)
        if not self.hopeless and problem.features <= supports.ALONE:
            self._bounds.append(sum(problem.job_costs(self.earliest_ends)))
            self._horizon_needed = max(problem.finishes(self.earliest_ends), default=0)

    def _is_the_horizons_fault(self, cause: Cause) -> bool:
        deadline = self.problem.jobs[self.problem.steps[cause.steps[0]].job].deadline
        return cause.obstacle is Obstacle.PAST_HORIZON and (deadline is None or (cause.time or 0) <= deadline)

    def breaks_ties(self, cost: int) -> bool:
        return cost != self.kept_cost

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def take(self, message: Message) -> bool:
        """Whether the message brought a better plan."""
        horizon = self.problem.horizon
        match message:
            case Found(schedule):
                return self.consider(schedule)
            case Bound(cost):
                self._bounds.append(cost)
            case HorizonNeeded(at_least) if horizon is not None and at_least > horizon:
                self._horizon_needed = max(self._horizon_needed, at_least)
            case NoPlanExists(at_any_horizon) if horizon is not None and not at_any_horizon:
                self._horizon_needed = max(self._horizon_needed, horizon + 1)
            case NoPlanExists() if self.best is None:
                pinned = tuple(
                    i for i, step in enumerate(self.problem.steps) if step.pinned_start is not None
                )
                self.causes, self.hopeless = (Cause(Obstacle.RULES_TOGETHER, pinned),), True
            case Notice(text):
                self.note(text)
        return False

    @property
    def settled(self) -> bool:
        """Whether nothing is left to find out."""
        result = self.result(0.0)
        if result.schedule is not None:
            return result.lower_bound == result.objective
        return self.hopeless or result.fitting_horizon_proven

    def _drop_bounds_above(self, cost: int) -> None:
        """Such a bound is wrong, and capping it would claim a proof."""
        if wrong := [bound for bound in self._bounds if bound > cost]:
            log_failure("A lower bound lay above a checked plan, and was dropped.", f"{max(wrong)} > {cost}")
            self._bounds = [bound for bound in self._bounds if bound <= cost]

    def result(self, seconds: float) -> Result:
        notes = tuple(self.notes)
        if self.best is not None:
            self._drop_bounds_above(self.best.cost)
            bound = max(self._bounds, default=0)
            return Result(self.best.schedule, self.best.cost, bound, notes=notes, seconds=seconds)
        if self.hopeless:
            return Result(causes=self.causes, notes=notes, seconds=seconds)
        too_short = self.problem.horizon is not None and self._horizon_needed > self.problem.horizon
        return Result(
            causes=(Cause(Obstacle.HORIZON_TOO_SHORT), *self.causes) if too_short else (),
            fitting_horizon=self.fitting_horizon,
            fitting_horizon_proven=too_short and self._horizon_needed == self.fitting_horizon,
            notes=notes,
            seconds=seconds,
        )
