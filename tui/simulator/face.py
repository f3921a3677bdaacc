"""What every venue's face has: markets, accounts, subscriptions, limits and faults."""

# ruff: noqa: B027  (the empty methods are optional hooks)

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, ClassVar

from tui.simulator.account.account import Account
from tui.simulator.account.calm_trader import CalmTrader
from tui.simulator.account.records import Event
from tui.simulator.account.trader import Trader
from tui.simulator.calls import Call, Reply
from tui.simulator.connection import Connection, Kind, Socket, Topic
from tui.simulator.faults import Faults
from tui.simulator.limits import OverLimit, RequestLimit
from tui.simulator.market.crowd import Crowd
from tui.simulator.market.listing import Amount, Listing
from tui.simulator.market.market import Market
from tui.simulator.market.past import Past
from tui.simulator.market.paths import Paths
from tui.simulator.market.records import Update


@dataclass(frozen=True)
class World:
    """What the faces share."""

    seed: int
    now: Callable[[], float]
    paths: Paths
    symbols: Collection[str] | None
    calm: bool = False
    leader: str = ""
    """The venue whose calm trader is the first to trade."""


class Face(ABC):
    """A subclass supplies the wire protocol. Its `__init__` makes its state; markets and accounts come after."""

    name: ClassVar[str]
    listings: ClassVar[tuple[Listing, ...]]
    request_limit: ClassVar[tuple[int, int]]  # weight, seconds
    ban_seconds: ClassVar[int] = 0  # for a request during a Retry-After wait
    sends_retry_after = True  # with its own refusals

    def __init__(self, world: World) -> None:
        self.world, self.now = world, world.now
        self.markets: dict[str, Market] = {}
        self.accounts: list[Account] = []
        self.traders: list[Trader] = []
        self.connections: list[Connection] = []
        self.connections_opened = 0
        self.requests: deque[Call] = deque(maxlen=2000)
        self.limit = RequestLimit(world.now, *self.request_limit, self.ban_seconds)
        self.faults = Faults(self)
        self._crowds: dict[str, Crowd] = {}
        self._audience: dict[str | None, dict[str, list[Connection]]] = {}

    # What a venue supplies

    @abstractmethod
    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        """A client's settings, such as `rest_url`, given the URLs of this face's prefix."""

    @abstractmethod
    def answer(self, call: Call) -> Reply:
        """Serve a REST request, or raise Refusal. Call `self.limit.spend` with its weight."""

    @abstractmethod
    def over_limit(self, error: OverLimit) -> Reply:
        """The venue's answer to too many requests. The core adds `Retry-After`."""

    @abstractmethod
    def accept(self, call: Call) -> Socket:
        """Say which kind of socket a handshake asks for, or raise Refusal."""

    @abstractmethod
    def received(self, connection: Connection, text: str) -> None: ...

    @abstractmethod
    def unknown_message(self, connection: Connection) -> object:
        """A well-formed message of a type that the venue might add one day."""

    def open_accounts(self) -> None:
        """Called once the markets exist. See `add_account`."""

    def opened(self, connection: Connection) -> None: ...

    def control_frame(self, connection: Connection, pong: bytes | None) -> None:
        """The client sent a protocol pong, or a ping (None), which the core has answered."""

    def keep_alive(self, connection: Connection) -> None:
        """Every 100 ms, paused or not, unless the connection is stalled: pings and time-outs."""

    def pulse(self, count: int) -> None:
        """Every 100 ms, paused or not: streams that have their own pace."""

    def market_changed(self, market: Market, update: Update) -> None: ...

    def account_changed(self, account: Account, event: Event) -> None: ...

    def wire_id(self, number: int) -> str:
        """How the venue spells the id of a trade, an order or a fill."""
        return str(number)

    def key_revoked(self) -> None:
        """`faults.key_revoked` has just become true."""

    # Markets and accounts

    def populate(self) -> None:
        symbols = self.world.symbols
        for listing in self.listings:
            if symbols is None or listing.symbol in symbols or f"{self.name}:{listing.symbol}" in symbols:
                self.list_market(listing)
        self.open_accounts()

    def market(self, symbol: str) -> Market:
        if symbol not in self.markets:
            raise KeyError(f"{self.name} has no market {symbol}; it has {', '.join(self.markets) or 'none'}")
        return self.markets[symbol]

    def add_market(self, symbol: str, price: Amount, tick: Amount, step: Amount, **traits: Any) -> Market:
        """`traits` are the further fields of Listing."""
        return self.list_market(Listing(symbol, price, tick, step, **traits))

    def list_market(self, listing: Listing) -> Market:
        if listing.symbol in self.markets:
            raise ValueError(f"{self.name} already has {listing.symbol}: script that market, or pick another symbol")
        market = self.markets[listing.symbol] = Market(listing, self.now, self.market_changed)
        path = self.world.paths.pair(listing.base, listing.quote)
        crowd = self._crowds[listing.symbol] = Crowd(market, path, self.random(listing.symbol))
        Past(market, crowd, path, self.random(f"{listing.symbol} past")).invent(self.world.paths.start)
        market.publish()
        return market

    @property
    def account(self) -> Account:
        return self.accounts[0]

    def add_account(self, balances: Mapping[str, Amount], symbols: Collection[str] = (), **terms: Any) -> Account:
        """Open an account with a history and a trader who is busy in `symbols`. `terms` go to Account."""
        number = len(self.accounts) + 1
        account = Account(self.market, self.now, balances, first_id=number * 10_000_000, **terms)
        self.accounts.append(account)
        sizes = {s: crowd.typical_lots for s, crowd in self._crowds.items() if s in symbols}
        lots, rng = {self.markets[s]: size for s, size in sizes.items()}, self.random(f"trader {number}")
        leads = number == 1 and self.name == self.world.leader
        trader = CalmTrader(account, lots, rng, leads) if self.world.calm else Trader(account, lots, rng)
        trader.invent_history()
        self.traders.append(trader)
        account.listeners.append(self.account_changed)
        return account

    def random(self, purpose: str) -> Random:
        return Random(f"{self.world.seed} {self.name} {purpose}")

    def tick(self) -> None:
        for trader in self.traders:
            if isinstance(trader, CalmTrader):
                trader.step_back({symbol: crowd.target() for symbol, crowd in self._crowds.items()})
        for symbol, crowd in self._crowds.items():
            crowd.tick()
            self.markets[symbol].publish()
        for account in self.accounts:
            account.check_triggers()
        for trader in self.traders:
            trader.tick()

    # Subscriptions and frames

    def subscribe(self, connection: Connection, topic: str, kind: Kind, symbol: str | None = None) -> bool:
        """False when a fault ignores the subscription: acknowledge it, but send no snapshot."""
        self.unsubscribe(connection, topic)
        connection.topics[topic] = Topic(kind, symbol)
        if self.faults.ignores(kind):
            return False
        self._audience.setdefault(symbol, {}).setdefault(topic, []).append(connection)
        return True

    def unsubscribe(self, connection: Connection, topic: str) -> bool:
        if (subscribed := connection.topics.pop(topic, None)) is None:
            return False
        topics = self._audience.get(subscribed.symbol, {})
        if connection in topics.get(topic, ()):
            topics[topic].remove(connection)
            if not topics[topic]:
                del topics[topic]
        return True

    def audience(self, symbol: str | None) -> Mapping[str, list[Connection]]:
        """The served topics that were subscribed with this symbol, and who gets each."""
        return self._audience.get(symbol, {})

    def send(self, connection: Connection, payload: object, kind: Kind = "control", symbol: str | None = None) -> None:
        """The one way out for a frame: text as it is, anything else as JSON."""
        if not connection.closing:
            self.faults.pass_frame(connection, payload, Topic(kind, symbol))

    # For tests

    def subscriptions(self) -> list[set[str]]:
        return [set(connection.topics) for connection in self.connections]

    @property
    def breaches(self) -> list[str]:
        return self.limit.breaches

    @property
    def peak_usage(self) -> float:
        return self.limit.peak_usage
