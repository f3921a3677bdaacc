from decimal import Decimal as D

import pytest

from tests.simulator.rig import Hands

PERPETUAL = "XYZ/USDT:USDT"


def scripted(symbol, balances):
    face = Hands(symbols=[]).face
    market = face.add_market(symbol, "100", "1", "1")
    market.set_book([("99", "50"), ("90", "50")], [("101", "50"), ("110", "50")])
    account = face.add_account(balances, fee_rate="0.01")
    account.listeners.clear()
    return market, account


def funds(account, asset):
    return account.balances[asset].free, account.balances[asset].locked


def test_an_order_rests_in_the_book_and_fills_when_hit():
    market, account = scripted("XYZ/USDT", {"USDT": 2000})
    order = account.place("XYZ/USDT", "buy", 10, 100)
    assert (market.bids(1), funds(account, "USDT")) == ([(100, 10)], (1000, 1000))
    market.take("sell", 4)
    assert (order.status, order.filled, account.fills[-1].maker) == ("partially_filled", 4, True)
    assert (funds(account, "USDT"), funds(account, "XYZ")) == ((996, 600), (4, 0))
    account.cancel(order)
    assert (market.bids(1), funds(account, "USDT"), account.open_orders) == ([(99, 50)], (1596, 0), [])
    with pytest.raises(ValueError, match="already cancelled"):
        account.fill(order)


def test_a_market_order_walks_the_book_and_the_rest_expires():
    _, account = scripted("XYZ/USDT", {"XYZ": 200})
    order = account.place("XYZ/USDT", "sell", 120)
    assert (order.status, order.filled, order.average_price) == ("expired", 100, D("94.5"))
    assert funds(account, "XYZ") == (100, 0)
    assert account.place("XYZ/USDT", "sell", 101, 200).status == "rejected"


def test_a_perpetual_holds_margin_and_realises_profit():
    _, account = scripted(PERPETUAL, {"USDT": 1000})
    for price in (100, 120):
        account.fill(account.place(PERPETUAL, "buy", 5, price, rest=False))
    position = account.positions[PERPETUAL, "long"]
    assert (position.quantity, position.entry_price, funds(account, "USDT")) == (10, 110, (879, 110))
    fill = account.fill(account.place(PERPETUAL, "sell", 10, 130, reduce_only=True, rest=False))
    assert (fill.realised_pnl, account.positions, funds(account, "USDT")) == (200, {}, (1176, 0))


def test_an_equity_position_nets_through_zero():
    _, account = scripted("ACME", {"USD": 10_000})
    account.fill(account.place("ACME", "buy", 5, 100, rest=False))
    fill = account.fill(account.place("ACME", "sell", 8, 110, rest=False))
    assert fill.realised_pnl == 50
    assert [(p.signed_quantity, p.entry_price) for p in account.positions.values()] == [(-3, 110)]


def test_a_trailing_stop_follows_the_price_then_fires_and_ends_the_other_plans():
    market, account = scripted(PERPETUAL, {"USDT": 1000})
    account.place(PERPETUAL, "buy", 5)
    trailing = account.place_plan(PERPETUAL, "sell", 5, "trailing", trail=5)
    profit = account.place_plan(PERPETUAL, "sell", 5, "take_profit", 150)
    market.take("buy", 46)
    account.check_triggers()
    assert (trailing.status, trailing.trigger_price, profit.status) == ("open", 105, "open")
    market.take("sell", 1)
    account.check_triggers()
    assert (trailing.status, account.orders[trailing.child_id].status) == ("triggered", "filled")
    assert (profit.status, account.positions) == ("cancelled", {})


def test_events_are_copies_in_strict_order_of_time():
    _, account = scripted("XYZ/USDT", {"USDT": 2000})
    events = []
    account.listeners.append(lambda _, event: events.append(event))
    account.fill(account.place("XYZ/USDT", "buy", 10, 100))
    assert [event.order.status for event in events] == ["open", "filled"]
    assert [(b.asset, b.locked) for b in events[0].balances] == [("USDT", 1000)]
    assert int(events[0].time * 1000) < int(events[1].time * 1000)


def test_the_trader_starts_with_a_history_and_keeps_the_books_balanced():
    hands = Hands()
    hands.face.add_market(PERPETUAL, "100", "0.01", "0.1")
    spot, futures = hands.face.account, hands.face.add_account({"USDT": 50_000}, [PERPETUAL])
    futures.listeners.remove(hands.face.account_changed)
    assert len(spot.fills) >= 4 and spot.open_orders and spot.transfers and futures.positions
    assert {order.plan for order in futures.open_orders} == {None, "stop", "take_profit", "stop_loss", "trailing"}
    hands.run(3000)
    assert sum(fill.maker for fill in spot.fills) > 10
    assert spot.balances["BTC"].total == D("2.4") + sum(f.quantity * (1 if f.side == "buy" else -1) for f in spot.fills)
    assert futures.balances["USDT"].total == 55_000 + sum(fill.realised_pnl - fill.fee for fill in futures.fills)
    held = sum(order.locked for order in futures.open_orders) + sum(p.margin for p in futures.positions.values())
    assert futures.balances["USDT"].locked == held
    market = hands.face.market("BTC/USDT")
    book = dict(market.bids() + market.asks())
    assert all(book[order.price] >= order.remaining for order in spot.open_orders)
