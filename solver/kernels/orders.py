"""Scores plans that are one order of all steps, each on a chosen machine and as early as it can be."""

from typing import NamedTuple

from solver.kernels.clocks import clear_of_stops, moment, opened
from solver.kernels.jit import FAR, Floats, Ints, index, inline, inner
from solver.kernels.stocks import Stocks, clear, short_until, take, uses_stocks
from solver.kernels.tables import Tables, changeover


class Routes(NamedTuple):
    """What orders need beyond Tables. The step after the last real one stands for "no step"; it ends at 0."""

    simple: bool  # no calendars, changeovers, pinned starts, stocks or steps without a machine
    before: Ints  # the job's previous step
    job: Ints
    last_steps: Ints
    queued: Ints  # by machine: 1 if its steps form one queue
    stocks: Stocks


class Aims(NamedTuple):
    penalty: float  # for each tick past a hard limit
    effort: float  # for each tick of work, to favour plans that leave room
    allowed_cost: float  # if 0 or more, the aim is to move few steps from the anchor at no more than this
    anchor: Ints  # [step, (machine, start)]; -1 for a new step


class Draft(NamedTuple):
    order: Ints
    machine: Ints  # by step, as are the next three
    start: Ints
    end: Ints
    ahead: Ints  # the step before it on its machine
    score: Floats  # GUIDE, OVERRUN, VALUE


GUIDE, OVERRUN, VALUE = range(3)  # what annealing lowers; then, in this order, what makes a draft the best


@inline
def _fit(tables: Tables, routes: Routes, draft: Draft, step: int, h: int, ready: int, floor: int) -> float:
    """Places the step under every rule. Returns 0, or an overrun if its units are never at hand again."""
    clocks, duration, ahead = tables.clocks, tables.duration[step, h], draft.ahead[step]
    stocked = uses_stocks(routes.stocks, step, h)
    tick = opened(clocks, h, max(ready, floor) if stocked else ready)
    if routes.queued[h]:
        setup = changeover(tables, h, tables.family[ahead], tables.family[step])
        tick = max(tick, opened(clocks, h, draft.end[ahead]) + setup)
    while True:
        tick = clear_of_stops(clocks, h, tick, duration)
        start, end = moment(clocks, h, tick), moment(clocks, h, tick + duration - 1) + 1
        draft.start[step], draft.end[step] = start, end
        until = short_until(routes.stocks, clocks, step, h, start, end) if stocked else 0
        if until == FAR:
            return float(end)
        if not until:
            if stocked:
                take(routes.stocks, clocks, step, h, start, end)
            return 0.0
        tick = opened(clocks, h, until)


@inner
def decode(
    tables: Tables, routes: Routes, aims: Aims, old: Draft, new: Draft, first: int, last_on: Ints
) -> None:
    """Times and scores `new`, whose order and machines are those of `old` before the place `first`."""
    count = len(new.order)
    for h in range(len(last_on)):
        last_on[h] = count
    work, overrun = 0, 0.0
    for place in range(first):
        step = index(new.order[place])
        h = index(new.machine[step])
        new.start[step], new.end[step], new.ahead[step] = old.start[step], old.end[step], last_on[h]
        last_on[h] = step
        work += tables.duration[step, h]
    # Later steps take stocks only from here on, which spares booking all that has ended by then.
    floor = old.start[old.order[first - 1]] if first else 0
    if len(routes.stocks.size):
        clear(routes.stocks)
        for place in range(first):
            booked = new.order[place]
            if new.end[booked] > floor:
                take(
                    routes.stocks,
                    tables.clocks,
                    booked,
                    new.machine[booked],
                    new.start[booked],
                    new.end[booked],
                )
    for place in range(first, count):
        step = index(new.order[index(place)])
        h = index(new.machine[step])
        ready = max(tables.release[step], new.end[index(routes.before[step])])
        ahead = new.ahead[step] = last_on[h]
        last_on[h] = step
        work += tables.duration[step, h]
        if routes.simple:
            new.start[step] = max(ready, new.end[index(ahead)])
            new.end[step] = new.start[step] + tables.duration[step, h]
        else:
            overrun += _fit(tables, routes, new, new.order[place], new.machine[step], ready, floor)
    _score(tables, routes, aims, new, work, overrun)


@inline
def _score(tables: Tables, routes: Routes, aims: Aims, draft: Draft, work: int, overrun: float) -> None:
    cost = 0.0
    for step in routes.last_steps:
        end = draft.end[index(step)]
        cost += tables.weight[index(step)] * max(0, end - tables.due[index(step)])
        overrun += max(0, end - tables.latest_end[index(step)])
    if not routes.simple:
        for step in range(len(draft.order)):
            overrun += max(0, draft.start[step] - tables.latest_start[step])
    guide = cost + aims.effort * work + aims.penalty * overrun
    if aims.allowed_cost >= 0:
        overrun += max(0.0, cost - aims.allowed_cost)
        cost = _moves(aims, draft) + 0.01 * cost / (aims.allowed_cost + 1)
        guide = cost + aims.penalty * overrun
    draft.score[GUIDE], draft.score[OVERRUN], draft.score[VALUE] = guide, overrun, cost


@inline
def _moves(aims: Aims, draft: Draft) -> float:
    """Steps that changed; another machine counts a little more than another time."""
    moves = 0.0
    for step in range(len(draft.order)):
        if aims.anchor[step, 0] >= 0:
            elsewhere = draft.machine[step] != aims.anchor[step, 0]
            moves += 1.1 if elsewhere else 1.0 if draft.start[step] != aims.anchor[step, 1] else 0.0
    return moves
