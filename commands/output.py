"""A result as `duewise solve` prints it."""

import math
from typing import Any

from commands.console import printable
from sheets.clock import format_number, plain_number
from sheets.report import Report
from sheets.shop import Shop
from solver.problem import Objective
from solver.result import Status


def as_json(
    shop: Shop,
    status: Status,
    report: Report | None,
    notes: list[str],
    seconds: float,
    first_plan: float | None,
) -> dict[str, Any]:
    objective = bound = tardiness = None
    if report is not None:
        objective, tardiness = plain_number(report.objective), plain_number(report.weighted_tardiness)
        bound = plain_number(report.lower_bound or 0)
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
            }
            for step in (report.steps if report else ())
        ],
        "notes": notes,
        "seconds": round(seconds, 3),
        "first_plan_seconds": None if first_plan is None else round(first_plan, 3),
    }


def as_text(report: Report) -> str:
    """The table first, so that the figures are what stays on the screen."""
    clock = report.clock
    table = [["Job", "Step", "Machine", "Start", "End", "Late by"]]
    for job in report.jobs:
        for step in job.steps:
            late = format_number(job.lateness) if job.lateness and step is job.steps[-1] else ""
            times = [clock.format_time(step.start), clock.format_time(step.end)]
            table.append([printable(job.name), str(step.step), printable(step.machine or "-"), *times, late])
    if len(report.steps) == len(report.jobs):
        table = [[row[0], *row[2:]] for row in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]

    name = report.shop.objective.value.capitalize()
    lines += ["", f"{name}: {format_number(report.objective)}. {report.quality}."]
    if report.shop.objective is not Objective.TARDINESS:
        lines.append(f"Weighted tardiness: {format_number(report.weighted_tardiness)}.")
    finish = clock.format_time(report.finish) if clock.dated else clock.format_duration(report.finish)
    lines.append(f"Late jobs: {len(report.late_jobs):,} of {len(report.jobs):,}. All finished: {finish}.")
    return "\n".join(lines)
