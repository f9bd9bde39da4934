"""Puts the sheets together."""

import secrets

from sheets import record
from sheets.export.chart import write_chart
from sheets.export.forecast import write_forecast
from sheets.export.inputs import write_inputs
from sheets.export.schedule import write_schedule
from sheets.export.step_columns import StepColumns
from sheets.export.work_lists import write_work_lists
from sheets.export.writer import Writer
from shop.expectation import Expectation
from shop.model import Shop
from shop.plan import Progress
from shop.scenario import Origin, Scenario, Snapshot
from shop.verified import VerifiedPlan


def export_workbook(
    plan: VerifiedPlan,
    title: str = "",
    source: str = "",
    origin: Origin | None = None,
    expectation: Expectation | None = None,
) -> bytes:
    """The schedule, its chart, the work lists and the input. It uploads again as the same problem.

    `source` is the id of the saved plan, to which edits in the workbook go back.
    """
    book, columns = Writer(title or "Production plan"), StepColumns(plan)
    if expectation:
        write_forecast(book, expectation, columns)
    write_schedule(book, plan, columns)
    write_chart(book, plan)
    write_work_lists(book, plan, columns, expectation)
    results, snapshot = book.fingerprints(), _snapshot(source, plan.shop, plan.source.progress, origin)
    write_inputs(book, plan.shop)
    _write_record(
        book,
        record.Record(
            plan.operations, plan.conversion.now, plan.clock, snapshot=snapshot, fingerprints=results
        ),
    )
    return book.close()


def data_workbook(scenario: Scenario, source: str) -> bytes:
    """The input sheets of a saved plan, to be edited and brought back to it."""
    book = Writer()
    write_inputs(book, scenario.shop)
    snapshot = _snapshot(source, scenario.shop, scenario.progress, scenario.origin)
    _write_record(book, record.Record(snapshot=snapshot))
    return book.close()


def input_workbook(shop: Shop) -> bytes:
    """The input sheets alone. The shop may still hold mistakes."""
    book = Writer()
    write_inputs(book, shop)
    return book.close()


def _snapshot(source: str, shop: Shop, progress: Progress, origin: Origin | None) -> Snapshot:
    return Snapshot(source, secrets.token_hex(8), shop, progress, origin)


def _write_record(book: Writer, kept: record.Record) -> None:
    sheet, plain = book.sheet(record.SHEET), book.format()
    for row, fields in enumerate(record.record_rows(kept)):
        for column, text in enumerate(fields):
            sheet.put(row, column, text, plain)
    sheet.worksheet.sheet_state = "hidden"
