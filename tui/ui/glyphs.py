"""What stands in for each drawing character in ASCII-only mode. Panes write Unicode, and rows translate it."""

import unicodedata

from rich.cells import cell_len

LEFT_EIGHTHS = " ▏▎▍▌▋▊▉█"
LOWER_EIGHTHS = " ▁▂▃▄▅▆▇█"
SHADES = " ░▒▓█"

_STAND_INS = {
    "|": "│╷╵╎┆┊▏▕║╽╿",
    "#": "█▉▊▋▌▐▇▆▓┃╻╹■▮",
    "=": "▅▄▀━═≡",
    "_": "▁▂▃",
    "-": "─┄┈╌–—−╴╶▔",
    "+": "┌┐└┘├┤┬┴┼╭╮╰╯±✓",
    ":": "▒▎▍⋮",
    ".": "░·∙",
    "^": "▲△▴↑",
    "v": "▼▽▾↓",
    ">": "▸▶►▹→›»≥",
    "<": "◂◀◄◃←‹«≤",
    "*": "●•◆★",
    "o": "○◌◇◦□",
    "~": "◐…≈",
    "x": "×✕✗",
    "!": "⚠",
    "/": "╱",
    "\\": "╲",
    "'": "‘’",
    '"': "“”",
    "S": "Σ",
    "D": "Δ",
}
_ASCII = {glyph: stand_in for stand_in, glyphs in _STAND_INS.items() for glyph in glyphs}


def to_ascii(text: str) -> str:
    """The result takes up as many cells as `text` did."""
    return "".join(char if char.isascii() else _ASCII.get(char) or _letter(char) for char in text)


def _letter(char: str) -> str:
    bare = unicodedata.normalize("NFKD", char)[0]
    return (bare if bare.isascii() and bare.isprintable() else "?") * cell_len(char)
