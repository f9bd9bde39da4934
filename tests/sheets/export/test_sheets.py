from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from io import BytesIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from sample_data.make import machine_shop_week, paper_example, shared_resources
from sheets.export.slots import MOST_CELLS
from sheets.export.workbook import export_workbook
from shop.model import Capacity, TimeUnit
from tests.sheets.export.books import opened, planned, rows
from tests.shop.shops import DAY_SHIFT, dated, job, plan, report, shop

# The paper's Table 3: each machine's jobs in order.
TABLE_3 = {"1": ["6", "1"], "2": ["3"], "3": ["4", "8"], "4": ["9", "10"], "5": ["2"], "6": ["5", "7"]}


def papers_export():
    table_3 = [(name, m, 3 * i, 3 * i + 3) for m, names in TABLE_3.items() for i, name in enumerate(names)]
    return opened(export_workbook(report(paper_example(), plan(*table_3), Fraction(3))))


def test_it_opens_on_the_schedule_with_its_figures():
    sheet = papers_export().active
    assert sheet.title == "Schedule"
    assert rows(sheet)[2:5] == [
        ["Weighted tardiness", 3],
        ["How good it is", "Proven best"],
        ["Late jobs", "1 of 10"],
    ]
    assert ["1", "1", 3, 6, 3, 3, 1, 3] in rows(sheet)


def test_a_missed_promise_stands_among_the_figures():
    kept = replace(job("x", due=9, A=3), promised=Fraction(3))
    missed = replace(job("y", due=9, B=5), promised=Fraction(4))
    both = report(shop(kept, missed), plan(("x", "A", 0, 3), ("y", "B", 0, 5)))
    assert ["Missed promises", "y"] in rows(opened(export_workbook(both)).active)[:8]
    assert not any("Missed promises" in row for row in rows(papers_export().active))


def test_the_headline_is_a_number_that_shows_its_unit():
    assert papers_export().active["C3"].number_format == '#,##0" days"'
    cell = opened(export_workbook(planned(shop(job("x", due=0, A=327_572), unit=TimeUnit.MINUTES)))).active[
        "C3"
    ]
    assert (cell.value, cell.number_format) == (327_572, '#,##0" minutes (5,460 hours)"')


def test_the_chart_is_the_papers_table_3_with_the_late_job_marked_in_words():
    sheet = papers_export()["Chart"]
    drawn = {row[0]: row[1:] for row in rows(sheet) if row and str(row[0]).startswith("Machine")}
    assert drawn == {f"Machine {machine}": names for machine, names in TABLE_3.items()} | {
        "Machine 1": ["6", "! 1"]
    }
    (late,) = (area for area in sheet.merged_cells.ranges if area.start_cell.value == "! 1")
    assert [sheet.cell(late.min_row - 1, column).value for column in (late.min_col, late.max_col)] == [4, 6]


def test_each_machine_has_its_work_in_order():
    workbook = papers_export()
    for machine, names in TABLE_3.items():
        assert [row[1] for row in rows(workbook[f"List Machine {machine}"])[4:]] == names


def test_every_sheet_is_set_up_for_printing():
    for sheet in opened(export_workbook(planned(machine_shop_week()))):
        if sheet.sheet_state == "visible":
            assert sheet.freeze_panes and sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.title
            assert sheet.column_dimensions["A"].customWidth and "&P" in sheet.oddFooter.right.text


def test_dates_and_carried_columns_reach_the_work_list():
    order = job("x", due=datetime(2027, 3, 1, 16), A=12, extras={"Customer": "Acme", "Quantity": "40"})
    workbook = opened(
        export_workbook(planned(dated(order, shifts=(DAY_SHIFT,), extra_columns=("Customer", "Quantity"))))
    )
    start, end = datetime(2027, 3, 1, 8), datetime(2027, 3, 2, 12)
    assert rows(workbook["List A"])[4] == [1, "x", start, end, 12, order.due, 20, "Acme", 40]
    assert [row for row in rows(workbook["Chart"]) if row[:1] == ["A"]] == [["A", "x", "! x"]]


def test_steps_side_by_side_get_a_row_each_and_resources_show_their_load():
    twins = shop(job("x", due=9, A=2), job("y", due=9, A=2), capacity=(Capacity("A", 2),))
    chart = rows(opened(export_workbook(planned(twins)))["Chart"])
    assert sorted(row for row in chart if row[:1] == ["A"]) == [["A", "x"], ["A", "y"]]
    workbook = opened(export_workbook(planned(shared_resources())))
    assert any(row[:2] == ["Crane", "1 of 1"] for row in rows(workbook["Chart"]))
    assert len(rows(workbook["List Crane"])[4:]) == 4


def test_sheet_names_hold_nothing_that_excel_refuses_in_full_width():
    machines = {"A旋盤\uff0f\uff3b1\uff3d\uffe5": 1, "Saw": 1, "\uff33aw": 1}
    names = opened(export_workbook(planned(shop(job("x", **machines), machines=tuple(machines))))).sheetnames
    assert {name for name in names if name.startswith("List")} == {
        "List A旋盤__1__",
        "List Saw",
        "List \uff33aw (2)",
    }


def test_a_title_is_never_read_as_a_code_in_the_footer():
    with ZipFile(BytesIO(export_workbook(planned(paper_example()), "P&G &[Page]"))) as file:
        footer = fromstring(file.read("xl/worksheets/sheet1.xml")).findtext(".//{*}oddFooter")
    assert footer == "&L&10 P&&G &&&10[Page]&C&10&A&R&10Page &P of &N"


def test_the_chart_stays_small_however_fine_or_far_the_times():
    extremes = shop(job("brief", A="1/3600"), job("long", A=10**6), job("far", release=10**9, B=10**7))
    sheet = opened(export_workbook(planned(extremes)))["Chart"]
    assert sheet.max_row * sheet.max_column < MOST_CELLS
    assert "Too short to draw: 1 step." in sheet["A2"].value
