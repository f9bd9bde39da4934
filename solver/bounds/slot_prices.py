"""A Lagrangian bound for steps and shared resources: capacity is dualised, so each slot has a price.

Changeovers and links are left out, as are all but the longest of parallel steps.
Any prices from 0 up give a true bound.
"""

import math
from itertools import accumulate

import numpy as np

from solver import supports
from solver.bounds.ascent import has_stalled, start_ascent, step
from solver.construct.open_time import OpenTime, clocks
from solver.construct.time_windows import Windows, latest_ends
from solver.kernels.jit import Floats, Ints, ints
from solver.kernels.paths import NEVER
from solver.kernels.routes import RouteModes, cheapest_routes
from solver.kernels.volume import BOUND, safe_bound
from solver.problem import Problem
from solver.runtime.incumbent import Incumbent
from solver.runtime.run import Run

_MOST_CELLS = 6_000_000  # slots times modes; beyond this an ascent of some hundred steps takes too long


def raise_by_prices(run: Run, best: Incumbent, seconds: float) -> bool:
    """False where the ticks are too many to price one by one, or a feature is not supported."""
    problem, until = run.problem, run.elapsed + seconds
    if not problem.features <= supports.SLOT_PRICES:
        return False
    slots = max(placement.end for placement in best.schedule) * 5 // 4 + 1
    if slots * sum(len(step.allowed_modes) * (1 + len(step.needs)) for step in problem.steps) > _MOST_CELLS:
        return False
    if slots * (len(problem.machines) + len(problem.resources)) > _MOST_CELLS // 10:
        return False
    prices = SlotPrices(problem, run.earliest_ends, best, slots)
    nothing = np.zeros(prices.at_hand.size)
    ascent = start_ascent(prices.evaluate, nothing, nothing + NEVER, nothing + 1, step_size=0.1, patience=20)
    values: list[float] = []
    while run.elapsed < until and not run.over and run.best:
        for _ in range(100):
            if run.elapsed < until:
                step(ascent, prices.evaluate, run.best.cost)
                run.spend(prices.seconds)
        run.raise_bound(math.ceil(ascent.state[BOUND]))
        if has_stalled(ascent, values, run.best.cost, share=0.01):
            break
    return True


class SlotPrices:
    """A meter adds up the prices of one owner, a machine or a resource, over one clock's open time."""

    def __init__(self, problem: Problem, earliest_ends: list[int], best: Incumbent, slots: int) -> None:
        ends = latest_ends(problem, earliest_ends, best.cost)
        windows = Windows(problem, earliest_ends, [min(slots, end) for end in ends])
        by_machine = clocks(problem)
        distinct = list(dict.fromkeys(by_machine.values()))
        meters: dict[tuple[int, int], int] = {}
        modes, charges = [], []
        chains = [_chain(problem, job) for job in range(len(problem.jobs))]
        kept = [index for chain, _ in chains for index in chain]
        for index in kept:
            own = problem.steps[index]
            for (machine, duration), starts in windows.ticks[index].items():
                clock = distinct.index(by_machine[machine])
                modes.append((clock, duration, starts[0], starts[-1]) if starts else (clock, 1, 1, 0))
                uses = [(len(problem.machines) + resource, units) for resource, units in own.needs]
                uses += [] if machine is None else [(machine, 1)]
                charges.append([(meters.setdefault((clock, s), len(meters)), units) for s, units in uses])

        is_open, moments, rooms = (
            np.array(rows) for rows in zip(*(_timeline(c, slots) for c in distinct), strict=True)
        )
        meter_clocks, self._owner_of = ints(list(meters)).reshape(-1, 2).T
        self._open = is_open[meter_clocks]
        self.at_hand = np.zeros((len(problem.machines) + len(problem.resources), slots))
        for row, units in zip(
            self.at_hand, [*(m.units for m in problem.machines), *problem.resources], strict=True
        ):
            for since, amount in units:
                row[min(slots, since) :] = amount
        may_run_on = [any(ends[index] > slots for index in chain) for chain, _ in chains]
        self._routes = RouteModes(
            steps=ints([0, *accumulate(len(chain) for chain, _ in chains)]),
            lag=ints([lag for chain, _ in chains for lag in chain.values()]),
            due=np.array([float(problem.cost_from(job) - tail) for job, (_, tail) in enumerate(chains)]),
            weight=np.array([float(job.weight) for job in problem.jobs]),
            outside=np.array(
                [float(problem.cost(job, slots + 1)) if may else NEVER for job, may in enumerate(may_run_on)]
            ),
            modes=ints([0, *accumulate(len(windows.ticks[index]) for index in kept)]),
            mode=ints(modes).reshape(-1, 4),
            charges=ints([0, *accumulate(map(len, charges))]),
            charge=ints([charge for own in charges for charge in own]).reshape(-1, 2),
            moment=moments,
            room=rooms,
        )
        longest = max(map(len, problem.steps_of))
        self._done, self._how = (
            np.zeros((longest + 1, slots + 1)),
            np.zeros((longest, slots + 1, 2), np.int64),
        )
        self.seconds = 1e-4 + 4e-9 * slots * (len(modes) + len(problem.steps))

    def evaluate(self, flat_prices: Floats) -> tuple[float, Floats]:
        """The bound and its subgradient."""
        prices = flat_prices.reshape(self.at_hand.shape)
        meters, changes = np.zeros((2, len(self._open), prices.shape[1] + 1))
        np.cumsum(prices[self._owner_of] * self._open, axis=1, out=meters[:, 1:])
        paid = cheapest_routes(self._routes, meters, self._done, self._how, changes)
        subgradient = -self.at_hand
        for owner, used in zip(self._owner_of, changes[:, :-1].cumsum(axis=1) * self._open, strict=True):
            subgradient[owner] += used
        # Differences of running sums carry the rounding of the whole sum, once for each charge.
        rounding = 1e-12 * float(prices.sum()) * float(self._routes.charge[:, 1].sum())
        return safe_bound(paid, float((prices * self.at_hand).sum()) + rounding), subgradient.ravel()


def _chain(problem: Problem, job: int) -> tuple[dict[int, int], int]:
    """One path's steps that take time, each with the lag before it; and the lag after the last."""
    chain: dict[int, int] = {}
    lag = 0
    for arc in problem.path(job, lambda arc: problem.steps[arc.before].shortest + arc.lag):
        if problem.steps[arc.before].shortest:
            chain[arc.before], lag = lag if chain else 0, 0
        lag += arc.lag
    return chain, lag


def _timeline(clock: OpenTime, slots: int) -> tuple[Floats, Ints, Ints]:
    is_open = np.zeros(slots)
    for start, end in clock.working_spans(0, slots):
        is_open[start:end] = 1
    ticks, stops = np.arange(slots), ints([*(tick for tick in clock.stop_ticks if tick < slots), slots])
    moments = np.argsort(1 - is_open, kind="stable").astype(np.int64)
    return is_open, moments, stops[np.searchsorted(stops, ticks, side="right")] - ticks
