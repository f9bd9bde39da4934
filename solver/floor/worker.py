"""The child process that plans work lists. It loads its kernel while the exact plan is being made."""

from solver.floor.planning import load_kernel, plan_lists
from solver.runtime.messages import Task
from solver.runtime.run import Run
from solver.runtime.serving import serve


def _perform(task: Task, run: Run) -> None:
    assert task.draft is not None and task.variation is not None
    run.send(plan_lists(run, task.draft, task.variation))


if __name__ == "__main__":
    load_kernel()
    serve(_perform)
