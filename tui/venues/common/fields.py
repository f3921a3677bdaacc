"""Building blocks for wire models. Each refuses what could make a wrong number, and tolerates the rest."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, StringConstraints

from tui.model.numbers import MAX_DIGITS, parse_amount
from tui.model.text import printable
from tui.model.times import LATEST_TIME

_LONGEST_NAME = 200
_AMOUNT_TEXT = rf"^(0|[1-9][0-9]{{0,{MAX_DIGITS - 1}}})(\.[0-9]{{1,{MAX_DIGITS}}})?$"


class Wire(BaseModel):
    """Unknown fields are ignored. Validate what `loads` returns, so that JSON numbers stay exact."""

    model_config = ConfigDict(extra="ignore", defer_build=True, hide_input_in_errors=True)


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


_decoder = json.JSONDecoder(parse_float=Decimal, parse_constant=_refuse_constant)


def loads(text: str) -> Any:
    return _decoder.decode(text)


def _unsigned(value: Any) -> Decimal:
    amount = parse_amount(value)
    if amount < 0:
        raise ValueError("negative")
    return amount


def _blank_is_none(value: Any) -> Any:
    return None if value == "" else value


def _id(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or len(text := str(value)) > _LONGEST_NAME:
        raise ValueError("not an id")
    return printable(text)


def checked_time(seconds: float) -> float:
    if not 0 <= seconds < LATEST_TIME:
        raise ValueError("not a plausible time")
    return seconds


def _from_millis(value: Any) -> float:
    return checked_time(float(parse_amount(value)) / 1000)


def _from_rfc3339(value: Any) -> float:
    if not isinstance(value, str):
        raise ValueError("not a time")
    try:
        moment = datetime.fromisoformat(value)
    except ValueError:
        raise ValueError("not a time") from None
    return checked_time(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())


Amount = Annotated[Decimal, PlainValidator(parse_amount)]
"""Signed; a string or a JSON number."""
Unsigned = Annotated[Decimal, PlainValidator(_unsigned)]
MaybeAmount = Annotated[Amount | None, BeforeValidator(_blank_is_none)]
MaybeUnsigned = Annotated[Unsigned | None, BeforeValidator(_blank_is_none)]

AmountText = Annotated[str, StringConstraints(pattern=_AMOUNT_TEXT)]
"""Unsigned, and checked without being converted: the form that book levels keep."""
LevelPairs = list[tuple[AmountText, AmountText]]

Id = Annotated[str, PlainValidator(_id)]
"""A string or an integer, as a string."""
Name = Annotated[str, StringConstraints(max_length=_LONGEST_NAME), AfterValidator(printable)]
"""A symbol, asset or enum value."""
Words = Annotated[str, AfterValidator(lambda text: printable(text, _LONGEST_NAME))]
"""Free text, cut to a length that fits on a screen."""
Counter = Annotated[int, Field(strict=True, ge=0, le=2**63 - 1)]

Millis = Annotated[float, PlainValidator(_from_millis)]
"""Unix milliseconds as a number or a string, read into seconds."""
Rfc3339 = Annotated[float, PlainValidator(_from_rfc3339)]
