"""Everyone else in a market: they quote, trade, build walls and chase the asset's price path."""

import math
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from tui.simulator.market.book import SIDES, BookSide
from tui.simulator.market.market import Market
from tui.simulator.market.paths import MOVE_CHANCE, TICK_SECONDS, YEAR, PairPath
from tui.simulator.market.records import Side

TAKER: dict[BookSide, Side] = {"bid": "sell", "ask": "buy"}
LEVEL_SPREAD, TRADE_SPREAD, TRADE_SHARE = 1.0, 1.5, 0.15  # sizes are log-normal
# When the price runs through a level, most quotes are pulled in time.
CAUGHT_SHARE = 0.35
TICKS_A_MINUTE = 600


@dataclass
class Wall:
    side: BookSide
    ticks: int
    lots: int
    until: int


class Crowd:
    def __init__(self, market: Market, path: PairPath, rng: Random) -> None:
        self._market, self._path, self._rng = market, path, rng
        self._listing = listing = market.listing
        self._bids, self._asks = market.book.sides["bid"], market.book.sides["ask"]
        size = Decimal(listing.size) if listing.size else 2000 / Decimal(listing.price)
        self.typical_lots = max(20.0, float(size / market.step))
        self._age = 0
        self._lull = False
        self._basis = 0.0  # this venue's small difference from the others
        self._walls: list[Wall] = []
        self._anchor_at(float(Decimal(listing.price) / market.tick))
        self._replenish(self.target())
        self._tend_walls()

    def usual_minute(self) -> tuple[float, float]:
        """About how many trades and lots a minute brings, so that the invented past looks like the present."""
        move = self.anchor * self._path.volatility * math.sqrt(TICK_SECONDS / MOVE_CHANCE / YEAR)
        travel = TICKS_A_MINUTE * MOVE_CHANCE * 0.7 * move * move / (move + self._listing.spread)
        swept, small = CAUGHT_SHARE * travel / self._spacing, 60 * self._listing.trade_rate
        lots = 1.5 * swept * math.exp(LEVEL_SPREAD**2 / 2) + small * TRADE_SHARE * math.exp(TRADE_SPREAD**2 / 2)
        return swept + small, lots * self.typical_lots

    def tick(self) -> None:
        rng, listing, book = self._rng, self._listing, self._market.book
        self._age += 1
        if self._replacements != self._market.replacements:
            touch = [ladder.price() for ladder in (self._bids, self._asks) if ladder]
            self._anchor_at(sum(touch) / len(touch) if touch else self.target())
        if self._age % TICKS_A_MINUTE == 0:
            self._lull = self._age >= 5 * TICKS_A_MINUTE and rng.random() < listing.lulls
        if self._lull:
            return
        if self._age % 20 == 0:
            self._basis += 4e-6 * rng.gauss() - 0.02 * self._basis
            self._tend_walls()
        target, pace = self.target(), TICK_SECONDS * self._path.heat
        self._chase(target)
        if rng.random() < listing.trade_rate * pace:
            lots = self._lots(TRADE_SHARE * rng.lognormvariate(0, TRADE_SPREAD))
            self._market.match("buy" if rng.random() < 0.5 else "sell", lots)
        for _ in range(int(listing.edit_rate * pace + rng.random())):
            self._edit("bid" if rng.random() < 0.5 else "ask")
        if book.unpublished or not (self._bids and self._asks):
            self._replenish(target)

    def _anchor_at(self, ticks: float) -> None:
        self.anchor = ticks / math.exp(self._path.level)
        self._spacing = self._listing.spacing or max(1.0, ticks * 6e-6)
        self._replacements = self._market.replacements
        self._walls.clear()

    def target(self) -> float:
        return max(1.1 + self._listing.spread / 2, self.anchor * math.exp(self._path.level + self._basis))

    def _lots(self, times_typical: float) -> int:
        lots = max(1, int(self.typical_lots * times_typical))
        # People like round sizes.
        return lots if self._rng.random() < 0.7 else round(lots, 1 - len(str(lots)))

    def _quote(self, side: BookSide, ticks: int) -> None:
        self._market.offer(side, ticks, self._lots(math.exp(LEVEL_SPREAD * self._rng.gauss())))

    def _gap(self) -> int:
        return 1 + int((self._spacing - 1) * self._rng.expovariate(1) + self._rng.random())

    def _chase(self, target: float) -> None:
        for side in SIDES:
            ladder = self._market.book.sides[side]
            while ladder and (target - ladder.price()) * ladder.outward > 0.5:
                ticks = ladder.price()
                if self._rng.random() > CAUGHT_SHARE:
                    self._market.offer(side, ticks, 0)
                self._market.match(TAKER[side], ladder.lots.get(ticks, 0), ticks)

    def _edit(self, side: BookSide) -> None:
        """Resize a level or move it, most often near the touch."""
        ladder, rng = self._market.book.sides[side], self._rng
        if not ladder:
            return
        depth = int(len(ladder) ** rng.random()) - 1
        ticks = ladder.price(depth)
        if any(wall.ticks == ticks for wall in self._walls):
            return
        if 0 < depth < len(ladder) - 1 and self._spacing > 1 and rng.random() < 0.3:
            self._market.offer(side, ticks, 0)
            low, high = sorted((ladder.price(depth - 1), ladder.price(depth)))
            ticks = rng.randint(low + 1, high - 1) if high - low > 1 else ticks
        self._quote(side, ticks)

    def _replenish(self, target: float) -> None:
        bids, asks, spread = self._bids, self._asks, self._listing.spread
        if not bids:
            highest = asks.price() - 1 if asks else math.inf
            if (ticks := int(min(target - spread / 2, highest))) > 0:
                self._quote("bid", ticks)
        if not asks:
            self._quote("ask", max(int(target), bids.price() + spread if bids else 1))
        while bids and (width := asks.price() - bids.price()) > spread + spread // 2:
            stride = min(max(self._gap(), width // 40), width - spread)
            if target - bids.price() > asks.price() - target:
                self._quote("bid", bids.price() + stride)
            else:
                self._quote("ask", asks.price() - stride)
        for side in SIDES:
            self._keep_depth(side)

    def _keep_depth(self, side: BookSide) -> None:
        ladder, levels = self._market.book.sides[side], self._listing.levels
        while 0 < len(ladder) < levels and (ticks := ladder.price(-1) + ladder.outward * self._gap()) > 0:
            self._quote(side, ticks)
        for depth in range(len(ladder) - 1, levels + levels // 4, -1):
            self._market.offer(side, ladder.price(depth), 0)

    def _tend_walls(self) -> None:
        rng, sides = self._rng, self._market.book.sides
        for wall in list(self._walls):
            standing = wall.ticks in sides[wall.side].lots
            if standing and self._age < wall.until:
                continue
            self._walls.remove(wall)
            if standing:
                self._quote(wall.side, wall.ticks)
                if rng.random() < 0.5:
                    self._build_wall(wall.side, wall.ticks + rng.randint(-12, 12) * self._gap(), wall.lots)
        for _ in range(min(14, self._listing.levels // 12) - len(self._walls)):
            side = rng.choice(SIDES)
            if len(ladder := sides[side]) > 8:
                depth = 4 + int((min(len(ladder), 500) - 5) * rng.random() ** 1.6)
                size = rng.uniform(8, 20) * max(1.0, math.log10(self._listing.levels) - 1) ** 2.6
                self._build_wall(side, ladder.price(depth), self._lots(size))

    def _build_wall(self, side: BookSide, near: int, lots: int) -> None:
        ladder = self._market.book.sides[side]
        ticks = round(near, -int(math.log10(self._spacing * 4)))
        if ticks > 0 and (ticks - ladder.price()) * ladder.outward > 0:
            self._market.offer(side, ticks, lots)
            self._walls.append(Wall(side, ticks, lots, self._age + int(200 + self._rng.expovariate(1 / 1500))))
