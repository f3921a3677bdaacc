from dataclasses import replace
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.venues.clearstreet.samples import (
    FRAMES,
    LABEL,
    LOCATE,
    NOW,
    ORDER,
    PNL,
    POSITION,
    REPLAYED,
    SOURCE,
    TRADE,
    pushed,
    reply,
)
from tui.model import events
from tui.model.account import Fill, Order, Position
from tui.model.catalog import Catalog, UnknownMarket
from tui.model.frame import Frame
from tui.net.rules import NotAllowed
from tui.venues import VENUES, identify
from tui.venues.clearstreet.account_decoder import NEXT_PAGE, REFUSED
from tui.venues.clearstreet.activity import GAP, Gap
from tui.venues.clearstreet.gaps import Gaps
from tui.workers.pipeline import Pipeline

AAPL = "clearstreet:AAPL"


def play(*frames):
    pipeline = Pipeline()
    effects = [event for frame in frames for event in pipeline.feed(frame)]
    return pipeline.hub.account("clearstreet"), effects


def account(*frames):
    return play(*frames)[0]


def signals(name, *frames):
    return [event.value for event in play(*frames)[1] if isinstance(event, events.Signal) and event.name == name]


def held(sequence, quantity, time=NOW):
    return pushed("position-update", sequence, time, data=POSITION | {"quantity": str(quantity)})


def sizes(*frames):
    return [(p.market, p.side, p.quantity) for p in account(*frames).positions]


def test_every_sample_decodes():
    store = account(*FRAMES)
    assert (store.link.malformed, len(store.orders), len(store.fills), len(store.positions)) == (0, 1, 1, 1)


@pytest.mark.parametrize(
    ("typed", "symbol"), [("brk.b", "BRK.B"), (" aapl  240119c00150000 ", "AAPL  240119C00150000")]
)
def test_any_plausible_symbol_is_a_market(typed, symbol):
    market = identify(Catalog(VENUES), f"clearstreet:{typed}")
    assert (market.key, market.kind, market.quote) == (f"clearstreet:{symbol}", "equity", "USD")


@pytest.mark.parametrize("typed", ["", "[b]x", "a\x1b", "A" * 40, "é"])
def test_other_text_is_not(typed):
    with pytest.raises(UnknownMarket):
        identify(Catalog(VENUES), f"clearstreet:{typed}")


def test_only_the_token_request_is_not_a_get():
    rules = VENUES["clearstreet"].rules
    assert [(route.method, route.base) for route in rules.routes if route.method != "GET"] == [("POST", "auth_url")]
    with pytest.raises(NotAllowed):
        rules.check_request("DELETE", "rest_url", "/accounts/1/orders")


@pytest.mark.parametrize("data", [ORDER, {"order": ORDER}])
def test_an_order(data):
    order = Order("12", AAPL, "sell", "stop_limit", "partially_filled", D("170.10"), 100, 40, D("170.1"), D("170.5"))
    more = {"time_in_force": "day-plus", "client_id": "mine", "created": NOW - 1, "updated": NOW, "version": 2}
    assert account(pushed("order-update", 1, data=data)).orders == [replace(order, account=LABEL, **more)]


@pytest.mark.parametrize(
    ("state", "status", "shown", "is_open"),
    [
        ("open", "new", "open", True),
        ("open", "pending-new", "pending", True),
        ("open", "pending-cancel", "pending-cancel", True),
        ("open", "rejected", "partially_filled", True),
        ("closed", "canceled", "cancelled", False),
        ("closed", "filled", "filled", False),
        ("closed", "expired", "expired", False),
        ("closed", "done-for-day", "done-for-day", False),
        ("closed", "partially-filled", "closed", False),
        ("rejected", "new", "rejected", False),
    ],
)
def test_state_decides_whether_an_order_is_open(state, status, shown, is_open):
    [order] = account(pushed("order-update", 1, data=ORDER | {"state": state, "status": status})).orders
    assert (order.status, order.is_open) == (shown, is_open)


@pytest.mark.parametrize("step", [1, -1])
def test_a_trade_takes_its_symbol_from_its_order_whichever_comes_first(step):
    frames = [pushed("order-update", 1, data=ORDER), pushed("trade-notice", 1, data=TRADE)][::step]
    store = account(*frames, reply("/1/trades", {"data": [TRADE | {"symbol": "AAPL"}]}))
    assert store.fills == account(*frames).fills == [Fill("7", "12", AAPL, NOW, "sell", D("170.1"), 40, account=LABEL)]


def test_the_replay_is_history_and_its_positions_wait_for_its_end():
    trades = [pushed("trade-notice", n, data=TRADE | {"symbol": "AAPL", "trade_id": str(n)}) for n in (1, 2)]
    effects = play(trades[0], REPLAYED, trades[1])[1]
    assert [event.history for event in effects if isinstance(event, events.FillsUpdate)] == [True, False]
    assert (sizes(held(1, 5)), sizes(held(1, 5), REPLAYED)) == ([], [(AAPL, "long", 5)])


def test_json_numbers_stay_exact():
    frame = held(1, 5)
    frame.body = frame.body.replace("170.1", "170.123456789012345678901")
    assert account(REPLAYED, frame).positions[0].entry_price == D("170.123456789012345678901")


def test_a_streamed_position_keeps_what_only_rest_knows():
    start = REPLAYED, reply("/1/positions", {"data": [POSITION]}), reply("/1/pnl-details", {"data": [PNL]})
    short = Position(AAPL, "short", 50, D("170.1"), "USD", D("169.9"), 8, D("1.1"), account=LABEL)
    assert account(*start, held(1, -50)).positions == [short]
    assert account(*start, held(1, 50)).positions == [replace(short, side="long", unrealised=None)]
    assert account(*start, held(1, 0), start[2]).positions == []


def test_a_list_of_positions_yields_to_a_push_that_may_be_newer():
    listed = {"data": [POSITION | {"quantity": "1"}]}
    assert sizes(REPLAYED, held(1, 2), reply("/1/positions", listed, NOW - 1)) == [(AAPL, "long", 2)]
    assert sizes(REPLAYED, held(1, 2), reply("/1/positions", listed, NOW + 9)) == [(AAPL, "long", 1)]


def test_a_list_closes_an_earlier_connections_position_and_disputes_this_ones():
    start, empty = (held(1, 2), REPLAYED), reply("/1/positions", {"data": []})
    reconnection = (events.Disconnected(), events.Connected(), events.LoadStarted(NOW))
    again = [Frame(NOW, SOURCE, "event", event=event) for event in reconnection]
    assert sizes(*start, *again, empty) == []
    assert (sizes(*start, empty), len(signals(GAP, *start, empty))) == ([(AAPL, "long", 2)], 1)


@pytest.mark.parametrize(
    ("rows", "token"), [([POSITION], None), ([POSITION], ""), ([POSITION], "a"), ([], "b"), (None, "b")]
)
def test_pages_are_gathered_until_one_leads_nowhere(rows, token):
    first = reply("/1/positions", {"data": [POSITION | {"symbol": "KO"}], "next_page_token": "a"})
    last = reply("/1/positions?page_token=a", {"data": rows, "next_page_token": token})
    assert [bool(following) for following in signals(NEXT_PAGE, first, last)] == [True, False]
    assert (len(sizes(first)), len(sizes(first, last))) == (0, 2 if rows else 1)


@pytest.mark.parametrize("data", [{"amount": 1000.1}, {"buying_power": "1000.1"}])
def test_buying_power_is_unknown_until_it_is_sent(data):
    assert [(b.kind, b.free) for b in account(REPLAYED).balances] == [("buying_power", None)]
    assert [b.free for b in account(REPLAYED, pushed("buying-power-update", 1, data=data)).balances] == [D("1000.1")]


def test_locates_and_equity():
    locates = [pushed("locate-inventory-update", 1, data=data) for data in (LOCATE, {})]
    store = account(*locates, reply("/1/pnl-summary", {"equity": 250000.1}))
    rows = [(b.kind, b.asset, b.free, b.locked) for b in store.balances]
    assert rows == [("equity", "USD", D("250000.1"), None), ("locate", "AAPL", 900, 60)]
    assert [entry.text for entry in store.activity] == ["AAPL locates: 900 available, 60 reserved, 40 used"]


def test_acks_heartbeats_and_notices():
    assert play(pushed("subscribe-activity-ack", success=True), pushed("heartbeat"), pushed("new-kind"))[1] == []
    assert signals(REFUSED, pushed("subscribe-activity-ack", success=False, details="no")) == ["no"]
    assert play(pushed("error-notice", details="busy"))[1] == [events.VenueError("Clear Street says: busy")]
    assert signals(REFUSED, pushed("error-notice", details="Token expired")) == ["Token expired"]


@pytest.mark.parametrize(("numbers", "gaps"), [([123, 124, 124, 125], 0), ([1, 3, 4], 1), ([7, 8, 1], 1)])
def test_one_cursor_serves_every_type_and_numbers_may_repeat(numbers, gaps):
    assert len(signals(GAP, *(pushed(f"kind {at}", number) for at, number in enumerate(numbers)))) == gaps


def test_accounts_are_told_apart():
    frames = [pushed("order-update", number, account=name, data=ORDER) for number, name in ((1, "A"), (9, "B"))]
    assert ([order.account for order in account(*frames).orders], signals(GAP, *frames)) == (["A", "B"], [])


@settings(max_examples=60)
@given(st.lists(st.integers(2, 6), max_size=10))
def test_without_a_gap_the_position_is_the_latest_and_nothing_was_skipped(numbers):
    frames = [held(1, 1), REPLAYED, *(held(number, number) for number in numbers)]
    newest = max(numbers, default=1)
    assert sizes(*frames) == [(AAPL, "long", newest)]
    assert signals(GAP, *frames) or {1, *numbers} == set(range(1, newest + 1))


def test_replays_slow_down_while_new_gaps_keep_coming():
    gaps, now, delays = Gaps(), 0.0, []
    for number in range(10):
        gaps.begin(replayed_in_full=True)
        delays.append(gaps.note(Gap(LABEL, str(number)), now))
        now += delays[-1] + 1
    assert (delays[0] <= 1, 4 <= delays[-1] <= 8) == (True, True)
