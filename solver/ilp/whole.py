"""Solves the whole time-indexed program, under every rule."""

from solver.ilp import cbc
from solver.ilp.model import TimeIndexed, Windows
from solver.latest_ends import latest_ends
from solver.messages import NoPlanExists
from solver.run import Run
from solver.timing import shifted_left

# CBC and python-mip need about 1 GB for a program of this size.
MOST_COLUMNS, MOST_ENTRIES = 400_000, 8_000_000


def fits(windows: Windows, compact: bool, most_columns: int = MOST_COLUMNS) -> bool:
    columns, entries = windows.size(compact)
    return columns <= most_columns and entries <= MOST_ENTRIES


def solve_whole(run: Run, seconds: float, compact: bool, most_columns: int = MOST_COLUMNS) -> bool:
    """False if the program is too large to attempt."""
    problem, known, until = run.problem, run.best, run.elapsed + seconds
    ends = latest_ends(problem, run.earliest_ends, known and known.cost)
    windows = Windows(problem, run.earliest_ends, ends)
    if not fits(windows, compact, most_columns):
        return False
    model = TimeIndexed(windows, compact)
    start = known and model.columns_of(known.schedule)
    if compact:
        answer = cbc.minimise(model.program, run, until - run.elapsed, below=known and known.cost)
    else:
        answer = cbc.minimise(model.program, run, until - run.elapsed, start=start)
    if answer.chosen is not None:
        run.offer(shifted_left(problem, model.schedule_of(answer.chosen)))
    if answer.bound is not None:
        run.raise_bound(answer.bound)
    if answer.empty and known is None:
        run.send(NoPlanExists())
    return True
