"""Runs rounds of simulated annealing in short slices, so that the clock and the other process are heard."""

from typing import Protocol

from solver.kernels.jit import SLOWDOWN
from solver.problem import Schedule
from solver.runtime.run import Run

Score = tuple[float, float]  # ticks past hard limits, then cost

ENDLESS = 2**62  # moves: the clock, or another search, ends the round

_SLICE = 0.02
_REPORT_EVERY = 0.5
_LEAST_SLICES = 25
_EARLY_ON = 0.3
_FIRST_WRAP_UP = 3e-5  # seconds a step, until one is timed; a plan that comes after the limit is lost


class Search(Protocol):
    """A plan under annealing, and the best that it has been."""

    hot: float
    cold: float
    seconds_per_move: float  # nominal

    @property
    def score(self) -> Score: ...

    def stiffen(self) -> None: ...

    def anneal(self, temperature: float, moves: int) -> None: ...

    def best_schedule(self) -> Schedule | None: ...


class Annealer:
    def __init__(self, run: Run, search: Search, offers: bool = True) -> None:
        """Without `offers` the search aims at something other than cost, and leaves the run's plan alone."""
        self.run, self.search, self._offers = run, search, offers
        self.seconds_per_move = 1e-3  # careful at first: uncompiled kernels are hundreds of times slower
        self._wrap_up = 0.0  # what it takes to read out and check a plan
        self._reported = 0.0

    def round(
        self, moves: int, heat: float, until: float, heeds_guide: bool = False
    ) -> tuple[Score, Schedule | None]:
        """Cools the present plan from a share `heat` of the temperature range; faster if time would run out.

        With `heeds_guide` it gives up if a new guide comes early on, as that is the better start.
        """
        run, search = self.run, self.search
        search.anneal(0.0, 0)  # the first call loads the kernel, which must not count as cooling
        hot = search.cold * (search.hot / search.cold) ** heat
        began = self._reported = run.elapsed
        done, progress, guide = 0, 0.0, run.guide
        while progress < 1:
            last_moment = run.limit - (0.0 if self._wrap_up else _FIRST_WRAP_UP * len(run.problem.steps))
            seconds = max(1e-3, min(until, last_moment) - 2.5 * self._wrap_up - began)
            slice_moves = int(min(_SLICE, seconds / _LEAST_SLICES) / self.seconds_per_move)
            done += self._slice(
                hot * (search.cold / hot) ** progress, 1 + min(moves // _LEAST_SLICES, slice_moves)
            )
            progress = max(done / moves, (run.elapsed - began) / seconds)
            if progress > 0.2:
                search.stiffen()
            if heeds_guide and run.guide is not guide and progress < _EARLY_ON:
                break
            if not self._offers:
                continue
            if run.proven or search.score <= (0, run.bound):
                break
            self.report()
        return search.score, self.read_out()

    def report(self) -> None:
        """Offers a better plan, but seldom enough for that to cost little."""
        run = self.run
        due = run.elapsed - self._reported > max(_REPORT_EVERY, 40 * self._wrap_up)
        if due and (run.best is None or self.search.score < (0, run.best.cost)):
            self.read_out()
            self._reported = run.elapsed

    def _slice(self, temperature: float, moves: int) -> int:
        began = self.run.elapsed
        self.search.anneal(temperature, moves)
        self.run.spend(moves * self.search.seconds_per_move * SLOWDOWN)
        self.seconds_per_move = max(1e-9, (self.run.elapsed - began) / moves, self.seconds_per_move / 20)
        return moves

    def read_out(self) -> Schedule | None:
        began = self.run.elapsed
        schedule = self.search.best_schedule()
        if self._offers:
            self.run.offer(schedule)
        self.run.spend(1e-5 * len(self.run.problem.steps))
        self._wrap_up = self.run.elapsed - began
        return schedule
