"""Small files for the tests, typed as 'Job|M1|Due / A|3|5', and short ways to look at a reading."""

import io
import re
import zipfile
from fractions import Fraction
from itertools import groupby

import openpyxl

from sheets.reading import Choices, File
from sheets.reading.pipeline import read
from shop.resolve import resolved


def table(text):
    """Numbers become number cells; an apostrophe in front keeps one as text, as in Excel."""

    def cell(typed):
        if re.fullmatch(r"-?\d+(\.\d+)?", typed):
            return float(typed)
        return typed.removeprefix("'") or None

    return [[cell(typed.strip()) for typed in row.split("|")] for row in text.split(" / ")]


def xlsx(jobs=None, edit=None, **sheets):
    """A sheet is typed text or rows. A cell may be (value, number format). `edit` gets the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (({"Sheet1": jobs} if jobs else {}) | sheets).items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(table(rows) if isinstance(rows, str) else rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, tuple):
                    sheet.cell(r, c, value[0]).number_format = value[1]
                elif value is not None:
                    sheet.cell(r, c, value)
    if edit:
        edit(book.worksheets[0])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def rezipped(data, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, change(source.read(name)))
    return stream.getvalue()


def reading(source, **choices):
    return read([File("file", source if isinstance(source, bytes) else xlsx(source))], Choices(**choices))


def shop(source, **choices):
    found = reading(source, **choices)
    assert found.refusals() == []
    return found.shop


def refusal(source, **choices):
    found = reading(source, **choices)
    assert found.shop is None
    return "\n".join(found.refusals())


def notes(source, **choices):
    found = reading(source, **choices)
    assert found.refusals() == []
    return "\n".join(map(str, found.notes))


def question(source, **choices):
    found = reading(source, **choices)
    assert (found.shop, found.mistakes, len(found.questions)) == (None, (), 1)
    return found.questions[0]


def brief(source, **choices):
    """'A: M1 3, M2 4; due 5; w 2 / B: ...', with steps joined by '>'."""

    def step(entry):
        times = ", ".join(f"{machine} {time}" for machine, time in entry.eligible.items())
        return times or f"none {entry.duration}"

    return " / ".join(
        f"{job.name}: {' > '.join(map(step, job.steps))}; due {job.due}"
        + (f"; w {job.weight}" if job.weight != Fraction(1) else "")
        for job in shop(source, **choices).jobs
    )


def routes(source, **choices):
    """'A: Saw 2 > Mill 3 wait 5 / B: ...', as worked out. Steps side by side are joined by '+'."""

    def step(entry):
        times = ", ".join(f"{machine} {time}" for machine, time in entry.eligible.items())
        wait, after = f" wait {entry.wait}" * bool(entry.wait), " after " * bool(entry.after)
        return f"{times or f'none {entry.duration}'}{wait}{after}{' '.join(entry.after)}"

    def route(job):
        stages = groupby(job.steps, lambda entry: entry.number)
        return " > ".join(" + ".join(map(step, stage)) for _, stage in stages)

    return " / ".join(f"{job.name}: {route(job)}" for job in resolved(shop(source, **choices)).jobs)


def csv_files(**tables):
    return [
        File(f"{name}.csv", text.replace(" / ", "\n").replace("|", ",").encode())
        for name, text in tables.items()
    ]
