"""Everything that can change a store. `market` is a market key.

`history` marks data that was loaded or replayed, not just pushed: it raises no notice and fires no alert.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.book import RawLevels
from tui.model.market import Market, Wants
from tui.model.market_data import Candle, Channel, Ticker, Trade
from tui.model.status import Health, Role, Status


@dataclass(slots=True)
class MarketEvent:
    market: str


@dataclass(slots=True)
class BookSnapshot(MarketEvent):
    bids: RawLevels
    asks: RawLevels
    sequence: int | None = None
    limit: int | None = None
    """The most levels a side that were asked for. A side that reaches it has an edge."""
    streamed: bool = False
    """The stream sends whole books, so this is an update, not an audit."""
    time: float | None = None
    """When the venue sent it, if it came in the stream."""


@dataclass(slots=True)
class BookDelta(MarketEvent):
    """New totals. With no levels, it only shows that the stream is alive."""

    bids: RawLevels
    asks: RawLevels
    sequence: int | None = None
    time: float | None = None
    """When the venue sent it, for measuring lag."""


@dataclass(slots=True)
class Resync(MarketEvent):
    """Asks for a snapshot. Until it comes the book is `stale`, `unverified`, or still `live` (a refresh)."""

    reason: str
    status: Status = Status.STALE


@dataclass(slots=True)
class BookAudited(MarketEvent):
    """A snapshot replaced a book that had been quiet. If they differed, its stream may be dead."""

    matched: bool


@dataclass(slots=True)
class BookUnavailable(MarketEvent):
    health: Health


@dataclass(slots=True)
class StreamStopped(MarketEvent):
    """One stream is dead while the connection lives. An empty cause says that it flows again."""

    channel: Channel
    cause: str


@dataclass(slots=True)
class TradesUpdate(MarketEvent):
    trades: Sequence[Trade]
    history: bool = False


@dataclass(slots=True)
class CandlesUpdate(MarketEvent):
    interval: str
    candles: Sequence[Candle]
    history: bool = False


@dataclass(slots=True)
class TickerUpdate(MarketEvent):
    ticker: Ticker
    history: bool = False


@dataclass(slots=True)
class MarkUpdate(MarketEvent):
    """A perpetual's mark price or funding. What is None stays as it was."""

    mark: Decimal | None = None
    funding_rate: Decimal | None = None
    next_funding: float | None = None


@dataclass(slots=True)
class Note(MarketEvent):
    """Why a pane lacks something, and what to do. Empty text clears it."""

    channel: Channel
    text: str


@dataclass(slots=True)
class AccountEvent:
    pass


@dataclass(slots=True)
class LoadStarted(AccountEvent):
    """A reconciliation begins. What the stream says from here on outranks the lists that it loads."""

    as_of: float
    """The venue's time, never later than the truth."""


@dataclass(slots=True)
class OrdersUpdate(AccountEvent):
    orders: Sequence[Order]
    history: bool = False


@dataclass(slots=True)
class OpenOrdersListed(AccountEvent):
    """Every page is in: any other order of `account` (None: of all) has ended."""

    keys: frozenset[tuple[str, ...]]
    account: str | None = None


@dataclass(slots=True)
class FillsUpdate(AccountEvent):
    fills: Sequence[Fill]
    history: bool = False


@dataclass(slots=True)
class PositionsUpdate(AccountEvent):
    positions: Sequence[Position]
    complete: bool = False
    """A loaded list of all that `account` (None: every account) holds."""
    account: str | None = None


@dataclass(slots=True)
class BalancesUpdate(AccountEvent):
    balances: Sequence[Balance]
    complete: bool = False
    """A loaded list of all the assets of `account` (None: every account)."""
    account: str | None = None


@dataclass(slots=True)
class ActivityUpdate(AccountEvent):
    entries: Sequence[Activity]


@dataclass(slots=True)
class HistoryCovered(AccountEvent):
    """In words, which fills and ended orders the venue's history gave."""

    text: str


@dataclass(slots=True)
class TableNoted(AccountEvent):
    """Why `orders`, `fills`, `positions`, `balances` or `activity` is missing or partial. Empty text clears it."""

    table: str
    text: str


@dataclass(slots=True)
class AccountDropped(AccountEvent):
    """The key has changed or gone, so all that is known belongs to another account."""


@dataclass(slots=True)
class LinkEvent:
    pass


@dataclass(slots=True)
class LinkChanged(LinkEvent):
    health: Health
    configured: bool = True


@dataclass(slots=True)
class Connected(LinkEvent):
    pass


@dataclass(slots=True)
class Disconnected(LinkEvent):
    pass


@dataclass(slots=True)
class LinkMeasured(LinkEvent):
    """Seconds, apart from the request weight used in the current window and the most that we allow ourselves."""

    round_trip: float | None
    lag: float | None
    clock_offset: float | None
    budget_used: int
    budget_limit: int
    paused_until: float | None = None


@dataclass(slots=True)
class Pong(LinkEvent):
    pass


@dataclass(slots=True)
class ServerTime(LinkEvent):
    time: float


@dataclass(slots=True)
class Malformed(LinkEvent):
    reason: str


@dataclass(slots=True)
class VenueError(LinkEvent):
    """The venue complained, and the connection goes on."""

    text: str


@dataclass(slots=True)
class EndLink(LinkEvent):
    """The connection must be dropped: for good if `refused`, and otherwise opened again."""

    cause: str
    remedy: str = ""
    refused: bool = False


@dataclass(slots=True)
class Signal(LinkEvent):
    """From a decoder to its own client, such as an acknowledgement. Stores ignore it."""

    name: str
    value: object = None


@dataclass(slots=True)
class MarketsListed(LinkEvent):
    markets: Sequence[Market]


@dataclass(slots=True)
class Watching(LinkEvent):
    """The markets that the connection now follows. Data of any other is dropped."""

    wants: Wants


Event = MarketEvent | AccountEvent | LinkEvent


class Source(NamedTuple):
    """One connection."""

    venue: str
    role: Role
