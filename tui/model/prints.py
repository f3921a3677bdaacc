"""The lines of a tape: trades, with those of one sweep merged, and which of them are the user's."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from tui.model.account import Fill
from tui.model.market_data import Side, Trade
from tui.model.typed_amount import Amount

SWEEP_SECONDS = 0.002
FILL_SECONDS = 1.0
_LEAST_TO_JUDGE = 20
_LARGE_ONE_IN = 20
_LARGE_TIMES_MEDIAN = 3

_time = attrgetter("time")


class Print(NamedTuple):
    first: Trade
    price: Decimal
    """Of the last trade: as far as the sweep went."""
    quantity: Decimal
    value: Decimal
    trades: int
    mine: bool
    hole_after: bool

    @property
    def time(self) -> float:
        return self.first.time

    @property
    def side(self) -> Side | None:
        return self.first.side

    def reaches(self, minimum: Amount | None) -> bool:
        return minimum is None or (self.value if minimum.in_quote else self.quantity) >= minimum.value


def to_prints(trades: Iterable[Trade], holes: Container[str], mine: Container[str], merge: bool) -> Iterator[Print]:
    """Oldest first. `holes` and `mine` hold trade ids."""
    held = None
    for trade in trades:
        price, quantity, own, hole = trade.price, trade.quantity, trade.id in mine, trade.id in holes
        if held and merge and _continues(held, trade):
            value = held.value + price * quantity
            held = Print(held.first, price, held.quantity + quantity, value, held.trades + 1, held.mine or own, hole)
            continue
        if held:
            yield held
        held = Print(trade, price, quantity, price * quantity, 1, own, hole)
    if held:
        yield held


def _continues(held: Print, trade: Trade) -> bool:
    """One order takes its prices at one moment, each no better than the last."""
    first = held.first
    if trade.side != first.side or trade.side is None or held.hole_after or trade.time - first.time > SWEEP_SECONDS:
        return False
    return trade.price >= held.price if trade.side == "buy" else trade.price <= held.price


def own_trades(trades: Sequence[Trade], fills: Iterable[Fill]) -> set[str]:
    """Ids of the trades that hold these fills. Venues may number the two apart, so time, price and size decide."""
    found = set()
    for fill in fills:
        start = bisect_left(trades, fill.time - FILL_SECONDS, key=_time)
        end = bisect_right(trades, fill.time + FILL_SECONDS, key=_time)
        ranked = [
            (trade.id != fill.id, abs(trade.time - fill.time), trade.quantity, trade.id)
            for trade in trades[start:end]
            if _could_hold(trade, fill)
        ]
        if ranked:
            found.add(min(ranked)[-1])
    return found


def _could_hold(trade: Trade, fill: Fill) -> bool:
    if trade.price != fill.price or trade.quantity < fill.quantity:
        return False
    return None in (fill.maker, fill.side, trade.side) or fill.maker == (fill.side != trade.side)


def large_size(quantities: Iterable[Decimal]) -> Decimal | None:
    """From here up a print is large: in the top twentieth, and three times the median. None if they are too few."""
    ranked = sorted(quantities, reverse=True)
    if len(ranked) < _LEAST_TO_JUDGE:
        return None
    return max(ranked[len(ranked) // _LARGE_ONE_IN - 1], ranked[len(ranked) // 2] * _LARGE_TIMES_MEDIAN)
