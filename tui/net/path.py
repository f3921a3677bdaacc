"""The way to a venue: one choice of proxy and one set of trusted authorities for both REST and sockets."""

import ipaddress
import ssl
import urllib.request
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote, urlsplit

import truststore

from tui.model.errors import Refused
from tui.net import redaction

_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def is_encrypted(url: str) -> bool:
    return urlsplit(url).scheme in ("https", "wss")


def host_of(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


class NetworkPath:
    def __init__(self, proxy: str | None = None, ca_file: Path | None = None) -> None:
        self._proxy = proxy
        self._ca_file = ca_file

    @cached_property
    def tls(self) -> ssl.SSLContext:
        """The system's own trust store, where companies install their authorities, plus `ca_file`."""
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if self._ca_file:
            try:
                context.load_verify_locations(self._ca_file)
            except OSError:
                raise Refused(
                    f"cannot read certificates from {self._ca_file}", "Point ca_file at a PEM file."
                ) from None
        return context

    def proxy_for(self, url: str) -> str | None:
        proxy = self._proxy or _proxy_from_environment(url)
        if proxy is None or proxy == "none":
            return None
        proxy = proxy if "://" in proxy else f"http://{proxy}"
        parts = urlsplit(proxy)
        redaction.remember(parts.password or "", unquote(parts.password or ""))
        if parts.scheme not in _PROXY_SCHEMES or not parts.hostname:
            raise Refused("the proxy address cannot be used", "Give it as http://HOST:PORT or socks5://HOST:PORT.")
        # A proxy on another machine has a loopback of its own.
        return None if is_loopback(url) and not is_loopback(proxy) else proxy


def check_private(url: str) -> None:
    if not (is_encrypted(url) or is_loopback(url)):
        raise Refused(f"a key would travel unencrypted to {host_of(url)}", "Use an https:// or wss:// address.")


def _proxy_from_environment(url: str) -> str | None:
    if urllib.request.proxy_bypass(host_of(url)):
        return None
    proxies = urllib.request.getproxies()
    return proxies.get("https" if is_encrypted(url) else "http") or proxies.get("all")
