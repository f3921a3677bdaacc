"""What an alert waits for, and the plain form in which it is remembered."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from tui.model.market import TICKER_ONLY, Want
from tui.model.numbers import parse_amount, plain
from tui.model.times import LATEST_TIME, rfc3339

Kind = Literal["price", "spread", "trade"]
Direction = Literal["up", "down"]

_UNITS = {"price": ("quote",), "spread": ("bp", "quote"), "trade": ("base", "quote")}
_WANTS = {"price": TICKER_ONLY, "spread": Want(book=True), "trade": Want(trades=True)}


@dataclass(frozen=True, slots=True)
class Alert:
    market: str
    kind: Kind
    level: Decimal
    unit: str = "quote"
    """`quote`, `base` or `bp`."""
    direction: Direction | None = None
    """Which way a price must go to reach the level. None until a live price has been seen on one side of it."""
    fired: float | None = None
    """When a price alert fired, which it does once. The other kinds go on."""

    @property
    def want(self) -> Want:
        return _WANTS[self.kind]

    @property
    def condition(self) -> tuple[object, ...]:
        return self.market, self.kind, self.level, self.unit

    def stored(self) -> dict[str, Any]:
        return {
            "market": self.market,
            "kind": self.kind,
            "level": plain(self.level),
            "unit": self.unit,
            "direction": self.direction,
            "fired": None if self.fired is None else rfc3339(self.fired),
        }


def read_alert(entry: Mapping[str, Any]) -> Alert | None:
    """None for an entry that is damaged, or of a kind that a later release added."""
    try:
        market, kind, level = entry["market"], entry["kind"], parse_amount(entry["level"])
        unit, direction, fired = entry.get("unit", _UNITS[kind][0]), entry.get("direction"), entry.get("fired")
        fired = None if fired is None else datetime.fromisoformat(fired).timestamp()
    except (KeyError, TypeError, ValueError, OverflowError, OSError):
        return None
    named = isinstance(market, str) and all(market.partition(":"))
    sound = (
        level > 0 and unit in _UNITS[kind] and direction in ("up", "down", None) and 0 <= (fired or 0) <= LATEST_TIME
    )
    return Alert(market, kind, level, unit, direction, fired) if named and sound else None
