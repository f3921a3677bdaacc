"""What the user chose for a market or a pair. It is kept in the state, so every pane and every run agrees."""

from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from tui.model.errors import UserError
from tui.model.grouping import grouping_steps, suited_step
from tui.model.ladder import market_price
from tui.model.market import Market
from tui.model.numbers import parse_amount, plain
from tui.model.typed_amount import Amount, read_amount
from tui.ui import formats
from tui.ui.desk import Desk

if TYPE_CHECKING:
    from tui.ui.dialogs.prompt import Prompt


def grouping(desk: Desk) -> Decimal:
    """The first book with both sides chooses the step, unless one is remembered that still fits the market."""
    book, tick = desk.market.book, desk.definition.tick or Decimal(1)
    price = market_price(book) or tick
    step = _remembered_step(desk.state.grouping(desk.key) or "")
    if step and (step == tick or (tick < step < price and not step % tick)):
        return step
    step = suited_step(book, tick)
    if book.mid is not None:
        desk.state.set_grouping(desk.key, plain(step))
    return step


@lru_cache(maxsize=16)
def _remembered_step(text: str) -> Decimal | None:
    try:
        return parse_amount(text)
    except ValueError:
        return None


def regroup(desk: Desk, coarser: bool) -> None:
    book, tick, step = desk.market.book, desk.definition.tick, grouping(desk)
    if tick and (price := market_price(book)):
        further = [other for other in grouping_steps(tick, price) if (other > step if coarser else other < step)]
        if further:
            desk.state.set_grouping(desk.key, plain(further[0 if coarser else -1]))
            desk.changed()


def toggle(desk: Desk, name: str, default: bool) -> None:
    desk.state.put(name, not desk.state.get(name, default))
    desk.changed()


class PairAmount:
    """An amount for a pair, whichever venue shows it."""

    def __init__(self, name: str, title: str, question: str) -> None:
        self._name = name
        self._title = title
        self._question = question

    def get(self, desk: Desk) -> Amount | None:
        market = desk.definition
        text = desk.state.get(self._state_name(market), "")
        return _remembered(text, market) if text else None

    def prompt(self, desk: Desk) -> "Prompt":
        from tui.ui.dialogs.prompt import Prompt

        market, held = desk.definition, self.get(desk)

        def accept(text: str) -> None:
            amount = read_amount(text, market)
            desk.state.put(self._state_name(market), amount.typed(market) if amount else None)
            desk.changed()

        assets = " or ".join(filter(None, (market.base, market.quote)))
        question = f"{self._question}, in {assets}. Leave it empty for none."
        return Prompt(self._title, question, accept, held.typed(market) if held else "", f"2.5, 10k {market.quote}")

    def _state_name(self, market: Market) -> str:
        return f"{self._name} {market.base}/{market.quote}"


@lru_cache(maxsize=16)
def _remembered(text: str, market: Market) -> Amount | None:
    try:
        return read_amount(text, market)
    except UserError:
        return None


def amount_label(amount: Amount, market: Market) -> str:
    return f"{formats.exact(amount.value, 14)} {amount.asset(market)}"


FILL_AMOUNT = PairAmount("fill", "Cost to fill", "The amount to buy or sell")
TAPE_MINIMUM = PairAmount("minimum", "Minimum size", "Hide trades smaller than this")
