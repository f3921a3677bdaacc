"""One pair's best prices and cost to fill on each venue that lists it."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from tui.model.errors import FeedError
from tui.model.ladder import spread_share
from tui.model.market import Market, Want
from tui.model.peers import peers_of
from tui.model.typed_amount import Amount
from tui.ui import formats, trust
from tui.ui.choices import FILL_AMOUNT, amount_label
from tui.ui.ladder.across_venues import load_lists, no_peers, unlisted_venues
from tui.ui.ladder.cost import Costs, average_text, slippage_text
from tui.ui.row import Row
from tui.ui.widgets.pane import Pane
from tui.venues import VENUES

_NAME_CELLS = 12
_POINTS_CELLS = 9
_LEAST_FOR_ONE_TABLE = 78


class Cell(NamedTuple):
    text: str
    rank: Decimal | None = None
    """The lowest in a column is the best."""


class Column(NamedTuple):
    heading: str
    colour: str
    cell: Callable[[Market, int], Cell]
    cells: int = 0
    """Zero shares out the width."""


class AcrossPane(Pane, can_focus=False):
    TITLE = "Across venues"

    def __init__(self, id: str, on_lists_changed: Callable[[], None]) -> None:
        super().__init__(id=id)
        self._on_lists_changed = on_lists_changed
        self._peers: tuple[object, list[Market]] = (None, [])
        self._following = False
        self._loading: list[str] = []
        self._failed: list[str] = []
        self._costs = Costs()

    def follow(self, shown: bool) -> None:
        """Other venues are only asked for anything while the pane is shown."""
        if shown and not self._following:
            self._loading, self._failed = unlisted_venues(self.desk), []
            self.run_worker(load_lists(self.desk, self._list_loaded), exclusive=True)
        self._following = shown
        self.desk.want("across", {peer.key: Want(book=True) for peer in self.peers()} if shown else {})

    def peers(self) -> list[Market]:
        desk = self.desk
        if self._peers[0] != (state := (desk.key, desk.unresolved, desk.feeds.hub.stores.catalog_version)):
            self._peers = state, [] if desk.unresolved else peers_of(desk.definition, desk.feeds.hub.catalog)
        return self._peers[1]

    def height_at(self, width: int) -> int:
        tables = 2 if FILL_AMOUNT.get(self.desk) and width < _LEAST_FOR_ONE_TABLE else 1
        count = len(self.peers())
        return 1 + tables * (1 + count) + bool(self._note()) if count > 1 else 3

    def subtitle(self, row: Row) -> None:
        if len(self.peers()) > 1:
            amount = FILL_AMOUNT.get(self.desk)
            row.add(f"{amount_label(amount, self.desk.definition)}  " if amount else "", "accent")
            row.add(f"{self.terminal.keymap.label('hop_venue')} hops", "muted")

    def empty(self) -> str | None:
        if len(self.peers()) > 1:
            return None
        return self._note() if self._loading else no_peers(self.desk, self._failed)

    def revision(self) -> object:
        stores = [self.desk.hub.market(peer.key) for peer in self.peers()]
        return [(store.book.version, store.health) for store in stores], self._note(), int(self.desk.now())

    def rows(self, width: int, height: int) -> list[Row]:
        (bid, bid_size), (ask, ask_size) = self._touch_columns(buy=False), self._touch_columns(buy=True)
        tables, wide = [[bid, bid_size, ask, ask_size]], width >= _LEAST_FOR_ONE_TABLE
        if amount := FILL_AMOUNT.get(self.desk):
            costs = [*self._cost_columns(amount, buy=False), *self._cost_columns(amount, buy=True)]
            tables = [[bid, ask, *costs]] if wide else [*tables, costs]
        elif wide:
            tables[0].append(Column("spread", "muted", self._spread, _POINTS_CELLS + 2))
        rows = [row for columns in tables for row in self._table(columns, width)]
        return [*rows, Row(self.look, width).gap().add(self._note(), "muted")]

    def _list_loaded(self, venue: str, error: FeedError | None) -> None:
        self._loading = [other for other in self._loading if other != venue]
        self._failed += [venue] if error else []
        self._on_lists_changed()
        self.repaint()

    def _note(self) -> str:
        venues = ", ".join(VENUES[venue].title for venue in self._loading or self._failed)
        return f"Looking on {venues}…" if self._loading else f"No list of markets from {venues}." if venues else ""

    def _table(self, columns: Sequence[Column], width: int) -> list[Row]:
        desk, look = self.desk, self.look
        spare = width - _NAME_CELLS - 1 - sum(column.cells for column in columns)
        shared = min(16, max(1, spare // sum(not column.cells for column in columns)))
        healths = {peer.key: desk.hub.market(peer.key).health for peer in self.peers()}
        rows = {peer.key: self._venue_label(peer, width) for peer in self.peers()}
        live = [desk.hub.definition(key) for key, health in healths.items() if health.live]
        headings, kind = Row(look, width).gap(_NAME_CELLS), desk.definition.kind
        for column in columns:
            cells = column.cells or shared
            headings.right(column.heading, cells, "muted")
            found = [column.cell(peer, cells - 1) for peer in live]
            # A perpetual is not the coin, so only markets of the kind on screen compete.
            ranks = [cell.rank for peer, cell in zip(live, found, strict=True) if cell.rank and peer.kind == kind]
            for peer, cell in zip(live, found, strict=True):
                best = len(ranks) > 1 and peer.kind == kind and cell.rank == min(ranks)
                ink = look.style(column.colour, bold=True) if best else "text" if cell.rank else "muted"
                rows[peer.key].right(cell.text, cells, ink)
        for key, health in healths.items():
            if not health.live:
                text, colour = trust.badge(desk, health)
                rows[key].gap(2).add("left out: ", "muted").add(text, colour)
                fits = health.cause and len(health.cause) + 2 <= rows[key].room
                rows[key].add(f", {health.cause}" if fits else "", "muted")
        return [headings, *rows.values()]

    def _venue_label(self, peer: Market, width: int) -> Row:
        current = peer.key == self.desk.key
        row = (
            Row(self.look, width).add("▸" if current else " ", "accent").add(peer.venue, self.look.style(bold=current))
        )
        return row.add(" perp" if peer.kind == "perpetual" else "", "line2").pad_to(_NAME_CELLS)

    def _touch_columns(self, buy: bool) -> list[Column]:
        def touch(peer: Market) -> tuple[Decimal | None, Decimal | None]:
            book = self.desk.hub.market(peer.key).book
            return next(iter(book.asks if buy else book.bids), (None, None))

        def price(peer: Market, width: int) -> Cell:
            best = touch(peer)[0]
            return Cell(formats.price(best, self._finest(), width), best if buy or not best else -best)

        def size(peer: Market, width: int) -> Cell:
            finest = max(self.peers(), key=lambda other: formats.decimals(other.step))
            return Cell(formats.size(touch(peer)[1], finest, width))

        name = "ask" if buy else "bid"
        return [Column(name, name, price), Column("size", "muted", size, _POINTS_CELLS)]

    def _spread(self, peer: Market, width: int) -> Cell:
        return Cell(formats.basis_points(spread_share(self.desk.hub.market(peer.key).book)))

    def _finest(self) -> Market:
        """Every venue's prices get the same decimals, so that they can be compared down a column."""
        return max(self.peers(), key=lambda peer: formats.decimals(peer.tick))

    def _cost_columns(self, amount: Amount, buy: bool) -> list[Column]:
        def average(peer: Market, width: int) -> Cell:
            cost = self._costs.get(self.desk, peer.key, amount, buy)
            if cost.average is None:
                return Cell("too thin")
            return Cell(average_text(cost, self._finest(), width), cost.average if buy else -cost.average)

        def slippage(peer: Market, width: int) -> Cell:
            return Cell(slippage_text(self._costs.get(self.desk, peer.key, amount, buy)))

        side = Column("buy at", "ask", average) if buy else Column("sell at", "bid", average)
        return [side, Column("slip", "muted", slippage, _POINTS_CELLS)]
