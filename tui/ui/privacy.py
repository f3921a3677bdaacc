"""Hides the user's sizes, balances and PnL while the screen is shared. Prices stay."""

import re

from tui.ui.desk import Desk

MASK = "••••"
_SETTING = "hide_amounts"
_NUMBER = re.compile(r"\d[\d,.]*\d|\d")


def is_hidden(desk: Desk) -> bool:
    return bool(desk.state.get(_SETTING, False))


def set_hidden(desk: Desk, hidden: bool) -> None:
    desk.state.put(_SETTING, hidden)
    show_mark(desk)


def show_mark(desk: Desk) -> None:
    desk.mark(_SETTING, "HIDDEN" * is_hidden(desk))


def amount(desk: Desk, text: str) -> str:
    return MASK if is_hidden(desk) else text


def prose(desk: Desk, text: str) -> str:
    """A venue's own words may quote an amount, so every number in them goes."""
    return _NUMBER.sub(MASK, text) if is_hidden(desk) else text
