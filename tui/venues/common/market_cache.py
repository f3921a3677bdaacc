"""Market lists on disk. A cache that is missing, old or damaged is simply fetched again."""

import hashlib
import json
import logging
from decimal import Decimal
from pathlib import Path
from typing import Any

from tui.model.market import Market
from tui.model.numbers import parse_amount, plain
from tui.settings.files import write_atomically

log = logging.getLogger(__name__)

_VERSION = 1
_TEXTS = ("symbol", "native", "base", "quote", "kind")
_AMOUNTS = ("tick", "step", "contract_size")


def market_to_json(market: Market) -> dict[str, Any]:
    amounts: dict[str, Decimal | None] = {name: getattr(market, name) for name in _AMOUNTS}
    row = {name: getattr(market, name) for name in _TEXTS} | {"extra": dict(market.extra)}
    return row | {name: None if amount is None else plain(amount) for name, amount in amounts.items()}


def market_from_json(venue: str, row: dict[str, Any]) -> Market:
    fields: dict[str, Any] = {name: row[name] for name in _TEXTS}
    extra = dict(row.get("extra") or {})
    if not all(isinstance(text, str) and text.isprintable() for text in (*fields.values(), *extra.values())):
        raise ValueError("a market's names must be plain text")
    fields |= {name: None if row.get(name) is None else parse_amount(row[name]) for name in _AMOUNTS}
    return Market(venue=venue, extra=extra, **fields)


class MarketCache:
    def __init__(self, folder: Path, venue: str, url: str) -> None:
        self._venue = venue
        self._file = folder / f"markets-{venue}-{hashlib.sha256(url.encode()).hexdigest()[:12]}.json"

    def read(self, oldest: float, now: float) -> tuple[list[Market], float] | None:
        """The markets, and when they were fetched."""
        try:
            saved = json.loads(self._file.read_bytes())
            if saved["version"] == _VERSION and oldest <= saved["fetched"] <= now:
                return [market_from_json(self._venue, row) for row in saved["markets"]], saved["fetched"]
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            log.debug("market cache not used: %r", error)
        return None

    def write(self, markets: list[Market], now: float) -> None:
        saved = {"version": _VERSION, "fetched": now, "markets": [market_to_json(market) for market in markets]}
        try:
            write_atomically(self._file, json.dumps(saved))
        except OSError as error:
            log.warning("market list not cached: %s", error)
