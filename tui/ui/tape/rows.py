"""Draws the rows of a tape."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.market import Market
from tui.model.prints import Print
from tui.ui import formats, privacy
from tui.ui.look import Look, side_role
from tui.ui.row import Row
from tui.ui.scales import digits_below, share

SIDE_GLYPHS = {"buy": "▲", "sell": "▼", None: "·"}
_KEPT_ROWS = 256
_CENT = Decimal("0.01")
_DATED_AFTER = 20 * 3600
_HOUR_NEEDED_AFTER = 2700
_DATES = {6: "%d %b", 8: "%d %b", 12: "%d %b %H:%M"}


class Columns(NamedTuple):
    """A width includes the space before the column, except for the time's."""

    time: int
    side: int
    price: int
    size: int
    value: int
    sweep: int
    bar: int


def plan_columns(width: int, price_cells: int) -> Columns:
    side, price = (8 if width >= 72 else 2 if width >= 24 else 1), price_cells + (width >= 24)
    room = width - 2 - (width >= 34) - side - price
    time = 12 if width >= 64 else 8 if room >= 15 else 6 if room >= 11 else 0
    size = max(0, min(room - time, 13 if width >= 72 else 11 if width >= 44 else 9))
    room -= time + size
    value = (14 if width >= 72 else 10) if room >= 20 else 0
    room -= value
    sweep = price + 10 if room >= price + 22 else 5 if room >= 9 else 0
    room -= sweep
    return Columns(time, side, price, size + (room if room < 3 else 0), value, sweep, room if room >= 3 else 0)


class Setting(NamedTuple):
    width: int
    columns: Columns
    market: Market
    look: Look
    own_look: Look
    size_top: Decimal
    value_top: Decimal
    large: Decimal | None
    hidden: bool
    now: float
    """To the nearest few minutes: an old trade needs its date."""


class PrintPainter:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        columns = setting.columns
        self._sizes = digits_below(setting.size_top, setting.market.step, columns.size - 1)
        values = digits_below(setting.value_top, _CENT if setting.value_top > 10 else None, columns.value - 2)
        # Money has two decimals or none.
        self._values = values._replace(decimals=0) if values.decimals == 1 and not values.thousands else values
        self.row = lru_cache(_KEPT_ROWS)(self._draw)

    def headings(self) -> Row:
        width, columns, market, look, *_ = self.setting
        row = Row(look, width).gap().left("time", columns.time, "muted")
        row.left(" side" if columns.side > 2 else "", columns.side, "muted").right("price", columns.price, "muted")
        row.right("size", columns.size, "muted").gap().right(market.quote or "value", columns.value, "muted")
        return row.left("  sweep" if columns.sweep > 5 else "", columns.sweep, "muted")

    def _draw(self, line: Print) -> Row:
        setting = self.setting
        width, columns, market, look, *_ = setting
        if line.hole_after:
            return self._hole()
        colour, large = side_role(line.side), setting.large is not None and line.quantity >= setting.large
        tint = {"buy": "bid_tint", "sell": "ask_tint", None: "panel"}[line.side]
        row = Row(look, width, tint if large and look.tints else "background")
        row.add("◆" if line.mine else " ", setting.own_look.style("mine", row.on))
        if columns.time:
            row.left(
                self._time(line.time), columns.time, setting.own_look.style("mine", row.on) if line.mine else "muted"
            )
        ink = look.style(colour, row.on, bold=large)
        glyph = SIDE_GLYPHS[line.side]
        side = f" {glyph} {line.side or ''}".ljust(columns.side) if columns.side > 2 else glyph.rjust(columns.side)
        row.add(side + formats.price(line.price, market, columns.price).rjust(columns.price), ink)
        if setting.hidden:
            return row.right(privacy.MASK, columns.size, "muted").pad_to(width)
        size = self._sizes.text(line.quantity).rjust(columns.size) + (look.glyph("•", "!") if large else " ")
        row.add(size, ink if large else "text")
        if columns.value:
            row.right(self._values.text(line.value), columns.value, "muted")
        if columns.sweep:
            row.left(self._sweep(line), columns.sweep, "muted")
        if columns.bar:
            bar = f"{colour}_bar" if look.tints and line.side else colour
            row.gap().bar(
                share(line.quantity, setting.large * 2 if setting.large else setting.size_top), columns.bar - 1, bar
            )
        return row.pad_to(width)

    def _time(self, time: float) -> str:
        cells, zone, age = self.setting.columns.time, self.setting.look.zone, self.setting.now - time
        second, thousandths = divmod(round(time * 1000), 1000)
        if age > _DATED_AFTER:
            return formats.clock(second, zone, _DATES[cells])
        if cells < 8:
            return formats.clock(second, zone, "%H:%M" if age > _HOUR_NEEDED_AFTER else ":%M:%S")
        return formats.clock(second, zone) + (f".{thousandths:03}" if cells > 8 else "")

    def _sweep(self, line: Print) -> str:
        if line.trades == 1:
            return ""
        if self.setting.columns.sweep <= 5:
            return f" ×{line.trades}"
        start = (
            f" from {formats.price(line.first.price, self.setting.market)}" if line.first.price != line.price else ""
        )
        return f"  ×{line.trades:<2}{start}"

    def _hole(self) -> Row:
        row = Row(self.setting.look, self.setting.width)
        text = " gap: trades may be missing " if row.width >= 32 else " gap in trades "
        return row.gap().add(text.center(row.width - 2, "┄"), "stale")
