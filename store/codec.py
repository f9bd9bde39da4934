"""Dataclasses to JSON values and back, led by their annotations. Numbers stay exact."""

import dataclasses
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from enum import Enum
from fractions import Fraction
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")


def encode(value: Any) -> Any:
    """Fields at their default are left out, so a field can be added without a new schema version."""
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, frozenset | set):
        return sorted(map(encode, value))
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    fields = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {field.name: encode(item) for field, item in fields if item != _default(field)}


def _default(field: dataclasses.Field[Any]) -> Any:
    return field.default if field.default_factory is dataclasses.MISSING else field.default_factory()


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
