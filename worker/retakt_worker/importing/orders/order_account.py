"""The notes and warnings on an order file that has been read."""

from collections.abc import Mapping, Sequence

from retakt_schemas import OrderCreated
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import Conversion, in_stock_units
from retakt_worker.importing.orders.units import is_converted
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import counted, listed


def account_for_columns(
    table: Table, rows: Sequence[Row], conversion: Conversion, account: Account
) -> None:
    header, quantity, stock = table.header, table.columns["quantity"][0], conversion.stock
    for field in {"quantity", "due"} & table.columns.keys() - header.chosen.keys():
        used = table.columns[field][0]
        for other in table.unused(header.inferred(field)):
            alike = in_stock_units(header, other) == in_stock_units(header, used)
            if (
                alike
                and other.key not in headers.REMAINDERS
                and _differ(rows, other.index, used.index)
            ):
                account.note(
                    f"Column {other} could also be {field}: --column {field}={other.letter}."
                )
    if stock and not is_converted(table) and _differ(rows, stock.index, quantity.index):
        account.warn(
            f"column {stock} has the quantity in stock units: --column quantity={stock.letter}"
        )
    for column in header.named(headers.PLANTS)[:1]:
        if len(plants := sorted({as_text(row.at(column.index)) for row in rows} - {""})) > 1:
            account.note(
                f"Column {column} has {quoted(plants)}: the rows of all are taken as this plant's. "
                f"For one, give --open {column.letter}={plants[0]}."
            )
    if "remaining" in table.columns and "delivered" not in table.columns:
        column = table.columns["remaining"][0]
        if blank := [str(row.number) for row in rows if not table.text(row, "remaining")]:
            account.warn(
                f"column {column} is empty in {counted(len(blank), 'row')} "
                f"({listed(blank)}), whose whole quantity is planned"
            )


def _differ(rows: Sequence[Row], other: int, used: int) -> bool:
    return any(row.at(other) not in ("", row.at(used)) and row.at(used) != "" for row in rows)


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
