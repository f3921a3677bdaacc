"""The watched markets, with live prices. Only the rows in view cost anything."""

from collections.abc import Sequence
from decimal import Decimal

from textual import events

from tui.model.events import Source
from tui.model.market import symbol_of, venue_of
from tui.model.status import Status
from tui.stores.market import MarketStore
from tui.ui import formats, trust
from tui.ui.desk import has_market_data
from tui.ui.row import Row
from tui.ui.widgets.header import change_glyph, change_role
from tui.ui.widgets.pane import Pane

_PRICE_CELLS = 10
_CHANGE_CELLS = 7
_VOLUME_CELLS = 7
_LEAST_FOR_CHANGE = 32
_LEAST_FOR_VOLUME = 44

Line = tuple[str, bool]
"""A market key, and whether the line is only the heading that names its venue."""


def watchlist_lines(keys: list[str]) -> list[Line]:
    """A heading comes wherever the venue differs from the line above."""
    lines: list[Line] = []
    for key in keys:
        if not lines or venue_of(lines[-1][0]) != venue_of(key):
            lines.append((key, True))
        lines.append((key, False))
    return lines


class WatchlistPane(Pane):
    TITLE = "Watchlist"

    _view: tuple[object, list[Line]] = (None, [])
    _rows: Sequence[tuple[object, Row]] = ()
    _top = 0

    def subtitle(self, row: Row) -> None:
        count = len(self.desk.watchlist)
        shown = sum(not heading for _, heading in self._in_view())
        row.add(f"{count - shown} more" if shown < count else "", "muted")

    def empty(self) -> str | None:
        return None if self.desk.watchlist else f"Press {self.terminal.keymap.label('watch')} to watch this market."

    def revision(self) -> object:
        return [self._state_of(line) for line in self._in_view()]

    def rows(self, width: int, height: int) -> list[Row]:
        """Most updates touch one market, so the other rows are kept."""
        states = [(self.desk.version, width, line, self._state_of(line)) for line in self._in_view()]
        kept = dict(self._rows)
        self._rows = [(state, kept.get(state) or self._row(state[2], width)) for state in states]
        return [row for _, row in self._rows]

    def do_up(self) -> None:
        self.terminal.perform("previous_market")

    def do_down(self) -> None:
        self.terminal.perform("next_market")

    def on_click(self, event: events.Click) -> None:
        lines, (_, index) = self._in_view(), self.body_offset(event)
        if 0 <= index < len(lines):
            self.desk.show(lines[index][0])

    def _in_view(self) -> list[Line]:
        """Scrolls just enough to keep the current market, and its heading, in view."""
        desk, height = self.desk, max(1, self.drawn_size.height - 1)
        if self._view[0] != (desk.version, height):
            lines = watchlist_lines(desk.watchlist)
            if (desk.key, False) in lines:
                index = lines.index((desk.key, False))
                self._top = max(min(self._top, index - 1), index - height + 1)
            self._top = max(0, min(self._top, len(lines) - height))
            view = lines[self._top : self._top + height]
            if len(view) > 1 and view[0][0] != desk.key and not view[1][1]:
                view[0] = (view[1][0], True)
            if view and view[-1][1]:
                view.pop()
            self._view = ((desk.version, height), view)
        return self._view[1]

    def _state_of(self, line: Line) -> object:
        key, heading = line
        hub = self.desk.hub
        if heading or (market := hub.stores.markets.get(key)) is None:
            return hub.link(Source(venue_of(key), "market")).health_version if has_market_data(key) else None
        return (
            market.last_price,
            market.ticker.version,
            market.version,
            market.feed_health.status,
            hub.stores.catalog_version,
        )

    def _row(self, line: Line, width: int) -> Row:
        key, heading = line
        return self._heading(key, width) if heading else self._market(key, width)

    def _heading(self, key: str, width: int) -> Row:
        row = Row(self.look, width).gap().add(venue_of(key), "muted").gap()
        health = self.desk.hub.market(key).link.health if has_market_data(key) else None
        text, colour = trust.badge(self.desk, health) if health and not health.live else ("", "muted")
        return row.add("─" * (row.room - len(text) - 1 - bool(text)), "grid").gap(bool(text)).add(text, colour)

    def _market(self, key: str, width: int) -> Row:
        desk = self.desk
        market, current = desk.hub.market(key), key == desk.key
        health = trust.price_health(market) if has_market_data(key) else None
        look = trust.look_for(desk, health)
        row = Row(look, width, "selection" if current and look.tints else "background")
        change_cells = _CHANGE_CELLS + 1 if width >= _LEAST_FOR_CHANGE and has_market_data(key) else 0
        volume_cells = _VOLUME_CELLS if width >= _LEAST_FOR_VOLUME and change_cells else 0
        ticker = market.ticker.current
        change = ticker.change if ticker else None
        price, colour = self._price(market)
        # A long symbol may use the room that its price leaves.
        symbol_cells = width - len(price) - change_cells - volume_cells - (3 if change_cells else 4)
        row.add("▸" if current else " ", "accent")
        row.left(symbol_of(key), symbol_cells, look.style("text", row.on, bold=current)).gap().add(price, colour)
        if health and health.status is Status.STALE and market.link.health.live:
            # The venue's heading says nothing, as its connection is sound.
            text, colour = trust.sign(health)
            return row.right(text if change_cells else text[0], change_cells or 2, desk.look.style(colour, row.on))
        if not change_cells:
            return row.gap().add(change_glyph(change), change_role(change))
        row.right(_short_percent(change), change_cells, change_role(change))
        return row.right(formats.compact(ticker.volume if ticker else None), volume_cells, "muted")

    def _price(self, market: MarketStore) -> tuple[str, str]:
        if not has_market_data(market.key):
            return "no prices", "muted"
        if market.feed_health.status is Status.OFFLINE and market.link.health.live:
            return "offline", "error"
        return formats.price(market.last_price, self.desk.hub.definition(market.key), _PRICE_CELLS), "text"


def _short_percent(change: Decimal | None) -> str:
    if change and abs(change) < Decimal("0.00005"):
        return "+<0.01%" if change > 0 else "-<0.01%"
    return formats.DASH if change is None else formats.signed(change * 100, 2, _CHANGE_CELLS - 1) + "%"
