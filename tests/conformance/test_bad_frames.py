"""Every decoder, fuzzed with damaged copies of the frames that its venue really sends."""

import json
import pickle
from dataclasses import replace
from functools import cache
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tui.cli import as_json
from tui.model import events
from tui.model.events import Source
from tui.model.frame import Frame
from tui.model.numbers import parse_amount
from tui.model.status import LIVE
from tui.venues import VENUES
from tui.workers.pipeline import Pipeline

HOLE = "@@hole@@"
BAD_NUMBERS = ['"NaN"', "NaN", '"Infinity"', '"1e999999"', "1e999999", '"1e-999999"', f'"{"9" * 5000}"', "9" * 5000]
WRONG_TYPES = ["null", "true", "[]", "{}", "[[]]", '""', "0", "-1", '"-5"', "1.5", '"１２"', "1" + "0" * 30]
HOSTILE_TEXT = [json.dumps(text) for text in ("\x1b]0;owned\x07\x1b[2J", "[red]x[/]\u202e\r\n", "\ud800", "x" * 9999)]
NESTED = ["[" * 100_000, "[" * 5000 + "]" * 5000, '{"a":' * 5000 + "1" + "}" * 5000]
POISON = BAD_NUMBERS + WRONG_TYPES + HOSTILE_TEXT + NESTED


@cache
def states(venue):
    """Each sample frame, with the pickled state that the frames before it leave."""
    samples, pipeline = import_module(f"tests.venues.{venue}.samples"), Pipeline()
    if samples.MARKETS:
        pipeline.feed(Frame(0, Source(venue, "market"), "event", event=events.MarketsListed(samples.MARKETS)))
    pipeline.feed(Frame(0, Source(venue, "market"), "event", event=events.LinkChanged(LIVE)))
    found = []
    for frame in samples.FRAMES:
        if frame.body.startswith(("{", "[")):
            found.append((frame, pickle.dumps((pipeline.hub.stores, pipeline.decoders))))
        assert not any(isinstance(effect, events.Malformed) for effect in pipeline.feed(frame))
    return found


def restored(saved):
    pipeline = Pipeline()
    pipeline.hub.stores, pipeline.decoders = pickle.loads(saved)
    return pipeline


def places(value, path=()):
    yield path
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield from places(child, (*path, key))


def poisoned(body, path, poison):
    holder = {"root": json.loads(body)}
    *parents, last = ("root", *path)
    target = holder
    for key in parents:
        target = target[key]
    if poison is None:
        del target[last]
    else:
        target[last] = HOLE
    return json.dumps(holder.get("root"), separators=(",", ":")).replace(f'"{HOLE}"', poison or "")


def shown(pipeline, venue):
    return as_json.state(pipeline.hub, pipeline.hub.stores.markets, [venue], 50)


def data_only(state):
    feeds = {**state["markets"], **state["accounts"]}
    kept = {name: {k: v for k, v in feed.items() if k not in ("status", "detail")} for name, feed in feeds.items()}
    return {
        name: feed
        for name, feed in kept.items()
        if any(feed.get(k) for k in ("bids", "asks", "trades", "orders", "fills", "balances"))
    }


def texts(value):
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from texts(child)
    elif isinstance(value, str):
        yield value


def check(venue, frame, saved, body):
    pipeline = restored(saved)
    before = shown(pipeline, venue)
    effects = pipeline.feed(replace(frame, body=body))
    after = shown(pipeline, venue)
    if any(isinstance(effect, events.Malformed) for effect in effects):
        assert data_only(after) == data_only(before), "half applied"
    for market in after["markets"].values():
        levels = [amount for level in market["bids"] + market["asks"] for amount in level]
        sizes = [trade["quantity"] for trade in market["trades"]] + [candle["volume"] for candle in market["candles"]]
        assert all(parse_amount(amount) >= 0 for amount in levels + sizes)
    errors = [link.last_error for link in pipeline.hub.stores.links.values()]
    assert all(text.isprintable() and len(text) < 1000 for text in texts([after, list(after["markets"]), errors]))
    return effects, after


@pytest.mark.parametrize("venue", VENUES)
@settings(max_examples=400)
@given(data=st.data())
def test_a_poisoned_frame_is_read_whole_or_not_at_all(venue, data):
    frame, saved = data.draw(st.sampled_from(states(venue)))
    path = data.draw(st.sampled_from(list(places(json.loads(frame.body)))))
    check(venue, frame, saved, poisoned(frame.body, path, data.draw(st.sampled_from([None, *POISON]))))


@pytest.mark.parametrize("venue", VENUES)
@settings(max_examples=100)
@given(data=st.data())
def test_a_cut_off_frame_is_refused(venue, data):
    frame, saved = data.draw(st.sampled_from(states(venue)))
    body = frame.body.rstrip()
    effects, _ = check(venue, frame, saved, body[: data.draw(st.integers(1, len(body) - 1))])
    assert frame.kind == "rest" or any(isinstance(effect, events.Malformed) for effect in effects)


@pytest.mark.parametrize("venue", [name for name, venue in VENUES.items() if venue.has_market_data])
def test_a_book_never_stays_live_past_a_delta_that_it_could_not_read(venue):
    refused = 0
    for frame, saved in states(venue):
        deltas = [e for e in restored(saved).feed(frame) if isinstance(e, events.BookDelta) and (e.bids or e.asks)]
        for path in places(json.loads(frame.body)) if deltas and frame.kind == "ws" else ():
            for poison in ('"NaN"', '"1e999999"', "[]", NESTED[1]):
                effects, after = check(venue, frame, saved, poisoned(frame.body, path, poison))
                if any(isinstance(effect, events.Malformed) for effect in effects):
                    refused += 1
                    assert after["markets"][deltas[0].market]["status"] != "live", (path, poison[:20])
    assert refused > 10
