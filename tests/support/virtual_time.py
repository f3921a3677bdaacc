"""An event loop that skips idle time, so real loopback sockets can be tested across minutes in milliseconds."""

import asyncio
import selectors
import time

START = 1_790_000_000.0


class _SkippingSelector(selectors.DefaultSelector):
    now = 0.0
    busy_threads = 0

    def select(self, timeout=None):
        if timeout is None or timeout <= 0:
            return super().select(timeout)
        if self.busy_threads:
            return super().select(0.01)
        if ready := super().select(0):
            return ready
        # Bytes may still be crossing the kernel. The longer the skip, the longer they get to land.
        time.sleep(0.002 if timeout > 0.5 else 0.00002)
        if ready := super().select(0):
            return ready
        self.now += timeout
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._skipper = _SkippingSelector()
        super().__init__(self._skipper)

    def time(self):
        return self._skipper.now

    def run_in_executor(self, executor, func, *args):
        future = super().run_in_executor(executor, func, *args)
        self._skipper.busy_threads += 1
        future.add_done_callback(self._thread_done)
        return future

    async def shutdown_default_executor(self, timeout=None):
        """Without the time limit, which would pass at once."""
        await super().shutdown_default_executor()

    def _thread_done(self, _future):
        self._skipper.busy_threads -= 1


class VirtualClock:
    """A wall clock that follows a VirtualLoop. Call it as you would `time.time`."""

    def __init__(self, loop=None, offset=0.0):
        self.loop = loop or VirtualLoop()
        self.offset = offset

    def __call__(self):
        return START + self.offset + self.loop.time()

    def skewed(self, seconds):
        """A second clock on the same loop; change its `offset` to make it jump."""
        return VirtualClock(self.loop, self.offset + seconds)

    def run(self, coroutine):
        with asyncio.Runner(loop_factory=lambda: self.loop) as runner:
            return runner.run(coroutine)


async def until(condition, timeout=60.0, every=0.05):
    """Wait on the running loop's clock until `condition()` is true, and return its value."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + timeout
    while not (value := condition()):
        assert loop.time() < deadline, f"still false after {timeout} s: {condition}"
        await asyncio.sleep(every)
    return value
