import io
import re
import zipfile

import pytest
from xlsxwriter.worksheet import Worksheet

from sheets.export.quick_sheet import QuickSheet
from sheets.export.workbook import export_workbook
from tests.sheets.export.books import opened, planned
from tests.shop.shops import random_plant, random_shop


def looks(workbook):
    """Styles by their content, since the two ways number them in different orders."""
    return [
        (
            cell.coordinate,
            cell.value,
            cell.number_format,
            repr((cell.font, cell.fill, cell.border, cell.alignment)),
        )
        for sheet in opened(workbook)
        for row in sheet.iter_rows()
        for cell in row
    ]


def without_cells(workbook):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    sheets = (archive.read(name) for name in archive.namelist() if re.search("worksheets/|Strings", name))
    return [re.sub(rb' spans="[^"]*"| s="\d+"|<v>[^<]*</v>', b"", xml) for xml in sheets]


@pytest.mark.parametrize("shop", [random_shop(1), random_shop(2), random_plant(1), random_plant(2)])
def test_a_sheet_comes_out_as_the_library_writes_it(shop, monkeypatch):
    plan = planned(shop)
    quick = export_workbook(plan)
    monkeypatch.setattr(QuickSheet, "put", QuickSheet.write_literally)
    monkeypatch.setattr(QuickSheet, "_write_rows", Worksheet._write_rows)
    monkeypatch.setattr(QuickSheet, "_write_dimension", Worksheet._write_dimension)
    usual = export_workbook(plan)
    assert without_cells(quick) == without_cells(usual)
    assert looks(quick) == looks(usual)
