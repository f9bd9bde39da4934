"""What an Excel number format says about the number under it."""

import math
import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from sheets.reading.cells import Broken, Cell, Dressed, shown

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[(?![hms]+\])[^\]]*\]|([$€£¥%])', re.I)
_FIRST_REAL_DATE = 10_000  # 1927: a smaller serial under a clock format is a duration


class _Format(NamedTuple):
    has_date: bool
    has_clock: bool
    elapsed: bool
    digits: int  # that are padded with zeros
    before: str
    after: str


def dressed(value: float, code: str, epoch: datetime) -> Cell:
    if not math.isfinite(value):
        return Broken("#NUM!")
    form = _understand(code)
    if form is None:
        return value
    if form.has_date or form.has_clock:
        return _calendar_value(value, form, epoch)
    label = (form.before + form.after).strip()
    digits = shown(value * 100 if label == "%" else value).zfill(form.digits)
    return Dressed(value, f"{form.before}{digits}{form.after}".strip(), label)


def _calendar_value(serial: float, form: _Format, epoch: datetime) -> Cell:
    try:
        span = timedelta(seconds=round(serial * 86400))
        if form.elapsed or (not form.has_date and serial < _FIRST_REAL_DATE):
            return span
        moment = epoch + span
    except OverflowError:
        return Broken("########")
    return moment if form.has_clock or span.seconds else moment.date()


@cache
def _understand(code: str) -> _Format | None:
    """None for a format that only shapes the digits."""
    parts = _LITERAL.split(code.split(";")[0])
    pattern, before, after = "", "", ""
    for index, part in enumerate(parts):
        if index % 5 == 0:
            pattern += part.lower().replace("general", "#")
        elif part and pattern.strip():
            after += part
        elif part:
            before += part
    has_clock = bool(re.search(r"[hs]|\[m", pattern))
    has_date = "y" in pattern or (not has_clock and bool(re.search("[dm]", pattern)))
    has_date = has_date or bool(re.search(r"d\W*m|m\W*d|mmm|ddd", pattern))
    digits = len(pattern) if re.fullmatch("00+", pattern) else 0
    if not (has_date or has_clock or digits or (before + after).strip(" ,.")):
        return None
    return _Format(has_date, has_clock, "[" in pattern, digits, before, after)
