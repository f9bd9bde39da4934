"""File formats and encodings. LibreOffice saved the files in saved/; export.* from a version-1 export."""

import io
import random
import re
import zipfile
from datetime import date, datetime, time, timedelta
from fractions import Fraction as F
from pathlib import Path

import pytest

from sheets.reading.cells import Broken
from sheets.reading.formats.xlsx import open_xlsx
from shop.model import Shift
from tests.sheets.reading.files import brief, notes, reading, refusal, rezipped, shop, xlsx

SAVED = Path(__file__).parent / "saved"
FORMATS = ["xlsx", "xls", "ods"]
CSV = "Job,Säge,Due date\nA,3,5\n"


@pytest.mark.parametrize("suffix", FORMATS)
def test_formulas_formats_merges_and_1904_dates_in_each_workbook_format(suffix):
    data = (SAVED / f"awkward.{suffix}").read_bytes()
    found = shop(data)
    assert [(job.name, job.steps[0].times, job.due, job.weight) for job in found.jobs] == [
        ("007", {"Säge": 6}, date(2027, 3, 15), F(1, 2)),
        ("NA", {"Säge": F(105, 4), "Mill": F(1, 3)}, datetime(2027, 3, 15, 16, 30), 2),
        ("C", {"Säge": F(3, 2), "Mill": F(3, 2)}, date(2027, 3, 16), 2),
    ]
    assert (found.plan_start, found.shifts) == (
        datetime(2027, 3, 1, 6),
        (Shift(None, (0, 1, 2, 3, 4), time(6), time()),),
    )
    assert 'F ("Customer")' in notes(data)
    assert "planned like the others: 6." in notes(data)


@pytest.mark.parametrize("suffix", FORMATS)
def test_error_cells_in_each_workbook_format(suffix):
    mistakes = reading((SAVED / f"errors.{suffix}").read_bytes()).mistakes
    assert [mistake.cell for mistake in mistakes] == ["B2", "B3", "C3"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_saved_again_is_the_same_problem_and_plan(suffix):
    original = reading((Path(__file__).parents[1] / "export" / "version-1.xlsx").read_bytes())
    again = reading((SAVED / f"export.{suffix}").read_bytes())
    assert original.operations
    assert (again.shop, again.operations, again.now) == (original.shop, original.operations, original.now)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            b"vnd.openxmlformats-officedocument.spreadsheetml.sheet.main",
            b"vnd.ms-excel.sheet.macroEnabled.main",
        ),
        (b'<dimension ref="A1:C2"', b'<dimension ref="A1"'),
    ],
    ids=["xlsm", "wrong dimension record"],
)
def test_other_writers_of_xlsx(old, new):
    data = rezipped(xlsx("Job|Säge|Due / A|3|5"), lambda part: part.replace(old, new))
    assert any(
        new in zipfile.ZipFile(io.BytesIO(data)).read(n) for n in zipfile.ZipFile(io.BytesIO(data)).namelist()
    )
    assert brief(data) == "A: Säge 3; due 5"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(encoding, separator):
    assert brief(CSV.replace(",", separator).encode(encoding)) == "A: Säge 3; due 5"


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace(",", ", "),
        CSV.replace("\n", ",,\n"),
        CSV + "\x1a",
        "sep=~\n" + CSV.replace(",", "~"),
        '"sep=;"\r\n' + CSV.replace(",", ";"),
        "Plan, week 3, final, really\n" + CSV.replace(",", ";"),
        '"Job","Säge","Due date"\n="A","3","5"',
        "<html><table><tr><th rowspan=2>Job<th>Time<th rowspan=2>Due<br>date<tr><th>S&auml;ge"
        "<tr><td>A</td><td>&nbsp;3</td><td><b>5</b></td></tr></table></html>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Plan"><Table>'
        '<Row ss:Index="3"><Cell ss:Index="2">'
        + "".join(f'<Data ss:Type="String">{text}</Data></Cell><Cell>' for text in ("Job", "Säge", "Due"))
        + '</Cell></Row><Row><Cell/><Cell><Data ss:Type="String">A</Data></Cell>'
        + "".join(f'<Cell><Data ss:Type="Number">{number}</Data></Cell>' for number in (3, 5))
        + "</Row></Table></Worksheet></Workbook>",
        "| Job | Säge | Due date |\n|---|---|---|\n| A | 3 | 5 |",
    ],
)
def test_text_as_programs_write_it(text):
    assert brief(text.encode()) == "A: Säge 3; due 5"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Máquina pequeña", "Fräse groß"]),
        ("cp1251", ["Токарный станок", "Фрезерный станок"]),
        ("cp1250", ["Piła taśmowa", "Wiertarka słupowa"]),
        ("cp932", ["フライス盤", "マシニングセンタ"]),
    ],
)
def test_windows_code_pages(encoding, names):
    data = f"Job;{';'.join(names)};Due\nA;1;2;3".encode(encoding)
    assert list(shop(data).machines) == names
    assert "character set" in notes(data)


def test_the_code_page_can_be_corrected():
    assert shop("Job;Pila č;Due\nA;1;3".encode("cp1250"), encoding="cp1250").machines == ("Pila č",)


def test_one_damaged_byte_does_not_change_the_encoding():
    data = CSV.encode().replace(b"A,", b"A\xff,")
    assert shop(data).machines == ("Säge",)
    assert "Line 2" in notes(data)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Job,M1,Due\nA,1,5,5\nB,2,5", "Cell D2: This row has more values"),
        ('Job,M1,Due\n"A,1,5\nB,2,5\nC,2,5', "Cell A2: A quotation mark"),
        ('Job,M1,Due,Note\nA,1,5,"see\nB,2,5,x', "Cell D2: A quotation mark"),
    ],
)
def test_text_that_would_shift_or_swallow_values(text, said):
    assert said in refusal(text.encode())


def archive(**parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return stream.getvalue()


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
WRONG = {
    "no bytes": (b"", "empty"),
    "blank lines": (b"\xef\xbb\xbf \r\n", "empty"),
    "blank sheet": (xlsx(Sheet1=[]), "empty"),
    "cut xlsx": (xlsx("Job|M1|Due / A|3|5")[:-200], "damaged"),
    "bad xml": (rezipped(xlsx("Job|M1|Due / A|3|5"), lambda part: part.replace(b"</row>", b"<")), "damaged"),
    "cut xls": ((SAVED / "awkward.xls").read_bytes()[:3000], "damaged"),
    "locked xlsx": (OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
    "locked ods": (
        archive(**{"content.xml": "?", "META-INF/manifest.xml": "<encryption-data/>"}),
        "password",
    ),
    "pdf": (b"%PDF-1.7\n", "PDF"),
    "picture": (b"\x89PNG\r\n", "picture"),
    "word": (archive(**{"word/document.xml": ""}), "Word"),
    "xlsb": (archive(**{"xl/workbook.bin": ""}), ".xlsb"),
    "zip": (archive(**{"jobs.csv": CSV}), "Unpack"),
    "web page": (b"<html><p>Please sign in</p></html>", "web page"),
    "json": (b'{"jobs": []}', "JSON"),
    "binary": (bytes(range(256)) * 4, "not a spreadsheet"),
    "prose": (b"Dear Ann,\nhere is the plan.\n", "No table"),
}


@pytest.mark.parametrize("kind", WRONG)
def test_a_wrong_file_gets_a_plain_message(kind):
    data, said = WRONG[kind]
    (mistake,) = reading(data).mistakes
    assert said in mistake.text + mistake.cure
    assert mistake.cure


def with_built_in_format(number, rows):
    """The cell that is given the format 0% gets this built-in one."""
    return rezipped(xlsx(rows), lambda part: part.replace(b'numFmtId="9"', b'numFmtId="%d"' % number))


@pytest.mark.parametrize("number", [18, 20, 21, 32, 33, 34, 35, 46, 52, 53, 55, 56, 75, 76, 79])
def test_a_built_in_time_format_of_any_language_is_a_time(number):
    data = with_built_in_format(number, [["Job", "M1 (h)", "Due"], ["A", (0.0625, "0%"), 5]])
    assert brief(data) == "A: M1 3/2; due 5"


@pytest.mark.parametrize("number", [14, 15, 27, 31, 34, 35, 36, 50, 52, 55, 56, 57, 58, 71, 81])
def test_a_built_in_date_format_of_any_language_is_a_date(number):
    data = with_built_in_format(number, [["Job", "M1 (h)", "Due"], ["A", 1, (46447, "0%")]])
    assert shop(data).jobs[0].due == date(2027, 3, 1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<sz val="11"', b'<sz val="large"'),
        (b"<fills", b"<oddity/><fills"),
        (b'left="0.75"', b'left="wide"'),
        (b"<sheetViews>", b'<sheetViews><sheetView zoomScale="big"/>'),
        (b"<bookViews>", b'<bookViews><workbookView tabRatio="1.5" odd="1"/>'),
        (b"</sheetData>", b'</sheetData><dataValidations><dataValidation type="odd"/></dataValidations>'),
        (b'<xf numFmtId="0"', b'<xf numFmtId="undefined"'),
        (
            b"</sheetData>",
            b'</sheetData><mergeCells><mergeCell ref=""/><mergeCell ref="Jobs!A8:B8"/></mergeCells>',
        ),
        (b"<sheetData>", b'<cols><col min="7.0" max="7.0" hidden="1"/></cols><sheetData>'),
        (b"/xl/worksheets/sheet1.xml", b"/XL/Worksheets/Sheet1.xml"),
    ],
)
def test_oddities_in_what_is_not_read_do_no_harm(old, new):
    plain = xlsx("Job|M1|Due / A|3|5")
    assert old in b"".join(
        map(zipfile.ZipFile(io.BytesIO(plain)).read, zipfile.ZipFile(io.BytesIO(plain)).namelist())
    )
    assert shop(rezipped(plain, lambda part: part.replace(old, new))) == shop(plain)


def wrapped_as_by_hancom(part):
    before, opening, rest = part.partition(b'<cellXfs count="2">')
    first, second, after = rest.partition(b'<xf numFmtId="20"')
    choices = b"<AlternateContent><Choice>%s</Choice><Fallback>%s</Fallback></AlternateContent>" % (
        first,
        first,
    )
    return before + opening + choices + second + after if opening else part


def without_a_namespace(part):
    return re.sub(rb'(<(styleSheet|workbook)\b[^>]*?) xmlns="[^"]*"', rb"\1", part)


@pytest.mark.parametrize("change", [wrapped_as_by_hancom, without_a_namespace])
def test_a_time_keeps_its_format_however_the_styles_are_written(change):
    plain = xlsx([["Job", "M1 (h)", "Due"], ["A", (0.0625, "h:mm"), 5]])
    styles = zipfile.ZipFile(io.BytesIO(plain)).read("xl/styles.xml")
    assert change(styles) != styles
    assert brief(rezipped(plain, change)) == "A: M1 3/2; due 5"


def first_sheet(workbook):
    return open_xlsx(zipfile.ZipFile(io.BytesIO(workbook))).sheets[0]


def test_every_cell_of_a_long_sheet_is_read_in_its_place():
    chance = random.Random(0)
    values = ["A & B", "<x>", "Müller", 'say "x"', None, 0, 2.5, date(2027, 3, 1), timedelta(hours=30)]
    rows = [[number, *chance.choices(values, k=7)] for number in range(1000)]
    hidden = set(chance.sample(range(len(rows)), 50))

    def hide(sheet):
        for index in hidden:
            sheet.row_dimensions[index + 1].hidden = True

    sheet = first_sheet(xlsx(rows, hide))
    filled = [{column: cell for column, cell in enumerate(row) if cell is not None} for row in rows]
    assert (sheet.rows(), sheet.hidden_rows) == (dict(enumerate(filled)), hidden)


def row_read_from(cells, declaration="", encoding="utf-8"):
    def change(part):
        if b"<sheetData>" not in part:
            return part
        xml = part.decode().replace("</sheetData>", f'<row r="2">{cells}</row></sheetData>')
        return (declaration + xml[xml.index("<worksheet") :]).encode(encoding)

    return first_sheet(rezipped(xlsx("Job"), change)).rows().get(1)


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        ('<c><v>1</v></c><c r="D2" s="0"/><c><v>2</v></c>', {0: 1, 4: 2}),
        ('<c/><c s="0"/><c><v>2</v></c>', {2: 2}),
        ('<!-- <c r="A2"><v>1</v></c></row> --><c r="B2"><v><![CDATA[2]]></v></c>', {1: 2}),
        ('\n<c r="A2" t="inlineStr"><is><t> Gehäuse </t></is></c>\n', {0: "Gehäuse"}),
        ('<c r="A2"><f t="shared" si="0"/><v>4</v></c>', {0: 4}),
        ('<c t="str"><f>B1</f><v>late</v></c><c t="b"><f>B1</f><v>1</v></c>', {0: "late", 1: "TRUE"}),
        ('<c t="e"><f>B1</f><v>#N/A</v></c>', {0: Broken("#N/A")}),
        ("<c><f>B1</f><v>0</v></c>", {0: Broken("=B1", uncalculated=True)}),
    ],
)
def test_cells_as_programs_write_them(cells, row):
    assert row_read_from(cells) == row


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16"])
def test_a_sheet_is_read_in_the_encoding_that_it_declares(encoding):
    cell = '<c t="inlineStr"><is><t>Ã¤</t></is></c>'  # whose Latin bytes would pass for UTF-8
    assert row_read_from(cell, f'<?xml version="1.0" encoding="{encoding}"?>', encoding) == {0: "Ã¤"}
