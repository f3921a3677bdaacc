"""Clear Street's OAuth tokens, and the fake credentials that earn one."""

from base64 import urlsafe_b64encode
from collections.abc import Callable
from random import Random

from tui.simulator.calls import Call, Json, Refusal, decode_object, encode

CLIENT_ID = "SimulatedClearStreetClient".ljust(32, "0")
CLIENT_SECRET = "SimulatedClearStreetSecret".ljust(64, "0")
AUDIENCE = "https://api.clearstreet.io"


def _refusal(status: int, error: str, description: str) -> Refusal:
    # Assumed: errors have OAuth's standard form.
    return Refusal(status, {"error": error, "error_description": description})


class Tokens:
    def __init__(self, now: Callable[[], float], rng: Random) -> None:
        self.life_seconds = 86_400  # of those issued from now on
        self.issued: dict[str, float] = {}  # each with the time of its end
        self._now, self._rng = now, rng

    def grant(self, call: Call, revoked: bool) -> Json:
        body = decode_object(call.body)
        if body is None or not call.headers.get("Content-Type", "").startswith("application/json"):
            raise _refusal(400, "invalid_request", "The body must be JSON.")
        if body.get("grant_type") != "client_credentials":
            raise _refusal(400, "unsupported_grant_type", "Use client_credentials.")
        if revoked or (body.get("client_id"), body.get("client_secret")) != (CLIENT_ID, CLIENT_SECRET):
            raise _refusal(401, "access_denied", "Unauthorized")
        if body.get("audience") != AUDIENCE:
            raise _refusal(403, "access_denied", "Unknown audience.")
        expires = self._now() + self.life_seconds
        header, claims = encode({"alg": "none", "typ": "JWT"}), encode({"aud": AUDIENCE, "exp": int(expires)})
        parts = (header.encode(), claims.encode(), self._rng.randbytes(32))
        token = ".".join(urlsafe_b64encode(part).decode().rstrip("=") for part in parts)
        self.issued[token] = expires
        return {"access_token": token, "expires_in": self.life_seconds}

    def valid(self, token: object) -> bool:
        return isinstance(token, str) and self._now() < self.issued.get(token, 0)

    def expire(self) -> None:
        self.issued = dict.fromkeys(self.issued, 0.0)
