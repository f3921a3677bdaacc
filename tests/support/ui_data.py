"""Seeded, believable market data, put into a real Hub through events."""

import random
from dataclasses import dataclass
from decimal import Decimal as D
from functools import cache

from tui.model import events
from tui.model.account import Balance, Fill, Order, Position
from tui.model.market import Market
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.numbers import floor_to, plain
from tui.model.times import interval_seconds

NOW = 1_768_386_667.0
"""2026-01-14 10:31:07 UTC."""

NGN = "stabyl:USD/NGN"
BTC = "binance:BTC/USDT"
ETH = "binance:ETH/USDT"
PEPE = "binance:PEPE/USDT"
TOOBIT_BTC = "toobit:BTC/USDT"
PERPETUAL = "toobit:BTC/USDT:USDT"
FUEL = "o2:FUEL/USDC"
AAPL = "clearstreet:AAPL"


@dataclass(frozen=True)
class Sample:
    market: Market
    price: D
    """The best bid, and the last trade."""
    size: D
    """A typical order."""
    spacing: int
    """The most ticks between two levels."""


def _sample(key, price, tick, step, size, spacing):
    venue, _, symbol = key.partition(":")
    base, _, quote = symbol.partition(":")[0].partition("/")
    kind = "perpetual" if ":" in symbol else "spot"
    native = f"{base}-SWAP-{quote}" if kind == "perpetual" else base + quote
    return Sample(Market(venue, symbol, native, base, quote, D(tick), D(step), kind), D(price), D(size), spacing)


SAMPLES = {
    sample.market.key: sample
    for sample in (
        _sample(NGN, "1649.50", "0.01", "0.01", "6000", 40),
        _sample(BTC, "91493.10", "0.01", "0.00001", "0.2", 120),
        _sample(ETH, "3120.44", "0.01", "0.0001", "3", 8),
        _sample("binance:SOL/USDT", "142.37", "0.01", "0.001", "90", 1),
        _sample(PEPE, "0.00001042", "0.00000001", "1", "900000000", 1),
        _sample(TOOBIT_BTC, "91490.52", "0.01", "0.000001", "0.1", 200),
        _sample(PERPETUAL, "91512.3", "0.1", "0.001", "0.8", 12),
        _sample(FUEL, "0.01234", "0.00001", "0.001", "40000", 2),
    )
}


def _size(sample, chance, scale=1):
    step = sample.market.step
    return floor_to(sample.size * scale * D(f"{chance.lognormvariate(-0.4, 1):.6f}"), step) + step


@cache
def book(key, levels=300):
    sample, chance = SAMPLES[key], random.Random(f"book {key}")
    tick = sample.market.tick
    sides = []
    for direction, price in ((-1, sample.price), (1, sample.price + tick * (1 + sample.spacing // 4))):
        sides.append([])
        for _ in range(levels):
            sides[-1].append((plain(price), plain(_size(sample, chance))))
            price += direction * tick * chance.randint(1, sample.spacing)
    return events.BookSnapshot(key, *sides, sequence=1)


@cache
def trades(key, count=120):
    sample, chance = SAMPLES[key], random.Random(f"trades {key}")
    price, time, made = sample.price, NOW - 1, []
    for number in range(count, 0, -1):
        side = chance.choice(("buy", "sell"))
        made.append(Trade(f"t{number}", time, price, _size(sample, chance, D("0.3")), side, number))
        price += sample.market.tick * chance.randint(0, sample.spacing) * (-1 if side == "buy" else 1)
        time -= chance.choice((0, 0.4, 1, 3, 7))
    return events.TradesUpdate(key, made[::-1], history=True)


@cache
def candles(key, interval, count=300):
    sample, chance = SAMPLES[key], random.Random(f"candles {key} {interval}")
    seconds, tick = interval_seconds(interval), sample.market.tick
    reach = max(2.0, float(sample.price / tick) * 0.0005)
    close, made = sample.price, []
    for back in range(count):
        opening = close + tick * round(chance.gauss(0, reach))
        high = max(opening, close) + tick * round(abs(chance.gauss(0, reach / 2)))
        low = min(opening, close) - tick * round(abs(chance.gauss(0, reach / 2)))
        volume = _size(sample, chance, 12)
        made.append(Candle((NOW // seconds - back) * seconds, opening, high, low, close, volume, volume * close))
        close = opening
    return events.CandlesUpdate(key, interval, made[::-1], history=True)


@cache
def ticker(key):
    sample, chance = SAMPLES[key], random.Random(f"ticker {key}")
    last, volume = sample.price, _size(sample, chance, 20_000)
    opening, high, low = (
        floor_to(last * D(f"{factor:.4f}"), sample.market.tick) for factor in (chance.uniform(0.97, 1.03), 1.034, 0.962)
    )
    return events.TickerUpdate(key, Ticker(NOW - 2, last, opening, high, low, volume, volume * last))


def market_events(key, want):
    """What a venue sends on subscribing."""
    yield ticker(key)
    if SAMPLES[key].market.kind == "perpetual":
        yield events.MarkUpdate(key, SAMPLES[key].price + D("1.4"), D("0.0001"), NOW + 19_733)
    if want.book:
        yield book(key)
    if want.trades:
        yield trades(key)
    for interval in sorted(want.intervals):
        yield candles(key, interval)


def account_events(venue):
    """A small account on Stabyl and on Toobit. The other venues have no key."""
    if venue == "stabyl":
        buy = Order("o1", NGN, "buy", "limit", "partially_filled", D("1649.00"), D(100), D(50), created=NOW - 300)
        sell = Order("o2", NGN, "sell", "limit", "open", D("1651.00"), D(50), D(0), created=NOW - 200)
        return [
            events.OrdersUpdate([buy, sell], history=True),
            events.FillsUpdate([Fill("f1", "o1", NGN, NOW - 240, "buy", D("1649.00"), D(50))], history=True),
            events.BalancesUpdate([Balance("NGN", D("2500000"), D("82450")), Balance("USD", D(1200), D(50))], True),
        ]
    if venue == "toobit":
        long = Position(PERPETUAL, "long", D("0.004"), D("91400"), "USDT", liquidation_price=D("82500"))
        return [
            events.FillsUpdate([Fill("7", "1", PERPETUAL, NOW - 900, "buy", D("91400"), D("0.004"))], history=True),
            events.PositionsUpdate([long], complete=True),
            events.BalancesUpdate([Balance("USDT", D(640), D(360))], complete=True),
        ]
    return []
