"""A result as `duewise solve` prints it."""

import math
from typing import Any

from shop.expectation import Expectation
from shop.model import Shop
from shop.text import chance_text, format_number, plain_number, printable
from shop.verified import VerifiedPlan
from solver.problem import Objective
from solver.result import Status
from solver.work_lists import Forecast


def as_json(
    shop: Shop,
    status: Status,
    plan: VerifiedPlan | None,
    notes: list[str],
    seconds: float,
    first_plan: float | None,
) -> dict[str, Any]:
    objective = bound = tardiness = None
    if plan is not None:
        objective, tardiness = plain_number(plan.cost), plain_number(plan.weighted_tardiness)
        bound = plain_number(plan.bound)
        if bound >= objective and status is not Status.OPTIMAL:
            bound = math.nextafter(objective, 0)  # two fractions can round to one float
    return {
        "status": status.value,
        "objective": objective,
        "lower_bound": bound,
        "weighted_tardiness": tardiness,
        "time_unit": shop.unit.value if shop.unit else None,
        "plan_start": shop.plan_start.isoformat() if shop.plan_start else None,
        "operations": [
            {
                "job": step.job,
                "step": step.step,
                "machine": step.machine,
                "start": plain_number(step.start),
                "end": plain_number(step.end),
                "operation": step.name or None,
            }
            for step in (plan.steps if plan else ())
        ],
        "notes": notes,
        "seconds": round(seconds, 3),
        "first_plan_seconds": None if first_plan is None else round(first_plan, 3),
    }


def expectation_json(expectation: Expectation | None) -> dict[str, Any]:
    """What the JSON gains when times vary."""
    if expectation is None:
        return {"work_lists": {}, "expected": None, "due_date_order": None, "jobs": []}

    def means(forecast: Forecast) -> dict[str, float]:
        return {
            "weighted_tardiness": float(expectation.weighted_tardiness(forecast)),
            "late_jobs": round(expectation.late_jobs(forecast), 3),
        }

    return {
        "work_lists": {
            machine: [
                {
                    "job": row.step.job,
                    "step": row.step.step,
                    "operation": row.step.name or None,
                    "not_before": None if row.not_before is None else plain_number(row.not_before),
                }
                for row in rows
            ]
            for machine, rows in expectation.lists.items()
        },
        "expected": means(expectation.found.forecast),
        "due_date_order": means(expectation.found.due_date_order),
        "jobs": [
            {
                "job": outlook.job.name,
                "chance_on_time": outlook.chance_on_time,
                "likely_finish": plain_number(outlook.likely_finish),
                "safe_finish": plain_number(outlook.safe_finish),
            }
            for outlook in expectation.jobs
        ],
    }


def expectation_text(expectation: Expectation) -> str:
    """A table of the jobs, and then what to expect of them all."""
    clock, table = expectation.plan.clock, [["Job", "Due", "On time", "Likely finish", "Safe finish"]]
    for outlook in expectation.jobs:
        due, finishes = outlook.job.due, (outlook.likely_finish, outlook.safe_finish)
        dated = (
            ["", ""] if due is None else [clock.format_time(due), chance_text(outlook.chance_on_time or 0)]
        )
        table.append([printable(outlook.job.name), *dated, *map(clock.format_time, finishes)])
    return "\n".join([*_aligned(table), "", *expectation.sentences])


def _aligned(table: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def as_text(plan: VerifiedPlan) -> str:
    """The table first, so that the figures are what stays on the screen."""
    clock = plan.clock
    table = [["Job", "Step", "Machine", "Start", "End", "Late by"]]
    for job in plan.jobs:
        for step in job.steps:
            late = format_number(job.lateness) if job.lateness and step is job.steps[-1] else ""
            times = [clock.format_time(step.start), clock.format_time(step.end)]
            table.append(
                [
                    printable(job.name),
                    printable(f"{step.step} {step.name}".strip()),
                    printable(step.machine or "-"),
                    *times,
                    late,
                ]
            )
    if len(plan.steps) == len(plan.jobs):
        table = [[row[0], *row[2:]] for row in table]
    lines = _aligned(table)

    name = plan.shop.objective.value.capitalize()
    lines += ["", f"{name}: {format_number(plan.cost)}. {plan.quality}."]
    if plan.against_due_date_order:
        lines.append(f"That is {plan.against_due_date_order}.")
    if plan.shop.objective is not Objective.TARDINESS:
        lines.append(f"Weighted tardiness: {format_number(plan.weighted_tardiness)}.")
    if clock.unit:  # on a line of its own, since scripts may read the bare figures
        lines.append(f"Lateness and costs without a unit are in {clock.unit_name}.")
    finish = clock.format_end(plan.finish)
    lines.append(f"Late jobs: {len(plan.late_jobs):,} of {len(plan.jobs):,}. All finished: {finish}.")
    return "\n".join(lines)
