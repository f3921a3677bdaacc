"""Every fault that the simulator has, and those of the user's own machine, with seeded details."""

from tui.model.market import TICKER_ONLY, everything, symbol_of

JUNK = ["", "{", "[]", "null", "<html>", '{"topic":7}', '{"type":"data"}', '{"e":"depthUpdate"}', "[" * 3000]
BAD_REPLIES = [(500, ""), (502, "<html>Bad gateway</html>"), (503, {"msg": "busy"}), (200, ""), (200, "<html>")]
WEIGHTS = {"drop": 9, "repeat": 5, "reorder": 5, "corrupt": 4, "disconnect": 2, "mute": 2, "switch_market": 2}
"""Any other fault weighs 1, or 0.3 if it is rare."""
RARE = {"revoke_key", "region_block", "rate_limited", "new_day"}
COUNTED_AS = {"region_block": "fail_rest", "rate_limited": "fail_rest"}
"""The simulator's name for a fault, where it differs."""


class Strikes:
    def __init__(self, desk, face, keys, local_clock, rng):
        self._desk, self._face, self._keys, self._local_clock, self._rng = desk, face, keys, local_clock, rng
        self._kinds = ["book"] * 5 + ["trade", "ticker", "candle"] if keys else []
        self._kinds += ["account", "account", "control"]
        self.watched = keys[:2]
        self.tampered = self.refused = False
        self._menu = self._common() | (self._of_markets() if keys else {}) | getattr(self, f"_{face.name}")()
        self._weights = [WEIGHTS.get(name, 0.3 if name in RARE else 1) for name in self._menu]

    @property
    def names(self):
        return set(self._menu)

    def strike(self):
        """Arms one fault, and returns its name."""
        [name] = self._rng.choices(list(self._menu), self._weights)
        self._menu[name]()
        self.refused = self.refused or name in ("revoke_key", "region_block")
        return name

    def clear(self):
        self._face.faults.clear()
        self.tampered = self.refused = False
        if self._face.name == "stabyl":
            self._face.omit_snapshots = self._face.silent_resume_failure = self._face.seq_skips = False

    def watch(self):
        wants = dict.fromkeys(self.watched, everything("1m"))
        self._desk.engine.watch(wants | {key: TICKER_ONLY for key in self._keys if key not in wants})

    def _kind(self, tampers=True):
        kind = self._rng.choice(self._kinds)
        self.tampered = self.tampered or (tampers and kind == "book")
        return kind

    def _socket(self):
        return self._rng.choice(["market", "account", None] if self._keys else ["account"])

    def _symbol(self):
        return symbol_of(self._rng.choice(self.watched or self._keys))

    def _common(self):
        faults, rng = self._face.faults, self._rng
        return {
            "drop": lambda: faults.drop(self._kind(), rng.choice([1, 1, 1, 2, 3])),
            "repeat": lambda: faults.repeat(self._kind(), rng.choice([1, 1, 2])),
            "reorder": lambda: faults.reorder(self._kind(), rng.choice([1, 1, 2])),
            "corrupt": lambda: faults.corrupt(self._kind(tampers=False)),
            "inject": lambda: faults.inject(rng.choice(JUNK), self._socket()),
            "disconnect": lambda: faults.disconnect(self._socket()),
            "stall": lambda: faults.stall(self._socket()),
            "mute": lambda: faults.mute(self._kind()),
            "ignore_subscriptions": lambda: self._on_return(faults.ignore_subscriptions, self._kind(tampers=False)),
            "delay": lambda: faults.delay(rng.choice([0.5, 3, 7, 180])),
            "fail_rest": lambda: self._on_return(faults.fail_rest, *rng.choice(BAD_REPLIES), rng.randint(1, 4)),
            "rate_limited": lambda: self._on_return(faults.fail_rest, rng.choice([429, 418]), "", 1, None, 12),
            "region_block": lambda: self._on_return(faults.fail_rest, 451, {"msg": "restricted"}),
            "slow_rest": lambda: self._on_return(faults.slow_rest, rng.choice([0.5, 3, 12])),
            "refuse_sockets": lambda: self._on_return(faults.refuse_sockets, rng.choice([500, 503]), self._socket()),
            "unknown_fields": faults.unknown_fields,
            "revoke_key": faults.revoke_key,
            "clock_jump": self._jump_clock,
            "sleep": self._sleep,
        }

    def _of_markets(self):
        return {"cross_book": lambda: self._face.faults.cross_book(self._symbol()), "switch_market": self._switch}

    def _stabyl(self):
        face = self._face
        return {
            "send_full_book": face.send_full_book,
            "new_epoch": face.new_epoch,
            "connection_reset": lambda: face.connection_reset(close=self._rng.random() < 0.5),
            "silent_resume_failure": lambda: self._on_return(setattr, face, "silent_resume_failure", True),
            "omit_snapshots": lambda: self._on_return(setattr, face, "omit_snapshots", True),
            "seq_skips": lambda: setattr(face, "seq_skips", True),
        }

    def _binance(self):
        face = self._face
        return {
            "server_shutdown": lambda: face.server_shutdown(self._socket(), notice=self._rng.choice([1, 10])),
            "cut_at_24_hours": lambda: face.cut_at_24_hours(self._socket()),
            "terminate_event_stream": face.terminate_event_stream,
            "expire_listen_key": face.expire_listen_key,
        }

    def _toobit(self):
        return {"expire_listen_keys": lambda: self._face.expire_listen_keys(self._rng.choice([0, 5, 200]))}

    def _o2(self):
        return {
            "demand_resync": lambda: self._face.demand_resync(self._symbol()),
            "send_turbo_book": lambda: self._face.send_turbo_book(self._symbol()),
        }

    def _clearstreet(self):
        face = self._face
        return {
            "expire_tokens": face.expire_tokens,
            "error_notice": lambda: face.error_notice(close=self._rng.random() < 0.5),
            "skip_sequence": face.skip_sequence,
            "new_day": face.new_day,
        }

    def _on_return(self, arm, *details):
        """For a fault that only strikes a client which is loading: half the time, give it a reason to."""
        arm(*details)
        if self._rng.random() < 0.5:
            self._face.faults.disconnect(self._socket())

    def _jump_clock(self):
        clock = self._local_clock
        clock.offset = self._rng.choice([to for to in (-3600, -30, 0, 30, 3600) if abs(to - clock.offset) > 10])
        self._face.faults.effects["clock_jump"] += 1

    def _sleep(self):
        """The market moves on unheard and the sockets die, while the monotonic clock stands still."""
        for connection in self._face.connections:
            connection.stalled = True
        self._desk.sim.step(20)
        self._local_clock.offset += 600
        self._face.faults.effects["sleep"] += 1

    def _switch(self):
        before = self.watched
        self.watched = self._rng.sample(self._keys, min(len(self._keys), self._rng.choice([0, 1, 1, 2, 2])))
        self._face.faults.effects["switch_market"] += self.watched != before
        self.watch()
