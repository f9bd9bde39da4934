"""What is drawn over the chart for one job: its route, its waits and the jobs linked to it."""

from typing import Any

from shop.report import JobRow, StepRow
from shop.verified import VerifiedPlan
from ui.chart.gantt.layers import BAR, Layers
from ui.chart.gantt.rows import Placed, View, chart_rows, placed_steps


def route_steps(plan: VerifiedPlan, selected: int) -> list[StepRow]:
    """Those of the step's job in running order, and then those of the jobs linked to it."""
    return [step for job in _with_linked_jobs(plan, selected) for step in _in_running_order(job)]


def route(plan: VerifiedPlan, view: View, selected: int, was: StepRow | None = None) -> dict[str, Any]:
    """`jobs` stay bright while the rest is dimmed; `span` and `lanes` are to be brought into sight.

    `was` is the selected step before it was dropped.
    """
    jobs, layers = _with_linked_jobs(plan, selected), Layers()
    job, placed = jobs[0], _placed(plan, view, jobs)
    lane_of = {step.index: y for y, step in placed}
    own = [(y, step) for y, step in placed if step.job == job.name]
    for y, step in own:
        layers.bar("Selected" if step.index == selected else "Same job", y, step.start, step.end)
        for before in plan.problem.predecessors[step.index]:
            if before in lane_of and plan.steps[before].job == job.name and not view.by_job:
                layers.points("Route", (plan.steps[before].end, lane_of[before]), (step.start, y))
    if own and job.due is not None:
        layers.points("Due date", (job.due, own[0 if view.by_job else -1][0]))
    draw_waits(layers, plan, placed)
    draw_marks(layers, placed)
    draw_links(layers, plan, placed, {job.name})
    lanes = list(lane_of.values())
    if was and selected in lane_of:
        lanes.append(_draw_old_place(layers, plan, view, was, lane_of[selected]))
    return {
        "jobs": [plan.conversion.job_index[each.name] for each in jobs],
        "layers": layers.data(),
        "span": (float(min(each.start for each in jobs)), float(max(each.end for each in jobs))),
        "lanes": list(dict.fromkeys(lanes)),
        "y": lane_of.get(selected),
    }


def moved_step(preview: VerifiedPlan, view: View, was: StepRow) -> dict[str, Any]:
    """The step's new place and its old one. The chart stays where the planner has just dropped it."""
    layers = Layers()
    own = [(y, step) for y, step in placed_steps(chart_rows(preview, view)) if step.index == was.index]
    for y, step in own:
        layers.bar("Selected", y, step.start, step.end)
        _draw_old_place(layers, preview, view, was, y)
    return {"layers": layers.data(), "lanes": [y for y, _ in own]}


def draw_waits(layers: Layers, plan: VerifiedPlan, placed: Placed) -> None:
    for y, step in placed:
        if step.wait:
            layers.bar(
                "Wait", y + BAR / 2, step.end, step.end + step.wait, plan.problem.steps[step.index].job
            )


def draw_marks(layers: Layers, placed: Placed) -> None:
    for y, step in placed:
        if step.pinned:
            layers.points("Pinned", (step.start, y - BAR / 2))
        if not step.work:
            layers.points("Step of no time", (step.start, y))


def draw_links(layers: Layers, plan: VerifiedPlan, placed: Placed, jobs: set[str]) -> None:
    """From a job's finish to the step that waits for it, where either is one of these jobs."""
    waiting = [(y, step, name) for y, step in placed for name in step.after if {name, step.job} & jobs]
    last_lanes = {step.job: y for y, step in sorted(placed, key=lambda at: at[1].end)} if waiting else {}
    for y, step, name in waiting:
        if name in last_lanes:
            finish = plan.jobs[plan.conversion.job_index[name]].end
            layers.points("Waits for", (finish, last_lanes[name]), (step.start, y))


def _with_linked_jobs(plan: VerifiedPlan, selected: int) -> list[JobRow]:
    """The step's job, those that it waits for, and those that wait for it."""
    job, numbers = plan.jobs[plan.problem.steps[selected].job], plan.conversion.job_index
    awaited = (name for step in job.steps for name in step.after if name in numbers)
    waiting = (step.job for step in plan.steps if job.name in step.after)
    return [plan.jobs[numbers[name]] for name in dict.fromkeys([job.name, *awaited, *waiting])]


def _in_running_order(job: JobRow) -> list[StepRow]:
    return sorted(job.steps, key=lambda step: step.start)


def _placed(plan: VerifiedPlan, view: View, jobs: list[JobRow]) -> Placed:
    """A step that has no row, such as hardening outside, stays in the lane of the step before it."""
    lane_of, placed = {step.index: y for y, step in placed_steps(chart_rows(plan, view))}, []
    for steps in map(_in_running_order, jobs):
        if drawn := [lane_of[step.index] for step in steps if step.index in lane_of]:
            y = drawn[0]
            for step in steps:
                y = lane_of.get(step.index, y)
                placed.append((y, step))
    return placed


def _draw_old_place(layers: Layers, plan: VerifiedPlan, view: View, was: StepRow, y: float) -> float:
    """Returns its lane. `y` is that of the new place."""
    if not view.by_job and was.machine != plan.steps[was.index].machine:
        machine = plan.conversion.machine_index.get(was.machine or "")
        y = next((row.top + 0.5 for row in chart_rows(plan, view) if row.machine == machine), y)
    layers.bar("Where it was", y, was.start, was.end)
    return y
