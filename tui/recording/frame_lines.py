"""A frame as a line of a recording, and back."""

from functools import lru_cache

from tui.model import events
from tui.model.events import Source
from tui.model.frame import Frame
from tui.model.status import Role
from tui.model.text import printable
from tui.recording import scrub
from tui.recording.event_lines import BY_EVENT, BY_NAME
from tui.recording.values import Line, moment, one_of, typed
from tui.venues import VENUES

END = "end"
MAX_LINE_BYTES = 40 * 2**20
_ROLES: tuple[Role, ...] = ("market", "account")
_SOURCES = {(venue, role): Source(venue, role) for venue in VENUES for role in _ROLES}


def to_line(frame: Frame, accounts: bool) -> Line:
    """Secrets are gone from the result. Without `accounts`, so is the user's id."""
    source = frame.source
    line: Line = {"t": frame.time, "kind": frame.kind, "venue": source.venue, "role": source.role}
    if frame.event is not None:
        kind = BY_EVENT[type(frame.event)]
        return line | {"kind": kind.name} | dict(scrub.every_text(kind.write(frame.event)))
    line["url"] = scrub.without_secrets(frame.url)
    if frame.kind == "rest":
        line["status"] = frame.status
    if frame.tag:
        line["tag"] = scrub.without_secrets(frame.tag)
    line["body"] = scrub.without_secrets(frame.body if accounts else scrub.without_owner(frame.body))
    return line


def from_line(line: Line) -> Frame:
    """Raises ValueError. A line that names no role is given the likelier one."""
    time, kind = moment(line, "t"), line.get("kind")
    if kind == "ws" or kind == "rest":
        url = typed(line, "url", str)
        source = _source(line.get("venue") or _venue_at(url), line, "market")
        body, status, tag = typed(line, "body", str), typed(line, "status", int, 200), typed(line, "tag", str, "")
        return Frame(time, source, kind, url, body, status, tag)
    if (known := BY_NAME.get(typed(line, "kind", str))) is None:
        raise ValueError(f"{printable(str(kind), 30)!r} is no kind of line")
    source = _source(line.get("venue"), line, "account" if issubclass(known.event, events.AccountEvent) else "market")
    try:
        return Frame(time, source, "event", event=known.read(line))
    except (LookupError, TypeError, AttributeError):
        raise ValueError(f"a `{kind}` line lacks some of its keys") from None


def _source(venue: object, line: Line, likely: Role) -> Source:
    if not isinstance(venue, str) or venue not in VENUES:
        raise ValueError(f"`venue` must be one of {', '.join(VENUES)}")
    role = line.get("role")
    if role is None:
        role = likely if VENUES[venue].has_market_data else "account"
    elif role not in _ROLES:
        one_of(line, "role", Role)
    return _SOURCES[venue, role]


@lru_cache(maxsize=16)
def _venue_at(url: str) -> str:
    for name, venue in VENUES.items():
        if venue.serves(url):
            return name
    raise ValueError("it names no `venue`, and its host belongs to none")
