"""What a search over the graph aims at: least cost, fewest moves, a repair, or the best of equal plans."""

from typing import NamedTuple

import numpy as np

from solver.kernels.graph import COST, FINISHES, MOVED, OVERRUN, SETUP, TOTALS, WORK
from solver.kernels.graph_anneal import Patience
from solver.kernels.graph_changes import Aims
from solver.kernels.graph_moves import Odds
from solver.kernels.jit import Floats
from solver.problem import Previous
from solver.search.graph_tables import GraphTables

_NO_ANCHOR = np.zeros((0, 2), dtype=np.int64)
_ANY_COST = 1e300

# In the guide, in mean weights a tick. They make on-time jobs leave room for late ones.
_MAKING_ROOM = {WORK: 0.15, SETUP: 0.3, FINISHES: 0.015}
_HOT, _COLD, _LEEWAY = 1.4, 0.08, 0.5  # in what it costs to delay a mean job by a mean step
# A move's price and the temperatures, in the same unit. Heat that mends a broken plan would ruin a good one.
_MENDING, _GENTLE = (0.5, 1.5, 0.08), (0.1, 0.15, 0.05)
_TRUST = 0.75
_ODDS = Odds(critical=75, other_machine=65, trade=30, far=3, tight=50, further=25)
_SMALL_SHOP, _FAR_IN_A_SMALL_SHOP = 600, 7  # steps; in a larger one a far move reaches too much


class Goal(NamedTuple):
    """The aims, and the settings that suit them. Temperatures are in the guide's unit."""

    aims: Aims
    hot: float
    cold: float
    odds: Odds
    patience: Patience


def least_cost(tables: GraphTables) -> Goal:
    """The settings were fitted by regression over runs on plants and job shops of all sizes."""
    weight, jobs = tables.mean_weight, len(tables.problem.jobs)
    guide = _weights({COST: 1}) + weight * _weights({OVERRUN: jobs, **_MAKING_ROOM})
    scale = weight * tables.mean_length
    if tables.count < _SMALL_SHOP:
        hot, odds = _HOT, _ODDS._replace(far=_FAR_IN_A_SMALL_SHOP)
    else:  # the more machines to choose from, the less heat a large plan recovers from
        hot, odds = _HOT / tables.choice**0.25, _ODDS
    aims = Aims(guide, _weights({COST: 1}), _ANY_COST, _NO_ANCHOR)
    return Goal(aims, hot * scale, _COLD * scale, odds, Patience(_LEEWAY * scale, _TRUST))


def for_breeding(goal: Goal) -> Goal:
    """A child needs quick repairs along its critical chains. Crossing has made the far moves."""
    odds = goal.odds._replace(critical=95, far=1, further=15)
    return goal._replace(odds=odds, patience=goal.patience._replace(leeway=goal.patience.leeway / 2))


def fewest_moves(tables: GraphTables, previous: Previous, allowed_cost: int) -> Goal:
    """Cost only decides between plans that move as many steps."""
    value = {MOVED: 1, COST: 0.01 / (allowed_cost + 1)}
    guide = _weights({**value, OVERRUN: 1 / (tables.mean_weight * tables.mean_length)})
    aims = Aims(guide, _weights(value), float(allowed_cost), tables.columns(previous))
    odds = Odds(critical=30, other_machine=50, trade=25, far=15, tight=50, further=40)
    return Goal(aims, 1.0, 0.05, odds, Patience(leeway=20.0, trust=0.0))


def priced_moves(tables: GraphTables, previous: Previous, gentle: bool) -> Goal:
    """The least cost, where a move is made only if it saves more than its price."""
    scale = tables.mean_weight * tables.mean_length
    price, hot, cold = (scale * factor for factor in (_GENTLE if gentle else _MENDING))
    value = _weights({COST: 1, MOVED: price})
    guide = value + tables.mean_weight * _weights({OVERRUN: 2, **_MAKING_ROOM})
    aims = Aims(guide, value, _ANY_COST, tables.columns(previous))
    odds = _ODDS._replace(critical=60 if gentle else 75, far=_FAR_IN_A_SMALL_SHOP)
    return Goal(aims, hot, cold, odds, Patience(_LEEWAY * scale * (1 if gentle else 0.3), _TRUST))


def best_of_equals(tables: GraphTables, cost: int) -> Goal:
    """At no more than this cost: the least changeover time, then the least sum of finishes."""
    length, jobs = tables.mean_length, len(tables.problem.jobs)
    latest = float(jobs * tables.expected_finish)
    queue = 1 + tables.count / len(tables.clocks)  # about how many finishes a changeover puts off
    guide = _weights({FINISHES: 1, SETUP: 2 * queue, OVERRUN: 10 * queue})
    value = _weights({FINISHES: 1, SETUP: 2 * latest})
    odds = Odds(critical=0, other_machine=50, trade=30, far=20, tight=50, further=50)
    hot = length * (queue if tables.problem.has_changeovers else 1.0)
    return Goal(
        Aims(guide, value, float(cost), _NO_ANCHOR), hot, 0.02 * length, odds, Patience(3 * length, 0.0)
    )


def _weights(by_total: dict[int, float]) -> Floats:
    return np.array([float(by_total.get(total, 0)) for total in TOTALS])
