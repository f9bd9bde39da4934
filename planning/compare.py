"""The jobs that differ between two plans, matched by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from shop.clock import ZERO, Clock
from shop.model import Shop
from shop.report import JobRow, StepRow
from shop.resolve import resolved
from shop.text import machine_text, step_text
from shop.verified import VerifiedPlan


@dataclass(frozen=True)
class Difference:
    """One job that is not the same in two plans. `what` is a sentence for the planner."""

    job: str
    before: JobRow | None
    after: JobRow | None
    what: str
    extra_cost: Fraction  # in the later plan's unit; 0 where the plans have different objectives
    moved: bool = False  # in both plans, with a step on another machine or at another start


class Translation:
    """Puts an earlier plan's times and costs into the terms of a later one."""

    def __init__(self, before: VerifiedPlan, after: VerifiedPlan) -> None:
        clock = before.clock
        # With dates, the same numbers in another unit are other days, and that is a move.
        if not (clock.dated and after.clock.dated) and _only_relabelled(before.shop, after.shop):
            clock = replace(clock, unit=after.clock.unit)
        self.time = clock.onto(after.clock)
        self.same_objective = before.shop.objective is after.shop.objective
        self._scale = self.time(Fraction(1)) - self.time(ZERO)

    def extra_cost(self, before: Fraction, after: Fraction) -> Fraction:
        return after - before * self._scale if self.same_objective else ZERO


def _only_relabelled(old: Shop, new: Shop) -> bool:
    """Whether the unit was changed and the times, or most of them, were not converted."""
    if old.unit is None or new.unit is None or old.unit is new.unit:
        return False

    def times(shop: Shop) -> dict[tuple[str, int, str | None], Fraction]:
        return {
            (job.name, step.number, machine): time
            for job in resolved(shop).jobs
            for step in job.steps
            for machine, time in (*step.times.items(), (None, step.duration))
            if time is not None
        }

    earlier, later, scale = times(old), times(new), Fraction(old.unit.seconds, new.unit.seconds)
    shared = [(earlier[key], later[key]) for key in earlier.keys() & later.keys()]
    return sum(was == now for was, now in shared) > sum(was * scale == now for was, now in shared)


def differences(before: VerifiedPlan, after: VerifiedPlan) -> list[Difference]:
    """Those whose cost changes most come first, then those that change machine."""
    old, new = ({job.name: job for job in plan.jobs} for plan in (before, after))
    clock, translation = after.clock, Translation(before, after)
    onto, extra = translation.time, translation.extra_cost
    found = [
        Difference(name, job, None, "Removed", extra(job.cost, ZERO))
        for name, job in old.items()
        if name not in new
    ]
    for name, job in new.items():
        if name not in old:
            found.append(Difference(name, None, job, "New", extra(ZERO, job.cost)))
            continue
        steps = {step.key: step for step in old[name].steps}
        parts, moved = [], False
        for step in job.steps:
            was = steps.pop(step.key, None)
            words = "added" if was is None else _step_change(was, step, clock, onto)
            if words:
                parts.append(f"{step_text(step.step, step.name)} {words}" if len(job.steps) > 1 else words)
            moved |= was is not None and (was.machine, onto(was.start)) != (step.machine, step.start)
        parts += [f"{step_text(number, name)} removed" for _, number, name in steps]
        extra_cost = extra(old[name].cost, job.cost)
        if not parts and onto(old[name].end) != job.end:
            parts = ["same place, other wait"]
        elif not parts and extra_cost:
            parts = ["same place, other due date or weight"]
        if what := "; ".join(parts):
            found.append(Difference(name, old[name], job, what[0].upper() + what[1:], extra_cost, moved))
    return sorted(
        found, key=lambda row: (-abs(row.extra_cost), _machines(row.before) == _machines(row.after))
    )


def _machines(job: JobRow | None) -> list[str | None]:
    return [step.machine for step in job.steps] if job else []


def _step_change(was: StepRow, step: StepRow, clock: Clock, onto: Callable[[Fraction], Fraction]) -> str:
    def shift(verb: str, by: Fraction) -> list[str]:
        return [f"{verb} {clock.format_length(abs(by))} {'later' if by > 0 else 'earlier'}"] if by else []

    parts = []
    if was.machine != step.machine:
        parts.append(f"moves from {machine_text(was.machine)} to {machine_text(step.machine)}")
    parts += shift("starts", step.start - onto(was.start))
    return " and ".join(parts or shift("ends", step.end - onto(was.end)))
