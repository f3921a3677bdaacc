"""Which keys do what: the defaults of the action table, with the user's `[keys]` on top."""

import re
import string
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from textual.binding import Binding
from textual.keys import Keys

from tui.model.errors import UserError
from tui.model.text import printable
from tui.settings.schema import Settings
from tui.settings.text_files import did_you_mean, nearest, place
from tui.ui.actions import ACTIONS
from tui.ui.actions.action import Action

_NAMED = {key.value for key in Keys if key.value[0] != "<"} | {"space", "backspace", "comma"}
_SPELLINGS = {"esc": "escape", "return": "enter", "pgup": "pageup", "pgdn": "pagedown", "del": "delete"}
_LABELS = {"up": "↑", "down": "↓", "left": "←", "right": "→", "escape": "esc", "pageup": "pgup", "pagedown": "pgdn"}
_SENT_AS = {"ctrl+i": "tab", "ctrl+m": "enter", "ctrl+h": "backspace"}


@cache
def _textual_name(character: str) -> str:
    return "comma" if character == "," else next(iter(Binding.make_bindings([Binding(character, "")]))).key


_PUNCTUATION = {_textual_name(character): character for character in string.punctuation}


def key_label(key: str) -> str:
    """As the user knows it: `?` for `question_mark`."""
    return _PUNCTUATION.get(key) or _LABELS.get(key, key)


class Keymap:
    def __init__(self, settings: Settings) -> None:
        """Raises UserError, which names the file, the key and the fix."""
        self._settings = settings
        for id in settings.keys:
            if id not in ACTIONS:
                hint = did_you_mean(id, ACTIONS) if nearest(id, ACTIONS) else "docs/usage.md lists their names."
                raise self._error(id, "there is no such action", hint)
        self.keys = {id: self._parse(id, settings.keys.get(id, action.keys)) for id, action in ACTIONS.items()}
        """By action id, in Textual's spelling."""
        self.actions: dict[str, list[Action]] = {}
        """By key."""
        for id, keys in self.keys.items():
            for key in keys:
                self.actions.setdefault(key, []).append(ACTIONS[id])
        for key, first, second in self.clashes():
            mine, other = (first, second) if first.id in settings.keys else (second, first)
            if mine.id in settings.keys:
                remedy = f'Choose another key, or give {other.id} a new one too ({other.id} = "" leaves it none).'
                raise self._error(mine.id, f"{key_label(key)} is also the key of {other.id}", remedy)

    def label(self, id: str) -> str:
        """The action's first key, for a hint such as "press w". Without one, its name in the palette."""
        return key_label(self.keys[id][0]) if self.keys[id] else f"({ACTIONS[id].label}, in the palette)"

    def labels(self, id: str) -> str:
        return " ".join(map(key_label, self.keys[id]))

    def clashes(self) -> Iterator[tuple[str, Action, Action]]:
        for key, actions in self.actions.items():
            for first, second in combinations(actions, 2):
                if not first.screens or not second.screens or set(first.screens) & set(second.screens):
                    yield key, first, second

    def _parse(self, id: str, text: str) -> list[str]:
        words = ["comma"] if text.strip() == "," else [word.strip() for word in text.split(",")]
        return list(dict.fromkeys(self._key(id, word) for word in words if word))

    def _key(self, id: str, word: str) -> str:
        if word in _PUNCTUATION:
            return word
        if len(word) == 1 and word.isprintable():
            return _textual_name(word)
        name = re.sub(r"\s*[-+]\s*", "+", word.lower()).replace("control+", "ctrl+").replace(" ", "")
        name = _SPELLINGS.get(name, name)
        if re.fullmatch(r"shift\+[a-z]", name):
            return name[-1].upper()
        if name == "ctrl+c":
            raise self._error(id, "ctrl+c always quits", "Choose another key.")
        if name in _SENT_AS:
            raise self._error(id, f"terminals send {name} as {_SENT_AS[name]}", "Choose another key.")
        if name not in _NAMED and not re.fullmatch(r"alt\+[a-z0-9]", name):
            close = nearest(name, _NAMED)
            remedy = 'Write one character, or a name such as "f2" or "ctrl+r", with commas between keys.'
            raise self._error(
                id, f"{printable(word, 20)!r} is not a key", f"Did you mean {close}?" if close else remedy
            )
        return name

    def _error(self, id: str, cause: str, remedy: str) -> UserError:
        return UserError(f"{place(self._settings.source, None, ('keys', id))}: {cause}", remedy)
