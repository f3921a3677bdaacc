"""Delays between attempts: doubling up to a cap, with jitter so that clients do not return in step."""

import random


class Backoff:
    def __init__(self, first: float = 0.5, cap: float = 30.0, source: random.Random | None = None) -> None:
        self._first = first
        self._cap = cap
        self._random = source or random.Random()
        self._ceiling = first

    def next(self) -> float:
        ceiling, self._ceiling = self._ceiling, min(self._cap, self._ceiling * 2)
        return self._random.uniform(ceiling / 2, ceiling)

    def reset(self) -> None:
        self._ceiling = self._first
