"""How things are drawn on this terminal: colours by role, glyphs and the time zone."""

from dataclasses import dataclass, field, replace
from datetime import tzinfo
from enum import IntEnum
from functools import cached_property

from rich.style import Style

from tui.ui import colours
from tui.ui.themes import Theme

_OPPOSITES = {"bid": "ask", "ask": "bid", "up": "down", "down": "up"}
_GROUNDS = ("background", "panel", "selection", "grid")
_BLEND_STEPS = 32


class Depth(IntEnum):
    NO_COLOUR = 0
    ANSI = 16
    PALETTE = 256
    TRUECOLOR = 2**24


class _PlainStyles(dict[tuple[str, str], Style]):
    def __init__(self, look: "Look") -> None:
        self._look = look

    def __missing__(self, colours: tuple[str, str]) -> Style:
        style = self[colours] = self._look.style(*colours)
        return style


@dataclass(frozen=True, eq=False)
class Look:
    """Wherever a colour is asked for, give a role (`themes.ROLES`) or the result of `blend` or `heat`."""

    theme: Theme
    depth: Depth = Depth.TRUECOLOR
    ascii_only: bool = False
    swapped: bool = False
    """Red for up and bids, green for down and asks. Roles keep their meaning."""
    zone: tzinfo | None = None
    """None is the machine's own."""
    is_dimmed: bool = False
    _styles: dict[tuple[object, ...], Style] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def dimmed(self) -> "Look":
        """For data that is not live."""
        return self if self.is_dimmed else replace(self, is_dimmed=True)

    @cached_property
    def tints(self) -> bool:
        """Whether backgrounds and blends can be seen. If not, say it with glyphs, such as `glyphs.SHADES`."""
        return self.depth >= Depth.PALETTE and colours.is_rgb(self.theme.colours["background"])

    @cached_property
    def plain(self) -> dict[tuple[str, str], Style]:
        """`plain[colour, on]` is `style(colour, on)` without the cost of a call, for `Row`."""
        return _PlainStyles(self)

    def glyph(self, unicode: str, ascii: str) -> str:
        """Only needed where the usual stand-in (see `glyphs`) will not do."""
        return ascii if self.ascii_only else unicode

    def style(
        self,
        colour: str = "text",
        on: str = "background",
        *,
        bold: bool = False,
        reverse: bool = False,
        underline: bool = False,
    ) -> Style:
        """Cached. `on="selection"` turns into reverse video where tints cannot be seen."""
        key = (colour, on, bold, reverse, underline)
        if (style := self._styles.get(key)) is None:
            style = self._styles[key] = self._make_style(colour, on, bold, reverse, underline)
        return style

    def blend(self, start: str, end: str, share: float) -> str:
        """The colour `share` (0 to 1) of the way from `start` to `end`."""
        step = round(min(max(share, 0.0), 1.0) * _BLEND_STEPS)
        return colours.mix(self.colour(start), self.colour(end), step / _BLEND_STEPS)

    def faint(self, colour: str, strength: float = 0.55) -> str:
        """For a guide line, or a figure that should recede."""
        return self.blend("background", colour, strength) if self.tints else "muted"

    def heat(self, share: float) -> str:
        """The heatmap's colour for `share` (0 to 1) of the greatest value."""
        if share < 0.5:
            return self.blend("heat_low", "heat_mid", share * 2)
        return self.blend("heat_mid", "heat_high", share * 2 - 1)

    def colour(self, role: str) -> str:
        if self.swapped:
            side, joint, kind = role.partition("_")
            role = _OPPOSITES.get(side, side) + joint + kind
        return role if colours.is_rgb(role) or role in colours.ANSI_NAMES else self.theme.colours[role]

    def _make_style(self, colour: str, on: str, bold: bool, reverse: bool, underline: bool) -> Style:
        if on == "selection" and not self.tints:
            colour, on, reverse = "text", "background", True
        faint = not self.tints and (self.is_dimmed or colour in ("muted", "grid"))
        return Style(
            color=self._for_terminal("text" if faint and self.is_dimmed else colour),
            bgcolor=self._for_terminal(on),
            bold=(bold and not self.is_dimmed) or None,
            # Bright black is already faint, and dimming it again would hide it.
            dim=(faint and (self.is_dimmed or self.depth is Depth.NO_COLOUR)) or None,
            reverse=reverse or None,
            underline=underline or None,
        )

    def _for_terminal(self, role: str) -> str:
        if self.depth is Depth.NO_COLOUR:
            return colours.DEFAULT
        colour = self.colour(role)
        if not colours.is_rgb(colour):
            return colour
        if self.is_dimmed and self.tints and role not in _GROUNDS:
            grey = "#" + f"{sum(colours.rgb(colour)) // 3:02x}" * 3
            colour = colours.mix(colours.mix(colour, grey, 0.8), self.colour("background"), 0.35)
        return f"color({colours.nearest_256(colour)})" if self.depth is Depth.PALETTE else colour


def side_role(side: str | None) -> str:
    """The colour of a buy, a sell, a long or a short."""
    return "up" if side in ("buy", "long") else "down" if side in ("sell", "short") else "text"
