from decimal import Decimal as D
from itertools import pairwise

import pytest

from tests.simulator.rig import Hands, decimals
from tui.simulator.market.bars import candle_end, candle_start
from tui.simulator.server import Simulator


@pytest.fixture
def hands():
    return Hands()


@pytest.fixture
def market(hands):
    return hands.face.market("BTC/USDT")


def test_a_seed_decides_the_market():
    books = []
    for seed in (1, 1, 2):
        hands = Hands(seed=seed)
        hands.run(100)
        books.append(hands.face.market("BTC/USDT").bids(50))
    assert books[0] == books[1] != books[2]


def test_books_stay_uncrossed_and_keep_their_depth():
    hands = Hands(venues=["stabyl", "binance"], symbols=None)
    markets = [market for face in hands.sim.faces.values() for market in face.markets.values()]
    for _ in range(1200):
        hands.run(1)
        assert all(market.bids(1)[0][0] < market.asks(1)[0][0] for market in markets)
    for market in markets:
        for side in (market.bids(), market.asks()):
            assert 0.95 <= len(side) / market.listing.levels <= 1.3
            assert all(size > 0 for _, size in side)
    assert len(hands.sim.faces["binance"].market("BTC/USDT").bids()) > 1200


def test_past_books_are_recalled_exactly(hands, market):
    seen = {}
    for _ in range(200):
        hands.run(1)
        seen[market.sequence] = (market.bids(), market.asks())
    for sequence, (bids, asks) in list(seen.items())[::10]:
        assert market.book_at(sequence) == (bids, asks)
        assert market.book_at(sequence, 5) == (bids[:5], asks[:5])
    recent = market.recent_books(30, 5)
    assert all((bids[:5], asks[:5]) in recent for bids, asks in seen.values())
    for unknown in (0, market.sequence + 1):
        with pytest.raises(LookupError):
            market.book_at(unknown)


def test_a_quiet_market_has_one_recent_book(hands, market):
    hands.time += 60
    assert market.recent_books(5, 3) == [(market.bids(3), market.asks(3))]


def test_candles_are_made_of_the_trades(hands, market):
    hands.run(1500)
    for candle in market.candles("1m", 3):
        trades = [trade for trade in market.trades if candle.time <= trade.time < candle.time + 60]
        prices = [trade.price for trade in trades]
        assert candle[1:5] == (prices[0], max(prices), min(prices), prices[-1])
        assert candle.volume == sum(trade.quantity for trade in trades)
        assert candle.quote_volume == sum(trade.quantity * trade.price for trade in trades)
        assert candle.buy_volume == sum(trade.quantity for trade in trades if trade.side == "buy")
        assert candle.trades == len(trades)


def test_the_ticker_and_longer_candles_agree_with_the_minutes(hands, market):
    market.ticker()
    hands.run(700)
    day, ticker, hour = market.candles("1m", 1440), market.ticker(), market.candles("1h", 2)[0]
    minutes = [candle for candle in day if hour.time <= candle.time < hour.time + 3600]
    assert (ticker.last, hour.close, len(minutes)) == (day[-1].close, minutes[-1].close, 60)
    for total, parts in ((ticker, day), (hour, minutes)):
        assert total.open == parts[0].open
        assert (total.high, total.low) == (max(c.high for c in parts), min(c.low for c in parts))
        assert total.volume == sum(c.volume for c in parts)


@pytest.mark.parametrize("interval", ["1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d", "1w"])
def test_history_fills_a_chart(market, interval):
    wanted = 150 if interval == "1w" else 400
    candles = market.candles(interval, wanted)
    assert len(candles) == wanted
    assert all(candle_end(older.time, interval) == newer.time for older, newer in pairwise(candles))
    assert all(0 < c.low <= min(c.open, c.close) <= max(c.open, c.close) <= c.high for c in candles)


def test_weeks_start_on_monday_and_months_on_the_first():
    wednesday = 1_768_386_600  # 2026-01-14 10:30
    assert candle_start(wednesday, "1w") == 1_768_176_000
    assert (candle_start(wednesday, "1M"), candle_end(1_767_225_600, "1M")) == (1_767_225_600, 1_769_904_000)


def test_markets_in_one_asset_move_together():
    hands = Hands(symbols=["BTC/USDT", "ETH/USDT", "ETH/BTC"])
    hands.face.add_market("BTC/USDC", "91500", "0.1", "0.0001")
    prices = []
    for _ in range(20):
        hands.run(100)
        bid = {symbol: market.bids(1)[0][0] for symbol, market in hands.face.markets.items()}
        assert abs(bid["BTC/USDT"] - bid["BTC/USDC"]) < 10
        assert abs(bid["ETH/USDT"] / bid["BTC/USDT"] / bid["ETH/BTC"] - 1) < D("0.0006")
        prices.append(bid["BTC/USDT"])
    assert max(prices) - min(prices) > 40


def test_walls_stand_for_a_while_and_then_go(hands, market):
    def walls():
        return {level for level in market.bids() + market.asks() if level[1] > 2.5}

    first = walls()
    hands.run(100)
    assert len(first & walls()) >= 5
    hands.run(3000)
    assert len(first & walls()) < len(first) / 2 < len(walls())


def test_a_taker_sweeps_the_scripted_book(market):
    market.set_book([("99", "1")], [("100", "1"), ("101", "2")])
    trades = market.take("buy", "1.5")
    assert [(trade.price, trade.quantity, trade.side) for trade in trades] == [(100, 1, "buy"), (101, D("0.5"), "buy")]
    assert market.asks() == decimals([("101", "1.5")])
    with pytest.raises(ValueError, match="not a whole number"):
        market.set_level("bid", "99.001", "1")


@pytest.mark.parametrize(("bids", "asks"), [([], []), ([("99", "1")], []), ([], [("0.01", "1")])])
def test_a_running_market_recovers_from_a_bare_book(hands, market, bids, asks):
    market.set_book(bids, asks)
    assert (market.bids(), market.asks()) == (decimals(bids), decimals(asks))
    hands.run(50)
    assert market.bids(1)[0][0] < market.asks(1)[0][0]


@pytest.mark.parametrize(
    ("symbol", "price", "tick", "step"),
    [("DUST/USDT", "0.00000001", "0.00000001", "1"), ("测试币/USDT", "999999999999999999", "0.00000001", "0.00000001")],
)
def test_extreme_markets_run_and_stay_exact(hands, symbol, price, tick, step):
    market = hands.face.add_market(symbol, price, tick, step)
    hands.run(300)
    assert 0 < market.bids(1)[0][0] < market.asks(1)[0][0]
    assert market.ticker().volume > 0
    level = ("123456789012345678901234.00000001", "987654321098765432109876543210")
    market.set_book([level], [])
    assert market.bids() == decimals([level])


def test_unknown_names_are_explained(hands):
    with pytest.raises(ValueError, match="no nyse: choose from stabyl"):
        Simulator(venues=["nyse"])
    with pytest.raises(KeyError, match="it has BTC/USDT"):
        hands.face.market("BTCUSDT")
    with pytest.raises(ValueError, match="choose from book"):
        hands.face.faults.drop("books")
