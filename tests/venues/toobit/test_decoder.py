import json
from decimal import Decimal as D

import pytest

from tests.venues.toobit import samples as s
from tests.venues.toobit.samples import MS, NOW, PAIR, PERP, SPOT, SWAP, answered, decoded, push, pushed
from tui.model import events as e
from tui.model.market_data import Candle, Ticker, Trade
from tui.venues.toobit.decoder import Decoder


def as_strings(value):
    if isinstance(value, dict):
        return {key: as_strings(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_strings(item) for item in value]
    return str(value) if type(value) is int else value


DAY = Ticker(NOW, D(90000), D(88000), D(91000), D(87000), D(60), D(5400000))
CANDLE = Candle(NOW, D(90001), D(90004), D(90000), D(90003), D("5.247"))
BUY = Trade("4900197869795462719", NOW, D("90000.1"), D("0.0095"), "buy", 4900197869795462719)
MARK = [e.MarkUpdate(PERP, D("90000.55"))]
BEST = [e.TickerUpdate(PERP, Ticker(bid=D(90000), ask=D("90000.1")), history=True)]
PUSHES = {
    "snapshot": (
        s.snapshot([["90000", "12379.9"]], [["90000.1", "2000"]]),
        [e.BookSnapshot(PERP, [("90000", "12.3799")], [("90000.1", "2")], time=NOW)],
    ),
    "spot snapshot": (
        s.snapshot([["9", "1.50"]], [], symbol=PAIR),
        [e.BookSnapshot(SPOT, [("9", "1.50")], [], time=NOW)],
    ),
    "delisted": (push("diffDepth", [], first=True), [e.BookSnapshot(PERP, [], [], time=NOW)]),
    "whole book": (
        s.snapshot([["9", "10000"]], [], topic="depth") | {"f": False},
        [e.BookSnapshot(PERP, [("9", "10")], [], time=NOW), e.BookDelta(PERP, (), (), time=NOW)],
    ),
    "delta before a snapshot": (s.delta(5, [["9", "1"]]), []),
    "trade": (push("trade", [s.TRADE]), [e.TradesUpdate(PERP, [BUY])]),
    "replayed trades": (push("trade", [s.TRADE], first=True), [e.TradesUpdate(PERP, [BUY], history=True)]),
    "spot sale": (
        push("trade", [s.TRADE | {"m": False, "v": 12}], PAIR),
        [e.TradesUpdate(SPOT, [Trade("12", NOW, D("90000.1"), D("9.5"), "sell", 12)])],
    ),
    "kline": (push("kline", [s.KLINE], params={"klineType": "5m"}), [e.CandlesUpdate(PERP, "5m", [CANDLE])]),
    "ticker": (push("realtimes", [s.DAY]), [e.TickerUpdate(PERP, DAY)]),
    "all tickers": (push("wholeRealTime", s.DAY, None), [e.TickerUpdate(PERP, DAY)]),
    "first mark": (push("markPrice", [], first=True), []),
    "mark": (push("markPrice", s.MARK, None), MARK),
    "documented mark": (push("markPrice", [{"symbol": SWAP, "markPrice": "90000.55", "time": MS}]), MARK),
    "book ticker": (push("bookTicker", s.QUOTE, None), BEST),
    "all book tickers": (push("wholeBookTicker", s.QUOTE, None), BEST),
    "index": (push("index", [{"symbol": PAIR, "index": "1"}], PAIR), []),
    "mark candles": (push("markPriceKline", [s.KLINE], params={"klineType": "1m"}), []),
    "unknown topic": (push("later", 7), []),
    "unlisted symbol": (push("trade", [s.TRADE], "NEW-SWAP-USDT"), []),
    "pong": ({"pong": MS}, [e.Pong()]),
    "error": (
        {"code": "-100010", "desc": "Invalid Symbols!"},
        [e.VenueError("Toobit answered Invalid Symbols! (code -100010)"), e.Signal("complained")],
    ),
}


@pytest.mark.parametrize(("message", "expected"), PUSHES.values(), ids=PUSHES)
def test_a_push_decodes_alike_with_numbers_strings_or_spaces(message, expected):
    spaced = pushed(message)
    spaced.body = json.dumps(message)
    assert decoded(pushed(message)) == decoded(pushed(as_strings(message))) == decoded(spaced) == expected


@pytest.mark.parametrize("spell", [lambda message: message, as_strings])
def test_a_delta_is_in_coins_and_carries_its_counter_and_send_time(spell):
    pipeline = s.listed()
    pipeline.feed(pushed(s.snapshot([["8", "5"]], [])))
    effects = pipeline.feed(pushed(spell(s.delta(41, [["9", "12130.2"], ["8", "0"]], sent=MS + 250))))
    assert effects == [e.BookDelta(PERP, [("9", "12.1302"), ("8", "0")], [], 41, NOW + 0.25)]


def test_a_ping_names_its_socket_and_number():
    frame = pushed({"ping": 17})
    frame.tag = "spot"
    assert decoded(frame) == [e.Signal("pinged", ("spot", 17))]


def test_best_prices_join_the_days_figures():
    pipeline = s.listed()
    pipeline.feed(pushed(push("realtimes", [s.DAY])))
    pipeline.feed(pushed(push("bookTicker", s.QUOTE, None)))
    ticker = pipeline.hub.market(PERP).ticker.current
    assert (ticker.last, ticker.volume, ticker.bid, ticker.ask) == (90000, 60, 90000, D("90000.1"))


ANSWERS = [
    ("/api/v1/time", {"serverTime": MS}, [e.ServerTime(NOW)]),
    ("/api/v1/ping", {}, []),
    (f"/quote/v1/markPrice?symbol={SWAP}", s.MARK, MARK),
    ("/quote/v1/markPrice", [s.MARK, s.MARK | {"symbolId": "TBV_X"}], MARK),
    ("/quote/v1/markPrice?symbol=X", "", []),
    ("/api/v1/futures/fundingRate", [s.FUNDING], [e.MarkUpdate(PERP, None, D("-0.00008"), NOW + 3600)]),
    (f"/quote/v1/contract/ticker/24hr?symbol={SWAP}", [s.DAY], [e.TickerUpdate(PERP, DAY, history=True)]),
    (f"/quote/v1/klines?symbol={SWAP}&interval=1m", {"code": -1120, "msg": "Invalid interval."}, []),
    (f"/quote/v1/contract/ticker/price?symbol={SWAP}", [{"s": SWAP, "p": "1"}], []),
    (f"/quote/v1/openInterest?symbol={SWAP}", {"openInterestList": []}, []),
]


@pytest.mark.parametrize(("path", "body", "expected"), ANSWERS)
def test_an_answer_decodes(path, body, expected):
    assert decoded(answered(path, body)) == expected


def test_candles_are_sorted():
    rows = [[MS + 60_000, *s.KLINE_ROW[1:]], s.KLINE_ROW]
    (update,) = decoded(answered(f"/quote/v1/klines?symbol={SWAP}&interval=1m", rows))
    assert [(candle.time, candle.volume) for candle in update.candles] == [(NOW, D("1.2")), (NOW + 60, D("1.2"))]


@pytest.mark.parametrize("level", [["9", "-1"], ["9", "NaN"], ["9", "1e999999"], ["9"], [None, "1"]])
def test_a_bad_level_costs_its_own_book_only(level):
    pipeline = s.listed()
    for symbol in (SWAP, PAIR):
        pipeline.feed(pushed(s.snapshot([["8", "1"]], [], symbol=symbol)))
    pipeline.feed(pushed(s.delta(1, [level])))
    assert [pipeline.hub.market(key).book.health.status for key in (PERP, SPOT)] == ["stale", "live"]


def test_a_bad_trade_costs_no_book():
    pipeline = s.listed()
    pipeline.feed(pushed(s.snapshot([["8", "1"]], [])))
    assert [type(event) for event in pipeline.feed(pushed(push("trade", [s.TRADE | {"q": "-1"}])))] == [e.Malformed]


def test_every_sample_is_readable():
    pipeline = s.listed()
    assert [event for frame in s.FRAMES for event in pipeline.feed(frame) if isinstance(event, e.Malformed)] == []


def test_only_contracts_that_can_be_turned_into_coins_are_listed():
    row = s.fields("underlying=A quoteAsset=USDT marginToken=USDT contractMultiplier=10 status=OPEN_FORBIDDEN")
    changes = [{}, {"contractMultiplier": ""}, {"contractMultiplier": "0"}, {"inverse": True}, {}]
    contracts = [row | {"symbol": f"A{n}-SWAP-USDT"} | change for n, change in enumerate(changes)]
    pairs = [s.fields(f"symbol={n}USDT baseAsset={n} quoteAsset=USDT status={n}") for n in ("TRADING", "OFFLINE")]
    markets = Decoder.read_markets(json.dumps({"symbols": pairs, "contracts": contracts}))
    assert [(market.symbol, market.contract_size) for market in markets] == [
        ("TRADING/USDT", None),
        ("A/USDT:USDT", 10),
        ("A4-SWAP-USDT", 10),
    ]


def test_a_list_without_markets_is_refused():
    with pytest.raises(ValueError, match="no market"):
        Decoder.read_markets('{"symbols": [7]}')
