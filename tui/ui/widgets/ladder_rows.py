"""Draws the rows of a ladder. Each part of a row is kept for as long as it stays the same."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.ladder import Rung
from tui.model.market import Market
from tui.model.own_prices import OwnPrice
from tui.ui import formats
from tui.ui.look import Look
from tui.ui.row import Row
from tui.ui.widgets.ladder_columns import MINE_LETTER, TRADED_BARS, Columns
from tui.ui.widgets.ladder_own import own_colour, own_label
from tui.ui.widgets.ladder_scale import digits_below, share

_KEPT_PARTS = 256
_NOTABLE_CHANGE = 0.15


class Tops(NamedTuple):
    """What a full bar stands for."""

    size: Decimal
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


class Extras(NamedTuple):
    own: tuple[OwnPrice, ...] | None
    change: Decimal | None
    sold: Decimal | None
    bought: Decimal | None
    is_best: bool
    last: str | None
    """The glyph of the last trade, if it was on this row."""


class RungPainter:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self._width, columns, self._market, self._looks, tops = setting
        self._columns, self._tops, self._look = columns, tops, setting.looks.book
        step = setting.market.step
        self._sizes = digits_below(tops.size, step, columns.size - 1 - columns.mirrored)
        self._totals = digits_below(tops.total, step, columns.total - 1 - (columns.total > 7))
        self._changes = digits_below(tops.size, step, columns.change - 2 - (columns.change > 7))
        self._volumes = digits_below(tops.traded, step, min(7, columns.traded // 2 - 1))
        self._depth_cells = (columns.bar - 1 if columns.bar else columns.total) / float(tops.total or 1)
        keep: Callable[[Callable[..., Row]], Callable[..., Row]] = lru_cache(_KEPT_PARTS)
        self._row, self._book, self._tail = keep(self._draw_row), keep(self._draw_book), keep(self._draw_tail)

    def row(self, rung: Rung, extras: Extras) -> Row:
        price, side, size, total = rung
        total_text = self._totals.text(total) if size and total and self._columns.total else ""
        depth = round(float(total) * self._depth_cells) if total else 0
        return self._row(price, side, size, total_text, depth, extras)

    def _draw_row(
        self, price: Decimal, side: str | None, size: Decimal | None, total: str, depth: int, extras: Extras
    ) -> Row:
        columns, look = self._columns, self._look
        row = Row(look, self._width)
        row.extend(self._book(price, side, size, depth if columns.bar else 0, extras.own, extras.is_best, extras.last))
        if columns.bar or not look.tints or not columns.total:
            row.right(total, columns.total, "muted")
        else:
            row.shaded(total.rjust(columns.total), depth / columns.total, "muted", f"{side}_tint")
        return row.extend(self._tail(extras.change, extras.sold, extras.bought))

    def _draw_book(
        self,
        price: Decimal,
        side: str | None,
        size: Decimal | None,
        depth: int,
        own: tuple[OwnPrice, ...] | None,
        is_best: bool,
        last: str | None,
    ) -> Row:
        columns, look = self._columns, self._look
        row = Row(look, self._width)
        if own and columns.mine:
            label = own_label(own, self._market, columns.mine - 1)
            ink = self._looks.account.style(own_colour(own[0]), bold=True)
            row.gap(columns.mine > MINE_LETTER).add(label, ink)
        row.pad_to(columns.mine)
        if columns.mirrored and side == "bid":
            self._add_bar(row, side, size, depth, leftward=True)
            self._add_size(row, side, size, is_best)
        row.pad_to(columns.price_start)
        on = "selection" if last and look.tints else "panel" if columns.mirrored else "background"
        ink = look.style(side if side and size else "muted", on, bold=is_best)
        letter = side[0] if side and not look.tints and not columns.mirrored else " "
        row.add(last or letter, self._looks.trades.style("text" if last else "muted", on))
        cells = columns.price - 1 - columns.mirrored
        row.right(formats.price(price, self._market, cells) + " " * columns.mirrored, columns.price - 1, ink)
        if side == "ask" or (side and not columns.mirrored):
            self._add_size(row, side, size, is_best)
            self._add_bar(row, side, size, depth, leftward=False)
        return row.pad_to(columns.book_end)

    def _add_size(self, row: Row, side: str, size: Decimal | None, is_best: bool) -> None:
        columns = self._columns
        text = (self._sizes.text(size) if size else "?" if size is None else "") + " " * columns.mirrored
        if columns.bar or not size:
            row.right(text, columns.size, self._look.style("text" if size else "muted", bold=is_best))
        else:
            row.gap().shaded(text.rjust(columns.size - 1), share(size, self._tops.size), "text", f"{side}_bar")

    def _add_bar(self, row: Row, side: str, size: Decimal | None, depth: int, leftward: bool) -> None:
        """The size as a bar, over a tint as long as the total so far."""
        look, cells = self._look, self._columns.bar - 1
        if cells <= 0:
            return
        row.gap()
        if size is None:
            row.add("░" * cells, "grid")
            return
        length = share(size, self._tops.size) * cells
        depth = min(depth, cells) if look.tints else 0
        colour = f"{side}_bar" if look.tints else side
        tinted = Row(look, depth, f"{side}_tint").bar(length / (depth or 1), depth, colour, leftward=leftward)
        rest = Row(look, cells - depth)
        rest.bar((length - depth) / (rest.width or 1), rest.width, colour, leftward=leftward)
        for part in (rest, tinted) if leftward else (tinted, rest):
            row.extend(part)

    def _draw_tail(self, change: Decimal | None, sold: Decimal | None, bought: Decimal | None) -> Row:
        columns, top = self._columns, self._tops.traded
        row = Row(self._looks.trades, self._width)
        if change and columns.change:
            notable = share(abs(change), self._tops.size) >= _NOTABLE_CHANGE
            colour = ("accent" if change > 0 else "stale") if notable else self._faint()
            text = ("+" if change > 0 else "-") + self._changes.text(abs(change))
            row.right(text, columns.change, self._look.style(colour))
        row.pad_to(columns.change)
        half = columns.traded // 2
        if columns.traded > TRADED_BARS:
            left, right = (self._volumes.text(volume) if volume else "" for volume in (sold, bought))
            row.gap().shaded(left.rjust(half - 1), share(sold, top), "text", "down_bar", leftward=True)
            row.gap().shaded(right.ljust(half - 1), share(bought, top), "text", "up_bar")
        elif columns.traded:
            row.gap().bar(share(sold, top), half, "down_bar", leftward=True).bar(share(bought, top), half, "up_bar")
        return row

    def _faint(self) -> str:
        return self._look.blend("background", "muted", 0.7) if self._look.tints else "muted"
