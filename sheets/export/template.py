"""The workbook that a planner starts from: a small example, the optional sheets, and what they mean."""

from collections.abc import Iterable
from fractions import Fraction

from sheets.columns import Column
from sheets.export.inputs import write_inputs
from sheets.export.writer import CELL, HEADING, NOTE, TEXT, TITLE, Style, Writer
from sheets.job_columns import JOB_COLUMNS
from sheets.rule_sheets import RULE_SHEETS
from shop.model import Shop, ShopJob, ShopStep, TimeUnit

_MACHINES = ("Lathe", "Mill 1", "Mill 2")
_JOBS = [
    ("Shaft", (3, None, None), 4, 2),
    ("Bracket", (None, 2, 3), 3, 1),
    ("Flange", (2, 4, 4), 4, 3),
    ("Housing", (None, 5, 6), 6, 2),
]

_Line = tuple[str, str, str]  # of the Read me: a column or setting, its meaning, and an example
_TIMES = (
    "Processing time",
    "One column for each machine, under this heading: the job's time on it, or a dash if it cannot "
    "do the job. Each job runs on one of its machines. Insert columns for more machines.",
    "2.5",
)
_OTHERS = ("Anything else", "Customer, Quantity and the like are carried through to the plan.", "")
_SETTINGS = [
    ("Time unit", "minutes, hours or days. If you change it, change the heading in Jobs too.", "hours"),
    (
        "Plan start",
        "When time 0 is. With dates and no plan start, it is the start of today.",
        "2027-03-01 06:00",
    ),
    ("Time horizon", "Every job must end by then. Leave it out for no limit.", "80"),
    ("Date order", "day first or month first, for dates typed as text.", "day first"),
    ("Objective", "weighted tardiness, or weighted completion time.", "weighted tardiness"),
    ("Undated jobs", "last, to plan them where they delay no other job; or leave out.", "last"),
    ("Time columns", "steps, if a job passes every machine's column from left to right.", "alternatives"),
]
_ROUTINGS = [
    ("Product", "Jobs that name it, with a Quantity and no times, take these steps.", "Pin"),
    ("Step, Machine", "One row for each step, or for each machine or group that can do it.", "10, Mills"),
    (
        "Setup, Time per piece",
        "As in Jobs. Duration, Rate, Operation, Wait and Needs may stand here too.",
        "0.5, 0.05",
    ),
]
_WRAPPED: Style = TEXT | CELL | {"text_wrap": True}
_MEANING_WIDTH = 68


def template_shop() -> Shop:
    jobs = []
    for name, times, due, weight in _JOBS:
        step = ShopStep(times={m: Fraction(time) for m, time in zip(_MACHINES, times, strict=True) if time})
        jobs.append(ShopJob(name, (step,), Fraction(due), Fraction(weight)))
    return Shop(_MACHINES, tuple(jobs), TimeUnit.HOURS)


def template_workbook() -> bytes:
    book = Writer("Duewise template")
    _read_me(book)
    write_inputs(book, template_shop(), with_empty_sheets=True)
    return book.close()


def _guide() -> dict[str, list[_Line]]:
    explained = [column for column in JOB_COLUMNS if column.meaning]
    job, *terms = _lines(column for column in explained if column.basic)
    return {
        "Jobs: all that you need": [job, _TIMES, *terms],
        "Jobs: columns that you may add": [*_lines(c for c in explained if not c.basic), _OTHERS],
        "Routings: the steps of each product (optional)": _ROUTINGS,
        "Settings": _SETTINGS,
        **{
            f"{name}: {sheet.purpose} (optional)": _lines(sheet.columns)
            for name, sheet in RULE_SHEETS.items()
            if name != "Set aside"
        },
    }


def _lines(columns: Iterable[Column]) -> list[_Line]:
    lines: list[_Line] = []
    for column in columns:
        if column.meaning:
            lines.append((column.heading, column.meaning, column.example))
        else:
            heading, meaning, example = lines.pop()
            lines.append((f"{heading}, {column.heading}", meaning, example))
    return lines


def _read_me(book: Writer) -> None:
    sheet = book.sheet("Read me")
    for column, width in enumerate((18, _MEANING_WIDTH, 22)):
        sheet.set_width(column, width)
    book.write(sheet, 0, 0, "How to fill in this workbook", TITLE)
    book.write(
        sheet,
        1,
        0,
        "Fill in the Jobs sheet and upload the file. The other sheets may stay as they are.",
        NOTE,
    )
    sheet.heights[0] = 26
    row = 2
    for section, entries in _guide().items():
        sheet.heights[row] = 8
        book.write_across(sheet, row + 1, range(2), section, TEXT, HEADING)
        book.write(sheet, row + 1, 2, "Example", TEXT, HEADING)
        row += 2
        for name, meaning, example in entries:
            book.write(sheet, row, 0, name, _WRAPPED, {"bold": True})
            book.write(sheet, row, 1, meaning, _WRAPPED)
            book.write(sheet, row, 2, example, _WRAPPED, NOTE)
            sheet.heights[row] = 4 + 13 * -(-len(meaning) // (_MEANING_WIDTH + 4))
            row += 1
    sheet.fit_to_pages(1)
