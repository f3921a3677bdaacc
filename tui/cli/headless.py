"""What the commands that run without a screen share."""

import asyncio
import math
import signal
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from tui.workers.engine import Engine

Result = TypeVar("Result")

LIVE_WITHIN = 10.0


class Seconds(click.FloatRange):
    name = "seconds"

    def __init__(self) -> None:
        super().__init__(min=0)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        seconds = float(super().convert(value, param, ctx))
        if not math.isfinite(seconds):
            self.fail(f"{value!r} is not a number of seconds.", param, ctx)
        return seconds


depth_option = click.option(
    "--depth", type=click.IntRange(1, 10**9), default=20, metavar="N", help="Levels a side.", show_default=True
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def run(work: Coroutine[Any, Any, Result]) -> Result:
    """SIGTERM and a closed terminal end it as Ctrl-C does: cleanly, with KeyboardInterrupt."""

    async def until_signalled() -> Result:
        task = asyncio.ensure_future(work)
        for name in ("SIGTERM", "SIGHUP"):
            with suppress(NotImplementedError, AttributeError, RuntimeError):
                # Under `nohup` the user has asked us to carry on.
                if signal.getsignal(number := getattr(signal, name)) is not signal.SIG_IGN:
                    asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        return await task

    try:
        return asyncio.run(until_signalled())
    except asyncio.CancelledError:
        raise KeyboardInterrupt from None


@asynccontextmanager
async def running(engine: "Engine") -> AsyncIterator["Engine"]:
    task = asyncio.create_task(engine.run())
    await asyncio.sleep(0)
    try:
        yield engine
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


async def wait_for(condition: Callable[[], object], seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while not condition():
                await asyncio.sleep(0.02)
    return bool(condition())
