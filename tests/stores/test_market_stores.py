from decimal import Decimal as D

import pytest

from tui.model import events as e
from tui.model.market import TICKER_ONLY, everything
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.status import LIVE, Status
from tui.stores import candles, tape
from tui.stores.hub import Hub

KEY = "x:A/B"
SOURCE = e.Source("x", "market")


class Feed:
    def __init__(self):
        self.hub = Hub(["x"])
        self(e.LinkChanged(LIVE), e.Watching({KEY: everything("1m")}))

    def __call__(self, *events, now=0.0):
        return [effect for event in events for effect in self.hub.apply(SOURCE, event, now)]

    @property
    def store(self):
        return self.hub.market(KEY)


@pytest.fixture
def feed():
    return Feed()


def snapshot(bids=(("9", "1"),), asks=(("11", "1"),), **more):
    return e.BookSnapshot(KEY, bids, asks, **more)


def trades(*numbers, history=False):
    return e.TradesUpdate(KEY, [Trade(str(n), n, D(1), D(1), "buy") for n in numbers], history)


def candle(time, volume, history=False):
    return e.CandlesUpdate(KEY, "1m", [Candle(time, D(1), D(1), D(1), D(1), D(volume))], history)


def test_a_book_is_live_only_after_a_snapshot(feed):
    assert feed(e.BookDelta(KEY, [("9", "1")], [])) == []
    assert feed.store.health.status is Status.SYNCING
    feed(snapshot())
    assert feed.store.health.live


@pytest.mark.parametrize("bid", ["11", "12"])
def test_a_crossed_book_is_stale_until_the_next_snapshot(feed, bid):
    assert feed(snapshot(), e.BookDelta(KEY, [(bid, "1")], []))[-1] == e.Resync(KEY, "the book crossed")
    feed(e.BookDelta(KEY, [(bid, "0")], []), e.Resync(KEY, "mild", Status.UNVERIFIED))
    assert feed.store.health.status is Status.STALE
    feed(snapshot(bids=[("8", "2")]))
    assert (feed.store.health.live, feed.store.book.bids.top(9)) == (True, [(8, 2)])
    assert (feed.store.link.gaps, feed.store.link.resyncs) == (1, 1)


def test_a_new_connection_does_not_revive_the_old_book(feed):
    feed(snapshot(), e.Disconnected())
    assert feed.store.health.status is Status.STALE
    feed(e.LinkChanged(LIVE))
    assert feed.store.health.status is Status.SYNCING


def test_nearing_the_edge_asks_for_a_refresh_and_passing_it_is_stale(feed):
    bids = [(str(price), "1") for price in range(1, 9)]
    feed(snapshot(bids=bids, limit=8))
    assert feed(e.BookDelta(KEY, [(price, "0") for price, _ in bids[1:]], []))[-1].status is Status.LIVE
    assert feed.store.health.live
    feed(e.BookDelta(KEY, [("1", "0")], []))
    assert feed.store.health.status is Status.STALE


def test_data_that_is_no_longer_followed_is_dropped(feed):
    feed(snapshot(), trades(1), candle(0, 1), e.Watching({KEY: TICKER_ONLY}))
    assert feed(snapshot(), trades(2), candle(60, 1)) == []
    assert (len(feed.store.book.bids), feed.store.tape.trades, feed.store.series) == (0, [], {})
    feed(e.Watching({}))
    assert feed(e.TickerUpdate(KEY, Ticker())) == []
    assert feed.hub.stores.markets == {}


def test_trades_count_once_and_sit_in_time_order(feed):
    assert [trade.id for trade in feed(trades(3), trades(3, 1, 2, history=True))[-1].trades] == ["1", "2"]
    assert [trade.id for trade in feed.store.tape.trades] == ["1", "2", "3"]


def test_an_outage_is_a_hole_until_history_reaches_back_to_it(feed):
    feed(trades(1, 2), e.Disconnected(), trades(8, 9, history=True))
    assert feed.store.tape.holes == {"2"}
    feed(trades(*range(2, 10), history=True))
    assert feed.store.tape.holes == set()


def test_the_tape_is_bounded_and_dropped_trades_do_not_return(feed):
    count = 3 * tape.MAX_TRADES
    feed(*(trades(n) for n in range(count)))
    assert tape.MAX_TRADES <= len(feed.store.tape.trades) < 1.2 * tape.MAX_TRADES
    assert feed(trades(5, history=True))[0].trades == []


def test_an_older_view_of_the_open_candle_is_ignored(feed):
    feed(candle(60, 5), candle(60, 4), candle(60, 3, history=True), candle(0, 9), candle(0, 8, history=True))
    assert [(held.time, held.volume) for held in feed.store.candles("1m").candles] == [(0, 8), (60, 5)]


def test_candles_are_bounded(feed):
    feed(*(candle(60 * n, 1) for n in range(candles.MAX_CANDLES + 10)))
    held = feed.store.candles("1m").candles
    assert (len(held), held[0].time) == (candles.MAX_CANDLES, 600)


def test_the_last_price_is_the_newest_word(feed):
    feed(e.TickerUpdate(KEY, Ticker(5, D(7))), e.TickerUpdate(KEY, Ticker(4, D(6))), trades(3))
    assert feed.store.last_price == 7
    feed(trades(6))
    assert feed.store.last_price == 1
