"""The save key: the table on screen, as a CSV file in the current folder."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tui.model.errors import UserError
from tui.recording.csv_table import Table, csv_text
from tui.recording.files import create_private, free_name, write_all
from tui.ui.widgets.pane import Pane

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


async def save_table(app: "TerminalApp") -> None:
    desk = app.desk
    if (found := _table_on_screen(app)) is None:
        app.notify("No table on this screen has anything to save.")
        return
    pane, table = found
    words = ["simulated" * desk.simulated, desk.key if pane.CHANNEL else "", pane.TITLE or "table"]
    path = free_name(" ".join(words), desk.now(), desk.look.zone, ".csv")
    try:
        await asyncio.to_thread(_write, path, table, desk.simulated)
    except UserError as error:
        app.notify(f"{error.cause}. Nothing was saved.", severity="error")
        return
    saved = f"Saved {len(table[1]):,} row{'s' * (len(table[1]) > 1)} to {path.absolute()}"
    if (health := pane.health()) and not health.live:
        app.notify(f"{saved}. They may be out of date: the feed was {health.status}.", severity="warning")
    else:
        app.notify(saved, timeout=8)


def _table_on_screen(app: "TerminalApp") -> tuple[Pane, Table] | None:
    """The focused pane's, or else that of the first visible pane which has one."""
    panes = [pane for pane in app.screen.query(Pane) if pane.region]
    for pane in sorted(panes, key=lambda pane: not pane.has_focus):
        if (read := getattr(pane, "table", None)) and (table := read())[1]:
            return pane, table
    return None


def _write(path: Path, table: Table, simulated: bool) -> None:
    data = csv_text(*table, simulated=simulated).encode()
    try:
        with create_private(path) as file:
            write_all(file, data)
    except OSError as error:
        # Part of a table would pass for all of it.
        with suppress(OSError):
            path.unlink()
        raise UserError(f"Cannot write {path}: {error.strerror}") from None
