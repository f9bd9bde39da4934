"""The plain time-indexed program as an LP file, for other solvers."""

from solver import supports
from solver.construct.dispatch import dispatch
from solver.construct.obstacles import survey
from solver.construct.time_windows import Windows, latest_ends
from solver.ilp.linear import Terms
from solver.ilp.model import TimeIndexed
from solver.problem import Problem

_MOST_ENTRIES = 2_000_000
_HEADING = r"""\ Duewise: the time-indexed model. C_j3_m2_7 is 1 if job 3 ends on machine 2 after 7 ticks.
\ Jobs and machines are numbered from 1 in the order of the sheet; times and weights are whole numbers."""


class TooLarge(Exception):
    """There is no model to write: it would be too large or lack a rule, or some job has no place at all."""


def lp_fits(problem: Problem) -> bool:
    """Whether `lp_text` would succeed."""
    return _windows(problem) is not None


def lp_text(problem: Problem) -> str:
    """In CPLEX LP format. Raises TooLarge."""
    windows = _windows(problem)
    if windows is None:
        raise TooLarge
    program = TimeIndexed(windows, compact=False).program

    def written(terms: Terms) -> str:
        parts = [f"{value:+d} {program.names[column]}" for column, value in terms or [(0, 0)]]
        return "\n   ".join(" ".join(parts[at : at + 6]) for at in range(0, len(parts), 6))

    senses = {"<": "<=", "=": "=", ">": ">="}
    costs = [(column, cost) for column, cost in enumerate(program.costs) if cost]
    rows = [f" {row.name}: {written(row.terms)} {senses[row.sense]} {row.limit}" for row in program.rows]
    binaries = [f" {name}" for name, binary in zip(program.names, program.binary, strict=True) if binary]
    lines = [_HEADING, "Minimize", f" cost: {written(costs)}", "Subject To", *rows, "Binaries", *binaries]
    return "\n".join([*lines, "End", ""])


def _windows(problem: Problem) -> Windows | None:
    if not problem.features <= supports.TIME_INDEXED:
        return None
    # The busy slots of one place for each mode already tell a model that is far too large.
    work = sum(mode.duration for step in problem.steps for mode in step.allowed_modes)
    if not problem.steps or work * len(problem.steps) > 20 * _MOST_ENTRIES:
        return None
    _, earliest_ends = survey(problem)
    plan = dispatch(problem)
    cost = problem.total_cost(plan) if plan else None
    windows = Windows(problem, earliest_ends, latest_ends(problem, earliest_ends, cost))
    columns, entries = windows.size(compact=False)
    return windows if columns and entries <= _MOST_ENTRIES else None
