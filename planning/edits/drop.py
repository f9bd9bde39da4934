"""A step dragged to another time or machine."""

from functools import partial

from planning.edits.moves import (
    NO_TIME,
    checked_move,
    cost_of,
    let_go,
    queue,
    refusal,
    refuse_to_move,
    with_step,
)
from shop.validate import Refused
from shop.verified import VerifiedPlan
from solver.construct.mending import in_turn
from solver.construct.timing import with_pins_reserved
from solver.problem import Problem, Schedule
from solver.result import Rule


def dropped(plan: VerifiedPlan, step: int, machine: int | None, start: int, slack: int = 0) -> Schedule:
    """The plan with the step there from `start`, or as soon after as the work ahead of it allows.

    Other steps keep their machines, and their order unless it is cheaper not to wait for work that is
    held up. A hand is not exact, so a start that is too early by no more than `slack` is put right.
    Raises Refused, naming the rule that the drop would break.
    """
    refuse_to_move(plan, step, machine)
    present, problem = plan.schedule, let_go(plan, step)
    start = max(start, _ready(plan, problem, step, start + slack))
    # A bar passes another once its leading edge has passed the other's middle.
    later = machine == present[step].machine and start > present[step].start
    edge = start + (present[step].end - present[step].start) * later
    queued = machine is not None and problem.machines[machine].most_units <= 1
    line = queue(plan, machine, without=step) if queued else []
    behind = [other for other in line if present[other].start + present[other].end >= 2 * edge]
    own_turn = max([start - 0.5, *(present[other].start + 0.25 for other in line[: len(line) - len(behind)])])
    passed, downstream = set(behind), _downstream(problem, step)

    def turn(overtaking: bool, index: int, ready: int) -> float:
        if index == step:
            return own_turn
        held_up = ready if overtaking or index in downstream else 0
        return max(present[index].start, held_up, own_turn + 0.1 if index in passed else 0)

    wished = (*present[:step], present[step]._replace(machine=machine), *present[step + 1 :])
    held = with_step(problem, step, not_before=start, pinned_machine=machine)
    tries = (
        in_turn(with_pins_reserved(held), wished, partial(turn, overtaking)) for overtaking in (False, True)
    )
    schedule = min(filter(None, tries), key=partial(cost_of, plan), default=None)
    if schedule is None:
        raise Refused(NO_TIME)
    return checked_move(plan, held, schedule, step, behind)


def _ready(plan: VerifiedPlan, problem: Problem, step: int, latest: int) -> int:
    """The step's earliest start. Raises Refused if that is after `latest`."""
    entry = problem.steps[step]
    limits = [(entry.not_before, Rule.NOT_IN_THE_PAST)] if entry.not_before else []
    limits += [(problem.jobs[entry.job].release, Rule.RELEASE)] if problem.jobs[entry.job].release else []
    for before, _, lag in problem.arcs_into[step]:
        rule = Rule.STEP_ORDER if problem.steps[before].job == entry.job else Rule.LINK
        limits.append((plan.schedule[before].end + lag, rule))
    ready, rule = max(limits, key=lambda limit: limit[0], default=(0, Rule.RELEASE))
    if ready > max(0, latest):
        raise Refused(f"{refusal(plan, rule, step)} It can first start at {plan.time_text(ready)}.")
    return ready


def _downstream(problem: Problem, step: int) -> set[int]:
    found: set[int] = set()
    pending = [step]
    while pending:
        new = set(problem.successors[pending.pop()]) - found
        found |= new
        pending += new
    return found
