"""An export and the template, after a planner has worked on them in Excel."""

import io
from dataclasses import replace
from datetime import date
from fractions import Fraction

import openpyxl
import pytest

from sample_data.make import machine_shop_week
from sheets.export.template import template_workbook
from sheets.export.workbook import export_workbook
from shop.conversion import convert
from shop.verified import verify_schedule
from solver.construct.dispatch import dispatch
from tests.sheets.export.books import opened, planned, saved
from tests.sheets.reading.files import notes, reading, refusal, shop

SHOP = shop("Job|Saw (h)|Mill (h)|Due|Weight|Customer / A|3|[4.5]|5|2|North / B|1|2|6|1|South")
MADE = verify_schedule(convert(SHOP), dispatch(convert(SHOP).problem))
EXPORT = export_workbook(MADE)


def edited(data, sheet="Jobs", **cells):
    book, stream = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    target = book[sheet] if sheet in book else book.create_sheet(sheet)
    for address, value in cells.items():
        target[address] = value
    book.save(stream)
    return stream.getvalue()


def test_an_untouched_export_keeps_unticked_times_and_its_plan():
    found = reading(EXPORT)
    assert (found.shop, found.operations, found.notes) == (SHOP, MADE.operations, ())
    step = found.shop.jobs[0].steps[0]
    assert (step.times["Mill"], step.unticked) == (Fraction(9, 2), {"Mill"})


def test_edits_to_the_jobs_are_read_and_the_old_plan_comes_along():
    found = reading(edited(EXPORT, C3=4, D4=9, A5="Rush", B5="90 min", D5=2))
    assert found.shop.jobs[0].steps[0].eligible == {"Saw": 3, "Mill": 4}
    assert found.shop.jobs[1] == replace(SHOP.jobs[1], due=9)
    assert found.shop.jobs[2].steps[0].times == {"Saw": Fraction(3, 2)}
    assert found.operations == MADE.operations


def test_columns_sheets_and_totals_may_be_added():
    assert shop(edited(EXPORT, G2="Release", G3=2)).jobs[0].release == 2
    assert shop(edited(EXPORT, G1="Lathe", G3=2, G4="-")).machines == ("Saw", "Mill", "Lathe")
    assert shop(edited(EXPORT, A5="Total", B5="=SUM(B3:B4)")) == SHOP
    downtime = edited(EXPORT, "Downtime", A1="Machine", B1="From", C1="To", A2="Saw", B2=0, C2=2)
    assert len(shop(downtime).downtime) == 1


def test_a_mistake_made_in_an_export_names_its_cell():
    assert "Sheet Jobs, cell B4" in refusal(edited(EXPORT, B4="1..5"))


def test_the_template_is_read_as_carefully_as_any_file():
    template = template_workbook()
    assert reading(template).notes == ()
    assert "starts today" in notes(
        edited(template, "Downtime", A2="all", B2=date(2027, 3, 1), C2=date(2027, 3, 1))
    )
    assert 'Not used: "Mine"' in notes(
        edited(template, "Mine", A1="Job", B1="Saw", C1="Due", A2="Z", B2=1, C2=1)
    )


@pytest.mark.parametrize(
    ("sheet", "heading"), [("Schedule", "Start"), ("Schedule", "Due"), ("List Saw", "Done")]
)
def test_an_edit_that_is_not_read_back_is_mentioned(sheet, heading):
    (cell,) = (cell for row in opened(EXPORT)[sheet] for cell in row if cell.value == heading)
    found = reading(edited(EXPORT, sheet, **{cell.offset(row=1).coordinate: 7}))
    assert (found.shop, found.operations) == (SHOP, MADE.operations)
    assert [note.text.partition(":")[0] for note in found.notes if note.doubtful] == [
        f'Edits on "{sheet}" are ignored'
    ]


def test_sorting_filtering_and_saving_again_are_no_edits():
    book = opened(export_workbook(planned(machine_shop_week())))
    sheet = book["Schedule"]
    _, *rows = sheet[sheet.auto_filter.ref]
    for row, values in zip(rows, [[cell.value for cell in row] for row in reversed(rows)], strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value = float(f"{value:.15g}") if isinstance(value, float) else value
    sheet.row_dimensions[rows[1][0].row].hidden = True
    del book["Chart"]
    assert not [note for note in reading(saved(book)).notes if note.doubtful]
