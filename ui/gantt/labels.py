"""The words on a bar and in its hover. They reach plotly escaped, and as data, never as a template."""

import re
import textwrap
from collections.abc import Mapping, Sequence

from shop.report import JobRow, StepRow
from shop.text import format_number, name_label, needs_text, shortened, step_text
from shop.verified import VerifiedPlan
from ui.text import chart_text

_CHARACTER_WIDTH, _LINE_HEIGHT = 6.4, 15
_MOST_CARRIED = 8


def short_names(names: Sequence[str]) -> dict[str, str]:
    """A shorter form that still tells them all apart, if there is one: 'WO-4105 Hub' is '4105'."""
    for shorten in (_number, _first_word, _initials):
        short = {name: shorten(name) for name in names}
        if all(short.values()) and len(set(short.values())) == len(short):
            return short
    return {}


def bar_labels(
    bars: list[tuple[str, float]], short: Mapping[str, str], height: float, noun: str
) -> list[str]:
    """For each (name, width in pixels). One form for the whole chart, as a mix would look like two lists."""
    for form in (lambda name: name_label(name, noun), str):
        whole = [_fitted(form(name), width, height) for name, width in bars]
        if sum(map(bool, whole)) >= 0.8 * len(bars):
            break
    else:
        whole = [""] * len(bars) if short else whole
    return [
        label or _fitted(short.get(name, name), width, height) or _cut(name, width)
        for label, (name, width) in zip(whole, bars, strict=True)
    ]


def _fitted(name: str, width: float, height: float) -> str:
    """Across, on two lines, or upright; empty if it fits in none of these ways."""
    length = len(name) * _CHARACTER_WIDTH
    if length + 2 <= width or (length <= height and width >= _LINE_HEIGHT):
        return chart_text(name)
    lines = textwrap.wrap(name, max(1, int(width / _CHARACTER_WIDTH) - 1), break_long_words=False)
    fits = len(lines) == 2 and max(map(len, lines)) * _CHARACTER_WIDTH + 2 <= width
    return "<br>".join(map(chart_text, lines)) if fits and height >= 2 * _LINE_HEIGHT else ""


def _cut(name: str, width: float) -> str:
    room = int(width / _CHARACTER_WIDTH) - 1
    return chart_text(shortened(name, room)) if room >= 4 else ""


def _number(name: str) -> str:
    found = re.search(r"\d+", name)
    return found[0] if found else ""


def _first_word(name: str) -> str:
    return name.partition(" ")[0]


def _initials(name: str) -> str:
    return "".join(re.findall(r"\d+|\b\w", name))


def hover_text(plan: VerifiedPlan, job: JobRow, step: StepRow) -> str:
    clock, due = plan.clock, plan.conversion.steps[step.index][0].due
    place = f", {_safe(step_text(step.step, step.name))}" if len(job.steps) > 1 or step.name else ""
    paused = step.end - step.start - step.work
    facts = [
        ("Machine", step.machine),
        ("Start", clock.format_time(step.start)),
        ("End", clock.format_time(step.end)),
        ("Due", None if due is None else clock.format_moment(due)),
        ("Late by", clock.format_duration(job.lateness) if job.lateness else None),
        ("Cost", f"{format_number(job.cost)} (weight {format_number(job.weight)})"),
        ("Paused for", clock.format_duration(paused) if paused else None),
        ("Changeover before", clock.format_duration(step.changeover) if step.changeover else None),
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
