"""A Lagrangian bound for fine ticks and many steps: a bottleneck's capacity is dualised, at coarse prices.

The price is a curve over time through a few knots. Any curve from 0 up gives a true bound.
"""

import math
from collections import Counter, deque

import numpy as np

from solver import supports
from solver.bounds.ascent import start_ascent, step
from solver.bounds.claims import FAR_TICK, Overload, worst_overload
from solver.construct.open_time import OpenTime
from solver.kernels.interval_prices import END, LENGTH, OPTION, ROW, Market, Prices, cheapest_places
from solver.kernels.jit import Floats
from solver.kernels.paths import NEVER
from solver.kernels.volume import BOUND, safe_bound
from solver.runtime.incumbent import Incumbent
from solver.runtime.messages import Guide
from solver.runtime.run import Run

_FIRST_INTERVALS, _MOST_INTERVALS = 32, 512
_LEVEL = 0.4  # of the time left, at most, on one number of intervals
_ROUND, _ROUNDS_TO_STALL = 25, 8  # steps, and rounds of them
_LEAST_GAIN = 0.003  # in so many rounds, of the bound or the gap, whichever is less
_GUIDING = 40  # the last so many solutions of the relaxation make the guide
_MOST_OPENINGS = 400  # of a calendar that become points; beyond that, closed time is partly overlooked


def raise_by_intervals(run: Run, best: Incumbent, seconds: float) -> None:
    """Few intervals first, as a start for ever more. With independent machines it also shares a guide."""
    until, problem = run.elapsed + seconds, run.problem
    if not problem.features <= supports.INTERVAL_PRICES:
        return
    overload = worst_overload(problem, run.earliest_ends, max(placement.end for placement in best.schedule))
    if overload is None:
        return
    priced = {problem.steps[index].job for index in overload.claims.steps}
    others = sum(cost for job, cost in enumerate(problem.job_costs(run.earliest_ends)) if job not in priced)
    curve = PriceCurve(overload, _FIRST_INTERVALS)
    drops, before = curve.first_drops(), -math.inf
    while True:
        ascent = start_ascent(
            curve.evaluate, drops, drops + NEVER, drops * 0 + 1, step_size=0.02, patience=10
        )
        level_ends, values = run.elapsed + _LEVEL * (until - run.elapsed), [before]
        while run.elapsed < level_ends and not run.over:
            target = (run.best or best).cost - others
            for _ in range(_ROUND):
                if run.elapsed < until:
                    step(ascent, curve.evaluate, target)
                    run.spend(curve.seconds)
            values.append(float(ascent.state[BOUND]))
            run.raise_bound(others + math.ceil(values[-1]))
            enough = _LEAST_GAIN * min(abs(values[-1]), target - values[-1])
            if len(values) > _ROUNDS_TO_STALL + 1 and values[-1] - values[-_ROUNDS_TO_STALL] <= enough:
                break
        finest = len(drops) >= min(_MOST_INTERVALS, overload.until - overload.since)
        hurried = until - run.elapsed < 2 * _ROUNDS_TO_STALL * _ROUND * curve.seconds
        if finest or hurried or run.over or values[-1] <= before:
            break
        drops, before = np.repeat(ascent.point / 2, 2), values[-1]
        curve = PriceCurve(overload, len(drops))
    if problem.features <= supports.QUEUE_SEARCH and not problem.has_changeovers and values[-1] > 0:
        run.share(curve.guide())


class PriceCurve:
    """Prices that fall to 0 over the time of an overload. The multipliers are the drops between knots.

    A drop's subgradient is then the backlog at its time, which suits dual ascent far better than a price's.
    """

    def __init__(self, overload: Overload, intervals: int) -> None:
        claims, since, until = overload
        self._claims, self._intervals = claims, intervals
        # Knots are evenly spaced in the open time of the row that is open longest.
        leading = max((row.clock for row in claims.rows), key=lambda clock: clock.opened(until))
        width = max(1.0, (leading.opened(until) - leading.opened(since)) / intervals)
        times = [
            since,
            *(
                leading.moment(leading.opened(since) + round(width * knot))
                for knot in range(1, intervals + 1)
            ),
        ]
        points = {clock: _points(clock, times) for clock in {row.clock for row in claims.rows}}
        tick, moment = np.concatenate([points[row.clock] for row in claims.rows], axis=1)
        sizes = [points[row.clock].shape[1] for row in claims.rows]
        first_point = np.cumsum([0, *sizes], dtype=np.int64)
        self._market = Market(
            first_point, tick.copy(), moment.copy(), claims.first_option, claims.options, claims.due
        )
        self._prices = Prices(*np.zeros((4, len(tick))))
        position = np.concatenate(
            [
                np.interp(points[row.clock][0], [row.clock.opened(t) for t in times], range(intervals + 1))
                for row in claims.rows
            ]
        )
        position[first_point[1:] - 2] = position[first_point[1:] - 1] = intervals
        speeds = np.repeat([row.speed for row in claims.rows], sizes)
        self._knot = position.astype(np.int64)
        self._of_next = (position - self._knot) * speeds
        self._of_knot = speeds - self._of_next
        halves = np.diff(tick, append=0.0).clip(0) / 2
        halves[first_point[1:] - 2] = 0
        self._supply = (halves + np.roll(halves, 1)) * np.repeat(
            [float(row.units) for row in claims.rows], sizes
        )
        self._places = np.zeros((len(claims.steps), 2))
        self._recent: deque[Floats] = deque(maxlen=_GUIDING)
        self._width = width
        self.seconds = 1e-4 + 5e-9 * len(claims.options) * len(tick) / len(claims.rows)

    def first_drops(self) -> Floats:
        """The best of a few straight ramps. At prices of 0 the ascent would find no way up."""
        claims, knots = self._claims, np.arange(self._intervals)
        slope = claims.weight.sum() / claims.shortest.sum() * self._width
        ramps = [
            share * slope * ((knots < past) & (knots >= first))
            for share in (0.03, 0.3)
            for past in range(2, self._intervals + 1, 3)
            for first in (0, past - 1)
        ]
        return max(ramps, key=lambda drops: self.evaluate(drops)[0])

    def guide(self) -> Guide:
        """For a shop with one step a job."""
        claims, shares = self._claims, Counter[tuple[int, int, int]]()
        for places in self._recent:
            options = claims.options[places[:, OPTION].astype(np.int64)]
            starts = (places[:, END] - options[:, LENGTH]).astype(np.int64)
            shares.update(
                zip(claims.steps, options[:, ROW].astype(np.int64).tolist(), starts.tolist(), strict=True)
            )
        rows = claims.rows
        return Guide(
            [
                (job, rows[row].machine, rows[row].clock.moment(tick), count / len(self._recent))
                for (job, row, tick), count in shares.items()
            ]
        )

    def evaluate(self, drops: Floats) -> tuple[float, Floats]:
        """The bound and its subgradient."""
        prices, knots = self._prices, np.zeros(self._intervals + 2)
        knots[: self._intervals] = drops[::-1].cumsum()[::-1]
        prices.price[:] = self._of_knot * knots[self._knot] + self._of_next * knots[self._knot + 1]
        paid = cheapest_places(self._market, prices, self._claims.weight, self._places)
        self._recent.append(self._places.copy())
        excess = prices.demand - self._supply
        by_knot = np.bincount(self._knot, self._of_knot * excess, len(knots))
        by_knot += np.bincount(self._knot + 1, self._of_next * excess, len(knots))
        supplied = float(prices.price @ self._supply)
        # Differences of running sums carry the rounding of the whole sum, once for each claim.
        return safe_bound(paid, supplied * (1 + 1e-13 * len(self._places))), by_knot.cumsum()[
            : self._intervals
        ]


def _points(clock: OpenTime, times: list[int]) -> Floats:
    """The open ticks of the knots and of the calendar's openings, and the moments at which they start."""
    weeks = (times[-1] - times[0]) // clock.period + 1 if clock.period else 0
    few = weeks * len(clock.shifts) + len(clock.closures) <= _MOST_OPENINGS
    openings = [start for start, _ in clock.working_spans(times[0], times[-1])] if few else []
    ticks = sorted(set(map(clock.opened, [*times, *openings])))
    return np.array([[*ticks, 2 * FAR_TICK], [*map(clock.moment, ticks), 2 * FAR_TICK]])
