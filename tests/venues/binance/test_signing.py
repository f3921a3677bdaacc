"""The HMAC vectors and their dummy credentials are those that Binance publishes."""

import base64

import pytest
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from tui.model.errors import Refused
from tui.venues.binance.signing import Signer, payload_of

SECRET = "NhqPtmdSJYdKjVHjA7PZj4Mge3R5YNiP1e3UZjInClVN65XAbvqqM6A7H5fATj0j"
KEY = "vmPUZE6mv9SD5VNHk4HlWFsOr6aKE2zvsw0MuIgwCIPy6utIco14y7Ju91duEh8A"
LOGON = payload_of({"timestamp": 1649729878532, "apiKey": KEY})
ORDER = {"type": "LIMIT", "timeInForce": "GTC", "timestamp": 1645423376532, "apiKey": KEY}
SELL = {"symbol": "BTCUSDT", "side": "SELL", "quantity": "0.01000000", "price": "52000.00", "recvWindow": 100}
BUY = {"symbol": "１２３４５６", "side": "BUY", "quantity": "1.00000000", "price": "0.10000000", "recvWindow": 5000}
REST = "&side=BUY&type=LIMIT&timeInForce=GTC&quantity=1&price=0.1&recvWindow=5000&timestamp=1499827319559"


def pem(key):
    return key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()).decode()


@pytest.mark.parametrize(
    ("payload", "signature"),
    [
        (LOGON, "1cf54395b336b0a9727ef27d5d98987962bc47aca6e13fe978612d0adee066ed"),
        (payload_of(ORDER | SELL), "aa1b5712c094bc4e57c05a1a5c1fd8d88dcd628338ea863fec7b88e59fe2db24"),
        (payload_of(ORDER | BUY), "b33892ae8e687c939f4468c6268ddd4c40ac1af18ad19a064864c47bae0752cd"),
        (f"symbol=LTCBTC{REST}", "c8db56825ae71d6d79447849e617115f4a920fa2acdcab2b053c4b2838bd6b71"),
        (
            f"symbol=%EF%BC%91%EF%BC%92%EF%BC%93%EF%BC%94%EF%BC%95%EF%BC%96{REST}",
            "e1353ec6b14d888f1164ae9af8228a3dbd508bc82eb867db8ab6046442f33ef3",
        ),
    ],
    ids=range(5),
)
def test_hmac(payload, signature):
    assert Signer(SECRET).sign(payload) == signature


def test_ed25519_signs_the_payload_itself_and_can_log_on():
    signer = Signer(pem(ed25519.Ed25519PrivateKey.from_private_bytes(bytes(range(32)))))
    signature = "OIe2IwMR3NP+oRgf/Hbo4Wf1DQyOmGvT5NrO+vm69t5WJn7jxvFQvS6nRtYpyFgebeGilE89v0rBSxL5N7EhCA=="
    assert signer.sign(LOGON) == signature and signer.can_log_on


def test_rsa_is_pkcs1_with_sha256():
    key = rsa.generate_private_key(65537, 2048)
    signer = Signer(pem(key))
    key.public_key().verify(base64.b64decode(signer.sign(LOGON)), LOGON.encode(), padding.PKCS1v15(), SHA256())
    assert not signer.can_log_on


@pytest.mark.parametrize("cut", [None, 60])
def test_another_kind_of_key_or_a_damaged_one_is_refused_with_the_remedy(cut):
    with pytest.raises(Refused, match="keys set binance"):
        Signer(pem(ec.generate_private_key(ec.SECP256R1()))[:cut])
