"""O2's socket. A subscription is named `CHANNEL.ID`, by its market or identity."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tui.simulator.account.records import Event
from tui.simulator.calls import Json
from tui.simulator.connection import Connection, Kind
from tui.simulator.market.records import Update
from tui.simulator.o2.account_wire import TradeAccount, on_chain
from tui.simulator.o2.ids import read_id
from tui.simulator.o2.market_wire import Pair
from tui.simulator.o2.rest import PRECISIONS

if TYPE_CHECKING:
    from tui.simulator.o2.face import O2Face

MARKET_CHANNELS: dict[str, Kind] = {"depth": "book", "depth_view": "book", "trades": "trade"}
ACCOUNT_CHANNELS = ("orders", "balances", "nonce")
PULSES = {"100ms": 1, "500ms": 5, "1s": 10, "3s": 30}
MOST_IDENTITIES = 10


class BadRequest(Exception):
    """Its text goes to the client. Assumed: every wording that the documentation does not list."""


@dataclass
class Session:
    heard: float = 0.0  # by the connection's age
    widths: dict[str, int] = field(default_factory=dict)  # by subscription
    paces: dict[str, int] = field(default_factory=dict)


class Streams:
    def __init__(self, face: "O2Face") -> None:
        self._face = face

    def request(self, connection: Connection, request: Json) -> None:
        """Assumed: nothing is acknowledged, and only depth sends a first state."""
        face, (verb, _, channel) = self._face, str(request.get("action")).partition("_")
        if verb not in ("subscribe", "unsubscribe") or channel not in (*MARKET_CHANNELS, *ACCOUNT_CHANNELS):
            raise BadRequest(f"unknown variant `{request.get('action')}`")
        if channel in MARKET_CHANNELS:
            if (pair := face.pairs.get(read_id(_field(request, "market_id")) or "")) is None:
                raise BadRequest("Market not found")
            if verb == "subscribe":
                self._subscribe(connection, channel, pair, request)
            else:
                face.unsubscribe(connection, f"{channel}.{pair.id}")
        elif (verb, channel) == ("unsubscribe", "orders"):
            for name in [name for name in connection.topics if name.startswith("orders.")]:
                face.unsubscribe(connection, name)
        else:
            for identity in _identities(request):
                if verb == "subscribe":
                    face.subscribe(connection, f"{channel}.{identity}", "account")
                else:
                    face.unsubscribe(connection, f"{channel}.{identity}")

    def market_changed(self, pair: Pair, update: Update) -> None:
        face, forms, symbol = self._face, pair.forms, pair.market.symbol
        audience, stamps = face.audience(symbol), self._stamps(update.time)
        for connection in audience.get(name := f"depth.{pair.id}", ()):
            # A precision of 1 gives a stream that never updates.
            if (width := connection.state.widths[name]) > 1 and any((changes := pair.changes(update, width)).values()):
                action = "subscribe_depth" if forms.absolute_depth else "subscribe_depth_update"
                face.send(connection, {"action": action, **pair.named, "changes": changes, **stamps}, "book", symbol)
        for connection in audience.get(f"trades.{pair.id}", ()) if update.trades else ():
            rows = [row | {"side": row["side"].title()} for row in map(pair.trade, update.trades)]
            frame = {"action": self._action("trades"), **pair.named, "trades": rows, **stamps}
            face.send(connection, frame, "trade", symbol)

    def pulse(self, count: int) -> None:
        for pair in self._face.pairs.values():
            for connection in self._face.audience(pair.market.symbol).get(name := f"depth_view.{pair.id}", ()):
                if count % connection.state.paces[name] == 0:
                    self._send_book(connection, "depth_view", pair)

    def account_changed(self, holder: TradeAccount, event: Event) -> None:
        order = event.order if event.order and on_chain(event.order) else None
        transacted = order is not None and (order.version == 1 or order.status == "cancelled")
        holder.nonce += transacted
        for channel in ACCOUNT_CHANNELS:
            for connection in self._face.audience(None).get(f"{channel}.{holder.id}", ()):
                if channel == "orders" and order:
                    body: Json = {"orders": holder.orders([order])}
                elif channel == "balances" and event.balances:
                    body = {"balance": [holder.balance_entry(balance.asset) for balance in event.balances]}
                elif channel == "nonce" and transacted:
                    body = {"contract_id": self._face.forms.id(holder.id), "nonce": str(holder.nonce)}
                else:
                    continue
                self._face.send(
                    connection, {"action": self._action(channel), **body, **self._stamps(event.time)}, "account"
                )

    def _subscribe(self, connection: Connection, channel: str, pair: Pair, request: Json) -> None:
        name, session = f"{channel}.{pair.id}", connection.state
        if name in connection.topics:
            # Assumed: a repeated subscription is refused, and the first goes on.
            self._face.send(connection, {"code": 6000, "error": "Already subscribed"})
            return
        if channel != "trades":
            if not isinstance(precision := _field(request, "precision"), str) or precision not in PRECISIONS:
                raise BadRequest(f"Invalid precision: {precision}")
            session.widths[name] = int(precision)
        if channel == "depth_view":
            if (frequency := str(_field(request, "frequency"))) not in PULSES:
                raise BadRequest(f"Invalid subscription frequency: {frequency}")
            session.paces[name] = PULSES[frequency]
        if self._face.subscribe(connection, name, MARKET_CHANNELS[channel], pair.market.symbol) and channel != "trades":
            self._send_book(connection, channel, pair)

    def _send_book(self, connection: Connection, channel: str, pair: Pair) -> None:
        key = pair.forms.snapshot_key or ("orders" if channel == "depth" else "view")
        book = pair.book(key, connection.state.widths[f"{channel}.{pair.id}"])
        self._face.send(connection, {"action": f"subscribe_{channel}"} | book, "book", pair.market.symbol)

    def _action(self, channel: str) -> str:
        return channel if self._face.forms.short_actions and channel in ("trades", "nonce") else f"subscribe_{channel}"

    def _stamps(self, time: float) -> Json:
        forms = self._face.forms
        return {"onchain_timestamp": forms.time(time, "s"), "seen_timestamp": forms.time(time, "ns")}


def _field(request: Json, name: str) -> object:
    if name not in request:
        raise BadRequest(f"missing field `{name}`")
    return request[name]


def _identities(request: Json) -> list[str]:
    """A wallet's address may be subscribed to, but nothing ever happens to it."""
    identities, names = _field(request, "identities"), []
    for identity in identities if isinstance(identities, list) else [None]:
        kind, value = next(iter(identity.items())) if isinstance(identity, dict) and len(identity) == 1 else ("", "")
        if kind not in ("Address", "ContractId") or (found := read_id(value)) is None:
            raise BadRequest("invalid identity")
        names.append(found if kind == "ContractId" else f"wallet {found}")
    if len(names) > MOST_IDENTITIES:
        raise BadRequest(f"Cannot subscribe to more than {MOST_IDENTITIES} topics at once")
    return names
