"""The screens of `cpu`, with both programs running at once. After a second of load the market stops, and only
heartbeats and pings go on. Measuring begins six seconds later, and includes the snapshots with which stabyl-tui audits
a silent book. At the end one more change must reach each screen.
"""

import asyncio

from tests.benchmarks.environments import OURS, TERMINAL_PEER
from tests.benchmarks.measures.cpu import usage_rows
from tests.benchmarks.profiles import sampling
from tests.benchmarks.programs import PEER, STABYL_TUI
from tests.benchmarks.session import session

NEEDS = (OURS, TERMINAL_PEER)


async def measure(bench):
    async with session(STABYL_TUI) as ours, session(PEER) as theirs:
        async with ours.server.load(), theirs.server.load():
            await asyncio.sleep(1)
        await asyncio.sleep(6)
        async with sampling(bench, "a quiet market", ours.terminal.pid):
            rounds = [
                await asyncio.gather(*(live.usage(bench.size(8, 6), moving=False) for live in (ours, theirs)))
                for _ in range(bench.size(3, 1))
            ]
    return usage_rows("on a quiet market", *zip(*rounds, strict=True))
