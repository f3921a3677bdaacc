"""What has been typed or pasted into the key dialog. None of it is shown, apart from what is plainly a path."""

import os
import re
from pathlib import Path

from tui.model.errors import UserError
from tui.settings import key_input, pem, text_files
from tui.settings.schema import Credentials, VenueSchema

FILE = "file"
_PATH = re.compile(r"""["']?(~|\.|/|[A-Za-z]:[\\/])[^\n+=]{0,250}|[^\n]{1,250}\.(pem|json|txt|key)["']?""")
_MOST_DOTS = 16


class KeyEntry:
    def __init__(self, schema: VenueSchema) -> None:
        self.labels = {**schema.credentials, FILE: "Or the path of a PEM or JSON file"}
        self.field = next(iter(self.labels))
        self._schema = schema
        self._texts = dict.fromkeys(self.labels, "")

    @property
    def is_unfinished(self) -> bool:
        """A terminal without bracketed paste sends each line end of a PEM key as Enter."""
        return key_input.is_unfinished(self._texts[self.field])

    @property
    def wanted(self) -> str | None:
        """The next field to fill in, or None if there is enough to try saving."""
        texts = self._texts
        if texts[FILE].strip() or any(text.lstrip().startswith("{") for text in texts.values()):
            return None
        return next((name for name in self._schema.credentials if not texts[name].strip()), None)

    def add(self, text: str) -> None:
        whole = self._texts[self.field] + text.replace("\r\n", "\n").replace("\r", "\n")
        self._texts[self.field] = whole[: text_files.MAX_BYTES]

    def rub_out(self) -> None:
        self._texts[self.field] = self._texts[self.field][:-1]

    def clear(self) -> None:
        self._texts[self.field] = ""

    def move(self, step: int) -> None:
        names = list(self.labels)
        self.field = names[(names.index(self.field) + step) % len(names)]

    def shown(self, name: str) -> str:
        text = self._texts[name]
        if not text or (name == FILE and _PATH.fullmatch(text.strip())):
            return text
        count = len(text.strip())
        kind = "a PEM key, " if pem.is_pem(text) else "a key file, " if text.lstrip().startswith("{") else ""
        return f"{'•' * min(len(text), _MOST_DOTS)}  {kind}{count:,} character{'s' * (count != 1)}"

    def credentials(self) -> Credentials:
        """May read a file. Raises UserError, which quotes nothing that was typed."""
        schema, texts = self._schema, dict(self._texts)
        if not (typed := texts.pop(FILE).strip().strip("\"'")):
            return key_input.make_credentials(schema, **texts)
        # Not pathlib, which raises on a name that is too long or an unknown `~user`.
        if not os.path.isfile(path := os.path.expanduser(typed)):  # noqa: PTH111, PTH113
            raise UserError(
                "There is no file at that path", "Check it, or clear it with ctrl+u and paste the key above."
            )
        fields: key_input.Fields = {}
        for name, text in texts.items():
            fields |= key_input.parse_field(schema, name, text) if text.strip() else {}
        return key_input.complete(schema, key_input.parse_text(schema, text_files.read_text(Path(path)), path, fields))
