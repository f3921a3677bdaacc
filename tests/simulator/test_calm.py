from tui.simulator.account.calm_trader import FARTHEST
from tui.simulator.server import Simulator

SYMBOLS = ["USD/NGN", "BTC/USDT", "BTC/USDT:USDT", "FUEL/USDC", "AAPL"]


def test_calm_traders_seldom_trade_and_keep_orders_near_the_touch():
    time, heard, quoted = [1.7e9], [], []
    sim = Simulator(now=lambda: time[0], symbols=SYMBOLS, calm=True)
    for account in (account for face in sim.faces.values() for account in face.accounts):
        account.listeners.append(lambda _, event: heard.append(event))
    binance = sim.faces["binance"]
    market = binance.market("BTC/USDT")
    for _ in range(240):
        time[0] += 1
        sim.step(10)
        near = {price for price, _ in market.bids(FARTHEST) + market.asks(FARTHEST)}
        quoted.append(any(order.price in near for order in binance.account.open_orders))
    fills = [event.time - 1.7e9 for event in heard if event.fill]
    assert fills[0] <= 15 and 5 <= len(fills) <= 16
    assert sum(bool(event.order and event.order.status == "rejected") for event in heard) <= 1
    assert sum(quoted) > len(quoted) / 2
