"""Keeps track of the reads that failed, so that a missing table never passes for an empty one."""

from collections.abc import Callable
from typing import Literal

from tui.model.events import Event, HistoryCovered, TableNoted
from tui.net.causes import outside_text

Table = Literal["orders", "fills", "positions", "balances", "activity"]

_HISTORY: tuple[Table, ...] = ("fills", "orders")
_MOST_REASONS = 3


class AccountNotes:
    """It outlives connections: a note stands until the same read succeeds."""

    def __init__(self, report: Callable[[Event], None]) -> None:
        self._report = report
        self._reasons: dict[Table, dict[str, str]] = {}
        self._coverage = self._covered = ""

    def lack(self, table: Table, read: str, reason: str) -> None:
        """`read` names one of the reads that fill the table. An empty reason says that it has succeeded."""
        before, reasons = self._text(table), self._reasons.setdefault(table, {})
        if reason:
            reasons[read] = f"{outside_text(reason, 300).rstrip('.')}."
        else:
            reasons.pop(read, None)
        if (text := self._text(table)) != before:
            self._report(TableNoted(table, text))
            self.cover(self._coverage)

    def have(self, table: Table, read: str) -> None:
        self.lack(table, read, "")

    def cover(self, coverage: str) -> None:
        """Says what a whole history covers. While a part of it is missing, that is said instead."""
        self._coverage = coverage
        missing = " ".join(filter(None, map(self._text, _HISTORY)))
        text = f"Incomplete. {missing}" if missing and coverage else coverage
        if text != self._covered:
            self._covered = text
            self._report(HistoryCovered(text))

    def _text(self, table: Table) -> str:
        reasons = list(dict.fromkeys(self._reasons.get(table, {}).values()))
        more = len(reasons) - _MOST_REASONS
        return " ".join(reasons[:_MOST_REASONS]) + (f" And {more} more." if more > 0 else "")
