"""A table's rows in the user's order and filter, with a cursor that stays on its row while they change."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic

from tui.ui.tables.columns import Column, Item


class Listing(Generic[Item]):
    def __init__(self, identify: Callable[[Item], Hashable]) -> None:
        self.items: Sequence[Item] = ()
        self.unfiltered = 0
        self.sorted_by: Column[Item] | None = None
        self.descending = False
        self.filter = ""
        self.cursor = 0
        self.top = 0
        self._identify = identify
        self._held: Hashable | None = None
        """Until the user moves it, the cursor holds no row and rests at the top, where new ones arrive."""

    @property
    def selected(self) -> Item | None:
        return self.items[self.cursor] if self.items else None

    def load(self, items: Sequence[Item], columns: Sequence[Column[Item]]) -> None:
        self.unfiltered = len(items)
        if words := self.filter.casefold().split():
            searched = [column for column in columns if not column.number]
            items = [item for item in items if _matches(item, searched, words)]
        self.items = self._in_order(items)
        if self._held is not None and (index := self.index_of(self._held)) is not None:
            # At the head of the table new rows come into view. Further down, the view stays as it is.
            self.top += (index - self.cursor) * bool(self.top)
            self.cursor = index
        elif self._held is not None:
            self.move_to(self.cursor)

    def index_of(self, identity: Hashable) -> int | None:
        return next((index for index, item in enumerate(self.items) if self._identify(item) == identity), None)

    def move_to(self, index: int) -> None:
        self.cursor = max(0, min(index, len(self.items) - 1))
        self._held = self._identify(self.items[self.cursor]) if self.items else None

    def release(self) -> None:
        self._held, self.cursor, self.top = None, 0, 0

    def in_view(self, room: int) -> range:
        """Scrolls just enough to show the cursor."""
        self.top = max(0, min(self.top, self.cursor, len(self.items) - room), self.cursor - max(1, room) + 1)
        return range(self.top, min(self.top + room, len(self.items)))

    def _in_order(self, items: Sequence[Item]) -> Sequence[Item]:
        """Unknown values go last, whichever way it is sorted."""
        if (column := self.sorted_by) is None:
            return items[::-1] if self.descending else items
        pairs: list[tuple[Any, Item]] = [(column.value(item), item) for item in items]
        known = sorted((pair for pair in pairs if pair[0] is not None), key=_first, reverse=self.descending)
        return [item for _, item in known] + [item for value, item in pairs if value is None]


def _first(pair: tuple[Any, object]) -> Any:
    return pair[0]


def _matches(item: Item, columns: Sequence[Column[Item]], words: list[str]) -> bool:
    text = " ".join(value for column in columns if isinstance(value := column.value(item), str)).casefold()
    return all(word in text for word in words)
