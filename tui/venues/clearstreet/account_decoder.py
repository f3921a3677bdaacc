"""Clear Street's frames and answers, as events. A tag is the account's label; a request's adds when it was made."""

import re
from collections.abc import Mapping
from typing import Any

from tui.model import events
from tui.model.account import Balance
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.numbers import plain
from tui.settings.schema import OptionValue
from tui.venues.clearstreet import CURRENCY
from tui.venues.clearstreet import account_wire as wire
from tui.venues.clearstreet.activity import AccountActivity
from tui.venues.common.account_decoder import AccountDecoder
from tui.venues.common.fields import loads

ACCOUNTS, NEXT_PAGE, REFUSED = "accounts", "next page", "refused"
"""Signals."""

# Assumed: an error notice has no code, so its words must tell whether the token is at fault.
_ABOUT_THE_TOKEN = re.compile(r"token|authori[sz]|authenticat|jwt", re.IGNORECASE)


def request_tag(account: str, asked_at: float) -> str:
    return f"{account}\t{asked_at}"


class Decoder(AccountDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._activities: dict[str, AccountActivity] = {}
        self._page_tokens: set[str] = set()

    def activity(self, account: str) -> AccountActivity:
        return self._activities.get(account) or self._activities.setdefault(account, AccountActivity(account))

    def on_disconnect(self) -> None:
        self._activities.clear()

    def on_unreadable(self, frame: Frame) -> list[Event]:
        return [self.activity(frame.tag).on_unreadable()]

    def on_socket(self, frame: Frame) -> list[Event]:
        body = loads(frame.body)
        if isinstance(body, dict) and not body.keys() & {"payload", "sequence"}:
            return []
        message, activity = wire.Message.model_validate(body), self.activity(frame.tag)
        payload = message.payload
        match payload.type:
            case "subscribe-activity-ack":
                return [events.Signal(REFUSED, payload.details or "")] if payload.success is False else []
            case "replay-complete":
                return activity.on_replay_complete()
            case "error-notice":
                return _error_notice(payload.details or "an error")
        return activity.on_update(message, frame.time)

    def on_reply(self, frame: Frame) -> list[Event]:
        body, (account, _, asked_at) = loads(frame.body), frame.tag.partition("\t")
        match frame.path.rpartition("/accounts")[2].split("/")[1:]:
            case []:
                rows = wire.Listed.model_validate(body).data or []
                return [events.Signal(ACCOUNTS, [wire.Account.model_validate(row) for row in rows])]
            case [_]:
                return [events.Signal(ACCOUNTS, [wire.Account.model_validate(body)])]
            case [_, "orders", _]:
                return self.activity(account).take_orders([body], history=True)
            case [_, "pnl-summary"]:
                equity = wire.PnlSummary.model_validate(body).equity
                return [events.BalancesUpdate([Balance(CURRENCY, equity, None, "equity", account=account)])]
            case [_, "pnl-details"]:
                details = [wire.PnlDetail.model_validate(row) for row in wire.Listed.model_validate(body).data or []]
                return [events.PositionsUpdate(self.activity(account).positions.price(details))]
            case [_, "orders" | "trades" | "positions" as name]:
                return self._page(name, body, frame, self.activity(account), float(asked_at or frame.time))
        return []

    def _page(self, name: str, body: Any, frame: Frame, activity: AccountActivity, asked_at: float) -> list[Event]:
        page, first = wire.Listed.model_validate(body), "page_token" not in frame.query
        rows, used = page.data or [], set() if first else self._page_tokens
        following = page.next_page_token if rows and page.next_page_token not in used else None
        taken: list[Event] = []
        if name == "positions":
            activity.positions.gather([wire.Position.model_validate(row) for row in rows], first)
            taken = [] if following else _settle_positions(activity, asked_at)
        else:
            taken = (activity.take_orders if name == "orders" else activity.take_trades)(rows, True)
        self._page_tokens = used | {following or ""}
        return [*taken, events.Signal(NEXT_PAGE, following)]


def _settle_positions(activity: AccountActivity, asked_at: float) -> list[Event]:
    disputed = activity.positions.settle(asked_at)
    rows = activity.positions.rows()
    gaps = (activity.gap(f"the list of positions lacks {plain(row.quantity)} {row.market}") for row in disputed)
    # The rows already have the stream merged in. The complete list only closes those of an earlier connection.
    return [events.PositionsUpdate(rows), events.PositionsUpdate(rows, True, activity.account), *gaps]


def _error_notice(details: str) -> list[Event]:
    refusal = [events.Signal(REFUSED, details)] if _ABOUT_THE_TOKEN.search(details) else []
    return [events.VenueError(f"Clear Street says: {details}"), *refusal]
