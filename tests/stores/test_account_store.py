from dataclasses import replace
from decimal import Decimal as D
from itertools import permutations

import pytest

from tui.model import events as e
from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.stores import account, orders
from tui.stores.account import AccountStore
from tui.stores.health import LinkStore

KEY = "x:A/B"


@pytest.fixture
def store():
    return AccountStore("x", LinkStore())


def order(status="open", filled=0, updated=None, id="1"):
    return Order(id, KEY, "buy", "limit", status, D(5), D(10), D(filled), updated=updated)


def fill(id="7", **more):
    return replace(Fill(id, "1", KEY, 1.0, "buy", D(5), D(1)), **more)


def position(quantity, updated=None, side="long"):
    return Position(KEY, side, D(quantity), D(5), updated=updated)


@pytest.mark.parametrize("stamped", [True, False])
def test_an_order_ends_the_same_in_whatever_order_its_events_come(stamped):
    steps = [("pending", 0), ("open", 0), ("partially_filled", 2), ("partially_filled", 6), ("cancelled", 6)]
    life = [order(status, filled, n if stamped else None) for n, (status, filled) in enumerate(steps)]
    for length in range(2, 6):
        for shuffled in permutations(life[:length]):
            store = AccountStore("x", LinkStore())
            for step in shuffled:
                store.apply(e.OrdersUpdate([step]))
            assert store.orders == [life[length - 1]]


def test_an_order_missing_from_the_list_has_ended_and_can_be_confirmed(store):
    store.apply(e.OrdersUpdate([order(updated=1)]))
    store.apply(e.LoadStarted(100))
    store.apply(e.OrdersUpdate([order(id="placed meanwhile", updated=101)]))
    store.apply(e.OpenOrdersListed(frozenset()))
    assert [held.id for held in store.open_orders] == ["placed meanwhile"]
    store.apply(e.OrdersUpdate([order("partially_filled", 2, updated=50), order(id="late", updated=50)]))
    assert [held.id for held in store.open_orders] == ["placed meanwhile"]
    store.apply(e.OrdersUpdate([order("filled", 10, updated=60)], history=True))
    assert store.ledger.by_key[order().key].status == "filled"


def test_a_fill_counts_once_and_gains_its_fee(store):
    assert store.apply(e.FillsUpdate([fill(), fill()]))[0].fills == [fill()]
    assert store.apply(e.FillsUpdate([fill(fee=D("0.1"))], history=True))[0].fills == []
    assert store.fills == [fill(fee=D("0.1"))]


def test_the_stream_outranks_a_list_that_was_loading(store):
    store.apply(e.LoadStarted(100))
    store.apply(e.BalancesUpdate([Balance("A", D(2), D(0), updated=101)]))
    store.apply(e.BalancesUpdate([Balance("A", D(1), D(0)), Balance("B", D(1), None)], complete=True))
    assert [(row.asset, row.free, row.total) for row in store.balances] == [("A", 2, 2), ("B", 1, None)]


def test_a_late_event_does_not_reopen_a_closed_position(store):
    store.apply(e.PositionsUpdate([position(3, updated=1)]))
    store.apply(e.LoadStarted(100))
    store.apply(e.PositionsUpdate([], complete=True))
    store.apply(e.PositionsUpdate([position(2, updated=50)]))
    assert store.positions == []


def test_a_short_replaces_a_long_unless_hedged(store):
    store.apply(e.PositionsUpdate([position(3), position(2, side="short")]))
    assert [(held.side, held.pnl_at(D(4))) for held in store.positions] == [("short", 2)]


def test_history_is_bounded_but_open_orders_stay(store, monkeypatch):
    monkeypatch.setattr(account, "MAX_FILLS", 10)
    monkeypatch.setattr(account, "MAX_ACTIVITY", 10)
    monkeypatch.setattr(orders, "MAX_ENDED_ORDERS", 10)
    store.apply(e.OrdersUpdate([order(id="resting", updated=0)]))
    for n in range(100):
        store.apply(e.FillsUpdate([fill(str(n), time=n)]))
        store.apply(e.OrdersUpdate([order("filled", 10, n, id=str(n))]))
        store.apply(e.ActivityUpdate([Activity(str(n), n, "deposit", "")]))
    assert len(store.fills) <= 11 and len(store.orders) <= 21 and len(store.activity) == 10
    assert [held.id for held in store.open_orders] == ["resting"]
    assert store.apply(e.FillsUpdate([fill("3", time=3)], history=True))[0].fills == []


def push_one_of_each(store, now):
    store.apply(e.OrdersUpdate([order(updated=1)]), now)
    store.apply(e.PositionsUpdate([position(3, updated=1)]), now)
    store.apply(e.BalancesUpdate([Balance("A", D(2), D(0), updated=1)]), now)


def load_without_them(store, now, stamp=None):
    store.apply(e.LoadStarted(now), now)
    store.apply(e.OpenOrdersListed(frozenset()), now)
    store.apply(e.PositionsUpdate([], complete=True), now)
    store.apply(e.BalancesUpdate([Balance("A", D(1), D(0), updated=stamp)], complete=True), now)
    return len(store.open_orders), len(store.positions), store.balances[0].free


@pytest.mark.parametrize(("stamp", "free"), [(None, 2), (0.5, 2), (2, 1)])
def test_all_that_was_pushed_before_the_first_load_outranks_it_unless_a_row_is_newer(store, stamp, free):
    store.link.apply(e.Connected(), 100)
    push_one_of_each(store, 100)
    assert load_without_them(store, 130, stamp) == (1, 1, free)
    assert load_without_them(store, 190) == (0, 0, 1)


def test_a_list_may_lag_a_push_by_a_few_seconds(store):
    load_without_them(store, 0.5)
    push_one_of_each(store, 100)
    assert load_without_them(store, 102) == (1, 1, 2)
    assert load_without_them(store, 106) == (0, 0, 1)


def test_the_pushes_of_an_earlier_connection_outrank_nothing(store):
    push_one_of_each(store, 100)
    store.link.apply(e.Connected(), 101)
    assert load_without_them(store, 101) == (0, 0, 1)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("orders", e.OrdersUpdate([order()])),
        ("open_orders", e.OrdersUpdate([order()])),
        ("fills", e.FillsUpdate([fill()])),
        ("positions", e.PositionsUpdate([position(1)])),
        ("balances", e.BalancesUpdate([Balance("A", D(1), D(0))])),
        ("activity", e.ActivityUpdate([Activity("1", 1, "deposit", "")])),
    ],
)
def test_a_table_is_made_again_only_when_it_changes(store, table, change):
    before = getattr(store, table)
    store.apply(e.HistoryCovered("a week"))
    assert getattr(store, table) is before
    store.apply(change)
    assert (before, len(getattr(store, table))) == ([], 1)
