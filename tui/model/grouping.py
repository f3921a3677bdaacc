"""The steps by which a ladder can group prices, and the one that suits a book."""

from decimal import Decimal
from itertools import takewhile

from tui.model.book import BookSide, OrderBook
from tui.model.ladder import market_price
from tui.model.round_steps import round_steps

_ROWS_JUDGED = 20
_ROWS_WANTED = 16
_COARSEST_SHARE = 10


def grouping_steps(tick: Decimal, price: Decimal) -> list[Decimal]:
    """The tick, then each round step that is a whole number of ticks, to a tenth of the price."""
    steps = takewhile(lambda step: step <= price / _COARSEST_SHARE, round_steps(tick, tick))
    return [tick, *(step for step in steps if step > tick)]


def suited_step(book: OrderBook, tick: Decimal) -> Decimal:
    """The finest step at which most rows near the market hold something; failing that, the one that fills most."""
    centre = market_price(book)
    if centre is None:
        return tick
    sides = [side for side in (book.bids, book.asks) if side]
    best, most = tick, 0
    for step in grouping_steps(tick, centre):
        filled = sum(_filled_rows(side, centre, step) for side in sides)
        if filled >= _ROWS_WANTED * len(sides):
            return step
        if filled > most:
            best, most = step, filled
    return best


def _filled_rows(side: BookSide, centre: Decimal, step: Decimal) -> int:
    reach = step * _ROWS_JUDGED
    return sum(1 for _ in takewhile(lambda level: abs(level[0] - centre) <= reach, side.grouped(step)))
