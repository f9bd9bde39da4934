"""Searches near an earlier plan: for the fewest moves within a cost, or for a repair."""

from solver import supports
from solver.construct.timing import repaired
from solver.problem import Schedule
from solver.runtime.messages import Anchor, Found
from solver.runtime.run import Run
from solver.search.annealer import Annealer, Score
from solver.search.graph_aims import fewest_moves, priced_moves
from solver.search.graph_search import GraphSearch
from solver.search.graph_tables import GraphTables

_ROUNDS = 12  # at most, each longer than the last; a small shop is then done before its time is up
_TRYING_STARTS = 0.15  # of a repair's time


def stay_close(run: Run, anchor: Anchor) -> None:
    if run.draft is None or not run.problem.features <= supports.GRAPH_SEARCH:
        return
    search = _Nearby(run, anchor, run.draft)
    if anchor.allowed_cost is None:
        for start in anchor.starts:
            search.round(start, 1, 0.7, _TRYING_STARTS * search.seconds / len(anchor.starts))
        for number in range(1, _ROUNDS // 2):
            search.round(search.best, 4 * number, 1.0, run.left)
        return
    starts = [repaired(run.problem, run.draft, anchor.previous) or run.draft, run.draft]
    for number in range(_ROUNDS):
        start = starts[number % 3] if number % 3 < 2 else search.best
        search.round(start, 1 + number, 1.0 if number % 2 else 0.6, run.left / max(1, 3 - number))


class _Nearby:
    """Rounds of annealing, which report each plan that is the best so far."""

    def __init__(self, run: Run, anchor: Anchor, draft: Schedule) -> None:
        tables, previous, allowed = GraphTables(run.problem, draft), anchor.previous, anchor.allowed_cost
        goal = (
            priced_moves(tables, previous, anchor.gentle)
            if allowed is None
            else fewest_moves(tables, previous, allowed)
        )
        self._run, self._guide, self._search = run, goal.aims.guide, GraphSearch(tables, goal, run.seed)
        self._annealer = Annealer(run, self._search, offers=False)
        self._search.start_from(draft)
        self._search.anneal(0.0, 0)
        # The time counts from when the kernels have loaded.
        run.limit = min(run.limit + run.elapsed, anchor.within)
        self.seconds, self.best = run.left, draft
        self._score: Score = self._search.score

    def round(self, start: Schedule, length: int, heat: float, seconds: float) -> None:
        run, search = self._run, self._search
        if run.left <= 0:
            return
        search.aims.guide[:] = self._guide
        search.start_from(start)
        score, schedule = self._annealer.round(search.round_moves * length, heat, run.elapsed + seconds)
        if schedule is not None and score < self._score:
            self.best, self._score = schedule, score
            run.send(Found(schedule))
