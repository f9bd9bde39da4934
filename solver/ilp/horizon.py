"""Finds a plan within a tight horizon, or else the shortest horizon that fits."""

from collections import defaultdict
from dataclasses import replace

from solver import supports
from solver.construct.open_time import clocks
from solver.construct.time_windows import Windows, latest_ends
from solver.construct.timing import place_in_order, shifted_left
from solver.ilp import cbc
from solver.ilp.linear import Program, Terms
from solver.ilp.model import TimeIndexed
from solver.ilp.whole import fits
from solver.runtime.messages import HorizonNeeded, NoPlanExists
from solver.runtime.run import Run

_MOST_COLUMNS = 100_000


def fit_horizon(run: Run, seconds: float) -> None:
    """Both programs minimise the overrun, so they stop as soon as the planner's horizon is met."""
    problem = run.problem
    if problem.horizon is None or not problem.features <= supports.WORKLOAD:
        return
    until = run.elapsed + seconds
    floor = max(problem.horizon, *problem.finishes(run.earliest_ends), _busiest(run))
    run.send(HorizonNeeded(floor))
    if problem.features <= supports.LOAD_BALANCING:
        _balance_loads(run, floor, seconds)
    elif problem.features <= supports.TIME_INDEXED:
        _place_in_slots(run, floor, until - run.elapsed)


def _busiest(run: Run) -> int:
    """The least time in which the machines, or any one resource, can supply the work asked of them."""
    problem, by_machine = run.problem, clocks(run.problem)
    shortest = [step.shortest for step in problem.steps]
    asked: dict[frozenset[int], int] = defaultdict(int)
    for step, work in zip(problem.steps, shortest, strict=True):
        machines = frozenset(machine for machine, _ in step.allowed_modes if machine is not None)
        if len(machines) == len(step.allowed_modes):
            for group in {machines, frozenset(range(len(problem.machines)))}:
                asked[group] += work
    least = 0
    for group, work in sorted(asked.items(), key=lambda entry: -entry[1] // len(entry[0]))[:50]:
        too_short, enough = 0, run.fitting_horizon or 2**62
        while enough - too_short > 1:
            time = (too_short + enough) // 2
            supply = sum(
                by_machine[machine].opened(time) * problem.machines[machine].most_units for machine in group
            )
            too_short, enough = (too_short, time) if supply >= work else (time, enough)
        least = max(least, enough)
    held: dict[int, int] = defaultdict(int)
    for step, work in zip(problem.steps, shortest, strict=True):
        for resource, units in step.needs:
            held[resource] += work * units
    return max([least, *(-(-work // max(u for _, u in problem.resources[r])) for r, work in held.items())])


def _balance_loads(run: Run, floor: int, seconds: float) -> None:
    """Without other rules only the choice of machines matters, however fine the ticks."""
    problem, program = run.problem, Program()
    choices = [(index, mode) for index, step in enumerate(problem.steps) for mode in step.allowed_modes]
    if len(choices) > _MOST_COLUMNS or floor > 10**6:  # larger loads get lost in CBC's tolerances
        return
    once: dict[int, Terms] = defaultdict(list)
    loads: dict[int | None, Terms] = defaultdict(list)
    for index, (machine, duration) in choices:
        column = program.add_column(f"on_{index}_{machine}", binary=True)
        once[index].append((column, 1))
        loads[machine].append((column, duration))
    overrun = program.add_column("overrun", cost=1)
    for index, terms in once.items():
        program.add_row(f"once_{index}", terms, "=", 1)
    for machine, terms in loads.items():
        program.add_row(f"load_{machine}", [*terms, (overrun, -1)], "<", floor)
    answer = cbc.minimise(program, run, seconds)
    if answer.chosen is not None:
        machines = [choices[column][1].machine for column in sorted(answer.chosen)]
        run.offer(place_in_order(problem, sorted(once, key=problem.cost_from), machines))
    if answer.bound is not None:
        run.send(HorizonNeeded(floor + answer.bound))


def _place_in_slots(run: Run, floor: int, seconds: float) -> None:
    free = replace(run.problem, horizon=run.fitting_horizon)
    windows = Windows(free, run.earliest_ends, latest_ends(free, run.earliest_ends, None))
    if not fits(windows, compact=True, most_columns=_MOST_COLUMNS):
        return
    model = TimeIndexed(windows, compact=True)
    program = model.program
    program.costs = [0] * len(program.costs)
    overrun = program.add_column("overrun", cost=1)
    for last, _, lag in (arc for arcs in free.finish_arcs for arc in arcs):
        late = [(column, place.end + lag - floor) for place, column in model.columns[last].items()]
        program.add_row(f"end_{last}", [*(term for term in late if term[1] > 0), (overrun, -1)], "<", 0)
    answer = cbc.minimise(program, run, seconds)
    if answer.chosen is not None:
        run.offer(shifted_left(free, model.schedule_of(answer.chosen)))
    if answer.bound is not None:
        run.send(HorizonNeeded(floor + answer.bound))
    if answer.empty and run.fitting_horizon is None:
        run.send(NoPlanExists(at_any_horizon=True))
