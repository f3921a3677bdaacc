"""One account's positions. Size and cost come from the stream and a list, and marks and PnL from another list."""

from dataclasses import replace
from typing import Literal

from tui.model.account import Position
from tui.model.numbers import ZERO
from tui.venues.clearstreet import CURRENCY, market_of
from tui.venues.clearstreet import account_wire as wire

_LIST_LAG = 2.0
"""How far the list of positions may be behind the stream."""


class Positions:
    def __init__(self, account: str) -> None:
        self._account = account
        self._held: dict[str, Position] = {}
        self._pnl: dict[str, wire.PnlDetail] = {}
        self._pushed: dict[str, float] = {}
        self._listed: list[wire.Position] = []

    def rows(self) -> list[Position]:
        return [self._priced(position) for position in self._held.values()]

    def push(self, row: wire.Position, now: float) -> Position:
        position = self._position(row)
        held, pnl = self._held.get(position.market), self._pnl.get(position.market)
        if held and pnl and (held.side != position.side or not held.quantity):
            self._pnl[position.market] = pnl.model_copy(update={"unrealized_pnl": None})
        self._held[position.market], self._pushed[position.market] = position, now
        return self._priced(position)

    def gather(self, page: list[wire.Position], first: bool) -> None:
        self._listed = page if first else self._listed + page

    def settle(self, asked_at: float) -> list[Position]:
        """Takes in the gathered list. Returns what the stream says is held and the list lacks, and keeps it."""
        listed = {position.market: position for position in map(self._position, self._listed)}
        self._listed = []
        disputed = []
        for market in self._held.keys() | listed.keys():
            if self._pushed.get(market, -1.0) >= asked_at - _LIST_LAG:
                continue
            if market in listed:
                self._held[market] = listed[market]
                self._pushed.pop(market, None)
            elif market in self._pushed and self._held[market].quantity:
                disputed.append(self._held[market])
            else:
                self._held[market] = replace(self._held[market], quantity=ZERO)
        return disputed

    def price(self, details: list[wire.PnlDetail]) -> list[Position]:
        self._pnl = {market_of(detail.symbol).key: detail for detail in details}
        return self.rows()

    def _position(self, row: wire.Position) -> Position:
        # Assumed: a short position has a negative quantity.
        market, size = market_of(row.symbol).key, abs(row.quantity)
        side: Literal["long", "short"] = "short" if row.quantity < 0 else "long"
        return Position(market, side, size, row.average_cost, CURRENCY, account=self._account)

    def _priced(self, position: Position) -> Position:
        if (pnl := self._pnl.get(position.market)) is None:
            return position
        return replace(position, mark_price=pnl.price or None, unrealised=pnl.unrealized_pnl, realised=pnl.realized_pnl)
