"""Workloads for the decoders, and the process in which they race."""

import asyncio
import gzip
import json
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from tests.benchmarks import binance_wire
from tests.benchmarks.environments import ROOT
from tests.benchmarks.market import Market
from tests.support.rig import nowhere

LIVE, PIPELINE, PEERS = "stabyl-tui", "pipeline", ("ccxt.pro", "cryptofeed")
_RACE = Path(__file__).with_name("decoders") / "race.py"


def generated(levels, frames):
    """Forty levels a frame, most within a few hundred ticks of the middle. A tenth are removals."""
    market = Market(levels=levels)
    query = {"symbol": binance_wire.symbol(market), "limit": levels}
    listing, book = (json.dumps(binance_wire.answer(path, query, [market])) for path in ("exchangeInfo", "depth"))
    diffs = [binance_wire.changes(market, market.change(40, reach=200))[1] for _ in range(frames)]
    return {"listing": listing, "snapshots": [(query, book)], "frames": diffs}


def captured(path):
    with gzip.open(path, "rt") as file:
        lines = [json.loads(line) for line in file]
    replies = [(urlsplit(line["url"]), line["body"]) for line in lines if line["kind"] == "rest"]
    return {
        "listing": next(body for url, body in replies if url.path.endswith("/exchangeInfo")),
        "snapshots": [(dict(parse_qsl(url.query)), body) for url, body in replies if url.path.endswith("/depth")],
        "frames": [line["body"] for line in lines if line["kind"] == "ws" and '"depthUpdate"' in line["body"]],
    }


async def race(environment, workloads, decoders, rounds, profile=False):
    """Returns microseconds a frame, by workload, decoder and round. With `profile`, a table for each workload."""
    task = {"workloads": workloads, "decoders": decoders, "rounds": rounds, "profile": profile}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), asyncio.subprocess.PIPE)
    process = await asyncio.create_subprocess_exec(environment.python, _RACE, env=nowhere(), cwd=ROOT, **pipes)
    output, errors = await process.communicate(json.dumps(task).encode())
    assert process.returncode == 0, errors.decode()
    return json.loads(output)
