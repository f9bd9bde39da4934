"""Which rules a problem uses. Methods and proofs are chosen by these answers."""

from solver.problem import ONE_UNIT, Problem


def has_independent_machines(problem: Problem) -> bool:
    """Whether a plan is just one queue for each machine, with nothing linking the queues."""
    return (
        len(problem.steps) == len(problem.jobs)
        and all(machine.units == ONE_UNIT for machine in problem.machines)
        and all(not step.needs and all(h is not None for h, _ in step.modes) for step in problem.steps)
    )


def has_changeovers(problem: Problem) -> bool:
    return any(any(machine.changeovers.values()) for machine in problem.machines)


def is_plain(problem: Problem) -> bool:
    """Whether every machine can run its jobs back to back from time 0, in any order."""
    return (
        has_independent_machines(problem)
        and not has_changeovers(problem)
        and all(machine.calendar.always_open for machine in problem.machines)
        and all(job.release <= 0 for job in problem.jobs)
        and all(step.pinned_start is None and step.not_before <= 0 for step in problem.steps)
    )
