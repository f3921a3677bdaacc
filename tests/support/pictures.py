"""Draws a screen's cells as a PNG. Blocks and box lines are exact rectangles, as terminals draw them."""

import unicodedata
from functools import cache

from PIL import Image, ImageDraw, ImageFont
from rich.cells import cell_len
from rich.style import Style
from rich.terminal_theme import TerminalTheme

WIDTH, HEIGHT, FONT_SIZE, BASELINE, MARGIN = 9, 19, 15, 14, 8

_NORMAL = [(0, 0, 0), (205, 49, 49), (13, 188, 121), (229, 229, 16), (36, 114, 200), (188, 63, 188), (17, 168, 205)]
_BRIGHT = [
    (118, 118, 118),
    (241, 76, 76),
    (35, 209, 139),
    (245, 245, 67),
    (59, 142, 234),
    (214, 112, 214),
    (41, 184, 219),
]
TERMINAL = TerminalTheme((18, 18, 18), (208, 208, 208), [*_NORMAL, (229, 229, 229)], [*_BRIGHT, (255, 255, 255)])

# In eighths of a cell: left, top, right, bottom.
_QUARTERS = {"1": (0, 0, 4, 4), "2": (4, 0, 8, 4), "3": (0, 4, 4, 8), "4": (4, 4, 8, 8)}
_BLOCKS = {
    **{char: [(0, 7 - index, 8, 8)] for index, char in enumerate("▁▂▃▄▅▆▇█")},
    **{char: [(0, 0, index + 1, 8)] for index, char in enumerate("▏▎▍▌▋▊▉")},
    **{"▀": [(0, 0, 8, 4)], "▔": [(0, 0, 8, 1)], "▐": [(4, 0, 8, 8)], "▕": [(7, 0, 8, 8)]},
    **{
        char: [_QUARTERS[digit] for digit in digits]
        for char, digits in zip("▖▗▘▙▚▛▜▝▞▟", ("3", "4", "1", "134", "14", "123", "124", "2", "23", "234"), strict=True)
    },
}
_SHADES = {"░": 64, "▒": 128, "▓": 192}
_ARMS = {"UP": "u", "DOWN": "d", "LEFT": "l", "RIGHT": "r", "VERTICAL": "ud", "HORIZONTAL": "lr"}


@cache
def _font(bold):
    return ImageFont.truetype("DejaVuSansMono-Bold.ttf" if bold else "DejaVuSansMono.ttf", FONT_SIZE)


def _box_arms(char):
    """The thickness of each arm, read from the character's Unicode name."""
    name = unicodedata.name(char, "")
    if not name.startswith("BOX DRAWINGS") or any(word in name for word in ("DASH", "DOUBLE", "DIAGONAL")):
        return {}
    arms, thickness = {}, 1
    for part in name.split(" AND "):
        thickness = 3 if "HEAVY" in part else 1 if "LIGHT" in part else thickness
        arms |= {arm: thickness for word in part.split() for arm in _ARMS.get(word, "")}
    return arms


@cache
def _mask(char, bold):
    mask = Image.new("L", (WIDTH * max(1, cell_len(char)), HEIGHT), _SHADES.get(char, 0))
    draw = ImageDraw.Draw(mask)
    x, y = WIDTH // 2, HEIGHT // 2
    if char in _BLOCKS:
        for box in _BLOCKS[char]:
            mask.paste(255, tuple(round(at * size / 8) for at, size in zip(box, (WIDTH, HEIGHT) * 2, strict=True)))
    elif arms := _box_arms(char):
        for arm, thickness in arms.items():
            half = thickness // 2
            ends = {"u": (x - half, 0, x + half, y), "d": (x - half, y, x + half, HEIGHT)}
            ends |= {"l": (0, y - half, x, y + half), "r": (x, y - half, WIDTH, y + half)}
            draw.rectangle(ends[arm], fill=255)
    elif "⠀" <= char <= "⣿":
        for bit, (column, row) in enumerate(((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))):
            if ord(char) >> bit & 1:
                left, top = 1 + column * 4, 1 + round(row * HEIGHT / 4)
                draw.rectangle((left, top, left + 1, top + 1), fill=255)
    elif char not in _SHADES:
        draw.text((0, BASELINE), char, fill=255, font=_font(bold), anchor="ls")
    return mask


def _colours(style):
    ink = style.color.get_truecolor(TERMINAL) if style.color else TERMINAL.foreground_color
    paper = style.bgcolor.get_truecolor(TERMINAL, foreground=False) if style.bgcolor else TERMINAL.background_color
    if style.dim:
        ink = [(a + b) // 2 for a, b in zip(ink, paper, strict=True)]
    return (tuple(paper), tuple(ink)) if style.reverse else (tuple(ink), tuple(paper))


def save_picture(lines, path):
    """`lines` are lists of Rich segments, as `tests.support.ui.screen_strips(app)` gives them."""
    columns = max(sum(cell_len(segment.text) for segment in line) for line in lines)
    ground = _colours(lines[0][-1].style or Style.null())[1]
    image = Image.new("RGB", (columns * WIDTH + 2 * MARGIN, len(lines) * HEIGHT + 2 * MARGIN), ground)
    for row, line in enumerate(lines):
        x, y = MARGIN, MARGIN + row * HEIGHT
        for text, style, _ in line:
            style = style or Style.null()
            ink, paper = _colours(style)
            image.paste(paper, (x, y, x + cell_len(text) * WIDTH, y + HEIGHT))
            if style.underline:
                image.paste(ink, (x, y + HEIGHT - 2, x + cell_len(text) * WIDTH, y + HEIGHT - 1))
            for char in text:
                if char != " ":
                    image.paste(ink, (x, y), _mask(char, bool(style.bold)))
                x += cell_len(char) * WIDTH
    image.save(path, optimize=True)
