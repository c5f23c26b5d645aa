"""Which column of an order file holds which field."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.tables.cells import as_text
from retakt_worker.importing.tables.header import Column, Header, TableKind, keys
from retakt_worker.importing.tables.table import Table

# An order's operations and components have quantities and statuses of their own.
_OF_A_PART = re.compile(
    r"^(components|work orders|operations) ?/|\((required items|operations)\)$", re.IGNORECASE
)


def _find(header: Header, field: str) -> list[Column]:
    found = [c for c in header.named(headers.NAMES[field]) if not is_of_a_part(c)]
    if field == "weight":
        # With a unit it is the goods' weight, and not what their lateness counts for.
        unit = header.named(headers.WEIGHT_UNITS)
        return [c for c in found if c.key != "weight" or not (unit or c.name[-1] in ")]")]
    if field in ("order_id", "customer_order"):
        return [column for column in found if not column.of_a_line]
    if field == "product" and not found and header.named(keys("document no")):
        return header.named(keys("no"))  # Business Central's sales lines
    if field == "quantity" and not found:
        return header.chosen.get("remaining", [])
    return sorted(found, key=lambda column: not column.of_a_line)


ORDERS = TableKind(
    noun="orders",
    option="--column",
    names=headers.NAMES,
    required=headers.REQUIRED,
    sheets=keys("orders, open orders, sales order, sales orders, demand, order book"),
    line_mark=re.compile(r"^order[ _]lines? ?/|\((sales order )?items?\)$", re.IGNORECASE),
    find=_find,
)
UNDATED_ORDERS = replace(ORDERS, required=("product", "quantity"))


def is_of_a_part(column: Column) -> bool:
    return bool(_OF_A_PART.search(column.name))


def choose_columns(table: Table, products: Collection[str]) -> None:
    """Settle the fields that the user has not. The amounts beside the quantity come later."""
    header = table.header
    for field in ("order_id", *headers.REQUIRED, "available", "weight", "max_periods"):
        if field in header.chosen:
            continue
        candidates = table.unused(header.inferred(field))
        if field == "product":
            # Of a code and a name, the one that the plant file uses.
            known = [c for c in candidates if any(r.at(c.index) in products for r in table.rows)]
            candidates = known or candidates
        if field in headers.REQUIRED or (field == "order_id" and not table.rows):
            candidates = candidates or header.inferred(field)
        table.use(field, candidates[:1])
    if "customer_order" not in header.chosen:
        table.use("customer_order", table.unused(header.inferred("customer_order"))[:1])
    if "status" not in header.chosen:
        table.use("status", table.unused(header.inferred("status")))
    if "order_id" not in header.chosen and "order_id" in table.columns:
        table.columns["order_id"] += _line_columns(table, table.columns["order_id"][0])
    # Columns named by letter may have no header at all.
    named = [
        table.columns[field][0].name for field in ("quantity", "due") if field in table.columns
    ]
    if all(re.match(r"\d", name) for name in named):
        table.rows.insert(0, header.row)


def _line_columns(table: Table, order: Column) -> list[Column]:
    if order.key in headers.PRODUCTION_ORDERS:
        return []
    header, names = table.header, headers.LINES
    if order.key in headers.SALES_ORDERS:
        names = (*headers.SALES_LINES, *headers.LINES, *headers.ITEMS)
    own_ids = [column for column in table.unused(header.named(("id",))) if column.of_a_line]
    line = (numbered(table, header.named(names)) + own_ids)[:1]
    return line + numbered(table, header.named(headers.SCHEDULE_LINES))[:1] if line else []


def numbered(table: Table, columns: Iterable[Column]) -> list[Column]:
    """Those that are unused and mostly hold digits."""

    def mostly_digits(column: Column) -> bool:
        values = [text for row in table.rows if (text := as_text(row.at(column.index)))]
        return sum(value.removesuffix(".0").isdigit() for value in values) * 2 >= len(values)

    return list(filter(mostly_digits, table.unused(columns)))
