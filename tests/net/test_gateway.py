import asyncio
import gzip
import socket
import ssl
from dataclasses import replace

import pytest
import trustme
from aiohttp import web

from tests.net.peers import RULES, gateway, proxy, server
from tests.support.rig import CLOSED_PORT
from tui.model.errors import FeedError, RateLimited, Refused
from tui.model.frame import MAX_FRAME_BYTES, MAX_REPLY_BYTES
from tui.net.causes import KeyRefused
from tui.net.gateway import Request
from tui.net.path import NetworkPath
from tui.net.rules import NotAllowed

KEY = {"X-Api-Key": "planted-key"}


async def get(door, request=None):
    request = request or Request("/data")
    reply = await door.request(request)
    door.judge(reply, request.private)
    return reply


async def connect(door, private=False):
    return await door.connect(door.settings.urls["rest_url"].replace("http", "ws") + "/ws", private)


async def round_trip(door):
    link, heard = await connect(door), asyncio.Queue()
    pump = asyncio.create_task(link.pump(heard.put_nowait))
    await link.send({"type": "hello"})
    text = await heard.get()
    pump.cancel()
    await link.close()
    return text


def answering(**reply):
    async def handler(_request):
        return web.Response(**reply)

    return server(handler)


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    issuer, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    issuer.issue_cert("127.0.0.1").configure_cert(tls)
    issuer.cert_pem.write_to_path(pem := tmp_path_factory.mktemp("ca") / "ca.pem")
    return tls, pem


async def test_the_path_goes_out_as_written():
    async with server() as (url, _), gateway(url) as door:
        reply = await get(door, Request("/rows/USD%2FNGN", {"pair": "USD/NGN"}, sign=lambda query: f"{query}&s=1"))
    assert reply.field("target") == "/rows/USD%2FNGN?pair=USD%2FNGN&s=1"


@pytest.mark.parametrize("path", ["/rows/1/cancel", "/rows/..", "/rows/%2e%2E", "/rows/1?x=", "/data/", "/orders"])
async def test_a_path_off_the_list_never_leaves(path):
    async with server() as (url, seen), gateway(url) as door:
        with pytest.raises(NotAllowed):
            await get(door, Request(path))
    assert seen == []


@pytest.mark.parametrize("attempt", [get, connect])
@pytest.mark.parametrize(
    ("reply", "kind", "words"),
    [
        ({"status": 451, "text": "{}"}, Refused, "does not serve this region"),
        ({"status": 502, "text": "<html>Bad gateway"}, FeedError, r"web page instead of data \(HTTP 502\)"),
        ({"status": 403, "text": "<html>Blocked"}, FeedError, "firewall"),
        ({"status": 400, "text": '{"msg":"no \\u001b[2Jway"}'}, FeedError, r"HTTP 400: no �\[2Jway"),
        ({"status": 418, "headers": {"Retry-After": "120"}}, RateLimited, "banned"),
    ],
)
async def test_each_refusal_is_named(attempt, reply, kind, words):
    async with answering(**reply) as (url, _), gateway(url) as door:
        with pytest.raises(kind, match=words):
            await attempt(door)


@pytest.mark.parametrize(("text", "words"), [("", "empty reply"), ("<!doctype html>Sign in", "sign-in page")])
async def test_a_success_without_data_is_named(text, words):
    async with answering(text=text) as (url, _), gateway(url) as door:
        with pytest.raises(FeedError, match=words):
            await get(door)


async def test_401_blames_the_key_only_if_one_was_sent():
    async with answering(status=401, text="{}") as (url, _), gateway(url) as door:
        with pytest.raises(KeyRefused, match="stabyl-tui keys set acme"):
            await get(door, Request("/data", headers=KEY))
        with pytest.raises(FeedError) as raised:
            await get(door)
    assert not isinstance(raised.value, Refused)


@pytest.mark.parametrize(("headers", "wait"), [({"Retry-After": "7"}, 7), ({}, 60), ({"Retry-After": "nan"}, 60)])
async def test_after_429_nothing_is_sent_until_the_wait_is_over(clock, headers, wait):
    async with answering(status=429, headers=headers) as (url, seen), gateway(url) as door:
        for attempt in (get, get, connect):
            with pytest.raises(RateLimited) as raised:
                await attempt(door)
            assert raised.value.retry_after == pytest.approx(wait, abs=0.5)
        assert len(seen) == 1


async def test_sits_out_a_window_that_other_programs_have_nearly_spent(clock):
    rules = replace(RULES, used_weight_header="X-Used")
    async with answering(text="{}", headers={"X-Used": "95"}) as (url, _), gateway(url, clock, rules) as door:
        await get(door)
        with pytest.raises(RateLimited, match="nearly used up"):
            await get(door)


async def test_no_redirect_is_followed():
    async with server() as (elsewhere, seen):
        for attempt, target in ((get, f"{elsewhere}/data"), (connect, f"{elsewhere.replace('http', 'ws')}/ws")):
            async with answering(status=307, headers={"Location": target}) as (url, _), gateway(url) as door:
                with pytest.raises(FeedError, match="never followed"):
                    await attempt(door)
    assert seen == []


async def test_a_key_never_travels_in_the_clear():
    async with gateway("http://venue.invalid") as door:
        for attempt in (get(door, Request("/data", headers=KEY)), connect(door, private=True)):
            with pytest.raises(Refused, match="unencrypted"):
                await attempt


@pytest.mark.parametrize("attempt", [get, connect])
async def test_connection_failures_are_named(attempt, monkeypatch, authority):
    async def failure(url, **path):
        async with gateway(url, **path) as door:
            with pytest.raises(FeedError) as raised:
                await attempt(door)
        return str(raised.value)

    refused = f"cannot reach {CLOSED_PORT}: connection refused. Check the network, or try --demo."
    assert await failure(f"http://{CLOSED_PORT}") == refused
    async with server(tls=authority[0]) as (url, _):
        assert "TLS certificate" in await failure(url)
        assert "cannot read certificates" in await failure(url, ca_file=authority[1].with_name("missing.pem"))
    async with server() as (url, _):
        assert "TLS handshake" in await failure(url.replace("http", "https"))
        for scheme in ("http", "socks5"):
            assert f"the proxy {CLOSED_PORT}" in await failure(url, proxy=f"{scheme}://{CLOSED_PORT}")

    def no_such_name(*_args, **_options):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", no_such_name)
    assert "not found (DNS)" in await failure("http://venue.invalid")


@pytest.mark.parametrize("secure", [False, True])
@pytest.mark.parametrize(
    ("scheme", "variable"), [("http", None), ("socks5", None), ("http", "HTTP{}_PROXY"), ("socks5h", "ALL_PROXY")]
)
async def test_one_proxy_serves_rest_and_sockets(scheme, variable, secure, monkeypatch, authority):
    tls, pem = authority
    async with server(tls=tls if secure else None) as (url, _), proxy(scheme, variable and "pa55word") as (via, asked):
        if variable:
            monkeypatch.setenv(variable.format("S" if secure else ""), via)
        async with gateway(url, proxy=None if variable else via, ca_file=pem) as door:
            assert (await get(door)).field("target") == "/data"
            assert await round_trip(door) == '{"type":"hello"}'
    assert asked == [int(url.rpartition(":")[2])] * 2


def test_the_proxy_variables_have_their_exceptions(monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "proxy.invalid:3128")
    monkeypatch.setenv("NO_PROXY", "direct.invalid")
    assert NetworkPath().proxy_for("wss://venue.invalid") == "http://proxy.invalid:3128"
    assert NetworkPath().proxy_for("wss://direct.invalid") is None
    assert NetworkPath().proxy_for("https://127.0.0.1:1") is None
    assert NetworkPath("none").proxy_for("wss://venue.invalid") is None


async def test_a_compressed_reply_is_cut_off_at_the_limit():
    bomb = {"body": gzip.compress(b" " * (MAX_REPLY_BYTES + 1), 1), "headers": {"Content-Encoding": "gzip"}}
    async with answering(**bomb) as (url, _), gateway(url) as door:
        with pytest.raises(FeedError, match="more than 32 MiB"):
            await get(door)


async def test_a_frame_over_the_limit_is_refused_unread():
    async def flood(request):
        peer = web.WebSocketResponse()
        await peer.prepare(request)
        await peer.send_str("0" * (MAX_FRAME_BYTES + 1))
        return peer

    async with server(flood) as (url, _), gateway(url) as door:
        link, heard = await connect(door), []
        with pytest.raises(FeedError, match="more than 4 MiB"):
            await link.pump(heard.append)
        await link.close()
    assert heard == []


def test_tests_can_reach_loopback_only():
    with pytest.raises(socket.gaierror, match="loopback only"):
        socket.getaddrinfo("venue.invalid", 443)
