"""Dataclasses to JSON values and back, led by their annotations. Numbers stay exact."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import MISSING
from datetime import date, datetime, time
from enum import Enum
from fractions import Fraction
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")


def encode(value: Any) -> Any:
    """Fields at their default are left out, so a field can be added without a new schema version."""
    return _encoder(type(value))(value)  # type: ignore[arg-type]


@cache
def _encoder(kind: Any) -> Callable[[Any], Any]:
    if issubclass(kind, Fraction):
        return str
    if issubclass(kind, Enum):
        return lambda member: member.value
    if issubclass(kind, NoneType | str | int | float):
        return lambda value: value
    if issubclass(kind, date | time):
        return kind.isoformat
    if issubclass(kind, Mapping):
        return lambda mapping: dict(zip(mapping, map(encode, mapping.values()), strict=True))
    if issubclass(kind, frozenset | set):
        return lambda items: sorted(map(encode, items))
    if issubclass(kind, tuple | list):
        return lambda items: list(map(encode, items))
    defaults = {field.name: _default(field) for field in dataclasses.fields(kind)}

    def fields(value: Any) -> dict[str, Any]:
        return {
            name: encode(item)
            for name, default in defaults.items()
            if (item := getattr(value, name)) is not default and (default is MISSING or item != default)
        }

    return fields


def _default(field: dataclasses.Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def decode(kind: type[T], data: Any) -> T:
    return _decoder(kind)(data)  # type: ignore[arg-type]


@lru_cache(maxsize=4096)
def _fraction(text: str) -> Fraction:
    return Fraction(text)


def _moment(text: str | int) -> Fraction | date | datetime:
    if isinstance(text, int) or "-" not in text[1:]:
        return _fraction(text)
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)


@cache
def _decoder(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        kinds = [argument for argument in arguments if argument is not NoneType]
        inner = _moment if date in kinds else _decoder(kinds[0])
        return lambda data: None if data is None else inner(data)
    if origin in (tuple, frozenset):
        item = _decoder(arguments[0])
        return lambda data: origin(map(item, data))
    if origin is Mapping:
        item = _decoder(arguments[1])
        return lambda data: {key: item(value) for key, value in data.items()}
    if dataclasses.is_dataclass(kind) and isinstance(kind, type):
        fields = {name: _decoder(hint) for name, hint in get_type_hints(kind).items()}
        return lambda data: kind(**{name: fields[name](value) for name, value in data.items()})
    if kind in (datetime, date, time):
        return kind.fromisoformat
    return _fraction if kind is Fraction else kind
