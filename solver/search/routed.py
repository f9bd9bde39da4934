"""The search for shops with routes or shared resources: a tuned rule first, then annealing of the graph."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.runtime.run import Run
from solver.search.annealer import ENDLESS, Annealer
from solver.search.breeding import Breeding
from solver.search.graph_aims import Goal, for_breeding, least_cost
from solver.search.graph_search import GraphSearch
from solver.search.graph_tables import GraphTables
from solver.search.halves import Halves
from solver.search.priorities import Priorities
from solver.search.twins import Twins

_SIMULATIONS = 2e-3  # seconds a step, at most, on tuning the rule; a few thousand simulations
# Moves a step. With fewer, one slow cooling does better than a population. A choice of machines raises it:
# a child of two plans then overloads some, and needs long to recover.
_TO_BREED = 15_000
# With more jobs, most of them never meet, and a child that takes each from either parent is mostly noise.
_MOST_JOBS_TO_BREED = 50
# Moves a step. With more, the better of two whole searches beats two halves, which hinder each other.
_TO_GO_TWICE = 2000
_TO_SPARE = 3e-4  # seconds a step. With less, checking one more plan takes too much of the time
_TUNING_IN_HASTE = 0.45  # of the time; the first simulations gain more than the first moves
_LAST_COOLING = 0.05  # of the time, after breeding
_BETWEEN_REPORTS = 0.1  # seconds
_TO_REACH_HOT = 1000  # moves a step. With fewer, a plan that is heated fully does not recover


class RoutedSearch:
    warm_up_share = 0.12  # of the time

    def __init__(self, run: Run) -> None:
        self._run, self._tables = run, GraphTables(run.problem, run.starting_point)
        self._goal, self._searches = least_cost(self._tables), 0
        self._helper = ThreadPoolExecutor(1)  # kernels release the interpreter's lock
        self.search = self._new_search(self._goal)
        self.search.start_from(run.starting_point)
        self._annealer = Annealer(run, Halves(run, self.search, self._new_search(self._goal), self._helper))
        self._priorities = Priorities(self._tables, run.starting_point, run.seed)

    def dispatch(self, seconds: float) -> None:
        """Tunes the rule, and goes to the better of its plan and the present one."""
        self._priorities.tune(self._run, seconds)
        self.search.go_to(*self._priorities.best())
        self.search.go_to(*self.search.best())

    def warm_up(self, seconds: float) -> None:
        """Dispatches, and improves that plan a little."""
        run, steps = self._run, self._tables.count
        until = run.elapsed + seconds
        if run.left < _TO_SPARE * steps:
            self.dispatch(_TUNING_IN_HASTE * run.left)
            return
        self.dispatch(min(0.8 * seconds, _SIMULATIONS * steps))
        self._annealer.round(self.search.round_moves, 0.3, until)

    def improve(self, seconds: float) -> None:
        run, search = self._run, self.search
        until = min(run.elapsed + seconds, run.limit)
        if run.over or seconds <= 0:
            return
        if run.best is not None and (0, run.best.cost) < search.score:
            search.start_from(run.best.schedule)
        moves_a_step = max(0.0, until - run.elapsed) / self._annealer.seconds_per_move / self._tables.count
        heat = min(1.0, (moves_a_step / _TO_REACH_HOT) ** 0.25)
        if moves_a_step > _TO_BREED * self._tables.choice**2 and len(run.problem.jobs) <= _MOST_JOBS_TO_BREED:
            self._breed(until - _LAST_COOLING * (until - run.elapsed))
            heat = 0.5
        search.go_to(*search.best())
        if run.over:
            return
        if moves_a_step < _TO_GO_TWICE or heat < 1:
            self._annealer.round(ENDLESS, heat, until)
        else:
            twins = Twins(run, search, self._new_search(self._goal), self._helper)
            Annealer(run, twins).round(ENDLESS, heat, until)
            search.go_to(*twins.leader.best())

    def _breed(self, until: float) -> None:
        run, goal = self._run, for_breeding(self._goal)
        breeding = Breeding(run, self.search, partial(self._priorities.sample, run), until)
        own, helpers = self._new_search(goal), self._new_search(goal)
        while run.elapsed < until and not run.over:
            pause = min(until, run.elapsed + _BETWEEN_REPORTS)
            helping = self._helper.submit(breeding.breed, helpers, pause) if run.has_spare_core else None
            breeding.breed(own, pause)
            if helping is not None:
                helping.result()
            self.search.go_to(breeding.best.keys, breeding.best.modes)
            self._annealer.report()

    def _new_search(self, goal: Goal) -> GraphSearch:
        self._searches += 1
        return GraphSearch(self._tables, goal, 100 * self._run.seed + self._searches)
