"""The words on a bar and in its hover. They reach plotly escaped, and as data, never as a template."""

import re

from sheets.clock import format_number
from sheets.report import JobRow, Report, StepRow
from ui.editor.cells import needs_text
from ui.text import chart_text, shortened

_CHARACTER_WIDTH = 6.6
_MOST_CARRIED = 8


def bar_label(name: str, pixels: float, two_lines: bool, noun: str = "Job") -> str:
    """As much of the name as fits: all of it, else its first word or its number."""
    room = int((pixels - 2) / _CHARACTER_WIDTH)
    if name.isdigit() and len(f"{noun} {name}") + 2 <= room:
        return f"{noun} {name}"
    if len(name) <= room:
        return chart_text(name)
    first, _, rest = name.partition(" ")
    if two_lines and rest and max(len(first), 4) <= room:
        return f"{chart_text(first)}<br>{chart_text(shortened(rest, room))}"
    # Order numbers share their prefix, so the digits tell more than the start does.
    number = re.search(r"\d+(?=\D*$)", first) or re.search(r"\d+", name)
    if number and len(number[0]) <= room:
        return chart_text(first if len(first) <= room and number[0] in first else number[0])
    return chart_text(shortened(name, room)) if room >= 4 else ""


def hover_text(report: Report, job: JobRow, step: StepRow) -> str:
    clock = report.clock
    place = f", step {step.step}" if len(job.steps) > 1 else ""
    paused = step.end - step.start - step.work
    facts = [
        ("Machine", step.machine),
        ("Start", clock.format_time(step.start)),
        ("End", clock.format_time(step.end)),
        ("Due", None if job.due is None else clock.format_time(job.due)),
        ("Late by", clock.format_duration(job.lateness) if job.lateness else None),
        ("Cost", f"{format_number(job.cost)} (weight {format_number(job.weight)})"),
        ("Paused for", clock.format_duration(paused) if paused else None),
        ("Changeover before", clock.format_duration(step.changeover) if step.changeover else None),
        ("Family", job.family),
        ("Needs", needs_text(step.needs)),
        ("Held", "already started" if step.started else "pinned" if step.pinned else None),
        *list({**job.steps[0].extras, **step.extras}.items())[:_MOST_CARRIED],
    ]
    lines = (f"{_safe(heading)}: {_safe(value)}" for heading, value in facts if value)
    return "<br>".join([f"<b>{_safe(job.name)}</b>{place}", *lines])


def _safe(text: str) -> str:
    return chart_text(shortened(text, 60))
