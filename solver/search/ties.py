"""Among plans of equal cost, searches for less changeover time and then for earlier finishes."""

from solver import supports
from solver.kernels.jit import SLOWDOWN
from solver.runtime.messages import Found
from solver.runtime.run import Run
from solver.search.annealer import Annealer
from solver.search.graph_aims import best_of_equals
from solver.search.graph_search import GraphSearch
from solver.search.graph_tables import GraphTables

_MOVES_A_STEP = 600  # about half a millisecond
_LEAST_MOVES = 40_000


def break_ties(run: Run) -> None:
    """A short round, which ends early at the run's limit. The parent judges what it finds."""
    if run.best is None or run.left <= 0 or not run.problem.features <= supports.GRAPH_SEARCH:
        return
    tables = GraphTables(run.problem, run.best.schedule)
    search = GraphSearch(tables, best_of_equals(tables, run.best.cost), run.seed)
    search.start_from(run.best.schedule)
    annealer, moves = (
        Annealer(run, search, offers=False),
        max(_LEAST_MOVES, _MOVES_A_STEP * tables.count) // SLOWDOWN + 1,
    )
    # A cool round is sure to gain on a large plan; a hot one finds other batches in a small one.
    for heat in (0.2, 1.0):
        if run.left > 0:
            search.go_to(*search.best())
            score, schedule = annealer.round(moves // 2 + 1, heat, run.limit)
            if schedule is not None and not score[0]:
                run.send(Found(schedule))
