"""Warning where the amounts that are used may not count what their headers say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import (
    Conversion,
    amount,
    counts_stock_units,
    in_stock_units,
)
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.orders.units import is_converted
from retakt_worker.importing.tables.account import row_numbers
from retakt_worker.importing.tables.cells import Row
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table

_MOST_COLUMNS = 300


def amount_doubts(table: Table, rows: Sequence[Row], conversion: Conversion) -> Iterator[str]:
    """`rows` are those that are neither closed nor cancelled."""
    quantity, stock = table.columns["quantity"][0], conversion.stock
    differ = stock and any(amount(row, stock) not in (0, amount(row, quantity)) for row in rows)
    if stock and differ and not is_converted(table):
        option = column_option(table, "quantity", stock)
        yield f"column {stock} has the quantity in stock units. To plan that, give {option}"
    for column in table.columns.get("remaining", ()):
        yield from _open_units(table, rows, column)
    for column in table.columns.get("delivered", ()):
        if not counts_stock_units(table.header, column):
            yield from _done_units(table, rows, column, conversion.ordered or quantity)
    if "schedule_line" in table.columns:
        yield from _item_totals(table, rows)


def _open_units(table: Table, rows: Sequence[Row], column: Column) -> Iterator[str]:
    quantity = table.columns["quantity"][0]
    blank = [row for row in rows if row.at(column.index) == ""]
    if blank and "delivered" not in table.columns:
        yield f"column {column} is empty in {row_numbers(blank)}: the whole quantity is planned"
    alike = in_stock_units(table.header, column) == in_stock_units(table.header, quantity)
    if alike and (more := [row for row in rows if amount(row, column) > amount(row, quantity)]):
        yield (
            f"column {column} has more than the quantity in {row_numbers(more)}, where the "
            "quantity is planned. If it does not count open units, give --column remaining="
        )


def _done_units(
    table: Table, rows: Sequence[Row], column: Column, ordered: Column
) -> Iterator[str]:
    may_be_flag = column.key in headers.CLOSED_FLAGS and "delivered" not in table.header.chosen
    if may_be_flag and max((amount(row, column) for row in rows), default=0) == 1:
        yield (
            f"in column {column}, 1 is read as one unit. If it means yes, give --closed "
            f"{column.letter}=1; if not, {column_option(table, 'delivered', column)}"
        )
    if more := [row for row in rows if amount(row, column) >= 2 * amount(row, ordered) > 0]:
        yield (
            f"column {column} has at least twice the quantity in {row_numbers(more)}, so nothing "
            "is planned there. If it counts in another unit, give --column delivered="
        )


def _item_totals(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    """SAP's lists may repeat an item's own figures on each of its schedule lines."""
    items = defaultdict(list)
    for row in rows:
        items[tuple(row.at(column.index) for column in table.columns["order_id"])].append(row)
    split = [lines for lines in items.values() if lines[1:]]

    def is_repeated(column: Column) -> bool:
        alike = all(len({amount(row, column) for row in lines}) == 1 for lines in split)
        return alike and any(amount(lines[0], column) for lines in split)

    quantity = table.columns["quantity"][0]
    if is_repeated(quantity):
        for column in table.unused(table.header.columns[:_MOST_COLUMNS]):
            sums = ((sum(amount(row, column) for row in lines), lines[0]) for lines in split)
            if all(total == amount(first, quantity) for total, first in sums):
                yield (
                    f"column {quantity} repeats an item's whole quantity on each schedule line. "
                    f"To plan each line's own, give {column_option(table, 'quantity', column)}"
                )
    for column in filter(is_repeated, table.columns.get("delivered", ())):
        yield (
            f"column {column} is the same on each schedule line of an item, and is subtracted from "
            "each. If it is the item's total, export each line's open quantity in its place"
        )
