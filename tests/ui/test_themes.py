import pytest

from tests.support.ui import default_settings, screen_strips, terminal
from tui.model.errors import UserError
from tui.settings import folders
from tui.settings.state import State
from tui.ui import colours
from tui.ui.appearance import check_appearance
from tui.ui.look import Depth, Look
from tui.ui.themes import ROLES, load_theme, theme_files

RGB_THEMES = ["dark", "light", "colour-blind", "high-contrast"]
TEXT_ROLES = ["text", "muted", "accent", "mine", "live", "stale", "warning", "error", "bid", "ask", "up", "down"]


def write_theme(text, encoding="utf-8"):
    folders.themes_dir().mkdir(parents=True, exist_ok=True)
    path = folders.themes_dir() / "My Theme.toml"
    path.write_text(text, encoding=encoding)
    return path


def contrast(*pair):
    """As the Web Content Accessibility Guidelines define it."""

    def luminance(colour):
        parts = (part / 255 for part in colours.rgb(colour))
        linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return sum(weight * part for weight, part in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    dark, light = sorted(map(luminance, pair))
    return (light + 0.05) / (dark + 0.05)


def test_every_bundled_theme_sets_every_role():
    assert set(theme_files()) == {*RGB_THEMES, "ansi"}
    for name in theme_files():
        assert set(load_theme(name).colours) == set(ROLES)


@pytest.mark.parametrize("name", RGB_THEMES)
def test_text_is_legible(name):
    theme = load_theme(name).colours
    pairs = [(role, ground) for role in TEXT_ROLES for ground in ("background", "panel")]
    pairs += [("text", ground) for ground in ("selection", "bid_bar", "ask_bar")]
    assert [pair for pair in pairs if contrast(*map(theme.get, pair)) < 4.5] == []


@pytest.mark.parametrize("name", RGB_THEMES)
def test_256_colours_keep_bars_and_grounds_apart(name):
    look = Look(load_theme(name), Depth.PALETTE)
    assert len({look.style(role).color.number for role in ("bid_bar", "ask_bar", "background", "panel")}) == 4


@pytest.mark.parametrize(("colour", "expected"), [("#6a2b35", (95, 0, 0)), ("#8590a2", (148, 148, 148))])
def test_256_colours_keep_a_dark_red_red_and_a_grey_grey(colour, expected):
    assert colours.PALETTE_256[colours.nearest_256(colour)] == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_theme_extends_a_bundled_one(encoding):
    write_theme('Extends = "Light"\r\n[Colors]\r\nBID = " #0AF "\r\nask-bar = "Bright Red"\r\n', encoding)
    assert load_theme("my theme").colours == load_theme("light").colours | {"bid": "#00aaff", "ask_bar": "bright_red"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[colours]\nbidd = "red"', "line 2, colours.bidd: unknown colour role. Did you mean bid?"),
        ('[colours]\nbid = "#12345"', 'line 2, colours.bid: this is not a colour. Write "#rrggbb" in quotes'),
        ("[colours]\nbid = 123456", "line 2, colours.bid: this is not a colour"),
        ('bid = "red"', "line 1, bid: colours belong in a table. Put them under a line [colours]."),
        ('extends = "drak"', "line 1, extends: this is not a bundled theme. Did you mean dark?"),
        ("[colour]", "line 1, colour: unknown key. Did you mean colours?"),
    ],
)
def test_a_bad_theme_names_the_file_the_key_and_the_fix(text, message):
    path = write_theme(text)
    with pytest.raises(UserError) as caught:
        check_appearance(default_settings(), "my-theme")
    assert str(caught.value).startswith(f"{path}, {message}")


def test_an_empty_theme_file_is_refused():
    write_theme("")
    with pytest.raises(UserError, match="sets nothing"):
        load_theme("my-theme")


def test_an_unknown_theme_gets_a_suggestion():
    with pytest.raises(UserError, match=r"Unknown theme 'ligth'\. Did you mean light\?"):
        check_appearance(default_settings(theme="ligth"))


async def test_themes_are_tried_on_live_and_remembered():
    state = State.open(None)
    async with terminal(state=state, size=(80, 24)) as ui:
        await ui.press("T", "l", "i", "g")
        assert ui.style_of("USD/NGN").bgcolor.name == "#fcfcfa"
        await ui.press("escape")
        assert ui.style_of("USD/NGN").bgcolor.name == "#0e1116"
        await ui.press("T", "l", "i", "g", "enter")
    assert state.get("theme") == "light"


async def test_a_remembered_theme_that_broke_is_reported_and_cannot_be_chosen():
    write_theme('[colours]\nbid = "nope"')
    state = State.open(None)
    state.put("theme", "my-theme")
    async with terminal(state=state) as ui:
        assert "The last theme cannot be used" in ui.text()
        await ui.press("escape", "T", "m", "y", "enter")
        assert "colours.bid" in ui.text()
        assert ui.desk.look.theme.name == "dark"


async def test_swapping_colours_from_the_palette():
    async with terminal(size=(80, 24)) as ui:
        red = ui.desk.look.style("down")
        await ui.press(":", *"swap", "enter")
        assert ui.style_of("▲ +2.19%") == red
        assert ui.desk.state.get("swap_colours") is True


@pytest.mark.parametrize(("depth", "highest"), [(Depth.ANSI, 15), (Depth.NO_COLOUR, -1)])
async def test_plain_terminals_get_only_what_they_can_show(depth, highest):
    async with terminal(depth=depth, ascii_only=True, size=(120, 36)) as ui:
        for keys in (["w"], ["?"], ["escape", "/"]):
            await ui.press(*keys)
            assert ui.text().isascii()
            styles = {segment.style for line in screen_strips(ui.app) for segment in line if segment.style}
            used = {
                colour
                for style in styles
                for colour in (style.color, style.bgcolor)
                if colour and not colour.is_default
            }
            assert [colour for colour in used if colour.number is None or colour.number > highest] == []


async def test_a_new_theme_reaches_screens_and_dialogs_that_were_styled_before_it():
    async with terminal() as ui:
        await ui.press("2", "?", "escape", "1")
        light = load_theme("light")
        ui.app.use_theme(light)
        await ui.settle()
        for key in "23":
            await ui.press(key)
            assert ui.app.screen.styles.background.hex.lower() == light.colours["background"]
        await ui.press("/")
        assert ui.app.screen.query_one("Input").styles.color.hex.lower() == light.colours["text"]
