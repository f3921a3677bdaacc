"""Resident memory of one live process, when its buffers are first full and after ten times as many messages. The limits
are the real ones. To fill them in seconds, 5,000 candles are served, trades are scattered over 1,000 prices, and a
launcher runs the stores on the trades' clock, which gains a second with every six trades. The launcher confirms that
the trades, candles, liquidity history, volume by second and volume by price have all reached their limits.
"""

import json
import os
import signal
import tempfile
import time
from pathlib import Path

import psutil

from tests.benchmarks.environments import OURS
from tests.benchmarks.programs import LAUNCHERS, STABYL_TUI, market_key
from tests.benchmarks.report import compared
from tests.benchmarks.session import markets, session
from tui.stores.candles import MAX_CANDLES
from tui.stores.flow import MAX_SPANS

NEEDS = (OURS,)
_STEPS_A_SECOND = 6
_STEPS_A_BATCH = 400
_BATCHES_TO_FILL = MAX_SPANS * _STEPS_A_SECOND // _STEPS_A_BATCH + 2
_TRADE_REACH = 500


class Clock:
    def __init__(self, moment):
        self.moment = moment

    def __call__(self):
        return self.moment


def hastened(report, clock):
    def prepare(home, server):
        _, variables = STABYL_TUI.prepare(home, server)
        arguments = (LAUNCHERS / "hastened.py", report, market_key(server.market), clock())
        return [OURS.python, "-I", *map(str, arguments)], variables

    return STABYL_TUI._replace(prepare=prepare)


async def megabytes_after(live, clock, batches):
    """Each batch is on screen before the next is sent, so no backlog counts as growth."""
    for _ in range(batches):
        for _ in range(_STEPS_A_BATCH):
            clock.moment += 1 / _STEPS_A_SECOND
            await live.server.step(_TRADE_REACH)
        await live.show_mark()
    return psutil.Process(live.terminal.pid).memory_info().rss / 1e6


async def measure(bench):
    times = bench.size(10, 2)
    clock = Clock(time.time() - times * _BATCHES_TO_FILL * _STEPS_A_BATCH / _STEPS_A_SECOND)
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "full.json"
        async with session(hastened(report, clock), markets(candles=MAX_CANDLES, now=clock)) as live:
            shorter, messages = await megabytes_after(live, clock, _BATCHES_TO_FILL), live.server.sent
            os.kill(live.terminal.pid, signal.SIGUSR1)
            await live.show_mark()
            full = json.loads(report.read_text())
            assert all(full.values()), f"some buffers are not full: {full}"
            longer = await megabytes_after(live, clock, (times - 1) * _BATCHES_TO_FILL)
    title = f"Memory after {times} times the messages"
    return [compared(title, [longer], f"after {messages:,} messages", [shorter], " MB", at_most=1.1)]
