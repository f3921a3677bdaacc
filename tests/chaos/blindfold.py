"""Takes gap detection out of each sequencer, to show that the run can fail: every delta seems to be the next."""

from contextlib import contextmanager
from unittest.mock import patch

from tui.venues.binance.sequencer import Sequencer as Binance
from tui.venues.stabyl.sequencer import Sequencer as Stabyl
from tui.venues.toobit.sequencer import Sequencer as Toobit


@contextmanager
def without_gap_detection():
    on_diff, on_batch, on_delta = Binance.on_diff, Stabyl.on_batch, Toobit.on_delta

    def binance(self, first, last, delta):
        return on_diff(self, min(first, (self._applied or first) + 1), last, delta)

    def stabyl(self, batch, sent, now):
        self._seq = self._seq and max(self._seq, batch.seq - 1)
        return on_batch(self, batch, sent, now)

    def toobit(self, delta, now):
        self._last = self._last and max(self._last, delta.sequence - 1)
        return on_delta(self, delta, now)

    with (
        patch.object(Binance, "on_diff", binance),
        patch.object(Stabyl, "on_batch", stabyl),
        patch.object(Toobit, "on_delta", toobit),
    ):
        yield
