"""Work lists under varying times, against the exact plan's own lists and due-date order.

    python -m benchmarks.floor [WORKBOOK ...] [--rules none,tools] [--variation 30] [--mornings 3]

Without workbooks, it takes the seeded plants of benchmarks.plants. Lists are judged on scenarios that the
planning never saw. With --mornings, the shop is planned afresh each day from what was really done.
"""

import argparse
import statistics
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.plants import RULES, plant_with
from commands.inputs import read_input
from shop.conversion import convert
from solver.construct.dispatch import dispatch
from solver.construct.open_time import open_time
from solver.floor.plain_lists import drafts_own, due_date_order
from solver.floor.simulator import Lists, Scenarios, Simulator
from solver.floor.tables import FloorTables
from solver.kernels.floor import UNLISTED
from solver.kernels.jit import Floats
from solver.list_planner import solve_with_lists
from solver.problem import Mode, Problem
from solver.result import Options
from solver.runtime.kernel_cache import compile_kernels
from solver.solve import solve
from solver.work_lists import ListPlan, Variation

_SCENARIOS = 500
_DAY = 1440  # ticks; --mornings is for plants whose times are whole minutes


def planned(problem: Problem, variation: Variation, options: Options) -> ListPlan:
    _, found = solve_with_lists(problem, variation, options, lambda share: solve(problem, share))
    assert found is not None
    return found


def as_entries(tables: FloorTables, found: ListPlan) -> Lists:
    """From the lists as they are handed out."""
    keys, holds = drafts_own(tables, on_time=False)
    listed = {
        (machine + 1, step): (place, (not_before or 0) * tables.scale)
        for machine, entries in enumerate(found.lists)
        for place, (step, not_before) in enumerate(entries)
    }
    for entry in np.flatnonzero(tables.open[tables.step_of] & (tables.station_of > 0)):
        keys[entry], holds[entry] = listed.get(
            (tables.station_of[entry], tables.step_of[entry]), (UNLISTED, 0)
        )
    return Lists(keys, holds)


def kept_to_the_end(problem: Problem, real: float, assumed: float, options: Options) -> list[float]:
    now = max(step.not_before for step in problem.steps)
    found, exact = planned(problem, Variation(assumed, now), options), solve(problem, options).schedule
    factors = Scenarios(len(problem.steps), real, np.random.default_rng(1)).draw(_SCENARIOS)

    def outcome(tables: FloorTables, lists: Lists) -> tuple[float, Floats]:
        simulator = Simulator(tables, cores=2)
        finishes = simulator.finishes(*lists, factors)
        cost = simulator.costs(finishes).sum() / _SCENARIOS / tables.scale
        return float(cost), (finishes <= simulator.costs_from).mean(axis=0)

    tables, of_exact = FloorTables(problem, found.schedule, now), FloorTables(problem, exact or (), now)
    ours, on_time = outcome(tables, as_entries(tables, found))
    usual = outcome(tables, due_date_order(tables))[0]
    own = min(outcome(of_exact, drafts_own(of_exact, on_time))[0] for on_time in (False, True))
    sure = [job.chance_on_time >= 0.9 for job in found.forecast.jobs]
    shares = [ours / other if other else 1.0 for other in (usual, own, found.forecast.cost)]
    return [ours, *shares, float(on_time[sure].mean()) if any(sure) else 1.0]


def each_morning(problem: Problem, factors: Floats, lists_for: Callable[[Problem, int], ListPlan]) -> float:
    """The cost of one run. A finished step is known as it was, and a running one by its estimate."""
    known, now = problem, 0
    while True:
        found = lists_for(known, now)
        # In whole ticks, so that tomorrow's problem can hold what has happened.
        real = tuple(
            replace(step, modes=tuple(Mode(m, max(1, round(float(factor) * t))) for m, t in given.modes))
            for step, given, factor in zip(known.steps, problem.steps, factors, strict=True)
        )
        tables = FloorTables(replace(known, steps=real), found.schedule, now)
        simulator = Simulator(tables)
        lists = as_entries(tables, found)
        finishes = simulator.at_estimates(lists)
        starts, ends = (tables.coarse(simulator.visits[field]) for field in ("start", "end"))
        machines = (tables.station_of[simulator.visits["entry"]] - 1).tolist()
        now = min((start // _DAY * _DAY for start in starts if start >= now + _DAY), default=0)
        if not now:
            return float(simulator.costs(finishes).sum() / tables.scale)
        steps = []
        for given, true, machine, start, end in zip(problem.steps, real, machines, starts, ends, strict=True):
            if start >= now:
                steps.append(replace(given, not_before=now))
                continue
            clock = open_time(problem.machines[machine].calendar)
            worked = clock.opened(now) - clock.opened(start)
            time = dict(true.modes)[machine] if end <= now else max(worked + 1, dict(given.modes)[machine])
            steps.append(
                replace(given, modes=(Mode(machine, time),), pinned_machine=machine, pinned_start=start)
            )
        known = replace(problem, steps=tuple(steps))


def mornings(problem: Problem, real: float, assumed: float, options: Options, runs: int) -> list[float]:
    tables = FloorTables(problem, dispatch(problem) or ())
    simulator, factors = (
        Simulator(tables),
        Scenarios(len(problem.steps), real, np.random.default_rng(1)).draw(runs),
    )
    usual = simulator.costs(simulator.finishes(*due_date_order(tables), factors)).sum(axis=1) / float(
        tables.scale
    )
    ours = [
        each_morning(problem, own, lambda known, now: planned(known, Variation(assumed, now), options))
        for own in factors
    ]
    return [statistics.fmean(ours), sum(ours) / usual.sum(), min(ours / usual), max(ours / usual)]


def _problems(options: argparse.Namespace) -> Iterator[tuple[str, Problem]]:
    for file in options.workbooks:
        shop = read_input([file], None).shop
        assert shop is not None, f"{file} cannot be read"
        yield file.stem, convert(shop).problem
    for rules in options.rules.split(",") if not options.workbooks else ():
        yield rules, plant_with(rules, options.orders, options.seed)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("workbooks", type=Path, nargs="*", metavar="WORKBOOK")
    add("--orders", type=int, default=200, metavar="N", help="default: 200")
    add("--rules", default=",".join(["none", *RULES, "all"]), help="default: %(default)s")
    add("--variation", type=float, default=30, metavar="PERCENT", help="of the real times; default: 30")
    add("--assume", type=float, metavar="PERCENT", help="the variation that is planned for, if another")
    add("--mornings", type=int, metavar="RUNS", help="for plants in whole minutes, with no further rules")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="default: 10")
    add("--seed", type=int, default=0, metavar="N")
    options = parser.parse_args(arguments)
    compile_kernels()
    spreads = options.variation / 100, (options.assume or options.variation) / 100
    limits = Options(options.time_limit, options.seed)
    headings = (
        ["Lowest", "Highest"] if options.mornings else ["Of exact lists", "Of forecast", "Sure, on time"]
    )
    print("| Shop | Cost in ticks | Of due-date order |", " | ".join(headings), "|")
    print("|---" * (3 + len(headings)) + "|")
    for name, problem in _problems(options):
        if options.mornings:
            cost, *shares = mornings(problem, *spreads, limits, options.mornings)
        else:
            cost, *shares = kept_to_the_end(problem, *spreads, limits)
        print(f"| {name} | {cost:,.0f} |", " | ".join(f"{share:.3f}" for share in shares), "|", flush=True)


if __name__ == "__main__":
    main()
