"""Runs under the usual load, which several measures read."""

import asyncio
from contextlib import nullcontext

from tests.benchmarks.bench import interleaved
from tests.benchmarks.profiles import sampling
from tests.benchmarks.programs import PEER, STABYL_TUI
from tests.benchmarks.session import session

_WARM_UP_SECONDS = 1.5


async def under_load(bench, program, seconds, title, served=None):
    """One fresh process. When it is given markets of its own, all of them tick."""
    async with session(program, served) as live:
        server = live.server
        async with server.load(), server.other_tickers() if served else nullcontext():
            await asyncio.sleep(_WARM_UP_SECONDS)
            async with sampling(bench, title, live.terminal.pid) if program is STABYL_TUI else nullcontext():
                return await live.usage(seconds)


async def side_by_side(bench):
    """The usage in each round: ours, and the peer's."""
    if side_by_side not in bench.shared:
        runs = {STABYL_TUI: [], PEER: []}
        for program in interleaved(list(runs), bench.size(3, 1)):
            runs[program].append(await under_load(bench, program, bench.size(6, 4), "the usual load"))
        bench.shared[side_by_side] = runs[STABYL_TUI], runs[PEER]
    return bench.shared[side_by_side]
