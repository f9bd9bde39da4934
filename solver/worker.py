"""The child process, and what it does in each role.

Modules that load numba are imported late: small problems never need them.
"""

import os
import threading

from solver import supports
from solver.bounds.rounding import too_many_digits
from solver.construct.dispatch import drafts
from solver.ilp.horizon import fit_horizon
from solver.ilp.whole import solve_whole
from solver.runtime.child import ROLE_AHEAD
from solver.runtime.messages import Found, NoPlanExists, Notice, Task
from solver.runtime.run import Run
from solver.runtime.serving import serve
from solver.search import subsets

_TOO_LARGE = (
    "The plain model is too large to build for this problem, so the plan comes from a dispatch rule. "
    "The method auto has no such limit."
)
_UNSUPPORTED = "The method {} cannot plan with all of these rules, so only dispatch rules were tried."
_TOO_FINE = (
    "The times have too many digits to search with, so this is only a quick first plan. "
    "Round them to get a better one."
)
_ROLE_AHEAD = os.environ.get(ROLE_AHEAD)
_loading = threading.Thread(target=lambda: _load_ahead(_ROLE_AHEAD or ""), daemon=True)


def _perform(task: Task, run: Run) -> None:
    if task.role == "ilp":
        _await_loading()
        _plain_model(run)
    elif task.anchor is None and subsets.is_small(run.problem):
        _outright(run)
    elif too_many_digits(run.problem):
        run.send(Notice(_TOO_FINE))
    elif task.anchor is not None:
        _await_loading()
        from solver.search.stay_close import stay_close

        stay_close(run, task.anchor)
    elif not (run.problem.features <= supports.QUEUE_SEARCH or run.problem.features <= supports.GRAPH_SEARCH):
        if task.role != "search" and not solve_whole(run, 0.95 * run.left):
            run.send(Notice(_UNSUPPORTED.format("auto")))
    else:
        (_search if task.role == "search" else _prove)(task, run)
        if (
            task.role != "prove"
            and task.tie_seconds is not None
            and run.best
            and run.best.cost != task.kept_cost
        ):
            _await_loading()
            from solver.search.ties import break_ties

            run.limit += task.tie_seconds
            break_ties(run)


def _search(task: Task, run: Run) -> None:
    _await_loading()
    from solver.search.choice import search_for

    if not run.over:
        run.draft = run.draft or next(drafts(run.problem))
        search = search_for(run)
        search.warm_up(search.warm_up_share * run.left)
        search.improve(run.left)


def _prove(task: Task, run: Run) -> None:
    if not run.over:
        _try_cbc_first(run)
    if not run.over:
        _await_loading()
        from solver.prover import Prover

        Prover(run, alone=task.role == "in turn").work()


def _load_ahead(role: str) -> None:
    """What the role is likely to need, while the task is still to come."""
    if role == "ilp":
        import mip  # noqa: F401
    else:
        from solver.kernels.volume import safe_bound
        from solver.prover import Prover  # noqa: F401

        safe_bound(0.0, 0.0)  # the first call of any kernel sets numba up


def _await_loading() -> None:
    """Two threads must not import the same library at once."""
    if _loading.is_alive():
        _loading.join()


def _try_cbc_first(run: Run) -> None:
    """On a tiny program CBC is done before the kernels have loaded; under linking rules only it can prove."""
    if not run.problem.features <= supports.FAITHFUL_PSEUDO_SCHEDULES:
        solve_whole(run, min(10.0, 0.8 * run.left), most_columns=5000)
    elif not run.problem.features <= supports.PLAIN:
        solve_whole(run, min(3.0, run.left / 2), most_columns=1500)


def _plain_model(run: Run) -> None:
    if not run.problem.features <= supports.TIME_INDEXED:
        run.send(Notice(_UNSUPPORTED.format("ilp")))
        return
    if run.best is None:
        fit_horizon(run, run.left / 2)
    if not run.over and not solve_whole(run, 0.95 * run.left, plain=True):
        run.send(Notice(_TOO_LARGE))


def _outright(run: Run) -> None:
    plan = subsets.best_plan(run.problem)
    if plan is None:
        run.send(NoPlanExists())
        fit_horizon(run, run.left)
        return
    run.send(Found(plan))  # even at no lower cost, as it is the best of its equals
    run.raise_bound(run.problem.total_cost(plan))


if __name__ == "__main__":
    if _ROLE_AHEAD:
        _loading.start()
    serve(_perform)
