"""Chooses the look from the settings, the remembered choices and the terminal, and shares it with Textual."""

import os
from datetime import UTC, tzinfo

from textual.theme import Theme as TextualTheme

from tui.model.errors import UserError
from tui.settings.schema import Settings
from tui.settings.state import State
from tui.ui import colours
from tui.ui.keymap import Keymap
from tui.ui.look import Depth, Look
from tui.ui.themes import ANSI_THEME, DEFAULT_THEME, Theme, load_theme

_DEPTHS = {"truecolor": Depth.TRUECOLOR, "256": Depth.PALETTE}


def check_appearance(settings: Settings, theme: str | None = None) -> None:
    """Raises UserError for a bad theme or keymap. Call it before anything else is started."""
    Keymap(settings)
    if name := theme or settings.theme:
        load_theme(name)


def colour_depth(color_system: str | None, no_colour: bool) -> Depth:
    """`color_system` is Rich's name for what the terminal can show."""
    return Depth.NO_COLOUR if no_colour else _DEPTHS.get(color_system or "", Depth.ANSI)


def fitted(theme: Theme, depth: Depth) -> Theme:
    """Sixteen colours cannot come near a theme's own, so such a terminal gets its own palette."""
    needs_more = depth < Depth.PALETTE and any(map(colours.is_rgb, theme.colours.values()))
    return Theme(theme.name, load_theme(ANSI_THEME).colours) if needs_more else theme


def first_look(settings: Settings, state: State, theme: str | None, depth: Depth) -> Look:
    """The command line outranks the config file, which outranks what was chosen last time."""
    if name := theme or settings.theme:
        chosen = load_theme(name)
    else:
        try:
            chosen = load_theme(state.get("theme", DEFAULT_THEME))
        except UserError as error:
            state.problems.append(f"The last theme cannot be used. {error}")
            chosen = load_theme(DEFAULT_THEME)
    swapped = settings.swap_colours or state.get("swap_colours", False)
    return Look(fitted(chosen, depth), depth, settings.ascii_only or _is_legacy_locale(), swapped, _zone(settings))


def textual_theme(look: Look) -> TextualTheme:
    """For dialogs, inputs and whatever else Textual draws. CSS can also use `$muted` and `$grid`."""

    def css(role: str) -> str:
        colour = colours.DEFAULT if look.depth is Depth.NO_COLOUR else look.colour(role)
        if not colours.is_rgb(colour):
            return f"ansi_{colour}"
        if look.depth is Depth.PALETTE:
            return "#" + bytes(colours.PALETTE_256[colours.nearest_256(colour)]).hex()
        return colour

    return TextualTheme(
        name=f"stabyl-{look.theme.name}",
        primary=css("accent"),
        accent=css("accent"),
        warning=css("warning"),
        error=css("error"),
        success=css("live"),
        foreground=css("text"),
        background=css("background"),
        surface=css("background"),
        panel=css("panel"),
        dark=colours.is_dark(look.colour("background")),
        ansi=not look.tints,
        variables={
            "muted": css("muted"),
            "grid": css("grid"),
            "ansi-background": "ansi_default",
            "ansi-foreground": "ansi_default",
        },
    )


def _is_legacy_locale() -> bool:
    """Whether the locale names a character set that has no box drawing in Unicode's places."""
    locale = os.environ.get("LC_ALL") or os.environ.get("LC_CTYPE") or os.environ.get("LANG") or ""
    return "." in locale and "utf" not in locale.lower()


def _zone(settings: Settings) -> tzinfo | None:
    if settings.time_zone in ("local", "UTC"):
        return UTC if settings.time_zone == "UTC" else None
    from zoneinfo import ZoneInfo

    return ZoneInfo(settings.time_zone)
