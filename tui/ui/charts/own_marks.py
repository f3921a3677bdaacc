"""The user's own fills and entry prices in one market."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from tui.model.account import Fill, Position
from tui.model.market import Market
from tui.model.market_data import Side
from tui.model.numbers import ZERO, divide
from tui.stores.account import AccountStore
from tui.ui import formats, privacy, trust

FILL_GLYPHS: dict[Side | None, str] = {"buy": "▲", "sell": "▼", None: "◆"}


class OwnMarks(NamedTuple):
    fills: Sequence[Fill] = ()
    """Oldest first."""
    positions: Sequence[Position] = ()
    current: bool = True
    hidden: bool = False
    """Whether sizes must not show."""

    @classmethod
    def of(cls, account: AccountStore, key: str, hidden: bool) -> "OwnMarks":
        return cls(
            [fill for fill in account.fills if fill.market == key],
            [position for position in account.positions if position.market == key],
            trust.is_current(account.health),
            hidden,
        )

    def size(self, quantity: Decimal, market: Market) -> str:
        return privacy.MASK if self.hidden else formats.size(quantity, market)

    def between(self, start: float, end: float) -> Sequence[Fill]:
        first, last = (bisect_left(self.fills, time, key=attrgetter("time")) for time in (start, end))
        return self.fills[first:last]


def totals(fills: Sequence[Fill]) -> Iterator[tuple[Side | None, Decimal, Decimal]]:
    """For each side that traded: the quantity, and its average price."""
    for side in FILL_GLYPHS:
        own = [fill for fill in fills if fill.side == side]
        if quantity := sum((fill.quantity for fill in own), ZERO):
            yield side, quantity, divide(sum((fill.price * fill.quantity for fill in own), ZERO), quantity)
