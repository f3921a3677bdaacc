"""Says in a few words why a message could not be read."""

import json

from tui.net.causes import outside_text


def why_unreadable(error: Exception) -> str:
    from pydantic import ValidationError

    if isinstance(error, ValidationError):
        first = error.errors(include_input=False, include_url=False)[0]
        place = ".".join(map(str, first["loc"]))
        problem = "not an amount" if first["type"] == "string_pattern_mismatch" else first["msg"]
        return outside_text(f"{place}: {problem}" if place else problem, 120)
    if isinstance(error, json.JSONDecodeError):
        return "not JSON"
    if isinstance(error, RecursionError):
        return "nested too deeply"
    return outside_text(str(error) if isinstance(error, ValueError) else repr(error), 120)
