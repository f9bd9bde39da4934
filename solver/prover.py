"""The process that proves. It shares its time between raising the bound and lowering the plan."""

from solver import supports
from solver.bounds.interval_prices import raise_by_intervals
from solver.bounds.lagrangian import Lagrangian
from solver.bounds.slot_prices import raise_by_prices
from solver.ilp.horizon import fit_horizon
from solver.ilp.whole import solve_whole
from solver.kernels.jit import COMPILED
from solver.runtime.incumbent import Incumbent
from solver.runtime.run import Run
from solver.search.beam import Beam
from solver.search.improver import TURN, Improver

# Shares of the time left.
_WARM_UP = 1 / 8  # dual ascent aims at the incumbent's cost, so that must be roughly right first
_LONGEST_WARM_UP = 1.0  # seconds
_SLOT_PRICES = 0.3  # they seldom close the gap, so most of the time stays with the plan
_INTERVALS = 0.15  # their guide must reach the search early
_ROUTED_INTERVALS = 0.08  # they say less there, and the search is waiting for this core
_DUAL_ALONE = 0.3  # no other process is searching meanwhile
_DUAL_FAITHFUL = 0.7  # the multipliers go on to prune, and to guide the search
_DUAL_RELAXED = 0.5  # with rules left out they give a bound and no more
_BEFORE_PRUNING = 1 / 6  # on parts: the better the plan, the smaller the network
_BEFORE_CBC = 1 / 4  # on a lone process's search, so that CBC gets a cutoff
_CBC = 0.6  # on the whole program; the rest is for the search, should it prove nothing

_CLOSE_ENOUGH = 0.7  # of the plan's cost. Slow pseudo-schedules would not pass such a bound from intervals
_MOST_ROUTED_STEPS = 400  # for methods that go slot by slot

# CBC on the whole program.
_COLUMNS_PER_SECOND = 1500  # beyond this it does little in the time it has
_LONGEST_CBC = 60  # seconds that count towards that size, which caps its memory
_COLUMNS_FOR_A_FIRST_PLAN = 100_000  # more than usual, as the search has failed
_PLAIN_JOBS_FOR_CBC = 30  # on larger plain shops it cannot finish what branching could not
_LONGER_EACH_TRY = 3  # so that the failed tries at a first plan cost less than the last one

# Turns between bound and plan.
_TURNS_TO_A_PROOF = 3  # a proof is within reach if so many turns like the last would close the gap
_FAVOURED, _NEGLECTED = 2, 0.3  # the length of a turn, against the other side's last one
_TURNS_IN_A_RUN = 20  # in a long run turns grow, so that a round of annealing fits in one


class Prover:
    def __init__(self, run: Run, alone: bool) -> None:
        """`alone`: there is no other process to do the searching."""
        self.run, self._alone = run, alone
        self._routed = not run.problem.features <= supports.QUEUE_SEARCH
        self._beam, self._improver = Beam(run), Improver(run, alone)

    def work(self) -> None:
        """Returns once the plan is proven best or the time is up."""
        run = self.run
        is_plant = self._routed and len(run.problem.steps) > _MOST_ROUTED_STEPS
        if self._alone or not is_plant or run.best is None:
            self._improver.search.warm_up(min(_LONGEST_WARM_UP, _WARM_UP * run.left))
        if is_plant and run.best and not self._alone:  # the search makes far better use of this core
            if COMPILED:
                raise_by_intervals(run, run.best, _ROUTED_INTERVALS * run.left)
            return
        self._find_a_first_plan()
        if COMPILED and run.best and not run.over:
            self._raise_bound(run.best)
        if self._alone:
            self._improver.improve(min(TURN, _BEFORE_CBC * run.left))
        if not run.over and not (
            COMPILED
            and run.problem.features <= supports.PLAIN
            and len(run.problem.jobs) > _PLAIN_JOBS_FOR_CBC
        ):
            seconds = _CBC * run.left
            solve_whole(run, seconds, most_columns=int(min(_LONGEST_CBC, seconds) * _COLUMNS_PER_SECOND))
        if self._alone or not self._routed:  # or else the search takes over this core
            self._improver.improve(run.left)

    def _find_a_first_plan(self) -> None:
        run, seconds = self.run, 1.0
        while run.best is None and not run.over:
            if run.problem.horizon is None:
                solve_whole(run, min(seconds, run.left), most_columns=_COLUMNS_FOR_A_FIRST_PLAN)
            else:
                fit_horizon(run, min(seconds, run.left))
            self._improver.search.improve(seconds / 2 if run.best is None else 0)
            seconds *= _LONGER_EACH_TRY

    def _raise_bound(self, best: Incumbent) -> None:
        run, problem = self.run, self.run.problem
        if self._routed:
            raise_by_intervals(run, best, _ROUTED_INTERVALS * run.left)
            priced = raise_by_prices(run, best, _SLOT_PRICES * run.left)
            if (priced and not problem.has_changeovers) or len(problem.steps) > _MOST_ROUTED_STEPS:
                return
        lagrangian = Lagrangian(run, best)
        share = _DUAL_FAITHFUL if lagrangian.relaxation.faithful else _DUAL_RELAXED
        seconds = run.left * (_DUAL_ALONE if self._alone else share)
        if not self._routed and lagrangian.is_slow_for(seconds):
            raise_by_intervals(run, best, _INTERVALS * run.left)
            if run.bound > _CLOSE_ENOUGH * (run.best or best).cost:
                return
        lagrangian.solve_dual(min(seconds, share * run.left))
        self._improver.take_up(lagrangian)
        if self._improver.has_parts:
            self._improver.improve(_BEFORE_PRUNING * run.left)
        if lagrangian.relaxation.faithful:
            self._close_in(lagrangian)

    def _close_in(self, lagrangian: Lagrangian) -> None:
        """Takes turns between bound and plan, favouring a proof that is within reach."""
        run, turn = self.run, 0.0
        turn_began, bound_before = run.elapsed, run.bound
        for _ in lagrangian.close_in():
            if run.over or run.best is None:
                return
            if run.elapsed - turn_began < turn:
                continue
            within_reach = (run.bound - bound_before) * _TURNS_TO_A_PROOF > run.best.cost - run.bound
            turn_began = run.elapsed
            if lagrangian.pruned and self._beam.worthwhile(lagrangian.pruned[0]):
                self._beam.search(*lagrangian.pruned, run.best)
                turn = (run.elapsed - turn_began) * (_FAVOURED if within_reach else _NEGLECTED)
                self._improver.search.improve(turn if self._alone else 0)
            else:
                self._improver.improve(turn * (int(self._alone) if within_reach else _FAVOURED))
                turn = max(TURN, run.limit / _TURNS_IN_A_RUN)
            turn_began, bound_before = run.elapsed, run.bound
