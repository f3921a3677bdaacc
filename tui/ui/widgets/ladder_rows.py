"""Draws the rows of a ladder. Each part of a row is kept for as long as it stays the same."""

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
_LEAST_CHANGE = 0.02
_NOTABLE_CHANGE = 0.3
_VOLUME_CELLS = 6

Own = tuple[OwnPrice, ...] | None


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


class RungPainter:
    """The total changes far more often than the rest of a row, so it is joined last to what lies on each side of it."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self._width, columns, self._market, self._looks, tops = setting
        self._columns, self._tops, self._look = columns, tops, setting.looks.book
        step = setting.market.step
        self._sizes = digits_below(tops.size, step, columns.size - 1 - columns.mirrored)
        self._totals = digits_below(tops.total, step, min(6, columns.total - 1), figures=4)
        self._changes = digits_below(tops.size, step, columns.change - 2, figures=4)
        self._volumes = digits_below(tops.traded, step, _VOLUME_CELLS, figures=4)
        # Where colours can lie behind text, bars run on under the total.
        self._span = max(0, columns.bar - 1) + columns.total * self._look.tints
        self._depth_cells = self._span / float(tops.total or 1)
        self._joined = lru_cache(_KEPT_PARTS)(self._join)
        self._parts = lru_cache(_KEPT_PARTS)(self._draw_parts)

    def row(
        self, rung: Rung, own: Own, change: Decimal | None, sold: Decimal | None, bought: Decimal | None, last: str
    ) -> Row:
        """`last` is the glyph of the last trade, if that was on this row."""
        price, side, size, total = rung
        text = self._totals.text(total) if size and total and self._columns.total else ""
        depth = round(float(total) * self._depth_cells) if total and self._look.tints else 0
        return self._joined(text, depth, side, price, size, size == total, own, change, sold, bought, last)

    def _join(self, total: str, depth: int, side: str | None, *rest: object) -> Row:
        before, after, length = self._parts(min(depth, max(0, self._columns.bar - 1)), side, *rest)
        row = Row(self._look, self._width)
        row.runs, row.used = before.runs.copy(), before.used
        self._add_total(row, total, side, length, depth)
        if after.runs and after.runs[0][0] == row.used:
            row.runs += after.runs
            row.used = after.used
        return row

    def _draw_parts(
        self,
        depth: int,
        side: str | None,
        price: Decimal,
        size: Decimal | None,
        is_whole_total: bool,
        own: Own,
        change: Decimal | None,
        sold: Decimal | None,
        bought: Decimal | None,
        last: str,
    ) -> tuple[Row, Row, float]:
        """What lies before the total and what lies after it, each at its place in the row, and the bar's length."""
        columns, best = self._columns, bool(size) and is_whole_total
        before, after = Row(self._look, self._width), Row(self._look, self._width)
        length = share(size, self._tops.bar) * self._span if columns.bar else 0
        leftward = columns.mirrored and side == "bid"
        self._add_own(before, own, columns.mine if leftward else columns.price_start)
        row = after if leftward else before
        if leftward:
            after.used = before.used + columns.total
            self._add_bar(row, "bid", size, length, depth, leftward=True)
            self._add_change(row, change)
            self._add_size(row, "bid", size, best)
        self._add_price(row, price, side if size else None, best, own, last)
        if not leftward:
            self._add_size(row, side, size, best)
            self._add_change(row, change)
            self._add_bar(row, side, size, length, depth, leftward=False)
            after.used = min(self._width, before.used + columns.total)
        self._add_traded(after.pad_to(columns.price_start + columns.price + columns.wing), sold, bought)
        return before, after.pad_to(self._width), length

    def _add_own(self, row: Row, own: Own, end: int) -> None:
        """A dotted line leads the eye from the label to its row."""
        if own and (cells := self._columns.mine):
            look, colour = self._looks.account, own_colour(own[0])
            row.gap(cells > MINE_LETTER).add(own_label(own, cells - 1), look.style(colour, bold=True))
            if end - row.used > 3:
                row.gap().add("┄" * (end - row.used - 1), look.style(_faint(look, colour, 0.4)))
        row.pad_to(end)

    def _add_price(self, row: Row, price: Decimal, side: str | None, best: bool, own: Own, last: str) -> None:
        columns, look = self._columns, self._look
        on = "selection" if last and look.tints else "panel" if columns.mirrored else "background"
        letter = side[0] if side and not look.tints and not columns.mirrored else " "
        row.add(last or letter, self._looks.trades.style("text" if last else "muted", on))
        text = formats.price(price, self._market, columns.price - 1 - columns.mirrored) + " " * columns.mirrored
        row.right(text, columns.price - 1, look.style(side or "muted", on, bold=best, underline=bool(own)))

    def _add_size(self, row: Row, side: str | None, size: Decimal | None, best: bool) -> None:
        columns = self._columns
        text = (self._sizes.text(size) if size else "?" if size is None else "") + " " * columns.mirrored
        if columns.bar or not size or columns.size < 2:
            row.right(text, columns.size, self._look.style("text" if size else "muted", bold=best))
        else:
            row.gap().shaded(text.rjust(columns.size - 1), share(size, self._tops.bar), "text", f"{side}_bar")

    def _add_change(self, row: Row, change: Decimal | None) -> None:
        weight = share(change and abs(change), self._tops.bar)
        if not (change and self._columns.change and weight >= _LEAST_CHANGE):
            row.gap(self._columns.change)
            return
        notable = weight >= _NOTABLE_CHANGE
        colour = ("accent" if change > 0 else "stale") if notable else _faint(self._look, "muted", 0.65)
        row.right(("+" if change > 0 else "-") + self._changes.text(abs(change)), self._columns.change, colour)

    def _add_bar(
        self, row: Row, side: str | None, size: Decimal | None, length: float, depth: int, leftward: bool
    ) -> None:
        """The size as a bar, over a tint as long as the total so far."""
        look, cells = self._look, self._columns.bar - 1
        if cells <= 0 or side is None:
            row.gap(self._columns.bar)
            return
        tinted, rest = Row(look, depth, f"{side}_tint"), Row(look, cells - depth)
        if size is None:
            rest.add("░" * cells, "grid")
        colour = self._bar_colour(side, length)
        tinted.bar(length / (depth or 1), depth, colour, leftward=leftward)
        rest.bar((length - depth) / (rest.width or 1), rest.room, colour, leftward=leftward)
        if leftward:
            row.extend(rest).extend(tinted).gap()
        else:
            row.gap().extend(tinted).extend(rest)

    def _add_total(self, row: Row, total: str, side: str | None, length: float, depth: int) -> None:
        columns, look = self._columns, self._look
        cells, inner, leftward = columns.total, max(0, columns.bar - 1), columns.mirrored and side == "bid"
        text = f"{total} ".rjust(cells) if leftward else total.rjust(cells)
        barred = min(cells, max(0, round(length) - inner))
        tinted = min(cells, max(barred, depth - inner))
        if not (tinted and side):
            row.add(text, "muted")
            return
        inks = (
            look.style("text", self._bar_colour(side, length)),
            look.style("muted", f"{side}_tint"),
            look.style("muted"),
        )
        spans = list(zip((0, barred, tinted), (barred, tinted, cells), inks, strict=True))
        for start, end, ink in reversed(spans) if leftward else spans:
            row.add(text[cells - end : cells - start] if leftward else text[start:end], ink)

    def _bar_colour(self, side: str, length: float) -> str:
        """A size that is off the scale is brighter."""
        if not self._look.tints:
            return side
        return self._look.blend(f"{side}_bar", side, 0.3) if length > self._span else f"{side}_bar"

    def _add_traded(self, row: Row, sold: Decimal | None, bought: Decimal | None) -> None:
        cells, top, look = self._columns.traded, self._tops.traded, self._looks.trades
        if not cells or not (sold or bought):
            return
        part, half = Row(look, cells).gap(), cells // 2
        if cells > TRADED_BARS:
            left, right = (self._volumes.text(volume) if volume else "" for volume in (sold, bought))
            part.shaded(left.rjust(half - 1), _in_cells(sold, top, half - 1), "text", "down_bar", leftward=True).gap()
            part.shaded(
                right.rjust(self._volumes.cells).ljust(half - 1), _in_cells(bought, top, half - 1), "text", "up_bar"
            )
        else:
            down, up = ("down_bar", "up_bar") if look.tints else ("down", "up")
            part.bar(share(sold, top), half, down, leftward=True).bar(share(bought, top), half, up)
        row.extend(part)


def _in_cells(value: Decimal | None, top: Decimal, cells: int) -> float:
    """The number is there to be read, so a small one needs no cell of colour."""
    return round(share(value, top) * cells) / cells


def _faint(look: Look, colour: str, strength: float) -> str:
    return look.blend("background", colour, strength) if look.tints else "muted"
