"""What-if questions in the queue of solves: one at a time for each saved plan and topic."""

from collections.abc import Callable
from typing import Any, Literal, get_args

from planning.checked import CheckedPlan, Refused
from planning.solves import SOLVES, Solve, Task

Topic = Literal["on time", "help", "promise", "sooner", "calmer"]


def ask(
    plan_id: str, topic: Topic, plan: CheckedPlan, about: object, seconds: float, work: Callable[[Solve], Any]
) -> Task:
    """The task's answer is what `work` returns, or the Refused that it raises."""

    def run(task: Task) -> Any:
        try:
            return work(task.solve)
        except Refused as refusal:
            return None if task.stopped else refusal

    return SOLVES.start((plan_id, topic), (plan.planned, about), seconds, run)


def find(plan_id: str, topic: Topic, plan: CheckedPlan, about: object) -> Task | None:
    """Only a question that was asked of this very plan."""
    task = SOLVES.find((plan_id, topic))
    return task if task and task.subject == (plan.planned, about) else None


def drop_all(plan_id: str) -> None:
    for topic in get_args(Topic):
        SOLVES.forget((plan_id, topic))
