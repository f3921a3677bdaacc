"""Profit and loss for the day, marked at each symbol's last price. An overnight position starts at its cost."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from tui.simulator.account.records import ZERO, Position
from tui.simulator.calls import Json
from tui.simulator.clearstreet.blotter import Blotter, number
from tui.simulator.market.market import Market

Figures = dict[str, Decimal]
SUMMED = ("day_pnl", "overnight_pnl", "realized_pnl", "unrealized_pnl", "total_pnl", "total_fees")


def figures(blotter: Blotter, market: Market) -> Figures:
    symbol, mark = market.symbol, market.last_price
    held, carried = blotter.held(symbol), blotter.overnight.get(symbol, Position(symbol, "long", 1))
    fills = [fill for fill in blotter.fills if fill.symbol == symbol]
    realised, unrealised = sum((fill.realised_pnl for fill in fills), ZERO), held.unrealised_pnl(mark)
    return {
        "price": mark,
        "sod_price": carried.entry_price,
        "day_pnl": realised + unrealised - carried.unrealised_pnl(mark),
        "overnight_pnl": carried.unrealised_pnl(mark),
        "realized_pnl": realised,
        "unrealized_pnl": unrealised,
        "total_pnl": realised + unrealised,
        "total_fees": -sum((fill.fee for fill in fills), ZERO),  # Assumed: fees are negative.
        "net_market_value": held.signed_quantity * mark,
        "gross_market_value": held.quantity * mark,
        "sod_market_value": carried.signed_quantity * carried.entry_price,
    }


def holding(blotter: Blotter, symbol: str) -> Json:
    carried = blotter.overnight.get(symbol)
    return {
        "symbol": symbol,
        "symbol_description": f"{symbol} (simulated)",
        "asset_class": "equity",
        "quantity": f"{blotter.held(symbol).signed_quantity:f}",
        "sod_quantity": f"{carried.signed_quantity:f}" if carried else "0",
    }


def detail(blotter: Blotter, market: Market) -> Json:
    row = blotter.names | holding(blotter, market.symbol) | {"underlier": market.symbol}
    for side, count, total in (("buy", "buys", "bought_quantity"), ("sell", "sells", "sold_quantity")):
        sizes = [fill.quantity for fill in blotter.fills if (fill.symbol, fill.side) == (market.symbol, side)]
        row |= {count: len(sizes), total: f"{sum(sizes, ZERO):f}"}
    return row | {key: number(value) for key, value in figures(blotter, market).items()}


def summary(blotters: Iterable[Blotter], market: Callable[[str], Market]) -> Json:
    rows, cash = [], ZERO
    for blotter in blotters:
        rows += [figures(blotter, market(symbol)) for symbol in blotter.running]
        cash += blotter.account.balances["USD"].total
    totals = {key: sum((row[key] for row in rows), ZERO) for key in (*SUMMED, "net_market_value")}
    for prefix, key in (("", "net_market_value"), ("sod_", "sod_market_value")):
        long = totals[f"{prefix}long_market_value"] = sum((row[key] for row in rows if row[key] > 0), ZERO)
        short = totals[f"{prefix}short_market_value"] = sum((row[key] for row in rows if row[key] < 0), ZERO)
        totals[f"{prefix}gross_market_value"] = long - short
    totals["net_pnl"] = totals["total_pnl"] + totals["total_fees"]
    totals["equity"] = cash + totals["net_market_value"]
    totals["sod_equity"] = totals["equity"] - totals["net_pnl"]
    return {key: number(value) for key, value in totals.items()}
