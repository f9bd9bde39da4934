"""The workbook that a planner starts from: a small example, the optional sheets, and what they mean."""

from fractions import Fraction

from sheets.clock import Clock
from sheets.export.book import CELL, HEADING, NOTE, TEXT, TITLE, Book, Style
from sheets.export.inputs import write_inputs
from sheets.shop import Shop, ShopJob, ShopStep, TimeUnit

_MACHINES = ("Lathe", "Mill 1", "Mill 2")
_JOBS = [
    ("Shaft", (3, None, None), 4, 2),
    ("Bracket", (None, 2, 3), 3, 1),
    ("Flange", (2, 4, 4), 4, 3),
    ("Housing", (None, 5, 6), 6, 2),
]

# Section -> (column or setting, meaning, example)
_GUIDE = {
    "Jobs: all that you need": [
        ("Job", "One row for each job. Replace the examples with your own.", "Shaft"),
        (
            "Processing time",
            "One column for each machine, under this heading: the job's time on it, or a dash if it cannot "
            "do the job. Each job runs on one of its machines. Insert columns for more machines.",
            "2.5",
        ),
        ("Due date", "A number in the time unit, or a date. A date alone means the end of that day.", "12"),
        ("Weight", "What each unit of lateness costs: the higher, the more the job matters.", "3"),
    ],
    "Jobs: columns that you may add": [
        ("Release", "The earliest start. A date alone means the start of that day.", "2027-03-02"),
        ("Step", "Rows with the same job name run in step order, each after the one before.", "2"),
        ("Family", "The material, colour or tooling that Changeovers refers to.", "Steel"),
        (
            "Needs",
            "Resources held while the job works. Capacity says how many there are.",
            "Operator: 2, Crane",
        ),
        ("Duration", "The time of a step that uses no machine, only its Needs.", "1.5"),
        ("Pinned machine", "The machine that the job must run on.", "Mill 1"),
        ("Pinned start", "The moment at which it must start.", "2027-03-02 08:00"),
        ("Anything else", "Customer, Quantity and the like are carried through to the plan.", ""),
    ],
    "Settings": [
        ("Time unit", "minutes, hours or days. If you change it, change the heading in Jobs too.", "hours"),
        (
            "Plan start",
            "When time 0 is. With dates and no plan start, it is the start of today.",
            "2027-03-01 06:00",
        ),
        ("Time horizon", "Every job must end by then. Leave it out for no limit.", "80"),
        ("Date order", "day first or month first, for dates typed as text.", "day first"),
        ("Objective", "weighted tardiness, or weighted completion time.", "weighted tardiness"),
    ],
    "Shifts: weekly working hours (optional)": [
        (
            "Machine",
            "A machine, or all for those with no rows of their own. With no row it never closes.",
            "all",
        ),
        ("Days", "The days on which the shift begins.", "Mon-Fri"),
        (
            "From, To",
            "May run over midnight. Work pauses at the end and resumes in the next shift.",
            "06:00, 14:00",
        ),
    ],
    "Downtime: maintenance, breakdowns and holidays (optional)": [
        ("Machine", "A machine, or all.", "Lathe"),
        (
            "From, To",
            "Closed from the one up to the other. From 0 for a machine that is free only later.",
            "0, 4",
        ),
        ("Work may pause", "no: no job may span it. yes: a job waits and resumes, as over a holiday.", "no"),
    ],
    "Changeovers: time between families (optional)": [
        ("Machine", "Blank for all machines, except those with their own row for the pair.", ""),
        ("From, To", "The two families. From (start) is before a machine's first job.", "Steel, Brass"),
        ("Time", "Open time that the machine needs in between. A pair that is not listed takes none.", "0.5"),
    ],
    "Capacity: operators, tools, and machines with several units (optional)": [
        ("Resource", "A name from Needs, or a machine. Whatever is not listed has 1 unit.", "Operator"),
        ("Units", "How many are at hand.", "3"),
        ("From, To", "Blank for always. Later rows override earlier ones.", "8, 16"),
    ],
}
_WRAPPED: Style = TEXT | CELL | {"text_wrap": True}
_MEANING_WIDTH = 68


def template_shop() -> Shop:
    jobs = []
    for name, times, due, weight in _JOBS:
        step = ShopStep(times={m: Fraction(time) for m, time in zip(_MACHINES, times, strict=True) if time})
        jobs.append(ShopJob(name, (step,), Fraction(due), Fraction(weight)))
    return Shop(_MACHINES, tuple(jobs), TimeUnit.HOURS)


def template_workbook() -> bytes:
    shop = template_shop()
    book = Book(Clock.of(shop), "Duewise template")
    _read_me(book)
    write_inputs(book, shop, with_empty_sheets=True)
    return book.close()


def _read_me(book: Book) -> None:
    sheet = book.sheet("Read me")
    for column, width in enumerate((18, _MEANING_WIDTH, 22)):
        sheet.set_column(column, column, width)
    book.write(sheet, 0, 0, "How to fill in this workbook", TITLE)
    book.write(
        sheet,
        1,
        0,
        "Fill in the Jobs sheet and upload the file. The other sheets may stay as they are.",
        NOTE,
    )
    sheet.set_row(0, 26)
    row = 2
    for section, entries in _GUIDE.items():
        sheet.set_row(row, 8)
        book.write_across(sheet, row + 1, range(2), section, TEXT, HEADING)
        book.write(sheet, row + 1, 2, "Example", TEXT, HEADING)
        row += 2
        for name, meaning, example in entries:
            book.write(sheet, row, 0, name, _WRAPPED, {"bold": True})
            book.write(sheet, row, 1, meaning, _WRAPPED)
            book.write(sheet, row, 2, example, _WRAPPED, NOTE)
            sheet.set_row(row, 4 + 13 * -(-len(meaning) // (_MEANING_WIDTH + 4)))
            row += 1
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 1)
