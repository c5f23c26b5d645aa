"""A routing export as each product's lines, with an account of how it was read."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from pathlib import Path

from retakt_worker.errors import UserError
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings.amounts import (
    Amounts,
)
from retakt_worker.importing.routings.exports import (
    Routings,
    WorkCentre,
)
from retakt_worker.importing.routings.frepple import frepple_table
from retakt_worker.importing.routings.routing_columns import choose_routing_columns, warn_of_unused
from retakt_worker.importing.routings.routing_lines import LineReader
from retakt_worker.importing.routings.routing_rows import RoutingRows
from retakt_worker.importing.routings.time_columns import Times
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import as_text
from retakt_worker.importing.tables.notation import Notation
from retakt_worker.importing.tables.spellings import Spellings
from retakt_worker.importing.tables.table import NoSuchTableError, Table, read_table
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.terminal import counted, safe


class RoutingFile:
    """Read in two steps, since its work centres' names help to read their own export."""

    def __init__(
        self, paths: Sequence[Path], options: TableOptions, products: Collection[str]
    ) -> None:
        self._options, self._products, self.account = options, products, Account()
        self._table, self._system = _routing_table(paths, options, products, self.account)

    def centre_names(self) -> set[str]:
        columns = self._table.header.candidates("work_centre")
        return {as_text(row.at(c.index)) for c in columns for row in self._table.rows} - {""}

    def read(
        self,
        centres: Mapping[str, WorkCentre],
        complete: bool,
        units: Mapping[str, str],
        today: date,
    ) -> Routings:
        """If the `centres` are `complete`, an operation at any other is a fault."""
        table, account, options = self._table, self.account, self._options
        choose_routing_columns(table, self._products, centres)
        notation = Notation(table, options, account)
        rows = RoutingRows(table, Spellings(self._products), notation, today, account)
        amounts = Amounts(table, (*headers.ROUTING_TIMES, "base_quantity"), options, account)
        times = Times(table, headers.ROUTING_TIMES, amounts, units, self._system)
        reader = LineReader(table, rows, amounts, times, centres, complete, account)
        by_product = rows.by_product(reader.refuse)
        lines = {product: reader.lines(found) for product, found in by_product.items()}
        bad = rows.products_of(account.faults)  # A routing less a row would be planned too short.
        routings = {product: found for product, found in lines.items() if product not in bad}
        times.note(account)
        reader.account_for_lines(self._system)
        used = [row for found in by_product.values() for row in found]
        warn_of_unused(table, used, times.unit_columns, account)
        if names := sorted(bad - {""}):
            account.warn(f"left out for a bad row: the routing of {quoted(names)}")
        operations = counted(sum(map(len, routings.values())), "operation")
        account.conclude(
            table, f"{counted(len(routings), 'routing')} with {operations}", options.skip_bad_rows
        )
        if not routings:
            raise UserError(safe(f"{table.path}: it has no routing that can be used"))
        return routings


def _routing_table(
    paths: Sequence[Path], options: TableOptions, products: Collection[str], account: Account
) -> tuple[Table, headers.System | None]:
    if paths[1:] and (table := frepple_table(paths, options, account)):
        return table, headers.FREPPLE
    if paths[1:]:
        raise UserError(
            "give --routings once, or twice for frePPLe's operations and their resources"
        )
    try:
        table = read_table(paths[0], headers.ROUTINGS, options, products)
    except NoSuchTableError:
        if joined := frepple_table(paths, options, account):
            return joined, headers.FREPPLE
        raise
    return table, headers.system_of(table.header)
