from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.venues.binance import samples as s
from tests.venues.binance.samples import KEY, SHAPES, TIME, listed_pipeline
from tui.model import events
from tui.model.account import Balance, Fill, Order
from tui.model.events import Signal
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.status import Status
from tui.venues.binance.account_decoder import Answer, request_id
from tui.venues.binance.decoder import SHUTDOWN, Decoder, answer_to
from tui.workers.pipeline import Pipeline

TRADE = Trade("12", TIME, D("100.5"), D("0.25"), "sell", 12)
CANDLE = Candle(1_770_123_420, D(1), D(4), D("0.5"), D(2), D(10), D(20))
TICKER = Ticker(TIME, D(102), D(100), D(104), D(99), D(10), D(1010), D(101), D(103))
ORDER = Order("42", KEY, "buy", "limit", "partially_filled", D(100), D(2), D("0.5"), D("99.5"), time_in_force="GTC")
ORDER = replace(ORDER, client_id="mine", created=TIME - 1, updated=TIME)
FILL = Fill("7", "42", KEY, TIME, "buy", D("99.5"), D("0.5"), D("0.001"), "BNB", True)
BALANCES = events.BalancesUpdate([Balance("BTC", D(1), D(2), updated=TIME)])
REFUSED = events.EndLink("Binance refused a subscription: Invalid request")


def answered(method, value=None):
    return Signal(answer_to(request_id(method, 1)), Answer(200, used_weight=24, value=value))


def account_after(*frames):
    pipeline = listed_pipeline()
    for frame in frames:
        pipeline.feed(frame)
    return pipeline.hub.account("binance")


EXPECTED = {
    "markets": [events.MarketsListed(s.MARKETS)],
    "ack": [Signal(answer_to(1))],
    "depth": [events.BookSnapshot(KEY, [("100.00", "1.00")], [("101.00", "2.00")], 10, 1000)],
    "trade": [events.TradesUpdate(KEY, [TRADE])],
    "kline": [events.CandlesUpdate(KEY, "1m", [CANDLE])],
    "ticker": [events.TickerUpdate(KEY, TICKER)],
    "mini ticker": [events.TickerUpdate(KEY, replace(TICKER, bid=None, ask=None))],
    "book ticker": [],
    "partial depth": [],
    "all tickers": [],
    "rest trades": [events.TradesUpdate(KEY, [TRADE], history=True)],
    "rest klines": [events.CandlesUpdate(KEY, "1m", [CANDLE], history=True)],
    "rest tickers": [events.TickerUpdate(KEY, TICKER, history=True)],
    "rest ticker": [events.TickerUpdate(KEY, TICKER, history=True)],
    "shutdown": [Signal(SHUTDOWN)],
    "raw shutdown": [Signal(SHUTDOWN)],
    "api shutdown": [Signal(SHUTDOWN)],
    "flat error": [REFUSED],
    "nested error": [REFUSED],
    "time": [events.ServerTime(TIME), answered("time")],
    "session": [answered("session.status", True)],
    "subscribed": [answered("userDataStream.subscribe.signature")],
    "listen key": [answered("userDataStream.start", "k" * 60)],
    "account": [BALANCES, answered("account.status")],
    "open orders": [events.OrdersUpdate([ORDER], True), events.OrdersUpdate([], True), answered("openOrders.status")],
    "all orders": [events.OrdersUpdate([ORDER], True), answered("allOrders")],
    "order": [events.OrdersUpdate([ORDER], True), answered("order.status")],
    "fills": [events.FillsUpdate([FILL], True), answered("myTrades", [7])],
    "report": [events.OrdersUpdate([ORDER]), events.FillsUpdate([FILL])],
    "bare report": [events.OrdersUpdate([ORDER]), events.FillsUpdate([FILL])],
    "position": [BALANCES],
    "banned": [events.ServerTime(TIME), Signal(answer_to("time-1"), Answer(418, -1003, "banned", TIME + 120))],
    "revoked": [Signal(answer_to(None), Answer(401, -2015, "Invalid API-key"))],
    "terminated": [events.EndLink("Binance ended the account's event stream")],
    "key expired": [events.EndLink("the listen key expired")],
}


@pytest.mark.parametrize("shape", EXPECTED)
def test_values(shape):
    assert listed_pipeline().feed(SHAPES[shape]) == EXPECTED[shape]


def test_a_diff_sets_totals_and_zero_removes():
    pipeline = listed_pipeline()
    pipeline.feed(SHAPES["depth"])
    [delta] = pipeline.feed(SHAPES["diff"])
    book = pipeline.hub.market(KEY).book
    assert (book.bids.top(9), book.asks.top(9), book.sequence, delta.time) == ([(100, 3)], [(102, 4)], 12, TIME)


@pytest.mark.parametrize(
    ("frame", "status"),
    [
        pytest.param(s.diff(9, 12), Status.LIVE, id="straddles the snapshot"),
        pytest.param(s.diff(9, 10), Status.LIVE, id="already in the snapshot"),
        pytest.param(s.diff(12, 12), Status.STALE, id="gap"),
        pytest.param(s.diff(12, 11), Status.STALE, id="backwards"),
        pytest.param(s.diff(11, 11, [["100", "-1"]]), Status.STALE, id="negative size"),
        pytest.param(s.push("aggTrade", "aggTrade"), Status.LIVE, id="a bad trade spares the book"),
    ],
)
def test_what_a_frame_does_to_trust(frame, status):
    pipeline = listed_pipeline()
    pipeline.feed(SHAPES["depth"])
    pipeline.feed(frame)
    assert pipeline.hub.market(KEY).book.health.status is status


def test_symbols_are_never_split_and_a_zero_tick_is_no_rule():
    odd = {"symbol": "这是测试币456", "baseAsset": "这是测试币", "quoteAsset": "456"}
    odd["filters"] = [{"filterType": "PRICE_FILTER", "tickSize": "0.00000000"}]
    [market] = Decoder.read_markets(s.reply("exchangeInfo", {"symbols": [s.SYMBOL | odd]}).body)
    assert (market.key, market.tick, market.step) == ("binance:这是测试币/456", None, None)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"X": "NEW", "z": "0", "Z": "0"}, {"status": "open", "average_price": None}),
        ({"X": "PENDING_NEW"}, {"status": "pending"}),
        ({"X": "FILLED", "Z": "-1"}, {"status": "filled", "average_price": None}),
        ({"X": "CANCELED", "c": "the cancel", "C": "mine"}, {"status": "cancelled", "client_id": "mine"}),
        ({"X": "REJECTED", "i": -1, "r": "OCO_BAD_PRICES"}, {"id": "mine", "reason": "oco bad prices"}),
        ({"X": "EXPIRED", "eR": "OCO_TRIGGER"}, {"status": "expired", "reason": "oco trigger"}),
        ({"X": "EXPIRED_IN_MATCH"}, {"status": "expired", "reason": "self trade prevention"}),
        ({"X": "ADDED_LATER"}, {"status": "added_later", "is_open": True}),
        ({"o": "STOP_LOSS", "p": "0", "P": "95"}, {"type": "stop_loss", "price": None, "trigger_price": 95}),
        ({"o": "TAKE_PROFIT", "d": 150}, {"trigger": "trails 1.5%"}),
    ],
)
def test_order_reports(fields, expected):
    account = account_after(s.event("executionReport", **s.REPORT | {"x": "NEW", "t": -1, "N": None} | fields))
    [order] = account.orders
    assert {name: getattr(order, name) for name in expected} == expected and account.fills == []


def test_changes_of_balance_are_logged_and_never_added():
    account = account_after(*(SHAPES[name] for name in ("position", "transfer", "transfer", "lock", "list")))
    assert account.balances == BALANCES.balances
    assert [(entry.kind, entry.amount, entry.time) for entry in account.activity] == [
        ("transfer", D("-0.5"), TIME),
        ("lock", D("0.25"), TIME),
        ("order list", None, TIME),
    ]
    assert account.activity[2].text == "OCO list 2 on BTC/USDT: all done"


def test_a_market_list_that_loads_late_doubles_no_fill():
    pipeline = Pipeline()
    for name in ("report", "markets", "fills"):
        pipeline.feed(SHAPES[name])
    assert pipeline.hub.account("binance").fills == [replace(FILL, market="binance:BTCUSDT")]


def test_a_listen_key_is_not_printed_with_its_answer():
    assert "kkk" not in repr(listed_pipeline().feed(SHAPES["listen key"]))


def test_a_diff_that_the_snapshot_covers_shows_lag_unless_it_is_a_repeat():
    pipeline = listed_pipeline()
    pipeline.feed(SHAPES["depth"])
    assert [delta.time for _ in range(2) for delta in pipeline.feed(s.diff(8, 9))] == [TIME, None]
