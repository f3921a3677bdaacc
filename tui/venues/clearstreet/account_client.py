"""Clear Street's accounts: one socket each, the day's replay, and the lists that the stream leaves out."""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from typing import cast

from tui.model import events
from tui.model.errors import FeedError, RateLimited, Reconnect, Refused
from tui.model.events import Event
from tui.model.status import LIVE, Health, Status
from tui.net.backoff import Backoff
from tui.net.causes import outside_text
from tui.venues.clearstreet import tokens
from tui.venues.clearstreet.account_decoder import REFUSED, Decoder
from tui.venues.clearstreet.account_wire import Account
from tui.venues.clearstreet.activity import GAP, ORPHAN, REPLAYED, AccountActivity, Gap
from tui.venues.clearstreet.gaps import Gaps
from tui.venues.clearstreet.reads import Reads
from tui.venues.common.account_client import AccountClient
from tui.venues.common.client import ANSWER_SECONDS
from tui.venues.common.link import Link

_PNL_SECONDS = 5.0
_SECONDS_A_PAGE = 5.0
_MOST_ORDER_LOOKUPS = 10
_EQUITY = "pnl-summary"
"""The one optional read that brings a row which the replay lacks."""
_COVERED = "Orders and fills of the current trading day. Clear Street's fills name no fee."


class Client(AccountClient):
    verdict = staticmethod(tokens.verdict)

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._tokens = tokens.Tokens(self)
        self._reads = Reads(self, self._tokens)
        self._gaps = Gaps()
        self._replayed = asyncio.Event()
        self._refused_before = False

    async def serve(self) -> None:
        try:
            await super().serve()
        except tokens.Denied as denial:
            raise tokens.refusal(denial.cause) from None

    async def connect(self) -> None:
        self._gaps.begin(self._replayed.is_set())
        self._replayed.clear()
        self._slow_replay: asyncio.Task[None] | None = None
        self._failing: set[tuple[str, str]] = set()
        self._accounts = await self._reads.accounts()
        self._token = await self._tokens.get()
        for account in self._accounts:
            # Assumed: a socket serves one account, and takes its id but not its number.
            socket = await self.open_socket(self.settings.urls["ws_url"], private=True, tag=account.label)
            payload = {"type": "subscribe-activity", "account_id": account.account_id}
            await socket.send({"authorization": self._token.value, "payload": payload})
        self.set_health(Health(Status.SYNCING, "replaying the day's activity"))
        await self._until_replayed()
        self._refused_before = False
        self.notes.cover(_COVERED)
        self.spawn(self._leave_before_the_token_ends())
        self.spawn(self._poll_pnl())

    async def load(self) -> None:
        pages = 0
        for account in self._accounts:
            try:
                pages += await self._reads.pages(account, "positions")
            except tokens.Denied as denial:
                raise tokens.refusal(denial.cause) from None
            if not self.data_flowed:
                await self._load_pnl(account)
            pages += await self._load_orders_and_trades(account)
        # The lists have no order that would let a reading stop early, so a long day is read less often.
        self.reconcile_every = max(AccountClient.reconcile_every, pages * _SECONDS_A_PAGE)

    def set_health(self, health: Health) -> None:
        doubt = self._gaps.doubt
        if doubt and health.live:
            health = Health(Status.UNVERIFIED, f"{doubt.account}: {doubt.cause}; the day will be replayed")
        super().set_health(health)

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        if not isinstance(event, events.Signal):
            return
        if isinstance(event.value, Gap) and event.name == GAP:
            self._on_gap(event.value)
        elif event.name == REPLAYED and not any(self._activity(account).replaying for account in self._accounts):
            self._replayed.set()
        elif event.name == ORPHAN:
            self.reconcile_soon()
        elif event.name == REFUSED:
            self._on_refusal(outside_text(str(event.value)))

    def _activity(self, account: Account) -> AccountActivity:
        return cast(Decoder, self.link.decoder).activity(account.label)

    async def _until_replayed(self) -> None:
        """A replay may take as long as it likes while messages come. Heartbeats do not count."""
        heard = 0
        while not self._replayed.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(self._replayed.wait(), ANSWER_SECONDS)
            waited_for = (activity for activity in map(self._activity, self._accounts) if activity.replaying)
            before, heard = heard, sum(activity.messages for activity in waited_for)
            if heard == before and not self._replayed.is_set():
                raise FeedError("the replay of the day's activity did not complete")

    def _on_refusal(self, words: str) -> None:
        """The token is renewed once. If the new one is refused too, the credentials are at fault."""
        self._tokens.discard(self._token)
        again, self._refused_before = self._refused_before, not self._refused_before
        cause = f"the subscription was refused: {words}" if words else "the subscription was refused"
        self.end(tokens.refusal(words) if again else FeedError(cause))

    def _on_gap(self, gap: Gap) -> None:
        delay = self._gaps.note(gap, asyncio.get_running_loop().time())
        if delay is None:
            return
        if self._gaps.doubt:
            self.spawn(self._replay_after(delay, gap))
            if self._health and self._health.live:
                self.set_health(LIVE)
        else:
            self._slow_replay = self._slow_replay or self.spawn(self._replay_after(delay, gap))

    async def _replay_after(self, delay: float, gap: Gap) -> None:
        await asyncio.sleep(delay)
        await self._replayed.wait()
        raise Reconnect(f"{gap.cause}, so the day is replayed")

    async def _leave_before_the_token_ends(self) -> None:
        """A socket lasts as long as its token. It is kept until the next token is in hand."""
        await asyncio.sleep(max(self._token.renew_at - self.link.now(), 0))
        pace = Backoff(first=2.0, cap=30.0)
        while True:
            try:
                await self._tokens.renew(self._token)
            except FeedError as error:
                if isinstance(error, Refused) or self.link.now() >= self._token.ends_at:
                    raise
                self.report(events.VenueError(f"the token is not renewed yet: {error.cause}"))
                await asyncio.sleep(max(pace.next(), error.retry_after or 0))
            else:
                raise Reconnect("changing to a new token")

    async def _load_orders_and_trades(self, account: Account) -> int:
        """The replay has both, so the lists only catch the loss of a last message, which leaves no gap."""
        activity = self._activity(account)
        order_pages = await self._optional(account, "orders", self._reads.pages(account, "orders"))
        trade_pages = await self._optional(account, "trades", self._reads.pages(account, "trades"))
        wanted = {trade.order_id for trade, _ in activity.orphans.values() if (trade.order_id or "").strip(".")}
        for order_id in sorted(filter(None, wanted))[:_MOST_ORDER_LOOKUPS]:
            await self._optional(account, "a trade's order", self._reads.one(account, "orders", order_id))
        unplaced = f"{account.label}: a fill is left out, because its order could not be read"
        self.notes.lack("fills", account.label, unplaced if activity.orphans else "")
        if order_pages or not self._gaps.doubt:
            keys = frozenset((account.label, market, order) for order, market in activity.order_markets.items())
            self.report(events.OpenOrdersListed(keys, account.label))
        return (order_pages or 0) + (trade_pages or 0)

    async def _load_pnl(self, account: Account) -> None:
        for name in ("pnl-details", _EQUITY):
            await self._optional(account, name, self._reads.one(account, name))

    async def _poll_pnl(self) -> None:
        while True:
            await asyncio.sleep(max(_PNL_SECONDS, 2 * len(self._accounts)))
            with suppress(RateLimited):
                for account in self._accounts:
                    await self._load_pnl(account)

    async def _optional(self, account: Account, what: str, reading: Awaitable[int | None]) -> int | None:
        """A failure is reported when it begins, and the account stays live."""
        try:
            result = await reading
        except (Refused, RateLimited):
            raise
        except FeedError as error:
            if (account.label, what) not in self._failing:
                self._failing.add((account.label, what))
                self.report(events.VenueError(f"{account.label}: {what} could not be read: {error.cause}"))
            if what == _EQUITY:
                self.notes.lack("balances", account.label, f"{account.label}: equity was not read: {error.cause}")
            return None
        if what == _EQUITY:
            self.notes.have("balances", account.label)
        self._failing.discard((account.label, what))
        return result
