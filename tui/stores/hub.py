"""All the stores, and the observers that are told when they change."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from tui.model import events
from tui.model.catalog import Catalog
from tui.model.events import Event, Source
from tui.model.market import Market, Want, Wants, symbol_of, venue_of
from tui.stores.account import AccountStore
from tui.stores.health import LinkStore
from tui.stores.market import MarketStore

Observer = Callable[[Source, Event], None]


class _AnyInterval(frozenset[str]):
    def __contains__(self, interval: object) -> bool:
        return True


_WHATEVER_COMES = Want(book=True, trades=True, intervals=_AnyInterval())


@dataclass
class Stores:
    """The whole state, as plain data."""

    catalog: Catalog
    links: dict[Source, LinkStore] = field(default_factory=dict)
    markets: dict[str, MarketStore] = field(default_factory=dict)
    accounts: dict[str, AccountStore] = field(default_factory=dict)
    steered: set[str] = field(default_factory=set)
    """Venues that say which markets they follow. A bare capture does not, and all its markets count."""
    catalog_version: int = 0


class Hub:
    """Ask it for a store each time: a seek in a replay swaps them all."""

    def __init__(self, venues: Iterable[str]) -> None:
        self.stores = Stores(Catalog(venues))
        self.unlisted: dict[str, Callable[[str], Market | None]] = {}
        """For each venue that lists nothing, what makes the market for a symbol."""
        self._observers: list[Observer] = []

    @property
    def catalog(self) -> Catalog:
        return self.stores.catalog

    def observe(self, observer: Observer) -> Callable[[], None]:
        """Returns the function that stops it. Observers hear of each event after it has taken effect."""
        self._observers = [*self._observers, observer]

        def stop() -> None:
            self._observers = [other for other in self._observers if other is not observer]

        return stop

    def link(self, source: Source) -> LinkStore:
        if (link := self.stores.links.get(source)) is None:
            link = self.stores.links[source] = LinkStore()
        return link

    def market(self, key: str) -> MarketStore:
        """An empty store stands in for a market that is not followed."""
        return self.stores.markets.get(key) or MarketStore(key, self.link(Source(venue_of(key), "market")), None)

    def account(self, venue: str) -> AccountStore:
        if (account := self.stores.accounts.get(venue)) is None:
            account = self.stores.accounts[venue] = AccountStore(venue, self.link(Source(venue, "account")))
        return account

    def definition(self, key: str) -> Market:
        """The market as listed, with a missing tick or step taken from the digits that its book has shown."""
        if (market := self.catalog.get(key)) is None:
            symbol = symbol_of(key)
            base, _, quote = symbol.partition(":")[0].partition("/")
            make = self.unlisted.get(venue_of(key))
            market = (make and make(symbol)) or Market(venue_of(key), symbol, symbol, base, quote)
        store = self.stores.markets.get(key)
        if store is None or (market.tick and market.step):
            return market
        return market.with_digits(store.book.seen_tick, store.book.seen_step)

    def apply(self, source: Source, event: Event, now: float) -> list[Event]:
        """Folds in one event. Returns what took effect and what follows from it, such as a `Resync`."""
        if isinstance(event, events.MarketEvent):
            effects = self._apply_to_market(source, event, now)
        elif isinstance(event, events.AccountEvent):
            effects = self.account(source.venue).apply(event, now)
        else:
            self._apply_to_link(source, event, now)
            effects = [event]
        for effect in effects:
            for observer in self._observers:
                observer(source, effect)
        return effects

    def _apply_to_market(self, source: Source, event: events.MarketEvent, now: float) -> list[Event]:
        store = self.stores.markets.get(event.market)
        if store is None:
            if source.venue in self.stores.steered:
                return []
            store = self.stores.markets[event.market] = MarketStore(event.market, self.link(source), _WHATEVER_COMES)
        book = store.book
        before = book.health
        effects = store.apply(event, now)
        if book.health is not before:
            if before.live and not book.health.live:
                store.link.gaps += 1
                store.link.note_error(f"{symbol_of(store.key)}: {book.health.cause}", now)
            elif book.health.live and not before.live and book.loads > 1:
                store.link.resyncs += 1
        return effects

    def _apply_to_link(self, source: Source, event: events.LinkEvent, now: float) -> None:
        if isinstance(event, events.MarketsListed):
            self.catalog.listings[source.venue].replace(event.markets)
            self.stores.catalog_version += 1
            return
        if isinstance(event, events.Watching):
            self._follow(source, event.wants)
        elif isinstance(event, events.LinkChanged | events.LinkMeasured | events.Disconnected):
            for store in self._markets_of(source):
                store.advance(now, due_only=isinstance(event, events.LinkMeasured))
                if isinstance(event, events.Disconnected):
                    store.interrupt()
        self.link(source).apply(event, now)

    def _markets_of(self, source: Source) -> Iterator[MarketStore]:
        link = self.link(source)
        return (store for store in list(self.stores.markets.values()) if store.link is link)

    def _follow(self, source: Source, wants: Wants) -> None:
        self.stores.steered.add(source.venue)
        for store in self._markets_of(source):
            if store.key not in wants:
                del self.stores.markets[store.key]
        for key, want in wants.items():
            store = self.stores.markets[key] = self.market(key)
            if store.want != want:
                store.follow(want)
