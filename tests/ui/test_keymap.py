import os
import re
from pathlib import Path

import pytest

from tests.support.ui import default_settings, terminal
from tests.support.ui_data import BTC, NGN
from tui.model.errors import UserError
from tui.ui.actions import ACTIONS, GROUPS
from tui.ui.appearance import check_appearance
from tui.ui.keymap import Keymap
from tui.ui.screens.table import SCREENS

USAGE = Path(__file__).parents[2] / "docs" / "usage.md"
DEFAULTS = Keymap(default_settings())


def test_the_table_is_consistent():
    assert len(ACTIONS) == sum(map(len, GROUPS.values()))
    assert [(key, first.id, second.id) for key, first, second in DEFAULTS.clashes()] == []
    assert {screen for action in ACTIONS.values() for screen in action.screens} <= {entry.name for entry in SCREENS}


def test_no_default_is_a_key_that_tmux_or_screen_takes():
    assert not {"ctrl+b", "ctrl+a"} & set(DEFAULTS.actions)


def test_the_manual_lists_every_action():
    lines = ["| Keys | Does | Where | Name in `[keys]` |", "|---|---|---|---|"]
    for heading, group in GROUPS.items():
        lines.append(f"| **{heading}** | | | |")
        for action in group:
            keys = " ".join(f"`{key}`" for key in DEFAULTS.labels(action.id).replace("|", r"\|").split()) or "palette"
            lines.append(f"| {keys} | {action.help} | {', '.join(action.screens)} | `{action.id}` |")
    manual = USAGE.read_text(encoding="utf-8")
    current = re.sub(r"^\| Keys \| Does \| Where .*\n(\|.*\n)*", lambda _: "\n".join(lines) + "\n", manual, flags=re.M)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        USAGE.write_text(manual := current, encoding="utf-8")
    assert lines[0] in manual
    assert manual == current, "Run with UPDATE_SNAPSHOTS=1 to rewrite the table."


def test_keys_may_be_written_loosely():
    keymap = Keymap(default_settings(keys={"watch": " Ctrl-W , F9,shift+y, ~", "quit": ""}))
    assert keymap.labels("watch") == "ctrl+w f9 Y ~"
    assert keymap.keys["quit"] == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wach": "x"}, "keys.wach: there is no such action. Did you mean watch?"),
        ({"watch": "pagedwn"}, "keys.watch: 'pagedwn' is not a key. Did you mean pagedown?"),
        ({"watch": "q"}, "keys.watch: q is also the key of quit. Choose another key, or give quit a new one too"),
        ({"watch": "ctrl+c"}, "keys.watch: ctrl+c always quits."),
        ({"watch": "ctrl+i"}, "keys.watch: terminals send ctrl+i as tab."),
    ],
)
def test_a_bad_keymap_names_the_file_the_key_and_the_fix(keys, message):
    with pytest.raises(UserError) as caught:
        check_appearance(default_settings(keys=keys, source=Path("config.toml")))
    assert str(caught.value).startswith(f"config.toml, {message}")


async def test_a_remapped_key_works_and_shows_in_the_footer_and_help():
    async with terminal(keys={"next_market": "f8"}) as ui:
        await ui.press("]")
        assert ui.desk.key == NGN
        await ui.press("f8")
        assert ui.desk.key == BTC
        assert "[ f8 switch" in ui.lines()[-1]
        await ui.press("?")
        assert re.search(r"f8 +Next market", ui.text())


async def test_the_palette_offers_every_action_and_runs_one_on_its_own_screen():
    async with terminal(size=(80, 24)) as ui:
        await ui.press("3", ":")
        assert ui.app.screen.matches == [action for action in ACTIONS.values() if action.exists(ui.desk)]
        await ui.type("next interval")
        await ui.press("enter")
        assert (ui.app.screen.name, ui.desk.interval) == ("candles", "5m")


async def test_help_scrolls_to_its_end_and_closes():
    async with terminal(size=(80, 24)) as ui:
        await ui.press("?")
        assert "SIMULATED ─╯" in ui.text() and "▼ more" in ui.text()
        await ui.press(*["pagedown"] * 10)
        assert "× offline" in ui.text() and "▼ more" not in ui.text()
        await ui.press("q")
        assert ui.app.screen.name == "overview"
        await ui.app._press_keys(["q"])
    assert ui.app.return_code == 0
