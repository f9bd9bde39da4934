"""A resource's units in use over time, against the units at hand."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

from shop.availability import Levels
from shop.verified import VerifiedPlan
from ui.chart.gantt.layers import Layers

STRIP = 1.4  # lanes


def units_in_use(plan: VerifiedPlan, resource: str) -> Levels:
    """(from, units) in rising time. A paused step holds nothing."""
    changes: Counter[Fraction] = Counter({Fraction(0): 0})
    for step in plan.steps:
        for start, end in step.spans if resource in step.needs else ():
            changes[start] += step.needs[resource]
            changes[end] -= step.needs[resource]
    levels, units = [], 0
    for time in sorted(changes):
        units += changes[time]
        levels.append((time, units))
    return levels


def draw_resource(layers: Layers, plan: VerifiedPlan, name: str, top: float) -> int:
    """Returns the most units ever at hand, for which the strip's height stands."""
    conversion = plan.conversion
    units = conversion.problem.resources[conversion.resources.index(name)]
    at_hand = [(conversion.time(since), count) for since, count in units]
    most = max(1, *(count for _, count in at_hand))
    floor, unit_height = top + STRIP, 0.85 * STRIP / most
    for (start, used), (end, _) in pairwise(units_in_use(plan, name)):
        if used:
            layers.bar("In use", floor - used * unit_height / 2, start, end, lanes=used * unit_height)
    levels = pairwise([*at_hand, (max(plan.finish, at_hand[-1][0]), 0)])
    corners = (
        (time, floor - count * unit_height) for (start, count), (end, _) in levels for time in (start, end)
    )
    layers.points("At hand", *corners)
    return most
