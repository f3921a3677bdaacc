"""Draws the rows of a ladder. Each cell of the table is kept, so a row is mostly put together from old parts."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.ladder import Rung
from tui.model.market import Market
from tui.model.own_prices import OwnPrice
from tui.ui import formats
from tui.ui.ladder.columns import MINE_LETTER, TRADED_BARS, Columns
from tui.ui.ladder.own import own_colour, own_label
from tui.ui.look import Look
from tui.ui.row import Row, Run
from tui.ui.scales import digits_below, share

_KEPT_CELLS = 256
_LEAST_CHANGE = 0.02
_NOTABLE_CHANGE = 0.3
_NUMBER_CELLS = 6

Own = tuple[OwnPrice, ...] | None
Beside = tuple[Own, Decimal | None, Decimal | None, Decimal | None, str]
"""The user's prices, the change, sold, bought, and the glyph of the last trade if that was on this row."""


class Tops(NamedTuple):
    """Round numbers above the values in view. `bar` is the size that fills a bar: a wall may be far larger."""

    size: Decimal
    bar: Decimal
    total: Decimal
    traded: Decimal


class Looks(NamedTuple):
    """Each is dimmed with its own feed."""

    book: Look
    trades: Look
    account: Look


class Setting(NamedTuple):
    width: int
    columns: Columns
    market: Market
    looks: Looks
    tops: Tops


class _Kept:
    """The row at one price, and its runs on each side of the total."""

    __slots__ = ("after", "before", "row", "state", "total")

    def __init__(self, state: object, before: list[Run], after: list[Run]) -> None:
        self.state, self.before, self.after = state, before, after
        self.total: Decimal | None = None
        self.row: Row | None = None


class RungPainter:
    """`left` says that a cell is in the bids' own wing, to the left of the price."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self._width, columns, self._market, self._looks, tops = setting
        look, step = setting.looks.book, setting.market.step
        self._columns, self._tops, self._look = columns, tops, look
        self._sizes = digits_below(tops.size, step, columns.size - 1 - columns.mirrored)
        self._totals = digits_below(tops.total, step, _NUMBER_CELLS, figures=4)
        self._changes = digits_below(tops.size, step, columns.change - 2, figures=4)
        self._volumes = digits_below(tops.traded, step, _NUMBER_CELLS, figures=4)
        self._bar_cells = max(0, columns.bar - 1)
        self._total_starts = [
            self._in_wing(left, columns.wing - columns.total, columns.total).used for left in (False, True)
        ]
        self._size_starts = [self._in_wing(left, 0, columns.size).used for left in (False, True)]
        self._size_styles = look.style(), look.style(bold=True)
        self._muted = look.style("muted")
        self._faint = look.faint("muted", 0.75)
        self._walls = {side: look.blend(f"{side}_bar", side, 0.3) if look.tints else side for side in ("bid", "ask")}
        self._kept: dict[Decimal, _Kept] = {}
        self._own = lru_cache(_KEPT_CELLS)(self._draw_own)
        self._price = lru_cache(_KEPT_CELLS)(self._draw_price)
        self._change = lru_cache(_KEPT_CELLS)(self._draw_change)
        self._bar = lru_cache(_KEPT_CELLS)(self._draw_bar)
        self._traded = lru_cache(_KEPT_CELLS)(self._draw_traded)

    def row(self, rung: Rung, beside: Beside) -> Row:
        """A change near the best price moves every total behind it, and nothing else on those rows."""
        price, side, size, total = rung
        state = side, size, size == total, beside
        if (kept := self._kept.get(price)) is None or kept.state != state:
            if len(self._kept) >= _KEPT_CELLS:
                self._kept.clear()
            kept = self._kept[price] = _Kept(state, *self._around_total(rung, *beside))
        if kept.row is None or kept.total != total:
            row = Row(self._look, self._width)
            if cells := self._columns.total:
                left = side == "bid" and self._columns.mirrored
                text = self._totals.text(total) + " " * left if size and total else ""
                row.runs = [*kept.before, (self._total_starts[left], text.rjust(cells), self._muted), *kept.after]
            else:
                row.runs = kept.before + kept.after
            kept.total, kept.row, row.used = total, row, self._width
        return kept.row

    def _around_total(
        self, rung: Rung, own: Own, change: Decimal | None, sold: Decimal | None, bought: Decimal | None, last: str
    ) -> tuple[list[Run], list[Run]]:
        price, side, size, total = rung
        left, best = side == "bid" and self._columns.mirrored, bool(size) and size == total
        sized, eighths, colour = self._draw_size(left, side, size, best)
        priced = self._price(price, side if size else None, best, bool(own), last)
        changed, bar = self._change(left, change), self._bar(left, colour, eighths)
        first, end = self._own(left, own), self._traded(left, sold, bought)
        if left:
            return first, [*changed, *bar, *sized, *priced, *end]
        return [*first, *priced, *sized, *bar, *changed], end

    def _at(self, column: int, look: Look | None = None) -> Row:
        row = Row(look or self._look, self._width)
        row.used = column
        return row

    def _in_wing(self, left: bool, outward: int, cells: int) -> Row:
        """At the start of a column that has `outward` cells between it and the price."""
        start = self._columns.price_start
        return self._at(start - outward - cells if left else start + self._columns.price + outward)

    def _draw_own(self, left: bool, own: Own) -> list[Run]:
        """A dotted line leads the eye from the label to its row."""
        row, cells = self._at(0), self._columns.mine
        end = cells if left else self._columns.price_start
        if own and cells:
            look, colour = self._looks.account, own_colour(own[0])
            row.gap(cells > MINE_LETTER).add(
                own_label(own, cells - 1 - (cells > MINE_LETTER)), look.style(colour, bold=True)
            )
            if end - row.used > 3:
                row.gap().add("┄" * (end - row.used - 1), look.style(look.faint(colour, 0.5)))
        return row.pad_to(end).runs

    def _draw_price(self, price: Decimal, side: str | None, best: bool, own: bool, last: str) -> list[Run]:
        columns, look, row = self._columns, self._look, self._at(self._columns.price_start)
        on = "selection" if last and look.tints else "panel" if columns.mirrored else "background"
        letter = side[0] if side and not look.tints and not columns.mirrored else " "
        row.add(last or letter, self._looks.trades.style("text" if last else "muted", on))
        cells = columns.price - 1 - columns.mirrored
        ink = self._looks.account.style("mine", on, bold=True) if own else look.style(side or "muted", on, bold=best)
        row.right(formats.price(price, self._market, cells), cells, ink)
        return row.add(" " * columns.mirrored, ink).runs

    def _draw_size(self, left: bool, side: str | None, size: Decimal | None, best: bool) -> tuple[list[Run], int, str]:
        """Also the length of its bar in eighths of a cell, and the colour: brighter if it is off the scale."""
        columns, look, part = self._columns, self._look, share(size, self._tops.bar)
        text = (self._sizes.text(size) if size else "?" if size is None else "") + " " * columns.mirrored
        if size and side and columns.bar:
            # The usual case, and a busy book has it in every row of every frame. The digits fit a column with a bar.
            run = self._size_starts[left], text.rjust(columns.size), self._size_styles[best]
            colour = self._walls[side] if part > 1 or not look.tints else f"{side}_bar"
            return [run], max(1, round(min(part, 1) * self._bar_cells * 8)), colour
        row = self._in_wing(left, 0, columns.size)
        if not (size and side):
            return row.right(text, columns.size, "muted").runs, 0, "grid" if size is None else ""
        if len(text) < columns.size:
            return row.gap().shaded(text.rjust(columns.size - 1), part, "text", f"{side}_bar").runs, 0, ""
        return row.right(text, columns.size, self._size_styles[best]).runs, 0, ""

    def _draw_change(self, left: bool, change: Decimal | None) -> list[Run]:
        cells, weight = self._columns.change, share(change and abs(change), self._tops.bar)
        row = self._in_wing(left, self._columns.size + self._columns.bar, cells)
        if not (change and cells and weight >= _LEAST_CHANGE):
            return row.gap(cells).runs
        colour = ("accent" if change > 0 else "stale") if weight >= _NOTABLE_CHANGE else self._faint
        return row.right(
            ("+" if change > 0 else "-") + self._changes.text(abs(change)) + " " * left, cells, colour
        ).runs

    def _draw_bar(self, left: bool, colour: str, eighths: int) -> list[Run]:
        """The size, right beside its number. Where the book is not known, a hatch."""
        if not (cells := self._bar_cells):
            return []
        row = self._in_wing(left, self._columns.size, self._columns.bar).gap(not left)
        if colour == "grid":
            return row.add("░" * cells, "grid").gap(left).runs
        return row.bar(eighths / 8 / cells, cells, colour, leftward=left).gap(left).runs

    def _draw_traded(self, left: bool, sold: Decimal | None, bought: Decimal | None) -> list[Run]:
        """And whatever else is blank to the end of the row."""
        columns, top, look = self._columns, self._tops.traded, self._looks.trades
        wing_start, half = columns.price_start + columns.price, columns.traded // 2
        row = self._at(wing_start + (0 if left else columns.wing), look).pad_to(wing_start + columns.wing)
        if columns.traded > TRADED_BARS and (sold or bought):
            texts = [self._volumes.text(volume) if volume else "" for volume in (sold, bought)]
            # The number is there to be read, so a small one needs no cell of colour.
            parts = [round(share(volume, top) * (half - 1)) / (half - 1) for volume in (sold, bought)]
            row.gap().shaded(texts[0].rjust(half - 1), parts[0], "text", "down_bar", leftward=True)
            row.gap().shaded(texts[1].rjust(self._volumes.cells).ljust(half - 1), parts[1], "text", "up_bar")
        elif columns.traded and (sold or bought):
            down, up = ("down_bar", "up_bar") if look.tints else ("down", "up")
            row.gap().bar(share(sold, top), half, down, leftward=True).bar(share(bought, top), half, up)
        return row.pad_to(self._width).runs
