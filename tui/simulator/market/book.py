"""An order book in whole ticks and lots that remembers its recent states."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Literal, NamedTuple

BookSide = Literal["bid", "ask"]
Levels = list[tuple[int, int]]
SIDES: tuple[BookSide, BookSide] = ("bid", "ask")
REMEMBERED_CHANGES = 30_000


class Change(NamedTuple):
    side: BookSide
    ticks: int
    lots: int
    previous: int
    sequence: int


def net_changes(changes: Iterable[Change], side: BookSide) -> list[Change]:
    """One change for each price touched, best first, from its first size to its last."""
    merged: dict[int, Change] = {}
    for change in changes:
        if change.side == side:
            first = merged.get(change.ticks)
            merged[change.ticks] = change._replace(previous=first.previous) if first else change
    return [merged[ticks] for ticks in sorted(merged, reverse=side == "bid")]


class Ladder:
    """One side of a book. `outward` is the direction away from the spread."""

    def __init__(self, outward: int) -> None:
        self.outward = outward
        self.lots: dict[int, int] = {}
        self._ranks: list[int] = []

    def __len__(self) -> int:
        return len(self._ranks)

    def price(self, depth: int = 0) -> int:
        return self._ranks[depth] * self.outward

    def put(self, ticks: int, lots: int) -> None:
        rank = ticks * self.outward
        if not lots:
            del self.lots[ticks], self._ranks[bisect_left(self._ranks, rank)]
            return
        if ticks not in self.lots:
            self._ranks.insert(bisect_left(self._ranks, rank), rank)
        self.lots[ticks] = lots

    def top(self, count: int | None = None, undone: dict[int, int] | None = None) -> Levels:
        """The best levels, as they were when the prices in `undone` had those sizes."""
        reach = None if count is None else count + len(undone or ())
        levels = [(rank * self.outward, self.lots[rank * self.outward]) for rank in self._ranks[:reach]]
        if not undone:
            return levels
        earlier = dict(levels) | undone
        return sorted((level for level in earlier.items() if level[1]), reverse=self.outward < 0)[:count]


class Book:
    """Every change takes the next sequence number."""

    def __init__(self, sequence: int) -> None:
        self.sides: dict[BookSide, Ladder] = {"bid": Ladder(-1), "ask": Ladder(1)}
        self.sequence = sequence
        self.unpublished: list[Change] = []
        self._log: deque[Change] = deque(maxlen=REMEMBERED_CHANGES)

    @property
    def oldest_sequence(self) -> int:
        return self.sequence - len(self._log)

    def set(self, side: BookSide, ticks: int, lots: int) -> None:
        ladder = self.sides[side]
        previous = ladder.lots.get(ticks, 0)
        if lots != previous:
            ladder.put(ticks, lots)
            self.announce(side, ticks, lots, previous)

    def announce(self, side: BookSide, ticks: int, lots: int, previous: int) -> None:
        self.sequence += 1
        change = Change(side, ticks, lots, previous, self.sequence)
        self._log.append(change)
        self.unpublished.append(change)

    def states(self, sequences: Iterable[int], count: int | None) -> Iterator[tuple[Levels, Levels]]:
        """Bids and asks at each of `sequences`, which run newest first."""
        undone: dict[BookSide, dict[int, int]] = {"bid": {}, "ask": {}}
        changes, reached = reversed(self._log), self.sequence
        for sequence in sequences:
            if not self.oldest_sequence <= sequence <= reached:
                raise LookupError(f"sequence {sequence} is outside {self.oldest_sequence} to {self.sequence}")
            for change in islice(changes, reached - sequence):
                undone[change.side][change.ticks] = change.previous
            reached = sequence
            yield self.sides["bid"].top(count, undone["bid"]), self.sides["ask"].top(count, undone["ask"])
