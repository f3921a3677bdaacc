from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.venues.toobit import samples as s
from tests.venues.toobit.samples import ACCOUNT, MS, NOW, PAIR, PERP, SPOT, USDC_PERP, USDC_SWAP
from tui.model import events as e
from tui.model.account import Balance, Fill, Order, Position
from tui.venues.toobit.account_decoder import settling_tag
from tui.venues.toobit.signing import sign

OPEN, ENDED, PLANS = "/api/v1/futures/openOrders", "/api/v1/futures/historyOrders", "/api/v2/futures/open-algo-orders"
POSITIONS, FILLS = "/api/v1/futures/positions", "/api/v1/futures/userTrades"


def push(message):
    return s.pushed(message, ACCOUNT)


def answer(path, body, tag=""):
    return s.answered(path, body, ACCOUNT, tag)


def account_after(*frames):
    pipeline = s.listed()
    for frame in frames:
        pipeline.feed(frame)
    store = pipeline.hub.account("toobit")
    assert store.link.malformed == 0
    return store


def order_in(frame):
    (order,) = account_after(frame).orders
    return order


def at(millis):
    return (MS + millis) / 1000


def test_the_published_signature():
    digest = "55f275739d9fa1b19bdeeebe6077ddc5511af91931feae62458c270c8875b0a1"
    assert sign("", "test-secret", 1717200000000) == f"recvWindow=5000&timestamp=1717200000000&signature={digest}"


def test_a_futures_order_reads_alike_from_the_stream_and_rest():
    order = Order("71", PERP, "buy", "limit", "partially_filled", D(90000), D("0.01"), D("0.004"), D(89995))
    order = replace(order, time_in_force="GTC", client_id="mine", created=NOW, account="usdt-m")
    assert order_in(push([s.ORDER_EVENT])) == replace(order, updated=at(9))
    assert order_in(push([s.ORDER_EVENT | {"Z": "359980", "i": 71}])) == replace(order, updated=at(9))
    assert order_in(answer(OPEN, [s.ORDER_ROW])) == replace(order, updated=at(8))
    assert order_in(answer("/api/v2/futures/open-orders", s.version_2(s.ORDER_ROW | {"side": "BUY"}))).side == "buy"


def test_a_spot_order_reads_from_the_stream_and_rest():
    order = Order("72", SPOT, "sell", "limit_maker", "open", D(91000), D("0.5"), D(0), time_in_force="GTC")
    order = replace(order, client_id="x", created=NOW, updated=NOW, account="spot")
    assert order_in(push([s.SPOT_ORDER_EVENT])) == order
    assert order_in(answer("/api/v1/spot/openOrders", [s.SPOT_ORDER_ROW])) == replace(
        order, type="limit", status="pending"
    )


def test_market_orders_have_no_price_and_a_quote_amount_is_no_quantity():
    for frame in (push([s.ORDER_EVENT | {"pt": "MARKET"}]), answer(OPEN, [s.ORDER_ROW | {"priceType": "MARKET"}])):
        assert (order_in(frame).type, order_in(frame).price) == ("market", None)
    assert order_in(push([s.SPOT_ORDER_EVENT | {"o": "MARKET_OF_QUOTE"}])).quantity is None
    assert order_in(answer(OPEN, [s.ORDER_ROW | {"type": "LIQUI_IOC_ORDER"}])).type == "liquidation"


@pytest.mark.parametrize(
    ("word", "status", "is_open"),
    [
        ("NEW", "open", True),
        ("FILLED", "filled", False),
        ("CANCELED", "cancelled", False),
        ("REJECTED", "rejected", False),
        ("PENDING_CANCEL", "pending_cancel", True),
        ("ORDER_FILLED", "triggered", False),
        ("ORDER_CANCELED", "cancelled", False),
        ("ORDER_REJECTED", "rejected", False),
        ("ORDER_FAILED", "rejected", False),
        ("ORDER_NOT_EFFECTIVE", "pending", True),
        ("LATER", "later", True),
    ],
)
def test_statuses(word, status, is_open):
    order = order_in(
        push(s.PLAN_EVENT | {"status": word} if word.startswith("ORDER") else [s.ORDER_EVENT | {"X": word}])
    )
    assert (order.status, order.is_open) == (status, is_open)


def test_the_history_only_ends_orders():
    words = ("NEW", "LATER", "ORDER_NOT_EFFECTIVE")
    store = account_after(answer(ENDED, [s.ORDER_ROW | {"orderId": word, "status": word} for word in words]))
    assert [(order.status, order.is_open) for order in store.orders] == [("later", False), ("expired", False)]


def test_a_plan_event_alone_or_in_an_array():
    plan = Order("73", PERP, "sell", "stop_loss", "open", None, D("0.02"), D(0), None, D(85000), "mark price")
    plan = replace(plan, client_id="web", created=NOW, updated=at(5), account="usdt-m")
    assert order_in(push(s.PLAN_EVENT)) == order_in(push([s.PLAN_EVENT])) == plan


TRAILING = s.fields("stopType=TRAILING_STOP activePrice=94000 fallbackType=PRICE fallbackQuantity=250")


@pytest.mark.parametrize(
    ("frame", "kind", "price", "trigger"),
    [
        (push(s.PLAN_EVENT | {"planOrderType": "STOP_COMMON", "quotePriceType": 0}), "stop", 85000, "last price"),
        (
            push(s.PLAN_EVENT | {"planOrderType": "STOP_SHORT_PROFIT", "quotePriceType": 1}),
            "take_profit",
            85000,
            "index price",
        ),
        (push(s.PLAN_EVENT | {"triggerType": 1, "triggerPrice": "0"}), "trailing_stop", None, "trails mark price"),
        (answer(PLANS, s.version_2(s.PLAN_ROW)), "take_profit", 95000, "mark price"),
        (
            answer(PLANS, s.version_2(s.PLAN_ROW | TRAILING)),
            "trailing_stop",
            95000,
            "trails mark price by 250 from 94000",
        ),
        (answer(OPEN, [s.ORDER_ROW | {"type": "STOP", "stopPrice": "7"}]), "stop", 7, ""),
        (answer(OPEN, [s.ORDER_ROW | {"type": "STOP_PROFIT_LOSS", "stopPrice": "7"}]), None, 7, ""),
    ],
)
def test_plans_show_their_triggers(frame, kind, price, trigger):
    order = order_in(frame)
    assert (order.type, order.trigger_price, order.trigger) == (kind, price, trigger)


def test_a_version_2_answer_may_leave_out_its_data():
    assert s.decoded(answer(PLANS, {"code": 200, "msg": "success"}))[0] == e.OrdersUpdate([], history=True)


def test_a_fill_from_both_sides_is_one_fill_by_its_ticket():
    fill = Fill("84", "71", PERP, at(8), "buy", D(89990), D("0.002"), maker=True, account="usdt-m")
    assert account_after(push([s.TICKET]), push([s.TICKET | {"T": 84, "o": 71}])).fills == [fill]
    merged = account_after(push([s.TICKET]), answer(FILLS, [s.FILL_ROW])).fills
    assert merged == [replace(fill, fee=D("0.07"), fee_asset="USDT", realised=D("-1.5"))]


def test_a_spot_fill():
    fill = Fill("85", "72", SPOT, NOW, "sell", D(91000), D("0.2"), D("1.8"), "USDT", False, account="spot")
    assert account_after(answer("/api/v1/account/trades", [s.SPOT_FILL_ROW])).fills == [fill]


def test_a_position_keeps_its_margin_mode_through_a_reload():
    position = Position(PERP, "short", D("0.063"), D(90000), "USDT", None, D("1.5"), D("-0.8"), D(3), "isolated")
    position = replace(position, liquidation_price=D(98000), hedged=True, updated=NOW, account="usdt-m")
    event, started = (
        push([s.POSITION_EVENT]),
        replace(push(0), time=NOW + 9, kind="event", event=e.LoadStarted(NOW + 1)),
    )
    assert account_after(event).positions == [position]
    reloaded = replace(position, mark_price=D(90110), unrealised=D("-6.93"), leverage=D(25), updated=NOW + 1)
    assert account_after(event, started, answer(POSITIONS, [s.POSITION_ROW])).positions == [reloaded]


def test_positions_go_by_event_time_and_zero_closes():
    flat = s.POSITION_EVENT | {"P": "0", "E": str(MS + 1), "mp": "90001", "mm": "0"}
    assert account_after(push([flat]), push([s.POSITION_EVENT])).positions == []
    assert [event.positions[0].quantity for event in s.decoded(push([flat, s.POSITION_EVENT]))] == [D("0.063"), 0]


def test_a_list_of_one_family_leaves_the_other_alone():
    rows = [s.POSITION_ROW, s.POSITION_ROW | {"symbol": USDC_SWAP}]
    store = account_after(answer(f"{POSITIONS}?category=USDC", rows), answer(POSITIONS, []))
    assert [(row.market, row.account, row.currency) for row in store.positions] == [(USDC_PERP, "usdc-m", "USDC")]


def test_balance_events_find_their_wallets():
    spot = s.FUNDS_EVENT | {"e": "outboundAccountInfo", "B": [s.fields("a=USDT f=1 l=3")]}
    assert account_after(push([s.FUNDS_EVENT, spot])).balances == [
        Balance("USDT", D(1), D(3), updated=NOW, account="spot"),
        Balance("USDC", D(8), D(2), updated=NOW, account="usdc-m"),
        Balance("USDT", D("6.37"), D(0), updated=NOW, account="usdt-m"),
    ]


@pytest.mark.parametrize("name", ["coin", "asset"])
def test_loaded_balances(name):
    row = {name if key == "coin" else key: value for key, value in s.BALANCE_ROW.items()}
    futures = [answer(f"/api/v1/futures/balance{query}", [row]) for query in ("", "?category=USDC")]
    store = account_after(*futures, answer("/api/v1/account", s.SPOT_BALANCES))
    assert [(row.account, row.asset, row.free, row.locked) for row in store.balances] == [
        ("spot", "ETH", D("0.025"), D("0.005")),
        ("usdt-m", "USDT", D("78.5"), D("21.5")),
    ]


def test_contracts_of_unknown_size_never_pass_for_coins():
    new = "NEW-SWAP-USDT"
    events = [event | {"s": new} for event in (s.ORDER_EVENT, s.TICKET, s.POSITION_EVENT)]
    store = account_after(push(events), answer(FILLS, [s.FILL_ROW | {"symbol": "ODD", "ticketId": "9"}]))
    assert [(order.market, order.quantity, order.filled) for order in store.orders] == [
        ("toobit:NEW/USDT:USDT", None, None)
    ]
    assert store.fills == store.positions == []
    assert [entry.text.partition(" is not shown")[0] for entry in store.activity] == [
        f"A short position of 63 contracts of {new}",
        f"A fill of 2 contracts of {new}",
        "A fill of 2 contracts of ODD",
    ]


@pytest.mark.parametrize(
    ("size", "known", "ending"), [("0.5", 0, "filled"), ("0.2", 0, "cancelled"), ("0.2", "0.3", None)]
)
def test_a_vanished_spot_order_is_settled_by_its_fills_unless_some_are_missing(size, known, ending):
    tag = settling_tag([replace(order_in(push([s.SPOT_ORDER_EVENT])), filled=D(known))])
    store = account_after(answer(f"/api/v1/account/trades?symbol={PAIR}", [s.SPOT_FILL_ROW | {"qty": size}], tag))
    assert [(order.status, order.filled) for order in store.orders] == ([(ending, D(size))] if ending else [])


def test_other_frames():
    assert s.decoded(push(s.EXPIRING)) == [e.Signal("key expiring")]
    assert s.decoded(push({"pong": MS})) == [e.Pong()]
    assert s.decoded(push([{"e": "later", "E": MS}])) == []
    assert s.decoded(answer(POSITIONS, {"code": -1021, "msg": "late"})) == []


def test_one_bad_event_applies_none_of_its_frame():
    effects = s.listed().feed(push([s.TICKET, s.ORDER_EVENT | {"q": "-1"}]))
    assert [type(effect) for effect in effects] == [e.Malformed, e.EndLink]
