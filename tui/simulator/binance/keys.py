"""The simulator's fake Binance keys, one of each type, and the checks on a signed request."""

import base64
import hmac
import re
from functools import cache
from typing import TYPE_CHECKING, Literal

from tui.simulator.binance.rules import Params, error, integer, required
from tui.simulator.calls import milliseconds

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric import ed25519, rsa

KeyType = Literal["hmac", "ed25519", "rsa"]
API_KEYS: dict[KeyType, str] = {
    "hmac": "SimulatedBinanceHmacKey".ljust(64, "0"),
    "ed25519": "SimulatedBinanceEd25519Key".ljust(64, "0"),
    "rsa": "SimulatedBinanceRsaKey".ljust(64, "0"),
}
HMAC_SECRET = "SimulatedBinanceHmacSecret".ljust(64, "0")
REFUSED = "Invalid API-key, IP, or permissions for action."


@cache
def _private_key(key_type: KeyType) -> "ed25519.Ed25519PrivateKey | rsa.RSAPrivateKey":
    from cryptography.hazmat.primitives.asymmetric import ed25519, rsa

    if key_type == "ed25519":
        return ed25519.Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def credentials(key_type: KeyType) -> dict[str, str]:
    if key_type == "hmac":
        return {"api_key": API_KEYS[key_type], "api_secret": HMAC_SECRET}
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    pem = _private_key(key_type).private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return {"api_key": API_KEYS[key_type], "api_secret": pem.decode()}


def type_of(api_key: object) -> KeyType | None:
    if not (isinstance(api_key, str) and re.fullmatch(r"[A-Za-z0-9]+", api_key)):
        raise error(-2014, "API-key format invalid.", 401)
    return next((key_type for key_type, key in API_KEYS.items() if key == api_key), None)


def _signature(key_type: KeyType, payload: bytes) -> str:
    """All three schemes are deterministic, so a signature is checked by making it again."""
    if key_type == "hmac":
        return hmac.new(HMAC_SECRET.encode(), payload, "sha256").hexdigest()
    from cryptography.hazmat.primitives.asymmetric import padding, rsa
    from cryptography.hazmat.primitives.hashes import SHA256

    key = _private_key(key_type)
    raw = key.sign(payload, padding.PKCS1v15(), SHA256()) if isinstance(key, rsa.RSAPrivateKey) else key.sign(payload)
    return base64.b64encode(raw).decode()


def check_signature(key_type: KeyType, payload: str, params: Params) -> None:
    given = required(params, "signature")
    if (given.lower() if key_type == "hmac" else given) != _signature(key_type, payload.encode(errors="replace")):
        raise error(-1022, "Signature for this request is not valid.")


def check_timestamp(params: Params, now: float) -> None:
    required(params, "timestamp")
    age, window = milliseconds(now) - (integer(params, "timestamp") or 0), integer(params, "recvWindow") or 5000
    if window > 60_000:
        raise error(-1130, "Data sent for parameter 'recvWindow' is not valid.")
    if age <= -1000:
        raise error(-1021, "Timestamp for this request was 1000ms ahead of the server's time.")
    if age > window:
        raise error(-1021, "Timestamp for this request is outside of the recvWindow.")
