"""Fuzzy search that stays instant over thousands of names."""

import re
from collections.abc import Sequence

from tui.model.catalog import squash

_LONGEST_QUERY = 60
_WORD = re.compile(r"[^\W_]+")


class Searchable:
    """`name` is matched closely. `context` holds other words that may be typed, such as the venue."""

    __slots__ = ("context", "first", "name", "words")

    def __init__(self, name: str, context: str = "") -> None:
        words = _WORD.findall(name.casefold())
        self.name = "".join(words)
        self.first = words[0] if words else ""
        self.words = " " + " ".join(words)
        self.context = " " + " ".join(_WORD.findall(context.casefold()))


def search(query: str, items: Sequence[Searchable]) -> list[int]:
    """Indexes of the items that match every word of `query`, best first. Ties keep their order."""
    words = _WORD.findall(query.casefold()[:_LONGEST_QUERY])
    if not words:
        return list(range(len(items)))
    # Each letter skips only what is not the next letter, so a miss costs one pass over the name.
    patterns = [re.compile("".join(f"[^{char}]*+{char}" for char in word)) for word in words]
    whole = squash(query)
    ranked = []
    for index, item in enumerate(items):
        total = 0
        for word, pattern in zip(words, patterns, strict=True):
            if (cost := _cost(word, pattern, item)) is None:
                break
            total += cost
        else:
            ranked.append((-1 if item.name == whole else total, index))
    return [index for _, index in sorted(ranked)]


def _cost(word: str, in_order: re.Pattern[str], item: Searchable) -> int | None:
    if word in (item.first, item.name) or f" {word} " in f"{item.context} ":
        return 0
    if item.name.startswith(word):
        return 1
    if f" {word}" in item.words:
        return 2
    if f" {word}" in item.context:
        return 3
    if word in item.name:
        return 4
    return 8 if in_order.match(item.name) else None
