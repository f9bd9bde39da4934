"""What-if questions in the queue of solves: one at a time for each saved plan and topic."""

from collections.abc import Callable
from typing import Any, Literal, get_args

from planning.solving.solves import SOLVES, QueuedSolve, Solve
from shop.validate import Refused
from shop.verified import VerifiedPlan

Topic = Literal["on time", "help", "promise", "sooner", "calmer", "freer"]


def ask(
    scenario_id: str,
    topic: Topic,
    plan: VerifiedPlan,
    about: object,
    seconds: float,
    answer_by: Callable[[Solve], Any],
) -> QueuedSolve:
    """The task's answer is what `answer_by` returns, or the Refused that it raises."""

    def run(task: QueuedSolve) -> Any:
        try:
            return answer_by(task.solve)
        except Refused as refusal:
            return None if task.stopped else refusal

    SOLVES.stop((scenario_id, "freer"))  # what was asked for comes first; the best found so far is kept
    return SOLVES.start((scenario_id, topic), (plan.source.without_bound, about), seconds, run)


def find(scenario_id: str, topic: Topic, plan: VerifiedPlan, about: object) -> QueuedSolve | None:
    """Only a question that was asked of this very plan."""
    task = SOLVES.find((scenario_id, topic))
    return task if task and task.subject == (plan.source.without_bound, about) else None


def drop_all(scenario_id: str) -> None:
    for topic in get_args(Topic):
        SOLVES.forget((scenario_id, topic))
