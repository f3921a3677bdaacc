"""The lines that sum up a book or a tape: the spread, and a balance between two sides."""

from decimal import Decimal

from tui.model.book import OrderBook
from tui.model.ladder import spread_share
from tui.model.market import Market
from tui.model.numbers import divide
from tui.ui import formats
from tui.ui.row import Row

_LEAST_BALANCE_BAR = 4


def ticks_text(distance: Decimal, tick: Decimal) -> str:
    return f"{formats.fixed(divide(distance, tick), 0, 7)} tick{'' if distance == tick else 's'}"


def add_spread(row: Row, book: OrderBook, market: Market, centre: int) -> Row:
    """The longest form that fits, as near to being centred on column `centre` as it can be."""
    spread = book.spread
    if spread is None or spread <= 0:
        text = "one side is empty" if spread is None else "the book is crossed"
        return row.pad_to(max(1, centre - len(text) // 2)).add(text, "muted")
    ticks = ticks_text(spread, market.tick or spread)
    points, amount = formats.basis_points(spread_share(book)), formats.price(spread, market)
    forms = (("spread ", f"{amount} · {ticks} · {points}"), ("spread ", f"{ticks} · {points}"))
    shorter = (("", f"{ticks} · {points}"), ("", points))
    label, text = next((form for form in (*forms, *shorter) if len("".join(form)) + 2 <= row.room), shorter[-1])
    start = min(max(row.used + 1, centre - len(label + text) // 2), row.width - len(label + text) - 1)
    return row.pad_to(start).add(label, "muted").add(text)


def add_balance(row: Row, part: Decimal, names: tuple[str, str], colours: tuple[str, str], width: int) -> Row:
    """`bid 54% ━━━━━╸━━━━ 46% ask`, for the first side's `part` of the whole."""
    percent = min(max(round(part * 100), part > 0), 100 - (part < 1))
    left, right = f"{names[0]} {percent:>2}%".lstrip().rjust(len(names[0]) + 4), f"{100 - percent:>2}% {names[1]}"
    cells = width - len(left) - len(right) - 2
    row.add(left, colours[0]).gap()
    if cells >= _LEAST_BALANCE_BAR:
        first = round(cells * percent / 100)
        row.add("━" * first, colours[0]).add(("━" if row.look.tints else "─") * (cells - first), colours[1]).gap()
    return row.add(right, colours[1])
