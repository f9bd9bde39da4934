"""Applies a move to the graph, times again only the steps that it reaches, and takes it back."""

from typing import NamedTuple

from solver.kernels.graph import (
    COST,
    FINISHES,
    MOVED,
    OVERRUN,
    SETUP,
    Graph,
    Routes,
    precedes,
    relocate,
    step_count,
)
from solver.kernels.graph_timing import span_at, tick_at, time_step
from solver.kernels.jit import FAR, Floats, Ints, inline, inner, signed, small
from solver.kernels.records import Records

IDLE, LAST = -2, -1  # in Trial.next_pending
STEP, NEW_MODE, NEW_KEY, NEAR, OLD_MODE, OLD_KEY, OLD_AHEAD, OLD_SPAN, OLD_REACH = RELOCATION = range(9)
_RELOCATED = -1  # as a reach: sure to change when timed, which wakes its new neighbours on resources
# In moves, and exact in floating point. Where there is no queue, only its time shows that a step has moved.
_OTHER_MACHINE, _SLIP, _SLIP_WITHOUT_QUEUE = 1.125, 1 / 256, 1 / 4


class Aims(NamedTuple):
    """What annealing lowers: a weighted sum of the graph's totals."""

    guide: Floats  # a weight for each total; that of OVERRUN is the penalty
    value: Floats  # the same, for what makes a plan the best among those that overrun least
    allowed_cost: float  # more than this counts as overrun
    anchor: Ints  # [step, (machine, start)] in an earlier plan; -1 for a new step; empty without one


class Trial(NamedTuple):
    """The move being tried. Steps wait to be timed in a bucket queue, in the order of the graph."""

    relocations: Ints  # [number, RELOCATION]
    seeds: Ints  # the steps that the relocations touch
    buckets: Ints  # the first pending step of each
    bucket_shift: int  # from a key to its bucket
    next_pending: Ints  # by step
    timed: Ints  # the steps timed so far
    timed_nodes: Records  # and what they were before
    old_totals: Floats
    flows: Floats  # by step: the weight of the late jobs whose critical chains lately ran through it
    forecasts: Floats  # by pending step: what its expected shift will cost; in the last place their sum


@inline
def overrun_of(aims: Aims, totals: Floats) -> float:
    return totals[OVERRUN] + max(0.0, totals[COST] - aims.allowed_cost)


@inline
def weighted(weights: Floats, totals: Floats) -> float:
    total = 0.0
    for kind in range(MOVED + 1):
        total += weights[kind] * totals[kind]
    return total


@inline
def guide_of(aims: Aims, totals: Floats) -> float:
    return weighted(aims.guide, totals) + aims.guide[OVERRUN] * max(0.0, totals[COST] - aims.allowed_cost)


@inline
def count_in(routes: Routes, totals: Floats, number: int, node: Records, sign: float) -> None:
    """Adds what a step's times contribute to the totals, or with a negative sign takes it out."""
    step = routes.steps[number]
    if step.finishes:
        totals[COST] += sign * step.weight * max(0, node.end - step.due)
        totals[FINISHES] += sign * node.done
    if node.overrun or node.setup:
        totals[OVERRUN] += sign * node.overrun
        totals[SETUP] += sign * node.setup


@inline
def slip(routes: Routes, aims: Aims, step: int, start: int) -> float:
    if aims.anchor[step, 0] < 0 or start == aims.anchor[step, 1]:
        return 0.0
    return _SLIP if routes.machines[aims.anchor[step, 0]].queued else _SLIP_WITHOUT_QUEUE


@inner
def displacement(routes: Routes, aims: Aims, nodes: Records, step: int) -> float:
    """What the step's place adds to the moves: another machine, or descents in its queue's earlier order."""
    anchor, machine, count = aims.anchor, nodes[step].machine, step_count(routes)
    if anchor[step, 0] != machine:
        return _OTHER_MACHINE if anchor[step, 0] >= 0 else 0.0
    ahead, behind = nodes[step].ahead, nodes[step].behind
    while ahead < count and anchor[ahead, 0] != machine:
        ahead = nodes[ahead].ahead
    while behind < count and anchor[behind, 0] != machine:
        behind = nodes[behind].behind
    first = anchor[ahead, 1] if ahead < count else -1
    last = anchor[behind, 1] if behind < count else FAR
    return 1.0 * (first > anchor[step, 1]) + 1.0 * (anchor[step, 1] > last) - 1.0 * (first > last)


@inline
def _copy_times(source: Records, target: Records) -> None:
    """Field by field, as numba copies a whole record byte by byte."""
    target.span, target.key, target.start, target.end = source.span, source.key, source.start, source.end
    target.done, target.tick, target.end_tick = source.done, source.tick, source.end_tick
    target.ready, target.earliest_tick, target.setup = source.ready, source.earliest_tick, source.setup
    target.reach, target.overrun = source.reach, source.overrun


@inline
def _bucket(trial: Trial, key: int) -> int:
    return min(key >> trial.bucket_shift, len(trial.buckets) - 1)


@inline
def _push(nodes: Records, trial: Trial, step: int) -> int:
    """Returns by how many the pending steps grew."""
    if trial.next_pending[step] != IDLE:
        return 0
    key = nodes[step].key
    bucket = small(_bucket(trial, key))
    ahead, behind = LAST, trial.buckets[bucket]
    while behind != LAST and precedes(nodes, behind, key, step):
        ahead, behind = behind, trial.next_pending[behind]
    trial.next_pending[step] = behind
    if ahead == LAST:
        trial.buckets[bucket] = step
    else:
        trial.next_pending[ahead] = step
    return 1


@inline
def _expect(trial: Trial, step: int, shift: int) -> None:
    """The latest predecessor decides when a step starts.

    The shift is in open ticks: a step that slips past a night delays its chain by minutes, not by the night.
    """
    cost, before = trial.flows[step] * shift, trial.forecasts[step]
    cost = max(cost, before) if cost > 0 or before > 0 else min(cost, before)
    trial.forecasts[step] = cost
    trial.forecasts[len(trial.forecasts) - 1] += cost - before


@inline
def _seed(routes: Routes, trial: Trial, seeds: int, step: int) -> int:
    if step >= step_count(routes) or trial.next_pending[step] != IDLE:
        return seeds
    trial.next_pending[step], trial.seeds[seeds] = LAST, step
    return seeds + 1


@inline
def apply(routes: Routes, graph: Graph, aims: Aims, trial: Trial, count: int) -> int:
    """Carries out the first `count` relocations. Returns the number of seeds."""
    nodes, uses, seeds = graph.nodes, graph.uses, 0
    for kind in range(MOVED + 1):
        trial.old_totals[kind] = graph.totals[kind]
    for number in range(count):
        row = trial.relocations[number]
        step, node = row[STEP], nodes[row[STEP]]
        row[OLD_MODE], row[OLD_KEY], row[OLD_AHEAD] = node.mode, node.key, node.ahead
        row[OLD_SPAN], row[OLD_REACH] = node.span, node.reach
        seeds = _seed(routes, trial, _seed(routes, trial, seeds, step), node.behind)
        for use in range(routes.steps[step].first_use, routes.steps[step].last_use):
            user = signed(use)
            while uses[use].resource >= 0 and nodes[uses[user].step].start < node.end:
                user = uses[user].behind
                seeds = _seed(routes, trial, seeds, uses[user].step)
        if len(aims.anchor):
            graph.totals[MOVED] -= displacement(routes, aims, nodes, step)
        relocate(routes, graph, step, row[NEW_MODE], row[NEW_KEY], row[NEAR])
        if len(aims.anchor):
            graph.totals[MOVED] += displacement(routes, aims, nodes, step)
        node.reach = _RELOCATED
        seeds = _seed(routes, trial, seeds, node.behind)
    return seeds


@inline
def _wake_followers(routes: Routes, graph: Graph, trial: Trial, number: int, old: Records) -> int:
    """Pushes the steps that this one now runs into, or used to hold. Returns how many."""
    nodes, uses, step, node, pushed = graph.nodes, graph.uses, routes.steps[number], graph.nodes[number], 0
    shifted = node.end != old.end or node.start != old.start
    for arc in range(step.first_after, step.last_after):
        after = nodes[routes.arcs[arc]]
        if (shifted and (node.done > after.start or old.done >= after.ready)) or node.key + 2 > after.key:
            pushed += _push(nodes, trial, routes.arcs[arc])
            if trial.flows[routes.arcs[arc]]:
                start = node.done if node.done >= after.start else max(node.done, nodes[after.ahead].end)
                tick = tick_at(routes.spans, span_at(routes.spans, after.span, start), start)
                _expect(trial, routes.arcs[arc], tick - after.tick)
    behind = nodes[node.behind]
    if (shifted and max(node.end_tick, old.end_tick) + behind.setup >= behind.earliest_tick) or (
        node.key + 2 > behind.key
    ):
        pushed += _push(nodes, trial, node.behind)
        _expect(trial, node.behind, node.end_tick + behind.setup - behind.tick)
    if step.first_use < step.last_use and (shifted or node.reach != old.reach or node.key > old.key):
        until = max(node.end, old.end)
        for use in range(step.first_use, step.last_use):
            user = signed(use)
            while uses[use].resource >= 0 and (user == use or nodes[uses[user].step].start < until):
                user = uses[user].behind
                pushed += _push(nodes, trial, uses[user].step)
    return pushed


@inline
def propagate(
    routes: Routes, graph: Graph, aims: Aims, trial: Trial, seeds: int, hopeless: float, fence: int
) -> int:
    """Times the seeds and all that they reach. Returns how many, negated if it gave up.

    It gives up once the relocated steps are timed and the guide, with the forecasts, has passed `hopeless`;
    or if it would put off a step that is done after the time `fence`.
    """
    nodes, bucket, relocated, in_all = graph.nodes, len(trial.buckets) - 1, 0, len(trial.forecasts) - 1
    for number in range(seeds):
        step = trial.seeds[number]
        trial.next_pending[step] = IDLE
        _push(nodes, trial, step)
        bucket = min(bucket, _bucket(trial, nodes[step].key))
        relocated += nodes[step].reach == _RELOCATED
    pending, timed, lost, guide = seeds, 0, False, guide_of(aims, graph.totals)
    trial.forecasts[in_all] = 0.0
    while pending:
        while trial.buckets[small(bucket)] == LAST:
            bucket += 1
        step = small(trial.buckets[small(bucket)])
        trial.buckets[small(bucket)], trial.next_pending[step] = trial.next_pending[step], IDLE
        trial.forecasts[in_all] -= trial.forecasts[step]
        trial.forecasts[step] = 0.0
        pending -= 1
        if lost:
            continue
        old, node, trial.timed[timed] = trial.timed_nodes[timed], nodes[step], step
        _copy_times(node, old)
        timed, relocated = timed + 1, relocated - (old.reach == _RELOCATED)
        time_step(routes, graph, step)
        pending += _wake_followers(routes, graph, trial, step, old)
        if len(aims.anchor):
            graph.totals[MOVED] += slip(routes, aims, step, node.start) - slip(routes, aims, step, old.start)
        if (
            routes.steps[step].finishes
            or node.overrun != old.overrun
            or node.setup != old.setup
            or len(aims.anchor)
        ):
            count_in(routes, graph.totals, step, old, -1.0)
            count_in(routes, graph.totals, step, node, 1.0)
            guide = guide_of(aims, graph.totals)
        lost = not relocated and pending > 0 and guide + trial.forecasts[in_all] > hopeless
        lost = lost or node.done > max(fence, old.done)
    return -timed if lost else timed


@inline
def take_back(routes: Routes, graph: Graph, trial: Trial, count: int, timed: int) -> None:
    for number in range(timed):
        _copy_times(trial.timed_nodes[number], graph.nodes[trial.timed[number]])
    for number in range(count - 1, -1, -1):
        row = trial.relocations[number]
        relocate(routes, graph, row[STEP], row[OLD_MODE], row[OLD_KEY], row[OLD_AHEAD])
        graph.nodes[row[STEP]].span, graph.nodes[row[STEP]].reach = row[OLD_SPAN], row[OLD_REACH]
    for kind in range(MOVED + 1):
        graph.totals[kind] = trial.old_totals[kind]
