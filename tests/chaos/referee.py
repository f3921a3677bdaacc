"""Judges each book that reads live against the simulator's truth, at every level that the book claims to know."""

import asyncio
from collections import deque
from dataclasses import dataclass

from tui.model import events
from tui.model.market import venue_of

OUT_OF_DATE_SECONDS = 25.0
"""The longest that a live book may trail the true one: 15 s of silence, 5 s for the audit, and 5 s of allowed lag."""
UNSEEN_SECONDS = 20.0
"""The longest that an error may last where the protocol hides a loss: one audit period, and 5 s for its snapshot."""
MISSING_FILL_SECONDS = 90.0
"""The longest that a live account may lack a fill: a minute between reloads, and the time that one takes."""
UNSEQUENCED = {"o2"}
_REMEMBERED_SECONDS = 60.0
_TIMER_SECONDS = 0.25
_BOOK_NEWS = (events.BookDelta, events.BookSnapshot, events.StreamStopped, events.LinkChanged, events.Watching)


@dataclass(slots=True)
class State:
    number: int
    bids: dict
    asks: dict
    ended: float | None = None


class History:
    """The states that one true book has been in. It reads the book itself, not what was sent about it."""

    def __init__(self, face, market):
        self._face, self._market, self._send = face, market, market._on_update
        self.states = deque([State(self._number(), dict(market.bids()), dict(market.asks()))])
        market._on_update = self._record

    def _number(self):
        toobit = self._face.name == "toobit"
        return self._face.instrument(self._market.symbol).deltas if toobit else self._market.sequence

    def _record(self, market, update):
        self._send(market, update)
        last = self.states[-1]
        sides = {"bid": last.bids.copy(), "ask": last.asks.copy()}
        for change in update.changes:
            if lots := market.book.sides[change.side].lots.get(change.ticks):
                sides[change.side][market.price(change.ticks)] = market.size(lots)
            else:
                sides[change.side].pop(market.price(change.ticks), None)
        last.ended = update.time
        self.states.append(State(self._number(), sides["bid"], sides["ask"]))
        while self.states[0].ended < update.time - _REMEMBERED_SECONDS:
            self.states.popleft()

    def find(self, book):
        """The latest true state that the book equals. A book with a sequence number must equal that very state."""
        bids, asks = dict(book.bids), dict(book.asks)

        def equals(state):
            return bids == _known(book.bids, state.bids) and asks == _known(book.asks, state.asks)

        numbered = (state for state in reversed(self.states) if book.sequence in (None, state.number))
        found = next(filter(equals, numbered), None)
        return self.states[-1] if found and found.ended and equals(self.states[-1]) else found


def _known(side, levels):
    return levels if side.edge is None else {price: size for price, size in levels.items() if side.knows(price)}


class Referee:
    """It looks after each frame that changes a book or a status, before a screen could be painted, and on a timer."""

    def __init__(self, desk, keys, clock, tally):
        self._hub, self._clock, self._tally = desk.hub, clock, tally
        self._histories = {key: History(desk.sim.faces[venue_of(key)], desk.truth(key)) for key in keys}
        self._judged, self._errors, self._loaded, self._due = {}, {}, {}, set()
        self.tampered_until = float("-inf")
        """Book frames were being lost or misordered until then. Only that excuses an error, and only on O2."""
        desk.hub.observe(self._hear)

    def is_right(self, key):
        """Live, true, and no more than a second behind."""
        state = self._judge(key)
        return state is not None and self._age(state) <= 1

    async def keep_time(self, watched):
        while True:
            await asyncio.sleep(_TIMER_SECONDS)
            for key in watched():
                self._judge(key)
                self._tally.counts.update(samples=1, live_samples=self._hub.market(key).health.live)

    def _hear(self, _source, event):
        if isinstance(event, _BOOK_NEWS):
            if isinstance(event, events.BookSnapshot):
                self._loaded[event.market] = self._clock()
            if not self._due:
                asyncio.get_running_loop().call_soon(self._after_frame)
            self._due.update([event.market] if isinstance(event, events.MarketEvent) else self._histories)

    def _after_frame(self):
        due, self._due = self._due, set()
        for key in due:
            self._judge(key)

    def _judge(self, key):
        store = self._hub.market(key)
        if not store.health.live:
            self._errors.pop(key, None)
            return None
        book, self._tally.counts["checks"] = store.book, self._tally.counts["checks"] + 1
        seen, state = self._judged.get(key, (None, None))
        if seen != (book, book.version, book.sequence):
            state = self._histories[key].find(book)
            self._judged[key] = ((book, book.version, book.sequence), state)
        if state is None:
            self._note_error(key, book)
            return None
        self._errors.pop(key, None)
        age = self._age(state)
        self._tally.note_peak("out_of_date", age)
        if age > OUT_OF_DATE_SECONDS:
            self._tally.fail("wrong", f"{key} read live while out of date for more than {OUT_OF_DATE_SECONDS:g} s")
        return state

    def _age(self, state):
        return 0.0 if state.ended is None else self._clock() - state.ended

    def _note_error(self, key, book):
        if venue_of(key) not in UNSEQUENCED or self._loaded[key] > self.tampered_until:
            self._tally.fail("wrong", f"{key} read live and was not the true book")
            return
        spans = self._tally.unseen
        loads, began, place = self._errors.get(key, (None, 0.0, 0))
        if loads != book.loads:
            _, began, place = self._errors[key] = (book.loads, self._clock(), len(spans))
            spans.append(0.0)
        spans[place] = self._clock() - began
        if spans[place] > UNSEEN_SECONDS:
            self._tally.fail("wrong", f"{key}: no audit ended an error within {UNSEEN_SECONDS:g} s")
