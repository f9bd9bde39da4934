"""Decides what to anneal next: it keeps a few good, different plans and crosses them."""

import os
from random import Random

from solver.problem import Placement, Schedule
from solver.run import Run
from solver.search.annealer import Annealer, Score
from solver.search.order_search import OrderSearch
from solver.search.queue_search import QueueSearch
from solver.search.recombine import Mixer
from solver.shape import has_independent_machines

P = lambda k, d: float(os.environ.get(k, d))


class Evolution:
    def __init__(self, run: Run) -> None:
        self.run, self.random = run, Random(run.seed)
        kind = QueueSearch if has_independent_machines(run.problem) else OrderSearch
        self.search = kind(run.problem, run.seed)
        self.annealer, self.mixer = Annealer(run, self.search), Mixer(run.problem, self.random)
        self.pool: list[tuple[Score, Schedule]] = []
        self.rounds = self.fresh = self.idle = 0
        self.effort = 1.0

    def improve(self, seconds: float) -> None:
        """Runs rounds for about this long."""
        until = self.run.elapsed + seconds
        while self.run.elapsed < until and not self.run.over:
            self._round()

    def warm_up(self, seconds: float) -> None:
        """One short round, for a plan that is good enough to aim a bound at."""
        self._anneal(self._best(), self.search.shortest_round, 0.8, self.run.elapsed + seconds)

    def _best(self) -> Schedule:
        run = self.run
        nothing_yet = tuple(Placement(None, 0, 0) for _ in run.problem.steps)
        return run.best.schedule if run.best else run.overlong or run.draft or nothing_yet

    def _round(self) -> None:
        run, random, shortest = self.run, self.random, self.search.shortest_round
        if run.best and (not self.pool or (0, run.best.cost) < self.pool[0][0]):
            # It came from elsewhere, and may be a few moves from a better one.
            self._admit((0, run.best.cost), run.best.schedule)
            self._anneal(run.best.schedule, shortest, 0.2, run.elapsed + run.left / 20)
        affordable = run.left / self.annealer.seconds_per_move
        moves = int(shortest * self.effort * P("LEN", 1))
        if moves * P("FEW", 30) > affordable + self.rounds * moves:
            # Too few rounds for a pool to pay: cool once, slowly; then once more where the guide points.
            guided = run.guide is not None and self.rounds > 0
            start = self.mixer.drawn_from(run.guide, self._best()) if run.guide and guided else self._best()
            share = 1.0 if self.rounds or run.limit < 5 else 0.35
            self._anneal(start, 100 * moves, P("GH", 0.75) if guided else 0.9, run.elapsed + share * run.left)
        elif self.fresh < P("POOL", 10):
            self.fresh += (
                1 if run.guide or self.fresh < P("POOL", 10) / 2 or run.elapsed > 0.3 * run.limit else 0
            )
            if run.guide and random.random() < 0.8:
                self._anneal(self.mixer.drawn_from(run.guide, self._best()), moves, random.uniform(0.5, 0.8))
            else:
                self._anneal(self._best(), moves, 1.0)
        else:
            one, other = random.choice(self.pool)[1], random.choice(self.pool)[1]
            if run.guide and random.random() < P("GX", 0.3):
                other = self.mixer.drawn_from(run.guide, other)
            self._anneal(self.mixer.crossed(one, other), moves, random.uniform(P("H0", 0.3), P("H1", 0.7)))
            if self.idle > P("IDLE", 60):
                self.pool, self.fresh, self.idle, self.effort = [], 0, 0, self.effort * 1.5
        self.rounds += 1

    def _anneal(self, start: Schedule, moves: int, heat: float, until: float = float("inf")) -> None:
        score, schedule = self.annealer.round(start, moves, heat, until)
        self.idle = 0 if self.pool and score < self.pool[0][0] else self.idle + 1
        if schedule is not None:
            self._admit(score, schedule)

    def _admit(self, score: Score, schedule: Schedule) -> None:
        # Plans of equal cost are taken for the same plan, which keeps the pool varied.
        self.pool = [entry for entry in self.pool if entry[0] != score] + [(score, schedule)]
        self.pool.sort(key=lambda entry: entry[0])
        del self.pool[int(P("POOL", 10)) :]
