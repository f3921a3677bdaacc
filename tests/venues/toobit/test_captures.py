"""Toobit's own recorded answers."""

from decimal import Decimal as D

import pytest

from tests.venues.toobit.samples import MARKET, PAIR, PERP, SPOT, SWAP, answered, listed
from tui.model import events as e
from tui.model.market import Market
from tui.model.market_data import Candle, Ticker
from tui.venues.toobit.decoder import Decoder


def amounts(text):
    return [D(word) for word in text.split()]


@pytest.fixture
def markets(captures):
    spot, contract = (
        (captures / f"toobit/exchange_info_{kind}_row_btc.json").read_text() for kind in ("spot", "contract")
    )
    return Decoder.read_markets(f'{{"symbols": [{spot}], "contracts": [{contract}]}}')


@pytest.fixture
def read(captures, markets):
    def only_event(name, path):
        body = (captures / f"toobit/{name}.json").read_text()
        (event,) = listed(markets).decoder(MARKET).on_reply(answered(path, body))
        return event

    return only_event


def test_markets(markets):
    assert markets == [
        Market("toobit", "BTC/USDT", PAIR, "BTC", "USDT", D("0.01"), D("0.000001")),
        Market("toobit", "BTC/USDT:USDT", SWAP, "BTC", "USDT", D("0.1"), D("0.001"), "perpetual", D("0.001")),
    ]


def test_time(read):
    assert read("time", "/api/v1/time") == e.ServerTime(1757430201.179)


def test_depth(read):
    book = read("depth_btc_swap", f"/quote/v1/depth?symbol={SWAP}&limit=2")
    assert book.bids == [("111021.4", "15.224"), ("111021.3", "2.691")]
    assert book.asks == [("111021.5", "45.741"), ("111021.6", "9.866")]
    assert (book.market, book.limit) == (PERP, 2)


def test_trades(read):
    def trades(name, symbol):
        return [(t.time, t.price, t.quantity, t.side) for t in read(name, f"/quote/v1/trades?symbol={symbol}").trades]

    assert trades("trades_btc_swap", SWAP) == [
        (1757443158.362, D("111054.8"), D("0.036"), "buy"),
        (1757443160.2, D("111054.8"), D("0.003"), "sell"),
    ]
    assert trades("trades_btc_spot", PAIR) == [
        (1757443100.632, D("111101.85"), D("0.047299"), "sell"),
        (1757443103.749, D("111101.85"), D("0.049575"), "sell"),
    ]


def test_candles(read):
    hours = read("klines_1h_btc_swap", f"/quote/v1/klines?symbol={SWAP}&interval=1h")
    assert (hours.market, hours.interval, len(hours.candles)) == (PERP, "1h", 2)
    assert hours.candles[0] == Candle(1753844400, *amounts("117979.9 118210 117859.1 118106.6 1275.431 150550933.6736"))
    minute = read("klines_1m_btc_spot", f"/quote/v1/klines?symbol={PAIR}&interval=1m").candles[1]
    assert minute == Candle(1757383320, *amounts("111366.87 111366.87 111349.48 111360.01 1.487227 165616.22083186"))


def test_tickers(read):
    swap = amounts("111631.9 111919.7 113238 110714.9 60468.626 6768507258.5314 111631.8 111631.9")
    spot = amounts("111693.18 111970.98 113293.29 110766.66 4605.21304 515615120.33396645 111693.18 111693.19")
    update = read("ticker_24hr_btc_swap", "/quote/v1/contract/ticker/24hr")
    assert update == e.TickerUpdate(PERP, Ticker(1757452337.074, *swap), history=True)
    assert round(update.ticker.change, 4) == D("-0.0026")
    assert read("ticker_24hr_btc_spot", "/quote/v1/ticker/24hr") == e.TickerUpdate(
        SPOT, Ticker(1757452325.117, *spot), True
    )


def test_book_ticker(read):
    update = read("book_ticker_btc_swap", "/quote/v1/contract/ticker/bookTicker")
    assert (update.market, update.ticker) == (PERP, Ticker(bid=D("111534.2"), ask=D("111534.3")))


def test_funding(read):
    assert read("funding_rate", "/api/v1/futures/fundingRate") == e.MarkUpdate(PERP, None, D("0.00008197"), 1757462400)
