"""The whole chart of a plan: its rows, its bars and the steps that they stand for."""

from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from planning.analysis.slack import SMALL_PLAN, little_to_spare
from shop.short_names import short_names
from shop.text import name_label, needs_text
from shop.verified import VerifiedPlan
from ui.chart.gantt.axis import time_axis
from ui.chart.gantt.labels import hover_text
from ui.chart.gantt.layers import BAR, Layers
from ui.chart.gantt.resources import STRIP, draw_resource
from ui.chart.gantt.route import draw_links, draw_marks, draw_waits
from ui.chart.gantt.rows import HEADING, ChartRow, Placed, View, chart_rows, placed_steps, row_label
from ui.text import visible


def gantt_chart(plan: VerifiedPlan, view: View) -> dict[str, Any]:
    rows, layers = chart_rows(plan, view), Layers()
    placed, bottom = placed_steps(rows), rows[-1].bottom if rows else 1
    _draw_ground(layers, rows)
    _draw_steps(layers, plan, placed)
    draw_marks(layers, placed)
    if view.by_job:  # among the machines they would be a tangle, and are drawn for the selected job only
        draw_waits(layers, plan, placed)
        draw_links(layers, plan, placed, {step.job for _, step in placed})
    labels = [
        {"label": row.label, "top": row.top, "bottom": row.bottom, "machine": row.machine} for row in rows
    ]
    headings = [
        {"label": row.heading, "top": row.top - HEADING, "bottom": row.top} for row in rows if row.heading
    ]
    if view.resources:
        headings.append({"label": "Shared resources", "top": bottom, "bottom": bottom + HEADING})
        bottom += HEADING
    for name in view.resources:
        most = draw_resource(layers, plan, name, bottom)
        labels.append(
            {"label": f"{row_label(name, 'Resource')} ({most})", "top": bottom, "bottom": bottom + STRIP}
        )
        bottom += STRIP
    _draw_moments(layers, plan, bottom)
    return {
        "axis": time_axis(plan, view.span),
        "small": len(plan.steps) <= SMALL_PLAN,
        "sharesAxis": view.span is not None,
        "byJob": view.by_job,
        "lanes": bottom,
        "lanePixels": _lane_pixels(bottom, view),
        "barHeight": BAR,
        "rows": labels,
        "headings": headings,
        "layers": layers.data(),
        "steps": _steps(plan, view, placed),
    }


def _lane_pixels(lanes: float, view: View) -> int:
    if view.by_job:
        return 38 if lanes <= 12 else 26
    return 56 if lanes <= 8 else 42 if lanes <= 15 else 28


def _draw_ground(layers: Layers, rows: list[ChartRow]) -> None:
    for closed, alike in groupby(rows, key=lambda row: row.closed):
        run = list(alike)
        top, bottom = run[0].top, run[-1].bottom
        for start, end in closed:
            layers.bar("Closed", (top + bottom) / 2, start, end, lanes=bottom - top)
    for row in rows:
        for start, end in row.downtime:
            layers.bar("Downtime", (row.top + row.bottom) / 2, start, end, lanes=len(row.lanes))
        if row.job and row.job.due is not None:
            layers.points("Due date", (row.job.due, row.top + 0.5))


def _draw_steps(layers: Layers, plan: VerifiedPlan, placed: Placed) -> None:
    tight = little_to_spare(plan)
    for y, step in placed:
        number = plan.problem.steps[step.index].job
        job = plan.jobs[number]
        for span in step.changeover_spans:
            layers.bar("Changeover", y, *span, number)
        for (_, paused), (resumed, _) in pairwise(step.spans):
            layers.bar("Paused", y, paused, resumed, number)
        for start, end in step.spans:
            if job.lateness and job.due is not None:
                layers.bar("Will be late", y, start, min(end, job.due), number)
                layers.bar("Past its due date", y, max(start, job.due), end, number)
            else:
                kind = (
                    "Little to spare"
                    if number in tight
                    else "Started, on time"
                    if step.started
                    else "On time"
                )
                layers.bar(kind, y, start, end, number)


def _draw_moments(layers: Layers, plan: VerifiedPlan, bottom: float) -> None:
    horizon, progress = plan.shop.horizon, plan.source.progress
    for name, time in (("Now", plan.now), ("Horizon", horizon and plan.clock.closing(horizon))):
        if isinstance(time, Fraction) and 0 < time <= plan.finish:
            layers.points(name, (time, 0), (time, bottom))
    if progress.is_frozen and progress.frozen_until:
        layers.bar("Frozen", bottom / 2, progress.now or Fraction(0), progress.frozen_until, lanes=bottom)


def _steps(plan: VerifiedPlan, view: View, placed: Placed) -> list[dict[str, Any]]:
    """What can be named, pointed at and dragged. `names` holds the forms of its label, the longest first."""
    short = short_names(plan.shop.machines if view.by_job else [job.name for job in plan.jobs])
    noun, steps = "Machine" if view.by_job else "Job", []
    for y, step in placed:
        entry = plan.problem.steps[step.index]
        name = (step.machine or needs_text(step.needs)) if view.by_job else step.job
        steps.append(
            {
                "index": step.index,
                "job": entry.job,
                "y": y,
                "spans": [(float(start), float(end)) for start, end in step.spans],
                "names": [visible(form) for form in (name_label(name, noun), name, short.get(name, ""))],
                "hover": hover_text(plan, step),
                "machine": plan.schedule[step.index].machine,
                "eligible": [] if step.started else [mode.machine for mode in entry.modes],
            }
        )
    return steps
