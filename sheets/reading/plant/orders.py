"""From drafts to the jobs that are planned: routings are joined, and finished and undated work is settled."""

from collections.abc import Iterable
from dataclasses import replace

from sheets.job_columns import RUNS, Role
from sheets.reading import marks
from sheets.reading.cells import Row
from sheets.reading.drafts import EVERYTHING, JobDraft
from sheets.reading.findings import listed, quoted
from sheets.reading.jobs import JobsReader
from sheets.reading.ledger import Fate
from sheets.reading.outcome import Mistake, Question
from shop.model import Routing, ShopJob, ShopStep
from shop.routings import routed_steps
from shop.text import printable


class Routings:
    """The products' routings. A mistake in one counts only if an order takes it."""

    def __init__(self, routings: Iterable[Routing] = ()) -> None:
        self.usable = {routing.product: routing for routing in routings}
        self.mistakes: dict[str, list[Mistake]] = {}
        self.names = marks.Names(self.usable)

    @classmethod
    def read(cls, reader: JobsReader, rows: dict[int, Row]) -> "Routings":
        findings = reader.findings
        earlier, findings.mistakes = findings.mistakes, {}
        reader.read(rows)
        found, findings.mistakes = findings.mistakes, earlier
        faulty = {product for mistake in found for product in mistake.jobs}
        routings = cls(
            Routing(name, draft.job().steps) for name, draft in reader.drafts.items() if name not in faulty
        )
        for mistake in found:
            for product in mistake.jobs:
                routings.mistakes.setdefault(product, []).append(mistake)
                routings.names.add(product)
            if not mistake.jobs:
                findings.mistakes[mistake] = None
        return routings


def with_routings(reader: JobsReader, routings: Routings | None) -> list[ShopJob]:
    """One job for each draft."""
    findings, jobs = reader.findings, []
    orders_of: dict[str, list[str]] = {}
    for draft in reader.drafts.values():
        job = draft.job()
        if routings is not None and not draft.has_times:
            wanted = job.product if Role.PRODUCT in reader.columns else job.name
            product = routings.names.find(wanted or "")
            if product in routings.usable:
                job = _routed(job, draft, routings.usable[product or ""], reader)
            elif product is not None:
                orders_of.setdefault(product, []).append(job.name)
                draft.unread.add(EVERYTHING)
            else:
                lack = (
                    f"is for {quoted(wanted)}, which has no routing"
                    if wanted
                    else "has no product and no times"
                )
                _refuse(draft, lack, "Add its steps to Routings, or give the job times of its own.", reader)
        jobs.append(job)
    for product, names in orders_of.items():
        mistakes = routings.mistakes[product] if routings else []
        findings.mistakes |= dict.fromkeys(replace(mistake, jobs=tuple(names)) for mistake in mistakes)
    return jobs


def _routed(job: ShopJob, draft: JobDraft, routing: Routing, reader: JobsReader) -> ShopJob:
    steps: list[ShopStep] = []
    for order in job.steps:
        own = [step for step in routing.steps if step.number == order.number or not draft.numbered]
        if own and len(job.steps) == 1:
            own = [step for step in routing.steps if step.number >= own[0].number]
        if draft.numbered:
            text = (
                "An order with one Step is planned from that step of its routing on; with several, for those."
            )
            reader.findings.note(
                text, reader.place(draft.row, Role.STEP), doubtful=True, topic="order's step"
            )
        if not own:
            lack = f"has a step {order.number}, which the routing of {quoted(routing.product)} has not"
            _refuse(draft, lack, "Add it to Routings, or correct the number.", reader)
        steps += routed_steps(replace(routing, steps=tuple(own)), order)
        if not draft.numbered:
            break
    for role in (Role.SETUP, Role.WAIT, Role.PINNED_MACHINE, Role.MACHINES, *RUNS):
        if not marks.is_blank(reader.layout.table.rows[draft.row].get(reader.columns.get(role, -1))):
            title = quoted(reader.layout.title(reader.columns[role]))
            text = f"{title} has no effect on a job that takes its steps from a routing."
            reader.findings.note(text, reader.place(draft.row, role), doubtful=True, topic=text)
    return replace(job, steps=tuple(steps) or job.steps, product=routing.product)


def _refuse(draft: JobDraft, lack: str, cure: str, reader: JobsReader) -> None:
    place = reader.place(draft.row, Role.PRODUCT)
    mistake = Mistake(f"Job {quoted(draft.name)} {lack}.", *place, cure, "no routing", (draft.name,))
    reader.findings.mistakes[mistake] = None
    draft.unread.add(EVERYTHING)


def without_finished(jobs: list[ShopJob], reader: JobsReader) -> list[ShopJob]:
    kept = []
    for job in jobs:
        steps = tuple(step for step in job.steps if not _is_finished(step, job))
        if len(steps) < len(job.steps):
            draft = reader.drafts[job.name]
            open_rows = {draft.row_of(step) for step in steps}
            for each in draft.steps.values():
                reader.ledger.leave_out(each.rows if open_rows.isdisjoint(each.rows) else (), Fate.FINISHED)
            job = replace(job, steps=steps)
        if steps or not reader.drafts[job.name].steps:
            kept.append(job)
    return kept


def _is_finished(step: ShopStep, job: ShopJob) -> bool:
    """An order for no pieces needs no inspection or outside work either. A negative quantity is a fault."""
    nothing_ordered = step.quantity == 0 and any(other.bases for other in job.steps)
    return (step.is_finished or nothing_ordered) and (step.quantity or 0) >= 0


def without_undated(jobs: list[ShopJob], reader: JobsReader) -> list[ShopJob]:
    """Or with them, if they are to run last, or while that is a question."""
    findings = reader.findings
    unread = {EVERYTHING, Role.DUE.value}
    undated = [job.name for job in jobs if job.due is None and not reader.drafts[job.name].unread & unread]
    if not undated or findings.choices.undated_last:
        return jobs
    if findings.choices.undated_last is False:
        reader.ledger.leave_out((row for name in undated for row in reader.drafts[name].rows), Fate.UNDATED)
        gone = set(undated)
        return [job for job in jobs if job.name not in gone]
    names = listed(undated, most=5)
    who = f"Job {names} has" if len(undated) == 1 else f"{len(undated):,} jobs, {names}, have"
    findings.ask(
        Question(
            f"{printable(who)} no due date. What is to be done with such jobs?",
            *reader.place(reader.drafts[undated[0]].row, Role.DUE),
            cure="Enter one, or set Undated jobs to last or to leave out.",
            choice="undated_last",
            options=(("Plan them where they delay no other job", True), ("Leave them out", False)),
        )
    )
    return jobs
