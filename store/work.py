"""What a saved plan holds. The field names are part of the stored format."""

from dataclasses import dataclass
from fractions import Fraction

from sheets.shop import Downtime, Plan, Shop


@dataclass(frozen=True)
class Progress:
    """How far the shop has come."""

    now: Fraction | None = None  # since the plan's start; None until the first replan
    started: Plan = ()  # began before now, and stays where it is
    done: frozenset[str] = frozenset()  # jobs
    breakdowns: tuple[Downtime, ...] = ()  # the shop's rows that a new order list would not hold


@dataclass(frozen=True)
class Planned:
    """A plan with the data it was made for, which later edits leave alone."""

    shop: Shop
    plan: Plan
    progress: Progress = Progress()
    bound: Fraction = Fraction(0)  # no plan for this shop and progress costs less
    notes: tuple[str, ...] = ()
    seconds: float = 0.0


@dataclass(frozen=True)
class Work:
    shop: Shop
    progress: Progress = Progress()
    planned: Planned | None = None
    baseline: Planned | None = None  # the plan that the shop was working to before a replan

    @property
    def stale(self) -> bool:
        planned = self.planned
        return planned is not None and (planned.shop, planned.progress) != (self.shop, self.progress)
