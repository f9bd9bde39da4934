"""The words on a bar and in its hover. A hover reaches plotly escaped and as data, never as a template."""

import re
from collections.abc import Sequence
from fractions import Fraction

from shop.report import JobRow, StepRow
from shop.text import format_number, needs_text, shortened, step_text
from shop.verified import VerifiedPlan
from ui.text import chart_text

_MOST_CARRIED = 8


def short_names(names: Sequence[str]) -> dict[str, str]:
    """A shorter form that still tells them all apart, if there is one: 'WO-4105 Hub' is '4105'."""
    for shorten in (_number, _first_word, _initials):
        short = {name: shorten(name) for name in names}
        if all(short.values()) and len(set(short.values())) == len(short):
            return short
    return {}


def _number(name: str) -> str:
    found = re.search(r"\d+", name)
    return found[0] if found else ""


def _first_word(name: str) -> str:
    return name.partition(" ")[0]


def _initials(name: str) -> str:
    return "".join(re.findall(r"\d+|\b\w", name))


def hover_text(plan: VerifiedPlan, job: JobRow, step: StepRow, spare: Fraction | None) -> str:
    clock, due = plan.clock, plan.conversion.steps[step.index][0].due
    place = f", {_safe(step_text(step.step, step.name))}" if len(job.steps) > 1 or step.name else ""
    paused = step.end - step.start - step.work
    facts = [
        ("Machine", step.machine),
        ("Start", clock.format_time(step.start)),
        ("End", clock.format_time(step.end)),
        ("Due", None if due is None else clock.format_moment(due)),
        ("Late by", clock.format_length(job.lateness) if job.lateness else None),
        ("To spare", None if spare is None else f"{clock.format_length(spare)} of working time"),
        ("Cost", f"{clock.format_cost(job.cost)} (weight {format_number(job.weight)})"),
        ("Paused for", clock.format_length(paused) if paused else None),
        ("Changeover before", clock.format_length(step.changeover) if step.changeover else None),
        ("Wait after it", clock.format_length(step.wait) if step.wait else None),
        ("After", ", ".join(step.after)),
        ("Product", job.product),
        ("To make", None if step.quantity is None else format_number(step.quantity)),
        ("Family", job.family),
        ("Needs", needs_text(step.needs)),
        ("Held", "already started" if step.started else "pinned" if step.pinned else None),
        *list({**job.steps[0].extras, **step.extras}.items())[:_MOST_CARRIED],
    ]
    lines = (f"{_safe(heading)}: {_safe(value)}" for heading, value in facts if value)
    return "<br>".join([f"<b>{_safe(job.name)}</b>{place}", *lines])


def _safe(text: str) -> str:
    return chart_text(shortened(text, 60))
