"""Quick plans from priority rules: the first plan of every solve."""

from collections.abc import Callable, Iterable, Iterator

from solver import supports
from solver.checker import check
from solver.construct.simulation import simulate
from solver.construct.timing import ScheduleBuilder, shifted_left, with_pins_reserved
from solver.construct.vast import Shortlist
from solver.problem import Placement, Problem, Schedule, once_per_object, shortest_of


def earliest_due_date(problem: Problem) -> Schedule | None:
    """The baseline: a machine that falls free takes the step due first. None if that breaks a rule."""
    return best_valid(problem, [_by_due_date(problem)])


def dispatch(problem: Problem) -> Schedule | None:
    """The best valid plan of a few priority rules."""
    plan = best_valid(problem, drafts(problem))
    return plan and shifted_left(problem, plan)


def drafts(problem: Problem) -> Iterator[Schedule | None]:
    """One plan for each priority rule. A draft may break the horizon or a pin."""
    if not problem.features <= supports.QUEUE_SEARCH:
        yield _by_due_date(problem)
    shortest = once_per_object(shortest_of)
    work = [
        sum(shortest(problem.steps[index].allowed_modes) for index in steps) for steps in problem.steps_of
    ]
    jobs = problem.jobs
    mean_weight = sum(job.weight for job in jobs) / max(1, len(jobs))
    queue = len(problem.steps) / max(1, len(problem.machines))

    def urgency(haste: float) -> Callable[[int], float]:
        """Due date, put off by `haste` for jobs that are long for their weight."""

        def rank(job: int) -> float:
            length = work[job] * mean_weight / jobs[job].weight if jobs[job].weight else 1e30
            return max(problem.cost_from(job), jobs[job].release + work[job]) + haste * length

        return rank

    for haste in (0.1 * queue, 0.0, queue):
        yield _in_turn(problem, urgency(haste))
    if any(problem.latest_end(job) is not None for job in range(len(jobs))):
        yield _in_turn(problem, lambda job: (problem.latest_end(job) or 1e30, -work[job]))


def best_valid(problem: Problem, plans: Iterable[Schedule | None]) -> Schedule | None:
    valid = (plan for plan in plans if plan is not None and check(problem, plan).valid)
    return min(valid, key=problem.total_cost, default=None)


def _by_due_date(problem: Problem) -> Schedule | None:
    """The simulation would queue each step at each of its machines."""
    return _in_turn(problem, lambda job: problem.jobs[job].due) if problem.is_vast else simulate(problem)


def _in_turn(problem: Problem, rank: Callable[[int], float | tuple]) -> Schedule | None:
    """Places whole jobs by rank. A machine's own time counts twice, to spare slow ones."""
    builder = with_pins_reserved(problem)
    if builder is None:
        return None
    ranked = [s for job in sorted(range(len(problem.jobs)), key=rank) for s in problem.steps_of[job]]
    shortlist = Shortlist(builder) if problem.is_vast else None
    for index in problem.with_predecessors([*builder.placed, *ranked]):
        if index in builder.placed:
            continue
        best = (shortlist and shortlist.pick(index)) or _best_of_all(builder, index)
        if best is None:
            return None
        builder.place(index, best)
    return builder.schedule()


def _best_of_all(builder: ScheduleBuilder, index: int) -> Placement | None:
    ready, best, best_score = builder.ready(index), None, 0
    for mode in builder.problem.steps[index].allowed_modes:
        span = builder.fit(index, mode, ready)
        if span and (best is None or span[1] + mode.duration < best_score):
            best, best_score = Placement(mode.machine, *span), span[1] + mode.duration
    return best
