"""Taps a live engine, and passes on the frames that belong in a recording."""

from pathlib import Path

from tui.model import events
from tui.model.events import Event, Source
from tui.model.frame import Frame
from tui.model.status import Status
from tui.recording.header import write_header
from tui.recording.writer import Writer
from tui.venues import VENUES
from tui.workers.engine import Engine

_ON_THEIR_OWN = (events.MarketsListed, events.AccountDropped, events.TableNoted, events.HistoryCovered)


class Recorder:
    """It records from the moment that it is made. Raises UserError if the file cannot be created."""

    def __init__(self, engine: Engine, path: Path, *, accounts: bool = False, simulated: bool = False) -> None:
        self.accounts = accounts
        self.left_out_accounts = False
        self.writer = Writer(path, write_header(engine.settings, engine.now(), simulated, accounts), accounts)
        self._engine = engine
        self._restarting: set[Source] = set()
        self._catch_up()
        engine.pipeline.taps.append(self)

    @staticmethod
    def attached_to(engine: Engine) -> "Recorder | None":
        return next((tap for tap in engine.pipeline.taps if isinstance(tap, Recorder)), None)

    def __call__(self, frame: Frame) -> None:
        if self._engine.stopping:
            return
        if not self._wanted(frame.source):
            self.left_out_accounts = self.left_out_accounts or frame.event is None
        elif not self._restarting or self._stands_alone(frame):
            self.writer.put(frame)

    def detach(self) -> None:
        pipeline = self._engine.pipeline
        pipeline.taps = [tap for tap in pipeline.taps if tap is not self]

    def close(self) -> None:
        """Waits for the disk. On the event loop, `detach` first and then call this in a thread."""
        self.detach()
        self.writer.close()

    def _wanted(self, source: Source) -> bool:
        return self.accounts or source.role == "market"

    def _catch_up(self) -> None:
        """A recording begun midway needs the market lists, and each connection from its start."""
        engine = self._engine
        for name, listing in engine.hub.catalog.listings.items():
            if listing and VENUES[name].market_list:
                self._put(Source(name, "market"), events.MarketsListed(list(listing)))
        for source in filter(self._wanted, engine.sources):
            if source.role == "account" and engine.hub.link(source).connections:
                self._put_account(source)
            self._restarting.add(source)
            engine.reconnect(source)

    def _put_account(self, source: Source) -> None:
        """A client that reconnects does not load again the history that it already has."""
        held = self._engine.hub.account(source.venue)
        self._put(source, events.OrdersUpdate(list(held.ledger), history=True))
        self._put(source, events.FillsUpdate(held.fills, history=True))
        self._put(source, events.PositionsUpdate(held.positions))
        self._put(source, events.BalancesUpdate(held.balances))
        self._put(source, events.ActivityUpdate(held.activity))
        self._put(source, events.HistoryCovered(held.history_covers))
        for table, text in held.notes.items():
            self._put(source, events.TableNoted(table, text))

    def _put(self, source: Source, event: Event) -> None:
        self.writer.put(Frame(self._engine.now(), source, "event", event=event))

    def _stands_alone(self, frame: Frame) -> bool:
        """The last frames of an old connection depend on others that were never recorded."""
        if isinstance(frame.event, events.LinkChanged) and frame.event.health.status is Status.CONNECTING:
            self._restarting.discard(frame.source)
        return frame.source not in self._restarting or isinstance(frame.event, _ON_THEIR_OWN)
