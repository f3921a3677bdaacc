"""From the `account` setting to a trade account id.

A private key looks just like a 32-byte address. So until the venue knows the value, it is treated as a secret:
it goes only into the look-up, over TLS, and into no recording, log or message.
"""

import re

from tui.model.errors import FeedError, NotConfigured, Refused
from tui.net import redaction
from tui.net.causes import BadReply
from tui.net.gateway import Request
from tui.net.path import check_private
from tui.settings.schema import variable_name
from tui.venues.common.client import BaseClient
from tui.venues.common.fields import loads
from tui.venues.o2.account_wire import Lookup
from tui.venues.o2.complaints import ACCOUNT_NOT_FOUND, code_of

_EVM_DIGITS, _FUEL_DIGITS = 40, 64
_WHERE = f"Set account under [venues.o2], or {variable_name('o2', 'account')}, to your public address"
_HEX_RUN = re.compile(r"(?:0x)?[0-9a-f]{12,}", re.IGNORECASE)


def address_digits(setting: str) -> str:
    if not setting:
        raise NotConfigured("no O2 address is set", f"{_WHERE}. O2 needs no key.")
    written = setting.lower()
    digits = written.removeprefix("0x")
    if len(digits) not in (_EVM_DIGITS, _FUEL_DIGITS) or not re.fullmatch("[0-9a-f]+", digits):
        remedy = f"{_WHERE}: 0x and 40 or 64 hex digits. Never give a private key or a recovery phrase."
        raise Refused("the O2 account setting is not an address, so it was not sent", remedy)
    # Wallets show an address with 0x, and many export a private key without.
    if len(written) == _FUEL_DIGITS:
        remedy = "If it is one, delete it. If it is a public address or trade account id, put 0x before it."
        raise Refused("the O2 account setting looks like a private key, so it was not sent", remedy)
    return digits


async def find_trade_account(client: BaseClient, digits: str) -> str:
    could_be_a_key = len(digits) == _FUEL_DIGITS
    if could_be_a_key:
        check_private(client.settings.urls["rest_url"])
    for name in ("owner", "trade_account_id") if could_be_a_key else ("owner",):
        try:
            if found := await _look_up(client, name, f"0x{digits.zfill(_FUEL_DIGITS)}"):
                return found
        except FeedError as error:
            kind = Refused if isinstance(error, Refused) else FeedError
            raise kind(_HEX_RUN.sub("…", error.cause), error.remedy, retry_after=error.retry_after) from None
    remedy = "Check the address and the environment."
    if could_be_a_key:
        redaction.remember(digits)
        remedy += " If you gave a private key by mistake, O2's server has seen it: move the funds to a new wallet."
    raise Refused(f"O2 {client.settings.environment} has no trade account for that address", remedy)


async def _look_up(client: BaseClient, name: str, value: str) -> str | None:
    try:
        reply = await client.fetch_secret(Request("/v1/accounts", {name: value}))
    except BadReply as error:
        if code_of(error.reply) == ACCOUNT_NOT_FOUND:
            return None
        raise
    try:
        return Lookup.model_validate(loads(reply.body)).trade_account_id
    except (ValueError, RecursionError):
        raise FeedError("the answer to the account look-up could not be read") from None
