"""The sheet that an export opens on when times vary: what to expect of each job."""

from sheets.export.step_columns import StepColumns
from sheets.export.writer import CENTRED, NOTE, NUMBER, TEXT, TITLE, SheetColumn, Writer, filled
from shop.expectation import Expectation
from shop.text import chance_text

_TERMS = (
    "A job is as likely to end before its likely finish as after it. Its safe finish holds nine times "
    "in ten. The sheets Schedule and Chart show what happens if no time varies."
)


def write_forecast(book: Writer, expectation: Expectation, make: StepColumns) -> None:
    sheet = book.sheet("Forecast")
    outlooks = sorted(
        expectation.jobs, key=lambda row: 2 if row.chance_on_time is None else row.chance_on_time
    )
    chances = [row.chance_on_time for row in outlooks]
    columns = [
        SheetColumn("Job", [row.job.name for row in outlooks], TEXT | {"bold": True}, width=14),
        *filled(SheetColumn("Product", [row.job.product for row in outlooks])),
        *make.due_date([row.job.steps[0] for row in outlooks]),
        SheetColumn("Weight", [row.job.weight for row in outlooks], NUMBER),
        *filled(
            SheetColumn(
                "Chance on time",
                [None if chance is None else chance_text(chance) for chance in chances],
                CENTRED,
                marked=[chance is not None and chance < 0.5 for chance in chances],
                width=16,
            )
        ),
        make.moments("Likely finish", [row.likely_finish for row in outlooks]),
        make.moments("Safe finish", [row.safe_finish for row in outlooks]),
    ]
    first, *others = expectation.sentences
    lines = [(book.title, TITLE), (first, {"bold": True}), (" ".join(others), NOTE), (_TERMS, NOTE)]
    lines += [(missed, {"bold": True}) for missed in expectation.plan.missed_promises]
    sheet.heights[len(lines)] = 8
    book.table(sheet, len(lines) + 1, columns, filtered=True, naming=1)
    for row, (text, style) in enumerate(lines):
        book.write_wrapped(sheet, row, range(sheet.columns_on_first_page), text, style)
