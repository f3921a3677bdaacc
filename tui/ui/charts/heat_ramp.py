"""The theme's heat colours, in steps that the eye finds equal."""

from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate, pairwise
from math import cbrt, dist

from tui.ui import colours
from tui.ui.look import Look

LEVELS = 12
_SAMPLES = 64
# Oklab, as published by Björn Ottosson: from linear RGB to cone responses, and from their cube roots to L, a and b.
_TO_CONES = ((0.41222, 0.53633, 0.05145), (0.21190, 0.68070, 0.10740), (0.08830, 0.28172, 0.62998))
_TO_LAB = ((0.21045, 0.79362, -0.00407), (1.97800, -2.42859, 0.45059), (0.02590, 0.78277, -0.80868))


@lru_cache(maxsize=4)
def heat_ramp(look: Look) -> list[str]:
    """`LEVELS` colours, coolest first."""
    path = [look.heat(index / _SAMPLES) for index in range(_SAMPLES + 1)]
    if not all(map(colours.is_rgb, path)):
        return [look.heat(level / (LEVELS - 1)) for level in range(LEVELS)]
    walked = list(accumulate((dist(*pair) for pair in pairwise(map(oklab, path))), initial=0.0))
    return [path[bisect_left(walked, walked[-1] * (level / (LEVELS - 1)))] for level in range(LEVELS)]


def oklab(colour: str) -> list[float]:
    shares = (part / 255 for part in colours.rgb(colour))
    linear = [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares]
    return _product(_TO_LAB, [cbrt(cone) for cone in _product(_TO_CONES, linear)])


def _product(matrix: tuple[tuple[float, float, float], ...], vector: list[float]) -> list[float]:
    return [sum(weight * value for weight, value in zip(row, vector, strict=True)) for row in matrix]
