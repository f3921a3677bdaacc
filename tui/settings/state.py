"""What the program remembers between runs.

A change shows in memory at once. A background thread then applies that same change to the freshly read file, under a
lock, so several running copies keep each other's entries and a slow disk never holds up the screen.
"""

import copy
import json
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tui.settings import state_file
from tui.settings.files import write_atomically
from tui.settings.state_file import Damaged, Document, TooNew

MAX_GROUPINGS = 500
LOCK_SECONDS = 2.0
CLOSE_SECONDS = 5.0
_REMOVED = object()

Scalar = str | int | float | bool | None
Changes = dict[tuple[str, str], object]
"""Section and name to the new value, oldest first."""


class State:
    def __init__(self, path: Path | None) -> None:
        self.is_new = True
        """Nothing was remembered from an earlier run."""
        self.problems: list[str] = []
        self.on_problem: Callable[[str], object] | None = None
        """Told of each new problem, from a background thread."""
        self._path = path
        self._memory = state_file.empty()
        self._last_saved = state_file.empty()
        self._guard = threading.Lock()
        self._unsaved: Changes = {}
        self._save_wanted = False
        self._writer: threading.Thread | None = None

    @classmethod
    def open(cls, folder: Path | None) -> "State":
        """Read the state kept in `folder`; with None, keep it in memory only. Faults go to `problems`."""
        state = cls(folder / "state.json" if folder else None)
        state._load()
        return state

    @property
    def watchlist(self) -> list[str]:
        return list(dict.fromkeys(self._memory["watchlist"]))

    def watch(self, key: str) -> None:
        if key not in self._memory["watchlist"]:
            self._change("watchlist", key, key)

    def unwatch(self, key: str) -> None:
        self._change("watchlist", key, _REMOVED)

    @property
    def alerts(self) -> dict[str, dict[str, Any]]:
        return copy.deepcopy(dict(self._memory["alerts"]))

    def add_alert(self, id: str, data: Mapping[str, Any]) -> None:
        # The round trip makes a copy, and refuses here what the writer could not store later.
        self._change("alerts", id, json.loads(json.dumps(dict(data))))

    def remove_alert(self, id: str) -> None:
        self._change("alerts", id, _REMOVED)

    def get(self, name: str, default: Scalar = None) -> Any:
        """The remembered value, or `default` if there is none or it has another type."""
        value = self._memory["values"].get(name)
        wanted = Scalar if default is None else type(default)
        return value if value is not None and isinstance(value, wanted) else default

    def put(self, name: str, value: Scalar) -> None:
        self._change("values", name, json.loads(json.dumps(value)))

    def grouping(self, market: str) -> str | None:
        text: str | None = self._memory["groupings"].get(market)
        return text

    def set_grouping(self, market: str, text: str) -> None:
        self._change("groupings", market, text)

    def close(self) -> None:
        """Wait, for a few seconds at most, until every change is on disk."""
        if writer := self._request_save():
            writer.join(CLOSE_SECONDS)
            if writer.is_alive():
                self._report(f"The last changes may not be saved: writing {self._path} did not finish.")

    def _change(self, section: str, name: str, value: object) -> None:
        _apply(self._memory, {(section, name): value})
        if self._path is None:
            return
        with self._guard:
            self._unsaved.pop((section, name), None)
            self._unsaved[section, name] = value
        self._request_save()

    def _load(self) -> None:
        if self._path is None:
            return
        try:
            document = state_file.read(self._path)
        except (Damaged, TooNew, OSError):
            # Reading again under the lock sets the file aside or reports why it cannot be used.
            self._save({})
        else:
            self.is_new = document is None
            self._last_saved = document or self._last_saved
        self._memory = copy.deepcopy(self._last_saved)

    def _request_save(self) -> threading.Thread | None:
        with self._guard:
            self._save_wanted = bool(self._path and (self._unsaved or self._writer))
            if self._save_wanted and self._writer is None:
                self._writer = threading.Thread(target=self._write_while_wanted, name="state-writer", daemon=True)
                self._writer.start()
            return self._writer

    def _write_while_wanted(self) -> None:
        while True:
            with self._guard:
                if not self._save_wanted:
                    self._writer = None
                    return
                self._save_wanted = False
                changes, self._unsaved = self._unsaved, {}
            if changes and not self._save(changes):
                # They go with the next change, or on closing.
                with self._guard:
                    self._unsaved = {at: new for at, new in changes.items() if at not in self._unsaved} | self._unsaved

    def _save(self, changes: Changes) -> bool:
        from filelock import FileLock

        if (path := self._path) is None:
            return False
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(path.with_suffix(".lock"), timeout=LOCK_SECONDS):
                document = self._read_or_set_aside(path)
                if changes:
                    _apply(document, changes)
                    write_atomically(path, json.dumps(document, indent=2) + "\n")
                self._last_saved = document
                return True
        except TooNew:
            self._path = None
            self._report(f"{path} is from a newer stabyl-tui and is left alone. Upgrade to use it and to save changes.")
        except TimeoutError:
            self._report(f"Changes are not saved yet: another copy of stabyl-tui has locked {path}.")
        except (OSError, NotImplementedError) as error:
            reason = getattr(error, "strerror", None) or "its folder cannot hold a lock"
            self._report(f"Changes last for this run only: {path} cannot be used ({reason}). Check its folder.")
        return False

    def _read_or_set_aside(self, path: Path) -> Document:
        try:
            return state_file.read(path) or state_file.empty()
        except Damaged as damage:
            self._report(f"{path} was damaged ({damage}). It is kept as {state_file.set_aside(path).name}.")
            return self._last_saved

    def _report(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            if self.on_problem:
                self.on_problem(problem)


def _apply(document: Document, changes: Changes) -> None:
    for (section, name), value in changes.items():
        entries = document[section]
        if section == "watchlist":
            entries[:] = [key for key in entries if key != name] + ([] if value is _REMOVED else [name])
            continue
        # A grouping moves to the end when set, so the one dropped below is the one set longest ago.
        if value is _REMOVED or section == "groupings":
            entries.pop(name, None)
        if value is not _REMOVED:
            entries[name] = value
    for market in list(document["groupings"])[:-MAX_GROUPINGS]:
        del document["groupings"][market]
