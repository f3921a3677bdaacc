import asyncio
import re
import ssl

import pytest
import trustme

from tests.support.program import run
from tests.support.rig import make_engine, nowhere
from tui.cli import doctor
from tui.cli.checks.report import Finding, Report, without_ids
from tui.cli.context import Context
from tui.simulator.server import Simulator
from tui.venues import VENUES


@pytest.fixture
def examine(clock, capsys, monkeypatch):
    """Returns the exit status, the text, and each section's verdicts by step."""

    async def examine(variables, *venues, now=clock):
        for name, value in (nowhere() | variables).items():
            monkeypatch.setenv(name, value)
        context = Context()
        context.engine = lambda cached: make_engine(variables, now)
        status = await doctor.examine(context, list(venues))
        text = capsys.readouterr().out
        verdicts = {}
        for section in text.split("\n\n")[1:-1]:
            steps = re.findall(r"^  (\w+) +(.{11}) ", section, re.MULTILINE)
            verdicts[section.partition("\n")[0].partition(" (")[0]] = {step.strip(): mark for mark, step in steps}
        return status, text, verdicts

    return examine


async def test_every_venue_passes_and_nothing_private_is_printed(clock, examine, home):
    async with Simulator(now=clock) as sim:
        variables = sim.environment()
        status, text, verdicts = await examine(variables, *VENUES)
    assert status == 0
    for venue in VENUES.values():
        skipped = {"TLS"} if venue.has_market_data else {"TLS", "first book"}
        assert len(verdicts[venue.title]) == 8
        assert {step for step, mark in verdicts[venue.title].items() if mark != "ok"} == skipped
    assert "~/config/stabyl-tui/config.toml" in text
    private = [str(home), *(value for value in variables.values() if "://" not in value)]
    assert [value for value in private if value in text] == []


async def test_having_no_key_is_no_failure(clock, examine):
    async with Simulator(now=clock) as sim:
        status, _, verdicts = await examine(sim.environment(keys=False), "stabyl", "clearstreet")
    assert (status, verdicts["This machine"]["keyring"]) == (0, "warn")
    assert (verdicts["Stabyl"]["first book"], verdicts["Stabyl"]["key"]) == ("ok", "skip")
    assert (verdicts["Clear Street"]["connection"], verdicts["Clear Street"]["key"]) == ("ok", "skip")


async def test_an_unreachable_venue_fails_once_with_its_cause(clock, examine):
    status, text, verdicts = await examine({}, *VENUES)
    assert (status, text.count("connection refused"), text.count("FAIL")) == (1, 5, 5)
    assert {verdicts[venue.title]["connection"] for venue in VENUES.values()} == {"FAIL"}


async def test_an_untrusted_certificate_fails_the_tls_step(clock, examine):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(tls)
    async with await asyncio.start_server(lambda _, writer: writer.close(), "127.0.0.1", 0, ssl=tls) as server:
        url = f"https://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        status, text, verdicts = await examine({"STABYL_TUI_BINANCE_REST_URL": url}, "binance")
    assert (status, verdicts["Binance"]["connection"], verdicts["Binance"]["TLS"]) == (1, "ok", "FAIL")
    assert "ca_file" in text


FAULTS = {
    "REST": (lambda faults: faults.fail_rest(451, n=9, path="exchangeInfo"), "does not serve this region"),
    "socket": (lambda faults: faults.refuse_sockets(503, "market"), "HTTP 503"),
    "first book": (lambda faults: faults.fail_rest(500, {"msg": "down"}, n=9, path="depth"), "HTTP 500: down"),
    "key": (lambda faults: faults.revoke_key(), "keys set binance"),
    "messages": (lambda faults: faults.corrupt("ticker"), "market feed: unreadable frame"),
}


@pytest.mark.parametrize("step", FAULTS)
async def test_a_fault_fails_its_own_step(clock, examine, step):
    strike, words = FAULTS[step]
    async with Simulator(now=clock, venues=["binance"], symbols=["BTC/USDT"]) as sim:
        strike(sim.faces["binance"].faults)
        status, text, verdicts = await examine(sim.environment(keys=step == "key"), "binance")
    assert (status, [name for name, mark in verdicts["Binance"].items() if mark == "FAIL"]) == (1, [step])
    assert words in text


async def test_a_wrong_clock_is_measured(clock, examine):
    async with Simulator(now=clock, venues=["binance"], symbols=["BTC/USDT"]) as sim:
        _, text, verdicts = await examine(sim.environment(keys=False), "binance", now=clock.skewed(-40))
    assert verdicts["Binance"]["clock"] == "warn"
    assert re.search(r"this machine is (39\.\d|40\.0) s behind the venue", text)


def test_ids_and_user_names_are_hidden(capsys):
    said = "no access to /accounts/abc/orders for desk-7, 0xabcdefabcdefabcdef or 4815162342 (-2015) at 127.0.0.1:9443"
    assert without_ids(said, ["DESK-7"]) == (
        "no access to /accounts/(hidden)/orders for (hidden), (hidden) or (hidden) (-2015) at 127.0.0.1:9443"
    )
    Report().section("Files", [Finding("config", "ok", r"/home/someone/a C:\Users\someone\b")])
    assert r"/home/USER/a C:\Users\USER\b" in capsys.readouterr().out


def test_a_wrong_config_is_a_finding(tmp_path):
    (config := tmp_path / "config.toml").write_text('max_fps = "fast"\n')
    done = run("--config", config, "doctor")
    assert done.returncode == 2
    assert re.search(r"FAIL +config .*max_fps", done.stdout)
    assert "keyring" in done.stdout
