"""How long reading takes for grids and for a plant's export, and how fast outsize files are refused.

python -m benchmarks.reading [--repeats N]

Times are of read_file, the start of its child process included. Exits with 1 if a target is missed.
"""

import argparse
import csv
import io
import statistics
import sys
import time
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

import openpyxl

from sheets import limits
from sheets.reading import read_file

MACHINES = 50
TARGET_SECONDS = 3.0
EXPORT_SECONDS = 10.0
REFUSAL_SECONDS = 10.0
TARGET_MEGABYTES = 1000

Rows = list[list[object]]


def grid(jobs: int, machines: int) -> Rows:
    """Times in quarters of an hour; four cells in ten are dashes."""
    chance = Random(jobs)
    rows: Rows = [["Job", *(f"M{number} (h)" for number in range(1, machines + 1)), "Due date", "Weight"]]
    for job in range(1, jobs + 1):
        times = [
            chance.randint(1, 400) / 4 if not m or chance.random() < 0.6 else "-" for m in range(machines)
        ]
        rows.append([f"J{job}", *times, chance.randint(1, 2000), chance.randint(1, 10)])
    return rows


def export(rows: int) -> Rows:
    """An ERP's list of steps in 24 columns: half its jobs are closed, and steps repeat for each material."""
    chance, first_day = Random(rows), date(2027, 3, 1)
    headings = ["Job", "Seq", "Work Center", "Order Qty", "Qty Completed", "Est Setup Hrs", "Est Run Hrs"]
    headings += ["Lead_Days", "Promised_Date", "Status", "Customer", "Part", "Material"]
    table: Rows = [[*headings, *(f"Field_{letter}" for letter in "ABCDEFGHIJK")]]
    for job in range(rows // 10):
        quantity, due = chance.randint(5, 500), first_day + timedelta(chance.randint(0, 90))
        order: list[object] = [
            due,
            chance.choice(("Active", "Closed")),
            f"Customer {job % 97}",
            f"P-{chance.randint(1, 3000)}",
        ]
        for step in range(10, 60, 10):
            work = [
                f"Mill {chance.randint(1, 60)}",
                quantity,
                0,
                chance.randint(0, 8) / 4,
                chance.randint(1, 900) / 100,
            ]
            rest = [chance.choice((0, 0, 0, 2)), *order]
            other = [f"x{chance.randint(1, 999)}" if n % 2 else chance.randint(1, 9999) for n in range(11)]
            table += [[f"WO-{job}", step, *work, *rest, material, *other] for material in ("Bar", "Bolt")]
    return table


def as_xlsx(rows: Rows) -> bytes:
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("Jobs")
    for row in rows:
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def as_csv(rows: Rows) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue().encode()


def padded(row: bytes, copies: int) -> bytes:
    """A small workbook with further rows of raw XML."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx(grid(1, 1)))) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            before, end, after = source.read(name).partition(b"</sheetData>")
            with copy.open(name, "w") as part:
                part.write(before)
                for _ in range(copies if end else 0):
                    part.write(row)
                part.write(end + after)
    return stream.getvalue()


def outsize() -> Iterator[tuple[str, bytes]]:
    cell = b"<c><v>1</v></c>"
    yield "over 50 MB", bytes(limits.FILE_BYTES + 1)
    yield "over 400 MB unpacked", padded(b" " * limits.MB, 401)
    yield "25,001 jobs by 5 machines", as_xlsx(grid(limits.STEPS + 1, 5))
    yield "500,000 jobs", padded(b"<row>" + cell * 2 + b"</row>", 500_000)
    yield "2,000 jobs by 501 machines", as_xlsx(grid(2000, 501))
    yield "10 million cells", padded(b"<row>" + cell * 1000 + b"</row>", 10_000)
    yield "49 MB of CSV on one line", b"1," * (24_500 * 1024)


def timed(data: bytes, repeats: int, readable: bool) -> float:
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        reading = read_file(data, "benchmark")
        seconds.append(time.perf_counter() - began)
        refused_for_size = "the most that is read" in " ".join(reading.refusals())
        if not (reading.shop if readable else refused_for_size):
            sys.exit(f"Not the expected outcome: {reading.refusals() or reading.summary}")
    return statistics.median(seconds)


def largest_child_megabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak / (limits.MB if sys.platform == "darwin" else 1024)


def main() -> int:
    parser = argparse.ArgumentParser(description="Times the reading of files.")
    parser.add_argument("--repeats", type=int, default=3, help="the median is shown (default: 3)")
    repeats, met = parser.parse_args().repeats, True
    print("| File | xlsx, s | CSV, s |\n|---|---|---|")
    for jobs, machines in ((10, 6), (200, MACHINES), (2000, MACHINES)):
        seconds = [timed(write(grid(jobs, machines)), repeats, readable=True) for write in (as_xlsx, as_csv)]
        met = met and max(seconds) <= TARGET_SECONDS
        print(f"| {jobs:,} jobs by {machines} machines | {seconds[0]:.2f} | {seconds[1]:.2f} |", flush=True)
    for rows in (6_000, 60_000):
        seconds = [timed(write(export(rows)), repeats, True) for write in (as_xlsx, as_csv)]
        met = met and max(seconds) <= EXPORT_SECONDS
        print(
            f"| An export of {rows:,} rows by 24 columns | {seconds[0]:.2f} | {seconds[1]:.2f} |", flush=True
        )
    print("\n| Refused | s |\n|---|---|")
    for name, data in outsize():
        taken = timed(data, 1, readable=False)
        met = met and taken <= REFUSAL_SECONDS
        print(f"| {name} | {taken:.2f} |", flush=True)
    if (megabytes := largest_child_megabytes()) is not None:
        met = met and megabytes < TARGET_MEGABYTES
        print(f"\nLargest reading process: {megabytes:.0f} MB")
    print("Every target is met." if met else "A target is missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
