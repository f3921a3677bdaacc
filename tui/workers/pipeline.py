"""Frames in, stores changed. Live connections and replays both come through here."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace

from tui.model import events
from tui.model.events import Event, Source
from tui.model.frame import Frame
from tui.model.status import Health, Status
from tui.settings.schema import OptionValue
from tui.stores.hub import Hub
from tui.venues import VENUES
from tui.venues.common.decoder import BaseDecoder

log = logging.getLogger(__name__)

Tap = Callable[[Frame], None]


class Pipeline:
    def __init__(self, options: Mapping[str, Mapping[str, OptionValue]] | None = None) -> None:
        """`options` holds each venue's settings; any that are missing take their defaults."""
        self.hub = Hub(VENUES)
        self.decoders: dict[Source, BaseDecoder] = {}
        self.taps: list[Tap] = []
        """Each sees every frame before it is decoded, secrets and all."""
        self._options = options or {}
        for name, venue in VENUES.items():
            self.hub.catalog.listings[name].replace(venue.fixed_markets)
            if venue.unlisted_market:
                self.hub.unlisted[name] = venue.unlisted_market
            if not venue.has_market_data:
                health = Health(Status.OFFLINE, f"{venue.title} has no market data")
                self.hub.apply(Source(name, "market"), events.LinkChanged(health, configured=False), 0.0)

    def decoder(self, source: Source) -> BaseDecoder:
        if (decoder := self.decoders.get(source)) is None:
            venue = VENUES[source.venue]
            defaults = {name: option.default for name, option in venue.schema.options.items()}
            options = {**defaults, **self._options.get(source.venue, {})}
            decoder = venue.decoder(source.role)(self.hub.catalog.listings[source.venue], options)
            self.decoders[source] = decoder
        return decoder

    def feed(self, frame: Frame) -> list[Event]:
        """Returns what took effect. No frame, however bad, raises."""
        for tap in self.taps:
            tap(frame)
        effects: list[Event] = []
        for event in self._decode(frame):
            effects += self.hub.apply(frame.source, _made_safe(event) if type(event) in _WORDY else event, frame.time)
        return effects

    def _decode(self, frame: Frame) -> list[Event]:
        if frame.event is not None:
            self._tell_decoder(frame.source, frame.event)
            return [frame.event]
        decoder = self.decoder(frame.source)
        try:
            if frame.kind == "ws":
                self.hub.link(frame.source).messages += 1
                return decoder.on_socket(frame)
            return self._decode_reply(decoder, frame) if 200 <= frame.status < 300 else []
        except Exception as error:  # Whatever a bad frame trips over, the other markets go on.
            return [_malformed(frame, error), *(decoder.on_unreadable(frame) if frame.kind == "ws" else [])]

    def _decode_reply(self, decoder: BaseDecoder, frame: Frame) -> list[Event]:
        market_list = VENUES[frame.source.venue].market_list
        if market_list and frame.path.endswith(market_list.path):
            return [events.MarketsListed(decoder.read_markets(frame.body))]
        return decoder.on_reply(frame)

    def _tell_decoder(self, source: Source, event: Event) -> None:
        if isinstance(event, events.Watching):
            self.decoder(source).on_watching(event.wants)
        elif isinstance(event, events.Disconnected):
            self.decoder(source).on_disconnect()
        elif isinstance(event, events.AccountDropped):
            self.decoders.pop(source, None)


_WORDY = frozenset({events.VenueError, events.EndLink})


def _made_safe(event: Event) -> Event:
    """A venue's complaint may quote the request, key included."""
    from tui.net.causes import outside_text

    if isinstance(event, events.VenueError):
        return replace(event, text=outside_text(event.text))
    return replace(event, cause=outside_text(event.cause)) if isinstance(event, events.EndLink) else event


def _malformed(frame: Frame, error: Exception) -> events.Malformed:
    from tui.net.causes import outside_text
    from tui.venues.common.unreadable import why_unreadable

    what = "frame" if frame.kind == "ws" else f"answer from {outside_text(frame.path, 80)}"
    reason = f"unreadable {what}: {why_unreadable(error)}"
    # Account frames stay out of the log, which users paste into bug reports.
    excerpt = outside_text(frame.body, 300) if frame.source.role == "market" else ""
    log.warning("%s %s: %s %s", frame.source.venue, frame.source.role, reason, excerpt)
    return events.Malformed(reason)
