"""The Textual app. It reads `feeds.hub` and sends back only the set of wanted markets.

To add a pane: subclass `widgets.pane.Pane`, and build its lines with `row.Row`, `formats` and `self.look`.
To add a screen: subclass `screens.base.DeskScreen`, and list it in `screens.table`.
To add keys: list them in a module under `actions`, and define `do_<id>` on the pane.
To ask or tell: `dialogs.prompt.Prompt`, `dialogs.chooser.Chooser`, `dialogs.dialog.Dialog` and `app.notify`.
To run in the background: add a line to `services`, and ask for data with `desk.want`.
"""
