"""Where the overview's panes go at each size of terminal."""

from textual.geometry import Region

_LEAST_FOR_CANDLES = (70, 18)
_LEAST_FOR_TAPE = 56
_LEAST_FOR_THREE_COLUMNS = 120
_WIDEST_LADDER = 84


def overview_layout(width: int, height: int, watchlist_rows: int) -> dict[str, Region]:
    """By pane id, tiling the room between the header and the status line. A pane that is left out is hidden."""
    room = Region(0, 1, width, max(1, height - 2))
    if width < _LEAST_FOR_CANDLES[0] or height < _LEAST_FOR_CANDLES[1]:
        if width < _LEAST_FOR_TAPE:
            return {"ladder": room}
        return dict(zip(("tape", "ladder"), room.split_vertical(width * 9 // 20), strict=True))
    room, account = room.split_horizontal(-(1 if height < 32 else 5 if height < 60 else 8))
    if width < _LEAST_FOR_THREE_COLUMNS:
        left, ladder = room.split_vertical(-(width * 3 // 8 - 1))
        candles, below = left.split_horizontal(left.height * 4 // 7)
        watchlist, tape = below.split_vertical(left.width * 23 // 50)
    else:
        left, ladder = room.split_vertical(-min(width * 5 // 16, _WIDEST_LADDER))
        side, candles = left.split_vertical(34 if width < 150 else 36 if width < 210 else 46)
        watchlist, tape = side.split_horizontal(min(max(watchlist_rows + 2, 5), side.height // 2))
    return {"watchlist": watchlist, "tape": tape, "candles": candles, "ladder": ladder, "account": account}
