"""`stabyl-tui stream`: live events as JSON lines."""

import asyncio
import json
import sys
from collections.abc import Iterator
from contextlib import suppress

import click

from tui.cli import as_json, headless, targets
from tui.cli.as_json import Json, row
from tui.cli.context import Context
from tui.model import events
from tui.model.events import Event, Source
from tui.model.market import venue_of
from tui.model.status import Health, Status
from tui.model.times import rfc3339
from tui.workers.engine import Engine


@click.command("stream")
@click.argument("names", metavar="TARGET...", nargs=-1, required=True)
@click.option("--for", "seconds", type=headless.Seconds(), metavar="S", help="Stop after this long.")
@click.pass_obj
def command(context: Context, names: tuple[str, ...], seconds: float | None) -> int:
    """Print each TARGET's events, one JSON object a line, until stopped.

    A TARGET is a market (binance:BTC/USDT), or a venue's name (binance) for your account there.
    """
    with suppress(KeyboardInterrupt):
        return headless.run(_stream(context, names, seconds))
    return 0


async def _stream(context: Context, names: tuple[str, ...], seconds: float | None) -> int:
    async with headless.running(context.engine()) as engine:
        chosen = await targets.watch(engine, names)
        printer = _Printer(engine, chosen, context.simulated)
        stop = engine.hub.observe(printer.hear)
        try:
            printer.print_statuses()
            with suppress(TimeoutError):
                await asyncio.wait_for(printer.done.wait(), seconds)
        finally:
            stop()
        if printer.failure:
            raise printer.failure
        return int(printer.fell_short and chosen.report_not_live(engine.hub))


class _Printer:
    def __init__(self, engine: Engine, chosen: targets.Targets, simulated: bool) -> None:
        self._engine = engine
        self._targets = chosen
        self._label = {"simulated": True} if simulated else {}
        self._told: dict[str, Health] = {}
        self._was_live: set[str] = set()
        self.failure: OSError | None = None
        self.done = asyncio.Event()

    @property
    def fell_short(self) -> bool:
        """A target never was live, or has gone offline. A resync at the very end is no failure."""
        return any(name not in self._was_live or told.status is Status.OFFLINE for name, told in self._told.items())

    def hear(self, source: Source, event: Event) -> None:
        """`live` follows the snapshot that earns it; any other status comes before the event that it warns of."""
        if not isinstance(event, events.BookSnapshot):
            self.print_statuses()
        for line in _lines(event):
            self._print(source.venue, line)
        self.print_statuses()

    def print_statuses(self) -> None:
        for name, health in self._targets.healths(self._engine.hub).items():
            if self._told.get(name) != health:
                self._told[name] = health
                self._was_live.update([name] if health.live else [])
                market = name if name in self._targets.markets else None
                self._print(venue_of(name), {"type": "status", "market": market, **as_json.status(health)})
        if all(health.status is Status.OFFLINE for health in self._told.values()):
            self.done.set()

    def _print(self, venue: str, line: Json) -> None:
        head = {"type": line["type"], "venue": venue, "time": line.get("time") or rfc3339(self._engine.now())}
        try:
            sys.stdout.write(json.dumps(head | line | head | self._label, separators=(",", ":")) + "\n")
            sys.stdout.flush()
        except OSError as error:
            self.failure = error
            self.done.set()


def _lines(event: Event) -> Iterator[Json]:
    about = {"market": event.market} if isinstance(event, events.MarketEvent) else {}
    match event:
        case events.BookSnapshot(_, bids, asks, sequence):
            yield {"type": "book", **about, "sequence": sequence, "bids": bids, "asks": asks}
        case events.BookDelta(_, bids, asks, sequence) if bids or asks:
            yield {"type": "delta", **about, "sequence": sequence, "bids": bids, "asks": asks}
        case events.TradesUpdate(_, trades, history):
            yield from ({"type": "trade", **about, **row(trade), "history": history} for trade in trades)
        case events.CandlesUpdate(_, interval, candles, history):
            yield from (
                {"type": "candle", **about, "interval": interval, **row(c), "history": history} for c in candles
            )
        case events.TickerUpdate(_, ticker):
            yield {"type": "ticker", **about, **row(ticker)}
        case events.MarkUpdate(_, mark, rate, due):
            yield {"type": "mark", **about, **as_json.fields(mark_price=mark, funding_rate=rate, next_funding=due)}
        case events.OrdersUpdate(orders, history):
            yield from ({**row(o), "type": "order", "order_type": o.type, "history": history} for o in orders)
        case events.FillsUpdate(fills, history):
            yield from ({"type": "fill", **row(fill), "history": history} for fill in fills)
        case events.PositionsUpdate(positions):
            yield from ({"type": "position", **row(position)} for position in positions)
        case events.BalancesUpdate(balances):
            yield from ({"type": "balance", **row(balance)} for balance in balances)
        case events.ActivityUpdate(entries):
            yield from ({"type": "activity", **row(entry)} for entry in entries)
