"""What is drawn over the chart for one job: its route, its waits and the jobs linked to it."""

from typing import Any

from shop.verified import VerifiedPlan
from ui.gantt.layers import BAR, Layers
from ui.gantt.rows import Placed, View, chart_rows, placed_steps


def route(plan: VerifiedPlan, view: View, selected: int) -> dict[str, Any]:
    """`jobs` stay bright while the rest is dimmed; `span` and `y` are to be brought into sight."""
    placed, layers = placed_steps(chart_rows(plan, view)), Layers()
    job = plan.jobs[plan.problem.steps[selected].job]
    own = [(y, step) for y, step in placed if step.job == job.name]
    lane_of = {step.index: y for y, step in own}
    for y, step in own:
        layers.bar("Selected" if step.index == selected else "Same job", y, step.start, step.end)
        for before in plan.problem.predecessors[step.index]:
            if before in lane_of and not view.by_job:
                layers.points("Route", (plan.steps[before].end, lane_of[before]), (step.start, y))
    if not view.by_job:
        draw_waits(layers, own)
        draw_links(layers, plan, placed, {job.name})
    awaited = {name for step in job.steps for name in step.after if name in plan.conversion.job_index}
    waiting = [step for step in plan.steps if job.name in step.after]
    linked = awaited | {step.job for step in waiting}
    times = [job.start, job.end, *(step.end for step in waiting)]
    times += [plan.jobs[plan.conversion.job_index[name]].steps[-1].start for name in awaited]
    return {
        "jobs": [plan.conversion.job_index[name] for name in sorted({job.name, *linked})],
        "layers": layers.data(),
        "span": (float(min(times)), float(max(times))),
        "y": lane_of.get(selected),
    }


def moved_step(present: VerifiedPlan, preview: VerifiedPlan, view: View, step: int) -> dict[str, Any]:
    """The step's new place and its old one. The chart stays where the planner has just dropped it."""
    rows, layers, was = chart_rows(preview, view), Layers(), present.steps[step]
    for y, row in placed_steps(rows):
        if row.index == step:
            layers.bar("Selected", y, row.start, row.end)
            home = (other.top + 0.5 for other in rows if other.machine == present.schedule[step].machine)
            layers.bar("Where it was", y if view.by_job else next(home, y), was.start, was.end)
    return {"layers": layers.data(), "only": step}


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
