"""Plans one workbook with PyJobShop or by earliest due date, and prints figures as `duewise solve` does.

Both get the problem from Duewise's reader, and their plans are scored by Duewise's checker.
"""

import argparse
import json
import math
import time
from collections import defaultdict
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from sheets.reading import read_file
from shop.conversion import convert
from shop.text import plain_number
from solver.checker import check
from solver.construct.dispatch import earliest_due_date
from solver.problem import ONE_UNIT, START, Placement, Problem, Schedule


class NotModelled(Exception):
    """The problem has a rule that the PyJobShop model here lacks."""


def pyjobshop(problem: Problem, seconds: float, seed: int, workers: int) -> tuple[Schedule | None, int]:
    """A plan and a bound. The limit is on the search alone: building the model comes on top."""
    from pyjobshop import MAX_VALUE, Model

    if problem.resources or any(m.units != ONE_UNIT or not m.calendar.always_open for m in problem.machines):
        raise NotModelled("calendars and capacity are not modelled")
    if any(step.pinned_start is not None or step.modes[0].machine is None for step in problem.steps):
        raise NotModelled("pinned starts and steps without a machine are not modelled")
    if any(step.wait or step.beside or step.after for step in problem.steps):
        raise NotModelled("waits, parallel steps and links are not modelled")
    model = Model()
    machines = [model.add_machine() for _ in problem.machines]
    latest = MAX_VALUE if problem.horizon is None else problem.horizon
    # Completion time is tardiness past 0, and a job that is already overdue only adds a constant.
    dues = [problem.cost_from(job) for job in range(len(problem.jobs))]
    constant = sum(job.weight * max(0, -due) for job, due in zip(problem.jobs, dues, strict=True))
    jobs = [
        model.add_job(job.weight, job.release, latest, max(0, due))
        for job, due in zip(problem.jobs, dues, strict=True)
    ]
    tasks = [model.add_task(jobs[step.job]) for step in problem.steps]
    able: defaultdict[int, list[tuple[Any, int | None]]] = defaultdict(list)
    for task, step in zip(tasks, problem.steps, strict=True):
        for machine, duration in step.allowed_modes:
            assert machine is not None
            model.add_mode(task, machines[machine], duration)
            able[machine].append((task, problem.jobs[step.job].family))
    for indices in problem.steps_of:
        for before, after in pairwise(indices):
            model.add_end_before_start(tasks[before], tasks[after])
    for index, own in enumerate(problem.machines):
        if any(before == START for before, _ in own.changeovers):
            opening = model.add_task(latest_end=0)
            model.add_mode(opening, machines[index], 0)
            able[index].append((opening, START))
        for (first, old), (second, new) in permutations(able[index] if own.changeovers else (), 2):
            if length := own.changeover(old, new):
                model.add_setup_time(machines[index], first, second, length)
    model.set_objective(weight_total_tardiness=1)

    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if not math.isfinite(result.objective):
        return None, 0
    planned = result.best.tasks[: len(tasks)]
    schedule = tuple(Placement(task.resources[0], task.start, task.end) for task in planned)
    return schedule, constant + math.ceil(result.lower_bound - 1e-6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=("pyjobshop", "edd"))
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=8)
    options = parser.parse_args()
    reading = read_file(options.file.read_bytes(), options.file.name)
    if reading.shop is None:
        raise SystemExit("\n".join(reading.refusals()))
    began = time.perf_counter()
    conversion = convert(reading.shop)
    figures: dict[str, Any] = {"notes": ["none was found in time"]}
    schedule, bound = None, None
    try:
        if options.method == "edd":
            schedule = earliest_due_date(conversion.problem)
        else:
            schedule, bound = pyjobshop(conversion.problem, options.time_limit, options.seed, options.workers)
    except NotModelled as reason:
        figures["notes"] = [str(reason)]
    figures["seconds"] = time.perf_counter() - began
    if schedule is not None:
        verdict = check(conversion.problem, schedule)
        if verdict.valid:
            figures["objective"] = plain_number(conversion.cost(verdict.objective))
            figures["lower_bound"] = None if bound is None else plain_number(conversion.cost(bound))
        else:
            figures["notes"] = [f"its plan breaks a rule: {verdict.violations[0].rule.value}"]
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
