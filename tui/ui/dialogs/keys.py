"""Adds, replaces or removes a venue's key in the OS keyring."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult

from tui.model.errors import UserError
from tui.model.events import Source
from tui.model.market import venue_of
from tui.settings import key_input
from tui.settings.schema import VenueSchema
from tui.ui.account.states import account_badge, keyring_trouble
from tui.ui.actions.recording import is_replay
from tui.ui.dialogs.dialog import Dialog
from tui.ui.dialogs.key_entry import FILE, KeyEntry
from tui.ui.row import Row, wrap
from tui.ui.widgets.canvas import Canvas
from tui.venues import SCHEMAS

if TYPE_CHECKING:
    from tui.settings.vault import Vault
    from tui.ui.app import TerminalApp

Note = tuple[str, str]
"""Text and colour."""

_NO_NOTE: Note = ("", "text")
_PROMPT = "If it asks to be unlocked, answer its prompt."


def open_keys(app: "TerminalApp") -> None:
    """On the venue that the screen is about, or else the current market's."""
    app.push_screen(KeyDialog(app, getattr(app.screen, "venue", None) or venue_of(app.desk.key)))


class KeyDialog(Dialog[None]):
    """It takes every key itself, in order, so no part of a fast paste can land in a field that shows it."""

    DEFAULT_CSS = "KeyDialog #box { width: 78; height: 14; } KeyDialog.form #box { height: 22; }"

    def __init__(self, app: "TerminalApp", venue: str) -> None:
        desk = app.desk
        # Saving goes on if the dialog is closed, when it no longer has an app of its own.
        self._terminal = app
        self.vault = None if desk.simulated or is_replay(desk) else desk.vault
        actions = "↑ ↓ field   enter save   ctrl+r remove   " if self.vault else ""
        super().__init__("Keys", f"← → venue   {actions}esc close")
        self.schema = SCHEMAS[venue]
        self.entry = KeyEntry(self.schema)
        self.origin = self.outcome = _NO_NOTE
        self.version = 0
        self._busy = self._confirming = False

    @property
    def editable(self) -> bool:
        return self.vault is not None and bool(self.schema.credentials)

    def body(self) -> ComposeResult:
        yield _Form(self)

    def on_mount(self) -> None:
        self.set_class(self.vault is not None, "form")
        self._choose(self.schema)

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        if self.editable and not self._busy:
            self.entry.add(event.text)
            self._changed()

    def on_key(self, event: events.Key) -> None:
        if event.key in ("escape", "ctrl+c"):
            return
        event.stop()
        if self._busy:
            return
        confirmed, self._confirming = self._confirming, False
        if confirmed:
            self.outcome = _NO_NOTE
        if event.key in ("left", "right"):
            schemas = list(SCHEMAS.values())
            self._choose(schemas[(schemas.index(self.schema) + (1 if event.key == "right" else -1)) % len(schemas)])
        elif self.editable:
            self._edit(event, confirmed)
        self._changed()

    def _edit(self, event: events.Key, confirmed: bool) -> None:
        entry = self.entry
        match event.key:
            case "enter" | "ctrl+j" | "tab" if entry.is_unfinished:
                entry.add("\n")
            case "enter" | "ctrl+j" if entry.wanted:
                entry.field = entry.wanted
            case "enter" | "ctrl+j":
                self._begin(self._save, f"Saving in the OS keyring… {_PROMPT}")
            case "ctrl+r" if confirmed:
                self._begin(self._remove, f"Removing from the OS keyring… {_PROMPT}")
            case "ctrl+r":
                self._confirming = True
                self.outcome = f"Press ctrl+r again to remove the saved {self.schema.title} key.", "warning"
            case "down" | "tab":
                entry.move(1)
            case "up" | "shift+tab":
                entry.move(-1)
            case "backspace":
                entry.rub_out()
            case "ctrl+u":
                entry.clear()
            case _ if event.is_printable and event.character:
                entry.add(event.character)

    def _choose(self, schema: VenueSchema) -> None:
        """What was typed is dropped, so that a key is never saved for, and sent to, another venue."""
        self.schema, self.entry, self.outcome = schema, KeyEntry(schema), _NO_NOTE
        self._look_up(retry=bool(keyring_trouble(self.desk.feeds.hub.account(schema.name))))

    def _look_up(self, retry: bool = False) -> None:
        """With `retry`, a key that was out of reach at the start is put to use if it is found now."""
        if not self.schema.credentials:
            self.origin = str(key_input.no_key_needed(self.schema)), "text"
        elif self.vault is None:
            what = "This is the demo, with made-up accounts" if self.desk.simulated else "This is a replay"
            self.origin = (
                f"{what}: no real key is read, saved or removed. Start stabyl-tui alone to add one.",
                "warning",
            )
        else:
            self.origin = "Asking the OS keyring…", "muted"
            self.run_worker(self._find_origin(self.vault, retry), exclusive=True)

    async def _find_origin(self, vault: "Vault", retry: bool) -> None:
        try:
            found = await vault.lookup(self.schema, self.environment)
        except UserError as error:
            self.origin = str(error), "error"
        else:
            if found.source == "environment":
                self.origin = f"The key in use comes from {self._variables(vault)}, which outranks the keyring.", "text"
            elif found.credentials:
                self.origin = "A key is saved in the OS keyring. A new one replaces it.", "text"
                if retry:
                    self._reconnect()
            elif found.state == "empty":
                self.origin = f"{found.remedy.partition('. ')[0]}.", "text"
            else:
                self.origin = found.remedy, "error"
        self._changed()

    def _begin(self, work: "Callable[[Vault], Awaitable[str]]", progress: str) -> None:
        assert self.vault is not None
        self._busy, self.outcome = True, (progress, "accent")
        self._terminal.run_worker(self._carry_out(work, self.vault), "keyring")

    async def _carry_out(self, work: "Callable[[Vault], Awaitable[str]]", vault: "Vault") -> None:
        app = self._terminal
        try:
            self.outcome, done = (await work(vault), "live"), True
        except UserError as error:
            self.outcome, done = (str(error), "error"), False
        self._busy = False
        if self not in app.screen_stack:
            app.notify(self.outcome[0], severity="information" if done else "error")
        elif done:
            self.entry = KeyEntry(self.schema)
            self._look_up()
        self._changed()

    async def _save(self, vault: "Vault") -> str:
        await vault.store(self.schema, self.environment, await asyncio.to_thread(self.entry.credentials))
        self._reconnect()
        unused = (
            f" It is not used while {names} is set." if (names := self._variables(vault)) else " Connecting with it."
        )
        return f"Saved the {self.schema.title} key in the OS keyring.{unused}"

    async def _remove(self, vault: "Vault") -> str:
        if not await vault.remove(self.schema, self.environment):
            return f"No {self.schema.title} key was saved in the OS keyring."
        self._reconnect()
        return f"Removed the {self.schema.title} key. It stays valid until you revoke it at the venue."

    @property
    def environment(self) -> str:
        return self._terminal.desk.settings.venues[self.schema.name].environment

    def _variables(self, vault: "Vault") -> str:
        return " and ".join(vault.variables_set(self.schema).values())

    def _reconnect(self) -> None:
        for source in (Source(self.schema.name, "market"), Source(self.schema.name, "account")):
            self._terminal.desk.feeds.reconnect(source)

    def _changed(self) -> None:
        self.version += 1
        self._terminal.painter.hurry()


class _Form(Canvas):
    def __init__(self, dialog: KeyDialog) -> None:
        super().__init__()
        self._dialog = dialog

    def revision(self) -> object:
        return self._dialog.version, self.desk.feeds.hub.account(self._dialog.schema.name).link.health_version

    def rows(self, width: int, height: int) -> list[Row]:
        """Where it is short, the fields and the outcome keep their room."""
        dialog, blank = self._dialog, [Row(self.look, width)]
        advice = dialog.schema.key_advice if dialog.schema.credentials else ""
        about = (
            blank + self._state(width) + self._text(dialog.origin, width) + blank + self._text((advice, "muted"), width)
        )
        form = blank + self._fields(width) + self._text(dialog.outcome, width) if dialog.editable else []
        return [self._venues(width), *about[: max(0, height - 1 - len(form))], *form]

    def _venues(self, width: int) -> Row:
        row = Row(self.look, width)
        for schema in SCHEMAS.values():
            chosen = schema is self._dialog.schema
            row.add(f" {schema.title} ", self.look.style("text", "selection", bold=True) if chosen else "muted").gap()
        return row

    def _state(self, width: int) -> list[Row]:
        dialog = self._dialog
        account = self.desk.feeds.hub.account(dialog.schema.name)
        text, colour = account_badge(self.desk, account)
        head = Row(self.look, width).add(f"{dialog.schema.title} account ", self.look.style(bold=True))
        head.add(f"({dialog.environment})  ", "muted").add(text, colour)
        return [head, *self._text((account.health.detail * account.link.configured, colour), width)]

    def _fields(self, width: int) -> list[Row]:
        entry, look, rows = self._dialog.entry, self.look, []
        for name, label in entry.labels.items():
            active, text = name == entry.field, entry.shown(name)
            box = Row(look, max(0, width - 2), "panel").gap()
            box.add(text if len(text) < box.room else "…" + text[len(text) - box.room + 2 :])
            box.add(" " * active, look.style(reverse=True))
            box.add("type or paste; it stays hidden" if active and not text and name != FILE else "", "muted")
            rows.append(
                Row(look, width).add("▸ " if active else "  ", "accent").add(label, "text" if active else "muted")
            )
            rows.append(Row(look, width).gap(2).extend(box.pad_to(box.width)))
        return rows

    def _text(self, note: Note, width: int) -> list[Row]:
        return [Row(self.look, width).add(line, note[1]) for line in wrap(note[0], width)] if note[0] else []
