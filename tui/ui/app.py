"""The terminal: it ties the desk, the screens, the keys and the paint clock together."""

import asyncio
import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual import events
from textual.actions import SkipAction
from textual.notifications import SeverityLevel

from tui.settings.schema import Settings
from tui.settings.state import State
from tui.ui import appearance
from tui.ui.actions import ACTIONS
from tui.ui.desk import Desk
from tui.ui.key_order import caught_up, handlers_of
from tui.ui.keymap import Keymap
from tui.ui.lifecycle import GuardedApp
from tui.ui.opening import open_markets, prepare_desk, seed_watchlist
from tui.ui.painter import Painter
from tui.ui.screens.base import DeskScreen
from tui.ui.screens.table import SCREENS, ScreenEntry
from tui.ui.services import start_services
from tui.ui.surface import Surface
from tui.ui.themes import Theme
from tui.ui.widgets.canvas import Canvas
from tui.ui.widgets.notices import COLOURS, MOST_NOTICES, Notice
from tui.workers.feeds import Feeds

if TYPE_CHECKING:
    from tui.settings.vault import Vault
    from tui.ui.alerting import Alerting

_NOTICE_SECONDS = {"information": 4.0, "warning": 12.0, "error": 12.0}


def _build(entry: ScreenEntry) -> DeskScreen:
    screen: DeskScreen = pkgutil.resolve_name(entry.path)(name=entry.name)
    return screen


class TerminalApp(GuardedApp):
    """`markets` are as the user typed them. A bad theme or keymap raises UserError before anything is drawn."""

    TITLE = "stabyl-tui"
    DEFAULT_MODE = SCREENS[0].name
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        feeds: Feeds,
        settings: Settings,
        state: State,
        markets: list[str],
        vault: "Vault | None" = None,
        simulated: bool = False,
        theme: str | None = None,
    ) -> None:
        super().__init__(ansi_color=True)
        self.animation_level = "none"
        self.keymap = Keymap(settings)
        depth = appearance.colour_depth(self.console.color_system, self.no_color)
        seed_watchlist(state, simulated)
        self.desk = Desk(feeds, settings, state, appearance.first_look(settings, state, theme, depth), vault, simulated)
        self.painter = Painter(self._paint, settings.max_fps, feeds.now)
        self.surface = Surface(self)
        self.notices: list[Notice] = []
        self.started = asyncio.Event()
        """Set once the first frame is drawn and the feeds are running."""
        self._typed_markets = markets
        prepare_desk(self.desk, markets)
        self.desk.on_change = self.painter.hurry
        self._use_textual_theme()
        self.stylesheet.set_variables(self.get_css_variables())
        for key in self.keymap.actions:
            # With priority, each key is done before the next is routed, so `/` and then `q` types a q.
            self._bindings.bind(key, f"press({key!r})", priority=True)
        for entry in SCREENS:
            self.add_mode(entry.name, partial(_build, entry))

    @cached_property
    def alerting(self) -> "Alerting":
        from tui.ui.alerting import Alerting

        return Alerting(self)

    def on_ready(self) -> None:
        self.call_after_refresh(self._start)

    def on_unmount(self) -> None:
        self.painter.stop()
        self.desk.state.on_problem = None

    async def show_screen(self, name: str) -> None:
        if name != self.current_mode:
            with self.batch_update():
                await self.switch_mode(name)
                await self.screen_is_ready()
            self.screen.refresh()

    def perform(self, id: str) -> None:
        """Does an action, first going to a screen where it works."""
        self.call_later(self.perform_now, id)

    async def perform_now(self, id: str) -> None:
        """As `perform`, but ahead of any keys that wait. Only from the app's own message loop."""
        action = ACTIONS[id]
        if action.screens and self.screen.name not in action.screens:
            await self._call(partial(self.show_screen, action.screens[0]))
        if isinstance(screen := self.screen, DeskScreen) and (handler := screen.handler(action)):
            await self._call(handler)

    async def on_event(self, event: events.Event) -> None:
        handlers = handlers_of(event, self.screen) if isinstance(event, events.Key) and not event.is_forwarded else []
        await super().on_event(event)
        for node in handlers:
            await caught_up(node)

    async def action_press(self, key: str) -> None:
        if not isinstance(screen := self.screen, DeskScreen):
            raise SkipAction
        for action in self.keymap.actions[key]:
            if action.id == "cancel":
                self.clear_notifications()
            if handler := screen.handler(action):
                await self._call(handler)
                return
        raise SkipAction

    def notify(
        self,
        message: str,
        *,
        title: str = "",
        severity: SeverityLevel = "information",
        timeout: float | None = None,
        markup: bool = False,
    ) -> None:
        """Shows `message` for a few seconds. It is never read as markup. Safe to call from any thread."""
        notice = Notice(f"{title}: {message}" if title else message, COLOURS[severity])
        self.call_later(self._show_notice, notice, timeout or _NOTICE_SECONDS[severity])

    def clear_notifications(self) -> None:
        self.notices = []
        self.painter.hurry()

    def use_theme(self, theme: Theme) -> None:
        look = self.desk.look
        self.desk.look = replace(look, theme=appearance.fitted(theme, look.depth))
        self._use_textual_theme()
        self.desk.changed()

    def _use_textual_theme(self) -> None:
        theme = appearance.textual_theme(self.desk.look)
        self.register_theme(theme)
        self.theme = theme.name

    def _start(self) -> None:
        feeds = self.desk.feeds
        self.painter.start()
        feeds.hub.observe(self.painter.wake)
        start_services(self)
        self.run_worker(feeds.run(), "feeds")
        self.desk.start()
        if self._typed_markets:
            self.run_worker(open_markets(self, self._typed_markets), "markets")
        self.started.set()

    async def _call(self, handler: Callable[[], object]) -> None:
        version = self.desk.version
        if inspect.isawaitable(result := handler()):
            await result
        await self.screen_is_ready()
        pane = getattr(handler, "__self__", None)
        if isinstance(pane, Canvas) and self.desk.version == version and self.started.is_set():
            # The pane that took the key answers at once, without waiting for a busy market's other panes.
            self._paint(only=pane)
            self.painter.wake()
        else:
            self.painter.hurry()

    def _show_notice(self, notice: Notice, seconds: float) -> None:
        self.notices = [*(held for held in self.notices if held.text != notice.text), notice][-MOST_NOTICES:]
        self.set_timer(seconds, partial(self._drop_notice, notice))
        self.painter.hurry()

    def _drop_notice(self, notice: Notice) -> None:
        self.notices = [held for held in self.notices if held is not notice]
        self.painter.hurry()

    def _paint(self, only: Canvas | None = None) -> None:
        if self.is_backed_up:
            self.painter.wake()
            return
        try:
            self.write_cells(self.surface.paint(self.may_write, only))
        except Exception as error:
            self.painter.stop()
            self._handle_exception(error)
