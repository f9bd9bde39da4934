"""Pins that the news has overtaken give way, so that the plan can be repaired."""

from planning.edits.moves import pinned
from planning.solving.repair import under_freeze
from shop.conversion import Conversion, build_problem
from shop.model import Shop, StepKey
from shop.plan import Operations, Progress
from solver.checker import check
from solver.construct.mending import mendings
from solver.problem import Schedule
from solver.result import Rule


def without_overtaken_pins(shop: Shop, progress: Progress, operations: Operations) -> tuple[Shop, list[str]]:
    """Also gives the jobs that lost a pin. One stays if the work ahead of it can be hurried to meet it."""
    freed: list[str] = []
    begun = {step.key for step in progress.started}
    steps = ((job.key_of(step), step) for job in shop.jobs for step in job.steps)
    pins = {key for key, step in steps if step.pinned_start is not None} - begun
    while pins:  # a freed step runs later, which may overtake the next pin
        conversion = under_freeze(build_problem(shop, progress, operations), progress, operations)
        tries = mendings(conversion.problem, conversion.placements(operations))
        blames = (_blamed(conversion, plan, pins) for plan in tries)
        # A try that breaks rules with no pin to blame shows nothing about the pins.
        best = min(blames, key=lambda blamed: (None in blamed, len(blamed)), default=[])
        overtaken = list(filter(None, best))
        if not overtaken:
            break
        for key in overtaken:
            shop = pinned(shop, key, None, None)
            pins.remove(key)
            freed.append(key[0])
    return shop, freed


def _blamed(conversion: Conversion, schedule: Schedule, pins: set[StepKey]) -> list[StepKey | None]:
    """For each rule that the schedule breaks, the last of the pinned steps that take part, if any."""
    keys = {conversion.step_index[key]: key for key in pins}
    blamed: dict[StepKey | None, None] = {}
    for violation in check(conversion.problem, schedule).violations:
        if violation.rule not in (Rule.HORIZON, Rule.DEADLINE):
            involved = [index for index in violation.steps if index in keys]
            blamed[keys[max(involved, key=lambda index: schedule[index].start)] if involved else None] = None
    return list(blamed)
