"""O2: REST and one socket, all of it public."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event
from tui.simulator.calls import Call, Json, Reply, decode_object
from tui.simulator.connection import Connection, Socket
from tui.simulator.face import Face, World
from tui.simulator.limits import OverLimit
from tui.simulator.market.listing import Amount, Listing
from tui.simulator.market.market import Market
from tui.simulator.market.records import Update
from tui.simulator.o2 import rest
from tui.simulator.o2.account_wire import TradeAccount
from tui.simulator.o2.forms import Forms
from tui.simulator.o2.ids import make_id
from tui.simulator.o2.market_wire import Pair, places
from tui.simulator.o2.streams import BadRequest, Session, Streams

IDLE_SECONDS, USUAL_DECIMALS = 60, 9
BALANCES = {"USDC": "42000", "FUEL": "3500000", "ETH": "9.5", "BTC": "0.35", "USDT": "28000"}


class O2Face(Face):
    name = "o2"
    request_limit = (5, 1)  # Assumed: the published limit of the aggregator's routes holds for all.
    listings = (
        Listing("FUEL/USDC", "0.00612", "0.000001", "0.001", "60000", spread=3, spacing=2, edit_rate=5, lulls=0.05),
        Listing("ETH/USDC", "3120.4", "0.01", "0.0001", "0.4", levels=80, spread=12, spacing=14),
        Listing("BTC/USDT", "91505", "0.1", "0.00001", "0.015", levels=50, spread=20, spacing=30, edit_rate=4),
    )

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.forms = Forms()
        self.decimals = {"BTC": 8, "USDT": 6}  # by asset
        self.pairs: dict[str, Pair] = {}  # by market id
        self.trade_accounts: list[TradeAccount] = []
        self._pairs_by_symbol: dict[str, Pair] = {}
        self._streams = Streams(self)

    # O2's own faults

    def demand_resync(self, symbol: str) -> None:
        self._tell_all("demand_resync", {"action": "error", "resync_required": True} | self.pair(symbol).named)

    def send_turbo_book(self, symbol: str) -> None:
        """An empty book of the margin market that shares this market's id."""
        frame = {"action": "subscribe_depth", "turbo": True, "orders": {"buys": [], "sells": []}}
        self._tell_all("send_turbo_book", frame | self.pair(symbol).named)

    def _tell_all(self, fault: str, frame: Json) -> None:
        for connection in self.faults.affected(fault, "market"):
            self.send(connection, frame)

    # Markets

    def list_market(self, listing: Listing) -> Market:
        # A tick stays ten raw units wide, as that is the finest precision that works.
        needed = {listing.base: places(Decimal(listing.step)), listing.quote: places(Decimal(listing.tick)) + 1}
        decimals = {asset: max(least, self.decimals.get(asset, USUAL_DECIMALS)) for asset, least in needed.items()}
        for asset, count in decimals.items():
            if self.connections and count != self.decimals.get(asset, count):
                raise ValueError(f"{listing.symbol} needs more decimals of {asset}: add it before a client connects")
        self.decimals.update(decimals)
        pair = Pair(super().list_market(listing), self.decimals, self.forms)
        self.pairs[pair.id] = self._pairs_by_symbol[listing.symbol] = pair
        return pair.market

    def pair(self, symbol: str) -> Pair:
        return self._pairs_by_symbol[symbol]

    def market_changed(self, market: Market, update: Update) -> None:
        if pair := self._pairs_by_symbol.get(market.symbol):
            self._streams.market_changed(pair, update)

    def pulse(self, count: int) -> None:
        self._streams.pulse(count)

    def wire_id(self, number: int) -> str:
        return make_id(number)

    # Accounts

    def open_accounts(self) -> None:
        listed = {asset for market in self.markets.values() for asset in (market.base, market.quote)}
        funds = {asset: amount for asset, amount in BALANCES.items() if asset in listed}
        self.add_account(funds, self.markets, fee_rate="0.0001")

    def add_account(self, balances: Mapping[str, Amount], symbols: Collection[str] = (), **terms: Any) -> Account:
        # Money is no finer than the coarsest asset.
        account = super().add_account(balances, symbols, **({"places": 6} | terms))
        for asset in balances:
            self.decimals.setdefault(asset, USUAL_DECIMALS)
        self.trade_accounts.append(TradeAccount(self, account, len(self.accounts)))
        return account

    def account_changed(self, account: Account, event: Event) -> None:
        self._streams.account_changed(self.trade_accounts[self.accounts.index(account)], event)

    # REST

    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        urls = {"rest_url": http_url, "ws_url": f"{ws_url}/v1/ws"}
        return urls | {"account": self.trade_accounts[0].owner} if keys else urls

    def answer(self, call: Call) -> Reply:
        self.limit.spend(call)
        if call.method != "GET" or call.path not in rest.ROUTES:
            raise rest.error(1001, "Invalid request: unknown route", 404)
        return Reply(rest.ROUTES[call.path](self, call))

    def over_limit(self, error: OverLimit) -> Reply:
        return rest.error(1003, "Rate limit exceeded", self.forms.limited_status).reply

    # The socket

    def accept(self, call: Call) -> Socket:
        if call.path != "/v1/ws":
            raise rest.error(1001, "Invalid request: unknown route", 404)
        return "market"

    def opened(self, connection: Connection) -> None:
        connection.state = Session()

    def received(self, connection: Connection, text: str) -> None:
        connection.state.heard, request = connection.age, decode_object(text)
        action = "PING" if text == "PING" else (request or {}).get("action")
        self.requests.append(Call(self.now(), "MESSAGE", f"/v1/ws/{action}", request or {}))
        try:
            if text == "PING":
                self.send(connection, "PONG")
            elif request is None:
                raise BadRequest("expected value at line 1 column 1")
            else:
                self._streams.request(connection, request)
        except BadRequest as refusal:
            self.send(connection, {"error": str(refusal)})
        # The address is the same for both, so a socket is what it is used for.
        if connection.topics:
            private = all(topic.kind == "account" for topic in connection.topics.values())
            connection.socket = "account" if private else "market"

    def keep_alive(self, connection: Connection) -> None:
        silence = connection.silence if self.forms.protocol_pings_count else connection.age - connection.state.heard
        if silence >= IDLE_SECONDS:
            self.send(connection, {"error": "Client is inactive"})
            connection.close()

    def unknown_message(self, connection: Connection) -> object:
        return {"action": "added_later", "seen_timestamp": self.forms.time(self.now(), "ns")}
