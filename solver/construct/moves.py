"""Which steps one plan moves from another. A step that only starts at another time has slipped, not moved."""

from bisect import bisect_right
from collections import defaultdict

from solver.construct.timing import start_order
from solver.problem import Previous, Problem, Schedule


def moved_steps(problem: Problem, previous: Previous, schedule: Schedule) -> set[int]:
    """Those on another machine, and the fewest that explain the new order of each machine's queue."""
    moved: set[int] = set()
    queues: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for index in start_order(schedule):
        old, machine = previous[index], schedule[index].machine
        if old is None:
            continue
        if old.machine != machine:
            moved.add(index)
        elif machine is not None and problem.machines[machine].most_units <= 1:
            queues[machine].append((old.start, index))
    for queue in queues.values():
        moved |= {index for _, index in queue} - _longest_rising(queue)
    return moved


def _longest_rising(queue: list[tuple[int, int]]) -> set[int]:
    """The steps of a longest subsequence whose earlier starts rise, by patience sorting."""
    tops: list[int] = []
    last_steps: list[int] = []
    ahead: dict[int, int | None] = {}
    for start, index in queue:
        pile = bisect_right(tops, start)
        ahead[index] = last_steps[pile - 1] if pile else None
        tops[pile : pile + 1], last_steps[pile : pile + 1] = [start], [index]
    kept: set[int] = set()
    step: int | None = last_steps[-1]
    while step is not None:
        kept.add(step)
        step = ahead[step]
    return kept
