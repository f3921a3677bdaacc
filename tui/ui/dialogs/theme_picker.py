"""Tries each theme on as the user moves through the list."""

from tui.model.errors import UserError
from tui.ui.dialogs.chooser import Chooser
from tui.ui.look import Depth
from tui.ui.row import Row
from tui.ui.search import Searchable, search
from tui.ui.themes import load_theme, theme_files


class ThemePicker(Chooser[str]):
    DEFAULT_CSS = "ThemePicker #box { width: 56; height: 15; }"

    def __init__(self) -> None:
        super().__init__("Themes", "type to search", "keep")
        self._before = self.desk.look.theme
        self._problem = ""

    def find(self, typed: str) -> list[str]:
        names = sorted(theme_files(), key=lambda name: name != self._before.name)
        return [names[index] for index in search(typed, [Searchable(name) for name in names])]

    def describe(self, choice: str, row: Row) -> None:
        row.add(choice).add("  in use" if choice == self._before.name else "", "muted")

    def notes(self) -> list[tuple[str, str]]:
        if self._problem:
            return [(self._problem, "error")]
        if self.desk.look.depth < Depth.PALETTE:
            return [("This terminal shows 16 colours or none, so most themes look alike.", "muted")]
        if self.desk.settings.theme:
            return [("The config file names a theme, so this choice lasts for this run only.", "muted")]
        return super().notes()

    def highlighted(self, choice: str) -> None:
        self._problem = ""
        try:
            self.terminal.use_theme(load_theme(choice))
        except UserError as error:
            self._problem = str(error)
            self.version += 1

    def choose(self, index: int) -> None:
        if index < len(self.matches):
            self.cursor = index
            self.action_move(0)
            if not self._problem:
                self.desk.state.put("theme", self.matches[index])
                super().choose(index)

    def action_close(self) -> None:
        self.terminal.use_theme(self._before)
        super().action_close()
