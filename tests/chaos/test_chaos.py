"""A short run of the fault mix, and the proof that it can fail."""

import pytest

from tests.chaos import referee
from tests.chaos.__main__ import main
from tests.chaos.episode import MARKETS, run_episode
from tests.chaos.tally import Tally, failures
from tui.stores.account import AccountStore


@pytest.mark.parametrize("venue", MARKETS)
def test_a_short_run_finds_nothing_wrong(venue):
    total = Tally()
    total.add(run_episode(venue, seed=1, rounds=5))
    assert failures({venue: total}, least_faults=10) == []
    assert total.counts["true_accounts"] == 1 and total.counts["fills"] > 10
    assert venue == "clearstreet" or total.counts["checks"] > 100


@pytest.mark.parametrize("venue", ["stabyl", "binance", "toobit"])
def test_without_gap_detection_the_run_fails(venue, capsys):
    assert main(f"--venue {venue} --episodes 1 --rounds 5 --processes 1 --without-gap-detection".split()) == 1
    assert "read live and was not the true book" in capsys.readouterr().out


def test_a_lost_fill_fails_the_run(monkeypatch):
    add = AccountStore._add_fills
    monkeypatch.setattr(AccountStore, "_add_fills", lambda store, fills: add(store, [f for f in fills if f.maker]))
    assert run_episode("stabyl", seed=1, rounds=0).counts["bad_fills"] > 0


def test_a_book_that_trails_for_longer_than_the_bound_fails_the_run(monkeypatch):
    monkeypatch.setattr(referee, "OUT_OF_DATE_SECONDS", 0.2)
    assert any("out of date" in words for words in run_episode("o2", seed=1, rounds=5).failures)


def test_never_being_live_or_too_few_faults_fails_the_run():
    tally = Tally()
    tally.counts.update(samples=100, live_samples=5)
    assert failures({"o2": tally}, least_faults=10) == [
        "o2: books read live for only 5% of the time",
        "only 0 faults took effect, of the 10 needed",
    ]
