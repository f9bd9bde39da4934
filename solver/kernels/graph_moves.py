"""Proposes moves: a step goes some places along its own or another machine's queue, or trades with one there.

A move is a list of relocations. Steps of a route that the moved one would pass are carried along.
"""

from typing import NamedTuple

from solver.kernels.graph import KEYS_PER_TICK, Graph, Routes, head_of, place_for, step_count
from solver.kernels.graph_changes import NEAR, NEW_KEY, NEW_MODE, STEP, Aims, Trial
from solver.kernels.jit import Ints, inline, random_below, signed
from solver.kernels.records import Records

FIRST_KEY, LAST_KEY, FENCE = range(3)


class Odds(NamedTuple):
    """In percent of the moves."""

    critical: int  # starts on the chain that holds up a late job
    other_machine: int
    trade: int
    far: int
    tight: int  # carried steps keep their distance, and so pass others too
    further: int  # one more place along the queue


class Proposer(NamedTuple):
    odds: Odds
    random_state: Ints
    walker: Ints  # the step that the walk down a critical chain has reached, or -1
    row_of: Ints  # by step: its relocation in the move being made, if that names it
    window: Ints  # moves stay from its FIRST_KEY up to its LAST_KEY, and delay nothing past its FENCE


@inline
def _chance(proposer: Proposer, percent: int) -> bool:
    return random_below(proposer.random_state, 100) < percent


@inline
def holder_of(routes: Routes, graph: Graph, number: int) -> int:
    """The step that this one waits for last; -1 if it waits for none."""
    nodes, step = graph.nodes, routes.steps[number]
    holder, until = nodes[number].ahead, nodes[nodes[number].ahead].end
    for arc in range(step.first_before, step.last_before):
        if nodes[routes.arcs[arc]].done > until:
            holder, until = routes.arcs[arc], nodes[routes.arcs[arc]].done
    for use in range(step.first_use, step.last_use):
        if graph.uses[use].resource >= 0:
            user = graph.uses[graph.uses[use].ahead].step
            if nodes[number].tick > nodes[number].earliest_tick or nodes[user].start > until:
                holder, until = user, max(until, nodes[user].start)
    return holder if until >= step.release and holder < step_count(routes) else -1


@inline
def _critical_step(routes: Routes, graph: Graph, proposer: Proposer) -> int:
    """Walks on down the chain of a late job, so that a long chain costs no more than a short one."""
    step = proposer.walker[0]
    for _ in range(1 + random_below(proposer.random_state, 3)):
        step = holder_of(routes, graph, step) if step >= 0 else -1
    if step < 0:
        for _ in range(32):
            step = routes.watched[random_below(proposer.random_state, len(routes.watched))]
            if graph.nodes[step].overrun or (
                routes.steps[step].weight and graph.nodes[step].end > routes.steps[step].due
            ):
                break
    proposer.walker[0] = step
    return step


@inline
def _add(proposer: Proposer, trial: Trial, count: int, step: int, mode: int, key: int, near: int) -> int:
    row = trial.relocations[count]
    row[STEP], row[NEW_MODE], row[NEW_KEY], row[NEAR] = step, mode, key, near
    proposer.row_of[step] = count
    return count + 1


@inline
def _in_move(nodes: Records, proposer: Proposer, trial: Trial, count: int, step: int) -> tuple[int, int]:
    """The step's mode and key after the relocations so far."""
    row = proposer.row_of[step]
    if row < count and trial.relocations[row, STEP] == step:
        return trial.relocations[row, NEW_MODE], trial.relocations[row, NEW_KEY]
    return signed(nodes[step].mode), nodes[step].key


@inline
def _carry(routes: Routes, nodes: Records, proposer: Proposer, trial: Trial, count: int) -> int:
    """Adds relocations until every arc of a route runs forwards again. 0 if that takes too many."""
    spacing, done = KEYS_PER_TICK * _chance(proposer, proposer.odds.tight), 0
    while done < count:
        number = trial.relocations[done, STEP]
        step, key = routes.steps[number], _in_move(nodes, proposer, trial, count, number)[1]
        done += 1
        for arc in range(step.first_before, step.last_after):
            other, before = routes.arcs[arc], arc < step.last_before
            mode, present = _in_move(nodes, proposer, trial, count, other)
            if present > key if before else present < key:
                if count == len(trial.relocations):
                    return 0
                first = nodes[other] if before else nodes[number]
                distance = spacing * (first.duration + first.done - first.end)
                wanted = max(1, key - distance) if before else key + distance
                count = _add(proposer, trial, count, other, mode, wanted, other)
    return count


@inline
def _neighbour_on(routes: Routes, graph: Graph, trial: Trial, machine: int, key: int, step: int) -> int:
    """The machine's last step before the key, or the head of its list."""
    stretches = graph.landmarks.shape[1]
    stretch = min((key >> trial.bucket_shift) * stretches // len(trial.buckets), stretches - 1)
    near = graph.landmarks[machine, stretch]
    near = near if graph.nodes[near].machine == machine else head_of(routes, machine)
    near = graph.landmarks[machine, stretch] = place_for(graph.nodes, near, key, step)
    return near


@inline
def _mode_on(routes: Routes, step: int, machine: int) -> int:
    for mode in range(routes.steps[step].first_mode, routes.steps[step].last_mode):
        if routes.modes[mode].machine == machine:
            return signed(mode)
    return -1


@inline
def _other_mode(routes: Routes, proposer: Proposer, step: int, present: int) -> int:
    """Fast modes are the likeliest."""
    first, last = signed(routes.steps[step].first_mode), signed(routes.steps[step].last_mode) - 1
    state = proposer.random_state
    mode = first + min(random_below(state, last - first), random_below(state, last - first))
    return mode + 1 if mode >= present else mode


@inline
def _along(items: Records, item: int, hops: int, count: int) -> int:
    """The item so many places behind, or ahead if negative, as far as the list goes."""
    for _ in range(abs(hops)):
        following = items[item].behind if hops > 0 else items[item].ahead
        if following >= count:
            break
        item = following
    return item


@inline
def _hops(proposer: Proposer) -> int:
    hops = 1
    while _chance(proposer, proposer.odds.further):
        hops += 1
    if _chance(proposer, proposer.odds.far):
        hops += random_below(proposer.random_state, 2 << random_below(proposer.random_state, 6))
    return hops


@inline
def _passed(routes: Routes, graph: Graph, proposer: Proposer, number: int, hops: int) -> int:
    """The last step that this one passes on its machine, or on one of its resources."""
    step, uses = routes.steps[number], graph.uses
    if step.first_use < step.last_use:
        queued = routes.machines[graph.nodes[number].machine].queued
        choices = signed(step.last_use - step.first_use + queued)
        use = signed(step.first_use) + random_below(proposer.random_state, choices)
        if use < step.last_use and uses[use].resource >= 0:
            return uses[_along(uses, use, hops, len(uses) - len(routes.first_level))].step
    return _along(graph.nodes, number, hops, step_count(routes))


@inline
def propose(routes: Routes, graph: Graph, aims: Aims, proposer: Proposer, trial: Trial) -> int:
    """Fills in the trial's relocations, and returns their number; 0 for no move."""
    nodes, odds, steps = graph.nodes, proposer.odds, step_count(routes)
    critical = _chance(proposer, odds.critical)
    step = _critical_step(routes, graph, proposer) if critical else random_below(proposer.random_state, steps)
    node = nodes[step]
    if not proposer.window[FIRST_KEY] <= node.key < proposer.window[LAST_KEY]:
        return 0
    mode, key, near, partner, hops = signed(node.mode), node.key, step, -1, _hops(proposer)
    hops = -hops if _chance(proposer, 50) else hops
    if len(aims.anchor) and aims.anchor[step, 0] >= 0 and not critical and _chance(proposer, 60):
        mode = _mode_on(routes, step, aims.anchor[step, 0])
        mode = node.mode if mode < 0 else mode
        key = KEYS_PER_TICK * max(0, aims.anchor[step, 1]) + (3 if hops > 0 else 1)
        near = _neighbour_on(routes, graph, trial, routes.modes[mode].machine, key, step)
    elif routes.steps[step].last_mode - routes.steps[step].first_mode > 1 and _chance(
        proposer, odds.other_machine
    ):
        mode = _other_mode(routes, proposer, step, mode)
        near = _neighbour_on(routes, graph, trial, routes.modes[mode].machine, key, step)
        # The first hop either way is the step's own place in time.
        beside = nodes[near].behind if hops > 0 or near >= steps else near
        if beside < steps:
            if _chance(proposer, odds.trade):
                near = partner = _along(nodes, beside, hops - (1 if hops > 0 else -1), steps)
            elif abs(hops) > 1:
                near = _along(nodes, beside, hops - (2 if hops > 0 else -2), steps)
            if partner >= 0 or abs(hops) > 1:
                key = max(1, nodes[near].key + (1 if hops > 0 else -1))
    else:
        passed = _passed(routes, graph, proposer, step, hops)
        if passed == step:
            return 0
        if hops == -1:
            # The same swap made forwards carries no step past another.
            step, passed, hops = passed, step, 1
            mode, near = nodes[step].mode, step
        key = max(1, nodes[passed].key + (1 if hops > 0 else -1))
        partner = passed if abs(hops) > 1 and _chance(proposer, odds.trade) else -1
    count = _add(proposer, trial, 0, step, mode, key, near)
    if partner >= 0:
        partners_mode = _mode_on(routes, partner, node.machine)
        if partners_mode >= 0:
            same = nodes[partner].machine == node.machine
            count = _add(
                proposer, trial, count, partner, partners_mode, node.key, partner if same else node.ahead
            )
    return _carry(routes, nodes, proposer, trial, count)


@inline
def within_window(graph: Graph, proposer: Proposer, trial: Trial, count: int) -> bool:
    """Whether no relocation of the move crosses the window's edges."""
    for number in range(count):
        old, new = graph.nodes[trial.relocations[number, STEP]].key, trial.relocations[number, NEW_KEY]
        if min(old, new) < proposer.window[FIRST_KEY] or max(old, new) >= proposer.window[LAST_KEY]:
            return False
    return True
