"""Keys that arrive in one burst, as over a slow link, act in the order in which they were typed."""

import asyncio

from textual import events
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widgets import Input

_LONGEST_WAIT = 2.0


def handlers_of(key: events.Key, screen: Screen[object]) -> list[DOMNode]:
    """Those that must be done with a key in a dialog before the next is routed. Plain typing keeps its own order."""
    if not screen.is_modal or (key.is_printable and isinstance(screen.focused, Input)):
        return []
    path = (screen.focused or screen).ancestors_with_self
    # Twice: once for the key, and once for what it caused, such as a field being submitted.
    return path[: path.index(screen) + 1] * 2


async def caught_up(node: DOMNode) -> None:
    """Returns once `node` has handled the messages that it holds, or has gone."""
    done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    if node._task is not None and node.call_later(done.set_result, None):
        await asyncio.wait([done, node._task], timeout=_LONGEST_WAIT, return_when=asyncio.FIRST_COMPLETED)
