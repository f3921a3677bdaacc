"""A still copy of the stores, so that a frozen view can be scrolled, zoomed and resized."""

import io
import pickle
from decimal import Decimal
from functools import cache

from tui.model.catalog import Catalog
from tui.stores.hub import Hub


@cache
def _is_shared(kind: type) -> bool:
    """Values that never change need no copy, and the market lists may as well stay current."""
    return kind in (Decimal, Catalog) or getattr(getattr(kind, "__dataclass_params__", None), "frozen", False)


def frozen_copy(hub: Hub) -> Hub:
    """Pickle walks the stores far faster than `copy.deepcopy`. The bytes never leave this function."""
    shared: list[object] = []

    class Writer(pickle.Pickler):
        def persistent_id(self, value: object) -> int | None:
            kind: type = type(value)
            if not _is_shared(kind):
                return None
            shared.append(value)
            return len(shared) - 1

    class Reader(pickle.Unpickler):
        def persistent_load(self, index: int) -> object:
            return shared[index]

    buffer = io.BytesIO()
    Writer(buffer, pickle.HIGHEST_PROTOCOL).dump(hub.stores)
    buffer.seek(0)
    copy = Hub(())
    copy.stores, copy.unlisted = Reader(buffer).load(), hub.unlisted
    return copy
