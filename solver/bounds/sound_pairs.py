"""The second Lagrangian bound, for jobs that run back to back.

No job returns after one other, and no two neighbours would gain by a swap.
"""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from solver.bounds.ascent import new_climb
from solver.bounds.lanes import Lanes, Usage
from solver.kernels import pairs
from solver.kernels.jit import Floats, Ints
from solver.kernels.paths import NEVER
from solver.kernels.volume import MEMORY, Climb

Mask = NDArray[np.bool_]


class SoundPairs:
    """A network of places. Once pruned to a ceiling, its bound counts only up to that ceiling."""

    def __init__(self, lanes: Lanes, places: Ints, network: pairs.Network, outside: Floats) -> None:
        self.lanes, self.places, self.network, self.outside = lanes, places, network, outside
        self.seconds = 2e-6 + 2e-9 * len(network.source) + 8e-9 * len(places)  # for one evaluation
        self._before, self.cheapest = _labels(len(places)), np.zeros(len(network.units))
        self._used = np.zeros(len(places))
        self._rounds = 1.0

    @classmethod
    def linking(cls, lanes: Lanes, places: Ints, most_pairs: int) -> Self | None:
        grid, (lane, entry, end) = lanes.grid, places.T
        ends = lane * grid.finish.shape[1] + end
        first, last = (np.searchsorted(ends, ends - grid.duration[entry], side) for side in ("left", "right"))
        candidates = int((last - first).sum())
        if candidates > most_pairs:
            return None
        arcs, source = np.zeros(len(places) + 1, dtype=np.int64), np.empty(candidates, dtype=np.uint32)
        count = pairs.link(grid, places, first, last, arcs, source)
        nodes, opens = np.searchsorted(lane, np.arange(len(grid.units) + 1)), end == grid.duration[entry]
        network = pairs.Network(
            nodes, grid.units, grid.job[entry], lanes.costs(places), opens, arcs, source[:count]
        )
        return cls(lanes, places, network, lanes.outside)

    def evaluate(self, prizes: Floats) -> tuple[float, Floats]:
        slope = np.empty(len(prizes))
        return pairs.forward(self.network, prizes, self._before, self.cheapest, slope, self._used, 0.0), slope

    def ascend(self, climb: Climb, steps: int, enough: float, target: float) -> None:
        self._used[:], self._rounds = 0.0, steps * (steps + 1) / 2
        goal = np.array([enough, target], dtype=np.float64)
        pairs.ascend(self.network, climb, self._before, self.cheapest, self._used, steps, goal)

    def climbed(self, before: Climb, steps: int, ceiling: int, overshoot: float) -> Climb:
        """Goes on from a climb on a larger network. Aiming above the ceiling gets past it sooner."""
        climb = new_climb(self.evaluate, before.point, self.outside, before.scale, 0.05, patience=steps // 12)
        climb.state[MEMORY] = 0.05
        climb.direction[:] = before.direction + 0.1 * climb.direction
        self.ascend(climb, steps, enough=ceiling - 1, target=ceiling + overshoot)
        return climb

    def only(self, nodes: Mask) -> "SoundPairs":
        return self._keeping(nodes, np.ones(len(self.network.source), dtype=np.bool_), self.outside)

    def usage(self) -> Usage:
        used = np.flatnonzero(self._used)
        return Usage(self.places[used], self._used[used] / self._rounds)

    def strands_a_job(self) -> bool:
        return bool(
            (
                (np.bincount(self.network.job, minlength=len(self.outside)) == 0) & (self.outside == NEVER)
            ).any()
        )

    def outlook(self, prizes: Floats) -> tuple[float, Floats, Floats, Floats]:
        """The bound; what each node, and each arc, adds to it at least; the cheapest path from each node."""
        bound, _ = self.evaluate(prizes)
        after = _labels(len(self.places))
        by_node, by_arc = np.empty(len(self.places)), np.empty(len(self.network.source))
        pairs.backward(self.network, prizes, after)
        pairs.excesses(self.network, self._before, after, self.cheapest, by_node, by_arc)
        return bound, by_node, by_arc, after.best

    def pruned(self, prizes: Floats, ceiling: int) -> "SoundPairs":
        """Without what no solution cheaper than the ceiling uses."""
        bound, by_node, by_arc, _ = self.outlook(prizes)
        spare = ceiling - 1 - bound
        outside = np.where(self.outside - prizes <= spare, self.outside, NEVER)
        return self._keeping(by_node <= spare, by_arc <= spare, outside)

    def split(self, job: int, side: Mask) -> tuple["SoundPairs", "SoundPairs"]:
        """One network with the job only on the nodes of `side`, and one with all its other choices."""
        others, arcs = self.network.job != job, np.ones(len(self.network.source), dtype=np.bool_)
        inside = self.outside.copy()
        inside[job] = NEVER
        return self._keeping(others | side, arcs, inside), self._keeping(others | ~side, arcs, self.outside)

    def _keeping(self, nodes: Mask, arcs: Mask, outside: Floats) -> "SoundPairs":
        old, kept = self.network, np.flatnonzero(nodes)
        links = np.empty(len(kept) + 1, dtype=np.int64), np.empty(np.count_nonzero(arcs), dtype=np.uint32)
        new = pairs.Network(
            np.searchsorted(kept, old.nodes),
            old.units,
            old.job[kept],
            old.cost[kept],
            old.opens[kept],
            *links,
        )
        count = pairs.keep(old, nodes, arcs, np.empty(len(nodes), dtype=np.int64), new)
        smaller = SoundPairs(self.lanes, self.places[kept], new._replace(source=new.source[:count]), outside)
        smaller._used, smaller._rounds = self._used[kept], self._rounds
        return smaller


def _labels(nodes: int) -> pairs.Labels:
    return pairs.Labels(np.empty(nodes), np.empty(nodes, dtype=np.int64), np.empty(nodes))
