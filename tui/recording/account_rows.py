"""An account's rows as JSON, with every digit and exact times, for a recording that begins midway."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.numbers import parse_amount, plain
from tui.recording.values import Line, moment, one_of, typed, words

Record = TypeVar("Record")
Read = Callable[[Line, str], Any]


def _amount(row: Line, key: str) -> Decimal:
    try:
        return parse_amount(typed(row, key, str))
    except ValueError:
        raise ValueError(f"`{key}` must be a decimal number, as text") from None


def _maybe(read: Read) -> Read:
    return lambda row, key: None if row.get(key) is None else read(row, key)


def _each(keys: str, read: Read) -> dict[str, Read]:
    return dict.fromkeys(keys.split(), read)


_flag = partial(typed, kind=bool, default=False)
_side = _maybe(partial(one_of, literal=("buy", "sell")))

KEYS: dict[type, dict[str, Read]] = {
    Order: {
        **_each("id market status trigger reason account", words),
        **_each("type time_in_force client_id", _maybe(words)),
        **_each("price quantity filled average_price trigger_price", _maybe(_amount)),
        **_each("created updated", _maybe(moment)),
        "side": _side,
        "version": _maybe(partial(typed, kind=int)),
        "final": _flag,
    },
    Fill: {
        **_each("id market account", words),
        **_each("order_id fee_asset", _maybe(words)),
        **_each("price quantity", _amount),
        **_each("fee realised", _maybe(_amount)),
        "time": moment,
        "side": _side,
        "maker": _maybe(_flag),
    },
    Position: {
        **_each("market account", words),
        **_each("currency margin_mode", _maybe(words)),
        **_each("entry_price mark_price unrealised realised leverage liquidation_price", _maybe(_amount)),
        "side": partial(one_of, literal=("long", "short")),
        "quantity": _amount,
        "hedged": _flag,
        "updated": _maybe(moment),
    },
    Balance: {
        **_each("asset kind account", words),
        **_each("free locked", _maybe(_amount)),
        "updated": _maybe(moment),
    },
    Activity: {
        **_each("id kind text account", words),
        "time": moment,
        "amount": _maybe(_amount),
        "asset": _maybe(words),
    },
}


def write_rows(records: Iterable[object]) -> Line:
    rows = [{key: getattr(record, key) for key in KEYS[type(record)]} for record in records]
    return {"rows": [{key: plain(v) if isinstance(v, Decimal) else v for key, v in row.items()} for row in rows]}


def read_rows(line: Line, record: type[Record]) -> list[Record]:
    keys = KEYS[record].items()
    return [record(**{key: read(row, key) for key, read in keys}) for row in typed(line, "rows", list)]
