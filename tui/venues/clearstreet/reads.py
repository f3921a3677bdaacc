"""Clear Street's REST reads, each with the current token."""

from collections.abc import Mapping
from urllib.parse import quote

from tui.model.errors import Refused
from tui.model.events import Event
from tui.model.text import printable
from tui.net.causes import BadReply
from tui.net.gateway import Request
from tui.venues.clearstreet.account_decoder import ACCOUNTS, NEXT_PAGE, request_tag
from tui.venues.clearstreet.account_wire import Account
from tui.venues.clearstreet.tokens import Denied, Token, Tokens, refusal
from tui.venues.common.client import BaseClient, signal_in

_PAGE_SIZE = 2000


class Reads:
    def __init__(self, client: BaseClient, tokens: Tokens) -> None:
        self._client = client
        self._tokens = tokens

    async def accounts(self) -> list[Account]:
        """Those that the `account` setting names, or else all."""
        names = [name.strip() for name in str(self._client.settings.options["account"]).split(",") if name.strip()]
        try:
            listed: list[Account] = signal_in(await self._get("/accounts"), ACCOUNTS)
        except BadReply as error:
            if not names or error.reply.status not in (403, 404):
                raise
            listed = []
        chosen = [await self._find(name, listed) for name in names] or listed
        if not chosen:
            raise Refused("these credentials reach no Clear Street account", "Check their user and the environment.")
        return list({account.account_id: account for account in chosen}.values())

    async def one(self, account: Account, *path: str) -> None:
        await self._get(_path(account.account_id, *path), tag=request_tag(account.label, self._client.link.now()))

    async def pages(self, account: Account, name: str) -> int:
        """Reads a whole list, and returns how many pages it had."""
        tag = request_tag(account.label, self._client.link.now())
        query: dict[str, str | int] = {"page_size": _PAGE_SIZE}
        count = 1
        while following := signal_in(await self._get(_path(account.account_id, name), query, tag), NEXT_PAGE):
            query["page_token"] = following
            count += 1
        return count

    async def _find(self, name: str, listed: list[Account]) -> Account:
        for account in listed:
            if name.casefold() in (account.account_id.casefold(), account.label.casefold()):
                return account
        if not listed and name.strip("."):
            try:
                found: list[Account] = signal_in(await self._get(_path(name)), ACCOUNTS)
                return found[0]
            except BadReply as error:
                if error.reply.status not in (400, 403, 404):
                    raise
        choices = f"Choose from {', '.join(account.label for account in listed)}, or leave" if listed else "Leave"
        raise Refused(
            f"these credentials reach no account {printable(name, 40)!r}", f"{choices} out the account setting."
        )

    async def _get(self, path: str, query: Mapping[str, str | int] | None = None, tag: str = "") -> list[Event]:
        """On a 401 the token is renewed once."""

        async def send(token: Token) -> list[Event]:
            headers = {"Authorization": f"Bearer {token.value}"}
            return await self._client.fetch(Request(path, query or {}, headers=headers, tag=tag))

        token = await self._tokens.get()
        for renewed in (False, True):
            try:
                return await send(token)
            except Denied as denial:
                if denial.reply.status != 401:
                    raise
                words = denial.cause
                self._tokens.discard(token)
                token = token if renewed else await self._tokens.get()
        raise refusal(words)


def _path(*segments: str) -> str:
    return "/accounts/" + "/".join(quote(segment, safe="") for segment in segments)
