"""The JSON state, laid out for a person."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

import click
from rich.cells import cell_len

from tui.cli.as_json import Json
from tui.model.text import printable

_RECENT_ROWS = 10
_ACCOUNT_COLUMNS = {
    "positions": "market side quantity entry_price mark_price unrealised leverage liquidation_price",
    "orders": "id market side type status price trigger_price quantity filled",
    "fills": "time market side price quantity fee fee_asset",
    "balances": "account asset kind free locked",
}
_STATUS_COLOURS = {"live": "green", "stale": "red", "offline": "red"}


def print_state(state: Json, label: str = "") -> None:
    for key, market in state["markets"].items():
        _print_heading(key, market, label)
        _print_market(market)
    for venue, account in state["accounts"].items():
        _print_heading(f"{venue} account", account, label)
        for table, note in account["notes"].items():
            click.echo(printable(f"Incomplete {table}: {note}"))
        for name, columns in _ACCOUNT_COLUMNS.items():
            rows = account[name]
            _print_rows(name.capitalize(), rows, columns.split(), _RECENT_ROWS * 2 if name == "fills" else len(rows))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """No cell is ever cut or wrapped: half a number is a wrong number."""
    cells = [["-" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    columns = [_aligned(*column) for column in zip(headings, *cells, strict=True)]
    for number, line in enumerate(zip(*columns, strict=True)):
        click.secho("  ".join(line).rstrip(), dim=number == 0 or None)


def _aligned(heading: str, *cells: str) -> list[str]:
    """Numbers line up on their decimal point."""
    numeric = all(cell == "-" or cell.lstrip("-").replace(".", "", 1).isdecimal() for cell in cells)
    if numeric:
        tails = [len(cell) - len(cell.partition(".")[0]) for cell in cells]
        cells = tuple(cell + " " * (max(tails) - tail) for cell, tail in zip(cells, tails, strict=True))
    width = max(map(cell_len, (heading, *cells)))
    padded = ((cell, " " * (width - cell_len(cell))) for cell in (heading, *cells))
    return [space + cell if numeric else cell + space for cell, space in padded]


def _print_heading(name: str, feed: Json, label: str) -> None:
    status = click.style(feed["status"], fg=_STATUS_COLOURS.get(feed["status"], "yellow"))
    parts = [click.style(printable(name), bold=True), status, label, printable(feed["detail"])]
    click.echo("  ".join(filter(None, parts)))


def _print_market(market: Json) -> None:
    if figures := [f"{key.replace('_', ' ')} {value}" for key, value in market["ticker"].items() if value is not None]:
        click.echo("  ".join(figures))
    for note in dict.fromkeys(market["notes"].values()):
        click.echo(printable(note))
    click.echo()
    if market["bids"] or market["asks"]:
        levels = zip_longest(market["bids"], market["asks"], fillvalue=(None, None))
        print_table(["bid size", "bid", "ask", "ask size"], ((bid[1], bid[0], *ask) for bid, ask in levels))
        click.echo()
    _print_rows("Trades", market["trades"], ["time", "side", "price", "quantity"], _RECENT_ROWS)
    _print_rows("Candles, 1m", market["candles"], ["time", "open", "high", "low", "close", "volume"], _RECENT_ROWS // 2)


def _print_rows(title: str, rows: list[Json], columns: list[str], most: int) -> None:
    if rows:
        click.secho(title + (f" (last {most} of {len(rows)})" if len(rows) > most else ""), bold=True)
        print_table([key.replace("_", " ") for key in columns], ([row[key] for key in columns] for row in rows[-most:]))
        click.echo()
