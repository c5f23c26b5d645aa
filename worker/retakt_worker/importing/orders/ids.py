"""An order's id, from one column or several."""

import re
from collections.abc import Sequence

from retakt_worker.importing.orders import headers
from retakt_worker.importing.orders.cells import Row, as_name, as_text, present
from retakt_worker.importing.orders.columns import Column
from retakt_worker.importing.orders.table import Table

ID_JOINER = "/"


def settle_ids(table: Table, rows: Sequence[Row]) -> str | None:
    """Tell apart the lines of an order that has no line numbers.

    Returns why the ids might differ in the next export, and the option that settles it.
    """
    columns = table.columns.get("order_id")
    if not columns:
        return "No column of ids: orders are named by row. Name one with --column order_id=NAME."
    for column in columns:
        _drop_points(rows, column.index)
    if "order_id" in table.header.chosen or len(columns) > 1:
        return None
    if columns[0].name == "order_id" or columns[0].key in headers.PRODUCTION_ORDERS:
        return None
    # Only a sales order is likely to have one product twice; elsewhere that is a mistake.
    of_sales = columns[0].key in (*headers.SALES_ORDERS, "orderreference")
    named = [row for row in rows if table.text(row, "order_id")]
    added = []
    for field in ("product", "due") if of_sales else ("product",):
        more = table.columns[field]
        if _distinct(named, columns + more) > _distinct(named, columns):
            columns += more
            added.append(field.replace("due", "due date"))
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


def read_id(table: Table, row: Row) -> tuple[str, list[tuple[Column, str]]]:
    """The id, joined from its columns, and the faults of those cells."""
    if "order_id" not in table.columns:
        return f"row-{row.number}", []
    parts: list[str] = []
    faults = []
    for column in table.columns["order_id"]:
        try:
            cell = present(row.at(column.index))
            # A date may tell an order's deliveries apart, after its first column.
            parts.append(as_name(as_text(cell) if parts else cell))
        except ValueError as error:
            faults.append((column, str(error)))
    return ID_JOINER.join(parts), faults
