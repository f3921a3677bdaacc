"""What it would cost to buy or sell an amount at once."""

from decimal import Decimal

from tui.model.book import BookSide
from tui.model.fill_cost import FillCost, cost_to_fill
from tui.model.market import Market
from tui.model.typed_amount import Amount
from tui.ui import formats, trust
from tui.ui.choices import FILL_AMOUNT, amount_label
from tui.ui.desk import Desk
from tui.ui.look import side_role
from tui.ui.row import Row
from tui.ui.widgets.pane import Pane

HEIGHT = 4
_AVERAGE_FIGURES = 7
_LEAST_SLIPPAGE = Decimal("0.00001")
_DEEP_LEVELS = 150
_MOST_HELD = 24
_NAME_CELLS = 5
_SLIPPAGE_CELLS = 10
_LEAST_FOR_TOTAL = 50


def average_text(cost: FillCost, market: Market, width: int) -> str:
    """A price with few digits gets up to two more, as a tick would hide much of the slippage."""
    digits = (cost.best or Decimal(1)).adjusted() + 1 + formats.decimals(market.tick)
    return formats.average(cost.average, market, min(2, max(0, _AVERAGE_FIGURES - digits)), width)


def slippage_text(cost: FillCost) -> str:
    slippage = cost.slippage
    if slippage and slippage < _LEAST_SLIPPAGE:
        return f"<{formats.basis_points(_LEAST_SLIPPAGE)}"
    return formats.percent(slippage, sign=False) if slippage and slippage * 100 >= 1 else formats.basis_points(slippage)


class Costs:
    """A cost that reaches deep into the book is worked out once a second, not at every frame."""

    def __init__(self) -> None:
        self._held: dict[tuple[str, bool], tuple[object, int, int, FillCost]] = {}

    def get(self, desk: Desk, key: str, amount: Amount, buy: bool) -> FillCost:
        book, second = desk.hub.market(key).book, int(desk.now())
        basis = book, book.loads, amount
        if (held := self._held.get((key, buy))) and held[0] == basis:
            _, version, made, cost = held
            if version == book.version or (made == second and cost.levels > _DEEP_LEVELS):
                return cost
        cost = cost_to_fill(book.asks if buy else book.bids, amount)
        if len(self._held) >= _MOST_HELD:
            self._held.clear()
        self._held[key, buy] = basis, book.version, second, cost
        return cost


class CostPane(Pane, can_focus=False):
    TITLE = "Cost to fill"
    CHANNEL = "book"
    SHOWS_NOTE = False

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self._costs = Costs()

    def subtitle(self, row: Row) -> None:
        if amount := FILL_AMOUNT.get(self.desk):
            row.add(amount_label(amount, self.desk.definition), "accent")
            row.add("" if trust.is_current(self.health()) else "  waits for a live book", "muted")

    def empty(self) -> str | None:
        if FILL_AMOUNT.get(self.desk) is None:
            return f"Press {self.terminal.keymap.label('fill_cost')} to see what an amount would cost."
        return None if trust.is_current(self.health()) else "The book is not live."

    def revision(self) -> object:
        return self.desk.market.book.version, int(self.desk.now())

    def rows(self, width: int, height: int) -> list[Row]:
        desk = self.desk
        if (amount := FILL_AMOUNT.get(desk)) is None:
            return []
        market, book = desk.definition, desk.market.book
        columns = 3 if width >= _LEAST_FOR_TOTAL else 2
        cells = min(18, max(1, (width - _NAME_CELLS - _SLIPPAGE_CELLS - 1) // columns))
        total_cells = cells * (columns - 2)
        headings = Row(self.look, width).gap(_NAME_CELLS).right("average", cells, "muted")
        headings.right("worst", cells, "muted").right("slippage", _SLIPPAGE_CELLS, "muted")
        headings.right(market.base if amount.in_quote else market.quote, total_cells, "muted")
        # The warning under an unverified book takes a row.
        rows = [headings] if desk.market.health.live else []
        for name, side in (("buy", book.asks), ("sell", book.bids)):
            cost = self._costs.get(desk, desk.key, amount, buy=not side.is_bid)
            row = Row(self.look, width).left(f" {name}", _NAME_CELLS, side_role(name))
            rows.append(row)
            if not cost.complete:
                row.gap(2).add(_too_thin(side, cost, amount, market), "warning")
                continue
            row.right(average_text(cost, market, cells - 1), cells, self.look.style(bold=True))
            row.right(formats.price(cost.worst, market, cells - 1), cells).right(slippage_text(cost), _SLIPPAGE_CELLS)
            total, digits = (cost.quantity, formats.decimals(market.step)) if amount.in_quote else (cost.value, 2)
            row.right(formats.fixed(total, digits, cells - 1), total_cells, "muted")
        return rows


def _too_thin(side: BookSide, cost: FillCost, amount: Amount, market: Market) -> str:
    name = "bids" if side.is_bid else "asks"
    if not side:
        return f"too thin: there are no {name}"
    held = formats.compact(cost.value if amount.in_quote else cost.quantity, 4)
    return f"too thin: known {name} hold {held} {amount.asset(market)}"
