"""Work that goes on whichever screen is shown. Each area starts its own with one line here, imported on the spot."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


def start_services(app: "TerminalApp") -> None:
    """Called once, after the first frame and before any data flows."""
    _report_state_problems(app)


def _report_state_problems(app: "TerminalApp") -> None:
    def report(problem: str) -> None:
        app.notify(problem, severity="warning")

    state = app.desk.state
    state.on_problem = report
    for problem in state.problems:
        report(problem)
