"""Puts the sheets together."""

from sheets.export.chart import write_chart
from sheets.export.inputs import write_inputs
from sheets.export.schedule import write_record, write_schedule
from sheets.export.step_columns import StepColumns
from sheets.export.work_lists import write_work_lists
from sheets.export.writer import Writer
from shop.model import Shop
from shop.verified import VerifiedPlan


def export_workbook(plan: VerifiedPlan, title: str = "") -> bytes:
    """The schedule, its chart, the work lists and the input. It uploads again as the same problem."""
    book, columns = Writer(title or "Production plan"), StepColumns(plan)
    write_schedule(book, plan, columns)
    write_chart(book, plan)
    write_work_lists(book, plan, columns)
    write_inputs(book, plan.shop)
    write_record(book, plan)
    return book.close()


def input_workbook(shop: Shop) -> bytes:
    """The input sheets alone. The shop may still hold mistakes."""
    book = Writer()
    write_inputs(book, shop)
    return book.close()
