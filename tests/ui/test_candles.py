import re
from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PEPE, PERPETUAL, candles
from tui.model import events
from tui.model.account import Fill, Position
from tui.model.market_data import Candle, Trade
from tui.model.status import LIVE, Health, Status
from tui.ui.charts import candle_chart
from tui.ui.charts.candles import CandlesPane

MINUTE = NOW // 60 * 60
HISTORY = candles(BTC, "1m").candles


def candle(minutes_ago, prices="100 104 98 102", volume=1):
    return Candle(MINUTE - 60 * minutes_ago, *map(D, prices.split()), D(volume))


def chart(ui):
    return ui.text(CandlesPane)


def figures(ui):
    return " ".join(ui.lines(CandlesPane)[1].split())


def body_columns(ui):
    return sorted({x for line in ui.lines(CandlesPane)[2:-4] for x, glyph in enumerate(line) if glyph == "█"})


async def show(ui, *shown):
    await ui.press("4")
    await ui.send(events.CandlesUpdate(BTC, "1m", shown, history=True))


@pytest.mark.parametrize(("market", "size"), [(NGN, (80, 24)), (PERPETUAL, (160, 48))])
async def test_snapshot(market, size):
    async with terminal(market, size=size) as ui:
        await ui.press("4")
        ui.assert_snapshot(f"candles_{size[0]}x{size[1]}", CandlesPane)


async def test_the_crosshair_shows_a_candles_figures_and_the_users_fills():
    async with terminal(NGN, size=(100, 24)) as ui:
        await ui.press("4", "z", *["left"] * 5, "l")
        assert figures(ui) == "O 1,647.33 H 1,648.48 L 1,646.57 C 1,648.05 ▲ +0.04% V 30.08K"
        assert "▲ bought 50.00 at 1,649.00" in chart(ui) and "Wed 14 Jan 10:27" in chart(ui)
        await ui.press("pageup", "pageup")
        assert "past" in chart(ui) and "Wed 14 Jan 08:59" in chart(ui)
        await ui.press(*["pagedown"] * 3, "escape")
        assert "past" not in chart(ui) and "Wed" not in chart(ui)
        await ui.pilot.click(offset=(ui.find("10:15")[0] + 2, 8))
        await ui.settle()
        assert "Wed 14 Jan 10:15" in chart(ui)


async def test_the_crosshair_takes_the_keys_on_the_overview():
    async with terminal(BTC) as ui:
        await ui.press("z", "left")
        assert "Wed 14 Jan 10:30" in chart(ui)


async def test_panning_loads_older_candles_until_there_are_none():
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, *HISTORY[-70:])
        assert ui.feeds.wants[BTC].older is None
        await ui.press("pageup", "pageup")
        assert ui.feeds.wants[BTC].older == ("1m", HISTORY[-70].time) and "loading older candles" in chart(ui)
        pointed = figures(ui)
        await ui.send(events.CandlesUpdate(BTC, "1m", HISTORY[-140:-70], history=True))
        assert ui.feeds.wants[BTC].older is None and figures(ui) == pointed
        await ui.press(*["pageup"] * 4)
        await ui.send(events.CandlesUpdate(BTC, "1m", [], history=True))
        assert ui.feeds.wants[BTC].older is None and "no older candles" in chart(ui)
        await ui.press("c")
        assert "C 91,493.10" in figures(ui) and "past" not in chart(ui)


async def test_zoom_interval_and_ema_keys():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.press("4")
        usual = chart(ui)
        await ui.press("+")
        assert "███" in chart(ui) and "██" not in usual
        await ui.press("-", "-")
        assert "┃" in chart(ui) and "09:30" in chart(ui)
        await ui.press("up", "left", "right")
        assert chart(ui) == usual
        await ui.press("e")
        assert re.search("EMA 20 91,.*[⠁-⣿]", usual, re.DOTALL) and not re.search("EMA|[⠁-⣿]", chart(ui))
        await ui.press("i")
        assert f"Candles  {ui.desk.interval}" in chart(ui) and ui.desk.interval != "1m"


async def test_vwap_waits_for_the_whole_day():
    async with terminal(BTC, size=(100, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(1, "100 100 100 100", 2), candle(0, "110 110 110 110"))
        await ui.press("V")
        assert "VWAP UTC day loading" in chart(ui) and not re.search("[⠁-⣿]", chart(ui))
        await show(ui, candle(631, "90 90 90 90"))
        assert "VWAP UTC day 100.00" in chart(ui) and re.search("[⠁-⣿]", chart(ui))
        await show(ui, candle(631, "90 90 90 90", 997))
        assert "VWAP UTC day 90.04" in chart(ui) and re.search("↓ +VWAP", chart(ui))


async def test_a_thin_market_shows_its_gaps_and_panning_crosses_a_long_one():
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(5000, "50 54 48 52"), candle(20), candle(3), candle(2))
        first, second, third = body_columns(ui)
        assert (second - first, third - second) == (34, 2)
        await ui.press("pageup")
        assert "C 52.00" in figures(ui)
        await ui.press("pagedown", "pagedown", "pagedown")
        assert body_columns(ui) == [first, second, third]


@pytest.mark.parametrize("error", [-30, 30, -86_400, 86_400])
async def test_a_wrong_clock_never_hides_the_newest_candle(error):
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await ui.advance(error)
        await show(ui, candle(500), candle(0, "100 104 98 103"))
        assert len(body_columns(ui)) == 1 and "C 103.00" in figures(ui)


async def test_one_flat_candle():
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(0, "100 100 100 100", 0))
        assert any("━━━━━" in line and line.endswith("100.00") for line in ui.lines())
        assert "100.01" in chart(ui) and "99.99" in chart(ui)


async def test_a_tick_redraws_one_candle_and_leaves_the_axis_still(monkeypatch):
    async with terminal(BTC) as ui:
        await ui.press("4")
        await ui.advance(6)  # Until the sample's last trades no longer set the close.
        before, drawn, draw = ui.lines(CandlesPane), [], candle_chart.draw_candle
        monkeypatch.setattr(candle_chart, "draw_candle", lambda *given: drawn.append(given[3]) or draw(*given))
        ticked = replace(HISTORY[-1], close=D("91493.55"), volume=HISTORY[-1].volume + 1)
        await ui.send(events.CandlesUpdate(BTC, "1m", [ticked]))
        assert drawn == [ticked] and [line[:140] for line in ui.lines(CandlesPane)[2:]] == [
            old[:140] for old in before[2:]
        ]
        await ui.send(events.TradesUpdate(BTC, [Trade("new", NOW, D("91494.77"), D(1), "buy")]))
        assert any("╌" in line and line.endswith("91,494.77") for line in ui.lines(CandlesPane))


async def test_the_newest_candle_reaches_trades_that_the_venue_has_not_summed_up_yet():
    def trade(seconds_ago, price):
        return Trade(price, NOW - seconds_ago, D(price), D(1), "sell")

    async with terminal(BTC, feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(1), candle(0))
        await ui.send(events.TradesUpdate(BTC, [trade(6, "80"), trade(2, "107"), trade(1, "95"), trade(0, "96")]))
        assert figures(ui) == "O 100.00 H 107.00 L 95.00 C 96.00 ▼ -4.00% V 1.000"
        line = next(line for line in ui.lines(CandlesPane) if "╌" in line)
        assert line.endswith("96.00") and set(line) & set("█▀▄┃╹╿")
        await ui.send(events.StreamStopped(BTC, "trades", "no trades arrive"))
        assert figures(ui).startswith("O 100.00 H 104.00 L 98.00 C 102.00")
        await ui.send(events.StreamStopped(BTC, "trades", ""))
        assert "C 96.00" in figures(ui)
        await ui.advance(6)
        assert figures(ui).startswith("O 100.00 H 104.00 L 98.00 C 102.00")


async def test_in_a_burst_the_newest_candle_reads_only_the_last_100_trades():
    burst = [Trade(str(n), NOW, D(200 - n), D(1), "sell", n) for n in range(101)]
    async with terminal(BTC, feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(1), candle(0))
        await ui.send(events.TradesUpdate(BTC, burst))
        assert figures(ui).startswith("O 100.00 H 199.00 L 98.00 C 100.00")


async def test_a_trade_of_the_next_period_leaves_the_newest_candle_alone():
    async with terminal(BTC, feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(2), candle(1))
        await ui.send(events.TradesUpdate(BTC, [Trade("next", NOW, D(110), D(1), "buy")]))
        assert figures(ui).startswith("O 100.00 H 104.00 L 98.00 C 102.00") and "110.00" in chart(ui)


async def test_the_users_marks_and_the_candles_dim_apart():
    lost = Health(Status.STALE, "the connection closed")
    async with terminal(PERPETUAL) as ui:
        await ui.press("4")
        look, line = ui.desk.look, ui.lines()[ui.find("long 0.004 entry")[1]]
        assert line.endswith("91,400.0") and "▲" in line and ui.style_of("long 0.004") == look.style("mine")
        await ui.send(events.LinkChanged(lost), venue="toobit", role="account")
        assert ui.style_of("long 0.004") == look.dimmed.style("mine") and ui.style_of("91,407.2") == look.style("up")
        await ui.send(events.StreamStopped(PERPETUAL, "candles", "the candles stopped"))
        assert "stale" in chart(ui) and ui.style_of("91,407.2") == look.dimmed.style("up")


async def test_a_venue_without_market_data_shows_the_users_fills():
    async with terminal(AAPL, size=(80, 24)) as ui:
        await ui.press("4", "z", "left", "+", "V")
        await ui.send(events.LinkChanged(LIVE), venue="clearstreet", role="account")
        assert "Clear Street has no market data" in chart(ui)
        fill, position = Fill("1", "1", AAPL, NOW, "sell", D("231.5"), D(40)), Position(AAPL, "short", D(40), D(231))
        await ui.send(events.FillsUpdate([fill]), events.PositionsUpdate([position]), venue="clearstreet")
        assert "no market data" in chart(ui) and "last ▼ sold 40 at 231.50" in chart(ui)
        assert re.search("▼─* 231.50", chart(ui)) and re.search("short 40 entry.*↓231.00", chart(ui))
        pane = ui.app.screen.query_one(CandlesPane)
        assert all(pane.rows(width, height) for width in (1, 3, 9, 90) for height in range(1, 9))


async def test_a_replay_says_which_intervals_it_has():
    feeds = FakeFeeds(seeded=False)
    async with terminal(BTC, size=(80, 24), feeds=feeds) as ui:
        await show(ui, candle(0))
        ui.desk.want("recording", dict(feeds.wants))
        feeds.seek = None
        await ui.press("i")
        assert re.search("only what was recorded.* it has 1m: press i", " ".join(chart(ui).split()))


async def test_an_unknown_market_is_explained_and_takes_every_key():
    async with terminal(size=(100, 24), typed=["binance:BTC/USDX"]) as ui:
        await ui.press("4", "z", "left", "+", "V", "c")
        assert "BTC/USDT" in chart(ui) and "█" not in chart(ui)
        await ui.press("6", "left", "i", "+", "up", "F", "c")
        assert "BTC/USDT" in ui.text("#flow")


async def test_the_table_is_exact():
    async with terminal(BTC, feeds=FakeFeeds(seeded=False)) as ui:
        await show(ui, candle(0, volume="0.123456789012"))
        _, rows = ui.app.screen.query_one(CandlesPane).table()
        assert rows == [["2026-01-14T10:31:00Z", 100, 104, 98, 102, D("0.123456789012"), None]]


@pytest.mark.parametrize("ascii_only", [False, True])
async def test_any_size_and_any_price_is_survived(ascii_only):
    async with terminal(PEPE, size=(80, 24), ascii_only=ascii_only) as ui:
        await ui.press("4", "V", "z")
        assert chart(ui).isascii() == ascii_only and "?" not in chart(ui)
        await ui.send(
            events.CandlesUpdate(PEPE, "1m", [candle(3, "0 1e39 0 1e-30", "1e39"), candle(2, "5 1 9 7")], True)
        )
        pane = ui.app.screen.query_one(CandlesPane)
        for width in (1, 2, 3, 7, 20, 81):
            for height in (1, 2, 3, 4, 6, 9, 30):
                assert len(pane.rows(width, height)) == height
                pane.do_left()
                pane.do_zoom_in()
