import pytest

from tui.net.redaction import redact, remember


@pytest.mark.parametrize(
    "text",
    [
        "wss://host/v1/ws?token=PLANTED",
        "https://host/a?timestamp=1&signature=PLANTED&b=2",
        '{"authorization": "PLANTED"}',
        '{"eventType":"listenKeyWillExpire","listenKey":"PLANTED"}',
        r'{"body":"{\"apiKey\":\"PLANTED\"}"}',
        "{'X-MBX-APIKEY': 'PLANTED'}",
        "Authorization: Bearer PLANTED.x.y",
        "wss://host/api/v1/ws/PLANTEDPLANTEDPLANTED12345",
        "socks5://user:PLANTED@proxy:1080",
    ],
)
def test_secrets_are_found_by_their_place(text):
    assert "PLANTED" not in redact(text) and "REDACTED" in redact(text)


def test_known_secrets_are_found_anywhere_even_encoded():
    remember("s3cr3t/with+signs")
    assert redact("bad key s3cr3t/with+signs or s3cr3t%2Fwith%2Bsigns") == "bad key REDACTED or REDACTED"


@pytest.mark.parametrize(
    "text", ["wss://host/ws/btcusdt@depth", '{"next_page_token":"25","marginToken":"USDT"}', "/a?page_token=25"]
)
def test_data_is_left_alone(text):
    assert redact(text) == text
