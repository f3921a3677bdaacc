"""Makes outside text safe to put on a terminal."""


def printable(text: str, limit: int | None = None) -> str:
    """Line breaks become spaces; escapes and other invisible controls become a visible mark."""
    if limit is not None and len(text) > limit:
        text = text[: limit - 1] + "…"
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "�" for char in text)
