"""The user's orders and position in the market on screen."""

from collections.abc import Sequence
from decimal import Decimal

from tui.model.market import symbol_of
from tui.model.numbers import divide
from tui.model.own_prices import OwnPrice, by_row, own_prices
from tui.model.status import Health
from tui.ui import formats, privacy, trust
from tui.ui.desk import Desk
from tui.ui.row import Row
from tui.ui.scales import with_seen_digits
from tui.ui.widgets.pane import Pane

_LEAST_FOR_DISTANCE = 46
_LEAST_QUANTITY_CELLS = 5
_NAMED = ("order", "trigger")
"""The other kinds of price are worked out, and have more digits than the tick."""


def has_account(desk: Desk) -> bool:
    account = desk.account
    return account.link.configured and bool(account.version)


class OwnPrices:
    """Worked out again only when the account changes."""

    def __init__(self) -> None:
        self._listed: tuple[object, list[OwnPrice]] = (None, [])
        self._rows: tuple[object, dict[Decimal, tuple[OwnPrice, ...]]] = (None, {})

    def listed(self, desk: Desk) -> list[OwnPrice]:
        account = desk.account
        if self._listed[0] != (state := (desk.key, account.version)):
            self._listed = state, own_prices(desk.key, account.open_orders, account.positions)
        return self._listed[1]

    def by_row(self, desk: Desk, step: Decimal) -> dict[Decimal, tuple[OwnPrice, ...]]:
        listed = self.listed(desk)
        if self._rows[0] != (state := (self._listed[0], step, desk.version)):
            if privacy.is_hidden(desk):
                listed = [own._replace(quantity=None) for own in listed]
            self._rows = state, by_row(listed, step)
        return self._rows[1]


def own_colour(own: OwnPrice) -> str:
    return {"liquidation": "error", "entry": "accent"}.get(own.kind, "mine")


def own_label(prices: Sequence[OwnPrice], width: int) -> str:
    """The fullest form that fits: `long 3` or `EL 3`; for a crowded row, letters alone, and then `B+`."""
    room = (width + 1) // len(prices) - 1
    for name_of in (_word, _letters):
        names = [(name_of(own), None if own.kind == "liquidation" else own.quantity) for own in prices]
        if all(len(name) + _LEAST_QUANTITY_CELLS * bool(quantity) <= room for name, quantity in names):
            return " ".join(
                f"{name} {formats.exact(quantity, room - len(name) - 1)}" if quantity else name
                for name, quantity in names
            )
    text = " ".join(map(_letters, prices))
    return text if len(text) <= width else text[0] + "+" * (len(prices) > 1 and width > 1)


def _word(own: OwnPrice) -> str:
    return own.side if own.kind == "entry" and own.side else _letters(own)


def _letters(own: OwnPrice) -> str:
    side = (own.side or "?")[0].upper()
    return {"liquidation": "LIQ", "entry": f"E{side}", "trigger": f"T{side}"}.get(own.kind, side)


def own_table(desk: Desk, prices: Sequence[OwnPrice], width: int, height: int) -> list[Row]:
    """Highest price first. If not all fit, the position and the nearest orders stay, and the rest are counted."""
    look, mid = trust.look_for(desk, desk.account.health), desk.market.book.mid
    named = (own.price for own in prices if own.kind in _NAMED or (own.price or 0) < 1)
    market = with_seen_digits(desk.definition, named, (own.quantity for own in prices))
    distance = 10 if width >= _LEAST_FOR_DISTANCE and mid and trust.is_current(desk.market.health) else 0
    name = 14 if width >= 36 else 6
    cells = min(16, (width - name - distance - 2) // 2)
    headings = Row(desk.look, width).gap(name + 1).right("price", cells, "muted").right("size", cells, "muted")
    rows = [headings.right("from mid", distance, "muted")]
    shown = prices
    if len(prices) >= height:
        ranked = sorted(prices, key=lambda own: (own.kind in _NAMED, abs((own.price or 0) - (mid or 0))))
        shown = sorted(ranked[: max(0, height - 2)], key=prices.index)
    for own in shown:
        row = Row(look, width).gap().left(_name(own, name), name, own_colour(own))
        row.right((formats.price if own.kind in _NAMED else formats.average)(own.price, market, width=cells - 1), cells)
        row.right(privacy.amount(desk, formats.size(own.quantity, market, cells - 1)), cells)
        if distance and mid and own.price:
            row.right(formats.signed(divide(own.price - mid, mid) * 100, 2, distance - 2) + "%", distance, "muted")
        rows.append(row)
    if rest := len(prices) - len(shown):
        rows.append(Row(desk.look, width).add(f" {rest} more on the positions screen", "muted"))
    return rows


def _name(own: OwnPrice, width: int) -> str:
    side = own.side or "order"
    names = {"order": side, "trigger": f"{side} trigger", "entry": f"{side} entry", "liquidation": "liquidation"}
    if len(names[own.kind]) < width:
        return names[own.kind]
    return side if own.kind == "entry" else _letters(own)


def nothing_own(desk: Desk, what: str) -> str:
    health = desk.account.health
    return f"You have no {what} in {symbol_of(desk.key)}." if health.live else trust.explanation(desk, health)


class OwnPane(Pane, can_focus=False):
    TITLE = "Mine"

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self._own = OwnPrices()
        self._most: tuple[str, int] = ("", 0)

    def rows_wanted(self) -> int:
        """It never shrinks within one market, so the panes under it do not jump as orders come and go."""
        key, held = self._most
        self._most = self.desk.key, max(len(self._own.listed(self.desk)), held if key == self.desk.key else 2)
        return 2 + self._most[1]

    def health(self) -> Health:
        return self.desk.account.health

    def empty(self) -> str | None:
        return None if self._own.listed(self.desk) else nothing_own(self.desk, "open orders or position")

    def revision(self) -> object:
        return self.desk.account.version, self.desk.market.book.mid, self.desk.market.health

    def rows(self, width: int, height: int) -> list[Row]:
        return own_table(self.desk, self._own.listed(self.desk), width, height)
