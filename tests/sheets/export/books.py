import io

import openpyxl

from sheets.reading import File
from sheets.reading.pipeline import read
from shop.conversion import convert
from shop.verified import verify_schedule
from solver.construct.dispatch import dispatch


def planned(shop):
    conversion = convert(shop)
    return verify_schedule(conversion, dispatch(conversion.problem))


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def read_back(data):
    reading = read([File("plan.xlsx", data)])
    assert reading.refusals() == []
    return reading


def rows(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]
