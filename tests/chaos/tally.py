"""What episodes measured, and the report of it."""

from collections import Counter
from dataclasses import dataclass, field

from tests.chaos.referee import MISSING_FILL_SECONDS, OUT_OF_DATE_SECONDS, UNSEEN_SECONDS

LEAST_LIVE_SHARE = 0.4


@dataclass
class Tally:
    faults: Counter = field(default_factory=Counter)
    counts: Counter = field(default_factory=Counter)
    peaks: Counter = field(default_factory=Counter)
    recoveries: list = field(default_factory=list)
    unseen: list = field(default_factory=list)
    """How long each error lasted that the protocol gave no way to see."""
    failures: dict = field(default_factory=dict)
    """Each kind of failure in words, and where it first happened."""
    place: str = ""

    def fail(self, figure, words):
        self.counts[figure] += 1
        self.failures.setdefault(words, self.place)

    def note_peak(self, figure, value):
        self.peaks[figure] = max(self.peaks[figure], value)

    def add(self, other):
        self.faults += other.faults
        self.counts += other.counts
        self.peaks |= other.peaks
        self.recoveries += other.recoveries
        self.unseen += other.unseen
        self.failures |= {f"{place}: {words}": "" for words, place in other.failures.items() if place}

    @property
    def live_share(self):
        return self.counts["live_samples"] / self.counts["samples"] if self.counts["samples"] else None


def failures(by_venue, least_faults):
    found = [words for tally in by_venue.values() for words in tally.failures]
    for venue, tally in by_venue.items():
        if tally.live_share is not None and tally.live_share < LEAST_LIVE_SHARE:
            found.append(f"{venue}: books read live for only {tally.live_share:.0%} of the time")
    if (faults := sum(tally.faults.total() for tally in by_venue.values())) < least_faults:
        found.append(f"only {faults} faults took effect, of the {least_faults} needed")
    return found


def _spread(seconds):
    ranked = sorted(seconds)
    return " / ".join(f"{ranked[round(share * (len(ranked) - 1))]:.1f}" for share in (0.5, 0.99, 1)) if ranked else "-"


def _of_books(text):
    return lambda tally: "-" if tally.live_share is None else text(tally)


_FIGURES = {
    "Faults that took effect": lambda t: t.faults.total(),
    "Simulated minutes": lambda t: round(t.counts["seconds"] / 60),
    "Checks of a live book": _of_books(lambda t: t.counts["checks"]),
    "Wrong states shown as live": _of_books(lambda t: t.counts["wrong"]),
    f"Longest out of date while live, s (bound {OUT_OF_DATE_SECONDS:g})": _of_books(
        lambda t: f"{t.peaks['out_of_date']:.1f}"
    ),
    "Errors that the protocol hides": _of_books(lambda t: len(t.unseen)),
    f"They lasted, s (bound {UNSEEN_SECONDS:g})": lambda t: _spread(t.unseen),
    "Time that books read live": _of_books(lambda t: f"{t.live_share:.0%}"),
    "Fills": lambda t: t.counts["fills"],
    "Fills lost or doubled": lambda t: t.counts["bad_fills"],
    f"Longest wait for one while live, s (bound {MISSING_FILL_SECONDS:g})": lambda t: t.peaks["missing_fill"],
    "Accounts true at the end": lambda t: f"{t.counts['true_accounts']} of {t.counts['accounts']}",
    "Rate-limit breaches": lambda t: t.counts["breaches"],
    "Peak share of the limit": lambda t: f"{t.peaks['usage']:.0%}",
    "Time to recover, s": lambda t: _spread(t.recoveries),
}


def report(by_venue):
    total = Tally()
    for tally in by_venue.values():
        total.add(tally)
    columns = by_venue | {"all": total}
    kinds = {kind: lambda t, kind=kind: t.faults[kind] or "-" for kind in sorted(total.faults)}
    tables = [_table("Fault", kinds, columns), _table("Figure", _FIGURES, columns)]
    return "\n\n".join([*tables, "Three times in a row are the median, the 99th percentile and the worst."])


def _table(title, figures, columns):
    rows = [[title, *columns], *([name, *(str(of(t)) for t in columns.values())] for name, of in figures.items())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)
