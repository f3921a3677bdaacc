"""Plain HTTP exchanges: no redirects, no cookies, bounded in time and size."""

from collections.abc import Mapping

import aiohttp
from yarl import URL

from tui import __version__
from tui.model.errors import FeedError
from tui.model.frame import MAX_REPLY_BYTES
from tui.net.causes import Reply, connection_failure
from tui.net.path import NetworkPath, host_of, is_encrypted

USER_AGENT = f"stabyl-tui/{__version__}"
_TIMEOUT = aiohttp.ClientTimeout(total=60, connect=8, sock_read=10)


class Rest:
    def __init__(self, path: NetworkPath) -> None:
        self._path = path
        self._sessions: dict[str | None, aiohttp.ClientSession] = {}

    async def send(self, method: str, url: str, headers: Mapping[str, str], body: Mapping[str, str] | None) -> Reply:
        """`url` goes out exactly as given: signatures and `%2F` depend on it."""
        proxy = self._path.proxy_for(url)
        try:
            async with self._session(proxy).request(
                method,
                URL(url, encoded=True),
                headers=headers,
                json=body,
                allow_redirects=False,
                proxy=proxy if proxy and proxy.startswith("http") else None,
                ssl=self._path.tls if is_encrypted(url) or (proxy and is_encrypted(proxy)) else True,
            ) as response:
                content = bytearray()
                async for chunk in response.content.iter_any():
                    content += chunk
                    if len(content) > MAX_REPLY_BYTES:
                        raise FeedError(f"{host_of(url)} sent a reply of more than {MAX_REPLY_BYTES >> 20} MiB")
        except FeedError:
            raise
        except Exception as error:  # aiohttp, ssl and the SOCKS library share no base class.
            raise connection_failure(error, url, proxy) from None
        names = {name.lower(): value for name, value in response.headers.items()}
        return Reply(url, response.status, names, content.decode("utf-8-sig", "replace"))

    async def close(self) -> None:
        while self._sessions:
            await self._sessions.popitem()[1].close()

    def _session(self, proxy: str | None) -> aiohttp.ClientSession:
        socks = proxy if proxy and proxy.startswith("socks") else None
        if socks not in self._sessions:
            self._sessions[socks] = aiohttp.ClientSession(
                connector=_socks_connector(socks) if socks else None,
                timeout=_TIMEOUT,
                headers={"User-Agent": USER_AGENT, "Accept": "application/json"},
                cookie_jar=aiohttp.DummyCookieJar(),
            )
        return self._sessions[socks]


def _socks_connector(proxy: str) -> aiohttp.BaseConnector:
    from aiohttp_socks import ProxyConnector

    return ProxyConnector.from_url(proxy.replace("socks5h://", "socks5://"), rdns=proxy.startswith("socks5h"))
