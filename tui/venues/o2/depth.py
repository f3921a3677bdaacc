"""One book in raw units. Updates carry no sequence number, so this watches for what else betrays a fault."""

from tui.model.book import MAX_LEVELS
from tui.model.events import BookDelta, BookSnapshot, Event, Resync
from tui.model.market import Market
from tui.model.status import Status
from tui.venues.o2.units import RAW_LIMIT, Scale, as_text
from tui.venues.o2.wire import RawLevels

Sides = tuple[RawLevels, RawLevels]


class Depth:
    def __init__(self, market: Market) -> None:
        self._market = market.key
        self._scale = Scale(market)
        self._sides: list[dict[int, int]] | None = None
        self._newest = self._newest_at_snapshot = 0.0
        self._last_frame = ""

    def on_snapshot(self, sides: Sides) -> list[Event]:
        # Assumed: the snapshot of `subscribe_depth` holds the whole book.
        self._sides = [dict(side) for side in sides]
        self._newest_at_snapshot = self._newest
        return [BookSnapshot(self._market, self._as_text(sides[0]), self._as_text(sides[1]))]

    def on_view(self, sides: Sides, seen: float | None) -> list[Event]:
        """A view is incomplete, so its longer side has an edge, and no update may build on it."""
        self._sides = None
        bids, asks = map(self._as_text, sides)
        snapshot = BookSnapshot(self._market, bids, asks, limit=max(len(bids), len(asks), 1), streamed=True)
        return [snapshot, BookDelta(self._market, (), (), time=seen)]

    def on_changes(self, changes: Sides, signed: bool, seen: float | None, frame: str) -> list[Event]:
        """`signed` changes are amounts to add. The others are new totals."""
        # Assumed: `seen_timestamp` never runs backwards, so an update this old is already in the snapshot.
        if self._sides is None or (seen is not None and seen < self._newest_at_snapshot):
            return []
        totals = [_added(*pair) if signed else dict(pair[1]) for pair in zip(self._sides, changes, strict=True)]
        if fault := self._apply(self._sides, totals):
            self._sides = None
            return [Resync(self._market, fault)]
        bids, asks = (self._as_text(list(side.items())) for side in totals)
        delta = BookDelta(self._market, bids, asks, time=seen)
        doubt = self._doubt(signed, seen, frame) if seen is not None and (bids or asks) else ""
        return [Resync(self._market, doubt, Status.UNVERIFIED), delta] if doubt else [delta]

    @staticmethod
    def _apply(sides: list[dict[int, int]], totals: list[dict[int, int]]) -> str:
        """Returns what is wrong, if anything."""
        for held, side in zip(sides, totals, strict=True):
            for price, size in side.items():
                if size == 0:
                    held.pop(price, None)
                elif 0 < size < RAW_LIMIT:
                    held[price] = size
                else:
                    return f"a level's size became {'negative' if size < 0 else 'too large'}"
            if len(held) > 2 * MAX_LEVELS:
                return "the book grew too deep to keep"
        return ""

    def _doubt(self, signed: bool, seen: float, frame: str) -> str:
        """Amounts to add may come in any order, and totals may come twice. Neither survives the other fault."""
        repeated, late = frame == self._last_frame, seen < self._newest
        self._last_frame, self._newest = frame, max(seen, self._newest)
        if signed:
            return "a book update came twice" if repeated else ""
        return "a book update came late" if late else ""

    def _as_text(self, levels: RawLevels) -> list[tuple[str, str]]:
        quote, base = self._scale.quote, self._scale.base
        return [(as_text(price, quote), as_text(size, base)) for price, size in levels]


def _added(held: dict[int, int], changes: RawLevels) -> dict[int, int]:
    totals: dict[int, int] = {}
    for price, change in changes:
        totals[price] = totals.get(price, held.get(price, 0)) + change
    return totals
