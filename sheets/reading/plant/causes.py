"""Mistakes by cause, and jobs that are set aside for theirs."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from sheets.reading.findings import Findings
from sheets.reading.jobs import NO_JOB_NAME
from sheets.reading.outcome import Mistake, MistakeGroup, Question
from sheets.reading.times import NO_TIME
from shop.links import awaited
from shop.model import SetAside, Shop

_EXAMPLES = 100
_CURES = {
    NO_TIME: Question(
        "",
        cure="To plan them as steps of no time, set Rows with no time to take no time.",
        choice="blank_times_are_zero",
        options=(("Plan them as steps of no time", True),),
    ),
    NO_JOB_NAME: Question(
        "",
        cure="To plan without them, set Rows with no job to leave out.",
        choice="skip_nameless_rows",
        options=(("Leave these rows out", True),),
    ),
}


def grouped(mistakes: Iterable[Mistake]) -> tuple[MistakeGroup, ...]:
    """The largest group first."""
    by_cause: dict[str, list[Mistake]] = {}
    for mistake in mistakes:
        if mistake.cause:
            by_cause.setdefault(mistake.cause, []).append(mistake)
    groups = []
    for cause, same in by_cause.items():
        rows = {(mistake.sheet, mistake.cell.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")) for mistake in same}
        jobs = dict.fromkeys(job for mistake in same for job in mistake.jobs)
        curable = all(mistake.jobs for mistake in same)
        groups.append(
            MistakeGroup(cause, len(rows), tuple(same[:_EXAMPLES]), tuple(jobs) * curable, _CURES.get(cause))
        )
    return tuple(sorted(groups, key=lambda group: -group.rows))


def with_jobs_set_aside(shop: Shop, wanted: Collection[str], findings: Findings) -> Shop:
    """Those of the wanted jobs that have a mistake today, and all that wait for them."""
    reasons: dict[str, str] = {}
    for mistake in findings.mistakes:
        for name in mistake.jobs:
            if name in wanted:
                reasons.setdefault(
                    name, f"{mistake.place}: {mistake.text}" if mistake.place else mistake.text
                )
    waiting: dict[str, list[str]] = {}
    for job in shop.jobs if reasons else ():
        for name in awaited(job):
            waiting.setdefault(name, []).append(job.name)
    pending = list(reasons)
    while pending:
        for later in waiting.get(name := pending.pop(), ()):
            if later not in reasons:
                reasons[later] = f"It waits for job {name}, which is set aside."
                pending.append(later)
    listed = {job.name for job in shop.jobs}
    jobs = tuple(job for job in shop.jobs if job.name not in reasons)
    # The mistakes of a job that was left out for another reason no longer matter either.
    kept = {job.name for job in jobs}
    findings.mistakes = {m: None for m in findings.mistakes if not m.jobs or kept.intersection(m.jobs)}
    earlier = (entry for entry in shop.set_aside if entry.job not in listed)
    return replace(shop, jobs=jobs, set_aside=(*earlier, *(SetAside(*entry) for entry in reasons.items())))
