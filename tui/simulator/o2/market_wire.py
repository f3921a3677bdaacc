"""O2's public messages. Amounts are raw integers."""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal

from tui.simulator.calls import Json
from tui.simulator.market.book import BookSide
from tui.simulator.market.listing import EXACT
from tui.simulator.market.market import OPPOSITE, Market
from tui.simulator.market.records import Candle, Side, Trade, Update
from tui.simulator.o2.forms import Forms
from tui.simulator.o2.ids import make_id

BOOK_KEYS: dict[BookSide, str] = {"bid": "buys", "ask": "sells"}


def places(unit: Decimal) -> int:
    return max(0, -int(EXACT.normalize(unit).as_tuple().exponent))


def scaled(value: Decimal | None, decimals: int) -> int:
    return int(EXACT.scaleb(value or 0, decimals))


class Pair:
    """A market as O2 names and scales it."""

    def __init__(self, market: Market, decimals: Mapping[str, int], forms: Forms) -> None:
        self.market, self.forms = market, forms
        self.id = make_id("market", market.symbol)
        self._decimals = decimals

    @property
    def named(self) -> Json:
        return {"market_id": self.forms.id(self.id)}

    def price(self, value: Decimal | None) -> int | str:
        return self.forms.raw(scaled(value, self._decimals[self.market.quote]))

    def size(self, value: Decimal) -> int | str:
        return self.forms.raw(scaled(value, self._decimals[self.market.base]))

    def listing(self) -> Json:
        market, forms = self.market, self.forms
        base, quote = (
            {
                "symbol": asset,
                "asset": forms.id(make_id("asset", asset)),
                "decimals": self._decimals[asset],
                "max_precision": places(unit),
            }
            for asset, unit in ((market.base, market.step), (market.quote, market.tick))
        )
        terms = {"maker_fee": "0", "taker_fee": "100", "min_order": self.price(Decimal(1)), "dust": "0"}
        contract = {"contract_id": forms.id(make_id("book", market.symbol)), "price_window": 0}
        return self.named | contract | terms | {"base": base, "quote": quote}

    def book(self, key: str, width: int, n: int | None = None) -> Json:
        """Under `orders` or `view`, in price buckets `width` raw units wide."""
        sides = {name: self._rows(side, self._totals(side, width))[:n] for side, name in BOOK_KEYS.items()}
        return self.named | {key: {"precision": width} | sides if key == "view" else sides}

    def changes(self, update: Update, width: int) -> Json:
        sides = {}
        for side, name in BOOK_KEYS.items():
            moves = [(change.ticks, change.lots - change.previous) for change in update.changes if change.side == side]
            lots = {bucket: move for bucket, move in self._grouped(side, moves, width).items() if move}
            if self.forms.absolute_depth and lots:
                # A false level is in the update but not in the book.
                told = {change.ticks: change.lots for change in update.changes if change.side == side}
                totals = self._grouped(side, (self.market.book.sides[side].lots | told).items(), width)
                lots = {bucket: totals[bucket] for bucket in lots}
            sides[name] = self._rows(side, lots)
        return sides

    def execution(self, number: int, time: float, maker_side: Side, price: Decimal, quantity: Decimal) -> Json:
        raw_price, raw_quantity = self.price(price), self.size(quantity)
        return {
            "trade_id": make_id(number),
            "side": maker_side,
            "price": raw_price,
            "quantity": raw_quantity,
            "total": self.forms.raw(int(raw_price) * int(raw_quantity)),
            "timestamp": self.forms.time(time, self.forms.trade_time),
        }

    def trade(self, trade: Trade) -> Json:
        side = trade.side if self.forms.taker_side else OPPOSITE[trade.side]
        return self.execution(trade.id, trade.time, side, trade.price, trade.quantity)

    def bar(self, candle: Candle) -> Json:
        prices = dict(zip(("open", "high", "low", "close"), map(self.price, candle[1:5]), strict=True))
        sold = EXACT.subtract(candle.volume, candle.buy_volume)
        volumes = {"buy_volume": self.size(candle.buy_volume), "sell_volume": self.size(sold)}
        return {"timestamp": candle.time * 1000} | prices | volumes

    def ticker(self, now: float) -> Json:
        day = self.market.ticker()
        last, opened = int(self.price(day.last)), int(self.price(day.open))
        row: Json = {
            **dict.fromkeys(("last", "close"), self.price(day.last)),
            **dict.fromkeys(("open", "previous_close"), self.price(day.open)),
            "high": self.price(day.high),
            "low": self.price(day.low),
            "change": str(last - opened),
            "percentage": f"{Decimal(last - opened) * 100 / opened:.4f}",
            "average": f"{EXACT.divide(last + opened, 2):f}",
            # Assumed: volumes are raw amounts of their own asset, and the time is in milliseconds.
            "base_volume": self.size(day.volume),
            "quote_volume": self.price(day.quote_volume),
            "timestamp": self.forms.time(now),
        }
        for key, level in (("bid", day.bid), ("ask", day.ask)):
            row[key], row[f"{key}_volume"] = (self.price(level[0]), self.size(level[1])) if level else (None, None)
        return row

    def _totals(self, side: BookSide, width: int) -> Counter[int]:
        return self._grouped(side, self.market.book.sides[side].lots.items(), width)

    def _grouped(self, side: BookSide, levels: Iterable[tuple[int, int]], width: int) -> Counter[int]:
        # Assumed: buckets round away from the spread.
        tick, sign = int(self.price(self.market.tick)), 1 if side == "bid" else -1
        buckets: Counter[int] = Counter()
        for ticks, lots in levels:
            buckets[sign * (sign * ticks * tick // width) * width] += lots
        return buckets

    def _rows(self, side: BookSide, lots: Mapping[int, int]) -> list[Json]:
        raw, step = self.forms.raw, int(self.size(self.market.step))
        return [{"price": raw(p), "quantity": raw(lots[p] * step)} for p in sorted(lots, reverse=side == "bid")]
