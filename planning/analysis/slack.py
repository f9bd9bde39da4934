"""Jobs that are on time, but would not be after one hitch."""

from fractions import Fraction
from functools import lru_cache

from shop.verified import VerifiedPlan
from solver.construct.open_time import clocks

SMALL_PLAN = 15  # steps; such a plan is taken in at a glance, and needs no flags, filter or zoom


@lru_cache(maxsize=4)
def little_to_spare(plan: VerifiedPlan) -> dict[int, Fraction]:
    """By job, the working time left before its due date, where that is less than a mean step takes."""
    if len(plan.steps) <= SMALL_PLAN:
        return {}
    problem, open_times = plan.problem, clocks(plan.problem)
    on_machines = [step.work for step in plan.steps if step.machine] or [step.work for step in plan.steps]
    mean_step, found = sum(on_machines) / Fraction(len(on_machines)), {}
    for job, row in enumerate(plan.jobs):
        if row.due is None or row.lateness or row.end <= (plan.now or 0):
            continue
        machines = [plan.schedule[step].machine for step in problem.steps_of[job]]
        opened = open_times[next((m for m in reversed(machines) if m is not None), None)].opened
        spare = plan.conversion.time(opened(plan.conversion.ticks(row.due)) - opened(plan.end_of(job)))
        if spare < mean_step:
            found[job] = spare
    return found
