"""The columns that count an order's units: ordered, delivered, still open, and in which unit."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.order_columns import is_of_a_part
from retakt_worker.importing.tables.cells import Row
from retakt_worker.importing.tables.header import Column, Header, keys
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_SAMPLE_ROWS = 2_000
_IN_STOCK_UNITS = ("base", "basis", "stock uom")
_IDEMPIERE_STOCK = keys("qty ordered, qty delivered")
_LIKE_OPEN = re.compile(
    r"open|^rest|remain|outstand|left|balance|pending|offen|backlog|backorder|todo|still|net(qty|q)"
)
_NOT_A_COUNT = re.compile(r"kg|lbs?|t|m[23²³]?|eur|usd|gbp|[$€£]|value|amount", re.IGNORECASE)


class Conversion(NamedTuple):
    """Where a row says how many stock units one of its own units is."""

    factor: Column | None
    stock: Column | None
    ordered: Column | None
    """Without a factor, the ratio of `stock` to `ordered` is one."""


def in_stock_units(header: Header, column: Column) -> bool:
    if column.key in headers.STOCK_QUANTITIES or column.bracketed.lower() in _IN_STOCK_UNITS:
        return True
    if column.key == "stockqty":  # without a stock unit beside it, this is what is on the shelf
        return bool(header.named(headers.STOCK_UNITS))
    # In iDempiere only the entered quantity is in the customer's unit.
    return column.key in _IDEMPIERE_STOCK and bool(header.named(keys("qty entered")))


def counts_stock_units(header: Header, column: Column) -> bool:
    """The shop floor counts in stock units, whatever the customer ordered in."""
    return in_stock_units(header, column) or column.key in headers.PRODUCED


def choose_amounts(table: Table) -> Conversion:
    """Settle `quantity`, `delivered`, `remaining`, `factor` and `unit`."""
    header, (quantity, *_) = table.header, table.columns["quantity"]
    others = table.unused([*header.inferred("quantity"), *header.named(keys("stock qty"))])
    wholes = [column for column in (quantity, *others) if column.key not in headers.REMAINDERS]
    stock = next((c for c in wholes if in_stock_units(header, c)), None)
    ordered = next((c for c in wholes if c.key != "stockqty" and c != stock), None)
    factor = next(iter(header.candidates("factor")), None)
    if stock and "quantity" not in header.chosen:
        table.use("quantity", [stock])
    _choose_progress(
        table, [c for c in (stock, ordered, *wholes) if c and (c.key != "stockqty" or c == stock)]
    )
    if in_stock_units(header, table.columns["quantity"][0]):
        table.use("factor", [])
    elif factor and "factor" not in header.chosen:
        table.use("factor", table.unused([factor]))
    if "unit" not in header.chosen:
        table.use("unit", table.unused(header.inferred("unit"))[:1])
    return Conversion(factor, stock, ordered)


def _choose_progress(table: Table, wholes: Sequence[Column]) -> None:
    header, (quantity, *_) = table.header, table.columns["quantity"]
    # A column headed Completed may count units, and then 1 is no yes.
    flags = [] if "status" in header.chosen else table.columns.get("status", [])
    table.use("status", [c for c in table.columns.get("status", []) if c not in flags])
    if "delivered" not in header.chosen:
        counts = _counts(table, _done_columns(table))
        table.use("delivered", [c for c in counts if c not in flags or not _is_flag(table, c)])
    if "status" not in header.chosen:
        table.use("status", [c for c in table.unused(flags) if not _counts_more(table, c)])
    if "remaining" not in header.chosen:
        alike = sorted(
            _counts(table, header.inferred("remaining")),
            key=lambda c: in_stock_units(header, c) != in_stock_units(header, quantity),
        )
        table.use("remaining", alike[:1])
    whole = _less_delivered(table, quantity)
    if whole or _is_open(table, quantity):
        # What is delivered is already out of these units, and must not be taken out again.
        table.use("remaining", [quantity])
        table.use("delivered", [])
        larger = (c for c in wholes if c != quantity and _is_never_less(table, c, quantity))
        table.use("quantity", [whole or next(larger, quantity)])


def _is_never_less(table: Table, whole: Column, part: Column) -> bool:
    return all(amount(row, whole) >= amount(row, part) for row in table.rows)


def _is_open(table: Table, column: Column) -> bool:
    if column.key in headers.REMAINDERS or column in table.columns.get("remaining", ()):
        return True
    return column.key not in headers.NAMES["quantity"] and bool(_LIKE_OPEN.search(column.key))


def _less_delivered(table: Table, quantity: Column) -> Column | None:
    """The column which, less what is delivered, gives the one that the user named as quantity."""
    if "quantity" not in table.header.chosen or quantity.key in headers.WHOLE_QUANTITIES:
        return None
    rows = table.rows[:_SAMPLE_ROWS]
    for done in table.columns.get("delivered", ()):
        sums = [amount(row, quantity) + amount(row, done) for row in rows]
        if any(amount(row, done) for row in rows):
            for column in table.unused(table.header.columns):
                if all(amount(row, column) == total for row, total in zip(rows, sums, strict=True)):
                    return column
    return None


def order_kind(table: Table) -> Literal["production", "sales"] | None:
    """None where the headers do not say."""
    header = table.header
    if header.named(headers.PRODUCTION_MARKS) or "GMEIN" in (c.bracketed for c in header.columns):
        return "production"
    for column in table.columns.get("order_id", [])[:1]:
        if column.key in (*headers.PRODUCTION_ORDERS, *headers.MORE_PRODUCTION_ORDERS):
            return "production"
        if column.key in (*headers.SALES_ORDERS, *headers.MORE_SALES_ORDERS):
            return "sales"
    return "production" if header.named(keys("system status")) else None


def _done_columns(table: Table) -> list[Column]:
    header = table.header
    found = header.inferred("delivered")
    if order_kind(table) == "production":
        found += header.named(headers.CONFIRMED)
    if table.columns["product"][0].of_a_line or header.named(keys("order reference")):
        found += header.named(headers.ODOO_DELIVERED)
    return [column for column in found if not is_of_a_part(column)]


def _counts(table: Table, columns: Iterable[Column]) -> list[Column]:
    """Those whose values can be a part of the quantity, unlike dates, money or kilograms."""
    quantity, rows = table.columns["quantity"][0], table.rows[:_SAMPLE_ROWS]
    taken = {column for used in table.columns.values() for column in used}

    def fits(column: Column) -> bool:
        if column.bracketed != quantity.bracketed and _NOT_A_COUNT.fullmatch(column.bracketed):
            return False
        filled = [row for row in rows if row.at(column.index) != ""]
        numeric = [row for row in filled if any_number(row.at(column.index)) is not None]
        if any(word in column.key for word in ("qty", "quantity", "menge")):
            return len(numeric) * 2 >= len(filled)
        if column.key in headers.BARE_REMAINDERS:
            # Open may be a flag, and Outstanding a sum of money.
            within = _is_never_less(table, quantity, column) and len(numeric) == len(filled)
            return within and any(amount(row, column) > 1 for row in numeric)
        likely = [row for row in numeric if amount(row, column) <= 2 * amount(row, quantity)]
        return len(likely) * 2 >= len(filled) > 0

    return [column for column in columns if column not in taken and fits(column)]


def _counts_more(table: Table, column: Column) -> bool:
    flag = column.key in (*headers.CLOSED_FLAGS, *headers.CANCELLED_FLAGS)
    return flag and any(amount(row, column) > 1 for row in table.rows)


def _is_flag(table: Table, column: Column) -> bool:
    return column.key in keys("completed, done") and not _counts_more(table, column)


def amount(row: Row, column: Column) -> Decimal:
    """Roughly read, and 0 if it is no number: for judging a column, not for planning."""
    return any_number(row.at(column.index)) or Decimal()
