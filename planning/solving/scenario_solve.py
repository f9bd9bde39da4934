"""The one way in which the app and the command get from the data to its best plan."""

import time
from dataclasses import replace

from planning.solving.promises import solve_keeping_promises
from planning.solving.repair import UNTIL_STOPPED, under_freeze
from planning.solving.solves import Solve
from planning.solving.steadying import steadied, steadying_seconds
from shop.conversion import Conversion
from shop.plan import Plan
from shop.scenario import Scenario
from solver.checker import check
from solver.problem import Problem
from solver.result import Options, Result
from solver.steady import Limits

THAWED = "No plan was found that keeps the frozen hours, so they were planned afresh."
_LOADING = 1.0  # seconds for a new process to load the kernels
_SHORTEST_TO_SHARE = 4.0  # seconds; in a shorter limit two searches would do little but load


def solve_scenario(
    scenario: Scenario, conversion: Conversion, options: Options, solve: Solve, limits: Limits = UNTIL_STOPPED
) -> Result:
    """From the present plan: for its promises, then for the least cost, then for the fewest moves.

    `conversion` is the scenario's, without its freeze. `limits.within` counts from this call.
    """
    began, operations = time.monotonic(), scenario.plan.operations if scenario.plan else None
    options = replace(options, start=conversion.starting_point(operations))
    if options.start and options.time_limit >= _SHORTEST_TO_SHARE:
        kept_back = min(_LOADING + steadying_seconds(conversion.problem), options.time_limit / 2)
        options = replace(options, time_limit=options.time_limit - kept_back)

    held = under_freeze(conversion, scenario.progress, operations or ())
    result = solve_keeping_promises(held, options, solve)
    if result.schedule is None and held is not conversion and not limits.stopped():
        held, result = conversion, solve_keeping_promises(conversion, options, solve)
        result = replace(result, notes=(*result.notes, THAWED)) if result.schedule else result

    baseline = next_baseline(scenario)
    if baseline is None or result.schedule == options.start or limits.stopped():
        return result
    left = limits.within - (time.monotonic() - began)
    return _moving_least(held, result, baseline, replace(limits, within=left))


def is_about_cost(problem: Problem, conversion: Conversion) -> bool:
    """Of the solves that `solve_scenario` makes, only such a one has costs and bounds to show or keep."""
    own = conversion.problem
    jobs = zip(problem.jobs, own.jobs, strict=True)
    return problem.objective is own.objective and all((a.due, a.weight) == (b.due, b.weight) for a, b in jobs)


def next_baseline(scenario: Scenario) -> Plan | None:
    """What the next plan is measured against. Solving the same data again does not change that."""
    return scenario.plan if scenario.stale or scenario.baseline is None else scenario.baseline


def _moving_least(conversion: Conversion, result: Result, baseline: Plan, limits: Limits) -> Result:
    if result.schedule is None or result.objective is None:
        return result
    previous = conversion.placements(baseline.operations)
    conversion = conversion.eased_to(conversion.problem.finishes_in(result.schedule))
    schedule = steadied(conversion.problem, result.schedule, previous, result.objective, limits)
    return replace(result, schedule=schedule, objective=check(conversion.problem, schedule).objective)
