"""Venues, keys and a keyring for the settings tests."""

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ed25519

from tui.settings.schema import Option, VenueSchema


def urls(host):
    return {"rest_url": f"https://{host}.invalid", "ws_url": f"wss://{host}.invalid/ws"}


PAIR = VenueSchema(
    "binance",
    "Binance",
    {"production": urls("main"), "testnet": urls("test")},
    {"close_on_exit": Option(False, ""), "audit_seconds": Option(30, "")},
    {"api_key": "API key", "api_secret": "secret"},
)
SINGLE = VenueSchema(
    "stabyl", "Stabyl", {"production": urls("single")}, {}, {"api_key": "API key"}, "Make it read-only."
)
KEYLESS = VenueSchema(
    "o2",
    "O2",
    {"mainnet": urls("keyless")},
    {"account": Option("", ""), "trade_side": Option("maker", "", ("maker", "taker"))},
)
SCHEMAS = {schema.name: schema for schema in (SINGLE, PAIR, KEYLESS)}

SECRET = "s3cr3tVALUE"
KEY = ed25519.Ed25519PrivateKey.from_private_bytes(bytes(range(32)))


def pem_of(key, form=serialization.PrivateFormat.PKCS8, passphrase=None):
    encryption = serialization.BestAvailableEncryption(passphrase) if passphrase else serialization.NoEncryption()
    return key.private_bytes(serialization.Encoding.PEM, form, encryption).decode()


PEM = pem_of(KEY)


class MemoryKeyring:
    """Has the size limit of Windows. `writes_left` makes it fail part-way through a save."""

    def __init__(self):
        self.entries = {}
        self.writes_left = float("inf")

    def get_password(self, service, username):
        return self.entries.get((service, username))

    def set_password(self, service, username, password):
        self._count_write(password)
        if len(password.encode("utf-16-le")) > 2560:
            raise OSError("too long")
        self.entries[service, username] = password

    def delete_password(self, service, username):
        self._count_write(service)
        del self.entries[service, username]

    def _count_write(self, what):
        self.writes_left -= 1
        if self.writes_left < 0:
            raise OSError(f"interrupted at {what}")
