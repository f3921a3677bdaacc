"""Times decoders on the workloads given as JSON on standard input. It runs in the environment that holds them.

A decoder is an async context manager. Given a workload, it loads the snapshots and yields `feed(text)`, which may be
a coroutine function, and `read(symbol, depth)`, which returns the bids and the asks.
"""

import asyncio
import cProfile
import gc
import inspect
import io
import json
import pkgutil
import pstats
import sys
import time
from contextlib import nullcontext
from decimal import Decimal

DECODERS = {
    "stabyl-tui": "with_stabyl:live",
    "pipeline": "with_stabyl:pipeline_alone",
    "ccxt.pro": "with_ccxt:decoder",
    "cryptofeed": "with_cryptofeed:decoder",
}
READ_EVERY, READ_DEPTH, WHOLE_BOOK = 20, 50, 100_000


def batches(workload):
    """Each with the symbol to read after it."""
    frames = workload["frames"]
    parts = [frames[start : start + READ_EVERY] for start in range(0, len(frames), READ_EVERY)]
    return [(part, json.loads(part[-1])["data"]["s"]) for part in parts]


async def play(work, feed, read, keep=len):
    is_async = inspect.iscoroutinefunction(feed)
    for texts, symbol in work:
        if is_async:
            for text in texts:
                await feed(text)
        else:
            for text in texts:
                feed(text)
        keep(read(symbol, READ_DEPTH))


async def timed(decoder, workload, profiler=None):
    work = batches(workload)
    async with decoder(workload) as (feed, read):
        gc.collect()
        with profiler or nullcontext():
            began = time.thread_time()
            await play(work, feed, read)
            return (time.thread_time() - began) / len(workload["frames"]) * 1e6


def exact(sides):
    return [[(Decimal(str(price)), Decimal(str(size))) for price, size in side] for side in sides]


async def books(decoder, workload):
    """Every read on the way, and each side of each final book."""
    reads, symbols = [], [query["symbol"] for query, _ in workload["snapshots"]]
    async with decoder(workload) as (feed, read):
        before = [side for symbol in symbols for side in exact(read(symbol, WHOLE_BOOK))]
        await play(batches(workload), feed, read, lambda sides: reads.append(exact(sides)))
        after = [side for symbol in symbols for side in exact(read(symbol, WHOLE_BOOK))]
    assert all(after) and after != before, "the frames changed no book"
    return reads, after


async def check(decoders, workload):
    """stabyl-tui keeps no level beyond the edge of a snapshot that was cut short, and the peers do."""
    (first, (reads, sides)), *others = [(name, await books(decoder, workload)) for name, decoder in decoders.items()]
    for name, (other_reads, other_sides) in others:
        assert other_reads == reads, f"{name} and {first} read different books"
        for side, other in zip(sides, other_sides, strict=True):
            assert side == other[: len(side)] and len(side) > 0.99 * len(other), f"{name} and {first} ended apart"


async def profiled(decoder, workload, rounds):
    profiler, text = cProfile.Profile(), io.StringIO()
    for _ in range(rounds):
        await timed(decoder, workload, profiler)
    pstats.Stats(profiler, stream=text).strip_dirs().sort_stats("tottime").print_stats(20)
    return f"```\n{text.getvalue().strip()}\n```"


async def main(workloads, decoders, rounds, profile):
    decoders = {name: pkgutil.resolve_name(DECODERS[name]) for name in decoders}
    if profile:
        (decoder,) = decoders.values()
        return {title: await profiled(decoder, workload, rounds) for title, workload in workloads.items()}
    for workload in workloads.values():
        await check(decoders, workload)
    # No decoder should pay for collecting the modules of another.
    gc.collect()
    gc.freeze()
    taken = {title: {name: [] for name in decoders} for title in workloads}
    turns = [(title, name) for title in workloads for name in decoders]
    for _ in range(rounds):
        for title, name in turns:
            taken[title][name].append(await timed(decoders[name], workloads[title]))
        turns.reverse()
    return taken


if __name__ == "__main__":
    json.dump(asyncio.run(main(**json.load(sys.stdin))), sys.stdout)
