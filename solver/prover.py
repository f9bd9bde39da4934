"""The process that proves: it shares its time between the bounds, CBC and a search of its own."""

from solver.best import Scored
from solver.bounds.lagrangian import Lagrangian
from solver.bounds.slot_prices import raise_by_prices
from solver.ilp.horizon import fit_horizon
from solver.ilp.whole import solve_whole
from solver.kernels.jit import COMPILED
from solver.run import Run
from solver.search.beam import Beam
from solver.search.evolution import Evolution
from solver.shape import has_changeovers, has_independent_machines

_COLUMNS_PER_SECOND = 1500  # beyond this CBC does little with the whole program in the time it has
_TURN = 0.5


def prove(run: Run, alone: bool) -> None:
    """`alone`: there is no other process to do the searching."""
    evolution = Evolution(run)
    evolution.warm_up(min(1.0, run.left / 8))
    _find_a_first_plan(run, evolution)
    if COMPILED and run.best and not run.over:
        _raise_bound(run, run.best, evolution, alone)
    if alone:
        evolution.improve(min(_TURN, run.left / 4))
    if not run.over:
        seconds = 0.6 * run.left
        solve_whole(run, seconds, compact=True, most_columns=int(min(60, seconds) * _COLUMNS_PER_SECOND))
    evolution.improve(run.left)


def _raise_bound(run: Run, best: Scored, evolution: Evolution, alone: bool) -> None:
    if not has_independent_machines(run.problem):
        priced = raise_by_prices(run, best, 0.3 * run.left)
        if priced and not has_changeovers(run.problem):
            return
    lagrangian = Lagrangian(run, best)
    lagrangian.climb(run.left * (0.3 if alone else 0.7 if lagrangian.lanes.faithful else 0.5))
    if lagrangian.lanes.faithful:
        _close_in(run, lagrangian, evolution, alone)


def _find_a_first_plan(run: Run, evolution: Evolution) -> None:
    seconds = 1.0
    while run.best is None and not run.over:
        if run.problem.horizon is None:
            solve_whole(run, min(seconds, run.left), compact=True, most_columns=100_000)
        else:
            fit_horizon(run, min(seconds, run.left))
        evolution.improve(seconds / 2 if run.best is None else 0)
        seconds *= 3


def _close_in(run: Run, lagrangian: Lagrangian, evolution: Evolution, alone: bool) -> None:
    """Takes turns between raising the bound and lowering the plan, favouring a proof that is within reach."""
    beam, turn = Beam(run), 0.0
    turn_began, bound_before = run.elapsed, run.bound
    for _ in lagrangian.close_in():
        if run.over or run.best is None:
            return
        if run.elapsed - turn_began < turn:
            continue
        within_reach = (run.bound - bound_before) * 3 > run.best.cost - run.bound
        turn_began = run.elapsed
        if lagrangian.pruned and beam.worthwhile(lagrangian.pruned[0]):
            beam.search(*lagrangian.pruned, run.best)
            turn = (run.elapsed - turn_began) * (2 if within_reach else 0.3)
            evolution.improve(turn if alone else 0)
        else:
            evolution.improve(turn * ((1 if alone else 0) if within_reach else 2))
            turn = max(_TURN, run.limit / 20)
        turn_began, bound_before = run.elapsed, run.bound
