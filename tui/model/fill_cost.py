"""What an order of a given size would pay if it took the book as it stands. Fees are not counted."""

from dataclasses import dataclass
from decimal import Decimal

from tui.model.book import BookSide
from tui.model.numbers import ZERO, divide
from tui.model.typed_amount import Amount


@dataclass(frozen=True, slots=True)
class FillCost:
    quantity: Decimal
    value: Decimal
    """In the quote asset."""
    best: Decimal | None
    worst: Decimal | None
    levels: int
    complete: bool
    """If not, the known book is too thin, and the other fields describe all of it."""

    @property
    def average(self) -> Decimal | None:
        if not self.complete or not self.quantity:
            return None
        return self.best if self.best == self.worst else divide(self.value, self.quantity)

    @property
    def slippage(self) -> Decimal | None:
        """How much worse the average is than the best price, as a fraction of it."""
        average = self.average
        return divide(abs(average - self.best), self.best) if average is not None and self.best else None


def cost_to_fill(side: BookSide, amount: Amount) -> FillCost:
    """A buy takes the asks and a sell the bids."""
    quantity = value = ZERO
    worst, levels = None, 0
    wanted, in_quote = amount.value, amount.in_quote
    for worst, size in side:
        worth, levels = worst * size, levels + 1
        if in_quote and value + worth >= wanted:
            return FillCost(quantity + divide(wanted - value, worst), wanted, side.best, worst, levels, True)
        if not in_quote and quantity + size >= wanted:
            return FillCost(wanted, value + (wanted - quantity) * worst, side.best, worst, levels, True)
        quantity += size
        value += worth
    return FillCost(quantity, value, side.best, worst, levels, False)
