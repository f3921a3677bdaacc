"""Errors that a user reads: a cause, then a remedy."""


def explain(cause: str, remedy: str = "") -> str:
    return f"{cause.rstrip('.')}. {remedy}" if remedy else cause


class UserError(Exception):
    """Wrong usage or config. A command ends with status 2."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(explain(cause, remedy))
        self.cause = cause
        self.remedy = remedy


class Failure(UserError):
    """The request was sound but could not be met. A command ends with status 1."""


class FeedError(Failure):
    """A connection or request failed. It is retried, after `retry_after` seconds if the venue named a wait."""

    def __init__(self, cause: str, remedy: str = "", *, retry_after: float | None = None) -> None:
        super().__init__(cause, remedy)
        self.retry_after = retry_after


class Refused(FeedError):
    """Retrying cannot help until the user acts: a key was refused, or the region is blocked."""


class NotConfigured(Refused):
    """The account has no key or address yet."""


class RateLimited(FeedError):
    """The venue told us to wait. Every call to it pauses."""


class Reconnect(FeedError):
    """A planned reconnection, which needs no backoff."""
