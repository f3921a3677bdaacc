"""What it would cost to buy or sell an amount at once."""

from decimal import Decimal

from tui.model.book import BookSide
from tui.model.fill_cost import FillCost, cost_to_fill
from tui.model.market import Market
from tui.model.typed_amount import Amount
from tui.ui import formats, trust
from tui.ui.look import side_role
from tui.ui.row import Row
from tui.ui.widgets.ladder_choices import FILL_AMOUNT, amount_label
from tui.ui.widgets.pane import Pane

HEIGHT = 4
_AVERAGE_FIGURES = 7
_NAME_CELLS = 5
_SLIPPAGE_CELLS = 10
_LEAST_FOR_TOTAL = 50


def average_text(cost: FillCost, market: Market, width: int) -> str:
    """A price with few digits gets up to two more, as a tick would hide much of the slippage."""
    digits = (cost.best or Decimal(1)).adjusted() + 1 + formats.decimals(market.tick)
    return formats.average(cost.average, market, min(2, max(0, _AVERAGE_FIGURES - digits)), width)


def slippage_text(cost: FillCost) -> str:
    slippage = cost.slippage
    return formats.percent(slippage, sign=False) if slippage and slippage * 100 >= 1 else formats.basis_points(slippage)


class CostPane(Pane, can_focus=False):
    TITLE = "Cost to fill"
    CHANNEL = "book"

    def subtitle(self, row: Row) -> None:
        if amount := FILL_AMOUNT.get(self.desk):
            row.add(amount_label(amount, self.desk.definition), "accent")
            row.add("" if trust.is_current(self.health()) else "  waits for a live book", "muted")

    def empty(self) -> str | None:
        if FILL_AMOUNT.get(self.desk) is None:
            return f"Press {self.terminal.keymap.label('fill_cost')} and type an amount to see what it would cost."
        return None if trust.is_current(self.health()) else "The book is not live."

    def revision(self) -> object:
        return self.desk.market.book.version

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
            cost = cost_to_fill(side, amount)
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
