"""Settings: from their sheet, or from a label and a value beside the job table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from sheets import limits
from sheets.format import FORMAT_VERSION, VERSION_SETTING
from sheets.reading import marks
from sheets.reading.cells import Cell, Row, Sheet, shown, trimmed
from sheets.reading.findings import NOWHERE, Findings, Place, Unreadable, listed, quoted
from sheets.reading.headings import understand
from sheets.reading.words import key, nearly
from sheets.reading.words import sheets as words

_Meaning = TypeVar("_Meaning")
_NAMES = words.SETTINGS | words.LOOSE_SETTINGS
_KNOWN = listed((name for name in dict.fromkeys(_NAMES.values()) if name != VERSION_SETTING), most=30)


@dataclass(frozen=True)
class Setting:
    value: Cell
    place: Place
    seconds: int | None = None  # from a unit in its name


@dataclass
class Settings:
    findings: Findings
    given: dict[str, Setting] = field(default_factory=dict)
    _outranked: set[str] = field(default_factory=set)  # by the profile, whatever the files say

    def add(self, name: str, setting: Setting) -> None:
        if name in self._outranked:
            return
        try:
            marks.refuse_broken(setting.value)
        except Unreadable as error:
            self.findings.mistake(error.text, error.cure, setting.place)
            return
        earlier = self.given.setdefault(name, setting)
        if shown(earlier.value).casefold() != shown(setting.value).casefold():
            sheet, cell = earlier.place
            where = f"cell {cell}" + (f" of {sheet}" if sheet != setting.place[0] else "")
            where = where if cell else "the profile"
            text = f"{name} is given twice; {where} says {quoted(shown(earlier.value))}."
            self.findings.mistake(text, "Keep one.", setting.place)

    def choice(self, name: str, meanings: Mapping[str, _Meaning], allowed: str) -> _Meaning | None:
        setting = self.given.get(name)
        if setting is None:
            return None
        text = shown(setting.value)
        word = key({",": "comma", ".": "point"}.get(text, text))
        if word not in meanings:
            self.findings.mistake(f"{name} cannot be {quoted(text)}.", f"Write {allowed}.", setting.place)
        return meanings.get(word)

    def count(self, name: str) -> int | None:
        """Of machines."""
        allowed = {str(number): number for number in range(1, limits.MACHINES + 1)}
        setting = self.given.get(name)
        if setting is not None and shown(setting.value) not in allowed:
            cure = f"Write a whole number from 1 to {limits.MACHINES}."
            self.findings.mistake(f"{name} cannot be {quoted(shown(setting.value))}.", cure, setting.place)
        return allowed.get(shown(setting.value)) if setting else None

    def take_from_profile(self, entries: Mapping[str, str], outranks: bool) -> None:
        for label, value in entries.items():
            heading = understand(label)
            name = _NAMES.get(heading.key)
            if name is None and label != "Character set":
                self.findings.mistake(f"The profile's {quoted(label)} is not a setting.", f"Use {_KNOWN}.")
            elif name and (outranks or name not in self.given):
                self.given[name] = Setting(value, NOWHERE, heading.seconds)
                if outranks:
                    self._outranked.add(name)

    def format_version(self) -> int | None:
        """None for a workbook that Duewise did not write."""
        setting = self.given.get(VERSION_SETTING)
        version = shown(setting.value) if setting else ""
        if setting and version not in map(str, range(1, FORMAT_VERSION + 1)):
            raise Unreadable(
                f"This workbook has format version {quoted(version)}, from a newer Duewise.",
                "Update Duewise to open it.",
                setting.place,
            )
        return int(version) if setting else None

    def read_sheet(self, sheet: Sheet) -> None:
        for label, value, at_label, at_value in _entries(sheet):
            heading = understand(label)
            word = heading.key if heading.key in _NAMES else nearly(heading.key, _NAMES)
            if word is None:
                if value is not None:
                    text = f"{quoted(label)} is not a setting and is left out. The settings are {_KNOWN}."
                    self.findings.note(text, at_label, doubtful=True)
                continue
            if word != heading.key:
                self.findings.note(f"{quoted(label)} is read as {_NAMES[word]}.", at_label, doubtful=True)
            if value is not None and not marks.is_blank(value):
                self.add(_NAMES[word], Setting(value, at_value, heading.seconds))

    def read_margins(self, sheet: Sheet, rows: dict[int, Row]) -> None:
        """'Time unit: hours' in one cell or two, which is also how a CSV file can hold settings."""
        for index, row in rows.items():
            for column, cell in row.items():
                label, _, rest = shown(cell).partition(":")
                heading = understand(label)
                name = words.SETTINGS.get(heading.key)
                where = column if trimmed(rest) else column + 1
                value = trimmed(rest) or row.get(where)
                if name and name != VERSION_SETTING and value is not None and not marks.is_blank(value):
                    self.add(name, Setting(value, sheet.at(index, where), heading.seconds))
                    self.findings.note(
                        f"{name} is taken from here: {quoted(shown(value))}.", sheet.at(index, where)
                    )


def _entries(sheet: Sheet) -> Iterator[tuple[str, Cell | None, Place, Place]]:
    """Each label and its value, whether the settings run down the sheet or across it."""
    rows = sheet.rows()
    label_column, value_column = None, None
    for index, row in rows.items():
        kinds = {words.SETTING_HEADINGS.get(key(shown(cell))): column for column, cell in row.items()}
        if "Setting" in kinds and "Value" in kinds:
            label_column, value_column = kinds["Setting"], kinds["Value"]
        elif len(row) > 1 and all(understand(shown(cell)).key in _NAMES for cell in row.values()):
            for column, cell in row.items():
                value = rows.get(index + 1, {}).get(column)
                yield shown(cell), value, sheet.at(index, column), sheet.at(index + 1, column)
            return
        else:
            left = min(row) if label_column is None else label_column
            right = min(row.keys() - {left}, default=left + 1) if value_column is None else value_column
            label, _, rest = shown(row.get(left)).partition(":")
            yield label, row.get(right, trimmed(rest) or None), sheet.at(index, left), sheet.at(index, right)
