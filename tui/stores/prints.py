"""A tape as it is read: merged, filtered and summed. It follows a `TapeStore`, and a new trade costs little."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from tui.model.account import Fill
from tui.model.market_data import Side, Trade
from tui.model.numbers import ZERO, divide
from tui.model.prints import FILL_SECONDS, Print, large_size, own_trades, to_prints
from tui.model.typed_amount import Amount
from tui.stores.store import Store
from tui.stores.tape import TapeStore, order

_JUDGE_AGAIN_AFTER_ONE_IN = 5


class Filter(NamedTuple):
    merge: bool = True
    minimum: Amount | None = None
    large_only: bool = False


class Pressure(NamedTuple):
    bought: Decimal
    sold: Decimal
    whole: bool
    """False if the tape does not reach back so far, or has a hole in that time."""

    @property
    def buy_share(self) -> Decimal | None:
        return divide(self.bought, self.bought + self.sold) if self.bought or self.sold else None


class PrintList(Store):
    def __init__(self) -> None:
        self.lines: list[Print] = []
        """Oldest first: the prints that pass the filter. One that a hole follows is here twice if it passes:
        as itself, and then with `hole_after` set to stand for the hole."""
        self.large: Decimal | None = None
        self.filter = Filter()
        self._prints: list[Print] = []
        self._sums = [(ZERO, ZERO)]
        """Bought and sold before each print, and after the last."""
        self._fills: Sequence[Fill] = ()
        self._mine: set[str] = set()
        self._holes: set[str] = set()
        self._tape_version = self._last_hole = -1
        self._count = self._dropped = self._judge_at = 0
        """Trades are counted from the tape's first, with those that it has dropped."""
        self._last: Trade | None = None

    def follow(self, tape: TapeStore, fills: Sequence[Fill], filter: Filter) -> None:
        """`fills` are the user's in this market, oldest first."""
        same = filter == self.filter and (fills is self._fills or fills == self._fills)
        self._fills = fills
        if same and tape.version == self._tape_version:
            return
        count = tape.dropped + len(tape.trades)
        self.filter = filter
        if same and self._only_grew(tape):
            self._extend(tape.trades[self._count - tape.dropped - self._drop_last().trades :])
            if tape.dropped != self._dropped:
                self._forget_dropped(tape.trades)
            if count > self._judge_at:
                self._judge(self._prints, tape)
        else:
            self._rebuild(tape)
        self._tape_version, self._count, self._dropped, self._last = tape.version, count, tape.dropped, tape.last
        self.touch()

    def is_large(self, line: Print) -> bool:
        return self.large is not None and line.quantity >= self.large

    def pressure(self, since: float) -> Pressure:
        """Of all trades from `since` on, whatever the filter hides."""
        start = bisect_left(self._prints, since, key=lambda held: held.time)
        (bought_before, sold_before), (bought, sold) = self._sums[start], self._sums[-1]
        return Pressure(bought - bought_before, sold - sold_before, start > self._last_hole + 1)

    def _only_grew(self, tape: TapeStore) -> bool:
        """Or lost its oldest trades as well."""
        trades, last, held = tape.trades, self._last, self._count - tape.dropped
        if last is None or not self._prints[-1].trades <= held <= len(trades) or trades[held - 1] is not last:
            return False
        if self.large is None or (self.filter.large_only and tape.dropped + len(trades) > self._judge_at):
            return False
        if self._mine and tape.dropped != self._dropped:
            return False
        return tape.holes == self._holes and own_trades(trades, self._fills_near(last.time)) <= self._mine

    def _fills_near(self, since: float) -> Sequence[Fill]:
        return self._fills[bisect_left(self._fills, since - FILL_SECONDS, key=lambda fill: fill.time) :]

    def _rebuild(self, tape: TapeStore) -> None:
        trades = tape.trades
        self._holes = set(tape.holes)
        self._mine = own_trades(trades, self._fills_near(trades[0].time)) if trades else set()
        self.lines, self._prints, self._sums, self._last_hole = [], [], [(ZERO, ZERO)], -1
        prints = list(to_prints(trades, self._holes, self._mine, self.filter.merge))
        self._judge(prints, tape)
        for held in prints:
            self._append(held)

    def _judge(self, prints: list[Print], tape: TapeStore) -> None:
        self.large = large_size([held.quantity for held in prints])
        self._judge_at = tape.dropped + len(tape.trades) + len(tape.trades) // _JUDGE_AGAIN_AFTER_ONE_IN

    def _forget_dropped(self, trades: list[Trade]) -> None:
        """What is left of a sweep that lost its first trades is merged again."""
        prints, lines = (
            bisect_left(held, order(trades[0]), key=lambda line: order(line.first))
            for held in (self._prints, self.lines)
        )
        rest = trades[: trades.index(self._prints[prints].first)]
        del self._prints[:prints], self._sums[:prints], self.lines[:lines]
        self._last_hole = max(-1, self._last_hole - prints + bool(rest))
        for held in to_prints(rest, self._holes, self._mine, self.filter.merge):
            self._sums.insert(0, _with(self._sums[0], held.side, -held.quantity))
            self._prints.insert(0, held)
            self.lines[:0] = self._lines_for(held)

    def _extend(self, trades: Sequence[Trade]) -> None:
        for held in to_prints(trades, self._holes, self._mine, self.filter.merge):
            self._append(held)

    def _drop_last(self) -> Print:
        """The newest sweep may not be over, so it is merged again."""
        last = self._prints.pop()
        self._sums.pop()
        while self.lines and self.lines[-1].first is last.first:
            self.lines.pop()
        return last

    def _append(self, held: Print) -> None:
        self._sums.append(_with(self._sums[-1], held.first.side, held.quantity))
        self._prints.append(held)
        self.lines += self._lines_for(held)
        if held.hole_after:
            self._last_hole = len(self._prints) - 1

    def _lines_for(self, held: Print) -> list[Print]:
        passes = self.is_large(held) if self.filter.large_only else held.mine or held.reaches(self.filter.minimum)
        if held.hole_after:
            return [held._replace(hole_after=False)] * passes + [held]
        return [held] if passes else []


def _with(sums: tuple[Decimal, Decimal], side: Side | None, quantity: Decimal) -> tuple[Decimal, Decimal]:
    bought, sold = sums
    return (bought + quantity, sold) if side == "buy" else (bought, sold + quantity) if side == "sell" else sums
