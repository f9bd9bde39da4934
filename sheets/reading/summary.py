"""What was read and what was left out, in sentences."""

from sheets.reading.findings import Findings, listed, quoted
from sheets.reading.ledger import Fate
from sheets.reading.plant.selection import Selection
from shop.availability import runs_round_the_clock
from shop.model import Shop
from shop.text import count

_SAID_ELSEWHERE = (Fate.NO_JOB, Fate.HIDDEN, Fate.SET_ASIDE)


def summary(shop: Shop) -> str:
    steps = sum(len(job.steps) for job in shop.jobs)
    stepped = steps > len(shop.jobs)
    parts = [count(len(shop.jobs), "job") + (f" of {steps:,} steps" if stepped else "")]
    parts += [count(len(shop.machines), "machine")] if shop.machines else []
    parts += [f"in {shop.unit.value}"] if shop.unit else []
    sentences = [", ".join(parts) + "."]
    if shop.machines:
        sentences.append(f"Each {'step' if stepped else 'job'} runs on one of its machines.")
    rules = {
        "routings": shop.routings,
        "machine groups": shop.groups,
        "shifts": shop.shifts,
        "downtime": shop.downtime,
        "holidays": shop.holidays,
        "changeovers": shop.changeovers,
        "capacities": shop.capacity,
    }
    if any(rules.values()):
        sentences.append(f"With {listed(name for name, rows in rules.items() if rows)}.")
    return " ".join(sentences)


def mention_left_out(shop: Shop, jobs: Selection, routings: Selection | None, findings: Findings) -> None:
    for selection in filter(None, (jobs, routings)):
        fates = selection.ledger.left_out()
        if parts := [fate.of(len(rows)) for fate, rows in fates.items() if fate not in _SAID_ELSEWHERE]:
            findings.note(f"Left out: {listed(parts)}.", selection.layout.table.sheet.whole)
    if shop.set_aside:
        names = listed((quoted(entry.job) for entry in shop.set_aside), most=21)
        findings.note(f"Set aside, and not planned: {names}.", doubtful=True)
    if runs_round_the_clock(shop) and not findings.context.can_ask:  # the app offers working hours
        findings.note("There are no Shifts, so the machines work day and night, weekends included.")
