"""The record key, and the REC mark for a recording from the key or from `--record`."""

import asyncio
from typing import TYPE_CHECKING, cast

from tui.model.errors import UserError
from tui.recording.files import free_name
from tui.recording.recorder import Recorder
from tui.workers.engine import Engine

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_GROUP = "recording"


def show_recording(app: "TerminalApp") -> None:
    """For the one that `--record` began."""
    if recorder := Recorder.attached_to(_engine(app)):
        _show(app, recorder)


async def toggle(app: "TerminalApp") -> None:
    from tui.ui.dialogs.record_choice import RecordChoice

    if recorder := Recorder.attached_to(_engine(app)):
        await _stop(app, recorder)
    else:
        app.push_screen(RecordChoice(), lambda choice: _start(app, choice.accounts) if choice else None)


def _engine(app: "TerminalApp") -> Engine:
    return cast(Engine, app.desk.feeds)


def _start(app: "TerminalApp", accounts: bool) -> None:
    desk, engine = app.desk, _engine(app)
    path = free_name("simulated" if desk.simulated else "recording", engine.now(), desk.look.zone, ".jsonl.gz")
    try:
        recorder = Recorder(engine, path, accounts=accounts, simulated=desk.simulated)
    except UserError as error:
        app.notify(f"{error.cause}. Start stabyl-tui in a folder that you can write to.", severity="error")
        return
    _show(app, recorder)
    app.notify(f"Recording to {path.absolute()}. {app.keymap.label('record')} stops it.")


def _show(app: "TerminalApp", recorder: Recorder) -> None:
    app.desk.mark(_GROUP, "● REC with accounts" if recorder.accounts else "● REC", "error")
    app.run_worker(_attend(app, recorder), _GROUP, group=_GROUP)


async def _attend(app: "TerminalApp", recorder: Recorder) -> None:
    """Waits for a failure. It is cancelled when the terminal ends, and then finishes the file."""
    loop, failed = asyncio.get_running_loop(), asyncio.Event()
    recorder.writer.tell_failure_to(lambda _: loop.is_closed() or loop.call_soon_threadsafe(failed.set))
    try:
        await failed.wait()
        if Recorder.attached_to(_engine(app)) is recorder:
            await _stop(app, recorder)
    finally:
        recorder.close()


async def _stop(app: "TerminalApp", recorder: Recorder) -> None:
    recorder.detach()
    await asyncio.to_thread(recorder.writer.close)
    if Recorder.attached_to(_engine(app)) is None:
        # The notice fades, and someone who was away must still learn that nothing was being recorded.
        app.desk.mark(_GROUP, "REC FAILED" if recorder.writer.failure else "", "warning")
    if failure := recorder.writer.failure:
        app.notify(failure, severity="error")
    else:
        app.notify(f"Saved. Play it with: stabyl-tui replay {recorder.writer.path}", timeout=12)
