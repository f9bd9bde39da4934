"""What each child process does."""

from solver.ilp.horizon import fit_horizon
from solver.ilp.whole import solve_whole
from solver.messages import Note, Task
from solver.run import Run

_TOO_LARGE = (
    "The plain model is too large to build for this problem, so the plan comes from a dispatch rule. "
    "The method auto has no such limit."
)


def perform(task: Task, run: Run) -> None:
    if task.role != "search":
        _plain_model(run)


def _plain_model(run: Run) -> None:
    if run.best is None:
        fit_horizon(run, run.left / 2)
    if not run.over and not solve_whole(run, 0.95 * run.left, compact=False):
        run.send(Note(_TOO_LARGE))
