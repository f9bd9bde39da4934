"""Seeded properties: any supported form reads as the same problem, and no input gives a traceback.

DUEWISE_ROUNDS multiplies the number of cases, for a longer run.
"""

import csv
import io
import os
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from random import Random

import pytest

from sheets.reading import Role, typed
from shop.conversion import convert
from shop.model import TimeUnit
from tests.paths import CASES
from tests.sheets.reading.files import reading, refusal, rezipped, shop, table, xlsx
from tests.sheets.reading.test_formats import SAVED
from tests.sheets.reading.writers import Writer, random_problem

BATCHES = range(2 * int(os.environ.get("DUEWISE_ROUNDS", "1")))
PIECES = [
    *"0123456789" * 3, *".,:/- " * 3, *"+'\"%()[]#=;|\n\te²½٣\x00\u202f−年",
    "2027", "12", "31", "000", "e99", "h", "min", "days", "Mar", "pm", "T", "Z", "Mon", "to", "x", "Total",
]  # fmt: skip
WORDS = table(
    "Job|Due|Weight|Priority|Step|Operation|Machine|Machines|Eligible|Duration|Needs|Family|Release|"
    "Pinned start|Pinned machine|Time horizon|M1|M2 (h)|Widgets|Quantity|Processing time (min)|Other columns|"
    "Total|High|all|(start)|-|[2]|Plan start|Time unit|hours|From|To|Time|Format version|03/04/2027|'1.234|"
    "1:30|#N/A|=A1"
)[0]
VALUES = [
    *(0, 1, 2, -1, 0.1, 46461, 20271399, 1e9, 1e-9, 1e300, True, None, None),
    *(date(2027, 3, 1), datetime(9999, 12, 31, 23), time(8), timedelta(hours=30)),
    *((0.5, "0%"), (-3, "h:mm"), (1e8, "yyyy-mm-dd"), (1e8, "[h]:mm"), (7, "000")),
]
SHEETS = {
    "Jobs": "Job|Step|M1 (h)|M2 (h)|Due|Weight|Family|Needs / A|1|3|-|5|2|red|Crane / A|2|1|2 / "
    "B|1|4|6|7|1|blue",
    "Settings": "Setting|Value / Plan start|2027-03-01 / Time horizon|90",
    "Shifts": "Machine|Days|From|To / all|Mon-Fri|8:00|16:00",
    "Downtime": "Machine|From|To|Work may pause / M1|2|4|no",
    "Changeovers": "Machine|From|To|Time / |red|blue|1",
    "Capacity": "Resource|Units|From|To / Crane|2|1|5",
}
TABLES = [SHEETS["Jobs"], "Job|Machine|Time|Due|Priority / A|M1|3|5|1 / A|M2|4 / B|M1|1|2|2",
          "Job|Processing time (h)||Due / |M1|M2 / A|1|2|3 / Total|1|2"]  # fmt: skip


def meaning(shop):
    jobs = [(job.name, job.steps[0].times, len(job.steps), job.due, job.weight) for job in shop.jobs]
    return sorted(shop.machines), jobs, shop.unit, shop.plan_start


@pytest.mark.parametrize("batch", BATCHES)
def test_any_supported_form_reads_as_the_same_problem(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        chance = Random(seed)
        problem = random_problem(chance)
        found = reading(Writer(chance).write(problem))
        assert found.refusals() == [], seed
        assert meaning(found.shop) == meaning(problem), seed


def noise(chance):
    return "".join(chance.choices(PIECES, k=chance.randint(1, 9)))


@pytest.mark.parametrize("batch", BATCHES)
def test_cell_parsers_give_a_value_or_a_message(batch):
    chance, values = Random(batch), 0
    parsers = [typed.number, typed.weekdays, typed.time_of_day, typed.needs]
    parsers += [lambda text: typed.duration(text, TimeUnit.HOURS), lambda text: typed.moment(text, None)]
    for _ in range(2000):
        text = noise(chance)
        for parse in parsers:
            with suppress(typed.Unreadable):
                values += parse(text) is not None
    assert values > 2000


def scrambled(typed_table, chance):
    rows = table(typed_table)
    for _ in range(chance.choice([0, 1, 1, 2, 3, 10])):
        row = chance.choice(rows)
        cell = chance.choice([chance.choice(WORDS), chance.choice(VALUES), noise(chance).replace("\x00", "")])
        at = chance.randrange(len(row) + 1)
        match chance.randrange(8):
            case 0:
                rows.insert(chance.randrange(len(rows) + 1), chance.choice([list(row), [cell], []]))
            case 1:
                rows = [other[:at] + other[at + 1 :] for other in rows]
            case _:
                row[at : at + 1] = [cell]
    return rows


def check(data, **choices):
    """A shop that can be planned, or a reason; and every offered answer can be given."""
    found = reading(data, **choices)
    assert (found.shop is None) == bool(found.refusals())
    if found.shop:
        convert(found.shop)
    for asked in found.questions[:1] if not choices else ():
        for _, answer in asked.options:
            again = reading(
                data, **{asked.choice: answer if asked.column is None else {asked.column: answer}}
            )
            assert (asked.choice, asked.column) not in [
                (other.choice, other.column) for other in again.questions
            ]
    return found.shop is not None


@pytest.mark.parametrize("batch", BATCHES)
def test_scrambled_tables_give_a_shop_or_a_message(batch):
    chance, read = Random(batch), 0
    for _ in range(400):
        stream = io.StringIO()
        csv.writer(stream, delimiter=chance.choice(",;\t")).writerows(
            scrambled(chance.choice(TABLES), chance)
        )
        roles = {"roles": {chance.randrange(9): chance.choice(list(Role))}} if chance.random() < 0.3 else {}
        read += check(stream.getvalue().encode(), **roles)
    for _ in range(50):
        sheets = SHEETS | {name: scrambled(SHEETS[name], chance) for name in chance.sample(list(SHEETS), 2)}
        read += check(xlsx(**sheets))
    assert 20 < read < 400


@pytest.mark.parametrize("batch", BATCHES)
def test_damaged_files_give_a_shop_or_a_message(batch):
    """No checksum shows this damage, so it may change a value. Much of it falls on what is not read."""
    chance = Random(batch)

    def damaged(data):
        at = chance.randrange(len(data) + 1)
        return (
            data[:at] + noise(chance).encode()[:3] + data[at + chance.randrange(4) :]
            if chance.random() < 0.3
            else data
        )

    sound = [*SAVED.glob("awkward.*"), CASES / "input/tabs-named-xls.xls", CASES / "input/decimal-comma.csv"]
    originals = {file: shop(file.read_bytes()) for file in sound}
    unharmed = refused = 0
    for file in sorted([*sound, *SAVED.glob("errors.*")]) * 8:
        data = file.read_bytes()
        copy = rezipped(data, damaged) if data.startswith(b"PK") else damaged(damaged(damaged(data)))
        planned, found = check(copy), reading(copy)
        assert all(mistake.cure for mistake in found.mistakes), found.mistakes
        if file in originals and copy != data:
            unharmed += found.shop == originals[file]
            refused += not planned
    assert unharmed and refused


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]


@pytest.mark.parametrize("batch", BATCHES)
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_flipped_bit_in_a_zipped_workbook_is_refused_or_changes_nothing(suffix, batch):
    data = (SAVED / f"awkward.{suffix}").read_bytes()
    original, refused = shop(data), 0
    for at in Random(batch).sample(range(len(data)), 60):
        found = reading(flipped(data, at))
        if found.shop is None:
            (mistake,) = found.mistakes
            assert mistake.cure and not mistake.cell, at
            refused += 1
        else:
            assert found.shop == original, at
    assert 0 < refused < 60


def test_damage_refuses_a_workbook_only_in_the_parts_that_are_read():
    data = xlsx("Job|M1|Due / A|3|5")

    def damaged_in(name):
        part = zipfile.ZipFile(io.BytesIO(data)).getinfo(name)
        return flipped(data, part.header_offset + part.compress_size // 2)

    assert shop(damaged_in("xl/theme/theme1.xml")) == shop(data)
    assert "damaged" in refusal(damaged_in("xl/worksheets/sheet1.xml"))


def test_a_workbook_whose_number_formats_are_lost_to_damage_is_refused():
    data = xlsx([["Job", "M1 (h)", "Due"], ["A", time(1, 30), 5]])
    assert "damaged" in refusal(flipped(data, data.rindex(b"styles.xml")))  # in the archive's directory
