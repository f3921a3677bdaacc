"""One market's book, and whether it can be trusted."""

from decimal import Decimal

from tui.model.book import OrderBook
from tui.model.events import BookAudited, BookDelta, BookSnapshot, Event, Resync
from tui.model.numbers import places, trimmed
from tui.model.status import LIVE, Health, Status
from tui.stores.store import Store

LOADING = Health(Status.SYNCING, "loading the order book")
_QUIET_SECONDS = 2.0
_COMPARED_LEVELS = 50
_SHARE_LEFT_AT_REFRESH = 4


class BookStore(Store, OrderBook):
    def __init__(self) -> None:
        OrderBook.__init__(self)
        self.health = LOADING
        self.sequence: int | None = None
        self.updated: float | None = None
        self.loads = 0
        self.seen_tick: Decimal | None = None
        self.seen_step: Decimal | None = None
        """The finest price and size digits in any snapshot, for venues that list neither."""
        self._refresh_below = 0

    @property
    def following(self) -> bool:
        return self.health.status in (Status.LIVE, Status.UNVERIFIED)

    def load(self, snapshot: BookSnapshot, now: float) -> list[Event]:
        silent_for = 0.0 if snapshot.streamed or self.updated is None else now - self.updated
        was_quiet = self.following and silent_for > _QUIET_SECONDS
        before = self._top() if was_quiet else None
        for side, levels in ((self.bids, snapshot.bids), (self.asks, snapshot.asks)):
            side.load(levels, partial=snapshot.limit is not None and len(levels) >= snapshot.limit)
        self._refresh_below = max(len(self.bids), len(self.asks)) // _SHARE_LEFT_AT_REFRESH
        self.sequence = snapshot.sequence
        self.health = LIVE
        self.loads += 1
        self.touch()
        after = self._top()
        self._learn_digits(after[0] + after[1])
        if before != after:
            self.updated = now
        audit = [BookAudited(snapshot.market, before == after)] if was_quiet else []
        return [snapshot, *audit, *self._check(snapshot.market)]

    def update(self, delta: BookDelta, now: float) -> list[Event]:
        if not self.following:
            return []
        if delta.sequence is not None:
            self.sequence = delta.sequence
        if not (delta.bids or delta.asks):
            return [delta]
        self.bids.update(delta.bids)
        self.asks.update(delta.asks)
        self.updated = now
        self.touch()
        return [delta, *self._check(delta.market)]

    def doubt(self, resync: Resync) -> None:
        """Only a snapshot brings trust back, so a milder doubt never replaces a graver one."""
        if resync.status is not Status.LIVE and self.following:
            self.distrust(Health(resync.status, resync.reason))

    def distrust(self, health: Health) -> None:
        self.health = health
        self.touch()

    def _check(self, market: str) -> list[Event]:
        if self.crossed:
            return self._ask(Resync(market, "the book crossed"))
        for side in (self.bids, self.asks):
            if side.edge is None:
                continue
            if not side:
                return self._ask(Resync(market, "the market moved past the known book"))
            if len(side) < self._refresh_below:
                self._refresh_below = 0
                return [Resync(market, "the market is near the edge of the known book", Status.LIVE)]
        return []

    def _ask(self, resync: Resync) -> list[Event]:
        self.doubt(resync)
        return [resync]

    def _top(self) -> tuple[list[tuple[Decimal, Decimal]], list[tuple[Decimal, Decimal]]]:
        return self.bids.top(_COMPARED_LEVELS), self.asks.top(_COMPARED_LEVELS)

    def _learn_digits(self, levels: list[tuple[Decimal, Decimal]]) -> None:
        if levels:
            self.seen_tick = _finest([price for price, _ in levels], self.seen_tick)
            self.seen_step = _finest([size for _, size in levels], self.seen_step)


def _finest(amounts: list[Decimal], known: Decimal | None) -> Decimal:
    unit = trimmed(Decimal(1).scaleb(-max(map(places, amounts))))
    return unit if known is None else min(unit, known)
