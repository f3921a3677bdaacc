"""The five tables of the positions screen."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from operator import attrgetter

from tui.model.account import Fill, Order
from tui.model.market import venue_of
from tui.model.portfolio import Valued, by_currency, total
from tui.stores.account import AccountStore
from tui.ui.account.states import account_advice, is_absent, positions_of
from tui.ui.row import Row
from tui.ui.tables import account_columns
from tui.ui.tables.account_columns import PARTIAL, Entry, Holding, money, total_cell, total_pnl
from tui.ui.tables.columns import Cell, Column, Item
from tui.ui.tables.table_pane import Footing, TablePane
from tui.venues import VENUES


class AccountTable(TablePane[Item]):
    def __init__(self, venues: Callable[[], list[str]]) -> None:
        super().__init__(self.TITLE.lower())
        self._venues = venues

    @property
    def accounts(self) -> list[AccountStore]:
        return [self.desk.hub.account(venue) for venue in self._venues()]

    @property
    def present(self) -> list[AccountStore]:
        return [account for account in self.accounts if not is_absent(self.desk, account)]

    def venue_of(self, item: Item) -> str:
        return venue_of(self.market_of(item) or "")

    def count(self) -> int:
        """For the list of tables."""
        return self.listing.unfiltered

    def source(self) -> object:
        states = [(account.venue, account.version, account.link.health_version) for account in self.accounts]
        return states, self.desk.hub.stores.catalog_version

    def left_out(self) -> tuple[str, ...]:
        return ("venue",) if len(self._venues()) == 1 else ()

    def is_current(self, item: Item) -> bool:
        return self.desk.hub.account(self.venue_of(item)).health.live

    def table(self) -> tuple[list[str], list[list[object]]]:
        """A file has no dimming, so each row names its account's status."""
        headings, rows = super().table()
        states = (self.desk.hub.account(self.venue_of(item)).health.status.value for item in self.listing.items)
        return [*headings, "feed status"], [[*row, state] for row, state in zip(rows, states, strict=True)]

    def nothing(self) -> str:
        """An account that is not live may hold rows that we have not seen, so it is never said to have none."""
        key, what = self.terminal.keymap.label("manage_keys"), self.TITLE.lower()
        if len(self.accounts) == 1 and not self.accounts[0].health.live:
            return account_advice(self.desk, self.accounts[0], key)
        if not self.present:
            return f"No account is connected. Press {key} to add a key."
        venues: dict[str, list[str]] = {}
        for account in self.present:
            why = "not live" if not account.health.live else "not loaded" if what in account.notes else ""
            venues.setdefault(why, []).append(VENUES[account.venue].title)
        return " ".join(
            f"Not known for {', '.join(titles)}: {why}." if why else f"No {what} on {', '.join(titles)}."
            for why, titles in sorted(venues.items())
        )

    def with_caveats(self, totals: list[Footing]) -> list[Footing]:
        partial = any(cell.text.startswith(PARTIAL) for footing in totals for cell in footing.cells.values())
        notes = [f"{PARTIAL} lacks a part that is unknown"] * partial
        late = [one.venue for one in self.present if not one.health.live or self.TITLE.lower() in one.notes]
        if totals and late:
            notes.append(f"totals may lack changes on {', '.join(late)}")
        return [*totals, Footing("; ".join(notes), {}, "warning")] if notes else totals


class PositionsTable(AccountTable[Valued]):
    TITLE = "Positions"

    def make_columns(self) -> list[Column[Valued]]:
        return account_columns.position_columns(self.desk)

    def source(self) -> object:
        return super().source(), self.items()

    def items(self) -> list[Valued]:
        return positions_of(self.desk.hub, self._venues())

    def identify(self, item: Valued) -> Hashable:
        return item.position.key

    def market_of(self, item: Valued) -> str:
        return item.position.market

    def footings(self, items: Sequence[Valued]) -> list[Footing]:
        footings = []
        for currency, group in by_currency(items).items():
            old = not all(map(self.is_current, group))
            unrealised, realised = total(held.unrealised for held in group), total(map(_realised, group))
            cells = {
                "unrealised": total_pnl(self.desk, unrealised, old or not all(held.pnl_is_live for held in group)),
                "realised": total_pnl(self.desk, realised, old),
            }
            footings.append(Footing(f"Total {currency}", cells))
        return self.with_caveats(footings)


def _realised(held: Valued) -> Decimal | None:
    return held.position.realised


class OrdersTable(AccountTable[Order]):
    TITLE = "Orders"

    def make_columns(self) -> list[Column[Order]]:
        return account_columns.order_columns(self.desk)

    def items(self) -> list[Order]:
        orders = [order for account in self.accounts for order in account.ledger]
        return sorted(orders, key=lambda order: (not order.is_open, -(order.created or order.updated or 0)))

    def identify(self, item: Order) -> Hashable:
        return item.key

    def market_of(self, item: Order) -> str:
        return item.market

    def count(self) -> int:
        return sum(len(account.open_orders) for account in self.accounts)

    def subtitle(self, row: Row) -> None:
        if self.listing.unfiltered:
            row.add(f"{self.count():,} open", "muted").gap(2)
        super().subtitle(row)


class FillsTable(AccountTable[Fill]):
    TITLE = "Fills"

    def make_columns(self) -> list[Column[Fill]]:
        return account_columns.fill_columns(self.desk)

    def items(self) -> list[Fill]:
        return sorted((fill for account in self.accounts for fill in account.fills), key=attrgetter("time"))[::-1]

    def identify(self, item: Fill) -> Hashable:
        return item.key

    def market_of(self, item: Fill) -> str:
        return item.market

    def subtitle(self, row: Row) -> None:
        super().subtitle(row)
        if len(accounts := self.accounts) == 1:
            row.add(accounts[0].history_covers, "muted")


class BalancesTable(AccountTable[Holding]):
    TITLE = "Balances"

    def make_columns(self) -> list[Column[Holding]]:
        return account_columns.balance_columns()

    def items(self) -> list[Holding]:
        """Each asset's rows together; then buying power, locates and the like, which are never added up."""
        rows = [Holding(account.venue, balance) for account in self.accounts for balance in account.balances]
        return sorted(rows, key=lambda row: (0, row.balance.asset) if row.balance.kind == "asset" else (1, ""))

    def identify(self, item: Holding) -> Hashable:
        return item.venue, item.balance.key

    def venue_of(self, item: Holding) -> str:
        return item.venue

    def footings(self, items: Sequence[Holding]) -> list[Footing]:
        assets: dict[str, list[Holding]] = {}
        for row in items:
            if row.balance.kind == "asset":
                assets.setdefault(row.balance.asset, []).append(row)
        footings = []
        for asset, group in sorted(assets.items()):
            if len(group) > 1:
                old = not all(map(self.is_current, group))
                sums = {
                    name: total(getattr(row.balance, name) for row in group) for name in ("free", "locked", "total")
                }
                cells = {
                    name: total_cell(self.desk, part, Cell(money(part.value), dimmed=old))
                    for name, part in sums.items()
                }
                footings.append(Footing(f"Total {asset}", cells))
        return self.with_caveats(footings)


class ActivityTable(AccountTable[Entry]):
    TITLE = "Activity"

    def make_columns(self) -> list[Column[Entry]]:
        return account_columns.activity_columns()

    def items(self) -> list[Entry]:
        entries = [Entry(account.venue, entry) for account in self.accounts for entry in account.activity]
        return sorted(entries, key=lambda row: row.activity.time)[::-1]

    def identify(self, item: Entry) -> Hashable:
        return item.venue, item.activity.id

    def venue_of(self, item: Entry) -> str:
        return item.venue


TABLES = (PositionsTable, OrdersTable, FillsTable, BalancesTable, ActivityTable)
