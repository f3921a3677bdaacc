"""The rows of a ladder, and the figures that sum up a book."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from typing import Literal, NamedTuple

from tui.model.book import BookSide, OrderBook
from tui.model.numbers import ZERO, divide

IMBALANCE_STEPS = 10


class Rung(NamedTuple):
    price: Decimal
    side: Literal["bid", "ask"] | None
    """None inside the spread."""
    size: Decimal | None
    """None beyond the edge of the known book."""
    total: Decimal | None
    """From the best price to here."""


def listed_rungs(side: BookSide, step: Decimal, count: int, also: Iterable[Decimal] = ()) -> list[Rung]:
    """The best `count` rows that hold something, best first. Prices in `also` get a row even if they are empty."""
    levels = list(islice(side.grouped(step), count))
    if extra := [price for price in also if side.knows(price)]:
        levels = sorted((dict.fromkeys(extra, ZERO) | dict(levels)).items(), reverse=side.is_bid)[:count]
    name: Literal["bid", "ask"] = "bid" if side.is_bid else "ask"
    rungs, total = [], ZERO
    for price, size in levels:
        total += size
        rungs.append(Rung(price, name, size, total))
    return rungs


def axis_rungs(book: OrderBook, step: Decimal, prices: Sequence[Decimal]) -> list[Rung]:
    """A row for each of `prices`, which are multiples of `step`, highest first."""
    asks = _side_rungs(book.asks, step, prices[::-1])
    bids = _side_rungs(book.bids, step, prices)
    # Only a crossed book, which is never live, has rows that both sides claim.
    bids = bids[max(0, len(asks) + len(bids) - len(prices)) :]
    between = prices[len(asks) : len(prices) - len(bids)]
    return [*asks[::-1], *(Rung(price, None, ZERO, ZERO) for price in between), *bids]


def _side_rungs(side: BookSide, step: Decimal, prices: Sequence[Decimal]) -> list[Rung]:
    """Those of `prices`, given best first, that are at this side's best price or behind it."""
    is_bid = side.is_bid
    name: Literal["bid", "ask"] = "bid" if is_bid else "ask"
    levels = side.grouped(step)
    level = next(levels, None)
    rungs, total = [], ZERO
    for price in prices:
        if not side.knows(price):
            rungs.append(Rung(price, name, None, None))
            continue
        size = ZERO
        while level and (level[0] >= price if is_bid else level[0] <= price):
            total += level[1]
            size = level[1] if level[0] == price else ZERO
            level = next(levels, None)
        if total:
            rungs.append(Rung(price, name, size, total))
    return rungs


def bid_share(book: OrderBook, step: Decimal) -> Decimal | None:
    """The bids' part of all the size within ten steps of each best price, or as far as both sides are known."""
    touches = [(side, best) for side in (book.bids, book.asks) if (best := side.best) is not None]
    if len(touches) < 2:
        return None
    known = [abs(side.edge - best) for side, best in touches if side.edge is not None]
    reach = min([step * IMBALANCE_STEPS, *known])
    bids, asks = (_size_between(side, best - reach, best + reach) for side, best in touches)
    return divide(bids, bids + asks)


def _size_between(side: BookSide, low: Decimal, high: Decimal) -> Decimal:
    total = ZERO
    for price, size in side:
        if not low <= price <= high:
            break
        total += size
    return total


def market_price(book: OrderBook) -> Decimal | None:
    """The mid price, or the best of the only side."""
    return book.mid or book.bids.best or book.asks.best


def spread_share(book: OrderBook) -> Decimal | None:
    """The spread as a fraction of the mid price."""
    spread, mid = book.spread, book.mid
    return divide(spread, mid) if spread is not None and mid else None
