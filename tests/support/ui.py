"""Runs the terminal on made-up data with a clock that stands still.

async def test_grouping():
    async with terminal(BTC, size=(160, 48)) as ui:
        await ui.press("2", "+")
        await ui.send(events.BookDelta(BTC, [("91493.10", "2")], []))
        assert "91,493.10" in ui.text()
        ui.assert_snapshot("ladder_btc")  # UPDATE_SNAPSHOTS=1 writes tests/ui/snapshots/ladder_btc.txt
        ui.picture("ladder.png")
"""

import asyncio
import gc
import os
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from unittest import mock

from tests.support import ui_data
from tests.support.ui_data import NOW, SAMPLES
from tui.model import events
from tui.model.events import Source
from tui.model.market import venue_of
from tui.model.status import LIVE, Health, Status
from tui.settings.schema import Settings, VenueSettings
from tui.settings.state import State
from tui.stores.hub import Hub
from tui.ui import appearance
from tui.ui.app import TerminalApp
from tui.ui.look import Depth
from tui.venues import VENUES

SNAPSHOTS = Path(__file__).parent.parent / "ui" / "snapshots"
NO_KEY = Health(Status.OFFLINE, "no API key", "Add one with: stabyl-tui keys set")


class FakeFeeds:
    """Answers each want at once with the sample data. With `seeded=False` it goes live and sends nothing."""

    def __init__(self, seeded=True, accounts=True):
        self.hub = Hub(VENUES)
        self.time = NOW
        self.seeded = seeded
        self.accounts = accounts
        self.wants = {}
        self.watched_accounts = []
        self.reconnected = []
        self.unreachable = {}
        """Venue to the FeedError that loading its markets raises."""

    def now(self):
        return self.time

    async def run(self):
        await asyncio.Event().wait()

    def send(self, event, venue=None, role=None):
        """A market event finds its own venue."""
        role = role or ("account" if isinstance(event, events.AccountEvent) else "market")
        self.hub.apply(Source(venue or venue_of(event.market), role), event, self.time)

    def watch(self, wants):
        before, self.wants = self.wants, dict(wants)
        for venue in dict.fromkeys(map(venue_of, [*wants, *before])):
            if not self.hub.link(Source(venue, "market")).started:
                self._list(venue)
                self.send(events.LinkChanged(LIVE), venue)
            self.send(events.Watching({key: want for key, want in wants.items() if venue_of(key) == venue}), venue)
        for key, want in wants.items():
            if self.seeded and key in SAMPLES and before.get(key) != want:
                for event in ui_data.market_events(key, want):
                    self.send(event)

    def watch_accounts(self, venues):
        self.watched_accounts = venues
        for venue in venues:
            held = ui_data.account_events(venue) if self.accounts and self.seeded else []
            for event in held:
                self.send(event, venue)
            self.send(events.LinkChanged(LIVE if held else NO_KEY, bool(held)), venue, "account")

    async def load_markets(self, venue):
        if venue in self.unreachable:
            raise self.unreachable[venue]
        self._list(venue)

    def reconnect(self, source):
        self.reconnected.append(source)

    def _list(self, venue):
        if venue not in self.unreachable and not self.hub.catalog.listings[venue]:
            self.send(events.MarketsListed([s.market for s in SAMPLES.values() if s.market.venue == venue]), venue)


def default_settings(**changes):
    venues = {}
    for name, venue in VENUES.items():
        environment, urls = next(iter(venue.schema.environments.items()))
        options = {key: option.default for key, option in venue.schema.options.items()}
        venues[name] = VenueSettings(name, environment, dict.fromkeys(urls, "http://127.0.0.1:9"), options)
    return Settings(**{"venues": venues, "time_zone": "UTC", **changes})


def screen_strips(app):
    """The cells of the screen as Textual composes them, dialogs included."""
    with app._context():
        update = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
    return [[segment for strip in line for segment in strip] for line in update.strips]


class Ui:
    def __init__(self, app, pilot):
        self.app = app
        self.pilot = pilot
        self.desk = app.desk
        self.feeds = app.desk.feeds

    async def settle(self):
        """Lets messages, layout and painting finish, without waiting on real time."""
        calm_rounds = 0
        while calm_rounds < 3 and not self.app._exception:
            screen = self.app.screen
            self.app.painter.hurry()
            await self.pilot._wait_for_screen()
            self.app.screen._on_timer_update()
            busy = self.app.screen is not screen or not (self.app.may_write or self.app._exit)
            calm_rounds = 0 if busy else calm_rounds + 1
        await asyncio.sleep(0)

    async def press(self, *keys):
        """Characters (`+`, `G`) or Textual's names (`enter`, `ctrl+p`)."""
        with mock.patch("textual.app.wait_for_idle", lambda *_: asyncio.sleep(0)):
            for key in keys:
                await self.app._press_keys([key])
                await self.settle()

    async def type(self, text):
        await self.press(*("space" if char == " " else char for char in text))

    async def click(self, text):
        """Clicks where `text` first shows."""
        await self.pilot.click(offset=self.find(text))
        await self.settle()

    async def send(self, *sent, venue=None, role=None):
        for event in sent:
            self.feeds.send(event, venue, role)
        await self.settle()

    async def advance(self, seconds):
        self.feeds.time += seconds
        await self.settle()

    async def resize(self, width, height):
        await self.pilot.resize_terminal(width, height)
        await self.settle()

    def lines(self, widget=None):
        """Of the whole screen, or of one widget (given as itself, its class or a selector)."""
        lines = ["".join(segment.text for segment in line) for line in screen_strips(self.app)]
        if widget is not None:
            region = (self.app.screen.query_one(widget) if isinstance(widget, str | type) else widget).region
            lines = [line[region.x : region.right] for line in lines[region.y : region.bottom]]
        return [line.rstrip() for line in lines]

    def text(self, widget=None):
        return "\n".join(self.lines(widget))

    def find(self, text):
        """The column and line where `text` first shows."""
        found = [(line.index(text), y) for y, line in enumerate(self.lines()) if text in line]
        assert found, f"{text!r} is not on the screen:\n{self.text()}"
        return found[0]

    def style_of(self, text):
        """The style of the first cell of `text`, to compare with `desk.look.style(...)`."""
        x, y = self.find(text)
        return [segment.style for segment in screen_strips(self.app)[y] for _ in segment.text][x]

    def assert_snapshot(self, name, widget=None):
        path, text = SNAPSHOTS / f"{name}.txt", self.text(widget) + "\n"
        if os.environ.get("UPDATE_SNAPSHOTS"):
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
        assert text == path.read_text(encoding="utf-8"), "Run with UPDATE_SNAPSHOTS=1 if the change is meant."

    def picture(self, path):
        from tests.support.pictures import save_picture

        save_picture(screen_strips(self.app), path)


@contextmanager
def _rare_collections():
    """Composing whole screens makes so many objects that the collector would take a quarter of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@asynccontextmanager
async def terminal(
    market=None, *, size=(160, 48), feeds=None, state=None, typed=(), depth=Depth.TRUECOLOR, theme=None,
    simulated=True, vault=None, **settings,
):  # fmt: skip
    """`market` is the key to open on, and `typed` the command line's markets. Other keywords are settings."""
    state = state or State.open(None)
    if market:
        state.put("market", market)
    with mock.patch.object(appearance, "colour_depth", return_value=depth):
        app = TerminalApp(
            feeds or FakeFeeds(), default_settings(**settings), state, list(typed), vault, simulated, theme
        )
    with _rare_collections():
        async with app.run_test(size=size) as pilot:
            waits = [asyncio.ensure_future(event.wait()) for event in (app.started, app._exception_event)]
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
            for wait in waits:
                wait.cancel()
            ui = Ui(app, pilot)
            await ui.settle()
            yield ui
