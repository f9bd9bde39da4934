"""Simulated annealing over the graph, and building the graph for a plan."""

from typing import NamedTuple

from solver.kernels.graph import MOVED, WORK, Graph, Routes, head_of, link, step_count
from solver.kernels.graph_changes import (
    Aims,
    Trial,
    apply,
    count_in,
    displacement,
    guide_of,
    overrun_of,
    propagate,
    slip,
    take_back,
    weighted,
)
from solver.kernels.graph_moves import FENCE, LAST_KEY, Proposer, holder_of, propose, within_window
from solver.kernels.graph_timing import time_step
from solver.kernels.jit import Floats, Ints, inline, inner, kernel, random_below


class Patience(NamedTuple):
    """When a move is given up before all that it reaches has been timed."""

    leeway: float  # by how much it must look worse than is tolerated, since its gains may be yet to come
    trust: float  # the share of the critical chains' forecast that counts


class Best(NamedTuple):
    """The best plan met. Only steps that have changed since are copied when there is a better one."""

    score: Floats  # overrun, value
    plan: Ints  # [step, (mode, key, start, end)]
    changed: Ints  # the steps, and in the last place their number
    has_changed: Ints  # by step


@inner
def _remember(graph: Graph, aims: Aims, best: Best) -> None:
    overrun, value = overrun_of(aims, graph.totals), weighted(aims.value, graph.totals)
    if overrun < best.score[0] or (overrun == best.score[0] and value < best.score[1]):
        best.score[0], best.score[1] = overrun, value
        for number in range(best.changed[-1]):
            step = best.changed[number]
            node, row = graph.nodes[step], best.plan[step]
            row[0], row[1], row[2], row[3] = node.mode, node.key, node.start, node.end
            best.has_changed[step] = 0
        best.changed[-1] = 0


@inline
def _note_change(best: Best, step: int) -> None:
    if not best.has_changed[step]:
        best.has_changed[step], best.changed[best.changed[-1]] = 1, step
        best.changed[-1] += 1


@kernel
def build(routes: Routes, graph: Graph, aims: Aims, best: Best, order: Ints, modes: Ints) -> None:
    """Makes the graph of a topological order and a mode for each step, and times it in full."""
    nodes, uses, tail = graph.nodes, graph.uses, len(graph.nodes) - 1
    first_head = len(uses) - len(routes.first_level)
    # While the lists are built, each head points back at its last item.
    for head in range(step_count(routes), tail):
        nodes[head].ahead, nodes[head].behind = head, tail
    for head in range(first_head, len(uses) - 1):
        uses[head].ahead, uses[head].behind = head, len(uses) - 1
    graph.totals[:] = 0.0
    for step in order:
        node, mode = nodes[step], routes.modes[modes[step]]
        node.mode, node.machine, node.duration = modes[step], mode.machine, mode.duration
        head, machine = head_of(routes, mode.machine), routes.machines[mode.machine]
        node.ahead, node.behind = head, tail
        if machine.queued:
            link(nodes, step, nodes[head].ahead)
            nodes[head].ahead = step
        node.span = nodes[node.ahead].span
        for use in range(routes.steps[step].first_use, routes.steps[step].last_use):
            uses[use].resource = uses[use].resource if uses[use].units else machine.pool
            if uses[use].resource >= 0:
                link(uses, use, uses[first_head + uses[use].resource].ahead)
                uses[first_head + uses[use].resource].ahead = use
        time_step(routes, graph, step)
        count_in(routes, graph.totals, step, node, 1.0)
        graph.totals[WORK] += node.duration
        if len(aims.anchor):
            graph.totals[MOVED] += displacement(routes, aims, nodes, step) + slip(
                routes, aims, step, node.start
            )
        _note_change(best, step)
    for head in range(step_count(routes), tail):
        nodes[head].ahead = head
    for head in range(first_head, len(uses) - 1):
        uses[head].ahead = head
    _remember(graph, aims, best)


@inner
def _trace_flows(routes: Routes, graph: Graph, trial: Trial, trust: float) -> int:
    """Adds each late job's weight along its critical chain. Returns the chains' length."""
    trial.flows[:] = 0.0
    length = 0
    for last in routes.watched:
        step = last if graph.nodes[last].end > routes.steps[last].due else -1
        while step >= 0:
            trial.flows[step] += trust * routes.steps[last].weight
            step = holder_of(routes, graph, step)
            length += 1
    return length + len(routes.watched) + len(trial.flows) // 16


@kernel
def anneal(
    routes: Routes,
    graph: Graph,
    aims: Aims,
    best: Best,
    proposer: Proposer,
    trial: Trial,
    patience: Patience,
    tolerances: Floats,
    temperature: float,
    moves: int,
) -> None:
    """Tries so many moves; fewer if another thread closes the proposer's window."""
    guide, fresh_for = guide_of(aims, graph.totals), 0
    for _ in range(moves):
        if not proposer.window[LAST_KEY]:
            return
        if patience.trust and fresh_for <= 0:
            # Tracing again after as much change as it cost keeps it a small share of the work.
            fresh_for = _trace_flows(routes, graph, trial, patience.trust)
        count = propose(routes, graph, aims, proposer, trial)
        if not count or not within_window(graph, proposer, trial, count):
            continue
        tolerated = guide + temperature * tolerances[random_below(proposer.random_state, len(tolerances))]
        seeds = apply(routes, graph, aims, trial, count)
        timed = propagate(
            routes, graph, aims, trial, seeds, tolerated + patience.leeway, proposer.window[FENCE]
        )
        if timed < 0 or guide_of(aims, graph.totals) > tolerated:
            take_back(routes, graph, trial, count, abs(timed))
            continue
        guide, fresh_for = guide_of(aims, graph.totals), fresh_for - timed
        for number in range(timed):
            _note_change(best, trial.timed[number])
        _remember(graph, aims, best)
