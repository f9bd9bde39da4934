"""The jobs that differ between two plans, matched by name."""

from dataclasses import dataclass, replace
from fractions import Fraction

from shop.clock import ZERO, Clock
from shop.model import Shop
from shop.report import JobRow, StepRow
from shop.resolve import resolved
from shop.text import count, machine_text, step_text
from shop.verified import VerifiedPlan
from solver.construct.moves import moved_steps
from solver.problem import Placement


@dataclass(frozen=True)
class Difference:
    """One job that is not the same in two plans. `what` is a sentence for the planner."""

    job: str
    before: JobRow | None
    after: JobRow | None
    what: str
    extra_cost: Fraction  # in the later plan's unit; 0 where the plans have different objectives
    moved: bool = False  # in both plans, with a step on another machine or at another place in its queue
    slipped: bool = False  # not moved, but with a step at another time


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
    """Those whose cost changes most come first, then those that move."""
    old, new = ({job.name: job for job in plan.jobs} for plan in (before, after))
    translation, reordered = Translation(before, after), _reordered(before, after)
    found = [
        Difference(name, job, None, "Removed", translation.extra_cost(job.cost, ZERO))
        for name, job in old.items()
        if name not in new
    ]
    for name, job in new.items():
        if name not in old:
            found.append(Difference(name, None, job, "New", translation.extra_cost(ZERO, job.cost)))
        elif change := _job_change(old[name], job, after.clock, translation, reordered):
            found.append(change)
    return sorted(found, key=lambda row: (-abs(row.extra_cost), not row.moved))


def _reordered(before: VerifiedPlan, after: VerifiedPlan) -> set[int]:
    """The later plan's steps that changed their place in a queue. Only the order of the old starts counts."""
    conversion = after.conversion
    previous: list[Placement | None] = [None] * len(after.schedule)
    for row, placed in zip(before.steps, before.schedule, strict=True):
        index = conversion.step_index.get(row.key)
        if index is not None and row.machine == after.steps[index].machine:
            previous[index] = placed._replace(machine=after.schedule[index].machine)
    return moved_steps(after.problem, tuple(previous), after.schedule)


def _job_change(
    old: JobRow, job: JobRow, clock: Clock, translation: Translation, reordered: set[int]
) -> Difference | None:
    onto, steps, routed = translation.time, {step.key: step for step in old.steps}, len(job.steps) > 1
    parts, slips, moved = [], [], False
    for step in job.steps:
        was, label = steps.pop(step.key, None), f"{step_text(step.step, step.name)} " * routed
        if was is None:
            parts.append(f"{label}added")
            continue
        shift = _shift(clock, "starts", step.start - onto(was.start))
        if move := _move(was, step, reordered):
            parts.append(label + " and ".join(filter(None, [move, shift])))
            moved = True
        elif shift := shift or _shift(clock, "ends", step.end - onto(was.end)):
            slips.append(label + shift)
    parts += slips if len(slips) < 2 else [f"{count(len(slips), 'other step' if parts else 'step')} slip"]
    parts += [f"{step_text(number, name)} removed" for _, number, name in steps]
    extra_cost, later = translation.extra_cost(old.cost, job.cost), job.end - onto(old.end)
    if not parts and (later or extra_cost):
        parts = ["same place, other wait" if later else "same place, other due date or weight"]
    elif len(slips) > 1 and later:
        parts.append(_shift(clock, "it ends", later))
    what = "; ".join(parts)
    slipped = bool(slips) and not moved
    return (
        Difference(job.name, old, job, what[0].upper() + what[1:], extra_cost, moved, slipped)
        if what
        else None
    )


def _move(was: StepRow, step: StepRow, reordered: set[int]) -> str:
    if was.machine != step.machine:
        return f"moves from {machine_text(was.machine)} to {machine_text(step.machine)}"
    return f"changes its place on {machine_text(step.machine)}" if step.index in reordered else ""


def _shift(clock: Clock, verb: str, by: Fraction) -> str:
    return f"{verb} {clock.format_span(abs(by))} {'later' if by > 0 else 'earlier'}" if by else ""
