import json
from decimal import Decimal as D
from itertools import count

import pytest

from tui.model import events
from tui.model.alert import Alert, read_alert
from tui.model.events import Source
from tui.model.market import Want, everything
from tui.model.market_data import Ticker, Trade
from tui.model.status import LIVE, Health, Status
from tui.settings.state import State
from tui.stores.alerts import QUIET_SECONDS, Alerts
from tui.stores.hub import Hub

KEY = "binance:BTC/USDT"
SOURCE = Source("binance", "market")
STALE = Health(Status.STALE, "lagging")
STORED = {"market": KEY, "kind": "price", "level": "105", "unit": "quote", "direction": "up", "fired": None}


class Bench:
    def __init__(self, state=None):
        self.state = state or State.open(None)
        self.alerts = Alerts(self.state, ["binance"])
        self.hub = Hub(["binance"])
        self.now = 1000.0
        self.fired = []
        self._ids = count()
        self.hub.observe(lambda *heard: self.fired.extend(self.alerts.hear(self.hub, *heard, self.now)))
        self.connect()

    def connect(self):
        self.send(events.Watching({KEY: everything()}), events.LinkChanged(LIVE))

    def send(self, *sent):
        self.now += 1
        for event in sent:
            self.hub.apply(SOURCE, event, self.now)

    def add(self, kind, level, unit="quote"):
        return self.alerts.add(Alert(KEY, kind, D(level), unit), self.hub)

    def tick(self, *prices, history=False):
        for price in prices:
            self.send(events.TickerUpdate(KEY, Ticker(self.now, D(price)), history))

    def trade(self, *pairs, history=False, ago=0):
        trades = [Trade(str(n := next(self._ids)), self.now - ago, D(p), D(q), "buy", n) for p, q in pairs]
        self.send(events.TradesUpdate(KEY, trades, history))

    def quote(self, bid, ask):
        self.send(events.BookSnapshot(KEY, [(bid, "1")], [(ask, "1")], streamed=True))

    @property
    def values(self):
        return [firing.value for firing in self.fired]


@pytest.fixture
def bench():
    return Bench()


@pytest.mark.parametrize(("level", "path", "at"), [(105, (104, 105, 104, 106), 105), (95, (110, 96, 90, 99, 90), 90)])
def test_a_price_alert_fires_once_on_reaching_its_level(bench, level, path, at):
    bench.tick(100)
    bench.add("price", level)
    bench.tick(*path)
    assert [(firing.value, firing.unseen) for firing in bench.fired] == [(at, False)]
    assert bench.alerts.wants == {}


def test_the_first_live_price_only_says_which_side_the_market_is_on(bench):
    bench.add("price", 105)
    bench.tick(105, 110, 120)
    assert bench.fired == []
    bench.tick(104)
    assert bench.values == [104]


def test_a_stale_price_is_no_starting_point(bench):
    bench.tick(100)
    bench.send(events.LinkChanged(STALE))
    bench.add("price", 105)
    bench.connect()
    bench.tick(110)
    assert bench.fired == []


def test_backfill_stale_data_and_late_trades_fire_nothing(bench):
    bench.trade((100, "0.1"))
    bench.quote("99", "100")
    for kind, level in (("price", 105), ("spread", 5), ("trade", 1000)):
        bench.add(kind, level)
    bench.trade((110, "0.1"), ago=60)
    bench.trade((110, 50), history=True)
    bench.tick(110, history=True)
    bench.send(events.LinkChanged(STALE))
    bench.tick(111)
    bench.trade((111, 50))
    bench.quote("90", "110")
    assert bench.fired == []


def test_a_level_crossed_in_an_outage_is_told_by_the_first_live_price(bench):
    bench.tick(100)
    bench.add("price", 105)
    bench.send(events.Disconnected())
    bench.connect()
    assert bench.fired == []
    bench.tick(107)
    assert [(firing.value, firing.unseen) for firing in bench.fired] == [(107, True)]


def test_a_wick_inside_one_batch_of_trades_counts(bench):
    bench.tick(100)
    bench.add("price", 105)
    bench.trade((104, 1), (106, 1), (103, 1))
    assert bench.values == [106]


def test_a_seek_is_no_crossing(bench):
    bench.tick(100)
    bench.add("price", 105)
    bench.hub.stores = Hub(["binance"]).stores
    bench.connect()
    bench.tick(110)
    assert bench.fired == []


def test_a_spread_must_narrow_before_it_fires_and_does_not_storm(bench):
    bench.quote("99", "101")
    bench.add("spread", 100, "bp")
    bench.quote("98", "102")
    assert bench.fired == []
    for _ in range(5):
        bench.quote("99.9", "100.1")
        bench.quote("99.5", "100.5")
    assert bench.values == [100]
    bench.now += QUIET_SECONDS
    bench.quote("99", "101")
    assert len(bench.fired) == 1
    bench.quote("99.9", "100.1")
    bench.quote("99", "101")
    assert (bench.fired[1].value, bench.fired[1].skipped) == (200, 4)


@pytest.mark.parametrize(("level", "unit", "value"), [(5, "base", 7), (500, "quote", 700)])
def test_large_trades_are_told_by_the_largest_and_the_rest_counted(bench, level, unit, value):
    bench.add("trade", level, unit)
    bench.trade((100, "4.99"))
    bench.trade((100, 5), (100, 7))
    bench.trade((100, 9))
    assert [(firing.value, firing.skipped) for firing in bench.fired] == [(value, 1)]


def test_each_kind_asks_only_for_what_it_needs(bench):
    wanted = []
    for kind in ("price", "trade", "spread"):
        bench.add(kind, 1)
        wanted.append(bench.alerts.wants[KEY])
    assert wanted == [Want(), Want(trades=True), Want(book=True, trades=True)]


def test_setting_an_alert_again_starts_it_afresh(bench):
    bench.tick(100)
    bench.add("price", 105)
    bench.tick(106)
    again = bench.add("price", "105.0").alert
    assert (len(bench.state.alerts), again.direction, again.fired) == (1, "down", None)


def test_alerts_outlive_the_run_with_whatever_else_was_stored(tmp_path):
    foreign = {"kind": "funding", "market": KEY, "level": "1"}
    entries = {"a": STORED | {"colour": "red"}, "b": foreign, "c": STORED | {"market": "other:X"}}
    (tmp_path / "state.json").write_text(json.dumps({"version": 1, "alerts": entries}))
    bench = Bench(State.open(tmp_path))
    bench.tick(106)
    bench.state.close()
    assert [firing.unseen for firing in bench.fired] == [True]
    later = Bench(State.open(tmp_path))
    later.tick(100, 110)
    assert (later.fired, later.alerts.unreadable) == ([], ["b", "c"])
    assert later.state.alerts == entries | {"a": entries["a"] | {"fired": "1970-01-01T00:16:42Z"}}


@pytest.mark.parametrize(
    "damage",
    [
        {"level": 1.5},
        {"level": "NaN"},
        {"level": "-1"},
        {"kind": []},
        {"unit": "bp"},
        {"market": 7},
        {"market": "binance"},
        {"direction": "sideways"},
        {"fired": "yesterday"},
        {"fired": 5},
    ],
)
def test_a_damaged_entry_is_not_guessed_at(damage):
    assert read_alert(STORED).stored() == STORED
    assert read_alert(STORED | damage) is None
