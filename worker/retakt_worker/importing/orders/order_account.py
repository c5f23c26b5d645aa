"""The notes on an order file that has been read."""

import shlex
from collections.abc import Iterator, Mapping, Sequence

from retakt_schemas import OrderCreated
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import in_stock_units
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import counted, listed


def account_for_columns(table: Table, rows: Sequence[Row], account: Account) -> None:
    account.note(*_alternatives(table, rows), *_plants(table, rows))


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
