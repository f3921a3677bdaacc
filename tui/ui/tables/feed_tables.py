"""The tables of the feeds screen: every connection, and the markets on the selected one."""

import math
from collections.abc import Callable, Hashable
from decimal import Decimal

from tui.model.events import LinkMeasured, Source
from tui.model.market import symbol_of, venue_of
from tui.model.market_data import Channel
from tui.model.status import Health, Role
from tui.stores.health import LinkStore
from tui.stores.market import MarketStore
from tui.ui import formats, trust
from tui.ui.account.states import account_badge
from tui.ui.actions.recording import is_replay
from tui.ui.desk import Desk
from tui.ui.tables.columns import DETAIL, Cell, Column
from tui.ui.tables.table_pane import TablePane
from tui.venues import VENUES

_ROLES: tuple[Role, ...] = ("market", "account")
SOURCES = [
    Source(name, role)
    for name, venue in VENUES.items()
    for role in _ROLES
    if role == "account" or venue.has_market_data
]
_BUDGET_NEARLY_SPENT = 0.8
_NOT_ASKED = Cell("·", "muted")


def link_badge(desk: Desk, source: Source) -> Cell:
    link = desk.hub.link(source)
    if source.role == "account":
        text, colour = account_badge(desk, desk.hub.account(source.venue))
    else:
        text, colour = trust.badge(desk, link.health) if link.started else ("· idle", "muted")
    wait = trust.countdown(link.health, desk.now()).removeprefix("retry in ")
    return Cell(f"{text} {wait}" if wait[:1].isdigit() else text, colour)


def pause_left(link: LinkStore, now: float) -> int:
    """Seconds for which the venue has told us to send no request."""
    until = link.measured.paused_until if link.measured else None
    return max(0, math.ceil(until - now)) if until else 0


def _span(milliseconds: Decimal | None, sign: str = "") -> str:
    assert milliseconds is not None
    if abs(milliseconds) < 1000:
        return f"{milliseconds:{sign}} ms" if milliseconds else "<1 ms"
    return f"{milliseconds / 1000:{sign},.1f} s"


class LinksTable(TablePane[Source]):
    TITLE = "Connections"

    def make_columns(self) -> list[Column[Source]]:
        return [
            Column("venue", lambda source: source.venue),
            Column("feed", lambda source: source.role, lambda source: Cell(source.role, "muted")),
            Column("state", self._status_word, lambda source: link_badge(self.desk, source), least=12),
            self._timing("round trip", lambda measured: measured.round_trip, 1),
            self._timing("lag", lambda measured: measured.lag, 1),
            self._timing("clock", lambda measured: measured.clock_offset, 4, "+"),
            Column("msg/s", self._rate, lambda source: f"{self._rate(source):,}", rank=1, number=True),
            self._count("gaps", lambda link: link.gaps, 1),
            self._count("resyncs", lambda link: link.resyncs, 1),
            self._count("malformed", lambda link: link.malformed, 3),
            Column("budget", self._budget_used, self._budget, rank=2, number=True, least=9),
            self._count("reconnects", lambda link: max(0, link.connections - 1), 6),
            Column(
                "last error", lambda source: self._link(source).last_error, self._error, rank=5, prose=True, least=24
            ),
            Column("why", lambda source: self._link(source).health.detail, rank=DETAIL),
            Column("last error at", lambda source: self._link(source).last_error_time, rank=DETAIL),
        ]

    def source(self) -> object:
        return [self._link(source).version for source in SOURCES], int(self.desk.now())

    def items(self) -> list[Source]:
        return SOURCES

    def identify(self, item: Source) -> Hashable:
        return item

    def shows_cursor(self) -> bool:
        """The other panes follow it."""
        return True

    def _link(self, source: Source) -> LinkStore:
        return self.desk.hub.link(source)

    def _status_word(self, source: Source) -> str:
        return link_badge(self.desk, source).text[2:]

    def _in_use(self, source: Source) -> LinkStore | None:
        link = self._link(source)
        return link if link.started and link.configured else None

    def _timing(
        self, heading: str, read: Callable[[LinkMeasured], float | None], rank: int, sign: str = ""
    ) -> Column[Source]:
        def milliseconds(source: Source) -> Decimal | None:
            link = self._in_use(source)
            seconds = read(link.measured) if link and link.measured else None
            return None if seconds is None else Decimal(round(seconds * 1000))

        def show(source: Source) -> Cell:
            return Cell(_span(milliseconds(source), sign), dimmed=not self._link(source).health.live)

        return Column(heading, milliseconds, show, rank=rank, number=True, least=7)

    def _count(self, heading: str, read: Callable[[LinkStore], int], rank: int) -> Column[Source]:
        def value(source: Source) -> Decimal | None:
            return Decimal(read(link)) if (link := self._in_use(source)) else None

        def show(source: Source) -> Cell:
            return Cell(f"{value(source):,}", "warning" if value(source) else "muted")

        return Column(heading, value, show, rank=rank, number=True)

    def _rate(self, source: Source) -> Decimal | None:
        link = self._in_use(source)
        return Decimal(round(link.rate)) if link and link.measured else None

    def _budget_used(self, source: Source) -> Decimal | None:
        link = self._in_use(source)
        return Decimal(link.measured.budget_used) if link and link.measured else None

    def _budget(self, source: Source) -> Cell:
        link = self._link(source)
        assert link.measured is not None
        if left := pause_left(link, self.desk.now()):
            return Cell(f"paused {formats.age(left)}", "error")
        used, limit = link.measured.budget_used, link.measured.budget_limit
        return Cell(f"{used}/{limit}", "warning" if used >= limit * _BUDGET_NEARLY_SPENT else "text")

    def _error(self, source: Source) -> Cell:
        link = self._link(source)
        if link.last_error_time is None:
            return Cell("")
        age = formats.age(self.desk.now() - link.last_error_time)
        return Cell(f"{age} ago: {link.last_error}", "muted" if link.health.live else "text")

    def do_reconnect(self) -> None:
        desk, source = self.desk, self.listing.selected
        if source is None:
            return
        name = f"{VENUES[source.venue].title} {source.role} feed"
        if is_replay(desk):
            self.app.notify("A replay has no connections to start.")
        elif not desk.feeds.hub.link(source).started:
            self.app.notify(f"The {name} is idle. It starts when one of its markets is shown or watched.")
        else:
            desk.feeds.reconnect(source)
            self.app.notify(f"Reconnecting the {name}")


class MarketsTable(TablePane[MarketStore]):
    TITLE = "Markets"

    def __init__(self, links: LinksTable) -> None:
        super().__init__("markets")
        self.of_all_venues = False
        """Where there is room, the other connections' markets follow the selected one's."""
        self._links = links

    def make_columns(self) -> list[Column[MarketStore]]:
        return [
            Column("venue", lambda store: venue_of(store.key), rank=1),
            Column("market", lambda store: symbol_of(store.key)),
            self._stream("book", 0),
            self._stream("trades", 1),
            self._stream("candles", 3),
            self._stream("ticker", 1),
            Column("book age", self._book_age, rank=4, number=True),
            Column("note", _note, lambda store: Cell(_note(store), "muted"), rank=2, prose=True, least=20),
        ]

    def source(self) -> object:
        return self._links.source(), [(store.key, store.version, store.health) for store in self.items()]

    def items(self) -> list[MarketStore]:
        link = self._links.listing.selected
        venue = link.venue if link and link.role == "market" else None

        def place(store: MarketStore) -> tuple[object, ...]:
            """A small pane has few rows, so the market on screen and the other books come first."""
            its_venue, has_book = venue_of(store.key), bool(store.want and store.want.book)
            return its_venue != venue, its_venue, store.key != self.desk.key, not has_book, store.key

        stores = sorted(self.desk.hub.stores.markets.values(), key=place)
        return stores if self.of_all_venues else [store for store in stores if venue_of(store.key) == venue]

    def identify(self, item: MarketStore) -> Hashable:
        return item.key

    def market_of(self, item: MarketStore) -> str:
        return item.key

    def nothing(self) -> str:
        link = self._links.listing.selected
        if link and link.role == "account":
            return "An account's connection carries no market data."
        if link and (store := self.desk.hub.link(link)).started and not store.health.live:
            return "Its markets are listed once it connects."
        return f"No market is followed here. Press {self.terminal.keymap.label('pick_market')} to choose one."

    def _stream(self, channel: Channel, rank: int) -> Column[MarketStore]:
        def show(store: MarketStore) -> Cell:
            return Cell(*trust.badge(self.desk, health)) if (health := _health(store, channel)) else _NOT_ASKED

        return Column(channel, lambda store: show(store).text[2:], show, rank=rank, least=9)

    def _book_age(self, store: MarketStore) -> str | None:
        return None if store.book.updated is None else formats.age(self.desk.now() - store.book.updated)


def _health(store: MarketStore, channel: Channel) -> Health | None:
    """None for a stream that is not asked for."""
    if not (store.want and store.want.includes(channel)):
        return None
    return store.health if channel == "book" else store.health_of(channel)


def _note(store: MarketStore) -> str:
    """What is wrong with this market alone: the connection's own trouble is told above."""
    own = [store.book.health.detail] if store.link.health.live and store.want and store.want.book else []
    return " ".join(
        dict.fromkeys(map(trust.sentence, filter(None, (*own, *store.stopped.values(), *store.notes.values()))))
    )
