"""What one heading says, taken alone."""

import re
from dataclasses import dataclass
from functools import lru_cache

from sheets.reading.outcome import Role
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.values import SECONDS_IN

_BRACKETS = re.compile(r"\s*[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_UNIT_SUFFIX = re.compile(r"(?:[\s_,/:-]+(?:in|en|dalam))?([\s_,/:-]+)([^\W\d_]+)\.?$", re.I)
_IN = ("in", "en", "dalam")
_PER = re.compile(r"(?:\b(?:per|pro|por|je)\s+|/\s*)([^\W\d_]+)(?:\s+late)?", re.I)
_LOOSE_RANK = 1000


@dataclass(frozen=True)
class Heading:
    text: str
    name: str  # without its time unit
    key: str  # without any brackets
    seconds: int | None = None  # in its time unit
    role: Role | None = None
    rank: int = _LOOSE_RANK
    measure: bool = False  # has a unit that is not one of time


def unit_seconds(text: str) -> int | None:
    """For text that is a time unit and nothing else: 'h', '(min)', 'in hours'."""
    found = tokens(text)
    return SECONDS_IN.get("".join(found[1:] if found[:1] and found[0] in _IN else found))


def per_seconds(text: str) -> int | None:
    """The unit in 'Penalty per day' or 'Cost (€/h)'."""
    found = _PER.search(text)
    return SECONDS_IN.get(key(found[1])) if found else None


@lru_cache(maxsize=4096)
def understand(text: str) -> Heading:
    if len(text) > 300:
        return Heading(text, text, "")
    name, seconds = _without_unit(text)
    remarks = {key(remark) for remark in _BRACKETS.findall(name)}
    bare = _BRACKETS.sub("", name)
    word = key(_PER.sub("", bare) if per_seconds(bare) else bare)
    role = words.ROLES.get(word)
    if role is Role.WEIGHT and remarks & words.MASSES:
        role = None
    if role is None and seconds is None and len(word) > 2 and word in SECONDS_IN and word != "min":
        return Heading(text, text, word, SECONDS_IN[word], Role.DURATION)
    measure = bool(remarks & words.MEASURES or re.search(r"[%€$£¥]", text))
    return Heading(text, name, word, seconds, role, words.RANKS.get(word, _LOOSE_RANK), measure)


def hinted_role(heading: Heading) -> Role | None:
    found = tokens(heading.name)
    role = next((role for word, role in words.ROLE_HINTS.items() if word in found), None)
    others = words.NOT_MACHINES.intersection(found) - {
        "date",
        "no",
        "nr",
        "number",
        "id",
        "customer",
        "start",
    }
    if role is Role.JOB and "date" in found:
        return None
    return None if others or words.MASSES.intersection(found) else role


def names_a_machine(heading: Heading) -> bool:
    """'Lathe 2', 'CNC', 'M3', or just '3'. Not 'Machine cost'."""
    found = tokens(heading.name)
    if re.fullmatch(r"[^\W\d_]{0,2}[\s_.-]?\d+[a-zA-Z]?", heading.name) and not names_no_machine(heading):
        return True
    about = {"cost", "price", "rate", "setup", "total", "type", "group", "qty", "quantity", "count", "code"}
    numbered = found[-1:] and found[-1] in ("no", "nr", "number", "id")
    return not (words.MACHINE_WORDS.isdisjoint(found) or about.intersection(found) or numbered)


def names_no_machine(heading: Heading) -> bool:
    found = tokens(_BRACKETS.sub("", heading.name))
    # In 'Haas #2' and 'Okuma No. 2' the word only brings in a number.
    if len(found) > 2 and found[-1].isdigit() and found[-2] in ("no", "nr"):
        found = found[:-2]
    return heading.measure or heading.key in words.NOT_MACHINES or not words.NOT_MACHINES.isdisjoint(found)


def _without_unit(text: str) -> tuple[str, int | None]:
    for bracket in reversed(list(_BRACKETS.finditer(text))):
        plural = bracket[0] == "(s)"  # as in Machine(s)
        if not plural and (seconds := unit_seconds(bracket[1])) and bracket.start():
            return (text[: bracket.start()] + text[bracket.end() :]).strip(), seconds
    suffix = _UNIT_SUFFIX.search(text)
    if suffix and suffix.start() and not per_seconds(text.replace("/", " ")):
        word, rest = key(suffix[2]), text[: suffix.start()]
        # Line H is a machine, and Due day names no unit.
        is_unit = (len(word) > 1 and word not in ("day", "tag", "week")) or suffix[2] == "h"
        if (
            is_unit
            and word in SECONDS_IN
            and not (suffix[1] == "/" and words.ROLES.get(key(rest)) is Role.WEIGHT)
        ):
            return rest, SECONDS_IN[word]
    return text, None
