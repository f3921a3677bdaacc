"""One market's book, and whether it can be trusted."""

from decimal import Decimal

from tui.model.book import BookSide, OrderBook
from tui.model.events import BookAudited, BookDelta, BookSnapshot, Event, Resync
from tui.model.numbers import ZERO, places, trimmed
from tui.model.status import LIVE, Health, Status
from tui.stores.store import Store

LOADING = Health(Status.SYNCING, "loading the order book")
_QUIET_SECONDS = 2.0
_COMPARED_LEVELS = 50
_NO_CEILING = Decimal("Infinity")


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
        self._bid_floor = ZERO
        self._ask_ceiling = _NO_CEILING
        """A best price past one of these is near the edge of the known book."""

    @property
    def following(self) -> bool:
        return self.health.status in (Status.LIVE, Status.UNVERIFIED)

    def load(self, snapshot: BookSnapshot, now: float) -> list[Event]:
        silent_for = 0.0 if snapshot.streamed or self.updated is None else now - self.updated
        was_quiet = self.following and silent_for > _QUIET_SECONDS
        before = self._top() if was_quiet else None
        for side, levels in ((self.bids, snapshot.bids), (self.asks, snapshot.asks)):
            side.load(levels, partial=snapshot.limit is not None and len(levels) >= snapshot.limit)
        self._bid_floor, self._ask_ceiling = _near_edge(self.bids, ZERO), _near_edge(self.asks, _NO_CEILING)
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
        if self.health is not LIVE and not self.following:
            return []
        if delta.sequence is not None:
            self.sequence = delta.sequence
        bids, asks = delta.bids, delta.asks
        if not (bids or asks):
            return [delta]
        if bids:
            self.bids.update(bids)
        if asks:
            self.asks.update(asks)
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
        bid, ask = self.bids.best, self.asks.best
        if (bid is None and self.bids.edge is not None) or (ask is None and self.asks.edge is not None):
            return self._ask(Resync(market, "the market moved past the known book"))
        if self.crossed:
            return self._ask(Resync(market, "the book crossed"))
        if (bid is not None and bid < self._bid_floor) or (ask is not None and ask > self._ask_ceiling):
            self._bid_floor, self._ask_ceiling = ZERO, _NO_CEILING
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


def _near_edge(side: BookSide, otherwise: Decimal) -> Decimal:
    """The price with a quarter of the known levels beyond it."""
    return otherwise if side.edge is None else side.top(len(side) * 3 // 4 or 1)[-1][0]


def _finest(amounts: list[Decimal], known: Decimal | None) -> Decimal:
    unit = trimmed(Decimal(1).scaleb(-max(map(places, amounts))))
    return unit if known is None else min(unit, known)
