from decimal import Decimal as D

import pytest

from tests.venues.o2 import samples
from tests.venues.o2.samples import BAR, KEY, NOW, TICKER, TRADE, bars, decoded, pushed, reply, trades
from tui.model.events import EndLink, Malformed, Pong, VenueError
from tui.model.market_data import Candle, Ticker, Trade
from tui.venues.o2.decoder import BARS_AGAIN, OLDER_BARS
from tui.venues.o2.units import seconds


def tape(*frames, **options):
    return decoded(*frames, **options).hub.market(KEY).tape.trades


def candles(*frames):
    return decoded(*frames).hub.market(KEY).candles("1m")


def trade(second, price=95, size=1):
    raw = {"price": str(price * 10**6), "quantity": str(size * 10**9), "timestamp": int((NOW + second) * 1000)}
    return TRADE | raw | {"trade_id": str(second)}


def prompt(second, price=95, size=1):
    return trades(trade(second, price, size), time=NOW + second)


def test_every_sample_decodes():
    pipeline = decoded()
    assert [event for frame in samples.FRAMES for event in pipeline.feed(frame) if isinstance(event, Malformed)] == []


def test_the_market_list():
    [market] = samples.MARKETS
    assert (market.key, market.native, market.tick, market.step) == (KEY, samples.MARKET_ID, D("0.01"), D("0.001"))


@pytest.mark.parametrize("stamp", [1767225600, "1767225600000", "1767225600000000", 1767225600 * 10**9, "1767225600.0"])
def test_a_times_unit_is_told_by_its_size(stamp):
    assert seconds(stamp) == NOW


@pytest.mark.parametrize("action", ["subscribe_trades", "trades"])
def test_a_trade_gets_the_aggressors_side(action):
    assert tape(trades(TRADE, action=action)) == [Trade("0xa/0xb", NOW + 0.123, D("95.05"), D("0.1"), "sell")]


@pytest.mark.parametrize(
    ("setting", "sides"),
    [("maker", ["sell", "sell"]), ("taker", ["buy", "buy"]), ("taker_on_socket", ["sell", "buy"])],
)
def test_the_setting_for_the_documentations_reading(setting, sides):
    frames = reply("trades", {"trades": [trade(1)]}), prompt(2)
    assert [row.side for row in tape(*frames, trade_side=setting)] == sides


def test_loaded_trades_of_one_moment_keep_their_order_and_count_once():
    first, second = TRADE | {"trade_id": "z"}, TRADE | {"trade_id": "a", "side": "neither"}
    rows = tape(reply("trades", {"trades": [second, first]}, direction="desc"), trades(second))
    assert [(row.id, row.side) for row in rows] == [("z", "sell"), ("a", None)]


def test_the_ticker():
    ticker = decoded(reply("markets/ticker", [TICKER])).hub.market(KEY).ticker.current
    assert ticker == Ticker(NOW + 0.123, D("95.05"), D(90), D(96), D(89), D("12.5"), D("1187.5"), D(95), None)
    assert decoded().feed(reply("markets/ticker", [])) == []


def test_a_bar_adds_both_volumes_and_an_empty_one_is_left_out():
    empty = dict.fromkeys(BAR, "0") | {"timestamp": "1767225540000"}
    assert candles(bars(BAR, empty)).candles == [Candle(NOW, D(95), D(96), D(94), D("95.5"), D(2))]


def test_trades_move_the_newest_candle_and_open_the_next_each_once():
    series = candles(bars(BAR, time=NOW + 1), prompt(2, 97), prompt(2, 97), prompt(61, 93), prompt(62, 94, 2))
    assert series.candles == [Candle(NOW, 95, 97, 94, 97, 3), Candle(NOW + 60, 93, 94, 93, 94, 3)]


@pytest.mark.parametrize(
    "frames",
    [
        [prompt(1), bars(BAR, time=NOW + 2)],
        [prompt(0), bars(BAR, time=NOW + 2), trades(trade(1), time=NOW + 3)],
        [prompt(0), bars(BAR, time=NOW + 2), trades(trade(2), time=NOW + 3)],
        [reply("trades", {"trades": [trade(1)]}), bars(BAR, time=NOW + 2), trades(trade(1), time=NOW + 3)],
    ],
    ids=["streamed first", "streamed late", "made with the bar", "loaded, then streamed"],
)
def test_a_trade_that_the_bar_holds_is_not_added_again(frames):
    assert candles(*frames).candles[-1].volume == 2


def test_a_slow_answer_loses_no_trade_that_it_cannot_hold():
    series = candles(prompt(58, 99), prompt(59, 95), prompt(61, 98), bars(BAR, time=NOW + 62))
    assert series.candles == [Candle(NOW, 95, 99, 94, 95, 4), Candle(NOW + 60, 98, 98, 98, 98, 1)]


def test_a_new_reading_brings_in_a_lost_trade_and_an_old_one_takes_nothing_away():
    start = bars(BAR, time=NOW + 1), prompt(2)
    assert candles(*start, bars(BAR, tag=BARS_AGAIN, time=NOW + 3), prompt(4)).candles[-1].volume == 4
    fuller = BAR | {"sell_volume": "8500000000"}
    assert candles(*start, bars(fuller, tag=BARS_AGAIN, time=NOW + 3), prompt(4)).candles[-1].volume == 11


def test_only_an_empty_page_of_older_bars_ends_history():
    assert not candles(bars(BAR), bars(tag=BARS_AGAIN)).exhausted
    assert candles(bars(BAR), prompt(1), bars(tag=OLDER_BARS)).exhausted


@pytest.mark.parametrize("role", ["market", "account"])
@pytest.mark.parametrize(
    ("message", "event"),
    [
        ("PONG", Pong()),
        ({"error": "expected value at line 1 column 1"}, VenueError("O2 says: expected value at line 1 column 1")),
        ({"error": "Invalid subscription frequency: 2s"}, VenueError("O2 says: Invalid subscription frequency: 2s")),
        (
            {"error": "Cannot subscribe to more than 10 topics at once"},
            VenueError("O2 says: Cannot subscribe to more than 10 topics at once"),
        ),
        ({"error": "Client is inactive"}, EndLink("O2 says: Client is inactive")),
        ({"code": 6000, "message": "Already subscribed"}, VenueError("O2 says: Already subscribed (code 6000)")),
        ({"action": "error"}, VenueError("O2 says: an error")),
    ],
)
def test_pongs_and_errors(role, message, event):
    assert decoded().feed(pushed(message, role)) == [event]


def test_a_region_block_ends_the_link_for_good_and_a_failed_account_subscription_for_now():
    assert decoded().feed(pushed({"code": 1004}))[0].refused
    assert decoded().feed(pushed({"code": 6001}, "account")) == [EndLink("O2 says: an error (code 6001)")]
