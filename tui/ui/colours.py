"""Colour arithmetic. A colour is `#rrggbb`, one of the terminal's 16 by name, or `default`."""

import math
from colorsys import rgb_to_hsv
from functools import lru_cache
from itertools import product

DEFAULT = "default"
_HUES = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")
ANSI_NAMES = (DEFAULT, *_HUES, *(f"bright_{hue}" for hue in _HUES))

Rgb = tuple[int, int, int]

_CUBE = list(product((0, 95, 135, 175, 215, 255), repeat=3))
PALETTE_256 = dict(enumerate([*_CUBE, *((level,) * 3 for level in range(8, 239, 10))], start=16))
_GREYS = [number for number, parts in PALETTE_256.items() if len(set(parts)) == 1]
_HUED = sorted(PALETTE_256.keys() - _GREYS)
_LEAST_CHROMA = 40
_FULL_TURN_OF_HUE = 300


def is_rgb(colour: str) -> bool:
    return colour.startswith("#")


def rgb(colour: str) -> Rgb:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def mix(start: str, end: str, share: float) -> str:
    """`share` of the way from `start` to `end`. Named colours cannot be mixed, so the nearer one stands."""
    if not (is_rgb(start) and is_rgb(end)):
        return start if share < 0.5 else end
    return "#" + bytes(round(a + (b - a) * share) for a, b in zip(rgb(start), rgb(end), strict=True)).hex()


def is_dark(colour: str) -> bool:
    return sum(rgb(colour)) < 384 if is_rgb(colour) else not colour.endswith("white")


@lru_cache(maxsize=1024)
def nearest_256(colour: str) -> int:
    """The palette has few dark hues, so plain distance would turn a dark red purple or grey. Hue counts too."""
    wanted = rgb(colour)
    coloured, hue = _chroma(wanted) >= _LEAST_CHROMA, rgb_to_hsv(*wanted)[0]

    def distance(number: int) -> float:
        turn = abs(rgb_to_hsv(*PALETTE_256[number])[0] - hue)
        return math.dist(PALETTE_256[number], wanted) + coloured * min(turn, 1 - turn) * _FULL_TURN_OF_HUE

    return min(_HUED if coloured else _GREYS, key=distance)


def _chroma(colour: Rgb) -> int:
    return max(colour) - min(colour)
