import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.settings.samples import SECRET
from tui.model.errors import UserError
from tui.settings.text_files import MAX_BYTES, did_you_mean, read_text, read_toml

TEXT = '# Café\nname = "dark"\n\n[colours]\nbid-bar = "#00ff00"\nbold = true\n'
DATA = {"name": "dark", "colours": {"bid_bar": "#00ff00", "bold": True}}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "file.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_toml(path)

    return read


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_gives_the_same_data_and_lines(read, encoding, line_end):
    file = read(TEXT.replace("\n", line_end).encode(encoding))
    assert file.data == DATA
    assert file.line_of("colours", "bid_bar") == 5


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"dark"', "“dark”"),
        ('"dark"', "dark  # no quotes"),
        ("true", "TRUE"),
        (TEXT, f"```toml\n{TEXT}```\n"),
        ("name =", "NAME\u00a0="),
        ("bid-bar", '" Bid Bar "'),
        ("[colours]", "  [ Colours ]"),
    ],
)
def test_slips_of_typing_give_the_clean_result(read, clean, typed):
    assert read(TEXT.replace(clean, typed)).data == DATA


def test_smart_quotes_inside_a_valid_value_are_kept(read):
    assert read('a = "Ada’s “best”"\nb = “x”').data == {"a": "Ada’s “best”", "b": "x"}


def test_an_unquoted_address_keeps_its_zeros(read):
    assert read("account = 0x00aB # mine").data == {"account": "0x00aB"}


def test_a_key_in_an_inline_table_is_placed_at_that_table(read):
    file = read("\n[a]\nb = { c = 1 }\nd.e = 2")
    assert [file.line_of("a", "b", "c"), file.line_of("a", "d", "e"), file.line_of("z")] == [3, 4, None]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'a = 1\nb = "{SECRET}\nc = 2', "line 2: this is not valid TOML"),
        (f"a = 1\n{SECRET}", "line 2: this is not valid TOML"),
        ("a = 1\nb = [1,\n\n", "line 2: this is not valid TOML"),
        ("a = 1\na = 2", "line 2: this key or table is set twice"),
        ("a-b = 1\nA_B = 2", "a_b: this is set twice"),
        ('a = "C:\\Users\\me"', "line 1: a backslash .* single quotes"),
        ('\na = "Café"'.encode("cp1252"), "line 2, a: .* Save the file as UTF-8"),
        ("a = " + "[" * 5000, "too deeply nested"),
        ("a." * 2000 + "a = 1", "too deeply nested"),
        (b"PK\x03\x04\x00\x00 a zip file", "is not plain text"),
        ("#" * (MAX_BYTES + 1), "larger than 256 KiB"),
    ],
    ids=range(11),
)
def test_a_fault_names_file_line_and_cause_but_no_value(read, content, message):
    with pytest.raises(UserError, match=rf"file\.toml.*{message}") as caught:
        read(content)
    assert SECRET.lower() not in str(caught.value).lower()


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(UserError, match="cannot be read"):
        read_text(tmp_path)


@given(st.binary(max_size=40) | st.text("ab1 =.\"'[]{},#\n\\“\u00a0", max_size=40))
def test_any_content_gives_a_table_or_a_user_error(read, content):
    with contextlib.suppress(UserError):
        assert isinstance(read(content).data, dict)


def test_suggestions():
    choices = ["rest_url", "environment"]
    assert did_you_mean("RestUrl", choices) == "Did you mean rest_url?"
    assert did_you_mean("env", choices) == "Did you mean environment?"
    assert did_you_mean("zzz", choices) == "Use one of: rest_url, environment."
