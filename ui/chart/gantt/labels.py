"""The words on a bar and in its hover. A hover reaches plotly escaped and as data, never as a template."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice

from planning.analysis.slack import little_to_spare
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


class Hovers:
    """What a job's steps have in common is put into words once."""

    def __init__(self, plan: VerifiedPlan) -> None:
        self._plan, self._spare = plan, little_to_spare(plan)
        self._time, self._of_job = cache(plan.time_text), cache(self._job_lines)

    def text(self, step: StepRow) -> str:
        plan, placed = self._plan, self._plan.schedule[step.index]
        number = plan.problem.steps[step.index].job
        job = plan.jobs[number]
        place = f", {_safe(step_text(step.step, step.name))}" if len(job.steps) > 1 or step.name else ""
        where = f"<br>Machine: {_safe(step.machine)}" if step.machine else ""
        when = f"<br>Start: {self._time(placed.start)}<br>End: {self._time(placed.end)}"
        rest = _lines(*self._further_facts(step, job))
        return f"<b>{_safe(job.name)}</b>{place}{where}{when}{self._of_job(number)}{rest}"

    def _further_facts(self, step: StepRow, job: JobRow) -> Iterator[tuple[str, str]]:
        length = self._plan.clock.format_length
        if len(step.spans) > 1:
            yield "Paused for", length(step.end - step.start - step.work)
        if step.changeover:
            yield "Changeover before", length(step.changeover)
        if step.wait:
            yield "Wait after it", length(step.wait)
        if step.after:
            yield "After", ", ".join(step.after)
        if job.product:
            yield "Product", job.product
        if step.quantity is not None:
            yield "To make", format_number(step.quantity)
        if job.family:
            yield "Family", job.family
        if step.needs:
            yield "Needs", needs_text(step.needs)
        if step.started or step.pinned:
            yield "Held", "already started" if step.started else "pinned"
        yield from islice({**job.steps[0].extras, **step.extras}.items(), _MOST_CARRIED)

    def _job_lines(self, number: int) -> str:
        job, due, clock = self._plan.jobs[number], self._plan.shop.jobs[number].due, self._plan.clock
        spare = self._spare.get(number)
        return _lines(
            ("Due", None if due is None else clock.format_moment(due)),
            ("Late by", clock.format_length(job.lateness) if job.lateness else None),
            ("To spare", None if spare is None else f"{clock.format_length(spare)} of working time"),
            ("Cost", f"{clock.format_cost(job.cost)} (weight {format_number(job.weight)})"),
        )


def _lines(*facts: tuple[str, str | None]) -> str:
    return "".join([f"<br>{_safe(heading)}: {_safe(value)}" for heading, value in facts if value])


@lru_cache(maxsize=20_000)
def _safe(text: str) -> str:
    return chart_text(shortened(text, 60))
