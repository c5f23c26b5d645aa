"""An order's id, from one column or several."""

import re
from collections.abc import Sequence

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.order_columns import numbered
from retakt_worker.importing.orders.order_values import value_key
from retakt_worker.importing.tables.account import Faults
from retakt_worker.importing.tables.cells import Row, as_name, as_text, present
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table


def settle_ids(table: Table, rows: Sequence[Row]) -> str | None:
    """Tell apart the lines of an order that has no line numbers.

    Returns why the ids might differ in the next export, and the option that settles it.
    """
    columns = table.columns.get("order_id")
    if not columns:
        return "No column of ids: orders are named by row. Name one with --column order_id=NAME."
    for column in columns:
        _drop_points(rows, column.index)
    first = columns[0]
    if "order_id" in table.header.chosen or first.name == "order_id":
        return None
    if first.key in headers.PRODUCTION_ORDERS:
        return None
    lines = table.header.named((*headers.MORE_LINES, *headers.SCHEDULE_LINES))
    more = [(column.name.lower(), column) for column in numbered(table, lines)]
    if len(columns) == 1:
        more.append(("product", table.columns["product"][0]))
        # Only a sales order is likely to have one product twice; elsewhere that is a mistake.
        if first.key in (*headers.SALES_ORDERS, "orderreference") and "due" in table.columns:
            more.append(("due date", table.columns["due"][0]))
    named = [row for row in rows if table.text(row, "order_id")]
    added = []
    for name, column in more:
        if _distinct(named, [*columns, column]) > _distinct(named, columns):
            columns.append(column)
            added.append(name)
    if not added:
        return None
    return (
        f"Orders have several lines, so ids include the {' and the '.join(added)}, as with "
        f"--column order_id={'+'.join(column.letter for column in columns)}."
    )


def _drop_points(rows: Sequence[Row], index: int) -> None:
    """A tool that took the ids for numbers writes 1001 as 1001.0 throughout."""
    filled = [row for row in rows if row.at(index) != ""]
    if all(re.fullmatch(r"\d+[.,]0", as_text(row.at(index))) for row in filled):
        for row in filled:
            row.cells[index] = as_text(row.at(index))[:-2]


def _distinct(rows: Sequence[Row], columns: Sequence[Column]) -> int:
    return len({tuple(row.at(column.index) for column in columns) for row in rows})


def id_values(table: Table, row: Row) -> tuple[dict[str, object], Faults]:
    """The parts of the id, and the faults of their cells."""
    if "order_id" not in table.columns:
        return {"order_id": f"row-{row.number}"}, []
    parts: dict[str, object] = {}
    faults = []
    for column in table.columns["order_id"]:
        try:
            cell = present(row.at(column.index))
            # A date may tell an order's deliveries apart, after its first column.
            parts[value_key("order_id", column)] = as_name(as_text(cell) if parts else cell)
        except ValueError as error:
            faults.append((column, str(error)))
    return parts, faults
