import subprocess
import sys

import pytest

from tests.settings.samples import PEM, SCHEMAS, SECRET, urls
from tui.model.errors import UserError
from tui.settings import folders
from tui.settings.config import load_settings
from tui.settings.files import write_atomically
from tui.settings.schema import Settings


@pytest.fixture
def load(tmp_path):
    def load(text="", **variables):
        path = tmp_path / "config.toml"
        path.write_text(text, encoding="utf-8")
        return load_settings(SCHEMAS, path, {f"STABYL_TUI_{name}": value for name, value in variables.items()})

    return load


def test_no_file_gives_the_defaults_and_creates_nothing(home):
    settings = load_settings(SCHEMAS)
    assert settings == Settings(settings.venues)
    assert settings.venues["binance"].urls == urls("main")
    assert settings.venues["o2"].options == {"account": "", "trade_side": "maker"}
    assert list(home.iterdir()) == []


def test_a_named_file_must_exist(tmp_path):
    with pytest.raises(UserError, match=r"absent\.toml does not exist"):
        load_settings(SCHEMAS, tmp_path / "absent.toml")


def test_the_default_file_is_read_unless_told_not_to(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "config_dir", lambda: tmp_path)
    write_atomically(folders.config_file(), "max_fps = 5")
    assert load_settings(SCHEMAS).max_fps == 5
    assert load_settings(SCHEMAS, use_file=False).max_fps == 20


def test_loosely_written_values_give_the_clean_result(load, tmp_path):
    (tmp_path / "ca.pem").touch()
    settings = load("""
        Theme = " light "
        max-fps = " 10 "
        time_zone = "america/new york"
        ASCII_ONLY = "Yes"
        swap_colors = True
        proxy = "SOCKS5://127.0.0.1:1080/"
        ca_file = "ca.pem"
        [Venues.Binance]
        environment = "TestNet"
        rest_url = "HTTP://127.0.0.1:9/Api/ "
        close_on_exit = "true"
        audit_seconds = "5"
        [venues.o2]
        account = 100000
        trade_side = "Taker"
    """)
    assert (settings.theme, settings.max_fps, settings.time_zone) == ("light", 10, "America/New_York")
    assert (settings.ascii_only, settings.swap_colours) == (True, True)
    assert (settings.proxy, settings.ca_file) == ("socks5://127.0.0.1:1080", tmp_path / "ca.pem")
    assert settings.venues["binance"].environment == "testnet"
    assert settings.venues["binance"].urls == urls("test") | {"rest_url": "http://127.0.0.1:9/Api"}
    assert settings.venues["binance"].options == {"close_on_exit": True, "audit_seconds": 5}
    assert settings.venues["o2"].options == {"account": "100000", "trade_side": "taker"}


def test_variables_win_over_the_file(load):
    text = '[venues.binance]\nenvironment = "production"\naudit_seconds = 5\nclose_on_exit = true'
    variables = {"ENVIRONMENT": "testnet", "WS_URL": '"ws://[::1]:9/"', "CLOSE_ON_EXIT": "0", "AUDIT_SECONDS": ""}
    venue = load(text, **{f"BINANCE_{key}": value for key, value in variables.items()}).venues["binance"]
    assert venue.urls == urls("test") | {"ws_url": "ws://[::1]:9"}
    assert venue.options == {"close_on_exit": False, "audit_seconds": 5}


def test_the_keymap_keeps_letter_case_and_can_name_its_lines(load):
    settings = load('[keys]\nquit = ["Q", "ctrl+q", ","]\nScreen.Ladder = 2\nzoom-in = "a, b"\nhelp = []')
    assert settings.keys == {"quit": "Q,ctrl+q,comma", "screen.ladder": "2", "zoom_in": "a,b", "help": ""}
    assert str(settings.key_error("zoom_in", "bad", "Mend it.")).endswith("line 4, keys.zoom_in: bad. Mend it.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nmax_fsp = 5", "line 2, max_fsp: there is no such setting. Did you mean max_fps?"),
        ("[venues.binanse]", "line 1, venues.binanse: there is no such venue. Did you mean binance?"),
        ("[venues.binance]\nresturl = 1", "Did you mean rest_url?"),
        ("[venues.binance]\nenvironment = 'tesnet'", "Did you mean testnet?"),
        ("[venues.binance]\ntheme = 'dark'", "Move it above the first [table] line."),
        ("[venues.binance]\naudit_seconds = -1", "cannot be negative"),
        ("[venues.binance]\nws_url = 'https://a.invalid'", "wrong scheme"),
        ("[venues.binance]\nrest_url = 'a.invalid'", "valid host and port"),
        ("[venues.binance]\nrest_url = 'https://a.invalid:99999'", "valid host and port"),
        ("[binance]\nenvironment = 'testnet'", "Write [venues.binance]."),
        ("environment = 'testnet'", "Move it under a [venues.NAME] line."),
        ("venues = 3", "must be a table"),
        ("max_fps = 0", "from 1 to 120"),
        ("max_fps = true", "whole number"),
        ("max_fps = 2.5", "whole number"),
        ("ascii_only = 'maybe'", "true or false"),
        ("theme = ['a']", "must be text"),
        ("time_zone = 'Lagos'", "Did you mean Africa/Lagos?"),
        ("time_zone = '../Etc/Passwd'", "time zone is unknown"),
        ("proxy = 'ftp://127.0.0.1:1'", "wrong scheme"),
        ("ca_file = 'absent.pem'", "no readable file"),
        ('ca_file = "C:\\temp\\new.pem"', "single quotes"),
        ("verify_ssl = false", "set ca_file"),
        ("swap_colors = true\nswap_colours = false", "set twice"),
    ],
)
def test_a_fault_names_its_place_and_its_fix(load, text, message):
    with pytest.raises(UserError, match=r"config\.toml, line \d") as caught:
        load(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (f"typo = 1\n[venues.binance]\nAPI-Key = '{SECRET}'", "keys set binance"),
        (f"[binance]\napi_secret = {SECRET}", "keys set binance"),
        (f"token = '{SECRET}'", "keys set VENUE"),
        (f"[keys]\napi_key = '{SECRET}'", "keys set VENUE"),
        (f"[keys.stabyl]\napiKey = '{SECRET}'", "keys set stabyl"),
        (f"[venues.o2]\nprivate_key = '{SECRET}'", "OS keyring"),
        (f"[venues.o2]\naccount = '''{PEM}'''", "OS keyring"),
        (PEM, "keys set"),
        (f"[venues.binance]\nrest_url = 'https://me:{SECRET}@a.invalid'", "keys set"),
        (f"[venues.binance]\nws_url = 'wss://a.invalid/?key={SECRET}'", "may be a secret"),
        (f"proxy = 'http://me:{SECRET}@127.0.0.1:1'", "HTTPS_PROXY"),
    ],
    ids=range(11),
)
def test_a_secret_is_refused_and_never_repeated(load, text, remedy):
    with pytest.raises(UserError, match=remedy) as caught:
        load(text)
    assert SECRET.lower() not in str(caught.value).lower()
    assert PEM.splitlines()[1] not in str(caught.value)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("BINANCE_RESTURL", "BINANCE_REST_URL"),
        ("BINANSE_WS_URL", "BINANCE_WS_URL"),
        ("BINANCE_ENV", "BINANCE_ENVIRONMENT"),
        ("BINANCE_SECRET", "BINANCE_API_SECRET"),
        ("02_ACCOUNT", "O2_ACCOUNT"),
        ("stabyl_api_key", "STABYL_API_KEY"),
    ],
)
def test_a_misspelt_variable_gets_a_suggestion(load, written, meant):
    with pytest.raises(UserError, match=rf"Did you mean STABYL_TUI_{meant}\?"):
        load(**{written: SECRET})


def test_unrelated_variables_are_left_alone(load):
    assert load(CAPTURES="x", UPDATE_SNAPSHOTS="1", STABYL_API_SECRET="x", O2_API_KEY="x") == load()


def test_a_bad_variable_is_named(load):
    with pytest.raises(UserError, match=r"^STABYL_TUI_BINANCE_REST_URL: this URL has the wrong scheme"):
        load(BINANCE_REST_URL="wss://a.invalid")


def test_starting_up_imports_no_slow_library():
    script = """
import sys
from tui.settings import config, folders, logs, schema, state, vault
venue = schema.VenueSchema("v", "V", {"main": {"rest_url": "https://a.invalid"}})
config.load_settings({"v": venue}, environ={"STABYL_TUI_V_REST_URL": "http://127.0.0.1:1"})
state.State.open(folders.state_dir())
vault.Vault()
print({"pydantic", "keyring", "cryptography", "filelock"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
