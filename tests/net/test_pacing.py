import asyncio
import random

import pytest

from tui.model.errors import RateLimited
from tui.net.backoff import Backoff
from tui.net.budget import Budget, urgency
from tui.net.rules import Limit
from tui.net.venue_clock import VenueClock


def test_backoff_doubles_with_jitter_up_to_its_cap():
    backoff = Backoff(1, 8, random.Random(1))
    delays = [backoff.next() for _ in range(8)]
    assert all(top / 2 <= delay <= top for delay, top in zip(delays, [1, 2, 4, 8, 8, 8, 8, 8], strict=True))
    assert len(set(delays)) == 8
    backoff.reset()
    assert backoff.next() <= 1


async def test_no_window_ever_holds_more_than_the_limit(clock):
    budget, spent = Budget(Limit(10, 60)), []

    async def spend(weight):
        await budget.spend(weight)
        spent.append((clock(), weight))

    await asyncio.gather(*(spend(weight) for weight in [3, 7, 1, 9, 5, 5, 2] * 3))
    assert max(sum(w for t, w in spent if start <= t < start + 59.9) for start, _ in spent) == 10


async def test_the_most_urgent_caller_goes_first_however_late_it_came(clock):
    budget, served = Budget(Limit(1, 10)), []

    async def spend(rank):
        urgency.set(lambda: rank)
        await budget.spend()
        served.append(rank)

    await asyncio.gather(*map(spend, [5, 4, 3, 0]))
    assert served == [5, 0, 3, 4]


async def test_a_pause_refuses_every_call_with_the_time_left(clock):
    budget = Budget(Limit(10, 60))
    budget.pause(30, "banned")
    budget.pause(5, "a shorter wait does not cut it")
    await asyncio.sleep(10)
    with pytest.raises(RateLimited, match="banned") as raised:
        await budget.spend()
    assert raised.value.retry_after == pytest.approx(20)


async def test_the_venue_clock_is_never_fast_and_ignores_local_jumps(clock):
    local = clock.skewed(30)
    venue = VenueClock(local)
    venue.learn(clock() - 0.2)
    venue.learn(clock() - 0.9)
    assert venue.offset == pytest.approx(-30.2)
    local.offset += 3600
    await asyncio.sleep(5)
    assert clock() - venue.now() == pytest.approx(0.2, abs=1e-3)
