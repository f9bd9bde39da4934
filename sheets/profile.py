"""A planner's answers for one kind of export, and their form as a TOML file."""

import json
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

PROFILE_VERSION = 1
NOTHING = "Nothing"  # what a table holds that is not needed
_MAY_DIFFER = 0.2  # of the headings, between two exports of one kind


class BadProfile(ValueError):
    """The message says what is wrong and the cure."""


@dataclass(frozen=True)
class TableProfile:
    """How to read the sheet that has all these headings."""

    holds: str  # Jobs, Routings, a rule sheet's name, or NOTHING
    columns: Mapping[str, str] = field(default_factory=dict)  # the standard heading, by the file's
    leave_out: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # values, by heading
    others: tuple[str, ...] = ()  # the sheet's remaining headings, by which the app finds the profile again

    @property
    def needed(self) -> list[str]:
        return list(dict.fromkeys([*self.columns, *self.leave_out])) or list(self.others)

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.needed, *self.others]))


@dataclass(frozen=True)
class Profile:
    settings: Mapping[str, str] = field(default_factory=dict)  # as on the Settings sheet
    tables: tuple[TableProfile, ...] = ()
    weights: Mapping[str, str] = field(default_factory=dict)  # by priority
    set_aside: tuple[str, ...] = ()  # jobs, for as long as their rows have a mistake


def same_layout(first: Collection[str], second: Collection[str]) -> bool:
    """Whether two lists of headings come from one kind of export, which may gain or lose a column."""
    one, other = ({heading_key(text) for text in headings} for headings in (first, second))
    return bool(one) and len(one ^ other) <= _MAY_DIFFER * len(one | other)


def heading_key(text: str) -> str:
    return "".join(text.casefold().split())


def profile_text(profile: Profile) -> str:
    lines = ["# A Duewise profile: duewise solve FILE --profile THIS_FILE", f"version = {PROFILE_VERSION}"]
    if profile.set_aside:
        lines.append(f"set_aside = {_toml(profile.set_aside)}")

    def section(name: str, entries: Mapping[str, Any]) -> None:
        if entries:
            lines.extend(
                ["", f"[{name}]", *(f"{_toml(key)} = {_toml(value)}" for key, value in entries.items())]
            )

    section("settings", profile.settings)
    section("weights", profile.weights)
    for table in profile.tables:
        lines += ["", "[[table]]", f"holds = {_toml(table.holds)}"]
        lines += [f"others = {_toml(table.others)}"] if table.others else []
        section("table.columns", table.columns)
        section("table.leave_out", table.leave_out)
    return "\n".join(lines) + "\n"


def _toml(value: str | tuple[str, ...]) -> str:
    """JSON's strings and lists are TOML's too, but for one control character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def parse_profile(text: str) -> Profile:
    """Raises BadProfile."""
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadProfile(f"It is not TOML: {error}. Put headings and values in quotation marks.") from None
    if document.pop("version", PROFILE_VERSION) != PROFILE_VERSION:
        raise BadProfile("It comes from a newer Duewise. Update Duewise to use it.")
    _only(document, "settings", "table", "weights", "set_aside")
    tables = document.get("table", [])
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise BadProfile("Begin each table with [[table]], in double brackets.")
    return Profile(
        {name: _text(value) for name, value in _section(document, "settings").items()},
        tuple(map(_table, tables)),
        {name: _text(value) for name, value in _section(document, "weights").items()},
        _texts(document.get("set_aside", [])),
    )


def _table(entry: dict[str, Any]) -> TableProfile:
    _only(entry, "holds", "columns", "leave_out", "others")
    table = TableProfile(
        _text(entry.get("holds", "Jobs")),
        {heading: _text(value) for heading, value in _section(entry, "columns").items()},
        {heading: _texts(values) for heading, values in _section(entry, "leave_out").items()},
        _texts(entry.get("others", [])),
    )
    if not table.needed:
        raise BadProfile('A table names no heading. Add lines such as "WO" = "Job" under [table.columns].')
    return table


def _only(entry: dict[str, Any], *known: str) -> None:
    for name in entry.keys() - known:
        raise BadProfile(f"{name!r} has no meaning where it stands. Use {', '.join(known)}.")


def _section(entry: dict[str, Any], name: str) -> dict[str, Any]:
    section = entry.get(name, {})
    if not isinstance(section, dict):
        raise BadProfile(f"{name} must be a section in brackets, with one line for each entry.")
    return section


def _text(value: Any) -> str:
    if isinstance(value, dict | list):
        raise BadProfile(
            f"{value!r} is not a single value. Put a heading that holds a dot in quotation marks."
        )
    return str(value).strip()


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(map(_text, values if isinstance(values, list) else [values]))
