"""What happened at each price: the volume bought and sold there, and the size lately added or pulled."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from tui.model.market_data import Trade
from tui.model.numbers import ZERO, ceil_to, floor_to
from tui.stores.book import BookStore
from tui.stores.size_changes import SizeChanges
from tui.stores.study import Study

MAX_ENTRIES = 6000
_SLICE_SECONDS = 60

Volumes = dict[Decimal, Decimal]


class ProfileStore(Study):
    def __init__(self) -> None:
        self.since: float | None = None
        """Volumes count the trades received from this time on. The oldest minutes go when there are too many."""
        self.bid_changes = SizeChanges()
        self.ask_changes = SizeChanges()
        self._minutes: dict[float, tuple[Volumes, Volumes]] = {}
        self._entries = 0
        self._dropped_before = float("-inf")
        self._step: Decimal | None = None
        self._grouped: tuple[Volumes, Volumes] = ({}, {})

    def traded(self, step: Decimal) -> tuple[Mapping[Decimal, Decimal], Mapping[Decimal, Decimal]]:
        """Sold and bought, by row. A sale took a bid, so it rounds down with the bids; a purchase rounds up."""
        if step != self._step:
            self._step, self._grouped = step, ({}, {})
            for minute in self._minutes.values():
                for is_buy, volumes in enumerate(minute):
                    for price, quantity in volumes.items():
                        self._group(step, bool(is_buy), price, quantity)
        return self._grouped

    def add_trades(self, trades: Sequence[Trade], history: bool) -> None:
        for trade in trades:
            if trade.side is None:
                continue
            if not history:
                (self.ask_changes if trade.side == "buy" else self.bid_changes).note_trade(trade.price, trade.quantity)
            if trade.time >= self._dropped_before:
                self._count(trade)
        while self._entries > MAX_ENTRIES:
            oldest = min(self._minutes)
            self._entries -= sum(map(len, self._minutes.pop(oldest)))
            self.since = self._dropped_before = oldest + _SLICE_SECONDS
            self._step = None
        self.touch()

    def advance(self, now: float, book: BookStore, trusted: bool) -> None:
        for changes, side in ((self.bid_changes, book.bids), (self.ask_changes, book.asks)):
            if trusted:
                changes.sample(now, side, book.version)
            else:
                changes.forget()
        self.touch()

    def _count(self, trade: Trade) -> None:
        is_buy = trade.side == "buy"
        volumes = self._minutes.setdefault(trade.time // _SLICE_SECONDS * _SLICE_SECONDS, ({}, {}))[is_buy]
        self._entries += trade.price not in volumes
        volumes[trade.price] = volumes.get(trade.price, ZERO) + trade.quantity
        self.since = trade.time if self.since is None else min(self.since, trade.time)
        if self._step:
            self._group(self._step, is_buy, trade.price, trade.quantity)

    def _group(self, step: Decimal, is_buy: bool, price: Decimal, quantity: Decimal) -> None:
        row, volumes = (ceil_to if is_buy else floor_to)(price, step), self._grouped[is_buy]
        volumes[row] = volumes.get(row, ZERO) + quantity
