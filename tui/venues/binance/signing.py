"""Signs WebSocket API requests with any of Binance's three key types."""

import base64
import hmac
from collections.abc import Callable, Mapping

from tui.model.errors import Refused
from tui.settings.pem import is_pem

Params = Mapping[str, str | int]

_REMEDY = "Binance takes an HMAC secret, or an Ed25519 or RSA private key. Run `stabyl-tui keys set binance`."


def payload_of(params: Params) -> str:
    """Sorted by name, and not percent-encoded."""
    return "&".join(f"{name}={value}" for name, value in sorted(params.items()))


class Signer:
    def __init__(self, secret: str) -> None:
        self.can_log_on = False
        self._sign: Callable[[bytes], str]
        if is_pem(secret):
            sign = self._load(secret)
            self._sign = lambda payload: base64.b64encode(sign(payload)).decode()
        else:
            self._sign = lambda payload: hmac.new(secret.encode(), payload, "sha256").hexdigest()

    def sign(self, payload: str) -> str:
        return self._sign(payload.encode())

    def _load(self, pem: str) -> Callable[[bytes], bytes]:
        from cryptography.exceptions import UnsupportedAlgorithm
        from cryptography.hazmat.primitives.asymmetric import ed25519, padding, rsa
        from cryptography.hazmat.primitives.hashes import SHA256
        from cryptography.hazmat.primitives.serialization import load_pem_private_key

        try:
            key = load_pem_private_key(pem.encode(), None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            raise Refused("the private key cannot be read", _REMEDY) from None
        if isinstance(key, ed25519.Ed25519PrivateKey):
            self.can_log_on = True
            return key.sign
        if isinstance(key, rsa.RSAPrivateKey):
            return lambda payload: key.sign(payload, padding.PKCS1v15(), SHA256())
        raise Refused("the private key is of a type that Binance does not take", _REMEDY)
