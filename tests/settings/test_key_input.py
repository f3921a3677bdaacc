import json

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

from tests.settings.samples import KEY, PAIR, PEM, SECRET, SINGLE, pem_of
from tui.model.errors import UserError
from tui.settings.key_input import complete, make_credentials, parse_text
from tui.settings.schema import Credentials

PUBLIC = KEY.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()
DOWNLOAD = json.dumps({"client_id": "id", "client_secret": SECRET, "audience": "other"}, indent=2)


@pytest.fixture(scope="module")
def pems():
    key = rsa.generate_private_key(65537, 2048)
    return [PEM, pem_of(key), pem_of(key, PrivateFormat.TraditionalOpenSSL)]


def parse(text, schema=PAIR):
    return complete(schema, parse_text(schema, text, "The file"))


@pytest.mark.parametrize("form", ["{}", "  {}\r\n", '"{}"', "“{}”\u00a0", "\u200b'{}'", "\x1b[200~{}\x1b[201~"])
def test_what_surrounds_a_pasted_value_is_dropped(form):
    assert make_credentials(PAIR, form.format("id"), form.format(SECRET)) == Credentials("id", SECRET)


@pytest.mark.parametrize(
    "text",
    [
        f"id\n\n {SECRET} \n",
        f"Secret Key: {SECRET}\nAPI Key: id",
        f"# mine\nexport STABYL_TUI_BINANCE_API_KEY='id'\nexport STABYL_TUI_BINANCE_API_SECRET=\"{SECRET}\"",
        DOWNLOAD,
        "// mine\n" + DOWNLOAD.replace('"other"', '"other",'),
        DOWNLOAD.replace("client_id", "ClientId").replace('"id"', "“ id ”"),
    ],
)
def test_each_form_of_key_file_gives_the_same_key(text):
    assert parse(text) == Credentials("id", SECRET)


def test_a_value_that_looks_like_a_label_is_kept_whole():
    assert parse("key==\nab:cd=ef") == Credentials("key==", "ab:cd=ef")


def test_a_key_file_may_be_pasted_into_the_first_box():
    assert make_credentials(PAIR, DOWNLOAD) == Credentials("id", SECRET)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "", " ", "\\n", "\\r\\n", "\n    "])
def test_a_pem_key_is_restored_whatever_became_of_its_line_ends(pems, line_end):
    for pem in pems:
        mangled = pem.replace("\n", line_end)
        assert make_credentials(PAIR, "id", f'"{mangled}"').api_secret == pem
        assert parse(f"id\n{mangled}") == Credentials("id", pem)
        assert parse(f'API_KEY=id\nAPI_SECRET="{mangled}"') == Credentials("id", pem)


def test_a_pem_key_without_its_first_and_last_lines_is_not_taken_for_a_plain_secret(pems):
    for pem in pems:
        body = "\n".join(pem.splitlines()[1:-1])
        assert make_credentials(PAIR, "id", body).api_secret == pem


def test_the_private_key_is_picked_from_a_pair():
    assert parse(f"id\n{PUBLIC}{PEM}").api_secret == PEM


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "No key was given"),
        (SECRET, "Only one value"),
        (f"{SECRET}\n{SECRET}", "same value"),
        (f"a\nb\n{SECRET}", "more lines"),
        (f"id\n{SECRET} x", "has a space"),
        (f"id\n{SECRET}…", "character that no key has"),
        (PUBLIC, "public key"),
        (pem_of(KEY, passphrase=b"x"), "encrypted with a passphrase"),
        (pem_of(KEY, PrivateFormat.OpenSSH), "SSH key"),
        (PEM[:60], "without its END line"),
        (PEM[:60] + PEM[64:], "damaged"),
        (PEM + PEM, "several"),
        (DOWNLOAD[:-2], "line 4: this is not valid JSON"),
        (json.dumps({"client_secret": SECRET}), "has no API key"),
        ("[" * 100_000, "not a key file"),
    ],
    ids=range(15),
)
def test_unusable_input_is_explained_and_never_repeated(text, message):
    with pytest.raises(UserError, match=message) as caught:
        parse(text)
    assert SECRET not in str(caught.value)
    assert PEM[28:50] not in str(caught.value)


def test_a_pem_key_in_the_wrong_place_is_refused():
    with pytest.raises(UserError, match="Stabyl does not use"):
        parse(PEM, SINGLE)
    with pytest.raises(UserError, match="The API key is a PEM key"):
        make_credentials(PAIR, PEM, SECRET)
