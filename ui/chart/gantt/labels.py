"""The words on a bar and in its hover. A hover reaches plotly escaped and as data, never as a template."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from planning.analysis.slack import little_to_spare
from shop.report import StepRow
from shop.text import format_number, needs_text, shortened, step_text
from shop.verified import VerifiedPlan
from ui.text import chart_text

_MOST_CARRIED = 8
_NUMBERED = re.compile(r"(\D*)(\d*)")  # what stands before a name's first number, and that number
_TELLING_DIGITS = 3  # an order's number is known without its letters; the 1 of "Rush 1" is not
_USUAL_SHARE = 0.8  # of the names, for what they begin with to go without saying


def short_names(names: Sequence[str]) -> dict[str, str]:
    """For each name that has one, a shorter form that is no other's: 'WO-4105 Hub' is '4105'."""
    parts = {name: _NUMBERED.findall(name)[0] for name in names}
    stems = Counter(stem for stem, _ in parts.values())

    def number(name: str) -> str:
        stem, digits = parts[name]
        return digits if len(digits) >= _TELLING_DIGITS or stems[stem] >= _USUAL_SHARE * len(names) else ""

    def first_word(name: str) -> str:
        word = name.partition(" ")[0]
        return word if parts[name][1] in word else ""

    short: dict[str, str] = {}
    for shorten in (number, first_word, _initials):
        forms = {name: shorten(name) for name in names if name not in short}
        uses = Counter([*forms.values(), *short.values()])
        for name, form in forms.items():
            if form and uses[form] == 1 and (form == name or form not in parts):
                short[name] = form
    return short


def _initials(name: str) -> str:
    return "".join(re.findall(r"\d+|\b\w", name))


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
