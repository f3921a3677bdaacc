"""Toobit's market list, and contracts as coins."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from pydantic import ValidationError

from tui.model.book import RawLevels
from tui.model.market import Market
from tui.model.numbers import trimmed
from tui.venues.common.fields import loads
from tui.venues.toobit import wire


def read_markets(body: str) -> list[Market]:
    info = wire.ExchangeInfo.model_validate(loads(body))
    markets: dict[str, Market] = {}
    for market in _usable(info):
        # Two contracts can share an underlying. The second keeps the venue's spelling.
        unique = replace(market, symbol=market.native) if market.key in markets else market
        markets[unique.key] = unique
    if not markets:
        raise ValueError("it names no market")
    return list(markets.values())


def coins(market: Market, size: Decimal) -> Decimal:
    return size if market.contract_size is None else trimmed(size * market.contract_size)


def levels_in_coins(market: Market, levels: RawLevels) -> RawLevels:
    multiplier = market.contract_size
    if multiplier is None or multiplier == 1:
        return levels
    return [(price, f"{(Decimal(size) * multiplier).normalize():f}") for price, size in levels]


def _usable(info: wire.ExchangeInfo) -> Iterator[Market]:
    """One unreadable row does not cost the others. A contract is listed only if its sizes can be turned into coins."""
    for row in info.symbols:
        with suppress(ValidationError):
            pair = wire.Pair.model_validate(row)
            if pair.status != "OFFLINE":
                yield Market("toobit", f"{pair.base}/{pair.quote}", pair.symbol, pair.base, pair.quote, *_digits(pair))
    for row in info.contracts:
        with suppress(ValidationError):
            contract = wire.Contract.model_validate(row)
            # Whatever its status: an account can hold a contract that it may no longer open.
            if contract.multiplier and not contract.inverse:
                yield _perpetual(contract)


def _perpetual(row: wire.Contract) -> Market:
    symbol = f"{row.underlying}/{row.quote}:{row.margin or row.quote}"
    return Market("toobit", symbol, row.symbol, row.underlying, row.quote, *_digits(row), "perpetual", row.multiplier)


def _digits(row: wire.Listed) -> tuple[Decimal | None, Decimal | None]:
    """The tick and the step. The step is in coins, on a contract too."""
    tick = next((rule.tick for rule in row.filters if rule.type == "PRICE_FILTER"), None)
    step = next((rule.step for rule in row.filters if rule.type == "LOT_SIZE"), None)
    return trimmed(tick) if tick else None, trimmed(step) if step else None
