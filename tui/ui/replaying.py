"""Keeps the desk in step with the player, and turns the replay keys into its controls."""

from typing import TYPE_CHECKING, cast

from tui.model.status import Health, Status
from tui.recording.moments import parse_moment
from tui.recording.player import Player
from tui.ui import formats
from tui.ui.desk import Desk, has_market_data

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_NOT_RECORDED = Health(
    Status.OFFLINE, "this market's book is not in the recording at this time", "Seek, or pick another."
)


def player_of(desk: Desk) -> Player:
    return cast(Player, desk.feeds)


def halt_of(player: Player) -> str:
    """Why the recording's clock stands still, if it does."""
    if player.target is not None:
        return "seeking"
    if player.ended:
        return "cut off" if player.cut else "ended"
    return "paused" if player.paused else ""


class Follower:
    def __init__(self, app: "TerminalApp") -> None:
        self._app = app
        self._player = player_of(app.desk)
        self._jumps = self._markets = self._bad_lines = 0
        self._player.on_change = self._follow
        app.desk.listen(self._explain_absence)
        self._follow()

    def _follow(self) -> None:
        app, desk, player = self._app, self._app.desk, self._player
        if player.jumps != self._jumps:
            self._jumps = player.jumps
            desk.set_frozen(False)
        if (halt := halt_of(player)) != desk.halted:
            desk.halted = halt
            desk.changed()
            if halt == "cut off":
                app.notify(f"The recording ends early: {player.cut}.", severity="warning")
        self._follow_survey()
        self._explain_absence()
        app.painter.wake()

    def _follow_survey(self) -> None:
        desk, survey = self._app.desk, self._player.survey
        if len(survey.markets) != self._markets:
            if not self._markets and survey.first_market:
                desk.show(survey.first_market)
            for key in list(survey.markets)[self._markets :]:
                desk.set_watched(key, True)
            self._markets = len(survey.markets)
        listed = survey.playback.tally.bad_lines.first
        if len(listed) > self._bad_lines:
            self._app.notify(f"Skipped in the recording, {listed[self._bad_lines]}.", severity="warning")
            self._bad_lines = len(listed)

    def _explain_absence(self) -> None:
        desk = self._app.desk
        if not desk.frozen and (why := self._why_absent(desk.key)) != desk.unresolved:
            if why:
                desk.show_unresolved(desk.key, why)
            else:
                desk.show(desk.key)

    def _why_absent(self, key: str) -> Health | None:
        """Without this, a market that was not being followed would seem to be loading for ever."""
        player = self._player
        store = player.hub.market(key)
        link_explains = store.link.started and not store.link.health.live
        if link_explains or not has_market_data(key) or (store.want and store.want.book):
            return None
        begins = player.survey.books.get(key)
        if begins is None or begins < player.now():
            return _NOT_RECORDED
        when = formats.clock(begins, self._app.desk.look.zone)
        return Health(Status.SYNCING, f"this market's book enters the recording at {when}")


def toggle_pause(app: "TerminalApp") -> None:
    player = player_of(app.desk)
    if player.ended and player.target is None:
        player.seek(player.survey.start)
        player.set_paused(False)
    else:
        player.set_paused(not player.paused)


def step(app: "TerminalApp") -> None:
    player_of(app.desk).step()


def step_back(app: "TerminalApp") -> None:
    skip(app, -1)
    player_of(app.desk).set_paused(True)


def skip(app: "TerminalApp", seconds: float) -> None:
    player_of(app.desk).skip(seconds)


def change_speed(app: "TerminalApp", faster: bool) -> None:
    player_of(app.desk).change_speed(faster)


def next_fill(app: "TerminalApp") -> None:
    player = player_of(app.desk)
    if fill := player.next_fill():
        moment, market = fill
        player.seek(moment)
        player.set_paused(True)
        app.desk.show(market)
    elif not player.survey.done:
        app.notify(f"No later fill in the {player.survey.progress:.0%} of the file that has been read so far.")
    elif player.survey.fills:
        app.notify("There is no later fill in this recording.")
    else:
        app.notify("This recording holds no fill of yours. Accounts are recorded only when asked for.")


def ask_for_time(app: "TerminalApp") -> None:
    from tui.ui.dialogs.prompt import Prompt

    player, zone = player_of(app.desk), app.desk.look.zone
    survey = player.survey

    def jump(text: str) -> None:
        player.seek(parse_moment(text, player.now(), survey.start, survey.end if survey.done else None, zone))

    example = formats.clock(player.now(), zone)
    app.push_screen(Prompt("Jump", f"To a time ({example}), by a span (-5m, +30s), or to a share (50%):", jump))
