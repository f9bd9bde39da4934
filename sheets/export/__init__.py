"""Workbooks out: the plan to hand out, and the input as edited.

The writers are imported on use, so that reading an export's record does not load them.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sheets.report import Report
    from sheets.shop import Shop


def export_workbook(report: "Report", title: str = "") -> bytes:
    """The schedule, its chart, the work lists and the input. It uploads again as the same problem."""
    from sheets.export import book, chart, inputs, schedule, work_lists

    workbook = book.Book(report.clock, title or "Production plan")
    schedule.write_schedule(workbook, report)
    chart.write_chart(workbook, report)
    work_lists.write_work_lists(workbook, report)
    inputs.write_inputs(workbook, report.shop)
    schedule.write_record(workbook, report)
    return workbook.close()


def input_workbook(shop: "Shop") -> bytes:
    """The input sheets alone. The shop may still hold mistakes."""
    from sheets.clock import Clock
    from sheets.export import book, inputs

    workbook = book.Book(Clock.of(shop))
    inputs.write_inputs(workbook, shop)
    return workbook.close()
