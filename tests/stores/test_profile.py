import pickle
import random
from decimal import Decimal as D
from itertools import count

import pytest

from tui.model import events as e
from tui.model.market import everything
from tui.model.market_data import Trade
from tui.model.status import LIVE
from tui.stores import profile, size_changes
from tui.stores.hub import Hub

KEY = "x:A/B"
SNAPSHOT = e.BookSnapshot(KEY, [("99", "10"), ("98.5", "10"), ("98", "10")], [("101", "10")])


class Feed:
    def __init__(self, snapshot=SNAPSHOT):
        self.hub, self.now, self.ids = Hub(["x"]), 6000.0, count()
        self.send(e.LinkChanged(LIVE), e.Watching({KEY: everything()}), snapshot)
        self.store = self.hub.market(KEY)
        self.wait(1)

    def send(self, *events):
        for event in events:
            self.hub.apply(e.Source("x", "market"), event, self.now)

    def wait(self, seconds):
        for _ in range(seconds):
            self.now += 1
            self.send(e.BookDelta(KEY, [], []))

    def bid(self, price, size):
        self.send(e.BookDelta(KEY, [(price, size)], []))

    def trade(self, side, price, quantity, history=False, time=None):
        trade = Trade(str(next(self.ids)), time or self.now, D(price), D(quantity), side)
        self.send(e.TradesUpdate(KEY, [trade], history))

    def changes(self, step="0.5"):
        return self.store.profile.bid_changes.by_row(self.store.book.bids, D(step), self.now)


def test_volume_is_grouped_with_the_side_it_took_and_regroups():
    feed = Feed()
    assert feed.store.profile.traded(D(1)) == ({}, {})
    for side, price, quantity in (("buy", "100.2", 1), ("buy", "101", 2), ("sell", "100.2", 4), (None, "100", 8)):
        feed.trade(side, price, quantity)
    feed.trade("sell", "99", 16, history=True, time=5000)
    assert feed.store.profile.traded(D(1)) == ({100: 4, 99: 16}, {101: 3})
    assert feed.store.profile.traded(D(5)) == ({100: 4, 95: 16}, {105: 3})
    assert feed.store.profile.since == 5000


def test_old_minutes_go_whole_so_volumes_stay_exact_since_the_time_shown(monkeypatch):
    monkeypatch.setattr(profile, "MAX_ENTRIES", 25)
    feed = Feed()
    for minute in range(10):
        for price in range(1, 11):
            feed.trade("buy", price, 1, time=6000 + 60 * minute + price)
            feed.store.profile.traded(D(10))
    feed.trade("buy", 5, 1000, history=True, time=6100)
    assert (feed.store.profile.since, feed.store.profile.traded(D(10))) == (6480, ({}, {10: 20}))


def test_added_and_pulled_size_shows_for_five_seconds():
    feed = Feed()
    feed.bid("99", "14")
    feed.bid("98.5", "0")
    feed.bid("98", "11")
    feed.wait(1)
    assert (feed.changes(), feed.changes("1")) == ({99: 4, D("98.5"): -10, 98: 1}, {99: 4, 98: -9})
    feed.wait(4)
    assert feed.changes()[99] == 4
    feed.wait(1)
    assert feed.changes() == {}


@pytest.mark.parametrize("steps", ["trade book", "book trade", "trade wait book", "book wait trade"])
def test_what_traded_is_not_pulled_whichever_stream_tells_first(steps):
    feed = Feed()
    do = {"trade": lambda: feed.trade("sell", 99, 3), "book": lambda: feed.bid("99", "7"), "wait": lambda: feed.wait(1)}
    for step in steps.split():
        do[step]()
    for _ in range(8):
        assert feed.changes() == {}
        feed.wait(1)


def test_a_level_that_trades_and_stands_was_refilled():
    feed = Feed()
    feed.trade("sell", 99, 25)
    feed.trade("sell", 98, 2)
    feed.trade("sell", 98, 50, history=True)
    feed.bid("98", "1")
    feed.wait(2)
    assert feed.changes() == {99: 25, 98: -7}


@pytest.mark.parametrize("seed", range(5))
def test_changes_add_up_to_what_was_placed_less_what_was_cancelled(seed):
    feed, chance = Feed(), random.Random(seed)
    sizes, truth = {"99": 10, "98": 10}, {"99": 0, "98": 0}
    for _ in range(3):
        for _ in range(12):
            price, kind = chance.choice(list(sizes)), chance.choice(("place", "cancel", "trade"))
            moved = chance.randint(1, 9) if kind == "place" else -chance.randint(0, sizes[price])
            sizes[price] += moved
            truth[price] += moved * (kind != "trade")
            feed.bid(price, str(sizes[price]))
            if kind == "trade":
                feed.trade("sell", price, -moved)
        feed.wait(1)
    feed.wait(1)
    assert feed.changes() == {D(price): change for price, change in truth.items() if change}


@pytest.mark.parametrize("outage", [[e.Resync(KEY, "a gap")], [e.Disconnected(), e.LinkChanged(LIVE)]])
def test_what_differs_after_an_outage_is_not_called_added_or_pulled(outage):
    feed = Feed()
    feed.send(*outage, e.BookSnapshot(KEY, [("99", "500")], [("101", "10")]))
    feed.wait(2)
    assert feed.changes() == {}


def test_a_level_that_only_moves_into_the_watched_range_was_not_added(monkeypatch):
    monkeypatch.setattr(size_changes, "WATCHED_LEVELS", 2)
    feed = Feed()
    feed.bid("99", "0")
    feed.wait(1)
    assert feed.changes() == {99: -10}


def test_a_profile_survives_pickling():
    feed = Feed()
    feed.trade("buy", 101, 2)
    assert pickle.loads(pickle.dumps(feed.store.profile)).traded(D(1)) == ({}, {101: 2})
