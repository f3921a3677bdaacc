"""The top line: the current market's figures, how far they can be trusted, and the clock."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.market import Market, symbol_of, venue_of
from tui.model.numbers import divide
from tui.model.status import Health
from tui.ui import formats, trust
from tui.ui.desk import has_market_data
from tui.ui.look import Look
from tui.ui.row import Row
from tui.ui.widgets.canvas import Canvas

_GAP = 2


class Figure(NamedTuple):
    rank: int
    """The lowest get room first. Figures of one rank come and go together."""
    label: str
    value: str
    colour: str = "text"
    least_cells: int = 0

    @property
    def cells(self) -> int:
        return _GAP + len(self.label) + 1 + max(len(self.value), self.least_cells)


def change_role(change: Decimal | None) -> str:
    return "muted" if not change else "up" if change > 0 else "down"


def change_glyph(change: Decimal | None) -> str:
    return " " if not change else "▲" if change > 0 else "▼"


class Header(Canvas):
    DEFAULT_CSS = "Header { height: 1; }"

    def revision(self) -> object:
        """Most changes to a book leave its best prices alone."""
        desk, market = self.desk, self.desk.market
        book, now = market.book, desk.now()
        prices = book.bids.best, book.asks.best, market.last_price, market.ticker.version, desk.definition
        return market.version, market.health, prices, int(now), book.updated and int(now - book.updated)

    def rows(self, width: int, height: int) -> list[Row]:
        desk = self.desk
        row = Row(desk.look, width)
        if desk.simulated:
            row.add(" SIMULATED ", desk.look.style("warning", bold=True, reverse=True))
        right = self._status_and_clock(width)
        left = Row(desk.look, max(0, row.room - right.used - _GAP))
        self._add_market(left)
        return [row.extend(left).pad_to(width - right.used).extend(right)]

    def on_click(self) -> None:
        self.terminal.perform("pick_market")

    def _health(self) -> Health | None:
        desk = self.desk
        return desk.unresolved or (desk.market.health if has_market_data(desk.key) else None)

    def _status_and_clock(self, width: int) -> Row:
        desk, health = self.desk, self._health()
        row, now = Row(desk.look, width), desk.now()
        if health is None:
            row.add("no market data", "muted")
        else:
            text, colour = trust.badge(desk, health)
            if health.live and (dead := trust.dead_streams(desk.market)):
                text, colour = trust.badge(desk, desk.market.health_of(dead[0]))
                text = text.replace(" ", f" {dead[0] if len(dead) == 1 else 'streams'} ", 1)
            elif health.live and not (desk.frozen or desk.halted) and (updated := desk.market.book.updated) is not None:
                text += f" {formats.age(now - updated)}"
            row.left(text, max(len(text), len("● live 59s")), colour)
        if width >= 60:
            zone = desk.look.zone
            row.gap().add(formats.clock(now, zone)).gap().add(formats.zone_label(now, zone), "muted")
        return row.gap()

    def _add_market(self, row: Row) -> None:
        desk = self.desk
        venue, symbol = venue_of(desk.key), symbol_of(desk.key)
        row.gap()
        if desk.unresolved or not has_market_data(desk.key):
            row.add("" if desk.unresolved else f"{venue} ", "muted").add(symbol, desk.look.style(bold=True))
            return
        market = desk.market
        look = trust.look_for(desk, trust.price_health(market))
        last = formats.price(market.last_price, desk.definition)
        if row.room >= len(desk.key) + len(last) + 2:
            row.add(f"{venue} ", "muted")
        row.add(symbol, desk.look.style(bold=True))
        if row.room >= len(last) + 2:
            row.gap(2).add(last, look.style(bold=True))
        change = market.ticker.current.change if market.ticker.current else None
        moved = "" if change is None else f" {change_glyph(change)} {formats.percent(change)}"
        if row.room >= len(moved):
            row.add(moved, look.style(change_role(change)))
        self._add_figures(row, look)

    def _add_figures(self, row: Row, look: Look) -> None:
        """A figure from the book is dimmed with the book."""
        desk, book = self.desk, self.desk.market.book
        book_look = trust.look_for(desk, desk.market.health)
        figures = [(book_look, figure) for figure in _book_figures(book.bids.best, book.asks.best, desk.definition)]
        figures += [(look, figure) for figure in self._ticker_figures()]
        row.extend(_those_that_fit(desk.look, row.room, tuple(figures)))

    def _ticker_figures(self) -> list[Figure]:
        desk = self.desk
        store, definition = desk.market.ticker, desk.definition
        figures: list[Figure] = []
        if store.mark is not None:
            figures.append(Figure(2, "mark", formats.average(store.mark, definition)))
        if store.funding_rate is not None:
            due = f" in {formats.age(store.next_funding - desk.now())}" if store.next_funding else ""
            figures.append(Figure(2, "funding", formats.percent(store.funding_rate, 4) + due))
        if (ticker := store.current) is None:
            return figures
        if ticker.volume is not None:
            figures.append(Figure(4, "24h vol", f"{formats.compact(ticker.volume)} {definition.base}"))
        if ticker.high is not None and ticker.low is not None:
            figures.append(Figure(5, "high", formats.price(ticker.high, definition)))
            figures.append(Figure(5, "low", formats.price(ticker.low, definition)))
        return figures


@lru_cache(maxsize=8)
def _book_figures(bid: Decimal | None, ask: Decimal | None, market: Market) -> tuple[Figure, ...]:
    if bid is None and ask is None:
        return ()
    spread, mid = (None, None) if bid is None or ask is None else (ask - bid, (bid + ask) / 2)
    share = divide(spread, mid) if spread is not None and mid else None
    # The spread is never under one tick, so room kept for that stops the figures after it from jumping.
    finest = formats.basis_points(divide(market.tick, mid)) if market.tick and mid else ""
    spread_cells = max(len("10.0 bp"), len(finest) + finest.startswith("0.0"))
    return (
        Figure(1, "bid", formats.price(bid, market), "bid"),
        Figure(1, "ask", formats.price(ask, market), "ask"),
        Figure(3, "spread", formats.basis_points(share), least_cells=spread_cells),
    )


@lru_cache(maxsize=8)
def _those_that_fit(look: Look, room: int, figures: tuple[tuple[Look, Figure], ...]) -> Row:
    row, kept = Row(look, room), set()
    for rank in sorted({figure.rank for _, figure in figures}):
        needed = sum(figure.cells for _, figure in figures if figure.rank == rank)
        if needed <= room:
            kept.add(rank)
            room -= needed
    for shade, figure in figures:
        if figure.rank in kept:
            row.gap(_GAP).add(f"{figure.label} ", "muted")
            row.add(figure.value.ljust(figure.least_cells), shade.style(figure.colour))
    return row
