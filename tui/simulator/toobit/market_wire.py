"""Toobit's public messages. Sizes of perpetuals are in contracts."""

from collections.abc import Iterable
from decimal import Decimal

from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.book import SIDES, net_changes
from tui.simulator.market.listing import EXACT
from tui.simulator.market.market import Market
from tui.simulator.market.records import Candle, Level, Trade, Update
from tui.simulator.toobit.forms import Forms
from tui.simulator.toobit.rules import Product

EXCHANGE_ID = 301
FIRST_ID = 2_100_000_000_000_000_001  # too long for a float
FUNDING_SECONDS, SETTLING_SECONDS = 8 * 3600, 75


def plain(value: Decimal | int | None) -> str:
    return f"{EXACT.normalize(value or 0):f}"


class Instrument:
    """A market as Toobit names and sizes it."""

    def __init__(self, market: Market, multiplier: Decimal, funding_rate: Decimal, forms: Forms) -> None:
        self.market, self.forms = market, forms
        self.perpetual = market.kind == "perpetual"
        self.index_token = market.base + market.quote
        self.name = f"{market.base}-SWAP-{market.quote}" if self.perpetual else self.index_token
        self.product: Product = "spot" if not self.perpetual else "usdc" if market.quote == "USDC" else "usdt"
        self.multiplier = multiplier if self.perpetual else Decimal(1)
        self.funding_rate = funding_rate
        self.status = "TRADING"
        self.margin_mode = "CROSS"
        self.deltas = 1_325_000
        self.changed = 0.0

    @property
    def mark_price(self) -> Decimal:
        touch = self.market.bids(1) + self.market.asks(1)
        return EXACT.divide(EXACT.add(touch[0][0], touch[1][0]), 2) if len(touch) == 2 else self.market.last_price

    @property
    def open_interest(self) -> Decimal:
        """In coins."""
        return self.market.size(sum(self.market.book.sides["bid"].lots.values()) * 9)

    def size(self, coins: Decimal) -> str:
        return plain(EXACT.divide(coins, self.multiplier))

    def listing(self) -> Json:
        market = self.market
        tick, step = plain(market.tick), plain(market.step)
        row: Json = {
            "filters": [
                {"minPrice": tick, "maxPrice": "10000000.00000000", "tickSize": tick, "filterType": "PRICE_FILTER"},
                {"minQty": step, "maxQty": plain(market.size(10**9)), "stepSize": step, "filterType": "LOT_SIZE"},
                {"minNotional": "0" if self.perpetual else "5", "filterType": "MIN_NOTIONAL"},
            ],
            "exchangeId": str(EXCHANGE_ID),
            "symbol": self.name,
            "symbolName": self.name,
            "status": self.status,
            "baseAsset": market.base,
            "baseAssetPrecision": step,
            "quoteAsset": market.quote,
            "icebergAllowed": False,
        }
        if not self.perpetual:
            return row | {"baseAssetName": market.base, "quoteAssetName": market.quote, "quotePrecision": tick}
        return row | {
            "symbolName": self.name + market.quote,
            "baseAsset": self.name,
            "quoteAssetPrecision": tick,
            "inverse": False,
            "index": market.base,
            "indexToken": self.index_token,
            "marginToken": market.quote,
            "contractMultiplier": plain(self.multiplier),
            "underlying": market.base,
        }

    def sides(self, n: int | None = None) -> Json:
        return {"b": self._levels(self.market.bids(n)), "a": self._levels(self.market.asks(n))}

    def snapshot(self, n: int | None = None) -> Json:
        return {"e": EXCHANGE_ID, "s": self.name, **self._version(), **self.sides(n), "o": 0}

    def delta(self, update: Update) -> Json:
        market = self.market
        bids, asks = (
            self._levels((market.price(c.ticks), market.size(c.lots)) for c in net_changes(update.changes, side))
            for side in SIDES
        )
        counter = {"counting": {"o": self.deltas}, "zero": {"o": 0}, "missing": {}}[self.forms.counter]
        return {"e": 0, **self._version(), "b": bids, "a": asks, **counter}

    def trade(self, trade: Trade) -> Json:
        identity = {"v": self.forms.text(FIRST_ID + trade.id), "t": self.forms.time(trade.time)}
        return identity | {"p": plain(trade.price), "q": self.size(trade.quantity), "m": trade.side == "buy"}

    def trade_row(self, trade: Trade) -> Json:
        time = self.forms.text_time(trade.time)
        return {"t": time, "p": plain(trade.price), "q": self.size(trade.quantity), "ibm": trade.side == "sell"}

    def kline(self, candle: Candle) -> Json:
        prices = dict(zip("ohlc", map(plain, candle[1:5]), strict=True))
        names = {"t": self.forms.time(candle.time), "s": self.name, "sn": self.name}
        return names | prices | {"v": self.size(candle.volume), "st": 0}

    def kline_row(self, candle: Candle) -> list[object]:
        volumes = [self.size(candle.volume), 0, plain(candle.quote_volume), candle.trades]
        bought = [self.size(candle.buy_volume), plain(candle.buy_quote_volume)]
        return [self.forms.time(candle.time), *map(plain, candle[1:5]), *volumes, *bought]

    def realtimes(self, now: float) -> Json:
        day = self._day()
        day["m"] = day.pop("pcp")
        del day["pc"]
        names = {"t": self.forms.time(now), "s": self.name, "sn": self.name, "e": EXCHANGE_ID}
        return names | day | {f"{key}24h": value for key, value in day.items()}

    def ticker(self, now: float) -> Json:
        touch = {key: levels[0][0] for key, levels in self.sides(1).items() if levels}
        interest = {"op": self.size(self.open_interest)} if self.perpetual else {}
        return {"t": self.forms.text_time(now), "s": self.name} | self._day() | touch | interest

    def book_ticker(self, time: int | str) -> Json:
        row: Json = {"s": self.name, "t": time}
        for key, levels in self.sides(1).items():
            row[key], row[f"{key}q"] = levels[0] if levels else ("0", "0")
        return row

    def mark(self, now: float) -> Json:
        price = plain(self.mark_price)
        return {"exchangeId": EXCHANGE_ID, "symbolId": self.name, "price": price, "time": self.forms.time(int(now))}

    def next_funding(self, now: float) -> int:
        """It stays in the past for a while after each settlement."""
        return (int(now - SETTLING_SECONDS) // FUNDING_SECONDS + 1) * FUNDING_SECONDS

    def funding(self, now: float) -> Json:
        return {
            "symbol": self.name,
            "rate": plain(self.funding_rate),
            "period": "8H",
            "nextFundingTime": self.forms.text_time(self.next_funding(now)),
            "interest": "0.0001",
            "fundingRateCap": "0.003",
            "fundingRateFloor": "-0.003",
        }

    def _levels(self, levels: Iterable[Level]) -> list[list[str]]:
        return [[plain(price), self.size(size)] for price, size in levels]

    def _version(self) -> Json:
        """`v` changes its shape from frame to frame, and is no use for ordering."""
        version = f"{milliseconds(self.changed) // 1000 * 1000}_0.000000000000000001"
        return {
            "t": self.forms.time(self.changed),
            "v": f"{version}_{self.deltas % 97}" if self.deltas % 2 else version,
        }

    def _day(self) -> Json:
        day = self.market.ticker()
        change = EXACT.subtract(day.last, day.open)
        prices = dict(zip("cohl", map(plain, day[:4]), strict=True))
        volumes = {"v": self.size(day.volume), "qv": plain(day.quote_volume)}
        return prices | volumes | {"pc": plain(change), "pcp": plain(round(change / day.open, 4))}
