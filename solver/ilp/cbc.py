"""Hands a program to CBC through python-mip, and believes only what can be relied on."""

import io
import logging
import math
import time
import traceback
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from host.log import log_failure
from solver.ilp.linear import Program
from solver.runtime.messages import InCbc, Notice
from solver.runtime.run import Run

MOST_COST = 10**13  # beyond this CBC's floating point has called feasible programs infeasible
_NOISE = 1e-9  # share of the objective by which a bound is lowered, to cover rounding in CBC
_NODES_PER_SECOND = 20  # stands in for the clock in runs limited by work
_NOT_LOADED = (
    "The solver CBC could not be loaded, so the plan was made without it, and it and its bound may be "
    "weaker. Installing Duewise again may mend that."
)


class Answer(NamedTuple):
    """What CBC found. All fields at their defaults mean that nothing is known."""

    chosen: set[int] | None = None  # the binaries at 1 in the best solution found
    bound: int | None = None  # no solution costs less
    empty: bool = False  # proven to have no solution at all


def minimise(
    program: Program,
    run: Run,
    seconds: float,
    start: Iterable[int] | None = None,
    cutoff: int | None = None,
) -> Answer:
    """Looks for the cheapest solution, or the cheapest that costs less than `cutoff`.

    `seconds` includes loading the program.
    """
    if not is_usable(run):
        return Answer()
    run.send(InCbc(True))
    answer = _minimise(program, run, seconds, start, cutoff)
    run.send(InCbc(False))
    return answer


def is_usable(run: Run) -> bool:
    """Loads CBC, and tells the planner if that fails."""
    if run.may_use_cbc:
        run.send(InCbc(True))
        if failure := _load():
            run.may_use_cbc = False
            run.send(Notice(failure))
        run.send(InCbc(False))
    return run.may_use_cbc


@cache
def _load() -> str | None:
    said = io.StringIO()  # python-mip only logs the reason, and then raises about something else
    logging.getLogger("mip").addHandler(logging.StreamHandler(said))
    try:
        import mip

        mip.Model(solver_name=mip.CBC)
    except Exception:
        details = log_failure("CBC could not be loaded.", said.getvalue() + traceback.format_exc())
        return f"{_NOT_LOADED} {details}"
    return None


def _minimise(
    program: Program, run: Run, seconds: float, start: Iterable[int] | None, cutoff: int | None
) -> Answer:
    import mip

    if max(program.costs, default=0) > MOST_COST:
        return Answer()
    nothing = Answer(empty=True) if cutoff is None else Answer(bound=cutoff)
    if any(not row.terms and row.sense != "<" and row.limit > 0 for row in program.rows):
        return nothing
    began = time.perf_counter()
    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads, model.seed = 0, 1, run.seed % 2**30 + 1
    model.preprocess = 0  # it has been seen to hang, and to call feasible programs infeasible
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, 0.5
    columns = [
        model.add_var(obj=cost, var_type=mip.BINARY if binary else mip.CONTINUOUS)
        for cost, binary in zip(program.costs, program.binary, strict=True)
    ]
    for _, terms, sense, limit in program.rows:
        if terms:
            variables, coefficients = [columns[column] for column, _ in terms], [value for _, value in terms]
            model.add_constr(mip.LinExpr(variables, coefficients, -limit, sense))
    if start is not None:
        model.start = [(columns[column], 1.0) for column in start]
    if cutoff is not None:
        model.cutoff = cutoff - 0.5

    if run.counts_work:
        status, timed_out = model.optimize(max_nodes=math.ceil(seconds * _NODES_PER_SECOND)), False
        run.spend(seconds / 2)
    else:
        seconds -= time.perf_counter() - began
        if seconds < 0.05:
            return Answer()
        began = time.perf_counter()
        status = model.optimize(max_seconds=seconds)
        # An interrupted LP can pass for an infeasible one, so a verdict counts only if it came in good time.
        timed_out = time.perf_counter() - began > 0.95 * seconds

    chosen = None
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        chosen = {i for i, column in enumerate(columns) if program.binary[i] and (column.x or 0) > 0.5}
    if status is mip.OptimizationStatus.INFEASIBLE and not timed_out:
        return nothing if cutoff is None else Answer(bound=_safely(cutoff - 0.5))
    if status is mip.OptimizationStatus.OPTIMAL and not timed_out:
        return Answer(chosen, _safely(round(model.objective_value or 0) - 0.5))
    unfinished = status in (mip.OptimizationStatus.FEASIBLE, mip.OptimizationStatus.NO_SOLUTION_FOUND)
    highest = min(cutoff or math.inf, (model.objective_value or 0) if chosen is not None else MOST_COST)
    bound = model.objective_bound
    # A run that stops at the root reports a bound of 1.8e308.
    return Answer(
        chosen, _safely(bound) if unfinished and bound is not None and 0 < bound < highest - 1 else None
    )


def _safely(bound: float) -> int:
    return math.ceil(bound - abs(bound) * _NOISE - 1e-3)
