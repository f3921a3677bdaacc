"""How long a seek takes in a recording of a million frames: `python -m tests.benchmarks.seek [FRAMES]`."""

import asyncio
import gzip
import json
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.recording import samples
from tests.recording.support import playing, seek
from tui.recording.player import Player

SEEKS = 40
LEVELS = 1000
FRAMES_A_SECOND = 25


def lines(frames):
    """A book of 1,000 levels a side. Four frames in five change ten of them, and the fifth is a trade."""
    chance = random.Random(1)
    bids, asks = ([f"{(90_000 + side * step) / 100:.2f}" for step in range(1, LEVELS + 1)] for side in (-1, 1))

    def changes(prices):
        return [[price, f"{chance.randrange(1, 9999) / 1000:.3f}"] for price in chance.sample(prices, 5)]

    book = {"lastUpdateId": 0, "bids": [[price, "1"] for price in bids], "asks": [[price, "1"] for price in asks]}
    yield samples.market_list()
    yield samples.rest(0, "depth?symbol=BTCUSDT&limit=5000", book)
    diffs = 0
    for number in range(frames):
        if number % 5:
            diffs += 1
            yield samples.diff(number / FRAMES_A_SECOND, diffs, changes(bids), changes(asks))
        else:
            yield samples.trade(number / FRAMES_A_SECOND, number, chance.choice((bids[0], asks[0])))


def stopwatch(since=(0, 0)):
    """On the clock, and of CPU, which other programs on the machine disturb less."""
    return time.perf_counter() - since[0], time.process_time() - since[1]


async def measure(path, frames):
    began = stopwatch()
    with Player(path) as player:
        survey = player.survey
        survey.work(float("inf"))
        through = stopwatch(began)
        player.set_paused(True)
        chance, taken = random.Random(2), []
        async with playing(player):
            for _ in range(SEEKS):
                moment, began = chance.uniform(survey.start, survey.end), stopwatch()
                await seek(player, moment)
                taken.append(stopwatch(began))
                market = player.hub.market(samples.BTC)
                assert market.health.live
                assert 0 <= moment - market.book.updated < 3 / FRAMES_A_SECOND
        print(f"{frames:,} frames, {path.stat().st_size / 1e6:.0f} MB of gzip, {len(survey.checkpoints)} checkpoints")
    for clock, whole, seeks in zip(("elapsed", "CPU"), through, zip(*taken, strict=True), strict=True):
        median = statistics.median(seeks)
        print(
            f"{clock}: playing through {whole:.0f} s; {SEEKS} seeks: median {median * 1000:.0f} ms, "
            f"slowest {max(seeks) * 1000:.0f} ms; the median is {whole / median:,.0f} times as fast"
        )
    return max(taken)[0] < 1


def main(frames=1_000_000):
    with tempfile.TemporaryDirectory() as folder:
        with gzip.open(path := Path(folder) / "long.jsonl.gz", "wt", compresslevel=1) as file:
            for line in lines(frames):
                file.write(json.dumps(line | {"venue": "binance", "role": "market"}) + "\n")
        return 0 if asyncio.run(measure(path, frames)) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
