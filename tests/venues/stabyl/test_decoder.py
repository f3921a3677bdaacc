from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.venues.stabyl import samples as s
from tests.venues.stabyl.samples import AT, BOOK, KEY, SHAPES, TIME, batch, book, data, rest_book, subscribed
from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order
from tui.model.frame import Frame
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.status import Status
from tui.venues.stabyl.cursors import MISSED
from tui.workers.pipeline import Pipeline

TRADE = Trade("t1", TIME, D("1649.50"), D("25.00"), "buy", 901235)
CANDLE = Candle(TIME, D("1649"), D("1651"), D("1648.5"), D("1650"), D("125"), D("206250"))
TICKER = Ticker(TIME, D(1650), volume=D(10000), quote_volume=D(16500000), bid=D("1649.5"), ask=D("1650.5"))
ORDER = Order("o1", KEY, "buy", "limit", "partially_filled", D(1650), D(100), D(50), D("1649.5"), created=TIME - 60)
ORDER = replace(ORDER, time_in_force="GTC", client_id="cli-123")
FILL = Fill("f1", "o1", KEY, TIME, "buy", D("1649.5"), D(25), D("0.25"), "USD")


class Fed:
    def __init__(self, *frames):
        self.pipeline = Pipeline()
        self.feed(*frames)

    def feed(self, *frames):
        self.last = [self.pipeline.feed(frame) for frame in frames][-1]
        self.market, self.account = self.pipeline.hub.market(KEY), self.pipeline.hub.account("stabyl")
        self.book = self.market.book

    @property
    def state(self):
        return self.book.health.status, self.book.bids.size_at(D(1650))


def bid(seq, sequence, size, **options):
    return batch(seq, (sequence, "bid", "1650.00", size), **options)


def test_every_sample_decodes():
    pipeline = Pipeline()
    assert not [e for frame in s.FRAMES for e in pipeline.feed(frame) if isinstance(e, events.Malformed)]


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("subscribed", events.BookSnapshot(KEY, [("1650.00", "10.00")], [("1650.50", "8.00")], 901234)),
        ("full book", events.BookSnapshot(KEY, [("1650.00", "10.00")], [("1650.50", "8.00")], 901240, time=1768386660)),
        ("rest book", events.BookSnapshot(KEY, [("1650.00", "10.00")], [("1650.50", "8.00")], 901241, 500)),
        ("trade", events.TradesUpdate(KEY, [TRADE])),
        ("rest trades", events.TradesUpdate(KEY, [TRADE], history=True)),
        ("ticker", events.TickerUpdate(KEY, TICKER)),
        ("candle", events.CandlesUpdate(KEY, "1m", [CANDLE])),
        ("rest candles", events.CandlesUpdate(KEY, "1m", [CANDLE], history=True)),
        ("error", events.VenueError("RATE_LIMITED: slow down")),
        ("order", events.OrdersUpdate([replace(ORDER, updated=TIME)])),
        ("orders", events.OrdersUpdate([ORDER], history=True)),
        ("fill", events.FillsUpdate([replace(FILL, maker=True)])),
        ("details", events.FillsUpdate([FILL], history=True)),
        (
            "balances",
            events.BalancesUpdate(
                [Balance("NGN", D("900.5"), D("99.5"), updated=0.0), Balance("USD", D(380), D(120), "credit", 0.0)]
            ),
        ),
        (
            "transactions",
            events.ActivityUpdate(
                [Activity("x1", TIME, "withdrawal", "withdrawal success: To treasury", D(-75), "USD")]
            ),
        ),
    ],
)
def test_values(shape, expected):
    assert expected in Fed(SHAPES[shape]).last


def test_a_batch_sets_totals_and_zero_removes():
    fed = Fed(SHAPES["subscribed"], SHAPES["batch"], batch(2, (901237, "ask", "1650.5", "0")))
    assert (fed.book.bids.top(9), fed.book.asks.top(9)) == ([(1650, 12)], [(1651, 3)])
    assert (fed.book.health.live, fed.book.sequence) == (True, 901237)


@pytest.mark.parametrize("kind", ["pong", "unsubscribed", "command_ack", "added_later"])
def test_other_types_do_nothing(kind):
    assert Fed(s.socket({"type": kind})).last == Fed(s.socket({"type": kind}, s.ACCOUNT)).last == []


@pytest.mark.parametrize("topic", ["candles.*", "candles.usd_ngn.5m"])
def test_wildcards_and_letter_case(topic):
    frame = data(topic, 1, s.CANDLE | {"pair_id": "USD/NGN", "interval": "5m"})
    assert Fed(frame).last == [events.CandlesUpdate(KEY, "5m", [CANDLE])]
    assert Fed(data("trades.*", 1, s.TRADE | {"timestamp": AT})).market.tape.trades == [TRADE]
    assert Fed(data("ticker.*", 1, s.TICKER)).market.ticker.current == TICKER


def test_an_empty_market_has_no_prices():
    ticker = Fed(data("ticker.USD_NGN", 1, s.TICKER | {"last": "0", "best_bid": None})).market.ticker.current
    assert (ticker.last, ticker.bid, ticker.ask) == (None, None, D("1650.5"))


@pytest.mark.parametrize(
    ("frames", "status", "size"),
    [
        pytest.param([bid(7, 101, "1"), bid(8, 105, "2")], Status.LIVE, 2, id="only the domain sequence skips"),
        pytest.param([bid(7, 101, "1"), bid(9, 102, "2")], Status.UNVERIFIED, 2, id="a jump keeps applying"),
        pytest.param([bid(8, 102, "2")], Status.UNVERIFIED, 2, id="the first batch is lost"),
        pytest.param([bid(7, 100, "1"), bid(8, 105, "2")], Status.LIVE, 2, id="a covered batch vouches for the next"),
        pytest.param([bid(7, 101, "1"), bid(8, 102, "2"), bid(7, 101, "1")], Status.LIVE, 2, id="repeat"),
        pytest.param([bid(7, 101, "1"), bid(8, 102, "2"), bid(9, 101, "1")], Status.LIVE, 2, id="repeat, new seq"),
        pytest.param([bid(7, 101, "1"), bid(9, 103, "3"), bid(8, 102, "2")], Status.UNVERIFIED, 3, id="late"),
        pytest.param([bid(7, 101, "1"), bid(1, 102, "2")], Status.UNVERIFIED, 2, id="seq starts again"),
        pytest.param([bid(7, 101, "1"), bid(8, 101, "2")], Status.LIVE, 2, id="updates share a number"),
        pytest.param([bid(7, 101, "1"), bid(8, 102, "2", epoch="e2")], Status.STALE, 1, id="new epoch"),
        pytest.param([SHAPES["reset"], bid(7, 101, "1")], Status.STALE, 10, id="reset"),
        pytest.param([batch(7, (101, "sell", "1650.00", "1"))], Status.STALE, 10, id="unknown side"),
        pytest.param([bid(7, 101, "-1")], Status.STALE, 10, id="negative size"),
        pytest.param([data("trades.USD_NGN", 1, {})], Status.LIVE, 10, id="a bad trade spares the book"),
        pytest.param([bid(7, 101, "1"), data(BOOK, 9, book(103))], Status.LIVE, 10, id="a full book mends a jump"),
        pytest.param([data(BOOK, 7, book(101)), bid(8, 102, "2"), data(BOOK, 7, book(101))], Status.LIVE, 2, id="old"),
        pytest.param([bid(7, 101, "1"), bid(9, 103, "3"), rest_book(book(102))], Status.LIVE, 3, id="mended"),
        pytest.param([bid(7, 101, "1"), bid(9, 103, "3"), rest_book(book(101))], Status.UNVERIFIED, 3, id="too old"),
        pytest.param([bid(7, 101, "1"), rest_book(book(90))], Status.LIVE, 1, id="an old audit is refused"),
        pytest.param([SHAPES["reset"], rest_book(book(100), tag="0")], Status.STALE, 10, id="asked before a reset"),
        pytest.param([SHAPES["reset"], rest_book(book(100), tag="1")], Status.LIVE, 10, id="asked after a reset"),
    ],
)
def test_sequencing(frames, status, size):
    assert Fed(subscribed(book(100)), *frames).state == (status, size)


def test_batches_wait_for_a_missing_snapshot():
    fed = Fed(subscribed())
    assert isinstance(fed.last[0], events.Resync)
    fed.feed(bid(7, 100, "1"), bid(8, 101, "2"))
    assert fed.state == (Status.SYNCING, 0)
    fed.feed(rest_book(book(100)))
    assert fed.state == (Status.LIVE, 2)


def test_a_snapshot_on_another_counter_cannot_freeze_the_book():
    fed = Fed(subscribed(), rest_book(book(900_000)), bid(7, 101, "1"), bid(8, 102, "2", time=TIME + 6))
    assert fed.book.health.status is Status.STALE
    fed.feed(subscribed(book(102)), bid(9, 103, "3"))
    assert fed.state == (Status.LIVE, 3)


@pytest.mark.parametrize(("levels", "asked", "edge"), [(99, 500, None), (100, 500, 1501), (20, 20, 1581)])
def test_a_side_that_may_be_cut_off_has_an_edge(levels, asked, edge):
    fed = Fed(rest_book(book(1, bids=[(str(1600 - n), "1") for n in range(levels)]), levels=asked))
    assert (fed.book.bids.edge, fed.book.asks.edge) == (edge, None)


@pytest.mark.parametrize(("seq", "holes"), [(2, set()), (3, {"t1"})])
def test_only_an_unbroken_replay_closes_the_hole_in_the_tape(seq, holes):
    replayed = data("trades.USD_NGN", seq, s.TRADE | {"id": "t2", "timestamp": AT}, tag=str(int(TIME) + 5))
    fed = Fed(SHAPES["trade"], Frame(TIME, s.MARKET, "event", event=events.Disconnected()), replayed)
    assert fed.market.tape.holes == holes


def test_a_fill_counts_once_from_either_source():
    assert Fed(SHAPES["details"], SHAPES["fill"], SHAPES["fill"]).account.fills == [replace(FILL, maker=True)]


@pytest.mark.parametrize(("sent", "shown"), [("accepted", "open"), ("expired", "expired"), ("replacing", "replacing")])
def test_order_statuses(sent, shown):
    [order] = Fed(data("user.orders", 1, s.PUSHED_ORDER | {"status": sent, "price": None})).account.orders
    assert (order.status, order.price) == (shown, None)


@pytest.mark.parametrize(
    ("seq", "epoch", "hint"), [(45, "e1", False), (44, "e1", False), (46, "e1", True), (1, "e2", True)]
)
def test_an_account_jump_is_a_hint(seq, epoch, hint):
    fed = Fed(SHAPES["order"], data("user.orders", seq, s.PUSHED_ORDER, epoch))
    assert (events.Signal(MISSED) in fed.last) == hint


def test_a_refusal_on_the_account_socket_is_final():
    [end] = Fed(s.socket({"type": "error", "code": "FORBIDDEN", "message": "no access"}, s.ACCOUNT)).last
    assert end.refused and "no access" in end.cause and "keys set stabyl" in end.remedy


def test_credit_shows_only_where_there_is_some_and_warns_once():
    def overview(**credit):
        return s.reply("wallets/balances/overview", {"balances": [], "credit": s.CREDIT | credit}, s.ACCOUNT)

    assert Fed(overview(credit_limit="0", credit_used="0")).account.balances == []
    [warning] = Fed(overview(overdue=True), replace(overview(overdue=True), time=TIME + 30)).account.activity
    assert (warning.text, warning.amount) == ("credit is overdue", 120)


@pytest.mark.parametrize(("tag", "stamps"), [("", [TIME]), (str(int(TIME) + 60), [])], ids=["late", "replayed"])
def test_a_batch_that_the_snapshot_covers_shows_lag_unless_it_is_replayed(tag, stamps):
    assert [delta.time for delta in Fed(subscribed(book(100)), bid(7, 99, "1", tag=tag)).last] == stamps
