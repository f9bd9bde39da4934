"""What the export comes to on paper, worked out from the file alone."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from openpyxl.utils import column_index_from_string

from sample_data.make import machine_shop_week, paper_example, shared_resources
from sample_data.plant import plant
from sheets.export.workbook import export_workbook
from tests.sheets.export.books import opened, planned

DIGIT_INCHES = 0.507 * 11 / 72  # Calibri's, in which a column's width is given


def with_many_columns():
    week, names = machine_shop_week(), tuple(f"Remark {number}" for number in range(12))
    extras = dict.fromkeys(names, "Oakridge Hydraulics, goods inward")
    jobs = (replace(job, steps=(replace(job.steps[0], extras=extras),)) for job in week.jobs[:12])
    return replace(week, jobs=tuple(jobs), extra_columns=names)


@cache
def exported(make):
    return opened(export_workbook(planned(make()), "A long title " * 6))


def pages_across(sheet, scale):
    margins, is_landscape = sheet.page_margins, sheet.page_setup.orientation == "landscape"
    room = ((11.69 if is_landscape else 8.27) - margins.left - margins.right) / scale / DIGIT_INCHES
    widths = [
        entry.width for entry in sheet.column_dimensions.values() for _ in range(entry.min, entry.max + 1)
    ]
    last_repeated = (sheet.print_title_cols or "").rpartition("$")[2]
    pages, used = 1, 0
    for width in widths:
        if used + width > room:
            pages, used = pages + 1, sum(widths[: column_index_from_string(last_repeated)])
        used += width
    return pages


@pytest.mark.parametrize(
    "make", [plant, paper_example, machine_shop_week, shared_resources, with_many_columns]
)
def test_what_is_handed_out_prints_at_nine_points_or_more(make):
    handed_out = [sheet for sheet in exported(make) if sheet.title.startswith(("Schedule", "Chart", "List"))]
    assert len(handed_out) > 2
    for sheet in handed_out:
        cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        scale = 9 / min(cell.font.sz for cell in cells)
        assert scale <= 1 and not any(cell.alignment.shrink_to_fit for cell in cells), sheet.title
        assert pages_across(sheet, scale) <= sheet.page_setup.fitToWidth, sheet.title


def test_the_plant_is_one_page_wide_and_its_chart_a_week_to_a_page():
    workbook = exported(plant)
    assert {sheet.page_setup.fitToWidth for sheet in workbook if sheet.title.startswith(("Sch", "List"))} == {
        1
    }
    chart = workbook["Chart"]
    tops = [0, *(entry.id for entry in chart.row_breaks.brk), chart.max_row]
    heights = [chart.row_dimensions[row + 1].height for row in range(chart.max_row)]
    room = 72 * (8.27 - chart.page_margins.top - chart.page_margins.bottom)
    assert len(tops) - 1 == 5 and all(sum(heights[top:end]) <= room for top, end in pairwise(tops))
    days = [cell.value for cell in chart[5] if cell.value]
    assert days == ["Mon 1 Mar", "Tue 2 Mar", "Wed 3 Mar", "Thu 4 Mar", "Fri 5 Mar"]


def test_a_small_shops_chart_is_exact():
    assert exported(machine_shop_week)["Chart"]["A2"].value == "Each column is 30 minutes."
