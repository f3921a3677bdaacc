"""How each terminal is started: default settings, a new home folder, and every URL on loopback."""

import json
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from tests.benchmarks import binance_wire, coinbase_wire
from tests.benchmarks.environments import OURS, TERMINAL_PEER
from tests.support.rig import nowhere
from tui.settings.state import State

LAUNCHERS = Path(__file__).with_name("launchers")


class Program(NamedTuple):
    name: str
    wire: ModuleType
    prepare: Callable
    """Given a home folder and a server, it writes the watchlist, and returns the command and its variables."""


def at_home(home):
    return nowhere() | {"HOME": str(home), "PYTHON_KEYRING_BACKEND": "keyring.backends.fail.Keyring"}


def market_key(market):
    return f"binance:{market.base}/{binance_wire.QUOTE}"


def _prepare_ours(home, server):
    state = State.open(home / ".local/state/stabyl-tui")
    for market in server.markets:
        state.watch(market_key(market))
    state.put("market", market_key(server.market))
    state.close()
    urls = {
        "STABYL_TUI_BINANCE_REST_URL": f"http://{server.address}",
        "STABYL_TUI_BINANCE_WS_URL": f"ws://{server.address}",
    }
    return [OURS.program("stabyl-tui")], at_home(home) | urls


def _prepare_peer(home, server):
    (folder := home / ".config/crypto-terminal").mkdir(parents=True)
    (folder / "watchlist.json").write_text(json.dumps({"symbols": list(map(coinbase_wire.symbol, server.markets))}))
    return [TERMINAL_PEER.python, "-I", str(LAUNCHERS / "peer.py"), server.address], at_home(home)


STABYL_TUI = Program("stabyl-tui", binance_wire, _prepare_ours)
PEER = Program("crypto-terminal", coinbase_wire, _prepare_peer)
