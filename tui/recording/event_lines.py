"""The lines for what a client itself saw. Their kinds and keys are a promise to every later release."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.events import Event
from tui.model.market import Want, venue_of
from tui.model.market_data import Channel
from tui.model.status import Health, Status
from tui.recording.account_rows import read_rows, write_rows
from tui.recording.values import Line, moment, number, one_of, optional_moment, texts, typed, words
from tui.venues.common.account_notes import Table
from tui.venues.common.market_cache import market_from_json, market_to_json

Held = TypeVar("Held", bound=Event)


@dataclass(frozen=True)
class Kind(Generic[Held]):
    name: str
    event: type[Held]
    write: Callable[[Held], Line]
    read: Callable[[Line], Held]


def _write_health(health: Health) -> Line:
    return {"state": health.status.value, "cause": health.cause, "remedy": health.remedy, "retry_at": health.retry_at}


def _health(line: Line) -> Health:
    return Health(_status(line), words(line, "cause"), words(line, "remedy"), optional_moment(line, "retry_at"))


def _status(line: Line) -> Status:
    return Status(one_of(line, "state", Status))


def _market(line: Line) -> str:
    key = typed(line, "market", str)
    if venue_of(key) != line["venue"] or not key.isprintable():
        raise ValueError(f"`market` must be a market of {line['venue']}")
    return key


def _write_measured(event: events.LinkMeasured) -> Line:
    return {
        "round_trip": event.round_trip,
        "lag": event.lag,
        "clock_offset": event.clock_offset,
        "budget_used": event.budget_used,
        "budget_limit": event.budget_limit,
        "paused_until": event.paused_until,
    }


def _measured(line: Line) -> events.LinkMeasured:
    trip, lag, offset = (number(line, key) for key in ("round_trip", "lag", "clock_offset"))
    used, limit = (int(number(line, key) or 0) for key in ("budget_used", "budget_limit"))
    return events.LinkMeasured(trip, lag, offset, used, limit, optional_moment(line, "paused_until"))


def _write_want(key: str, want: Want) -> Line:
    older = want.older and {"interval": want.older[0], "before": want.older[1]}
    return {
        "market": key,
        "book": want.book,
        "trades": want.trades,
        "intervals": sorted(want.intervals),
        "older": older,
    }


def _watching(line: Line) -> events.Watching:
    wants = {}
    for row in typed(line, "markets", list):
        older = typed(row, "older", dict, {})
        wants[_market(row | {"venue": line["venue"]})] = Want(
            typed(row, "book", bool, False),
            typed(row, "trades", bool, False),
            frozenset(texts(row.get("intervals", []), "intervals")),
            (typed(older, "interval", str), moment(older, "before")) if older else None,
        )
    return events.Watching(wants)


def _open_orders(line: Line) -> events.OpenOrdersListed:
    keys = frozenset(tuple(texts(key, "orders")) for key in typed(line, "orders", list))
    return events.OpenOrdersListed(keys, None if line.get("account") is None else typed(line, "account", str))


KINDS: tuple[Kind[Any], ...] = (
    Kind("open", events.Connected, lambda _: {}, lambda _: events.Connected()),
    Kind("close", events.Disconnected, lambda _: {}, lambda _: events.Disconnected()),
    Kind(
        "link",
        events.LinkChanged,
        lambda event: {**_write_health(event.health), "configured": event.configured},
        lambda line: events.LinkChanged(_health(line), typed(line, "configured", bool, True)),
    ),
    Kind("measured", events.LinkMeasured, _write_measured, _measured),
    Kind(
        "error",
        events.VenueError,
        lambda event: {"text": event.text},
        lambda line: events.VenueError(words(line, "text")),
    ),
    Kind(
        "markets",
        events.MarketsListed,
        lambda event: {"markets": [market_to_json(market) for market in event.markets]},
        lambda line: events.MarketsListed([market_from_json(line["venue"], r) for r in typed(line, "markets", list)]),
    ),
    Kind(
        "watching",
        events.Watching,
        lambda event: {"markets": [_write_want(key, want) for key, want in event.wants.items()]},
        _watching,
    ),
    Kind(
        "note",
        events.Note,
        lambda event: {"market": event.market, "channel": event.channel, "text": event.text},
        lambda line: events.Note(_market(line), one_of(line, "channel", Channel), words(line, "text")),
    ),
    Kind(
        "resync",
        events.Resync,
        lambda event: {"market": event.market, "cause": event.reason, "state": event.status.value},
        lambda line: events.Resync(_market(line), words(line, "cause"), _status(line)),
    ),
    Kind(
        "book_unavailable",
        events.BookUnavailable,
        lambda event: {"market": event.market, **_write_health(event.health)},
        lambda line: events.BookUnavailable(_market(line), _health(line)),
    ),
    Kind(
        "stream_stopped",
        events.StreamStopped,
        lambda event: {"market": event.market, "channel": event.channel, "cause": event.cause},
        lambda line: events.StreamStopped(_market(line), one_of(line, "channel", Channel), words(line, "cause")),
    ),
    Kind(
        "load_started",
        events.LoadStarted,
        lambda event: {"as_of": event.as_of},
        lambda line: events.LoadStarted(moment(line, "as_of")),
    ),
    Kind(
        "open_orders",
        events.OpenOrdersListed,
        lambda event: {"orders": sorted(map(list, event.keys)), "account": event.account},
        _open_orders,
    ),
    Kind(
        "history_covered",
        events.HistoryCovered,
        lambda event: {"text": event.text},
        lambda line: events.HistoryCovered(words(line, "text")),
    ),
    Kind(
        "table_note",
        events.TableNoted,
        lambda event: {"table": event.table, "text": event.text},
        lambda line: events.TableNoted(one_of(line, "table", Table), words(line, "text")),
    ),
    Kind("account_dropped", events.AccountDropped, lambda _: {}, lambda _: events.AccountDropped()),
    Kind(
        "held_orders",
        events.OrdersUpdate,
        lambda event: write_rows(event.orders),
        lambda line: events.OrdersUpdate(read_rows(line, Order), history=True),
    ),
    Kind(
        "held_fills",
        events.FillsUpdate,
        lambda event: write_rows(event.fills),
        lambda line: events.FillsUpdate(read_rows(line, Fill), history=True),
    ),
    Kind(
        "held_positions",
        events.PositionsUpdate,
        lambda event: write_rows(event.positions),
        lambda line: events.PositionsUpdate(read_rows(line, Position)),
    ),
    Kind(
        "held_balances",
        events.BalancesUpdate,
        lambda event: write_rows(event.balances),
        lambda line: events.BalancesUpdate(read_rows(line, Balance)),
    ),
    Kind(
        "held_activity",
        events.ActivityUpdate,
        lambda event: write_rows(event.entries),
        lambda line: events.ActivityUpdate(read_rows(line, Activity)),
    ),
)

BY_NAME = {kind.name: kind for kind in KINDS}
BY_EVENT = {kind.event: kind for kind in KINDS}
