"""Reads the keys of a line. Each function raises ValueError with words that a user can act on."""

import math
from typing import Any, TypeVar, get_args

from tui.model.text import printable
from tui.model.times import LATEST_TIME

Line = dict[str, Any]
Value = TypeVar("Value")

_REQUIRED: Any = object()
_NAMES = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}
_LARGEST = 1e15


def typed(line: Line, key: str, kind: type[Value], default: Value = _REQUIRED) -> Value:
    value = line.get(key)
    if type(value) is kind:
        return value
    if value is None and default is not _REQUIRED:
        return default
    raise ValueError(f"`{key}` is missing" if value is None else f"`{key}` must be {_NAMES[kind]}")


def words(line: Line, key: str) -> str:
    """Text that will reach the screen."""
    return printable(typed(line, key, str, ""), 1000)


def one_of(line: Line, key: str, literal: Any) -> Any:
    choices = get_args(literal) or tuple(literal)
    if (value := line.get(key)) not in choices:
        raise ValueError(f"`{key}` must be one of {', '.join(choices)}")
    return value


def texts(values: object, key: str) -> list[str]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise ValueError(f"`{key}` must be a list of texts")
    return values


def number(line: Line, key: str) -> float | None:
    value = line.get(key)
    if value is None:
        return None
    if type(value) not in (int, float) or not abs(value) < _LARGEST or not math.isfinite(value):
        raise ValueError(f"`{key}` must be a number")
    return float(value)


def moment(line: Line, key: str) -> float:
    value = line.get(key)
    if (type(value) is float or type(value) is int) and 0 <= value <= LATEST_TIME:
        return float(value)
    raise ValueError(f"`{key}` must be a time in Unix seconds")


def optional_moment(line: Line, key: str) -> float | None:
    return None if line.get(key) is None else moment(line, key)
