"""The server gives a level a size that nothing else has. The time runs from just before that socket write until the
size is read from the terminal. Under the load of `cpu` the writes fall at random points between frames. A quiet spell
is two to three frame intervals without a message.
"""

import asyncio
import random

from tests.benchmarks.environments import OURS
from tests.benchmarks.profiles import sampling
from tests.benchmarks.programs import STABYL_TUI
from tests.benchmarks.report import Row, number, percentile, spread, verdict
from tests.benchmarks.session import session
from tui.settings.schema import Settings

NEEDS = (OURS,)
INTERVAL = 1 / Settings.max_fps


async def delays(live, samples, least_pause):
    chance, taken = random.Random(1), []
    for _ in range(samples):
        await asyncio.sleep(least_pause + chance.uniform(0, INTERVAL))
        _, seconds = await live.show_mark()
        taken.append(seconds * 1000)
    return taken


def row(when, taken, limit):
    worst, interval = percentile(taken, 99), INTERVAL * 1000
    return Row(
        f"Socket write to cell {when}, 99th percentile of {len(taken)}",
        f"{number(worst)} ms; median {spread(taken, ' ms')}",
        f"the frame interval: {interval:g} ms",
        f"{worst / interval:.2f}",
        f"under {limit:g} ms",
        verdict(worst < limit),
    )


async def measure(bench):
    async with session(STABYL_TUI) as live:
        async with live.server.load():
            await asyncio.sleep(1)
            loaded = await delays(live, bench.size(300, 60), 0)
        async with sampling(bench, "one change after a quiet spell", live.terminal.pid):
            rested = await delays(live, bench.size(150, 30), 2 * INTERVAL)
    return [row("under load", loaded, INTERVAL * 1000 + 15), row("after a quiet spell", rested, 20)]
