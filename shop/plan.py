"""A plan in the planner's names and times. The field names are part of the stored format."""

from dataclasses import dataclass, replace
from fractions import Fraction

from shop.model import Downtime, Shop, StepKey


@dataclass(frozen=True)
class Operation:
    """One planned step. Times are since the plan's start, in the shop's unit."""

    job: str
    step: int
    machine: str | None
    start: Fraction
    end: Fraction
    name: str = ""  # of the step

    @property
    def key(self) -> StepKey:
        return self.job, self.step, self.name


Operations = tuple[Operation, ...]


@dataclass(frozen=True)
class Progress:
    """How far the shop has come."""

    now: Fraction | None = None  # since the plan's start; None until the first replan
    started: Operations = ()  # began before now, and stays where it is
    done: frozenset[str] = frozenset()  # jobs
    breakdowns: tuple[Downtime, ...] = ()  # the shop's rows that a new order list would not hold
    frozen_until: Fraction | None = None  # planning leaves alone what starts before then

    @property
    def is_frozen(self) -> bool:
        return self.frozen_until is not None and self.frozen_until > (self.now or 0)

    @classmethod
    def at(cls, now: Fraction | None, operations: Operations) -> "Progress":
        """If everything until `now` has gone as planned."""
        return cls(now, tuple(step for step in operations if step.start < now)) if now else cls()


@dataclass(frozen=True)
class Plan:
    """Operations with the data they were planned for, which later edits leave alone. Not yet checked."""

    shop: Shop
    operations: Operations
    progress: Progress = Progress()
    bound: Fraction = Fraction(0)  # no plan for this shop and progress costs less and keeps promises as well
    notes: tuple[str, ...] = ()
    seconds: float = 0.0  # that the solve took

    @property
    def without_bound(self) -> "Plan":
        """For comparing: a plan that has since got a better bound is still the same plan."""
        return replace(self, bound=Fraction(0))
