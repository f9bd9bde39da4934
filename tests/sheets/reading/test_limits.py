"""The limits at their real sizes, and the child process that guards the app."""

import io
import zipfile

import pytest

from sheets import limits
from sheets.reading import guard, read_file
from tests.sheets.reading.files import reading, refusal, shop, xlsx
from tests.sheets.reading.test_formats import SAVED, rezipped

SMALL = xlsx("Job|M1|Due / A|3|5")


def text(jobs, machines):
    heading = ",".join(["Job", *(f"M{n}" for n in range(machines)), "Due"])
    return "\n".join([heading, *(f"J{n}{',1' * machines},5" for n in range(jobs))]).encode()


def with_xml(old, new, data=SMALL):
    return rezipped(data, lambda part: part.replace(old, new))


def test_rows_of_jobs():
    assert "200,000 rows of jobs" in refusal(text(200_001, 1))
    assert "200,000 rows of jobs" in refusal(text(500_000, 1))


def test_steps_to_plan():
    assert len(shop(text(25_000, 1)).jobs) == 25_000
    assert "25,000 steps" in refusal(text(25_001, 1))


def test_machines():
    assert len(shop(text(1, 500)).machines) == 500
    assert "500 machines" in refusal(text(1, 501))
    assert "500 machines" in refusal(text(1, 16_000))
    assert "500 machines" in refusal(
        f'Job,Time,Due,Machines\nA,1,5,"{",".join(map(str, range(501)))}"'.encode()
    )


def test_file_size():
    assert "50 MB" in read_file(bytes(50 * limits.MB + 1), "big.csv").refusals()[0]


def test_unpacked_size():
    stream = io.BytesIO(SMALL)
    with (
        zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped,
        zipped.open("x", "w") as part,
    ):
        for _ in range(401):
            part.write(bytes(limits.MB))
    assert "400 MB" in refusal(stream.getvalue())


def test_cells():
    row = b"<row>" + b"<c><v>1</v></c>" * 500 + b"</row>"
    assert "filled cells" in refusal(with_xml(b"</sheetData>", row * 10_001 + b"</sheetData>"))
    assert "filled cells" in refusal(text(10_001, 498))


def test_merged_areas():
    def merged(areas):
        return with_xml(b"</sheetData>", b"</sheetData><mergeCells>" + areas + b"</mergeCells>")

    assert "merged" in refusal(merged(b'<mergeCell ref="C2:XFD1048576"/>'))
    assert "merged" in refusal(merged(b'<mergeCell ref="E5:F5"/>' * 50_001))
    assert shop(merged(b'<mergeCell ref="E5:XFD1048576"/>')) == shop(SMALL)


def test_a_cell_in_the_far_corner_costs_nothing():
    corner = b'<row r="1048576"><c r="XFD1048576" t="str"><v>x</v></c></row></sheetData>'
    assert shop(with_xml(b"</sheetData>", corner)) == shop(SMALL)


def test_an_ods_file_that_repeats_a_cell_a_billion_times():
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
        b'office:value-type="float" table:number-columns-repeated="1000"/></table:table-row></table:table>'
    )
    assert "the most that is read" in refusal(
        with_xml(b"</table:table>", row, (SAVED / "errors.ods").read_bytes())
    )


def test_magnitudes_and_names():
    assert shop("Job|M1|Due / A|1000000000|-1000000000").jobs[0].due == -(10**9)
    assert "cell B2" in refusal("Job|M1|Due / A|1000000001|5")
    assert "cell A2" in refusal(f"Job|M1|Due / {'x' * 256}|1|5")


def test_a_flood_of_mistakes_is_cut_short():
    found = reading(text(300, 1).replace(b",5", b",soon"))
    assert (len(found.mistakes), found.mistakes[-1].text) == (101, "There are 200 more mistakes.")


def test_the_child_gives_what_reading_in_process_gives():
    assert read_file(SMALL, "jobs.xlsx").shop == shop(SMALL)


@pytest.fixture
def reader_does(monkeypatch, tmp_path):
    def stand_in(statement):
        (tmp_path / "odd_reader.py").write_text(
            "import os, time; from sheets.reading import guard, worker\n"
            f"def read(*request):\n    {statement}\n    return guard.refusal('It went on.', '')\n"
            "worker.read = read; worker.main()"
        )
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        monkeypatch.setattr(guard, "WORKER", "odd_reader")

    return stand_in


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("os.abort()", "could not be read"),
        ("raise RuntimeError", "could not be read"),
        ("print('noise'); os.write(1, b'noise')", "It went on"),
        ("held = [b'x' * 50_000_000 for _ in range(20)]; time.sleep(1)", "memory"),
    ],
)
def test_a_reader_that_crashes_or_swells_costs_only_its_process(reader_does, statement, said):
    reader_does(statement)
    assert said in read_file(SMALL, "jobs.xlsx").refusals()[0]


def test_a_reader_that_hangs_is_stopped(monkeypatch, reader_does):
    reader_does("time.sleep(600)")
    monkeypatch.setattr(limits, "SECONDS", 0.5)
    assert "was stopped" in read_file(SMALL, "jobs.xlsx").refusals()[0]


@pytest.mark.parametrize(
    ("statement", "logged"), [("os.abort()", "in read"), ("{}['oops']", "KeyError: 'oops'")]
)
def test_a_crash_of_the_reader_is_logged_and_not_blamed_on_the_file(log, reader_does, statement, logged):
    reader_does(statement)
    (said,) = read_file(SMALL, "jobs.xlsx").refusals()
    assert str(log) in said and "damaged" not in said
    assert logged in log.read_text()


def test_a_file_refused_as_damaged_leaves_the_reason_in_the_log(log):
    assert str(log) in refusal(with_xml(b"</sheetData>", b"</sheet>"))
    assert "ParseError" in log.read_text()


def test_formulas_that_show_nothing_count_towards_no_limit():
    blank = b'<c t="str"><f>IF(1,"","")</f><v></v></c>'
    assert shop(
        with_xml(b"</sheetData>", (b"<row>" + blank * 3 + b"</row>") * 11_000 + b"</sheetData>")
    ) == shop(SMALL)
