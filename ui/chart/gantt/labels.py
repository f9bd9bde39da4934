"""The words on a bar and in its hover. A hover reaches plotly escaped and as data, never as a template."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from planning.analysis.slack import little_to_spare
from shop.report import StepRow
from shop.text import format_number, needs_text, shortened, step_text
from shop.verified import VerifiedPlan
from ui.text import chart_text

_MOST_CARRIED = 8


def hover_text(plan: VerifiedPlan, step: StepRow) -> str:
    number, placed = plan.problem.steps[step.index].job, plan.schedule[step.index]
    job = plan.jobs[number]
    place = f", {_safe(step_text(step.step, step.name))}" if len(job.steps) > 1 or step.name else ""
    where = f"<br>Machine: {_safe(step.machine)}" if step.machine else ""
    when = f"<br>Start: {plan.time_text(placed.start)}<br>End: {plan.time_text(placed.end)}"
    facts = (
        f"<br>{_safe(heading)}: {_safe(value)}" for heading, value in _facts(plan, step, number) if value
    )
    return f"<b>{_safe(job.name)}</b>{place}{where}{when}{''.join(facts)}"


def _facts(plan: VerifiedPlan, step: StepRow, number: int) -> Iterator[tuple[str, str | None]]:
    """Of the step and of its job, which has this number. One with no value is not shown."""
    job, length, span = plan.jobs[number], plan.clock.format_length, plan.clock.format_span
    if (due := plan.shop.jobs[number].due) is not None:
        yield "Due", plan.clock.format_moment(due)
    if (promised := plan.shop.jobs[number].promised) is not None:
        yield "Promised by", plan.clock.format_moment(promised)
    if job.lateness:
        yield "Late by", span(job.lateness)
    if (spare := little_to_spare(plan).get(number)) is not None:
        yield "To spare", f"{length(spare)} of working time"
    yield "Cost", f"{plan.clock.format_cost(job.cost)} (weight {format_number(job.weight)})"
    if len(step.spans) > 1:
        yield "Paused for", span(step.end - step.start - step.work)
    if step.changeover:
        yield "Changeover before", length(step.changeover)
    if step.wait:
        yield "Wait after it", span(step.wait)
    yield "After", ", ".join(step.after)
    yield "Product", job.product
    if step.quantity is not None:
        yield "To make", format_number(step.quantity)
    yield "Family", job.family
    if step.needs:
        yield "Needs", needs_text(step.needs)
    if step.started or step.pinned:
        yield "Held", "already started" if step.started else "pinned"
    yield from islice({**job.steps[0].extras, **step.extras}.items(), _MOST_CARRIED)


@lru_cache(maxsize=20_000)
def _safe(text: str) -> str:
    return chart_text(shortened(text, 60))
