"""Work that goes on whichever screen is shown. Each area starts its own with one line here, imported on the spot."""

from typing import TYPE_CHECKING

from tui.ui.actions.recording import is_replay, is_tapped

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


def start_services(app: "TerminalApp") -> None:
    """Called once, after the first frame and before any data flows."""
    _report_state_problems(app)
    _start_recording_or_replay(app)
    _start_notices(app)


def _start_notices(app: "TerminalApp") -> None:
    from tui.ui.account.news import AccountNews

    AccountNews(app)
    _ = app.alerting  # Making it starts the remembered alerts.


def _start_recording_or_replay(app: "TerminalApp") -> None:
    if is_replay(app.desk):
        from tui.ui.replaying import Follower

        Follower(app)
    elif is_tapped(app.desk):
        from tui.ui.recording import show_recording

        show_recording(app)


def _report_state_problems(app: "TerminalApp") -> None:
    def report(problem: str) -> None:
        app.notify(problem, severity="warning")

    state = app.desk.state
    state.on_problem = report
    for problem in state.problems:
        report(problem)
