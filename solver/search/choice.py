"""Which search suits a problem."""

from solver import supports
from solver.runtime.run import Run
from solver.search.evolution import Evolution
from solver.search.routed import RoutedSearch


def search_for(run: Run) -> Evolution | RoutedSearch:
    return Evolution(run) if run.problem.features <= supports.QUEUE_SEARCH else RoutedSearch(run)
