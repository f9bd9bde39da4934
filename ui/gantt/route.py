"""What is drawn over the chart for one job: its route, its waits and the jobs linked to it."""

from typing import Any

from shop.report import StepRow
from shop.verified import VerifiedPlan
from ui.gantt.layers import BAR, Layers
from ui.gantt.rows import Placed, View, chart_rows, placed_steps


def route_steps(plan: VerifiedPlan, selected: int) -> list[StepRow]:
    """By start: the job's own, the last of each job that it waits for, and those that wait for it."""
    job, numbers = plan.jobs[plan.problem.steps[selected].job], plan.conversion.job_index
    awaited = (plan.jobs[numbers[name]] for step in job.steps for name in step.after if name in numbers)
    last = (max(other.steps, key=lambda step: step.end) for other in awaited)
    waiting = (step for step in plan.steps if job.name in step.after)
    return sorted((*last, *job.steps, *waiting), key=lambda step: step.start)


def route(plan: VerifiedPlan, view: View, selected: int) -> dict[str, Any]:
    """`jobs` stay bright while the rest is dimmed; `span` and `lanes` are to be brought into sight."""
    placed, layers = placed_steps(chart_rows(plan, view)), Layers()
    job = plan.jobs[plan.problem.steps[selected].job]
    own = [(y, step) for y, step in placed if step.job == job.name]
    lane_of = {step.index: y for y, step in placed}
    for y, step in own:
        layers.bar("Selected" if step.index == selected else "Same job", y, step.start, step.end)
        for before in plan.problem.predecessors[step.index]:
            if before in lane_of and plan.steps[before].job == job.name and not view.by_job:
                layers.points("Route", (plan.steps[before].end, lane_of[before]), (step.start, y))
    if not view.by_job:
        draw_waits(layers, own)
        draw_links(layers, plan, placed, {job.name})
    steps = route_steps(plan, selected)
    times = [job.end, *(time for step in steps for time in (step.start, step.end))]
    return {
        "jobs": sorted({plan.problem.steps[step.index].job for step in steps}),
        "layers": layers.data(),
        "span": (float(min(times)), float(max(times))),
        "lanes": list(dict.fromkeys(lane_of[step.index] for step in steps if step.index in lane_of)),
        "y": lane_of.get(selected),
    }


def moved_step(present: VerifiedPlan, preview: VerifiedPlan, view: View, step: int) -> dict[str, Any]:
    """The step's new place and its old one. The chart stays where the planner has just dropped it."""
    rows, layers, was = chart_rows(preview, view), Layers(), present.steps[step]
    own = [(y, row) for y, row in placed_steps(rows) if row.index == step]
    for y, row in own:
        layers.bar("Selected", y, row.start, row.end)
        home = (other.top + 0.5 for other in rows if other.machine == present.schedule[step].machine)
        layers.bar("Where it was", y if view.by_job else next(home, y), was.start, was.end)
    return {"layers": layers.data(), "only": step, "lanes": [y for y, _ in own]}


def draw_waits(layers: Layers, placed: Placed) -> None:
    for y, step in placed:
        layers.bar("Wait", y + BAR / 2, step.end, step.end + step.wait)


def draw_links(layers: Layers, plan: VerifiedPlan, placed: Placed, jobs: set[str]) -> None:
    """From a job's finish to the step that waits for it, where either is one of these jobs."""
    waiting = [(y, step, name) for y, step in placed for name in step.after if {name, step.job} & jobs]
    last_lanes = {step.job: y for y, step in sorted(placed, key=lambda at: at[1].end)} if waiting else {}
    for y, step, name in waiting:
        if name in last_lanes:
            finish = plan.jobs[plan.conversion.job_index[name]].end
            layers.points("Waits for", (finish, last_lanes[name]), (step.start, y))
