"""Solves the whole time-indexed program."""

from solver import supports
from solver.construct.time_windows import Windows, latest_ends
from solver.construct.timing import shifted_left
from solver.ilp import cbc
from solver.ilp.model import TimeIndexed
from solver.runtime.messages import NoPlanExists
from solver.runtime.run import Run

# Beyond this, loading the program takes most of any wait, and gigabytes.
MOST_COLUMNS, MOST_ENTRIES = 400_000, 8_000_000
_LONG_STEPS = 40  # entries a column. Below this, rows by slot pay: CBC finds its cuts in them


def fits(windows: Windows, compact: bool, most_columns: int = MOST_COLUMNS) -> bool:
    """Whether the program is small enough to hand to CBC."""
    columns, entries = windows.size(compact)
    return columns <= most_columns and entries <= MOST_ENTRIES


def solve_whole(run: Run, seconds: float, plain: bool = False, most_columns: int = MOST_COLUMNS) -> bool:
    """False if the program is too large to attempt, or lacks one of the problem's features.

    The `plain` model has a row for each slot and starts from the best plan. Otherwise it is a cutoff.
    """
    problem, known, until = run.problem, run.best, run.elapsed + seconds
    if problem.is_vast or not problem.features <= supports.TIME_INDEXED:
        return False
    ends = latest_ends(problem, run.earliest_ends, known and known.cost)
    windows = Windows(problem, run.earliest_ends, ends)
    columns, entries = windows.size(compact=False)
    compact = not plain and entries > _LONG_STEPS * columns
    if not fits(windows, compact, most_columns):
        return False
    if not cbc.is_usable(run):
        return True
    model = TimeIndexed(windows, compact)
    start = model.columns_of(known.schedule) if known and plain else None
    cutoff = known.cost if known and not plain else None
    answer = cbc.minimise(model.program, run, until - run.elapsed, start, cutoff)
    if answer.chosen is not None:
        run.offer(shifted_left(problem, model.schedule_of(answer.chosen)))
    if answer.bound is not None:
        run.raise_bound(answer.bound)
    if answer.empty and known is None:
        run.send(NoPlanExists())
    return True
