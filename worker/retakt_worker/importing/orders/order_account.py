"""The notes and warnings on an order file that has been read."""

import shlex
from collections.abc import Iterator, Mapping, Sequence

from retakt_schemas import OrderCreated
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import Conversion, amount, in_stock_units
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.orders.units import is_converted
from retakt_worker.importing.tables.account import Account, quoted, row_numbers
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import counted, listed


def account_for_columns(
    table: Table, rows: Sequence[Row], conversion: Conversion, account: Account
) -> None:
    account.note(*_alternatives(table, rows), *_plants(table, rows))
    account.warn(*_doubtful_amounts(table, rows, conversion))


def _alternatives(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    header = table.header
    for field in ("quantity", "due"):
        if field in header.chosen or field not in table.columns:
            continue
        used = table.columns[field][0]
        for other in table.unused(header.inferred(field)):
            alike = in_stock_units(header, other) == in_stock_units(header, used)
            if alike and other.key not in headers.REMAINDERS and _differ(rows, other, used):
                yield f"Column {other} could also be {field}: --column {field}={other.letter}."


def _plants(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    for column in table.header.named(headers.PLANTS)[:1]:
        if len(plants := sorted({as_text(row.at(column.index)) for row in rows} - {""})) > 1:
            yield (
                f"Column {column} has {quoted(plants)}: the rows of all are taken as this plant's. "
                f"For one, give --open {shlex.quote(f'{column.letter}={plants[0]}')}."
            )


def _doubtful_amounts(table: Table, rows: Sequence[Row], conversion: Conversion) -> Iterator[str]:
    quantity, stock = table.columns["quantity"][0], conversion.stock
    if stock and not is_converted(table) and _differ(rows, stock, quantity):
        option = column_option(table, "quantity", stock)
        yield f"column {stock} has the quantity in stock units. To plan that, give {option}"
    for column in table.columns.get("remaining", ()):
        blank = [row for row in rows if row.at(column.index) == ""]
        if blank and "delivered" not in table.columns:
            yield f"column {column} is empty in {row_numbers(blank)}: the whole quantity is planned"
        alike = in_stock_units(table.header, column) == in_stock_units(table.header, quantity)
        more = [row for row in rows if amount(row, column) > amount(row, quantity)]
        if more and alike:
            yield (
                f"column {column} has more than the quantity in {row_numbers(more)}, where the "
                "quantity is planned. If it does not count open units, give --column remaining="
            )
    for column in table.columns.get("delivered", ()):
        is_flag = column.key in headers.CLOSED_FLAGS and "delivered" not in table.header.chosen
        if is_flag and max((amount(row, column) for row in rows), default=0) == 1:
            yield (
                f"in column {column}, 1 is read as one unit. If it means yes, give --closed "
                f"{column.letter}=1; if not, {column_option(table, 'delivered', column)}"
            )


def _differ(rows: Sequence[Row], other: Column, used: Column) -> bool:
    pairs = ((row.at(other.index), row.at(used.index)) for row in rows)
    return any("" not in pair and pair[0] != pair[1] for pair in pairs)


def account_for_orders(
    orders: Sequence[OrderCreated], respelt: Mapping[str, str], account: Account
) -> None:
    if respelt:
        pairs = [f"{shown(name)} as {shown(product)}" for name, product in respelt.items()]
        account.note(f"Products matched with the plant file: {listed(pairs, 3)}.")
    if begun := [order for order in orders if order.delivered]:
        units = counted(sum(order.delivered or 0 for order in begun), "unit")
        done = [order.order_id for order in begun if order.delivered == order.quantity]
        in_full = f" Nothing is left of {quoted(done, 3)}." if done else ""
        account.note(
            f"Done already, and not planned: {units} of {counted(len(begun), 'order')}.{in_full}"
        )
    if empty := [order.order_id for order in orders if not order.quantity]:
        account.note(f"Quantity 0, so nothing to make: {quoted(empty)}.")
