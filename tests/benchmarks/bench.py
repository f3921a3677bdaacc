"""What one run of the benchmarks was asked for, and what its measures share."""

import os
from dataclasses import dataclass, field


@dataclass
class Bench:
    quick: bool
    editable: bool
    profile: bool
    captures: str | None
    environments: set
    load_at_start: float = field(default_factory=lambda: os.getloadavg()[0])
    profiles: dict = field(default_factory=dict)
    """Markdown, by title."""
    shared: dict = field(default_factory=dict)
    """Runs that more than one measure reads."""

    def size(self, full, quick):
        return quick if self.quick else full


def interleaved(contestants, rounds):
    """Each in turn, with the order reversed every round, so that a drift in the machine favours none."""
    for number in range(rounds):
        yield from reversed(contestants) if number % 2 else contestants
