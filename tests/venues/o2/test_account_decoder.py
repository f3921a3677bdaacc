from decimal import Decimal as D

import pytest

from tests.venues.o2.samples import (
    ACCOUNT,
    BALANCE,
    ETH,
    KEY,
    NOW,
    ORDER,
    ORDER_ID,
    OWNER,
    TRADE,
    USDC,
    balances,
    decoded,
    fills,
    orders,
    pushed,
    reply,
)
from tui.model.account import Fill, Order
from tui.model.events import EndLink, Signal
from tui.venues.o2.account_decoder import LAST_BALANCE, PAGE, UNPLACED, Page


def account(*frames):
    return decoded(*frames).hub.account("o2")


def test_a_streamed_order():
    [order] = account(orders(ORDER)).orders
    times = {"created": NOW + 0.123, "updated": pytest.approx(NOW + 0.123457, abs=1e-6)}
    assert order == Order(
        ORDER_ID, KEY, "buy", "limit", "partially_filled", 95, D("0.1"), D("0.05"), D("94.99"), **times
    )


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ({"cancel": True, "close": True}, "cancelled"),
        ({"close": True}, "filled"),
        ({"partially_filled": False}, "open"),
    ],
)
def test_the_flags_make_the_status(flags, status):
    assert account(reply("order", {"order": ORDER | flags}, "account")).orders[0].status == status


@pytest.mark.parametrize(
    ("shape", "read"),
    [
        ("PostOnly", ("limit", "post_only", 95)),
        ("FillOrKill", ("limit", "fok", 95)),
        ("Market", ("market", None, None)),
        ({"Limit": [95000000, "1767225600"]}, ("limit", None, 95)),
        ({"BoundedMarket": {"max_price": "1", "min_price": 0}}, ("market", None, None)),
        ("TurboSharedSpot", ("turbo_shared_spot", None, 95)),
        (None, (None, None, 95)),
    ],
)
def test_order_types(shape, read):
    [order] = account(orders(ORDER | {"order_type": shape})).orders
    assert (order.type, order.time_in_force, order.price) == read


def test_an_order_without_its_market_is_placed_by_an_earlier_list_or_asks_for_one():
    bare = {key: value for key, value in ORDER.items() if key not in ("market_id", "owner")}
    pipeline = decoded()
    assert Signal(UNPLACED) in pipeline.feed(orders(bare))
    page = pipeline.feed(reply("orders", {"orders": [bare | {"order_id": ORDER_ID[2:]}]}, "account"))[-1]
    assert page == Signal(PAGE, Page([ORDER_ID], ("1767225600123", ORDER_ID[2:])))
    pipeline.feed(orders(bare | {"close": True}))
    assert [(order.market, order.status) for order in pipeline.hub.account("o2").orders] == [(KEY, "filled")]


@pytest.mark.parametrize(
    ("role", "side", "maker"), [("maker", "buy", True), ("taker", "sell", False), ("both", None, None)]
)
def test_a_fill_has_the_accounts_own_direction_and_counts_once(role, side, maker):
    row = TRADE | {"trader_side": role}
    assert account(fills(row, row)).fills == [
        Fill("0xa/0xb", None, KEY, NOW + 0.123, side, D("95.05"), D("0.1"), maker=maker)
    ]


def test_balances_use_each_assets_decimals_and_the_stream_outranks_a_load():
    store = account(
        reply("balance", BALANCE, "account", asset_id=USDC),
        balances(BALANCE | {"identity": OWNER, "asset_id": USDC[2:], "total_locked": 1}),
        reply("balance", BALANCE, "account", LAST_BALANCE, asset_id=ETH),
    )
    assert [(b.asset, b.free, b.locked) for b in store.balances] == [("ETH", 1.5, 0.5), ("USDC", 1500, D("0.000001"))]


@pytest.mark.parametrize("identity", [{"ContractId": "0x99"}, {"Address": ACCOUNT}])
def test_another_identitys_balance_is_not_ours(identity):
    assert account(balances(BALANCE | {"identity": identity, "asset_id": ETH})).balances == []


@pytest.mark.parametrize("action", ["subscribe_nonce", "nonce"])
def test_the_nonce_is_one_line_of_activity(action):
    first = reply("accounts", {"trade_account_id": ACCOUNT, "trade_account": {"nonce": "41"}}, "account")
    store = account(first, pushed({"action": action, "contract_id": ACCOUNT, "nonce": "42"}, "account"))
    assert [entry.text for entry in store.activity] == ["The transaction counter is at 42"]


def test_a_frame_with_one_bad_order_applies_none_and_ends_the_link():
    pipeline = decoded()
    assert isinstance(pipeline.feed(orders(ORDER, ORDER | {"quantity": "-1"}))[-1], EndLink)
    assert pipeline.hub.account("o2").orders == []
