"""What the user is looking at, and the data that it calls for. Every pane reaches it as `self.desk`."""

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from tui.model.market import TICKER_ONLY, Market, Want, Wants, everything, venue_of
from tui.model.status import Health
from tui.model.times import DEFAULT_INTERVAL
from tui.settings.schema import Settings
from tui.settings.state import State
from tui.stores.account import AccountStore
from tui.stores.hub import Hub
from tui.stores.market import MarketStore
from tui.ui.look import Look
from tui.venues import DEFAULT_MARKET, VENUES
from tui.workers.feeds import Feeds

if TYPE_CHECKING:
    from tui.settings.vault import Vault

KEPT_WARM = 3


@lru_cache(maxsize=1024)
def has_market_data(key: str) -> bool:
    venue = VENUES.get(venue_of(key))
    return venue is not None and venue.has_market_data


def _by_venue(keys: list[str]) -> list[str]:
    """Each venue's markets together, and otherwise in the order given."""
    venues = list(dict.fromkeys(map(venue_of, keys)))
    return sorted(keys, key=lambda key: venues.index(venue_of(key)))


class Desk:
    def __init__(
        self, feeds: Feeds, settings: Settings, state: State, look: Look, vault: "Vault | None", simulated: bool
    ) -> None:
        self.feeds = feeds
        self.settings = settings
        self.state = state
        self.look = look
        self.vault = vault
        self.simulated = simulated
        self.hub: Hub = feeds.hub
        """What to draw: a still copy while the view is frozen. Observe, and fire alerts from, `feeds.hub`."""
        self.frozen_at: float | None = None
        self.halted = ""
        """In a replay, why its clock stands still: `paused`, `ended`, `cut off` or `seeking`."""
        remembered: str = state.get("market", DEFAULT_MARKET)
        self.key = remembered if venue_of(remembered) in VENUES else DEFAULT_MARKET
        """The market on screen."""
        self.unresolved: Health | None = None
        """Set while `key` is only what the user typed, with the reason."""
        self.watchlist = _by_venue([key for key in state.watchlist if venue_of(key) in VENUES])
        self.marks: dict[str, tuple[str, str]] = {}
        self.version = 0
        """Changes with anything above. Every pane redraws then, so none needs it in its own revision."""
        self.on_change: Callable[[], None] = lambda: None
        self._interval: str = state.get("interval", DEFAULT_INTERVAL)
        self._warm: dict[str, Want] = {}
        self._wants_by_owner: dict[str, Wants] = {}
        self._sent: list[tuple[str, Want]] | None = None
        self._listeners: list[Callable[[], None]] = []

    @property
    def frozen(self) -> bool:
        return self.frozen_at is not None

    def now(self) -> float:
        """The time of what is drawn."""
        return self.feeds.now() if self.frozen_at is None else self.frozen_at

    @property
    def market(self) -> MarketStore:
        return self.hub.market(self.key)

    @property
    def account(self) -> AccountStore:
        """On the current market's venue."""
        return self.hub.account(venue_of(self.key))

    @property
    def definition(self) -> Market:
        return self.hub.definition(self.key)

    @property
    def intervals(self) -> list[str]:
        """Those that the current market's venue offers."""
        return list(VENUES[venue_of(self.key)].intervals)

    @property
    def interval(self) -> str:
        """The chosen interval, where the venue offers it."""
        return self._interval if self._interval in VENUES[venue_of(self.key)].intervals else DEFAULT_INTERVAL

    def start(self) -> None:
        """Begins to ask for data. Until now nothing is sent, so that the first frame is not held up."""
        self._sent = []
        self._send_wants()
        self.feeds.watch_accounts(list(VENUES))

    def changed(self) -> None:
        self.version += 1
        self.on_change()

    def listen(self, listener: Callable[[], None]) -> None:
        """Calls `listener` after each change of market, interval or watchlist."""
        self._listeners.append(listener)

    def show(self, key: str) -> None:
        if self.unresolved is None and has_market_data(self.key):
            self._warm = {self.key: everything(self.interval)} | self._warm
        self._warm.pop(key, None)
        self._warm = dict(list(self._warm.items())[:KEPT_WARM])
        self.key, self.unresolved = key, None
        self.state.put("market", key)
        self._moved()

    def show_unresolved(self, key: str, why: Health) -> None:
        self.key, self.unresolved = key, why
        self.changed()

    def set_interval(self, interval: str) -> None:
        self._interval = interval
        self.state.put("interval", interval)
        self._moved()

    def set_watched(self, key: str, watched: bool) -> None:
        if watched == (key in self.watchlist):
            return
        others = [other for other in self.watchlist if other != key]
        self.watchlist = _by_venue([*others, key] if watched else others)
        (self.state.watch if watched else self.state.unwatch)(key)
        self._moved()

    def set_frozen(self, frozen: bool) -> None:
        from tui.ui.freeze import frozen_copy

        self.hub = frozen_copy(self.feeds.hub) if frozen else self.feeds.hub
        self.frozen_at = self.feeds.now() if frozen else None
        self.changed()

    def mark(self, owner: str, text: str, colour: str = "accent") -> None:
        """Shows a short label, such as REC, in the status line of every screen. Empty text removes it."""
        if text:
            self.marks[owner] = (text, colour)
        else:
            self.marks.pop(owner, None)
        self.changed()

    def want(self, owner: str, wants: Wants) -> None:
        """Replaces what `owner` asks for beyond the usual. Cheap when nothing differs; `{}` withdraws it."""
        if self._wants_by_owner.get(owner, {}) != wants:
            self._wants_by_owner[owner] = dict(wants)
            self._send_wants()

    def _moved(self) -> None:
        self.hub, self.frozen_at = self.feeds.hub, None
        self._send_wants()
        for listener in self._listeners:
            listener()
        self.changed()

    def _send_wants(self) -> None:
        if self._sent is None:
            return
        visible = {} if self.unresolved else {self.key: everything(self.interval)}
        wants: dict[str, Want] = {}
        for part in (visible, *self._wants_by_owner.values(), self._warm, dict.fromkeys(self.watchlist, TICKER_ONLY)):
            for key, want in part.items():
                if has_market_data(key):
                    wants[key] = wants[key] | want if key in wants else want
        if list(wants.items()) != self._sent:
            self._sent = list(wants.items())
            self.feeds.watch(wants)
