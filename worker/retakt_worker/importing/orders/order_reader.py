"""An order file as orders, with an account of how it was read."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from retakt_schemas import OrderCreated
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import choose_amounts
from retakt_worker.importing.orders.amount_doubts import amount_doubts
from retakt_worker.importing.orders.found_settings import found_settings
from retakt_worker.importing.orders.order_account import account_for_columns, account_for_orders
from retakt_worker.importing.orders.order_columns import ORDERS, UNDATED_ORDERS, choose_columns
from retakt_worker.importing.orders.order_ids import id_values, later_line, settle_ids
from retakt_worker.importing.orders.order_rows import order_rows
from retakt_worker.importing.orders.order_values import OrderValues
from retakt_worker.importing.orders.priorities import choose_weights
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.status_words import Ending
from retakt_worker.importing.orders.statuses import Statuses
from retakt_worker.importing.orders.units import check_units
from retakt_worker.importing.orders.unused_columns import UnusedColumns
from retakt_worker.importing.tables.account import Account, Faults, quoted
from retakt_worker.importing.tables.cells import Row, Unreadable
from retakt_worker.importing.tables.spellings import Spellings
from retakt_worker.importing.tables.table import NoSuchTableError, Table, read_table
from retakt_worker.planning.row_orders import RowError, row_id, row_order, units_left
from retakt_worker.terminal import counted


@dataclass
class OrderFile(Account):
    orders: list[OrderCreated] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    """Those of an order that the file gives, besides the id."""
    ended: dict[str, Ending] = field(default_factory=dict)
    """By id, the orders that the file marks closed or cancelled."""
    unsure_ids: str | None = None
    """Why the ids might differ in the next export, and the option that settles it."""
    remainders: bool = False
    """Whether the quantities are what is left of the orders, and not their whole size."""
    later_lines: set[str] = field(default_factory=set)
    """The ids that end in the number of a schedule line."""
    rounded: list[str] = field(default_factory=list)
    """The orders with a fraction of a unit."""
    settings: str = ""
    """What a plant file needs, as TOML, for such a file to be read alike."""


def read_orders(path: Path, options: ReadOptions, products: Collection[str] = ()) -> OrderFile:
    """Every row below the header is an order, is counted in the notes, or is reported as bad."""
    table, file = _order_table(path, options, products), OrderFile()
    choose_columns(table, products)
    table.repeat_document_cells("product")
    conversion = choose_amounts(table)
    rows = order_rows(table, file)
    statuses = Statuses(table, options, file)
    endings = statuses.ended_rows(rows)
    open_rows = [row for row in rows if row.number not in endings]
    check_units(table, open_rows, conversion, file)
    weights = choose_weights(table, open_rows, options.weights, file)
    values = OrderValues(table, open_rows, conversion, weights, options, file)
    if id_note := settle_ids(table, rows):
        file.note(id_note)

    reader = _RowReader(table, values, statuses, Spellings(products), options.fractions, file)
    reader.add_orders(open_rows)
    reader.add_ended((row, endings[row.number]) for row in rows if row.number in endings)
    file.fields = _fields(table)
    file.remainders = table.columns["quantity"] == table.columns.get("remaining")
    file.unsure_ids = id_note or _guessed_ids(table, file)
    file.settings = found_settings(table, statuses, options)

    statuses.account_for(reader.planned, [row for row in rows if row.number in endings])
    account_for_columns(table, reader.planned, file)
    file.warn(*amount_doubts(table, open_rows, conversion))
    account_for_orders(file.orders, reader.products.respelt, file)
    file.warn(*UnusedColumns(table, reader.planned, statuses.columns).warnings())
    file.conclude(table, counted(len(file.orders), "order"), options.skip_bad_rows)
    return file


def _order_table(path: Path, options: ReadOptions, products: Collection[str]) -> Table:
    try:
        return read_table(
            path, UNDATED_ORDERS if options.default_due else ORDERS, options, products
        )
    except NoSuchTableError as error:
        if error.missing != ["due"] or "due" in options.columns:
            raise
        advice = "If the orders have no dates, give one for all with --default-due YYYY-MM-DD."
        raise NoSuchTableError(f"{error}\n{advice}", error.missing) from None


class _RowReader:
    def __init__(
        self,
        table: Table,
        values: OrderValues,
        statuses: Statuses,
        products: Spellings,
        fractions: str,
        file: OrderFile,
    ) -> None:
        self._table, self._values, self._statuses, self._file = table, values, statuses, file
        self._mapping, self._fractions = values.mapping(statuses.mapping), fractions
        self.products = products
        self.planned: list[Row] = []
        """The rows of which something is left to make."""

    def add_orders(self, rows: Sequence[Row]) -> None:
        file = self._file
        first_rows: dict[str, int] = {}
        for row in rows:
            order, faults = self._order(row)
            if order and (first := first_rows.setdefault(order.order_id, row.number)) != row.number:
                faults = self._repeated(order.order_id, first)
            if faults or not order:
                file.refuse(row, faults)
                continue
            file.orders.append(order)
            if units_left(order):
                self.planned.append(row)
            if later_line(self._table, row):
                file.later_lines.add(order.order_id)
        if file.rounded:
            file.note(f"Rounded up to whole units: {quoted(file.rounded)}.")

    def add_ended(self, rows: Iterable[tuple[Row, Ending]]) -> None:
        file = self._file
        open_ids = {order.order_id for order in file.orders}
        for row, ending in rows:
            parts, faults = id_values(self._table, row)
            if faults or (order_id := row_id(self._mapping, parts)) in open_ids:
                continue
            # An order counts as cancelled only if each of its rows says so.
            if file.ended.get(order_id) != "closed":
                file.ended[order_id] = ending

    def _order(self, row: Row) -> tuple[OrderCreated | None, Faults]:
        table = self._table
        (parts, id_faults), (values, faults) = id_values(table, row), self._values.read(row)
        for column in self._statuses.columns:
            if isinstance(cell := row.at(column.index), Unreadable):
                faults.append((column, cell.cause))
        if id_faults or faults:
            return None, id_faults + faults
        try:
            order = self._rounded(parts | values | self._statuses.values(row))
        except RowError as error:
            columns = table.columns.get(error.field) or table.columns["quantity"]
            return None, [(columns[0], error.cause)]
        customer_order = order.customer_order or (
            table.text(row, "order_id") if len(parts) > 1 else None
        )
        product = self.products.match(order.product)
        return order.model_copy(update={"product": product, "customer_order": customer_order}), []

    def _rounded(self, values: dict[str, object]) -> OrderCreated:
        try:
            return row_order(self._mapping, values, "refuse")
        except RowError:
            order = row_order(self._mapping, values, self._fractions)
            self._file.rounded.append(order.order_id)
            return order

    def _repeated(self, order_id: str, first_row: int) -> Faults:
        cause = (
            f"the id {shown(order_id)} is also in row {first_row}; if they are lines of one "
            "order, add the column that tells them apart, as in --column order_id=A+B"
        )
        if self._table.header.named(headers.WORK_CENTRES):
            cause += "; if they are its operations, export a row for each order"
        return [(self._table.columns["order_id"][0], cause)]


def _fields(table: Table) -> list[str]:
    given = {"due", *table.columns, *(["delivered"] if "remaining" in table.columns else [])}
    return [name for name in OrderCreated.model_fields if name in given - {"order_id"}]


def _guessed_ids(table: Table, file: OrderFile) -> str | None:
    names = (*file.ended, *(order.order_id for order in file.orders))
    if not table.code_page or all(map(str.isascii, names)):
        return None
    return f"The ids depend on the code page, guessed as {table.code_page}: give --encoding."
