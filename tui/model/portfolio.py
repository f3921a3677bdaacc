"""What positions are worth, and totals that admit what they lack. Currencies are never added together."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from tui.model.account import Position
from tui.model.numbers import ZERO, divide


class Valued(NamedTuple):
    """A position at the best mark price that is known."""

    position: Position
    mark: Decimal | None
    unrealised: Decimal | None
    mark_is_live: bool

    @property
    def pnl_is_live(self) -> bool:
        """Without an entry price the figure is the venue's, however fresh the mark."""
        return self.mark_is_live and self.position.entry_price is not None

    @property
    def value(self) -> Decimal | None:
        return None if self.mark is None else self.mark * self.position.quantity

    @property
    def gain(self) -> Decimal | None:
        """The unrealised PnL as a fraction of the cost, without leverage."""
        cost = (self.position.entry_price or ZERO) * self.position.quantity
        return divide(self.unrealised, cost) if cost and self.unrealised is not None else None

    @property
    def to_liquidation(self) -> Decimal | None:
        """The fraction by which the mark may move against the position. Negative once it is past."""
        limit = self.position.liquidation_price
        if limit is None or not self.mark:
            return None
        return divide(self.mark - limit if self.position.side == "long" else limit - self.mark, self.mark)


def valued(position: Position, streamed_mark: Decimal | None, stream_is_live: bool) -> Valued:
    """A live mark outranks the venue's own figures, which outrank the last mark of a stream that has stopped."""
    live = stream_is_live and streamed_mark is not None
    mark = streamed_mark if live or position.mark_price is None else position.mark_price
    computed = None if mark is None else position.pnl_at(mark)
    first, second = (computed, position.unrealised) if live else (position.unrealised, computed)
    return Valued(position, mark, second if first is None else first, live)


class Total(NamedTuple):
    value: Decimal | None
    """The sum of the known parts; None if there is none."""
    unknown: int = 0

    @property
    def is_partial(self) -> bool:
        return self.value is not None and self.unknown > 0


def total(parts: Iterable[Decimal | None]) -> Total:
    listed = list(parts)
    known = [part for part in listed if part is not None]
    return Total(sum(known, ZERO) if known else None, len(listed) - len(known))


def by_currency(positions: Iterable[Valued]) -> dict[str, list[Valued]]:
    """A position whose currency is unknown stands alone, under its market's name."""
    groups: dict[str, list[Valued]] = {}
    for held in positions:
        groups.setdefault(held.position.currency or held.position.market, []).append(held)
    return dict(sorted(groups.items()))
