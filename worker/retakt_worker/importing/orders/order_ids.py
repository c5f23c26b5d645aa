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
from retakt_worker.planning.row_orders import ID_JOINER

_VAGUE = ("ref", "no", "production")
_SALES_ORDERS = (*headers.SALES_ORDERS, *headers.MORE_SALES_ORDERS, "orderreference")


def settle_ids(table: Table, rows: Sequence[Row]) -> str | None:
    """Tell apart the lines of an order that has no line numbers.

    Returns why the ids might differ in the next export, and the option that settles it.
    """
    if _is_no_id(table, rows):
        table.use("order_id", [])
    columns = table.columns.get("order_id")
    if not columns:
        return "No column of ids: orders are named by row. Name one with --column order_id=NAME."
    for column in columns:
        _drop_points(rows, column.index)
    if "order_id" in table.header.given or columns[0].name == "order_id":
        return None
    added = _add_distinctions(table, [row for row in rows if table.text(row, "order_id")])
    if "order_id" not in table.header.chosen and (other := _better_id(table, rows)):
        table.use("order_id", [other])
        _drop_points(rows, other.index)
        return (
            f"Column {columns[0]} does not tell the orders apart, so ids come from {other}, as "
            f"with --column order_id={other.letter}."
        )
    if not added:
        return None
    return (
        f"Orders have several lines, so ids include the {' and the '.join(added)}, as with "
        f"--column order_id={'+'.join(column.letter for column in columns)}."
    )


def _add_distinctions(table: Table, rows: Sequence[Row]) -> list[str]:
    """Add to the id the columns without which it would repeat, and name them."""
    columns = table.columns["order_id"]
    kind = columns[0].key
    lines = numbered(table, table.header.named(headers.MORE_LINES))
    more = [(column.name.lower(), column) for column in lines]
    if len(columns) == 1 and kind not in headers.PRODUCTION_ORDERS:
        more.append(("product", table.columns["product"][0]))
        # Only a sales order is likely to have one product twice; elsewhere that is a mistake.
        if kind in _SALES_ORDERS and "due" in table.columns:
            more.append(("due date", table.columns["due"][0]))
    added = []
    for name, column in more:
        if _distinct(rows, [*_id_columns(table), column]) > _distinct(rows, _id_columns(table)):
            columns.append(column)
            added.append(name)
    return added


def _better_id(table: Table, rows: Sequence[Row]) -> Column | None:
    """A production order's reference or sales order may be empty or shared; its number is not."""
    columns = _id_columns(table)
    if columns[0].key not in ("reference", *headers.SALES_ORDERS) or _names_each(rows, columns):
        return None
    numbers = table.unused(table.header.named((*headers.MORE_PRODUCTION_ORDERS, "number")))
    return next((column for column in numbers if _names_each(rows, [column])), None)


def _is_no_id(table: Table, rows: Sequence[Row]) -> bool:
    """A header that only may mean an id, over values that are none."""
    columns = table.columns.get("order_id")
    if not columns or "order_id" in table.header.chosen or columns[0].key not in _VAGUE:
        return False
    return not _names_each(rows, [*columns, *table.columns["product"]])


def _names_each(rows: Sequence[Row], columns: Sequence[Column]) -> bool:
    filled = all(row.at(columns[0].index) != "" for row in rows)
    return filled and _distinct(rows, columns) == len(rows)


def _id_columns(table: Table) -> list[Column]:
    return [*table.columns["order_id"], *table.columns.get("schedule_line", ())]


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
    if not faults and (line := later_line(table, row)):
        last = next(reversed(parts))
        parts[last] = f"{parts[last]}{ID_JOINER}{line}"
    return parts, faults


def later_line(table: Table, row: Row) -> str:
    """The first schedule line adds nothing to the id, which so outlasts a split delivery."""
    line = table.text(row, "schedule_line").removesuffix(".0")
    return "" if line.lstrip("0") in ("", "1") else line
