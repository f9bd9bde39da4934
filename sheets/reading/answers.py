"""The questions that a setting answers: each one's field in Choices, and the words for its values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from sheets.reading.outcome import Choices
from sheets.reading.settings import Settings
from sheets.reading.words import key
from sheets.reading.words import sheets as words

ALTERNATIVES, STEPS, SEPARATE_JOBS = "alternatives", "steps", "separate jobs"


class _Answer(NamedTuple):
    choice: str
    setting: str
    values: Mapping[str, Any]
    other_spellings: Mapping[str, Any] = {}


_ANSWERS = (
    _Answer("day_first", "Date order", {"day first": True, "month first": False}, words.DAY_FIRST),
    _Answer("decimal_comma", "Decimal mark", {"point": False, "comma": True}, words.DECIMAL_COMMA),
    _Answer(
        "one_is_highest", "Priority order", {"1 is highest": True, "1 is lowest": False}, words.ONE_IS_HIGHEST
    ),
    _Answer("serial_dates", "Serial numbers", {"dates": True, "numbers": False}),
    _Answer("round_times", "Long decimals", {"keep": False, "round": True}),
    _Answer("skip_hidden_rows", "Hidden rows", {"plan": False, "leave out": True}),
    _Answer("clock_minutes", "Clock times", {"hours and minutes": False, "minutes and seconds": True}),
    _Answer("columns_are_steps", "Time columns", {ALTERNATIVES: False, STEPS: True}),
    _Answer("rows_of_a_job", "Rows of a job", {word: word for word in (ALTERNATIVES, STEPS, SEPARATE_JOBS)}),
    _Answer("undated_last", "Undated jobs", {"last": True, "leave out": False}),
    _Answer("unlisted_are_finished", "Unlisted jobs", {"finished": True}),
    _Answer("blank_times_are_zero", "Rows with no time", {"take no time": True}),
    _Answer("skip_nameless_rows", "Rows with no job", {"leave out": True}),
)


def with_settings(choices: Choices, settings: Settings) -> Choices:
    """The planner's corrections, and the settings for whatever these leave open."""
    given: dict[str, Any] = {}
    for choice, setting, values, other_spellings in _ANSWERS:
        if getattr(choices, choice) is None:
            meanings = {key(text): value for text, value in values.items()} | dict(other_spellings)
            given[choice] = settings.choice(setting, meanings, " or ".join(values))
    if choices.machine_count is None:
        given["machine_count"] = settings.count("Number of machines")
    return replace(choices, **given)


def as_settings(choices: Choices) -> dict[str, str]:
    """The reverse: what a profile must say to give these answers."""
    settings = {
        answer.setting: text
        for answer in _ANSWERS
        for text, value in answer.values.items()
        if getattr(choices, answer.choice) == value
    }
    others = {
        "Time unit": choices.unit and choices.unit.value,
        "Number of machines": choices.machine_count,
        "Character set": choices.encoding,
    }
    return settings | {name: str(value) for name, value in others.items() if value}
