"""A key scrolls the ladder, and the time runs until its title says so. A switch goes between two markets that were both
just viewed, and is timed until a size from the other book is on screen. Rounds without load alternate with rounds in
which the events of `cpu` come at 5,000 messages a second. Both targets count as missed unless that rate was
reached, and the last message was on screen within half a second.
"""

import asyncio
import random
import time
from collections import defaultdict
from contextlib import nullcontext
from statistics import median

from tests.benchmarks.bench import interleaved
from tests.benchmarks.environments import OURS
from tests.benchmarks.profiles import sampling
from tests.benchmarks.programs import STABYL_TUI
from tests.benchmarks.report import MISSED, Row, compared, spread, verdict
from tests.benchmarks.server import MESSAGES_A_STEP
from tests.benchmarks.session import session

NEEDS = (OURS,)
MESSAGES_A_SECOND = 5000
_PRESSES = 10
_LONGEST_BACKLOG = 0.5
_chance = random.Random(1)


async def pause():
    await asyncio.sleep(_chance.uniform(0.06, 0.11))


async def scroll(live):
    await pause()
    seconds = await live.press("j", "scrolled")
    await pause()
    live.terminal.press("c")
    return seconds * 1000


async def switch(live, marks):
    """There and back."""
    taken = []
    for key, mark in zip("][", marks, strict=True):
        await pause()
        taken.append(await live.press(key, mark) * 1000)
    return taken


async def visit_both(live):
    """Returns a size that is only in the second market's book, and one that is only in the first's."""
    other = live.server.markets[1]
    there, _ = await live.server.mark(other)
    await live.press("]", there)
    back, _ = await live.server.mark()
    await live.press("[", back)
    return there, back


async def measure(bench):
    scrolls, switches, rates, backlogs = defaultdict(list), defaultdict(list), [], []
    async with session(STABYL_TUI) as live:
        server = live.server
        for loaded in interleaved((False, True), bench.size(3, 1)):
            marks = await visit_both(live)
            profile = sampling(bench, "keys under 5,000 messages a second", live.terminal.pid)
            async with profile if loaded else nullcontext():
                began, sent = time.perf_counter(), server.sent
                async with server.load(MESSAGES_A_SECOND / MESSAGES_A_STEP) if loaded else nullcontext():
                    scrolls[loaded] += [await scroll(live) for _ in range(_PRESSES)]
                    for _ in range(_PRESSES // 2):
                        switches[loaded] += await switch(live, marks)
                if loaded:
                    rates.append((server.sent - sent) / (time.perf_counter() - began))
                    backlogs.append((await live.show_mark())[1])
    kept_up = min(rates) >= 0.98 * MESSAGES_A_SECOND and max(backlogs) < _LONGEST_BACKLOG
    rows = [
        compared(
            "Key press to repaint under 5,000 messages a second", scrolls[True], "no load", scrolls[False], " ms", 2
        ),
        compared(
            "Switch to a recent market under that load", switches[True], "no load", switches[False], " ms"
        )._replace(target="under 100 ms", verdict=verdict(median(switches[True]) < 100)),
    ]
    taken = f"{spread(rates, '')}; the last shown after {spread([1000 * wait for wait in backlogs], ' ms')}"
    return [*(row if kept_up else row._replace(verdict=MISSED) for row in rows), Row("Messages a second sent", taken)]
