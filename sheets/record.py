"""A workbook's hidden sheet: the data that it was saved from, and an export's plan in exact numbers.

Each row is a kind followed by its fields, all as text. Names are JSON strings, so that they come back
whatever characters they hold.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from sheets.format import FORMAT_VERSION
from shop.clock import Clock
from shop.codec import decode, encode
from shop.model import Shop, TimeUnit
from shop.plan import Operation, Operations
from shop.scenario import Snapshot

SHEET = "Duewise"
MARK = "Duewise export"
_CELL_LENGTH = 4000  # characters; every spreadsheet program keeps a cell of that length whole


class UnreadableRecord(ValueError):
    """The message is for the planner."""


@dataclass(frozen=True)
class Record:
    """What a workbook of ours carries unseen. Only an export has a plan."""

    operations: Operations | None = None
    now: Fraction | None = None
    clock: Clock = field(default_factory=Clock)  # by which these times were counted
    version: int = FORMAT_VERSION
    snapshot: Snapshot | None = None  # from version 3 on
    snapshot_damaged: bool = False
    fingerprints: Mapping[str, str] = field(default_factory=dict)  # of the sheets that are not read back

    def operations_for(self, shop: Shop) -> Operations | None:
        """At the same dates, even if the unit or the plan's start was edited in between."""
        if self.operations is None or Clock.of(shop) == self.clock:
            return self.operations
        onto = self._onto(shop)
        return tuple(replace(step, start=onto(step.start), end=onto(step.end)) for step in self.operations)

    def now_for(self, shop: Shop) -> Fraction | None:
        """The moment from which the plan was last replanned."""
        return None if self.now is None else self._onto(shop)(self.now)

    def _onto(self, shop: Shop) -> Callable[[Fraction], Fraction]:
        # Without dates, a new unit only relabels the numbers.
        return (self.clock if self.clock.dated else Clock(shop.unit)).onto(Clock.of(shop))


def record_rows(record: Record) -> Iterator[tuple[str, ...]]:
    unit, start = record.clock.unit, record.clock.plan_start
    yield MARK, str(FORMAT_VERSION), "Duewise reads this sheet back. Do not edit it."
    if unit is not None:
        yield "unit", unit.value
    if start is not None:
        yield "start", start.isoformat()
    if record.now is not None:
        yield "now", str(record.now)
    for step in record.operations or ():
        where = json.dumps(step.machine)
        fields = json.dumps(step.job), str(step.step), where, str(step.start), str(step.end)
        yield "step", *fields, *([json.dumps(step.name)] if step.name else [])
    for name, digest in record.fingerprints.items():
        yield "sheet", json.dumps(name), digest
    if record.snapshot:
        text = json.dumps(encode(record.snapshot), separators=(",", ":"))
        packed = base64.b64encode(zlib.compress(text.encode())).decode()
        for at in range(0, len(packed), _CELL_LENGTH):
            yield "data", packed[at : at + _CELL_LENGTH]


def fingerprint(rows: Iterable[Iterable[object]]) -> str:
    """Of a sheet's values. It outlives sorting, and saving in another program or format."""
    lines = ("\t".join(filter(None, map(_essence, row))) for row in rows)
    return hashlib.sha256("\n".join(sorted(filter(None, lines))).encode()).hexdigest()[:16]


def _essence(value: object) -> str:
    """Programs differ in the digits that they keep, and in what they make of blanks and control codes."""
    match value:
        case None:
            return ""
        case str():
            return "".join(filter(str.isprintable, value)).replace(" ", "")
        case datetime():
            return (value + timedelta(milliseconds=500)).isoformat(timespec="seconds")
        case date():
            return _essence(datetime.combine(value, time()))
        case int() | float():
            return f"{value:.9g}"
    return str(value)


def is_record(rows: Sequence[Sequence[object]]) -> bool:
    return bool(rows) and bool(rows[0]) and rows[0][0] == MARK


def read_record(rows: Sequence[Sequence[object]]) -> Record:
    """Takes the sheet's cells from A1 on; an empty cell is None or ''. Raises UnreadableRecord."""
    table = [[str(cell) for cell in row if cell not in (None, "")] for row in rows]
    number, operations, packed, fingerprints = 1, [], [], {}
    unit = start = now = None
    try:
        if (version := int(float(table[0][1]))) > FORMAT_VERSION:
            raise UnreadableRecord(
                "This workbook was exported by a newer Duewise. Update Duewise to open it."
            )
        for row in table[1:]:
            number += 1
            match row:
                case ["unit", name]:
                    unit = TimeUnit(name)
                case ["start", moment]:
                    start = datetime.fromisoformat(moment).replace(tzinfo=None)
                case ["now", elapsed]:
                    now = _fraction(elapsed)
                case ["step", *fields] if len(fields) in (5, 6):
                    operations.append(_operation(*fields))
                case ["sheet", name, digest]:
                    fingerprints[_name(name)] = digest
                case ["data", *parts]:
                    packed += parts
                case [kind, *_]:
                    raise ValueError(kind)
    except UnreadableRecord:
        raise
    except (ValueError, IndexError, OverflowError, ZeroDivisionError, RecursionError) as error:
        raise UnreadableRecord(
            f"Row {number} of the hidden sheet {SHEET} is damaged. Export the plan again, or copy the "
            "input sheets into a new workbook."
        ) from error
    snapshot = _snapshot("".join(packed))
    damaged = bool(packed) and snapshot is None
    return Record(
        tuple(operations) or None, now, Clock(unit, start), version, snapshot, damaged, fingerprints
    )


def _snapshot(packed: str) -> Snapshot | None:
    """Damage costs only the merge, so it does not stop the reading."""
    try:
        return decode(Snapshot, json.loads(zlib.decompress(base64.b64decode(packed))))
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, zlib.error):
        return None


def _operation(job: str, step: str, machine: str, start: str, end: str, name: str = '""') -> Operation:
    where = None if machine == "null" else _name(machine)
    return Operation(_name(job), int(step), where, _fraction(start), _fraction(end), _name(name))


def _name(text: str) -> str:
    name = json.loads(text)
    if not isinstance(name, str):
        raise ValueError(text)
    return name


def _fraction(text: str) -> Fraction:
    if len(text) > 200:
        raise ValueError(text)
    # Not Fraction(text), which would work out 1e999999999.
    numerator, _, denominator = text.partition("/")
    return Fraction(int(numerator), int(denominator or 1))
