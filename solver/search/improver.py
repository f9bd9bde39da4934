"""The prover's ways to a better plan. Those that have lately gained get more of the time."""

import time
from functools import cached_property
from random import Random

from solver import supports
from solver.bounds.lagrangian import Lagrangian
from solver.bounds.relaxation import Relaxation, Usage
from solver.construct.obstacles import survey
from solver.kernels.jit import COMPILED, Floats
from solver.runtime.incumbent import Incumbent
from solver.runtime.messages import InCbc, Notice, Task
from solver.runtime.run import Run
from solver.search.admm import Admm
from solver.search.beam import Beam
from solver.search.choice import search_for
from solver.search.evolution import Evolution
from solver.search.parts import Part
from solver.search.routed import RoutedSearch

TURN = 0.5  # seconds; the shortest spell of one method that is worth its set-up

# Rounding the relaxation by ADMM.
_FEWEST_JOBS_TO_ROUND = 80  # annealing finds the best plan of fewer
_FEWEST_SWEEPS, _MOST_SWEEPS = 300, 6000
_ROUNDING = 0.1  # of the limit, at most, for one attempt
_FADE_ROUNDING = 0.7

# Parts: a few machines with their jobs, solved exactly.
_FIRST_PART = 70.0  # jobs; about the most that is proven within a turn
_FEWEST_MACHINES, _FEWEST_JOBS = 6, 81  # in a smaller shop a part is nearly the whole
_MOST_JOBS_A_MACHINE = 30  # or even two machines would make too large a part
_LARGEST_PART = 0.7  # of the jobs
_SHRINK, _GROW = 0.93, 1.04  # an unproven part wastes its turn, so the size falls faster than it rises
_FADE, _LEAST_ODDS = 0.97, 0.3  # each part in vain hands a little more of the time back to annealing
_ODDS_ALONE = 0.7  # a lone process must do all the annealing too
_PARTS_IN_A_RUN = 30  # at least; a part gets this share of the limit
_PART_SET_UP = 0.01  # nominal seconds, so that a run limited by work ends even if parts cost nothing
_BEAM_TURNS = (0, 3)  # in a part: on the first network, and once more when pruning has thinned it


class Improver:
    def __init__(self, run: Run, alone: bool) -> None:
        """`alone`: there is no other process to do the searching."""
        self.run, self._alone, self._random = run, alone, Random(run.seed)
        self._part_size, self._parts_in_vain = _FIRST_PART, 0
        self._relaxed: tuple[Relaxation, Usage, Floats] | None = None
        self._roundings_in_vain = 0
        jobs, machines = len(run.problem.jobs), len(run.problem.machines)
        self.has_parts = (
            COMPILED
            and run.problem.features <= supports.PARTS
            and machines >= _FEWEST_MACHINES
            and _FEWEST_JOBS <= jobs <= _MOST_JOBS_A_MACHINE * machines
        )

    @cached_property
    def search(self) -> Evolution | RoutedSearch:
        return search_for(self.run)

    def take_up(self, lagrangian: Lagrangian) -> None:
        """From now on its solution is rounded too, where that pays."""
        if len(self.run.problem.machines) > 1 and len(self.run.problem.jobs) >= _FEWEST_JOBS_TO_ROUND:
            self._relaxed = lagrangian.solution

    def improve(self, seconds: float) -> None:
        run, until = self.run, self.run.elapsed + seconds
        while run.elapsed < until and not run.over:
            odds = max(_LEAST_ODDS, _FADE**self._parts_in_vain) * (_ODDS_ALONE if self._alone else 1.0)
            if self._relaxed and self._random.random() < _FADE_ROUNDING**self._roundings_in_vain:
                self._round_the_relaxation(*self._relaxed)
            elif self.has_parts and run.best and self._random.random() < odds:
                self._replan_a_part(run.best)
            else:
                in_turns = self.has_parts or self._relaxed
                self.search.improve(min(TURN if in_turns else seconds, until - run.elapsed))

    def _round_the_relaxation(self, relaxation: Relaxation, usage: Usage, multipliers: Floats) -> None:
        run, best = self.run, self.run.best
        admm = Admm(run, relaxation, usage, multipliers, self._random.getrandbits(32))
        seconds = min(_MOST_SWEEPS * admm.seconds_a_sweep, _ROUNDING * run.limit, run.left / 2)
        if seconds < _FEWEST_SWEEPS * admm.seconds_a_sweep or not isinstance(self.search, Evolution):
            self._relaxed = None
            return
        self.search.polish(admm.wishes(seconds))
        self._roundings_in_vain = self._roundings_in_vain + 1 if run.best == best else 0

    def _replan_a_part(self, best: Incumbent) -> None:
        """Parts grow while they are solved outright and bring nothing, and shrink when they are too hard."""
        run = self.run
        part = Part(run.problem, best.schedule, round(self._part_size), self._random)
        seconds, now = (
            min(run.left, max(TURN, run.limit / _PARTS_IN_A_RUN)),
            None if run.counts_work else time.time(),
        )
        task = Task("prove", part.problem, survey(part.problem)[1], part.schedule, run.seed, seconds, now)
        inner = Run(task, lambda message: run.send(message) if isinstance(message, InCbc | Notice) else None)
        inner.may_use_cbc = run.may_use_cbc
        _prove_briefly(inner)
        run.spend(inner.elapsed + _PART_SET_UP)
        if inner.best is not None:
            run.offer(part.put_back(inner.best.schedule))
        self._parts_in_vain = self._parts_in_vain + 1 if run.best == best else 0
        growth = _SHRINK if not inner.proven else _GROW if self._parts_in_vain else 1.0
        self._part_size = min(growth * self._part_size, _LARGEST_PART * len(run.problem.jobs))


def _prove_briefly(run: Run) -> None:
    if run.best is None or run.proven:
        return
    lagrangian, beam = Lagrangian(run, run.best), Beam(run)
    lagrangian.solve_dual(run.left / 2)
    for turn, _ in enumerate(lagrangian.close_in()):
        if run.over:
            return
        if turn in _BEAM_TURNS and lagrangian.pruned and beam.worthwhile(lagrangian.pruned[0]):
            beam.search(*lagrangian.pruned, run.best)
