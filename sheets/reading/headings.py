"""What one heading says, taken alone."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from sheets.job_columns import Role
from sheets.reading.words import columns as words
from sheets.reading.words import key, tokens
from sheets.reading.words.values import ODD_UNITS, SECONDS_IN
from shop.model import Basis

_BRACKETS = re.compile(r"\s*[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_UNIT_SUFFIX = re.compile(r"(?:[\s_,/:-]+(?:in|en|dalam))?([\s_,/:-]+)([^\W\d_]+)\.?$", re.I)
_IN = ("in", "en", "dalam")
_PER = re.compile(r"(?:\b(?:per|pro|por|je)\s+|/\s*)([^\W\d_]+)(?:\s+late)?", re.I)
_EACH = r"(?:/|\b(?:per|pro|por|je)\s)\s*"
_PER_PIECE = re.compile(
    rf"\s*{_EACH}(?:(1[,.' ]?0+)(?:\s*(?:{words.PIECES}))?|(?:{words.PIECES}))\b\.?"
    r"|\s+each(?=\s*(?:[(\[]|$))",
    re.I,
)
_RATE = re.compile(rf"\b(?:{words.PIECES})\.?\s*{_EACH}([^\W\d_]+)\.?", re.I)
_QUOTIENT = re.compile(rf"[(\[]\s*([^\W\d_]+\d?)\.?\s*{_EACH}([^\W\d_]+\d?)\.?\s*[)\]]|\((?:pph|uph)\)", re.I)
_QUALIFIED = (Role.DURATION, Role.SETUP, Role.PER_PIECE, Role.RATE, Role.WAIT, Role.QUANTITY)
_OUTRIGHT, _LOOSE_RANK = -1, 1000  # ranks: of a heading that speaks of pieces, and of one in no list


@dataclass(frozen=True)
class Heading:
    """A column's heading, taken apart."""

    text: str
    name: str  # without its time unit
    key: str  # without any brackets
    seconds: int | None = None  # in its time unit
    role: Role | None = None
    rank: int = _LOOSE_RANK
    measure: bool = False  # has a unit that is not one of time
    odd_unit: str | None = None  # of time, but of no fixed length
    basis: Basis = Basis.WHOLE
    pieces: int = 1  # that a time per piece is for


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
    in_pieces = _QUOTIENT.sub(_in_pieces, text)
    counted = _as_rate(in_pieces) or _as_per_piece(in_pieces)
    return replace(counted, text=text) if counted else _qualified(understand_plainly(text))


def _in_pieces(quotient: re.Match[str]) -> str:
    """Whatever is counted, '(bags/h)' is a rate and '(min/m)' a time per piece."""
    above, below = (key(quotient[1]), key(quotient[2])) if quotient[1] else ("pcs", "h")
    if below in SECONDS_IN and above not in SECONDS_IN and above not in words.MONEY:
        return f"(pcs/{below})"
    if above in SECONDS_IN and below not in SECONDS_IN and below not in words.WHOLES:
        return f"({above}/pc)"
    return quotient[0]


def _as_rate(text: str) -> Heading | None:
    """'Rate (pcs/h)', 'Pieces per hour', 'Line 1 (pcs/h)'."""
    if key(text) in words.HOURLY_RATES:
        return Heading(text, text, key(text), 3600, Role.RATE, _OUTRIGHT, basis=Basis.RATE)
    found = _RATE.search(text.replace("_", " "))
    seconds = found and SECONDS_IN.get(key(found[1]))
    if not (found and seconds):
        return None
    name = re.sub(r"[(\[]\s*[)\]]", "", text[: found.start()] + text[found.end() :]).strip(" ,_")
    rest = _qualified(understand_plainly(name))
    if (rest.role or hinted_role(rest)) is Role.WEIGHT:
        return None
    if not rest.key or rest.key in words.SPEEDS | words.QUALIFIERS or rest.role in (Role.RATE, Role.DURATION):
        return Heading(text, name or text, rest.key, seconds, Role.RATE, _OUTRIGHT, basis=Basis.RATE)
    return replace(rest, text=text, seconds=seconds, role=None, basis=Basis.RATE)


def _as_per_piece(text: str) -> Heading | None:
    """'Run time (min/pc)', 'Hours per 100', 'Mill (s/pc)'."""
    spaced = text.replace("_", " ")
    marks = list(_PER_PIECE.finditer(spaced))
    if not marks or (marks[0][0].endswith("0") and spaced[: marks[0].start()][-1:].isdigit()):  # Saw 1/10
        return None
    name = re.sub(r"\s*[(\[]\s*[)\]]", "", _PER_PIECE.sub("", spaced)).strip()
    rest = _qualified(understand_plainly(name))
    pieces = max(int(re.sub(r"\D", "", mark[1] or "1")) for mark in marks)
    counted = replace(rest, text=text, basis=Basis.PER_PIECE, pieces=pieces)
    seconds = rest.seconds or unit_seconds(name)
    if rest.role in (Role.DURATION, Role.PER_PIECE) or unit_seconds(name) or rest.key in words.QUALIFIERS:
        return replace(counted, seconds=seconds, role=Role.PER_PIECE, rank=_OUTRIGHT)
    if rest.role is None and (seconds or names_a_machine(rest)):
        return counted
    return Heading(text, text, key(text), measure=True)  # 'Weight per piece' is no weight


def _qualified(heading: Heading) -> Heading:
    """'Est. setup hrs' is the Setup, and 'RunHours' the Duration."""
    found, seconds = (
        [w for w in tokens(_BRACKETS.sub("", heading.name)) if w not in words.QUALIFIERS],
        heading.seconds,
    )
    if not (seconds or heading.role) and found[1:] and len(found[-1]) > 2 and found[-1] in SECONDS_IN:
        seconds = SECONDS_IN[found.pop()]
    word = "".join(found)
    if heading.role is Role.RATE:
        return replace(heading, seconds=per_seconds(heading.text), basis=Basis.RATE)
    role = (seconds and words.TIMED_ROLES.get(word)) or words.ROLES.get(word)
    if seconds and role in (Role.QUANTITY, Role.DONE, Role.LEFT):  # Completed hours
        return replace(heading, role=None)
    if role not in _QUALIFIED or role is heading.role or (heading.role and not seconds):
        return heading
    return replace(heading, key=word, seconds=seconds, role=role, rank=words.RANKS.get(word, _LOOSE_RANK - 1))


def understand_plainly(text: str) -> Heading:
    """Taking no notice of pieces, as for the name of a machine in Duewise's own workbooks."""
    name, seconds = _without_unit(text)
    remarks = {key(remark) for remark in _BRACKETS.findall(name)}
    bare = _BRACKETS.sub("", name)
    word = key(_PER.sub("", bare) if per_seconds(bare) else bare)
    role = words.ROLES.get(word)
    if role is Role.MACHINES and seconds and not _BRACKETS.search(text):  # Machine hours
        role, word = Role.DURATION, "machinetime"
    if seconds is None and "due" in tokens(bare):  # Days until due
        seconds = next(
            (SECONDS_IN[unit] for unit in ("days", "hours", "minutes") if unit in tokens(bare)), None
        )
    if role is Role.WEIGHT and remarks & words.MASSES:
        role = None
    if role is None and seconds is None and len(word) > 2 and word in SECONDS_IN and word != "min":
        return Heading(text, text, word, SECONDS_IN[word], Role.DURATION)
    odd_unit = next((remark for remark in _BRACKETS.findall(name) if key(remark) in ODD_UNITS), None)
    measure = bool(remarks & words.MEASURES or re.search(r"[%€$£¥]", text))
    return Heading(text, name, word, seconds, role, words.RANKS.get(word, _LOOSE_RANK), measure, odd_unit)


def hinted_role(heading: Heading) -> Role | None:
    found = set(tokens(heading.name))
    if found & words.LATENESS and found & words.CHARGES:
        return Role.WEIGHT
    role = next((role for word, role in words.ROLE_HINTS.items() if word in found), None)
    if role is Role.JOB and (heading.seconds or "date" in found or found & words.TIME_GROUPS):
        return None
    others = found & (words.NOT_MACHINES | words.MASSES) - words.HARMLESS_BESIDE_HINTS
    return None if others else role


def names_a_machine(heading: Heading) -> bool:
    """'Lathe 2', 'CNC', 'Part washer', 'M3', or just '3'. Not 'Machine cost' or 'Paint colour'."""
    found = tokens(heading.name)
    if re.fullmatch(r"[^\W\d_]{0,2}[\s_.-]?\d+[a-zA-Z]?", heading.name):
        return not names_no_machine(heading)
    if words.MACHINE_WORDS.isdisjoint(found) or words.ABOUT_MACHINES.intersection(found):
        return False
    # 'Machine Finish' is how a planner says outright that Finish is one.
    return found[-1] not in words.NOT_MACHINES or (found[0] == "machine" and found[-1] not in words.NUMBERING)


def names_no_machine(heading: Heading) -> bool:
    found = tokens(_BRACKETS.sub("", heading.name))
    # In 'Haas #2' and 'Okuma No. 2' the word only brings in a number.
    if len(found) > 2 and found[-1].isdigit() and found[-2] in words.NUMBERING:
        found = found[:-2]
    return heading.measure or heading.key in words.NOT_MACHINES or not words.NOT_MACHINES.isdisjoint(found)


def _without_unit(text: str) -> tuple[str, int | None]:
    for bracket in reversed(list(_BRACKETS.finditer(text))):
        plural = bracket[0] == "(s)"  # as in Machine(s)
        if (
            not plural
            and (seconds := 60 if bracket[1] == "m" else unit_seconds(bracket[1]))
            and bracket.start()
        ):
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
