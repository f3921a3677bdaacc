"""The commands, run as installed against `stabyl-tui simulate`."""

import json
import signal
import subprocess
import sys
from decimal import Decimal

import psutil
import pytest

from tests.conformance.markets import MARKETS
from tests.support.program import PROGRAM, environment, run
from tui import __version__
from tui.venues import VENUES


def test_snapshot_prints_every_venue_in_the_public_form(simulated):
    done = run(
        "snapshot",
        "usd_ngn",
        "BINANCE:btcusdt",
        "BTC-SWAP-USDT",
        "o2:fuel/usdc",
        *VENUES,
        "--json",
        "--depth",
        3,
        variables=simulated,
    )
    assert (done.returncode, done.stderr) == (0, "")
    state = json.loads(done.stdout)
    assert state["simulated"] is True
    assert (list(state["markets"]), list(state["accounts"])) == (MARKETS, list(VENUES))
    for market in state["markets"].values():
        assert (market["status"], market["detail"], len(market["bids"]), len(market["asks"])) == ("live", "", 3, 3)
        prices = [Decimal(price) for price, _ in market["bids"][::-1] + market["asks"]]
        assert prices == sorted(set(prices))
        assert {*market["trades"][0]} == {"id", "time", "price", "quantity", "side"}
        assert {*market["candles"][0]} == {"time", "open", "high", "low", "close", "volume"}
        assert market["candles"][0]["time"].endswith(":00Z") and {"last", "volume"} <= {*market["ticker"]}
    for account in state["accounts"].values():
        assert account["status"] == "live"
        assert {"id", "market", "side", "type", "status", "price", "quantity", "filled"} <= {*account["orders"][0]}
        assert {"id", "order_id", "market", "time", "side", "price", "quantity", "fee"} <= {*account["fills"][0]}
        assert {"asset", "free", "locked"} <= {*account["balances"][0]}
    assert {"market", "side", "quantity", "entry_price"} <= {*state["accounts"]["toobit"]["positions"][0]}


def test_the_demo_is_labelled_reads_no_real_key_and_writes_nothing(home):
    done = run("snapshot", "usd/ngn", "stabyl", "--demo", variables={"STABYL_TUI_STABYL_API_KEY": "a-real-key"})
    assert done.returncode == 0 and "SIMULATED" in done.stderr
    assert "stabyl:USD/NGN  live  SIMULATED" in done.stdout and "stabyl account  live" in done.stdout
    assert list(home.iterdir()) == []


def test_a_target_that_is_not_live_is_still_printed():
    done = run("snapshot", "binance", "clearstreet:aapl", "--json")
    state = json.loads(done.stdout)
    assert done.returncode == 1 and "binance is offline" in done.stderr
    assert (state["accounts"]["binance"]["status"], state["simulated"]) == ("offline", False)
    assert state["markets"]["clearstreet:AAPL"]["detail"] == "Clear Street has no market data"


def test_stream_prints_a_book_that_its_deltas_keep_whole(simulated):
    with _stream("binance:BTC/USDT", variables=simulated) as child:
        lines = []
        while sum(line["type"] == "delta" for line in lines) < 5:
            lines.append(json.loads(child.stdout.readline()))
        child.stdout.close()
        assert (child.wait(), child.stderr.read()) == (0, "")
    assert all({"type", "venue", "time"} <= {*line} for line in lines)
    story = [line.get("status") or line["type"] for line in lines]
    assert story.index("syncing") < story.index("book") < story.index("live") < story.index("delta")
    sequences = [line["sequence"] for line in lines if "sequence" in line]
    assert sequences == sorted(set(sequences))


def test_stream_ends_after_its_time_and_says_what_was_not_live():
    done = run("stream", "stabyl:USD/NGN", "--for", 0.2)
    assert done.returncode == 1 and "stabyl:USD/NGN is connecting" in done.stderr
    assert {json.loads(line)["type"] for line in done.stdout.splitlines()} == {"status"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_leaves_no_child_behind(number):
    with _stream("--demo", "usd/ngn") as child:
        child.stdout.readline()
        simulators = psutil.Process(child.pid).children()
        child.send_signal(number)
        _, errors = child.communicate()
    assert len(simulators) == 1 and "Traceback" not in errors
    assert child.returncode == (-number if number == signal.SIGKILL else 0)
    while simulators[0].is_running() and simulators[0].status() != psutil.STATUS_ZOMBIE:
        psutil.wait_procs(simulators, timeout=0.1)


def test_a_stream_under_nohup_outlives_its_terminal(simulated):
    with _stream("binance:BTC/USDT", variables=simulated, ignoring=signal.SIGHUP) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGHUP)
        went_on = any(json.loads(line)["type"] == "delta" for line in child.stdout)
        child.stdout.close()
    assert went_on


def test_markets_lists_what_it_can_and_names_what_it_cannot(simulated):
    rows = json.loads(run("markets", "Toobit", "--json", variables=simulated).stdout)
    perpetual = next(row for row in rows if row["market"] == "toobit:BTC/USDT:USDT")
    assert (perpetual["kind"], perpetual["native"], perpetual["contract_size"]) == (
        "perpetual",
        "BTC-SWAP-USDT",
        "0.001",
    )
    done = run("markets")
    assert done.returncode == 1 and "stabyl:USD/NGN" in done.stdout
    assert "binance: cannot reach" in done.stderr and "--demo" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("snapshot binance:BTC/USTD", "Did you mean binance:BTC/USDT"),
        ("snapshot binanse", "Did you mean binance"),
        ("markets tobit", "Did you mean toobit"),
        ("snapshto usd/ngn", "Did you mean snapshot"),
        ("snapshot usd/ngn --after nan", "not a number of seconds"),
        ("snapshot usd/ngn --depth 0", "--depth"),
        ("--config missing.toml markets", "missing.toml"),
        ("--theme drak", "dark"),
        ("usd/ngn", "needs a terminal"),
    ],
)
def test_wrong_usage_names_its_cause(simulated, arguments, words):
    done = run(*arguments.split(), variables=simulated)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr


def test_help_and_version_load_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "tui", "--help"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "snapshot" in done.stdout and "click" in imported
    assert imported.isdisjoint({"textual", "rich", "pydantic", "aiohttp", "websockets", "keyring", "cryptography"})
    assert run("--version").stdout == f"stabyl-tui {__version__}\n"


def _stream(*arguments, variables=None, ignoring=None):
    def set_signals():
        """A test run in the background would hand down signals that its shell told it to ignore."""
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN if number == ignoring else signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "preexec_fn": set_signals}
    return subprocess.Popen([PROGRAM, "stream", *arguments], env=environment(variables), **pipes)
