"""A job's way through the shop, in words."""

from itertools import groupby

from shop.text import jobs_text, machine_text
from shop.verified import VerifiedPlan
from solver.construct.open_time import clocks


def route_text(plan: VerifiedPlan, job: int) -> str:
    """Its machines with the waits between them, and its linked jobs. Empty for a lone step."""
    row, problem, conversion, open_times = plan.jobs[job], plan.problem, plan.conversion, clocks(plan.problem)

    def stop(index: int) -> str:
        step, placed, opened = (
            plan.steps[index],
            plan.schedule[index],
            open_times[plan.schedule[index].machine].opened,
        )
        ends = (plan.schedule[before].end + lag for before, _, lag in problem.arcs_into[index])
        ready = max(0, problem.jobs[job].release, problem.steps[index].not_before, *ends)
        queued = conversion.time(opened(placed.start) - opened(ready))
        notes = [f"queues {plan.clock.format_length(queued)}"] * (queued > 0)
        notes += [f"then waits {plan.clock.format_span(step.wait)}"] * (step.wait > 0)
        name = machine_text(step.machine) if step.machine else step.name or "no machine"
        return f"{name} ({', '.join(notes)})" if notes else name

    stages = groupby(row.steps, key=lambda step: step.step)
    route = " → ".join(" and ".join(stop(step.index) for step in steps) for _, steps in stages)
    awaited = list(dict.fromkeys(name for step in row.steps for name in step.after))
    waiting = list(dict.fromkeys(step.job for step in plan.steps if row.name in step.after))
    sentences = [f"Route: {route}."] * (len(row.steps) > 1 or row.steps[0].wait > 0)
    sentences += [f"It waits for {jobs_text(awaited)}."] if awaited else []
    sentences += [f"It holds up {jobs_text(waiting)}."] if waiting else []
    return " ".join(sentences)
