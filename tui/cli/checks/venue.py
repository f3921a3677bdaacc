"""What a probe of one venue means, step by step."""

from collections.abc import Iterator

from tui.cli.checks.probe import Probe
from tui.cli.checks.report import Finding, without_ids
from tui.model.errors import FeedError, UserError
from tui.model.status import Health
from tui.net.path import host_of, is_encrypted, is_loopback

_SKEW_SECONDS = 3.0
_LISTED_MESSAGES = 10
_TRY_LATER = "Try again later. If it goes on, check the URLs in the config, and report it."
_REPORT = "Please report it, with a file from `stabyl-tui --record FILE`."
_LATER_STEPS = ("clock", "REST", "socket", "first book")


def findings(probe: Probe) -> Iterator[Finding]:
    urls = list(probe.engine.settings.venues[probe.venue.name].urls.values())
    trouble = _first_trouble(probe)
    if probe.answered:
        yield Finding("connection", "ok", host_of(urls[0]))
        yield _tls(probe, urls)
        yield from (_clock(probe), _rest(probe), _socket(probe), _book(probe))
    else:
        if _is_tls_failure(trouble):
            yield Finding("connection", "ok", host_of(urls[0]))
            yield _failed(probe, "TLS", trouble)
        else:
            yield _failed(probe, "connection", trouble)
            yield Finding("TLS", "skip", "not tried")
        yield from (Finding(step, "skip", "not tried") for step in _LATER_STEPS)
    yield _key(probe)
    yield from _messages(probe)


def _first_trouble(probe: Probe) -> FeedError | Health:
    return probe.list_failure or probe.knock_failure or probe.health("market" if probe.market else "account")


def _is_tls_failure(trouble: FeedError | Health) -> bool:
    return trouble.cause.startswith("the TLS ")


def _failed(probe: Probe, step: str, trouble: UserError | Health) -> Finding:
    cause = trouble.cause
    if isinstance(trouble, Health) and not trouble.live and trouble.retry_at is None and not trouble.remedy:
        cause = f"{trouble.status}: {cause}"
    return Finding(step, "FAIL", _anonymous(probe, cause), _anonymous(probe, trouble.remedy) or _TRY_LATER)


def _anonymous(probe: Probe, text: str) -> str:
    name = probe.venue.name
    account = probe.engine.hub.account(name)
    held = {row.account for rows in (account.orders, account.balances, account.positions) for row in rows}
    given = str(probe.engine.settings.venues[name].options.get("account", "")).replace(",", " ").split()
    # A wallet's name, such as `spot`, is no id.
    return without_ids(text, [*given, *(id for id in held if not id.isalpha())])


def _tls(probe: Probe, urls: list[str]) -> Finding:
    for trouble in (_first_trouble(probe), probe.health("account")):
        if _is_tls_failure(trouble):
            return _failed(probe, "TLS", trouble)
    if bare := [url for url in urls if not is_encrypted(url) and not is_loopback(url)]:
        return Finding("TLS", "warn", f"{host_of(bare[0])} is not encrypted", "Use https:// and wss:// addresses.")
    if any(map(is_encrypted, urls)):
        return Finding("TLS", "ok", "the certificate is trusted")
    return Finding("TLS", "skip", "not used on loopback")


def _clock(probe: Probe) -> Finding:
    if (offset := probe.clock_offset) is None:
        return Finding("clock", "skip", "the venue did not give its time")
    text = f"this machine is {abs(offset):.1f} s {'behind' if offset > 0 else 'ahead of'} the venue"
    if abs(offset) > _SKEW_SECONDS:
        return Finding("clock", "warn", text, "Turn on automatic time setting (NTP).")
    return Finding("clock", "ok", f"{text}, give or take a second")


def _rest(probe: Probe) -> Finding:
    if probe.list_failure:
        return _failed(probe, "REST", probe.list_failure)
    errors = [status for status in probe.statuses if not 200 <= status < 300]
    faults = [status for status in errors if status not in (401, 403)]
    good = len(probe.statuses) - len(errors) + bool(probe.venue.market_list and probe.market)
    if faults:
        text = f"{len(faults)} of {good + len(errors)} requests failed, the last with HTTP {faults[-1]}"
        return Finding("REST", "warn" if good else "FAIL", text, _TRY_LATER)
    if good:
        return Finding("REST", "ok", f"{good} request{'s' * (good > 1)} answered")
    if probe.venue.has_market_data and not errors and not probe.sockets_opened("market"):
        return Finding("REST", "skip", "not tried")
    return Finding("REST", "skip", "it needs a working key")


def _socket(probe: Probe) -> Finding:
    if not probe.venue.has_market_data:
        if probe.sockets_opened("account") or not (probe.has_account or probe.knock_failure):
            return Finding("socket", "ok", "opened")
        return Finding("socket", "skip", "it needs a working key")
    if probe.market is None:
        return Finding("socket", "skip", "not tried without the list of markets")
    if not probe.health("market").live:
        return _failed(probe, "socket", probe.health("market"))
    count = probe.engine.hub.market(probe.market).link.messages
    return Finding("socket", "ok", f"{count} message{'s' * (count != 1)}")


def _book(probe: Probe) -> Finding:
    if not probe.venue.has_market_data:
        return Finding("first book", "skip", f"{probe.venue.title} has no market data")
    if probe.market and probe.seconds_to_book is not None:
        return Finding("first book", "ok", f"{probe.market} was live in {probe.seconds_to_book:.1f} s")
    if probe.market is None or not probe.health("market").live:
        return Finding("first book", "skip", "not tried")
    store = probe.engine.hub.market(probe.market)
    if store.health.live:
        return Finding("first book", "warn", f"{probe.market} was slow, or failed once: {store.link.last_error}")
    return _failed(probe, "first book", store.health)


def _key(probe: Probe) -> Finding:
    step, health = "key" if probe.venue.schema.credentials else "account", probe.health("account")
    if isinstance(probe.key, UserError):
        return _failed(probe, step, probe.key)
    if not probe.has_account:
        return Finding(step, "skip", "none is set" if probe.key else health.cause, _how_to_add(probe, health))
    source = f" (from the {probe.key.source})" if probe.key and probe.key.source else ""
    if health.live:
        return Finding(step, "ok", f"the account was read{source}")
    if not probe.answered and health.cause == _first_trouble(probe).cause:
        return Finding(step, "skip", f"not tried{source}")
    return _failed(probe, step, health)


def _how_to_add(probe: Probe, health: Health) -> str:
    return probe.key.remedy if probe.key else health.remedy


def _messages(probe: Probe) -> Iterator[Finding]:
    for (role, reason), count in list(probe.undecoded.items())[:_LISTED_MESSAGES]:
        times = f" ({count} times)" if count > 1 else ""
        yield Finding("messages", "FAIL", f"{role} feed: {_anonymous(probe, reason)}{times}", _REPORT)
    if not probe.undecoded and (probe.sockets_opened("market") or probe.sockets_opened("account")):
        yield Finding("messages", "ok", "all were decoded")
