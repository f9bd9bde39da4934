"""After and Before, once every job's name is known."""

from dataclasses import replace
from functools import cache

from sheets.job_columns import Role
from sheets.reading import marks
from sheets.reading.findings import Place, quoted
from sheets.reading.jobs import JobsReader
from sheets.reading.outcome import Question
from sheets.reading.plant.selection import Selection
from shop.model import ShopJob, ShopStep


def linked(jobs: list[ShopJob], reader: JobsReader, selection: Selection) -> list[ShopJob]:
    """A link to a job that is closed, finished or left out holds nothing up."""
    if not {Role.AFTER, Role.BEFORE} & reader.columns.keys():
        return jobs
    planned = {job.name for job in jobs}
    known = marks.Names([*reader.drafts, *selection.closed, *selection.items])
    split = cache(lambda text: marks.split_names(text, known))

    def named(text: str, place: Place) -> list[str]:
        if text not in known.exact and (marks.is_blank(text) or text == "0"):
            return []
        found = []
        for name in split(text):
            if name not in known.exact:
                _ask_about(name, place, reader)
            found += [name] if name in planned else selection.items.get(name, [])
        return [name for name in found if name in planned]

    ahead: dict[str, list[str]] = {}
    for job in jobs:
        for text, row in reader.drafts[job.name].before.items():
            for later in named(text, reader.place(row, Role.BEFORE)):
                ahead.setdefault(later, []).append(job.name)

    def with_links(job: ShopJob, step: ShopStep) -> ShopStep:
        names = ahead.get(job.name, []) if step.number == job.steps[0].number else []
        for text in step.after:
            names = [*names, *named(text, reader.place(reader.drafts[job.name].row_of(step), Role.AFTER))]
        return replace(step, after=tuple(dict.fromkeys(names))) if names or step.after else step

    return [replace(job, steps=tuple(with_links(job, step) for step in job.steps)) for job in jobs]


def _ask_about(name: str, place: Place, reader: JobsReader) -> None:
    findings = reader.findings
    if findings.choices.unlisted_are_finished:
        text = f"Links to jobs that are not in the list, such as {quoted(name)}, hold nothing up."
        findings.note(text, place, topic="unlisted jobs")
        return
    findings.ask(
        Question(
            f"There is no job {quoted(name)}. Are jobs that are named here and not listed already finished?",
            *place,
            cure="Correct the name, or set Unlisted jobs to finished.",
            choice="unlisted_are_finished",
            options=(("Yes, they hold nothing up", True),),
        )
    )
