"""A memetic algorithm for small routed shops: a child takes each job from one of two plans, and is annealed.

Their good plans lie in narrow funnels far apart, which differ in the jobs that are sacrificed. So members of
the population must keep a distance, which shrinks to 0 as time runs out.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.kernels.jit import SLOWDOWN, Floats, Ints, ints
from solver.problem import Problem
from solver.runtime.run import Run
from solver.search.graph_search import GraphSearch

_SIZE = 50
_MOVES_A_STEP = 5  # for each child
_HEAT = 0.2  # of the search's hot end
_DISTANCE = 0.3  # at first, of the mean distance between founders
_CONVERGED = 0.9  # of the time


class _Member(NamedTuple):
    score: tuple[float, float]
    keys: Ints
    modes: Ints


class Breeding:
    """Several threads may breed at once, each with a search of its own."""

    def __init__(
        self, run: Run, search: GraphSearch, found: Callable[[], tuple[Ints, Ints]], until: float
    ) -> None:
        """`found` makes a random plan. The best plan of `search` is a founder too."""
        self._run, self._found, self._began, self._until = run, found, run.elapsed, until
        self._job = ints([step.job for step in search.tables.steps])
        self._clan = ints(_clans(run.problem))[self._job]
        self._random, self._lock = np.random.default_rng(abs(run.seed)), threading.Lock()
        self._members: list[_Member] = []
        self._places = np.zeros((_SIZE, len(run.problem.jobs)))
        self._spread = 0.0
        self._admit(_Member(search.score, *search.best()))

    @property
    def best(self) -> _Member:
        return min(self._members, key=lambda member: member.score)

    def breed(self, search: GraphSearch, until: float) -> None:
        run, moves = self._run, _MOVES_A_STEP * len(self._job)
        while run.elapsed < until and not run.over:
            with self._lock:
                child = self._found() if len(self._members) < _SIZE else self._crossed()
            search.forget_the_best()
            search.go_to(*child)
            search.anneal(_HEAT * search.hot, moves)
            search.stiffen()
            run.spend(moves * search.seconds_per_move * SLOWDOWN)
            with self._lock:
                self._admit(_Member(search.score, *search.best()))

    def _crossed(self) -> tuple[Ints, Ints]:
        one, other = (self._members[number] for number in self._random.integers(_SIZE, size=2))
        from_one = (self._random.random(self._places.shape[1]) < 0.5)[self._clan]
        return np.where(from_one, one.keys, other.keys), np.where(from_one, one.modes, other.modes)

    def _admit(self, child: _Member) -> None:
        """It replaces the worst member near it, if it beats all those; with none near, the worst of all."""
        members = self._members
        if len(members) < _SIZE:
            self._places[len(members)] = self._place_of(child)
            members.append(child)
            self._spread = float(np.abs(self._places - self._places[::-1]).sum()) / _SIZE
            return
        scores = [member.score for member in members]
        if child.score >= max(scores):
            return
        progress = (self._run.elapsed - self._began) / (self._until - self._began)
        place, distance = (
            self._place_of(child),
            _DISTANCE * self._spread * max(0.0, 1 - progress / _CONVERGED),
        )
        near = np.flatnonzero(np.abs(self._places - place).sum(axis=1) <= distance).tolist()
        if child.score not in scores and all(child.score < scores[number] for number in near):
            replaced = max(near or range(_SIZE), key=scores.__getitem__)
            members[replaced], self._places[replaced] = child, place

    def _place_of(self, member: _Member) -> Floats:
        """By job: how late its steps run, in all."""
        return np.bincount(self._job, member.keys).astype(float)


def _clans(problem: Problem) -> list[int]:
    """By job: one job that stands for all those linked with it. They must come from the same parent."""
    clans = [{job} for job in range(len(problem.jobs))]
    for step, predecessors in zip(problem.steps, problem.predecessors, strict=True):
        for before in predecessors:
            joined = clans[step.job] | clans[problem.steps[before].job]
            for job in joined:
                clans[job] = joined
    return list(map(min, clans))
