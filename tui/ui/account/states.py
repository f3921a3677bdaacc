"""What the panes about accounts share: each account's state in words, and its positions at their marks."""

from collections.abc import Iterable

from tui.model.portfolio import Valued, valued
from tui.model.status import Status
from tui.stores.account import AccountStore
from tui.stores.hub import Hub
from tui.ui import trust
from tui.ui.actions.recording import is_replay
from tui.ui.desk import Desk
from tui.venues import VENUES


def positions_of(hub: Hub, venues: Iterable[str]) -> list[Valued]:
    held = [position for venue in venues for position in hub.account(venue).positions]
    markets = [hub.stores.markets.get(position.market) for position in held]
    return [
        valued(position, market.ticker.mark, market.health_of("ticker").live)
        if market
        else valued(position, None, False)
        for position, market in zip(held, markets, strict=True)
    ]


def is_absent(desk: Desk, account: AccountStore) -> bool:
    """Whether there is no account to show: it has no key, or the recording does not hold it."""
    return not account.link.configured or (is_replay(desk) and not account.link.started)


def keyring_trouble(account: AccountStore) -> str:
    """Why the keyring could not be asked. There may well be a key in it."""
    cause = account.health.cause
    return trust.sentence(cause) if not account.link.configured and "keyring" in cause else ""


def account_badge(desk: Desk, account: AccountStore) -> tuple[str, str]:
    if not is_absent(desk, account):
        return trust.badge(desk, account.health)
    if is_replay(desk):
        return "· not recorded", "muted"
    return ("· no key" if VENUES[account.venue].schema.credentials else "· not set"), "muted"


def account_advice(desk: Desk, account: AccountStore, keys_key: str) -> str:
    """Why an account is not live and what to do, in sentences. `keys_key` opens the key dialog."""
    venue, health = VENUES[account.venue], account.health
    if is_replay(desk) and is_absent(desk, account):
        return f"This recording holds no {venue.title} account."
    if not venue.schema.credentials or health.status is not Status.OFFLINE or is_replay(desk):
        return trust.explanation(desk, health)
    if keyring_trouble(account):
        return f"{trust.explanation(desk, health)} Press {keys_key} to ask it again."
    if not account.link.configured:
        return f"{trust.sentence(health.cause)} Press {keys_key} to add a {venue.title} key."
    return f"{trust.explanation(desk, health)} Press {keys_key} to change the key."


def shortfall(account: AccountStore) -> str:
    """Why some of its tables are missing or partial, if any are."""
    return " ".join(map(trust.sentence, dict.fromkeys(account.notes.values())))
