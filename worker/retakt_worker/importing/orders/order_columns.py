"""Which column of an order file holds which field."""

import re
import shlex
from collections.abc import Collection, Iterable
from dataclasses import replace

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.status_words import ending, is_surely_open
from retakt_worker.importing.tables.cells import as_text
from retakt_worker.importing.tables.header import Column, Header, TableKind, keys
from retakt_worker.importing.tables.table import Table

# Odoo's marks in several languages, ERPNext's and Shopify's.
_OF_A_LINE = re.compile(
    r"^(order[ _]lines?|auftrags(zeilen|positionen)|lignes de (la )?commande|líneas del? pedido"
    r"|righe ordine|orderregels) ?/|\((sales order )?items?\)$|^lineitem (?=[a-z]{3})",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"(?!.*(weight|volume|price|stock|base|conv|factor|qtyper)).*(uom|ofmeasure)(id)?"
)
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
        # Beside a production order's number, Name is its product's.
        named = bool(header.named(headers.MORE_PRODUCTION_ORDERS))
        return [c for c in found if not c.of_a_line and not (named and c.name.lower() == "name")]
    if field == "product" and not found and header.named(keys("document no, belegnr")):
        return header.named(keys("no, nr"))  # Business Central's sales lines
    if field == "due" and not found and header.named(keys("production")):
        return header.named(keys("delivery"))  # Dynamics 365; in SAP this is a document's number
    if field == "unit" and not found:
        return [column for column in header.columns if _UNIT.fullmatch(column.key)]
    if field == "quantity":
        found = _quantities(header, found)
    return sorted(found, key=lambda c: (c.bracketed.lower() != "schedule line", not c.of_a_line))


def _quantities(header: Header, found: list[Column]) -> list[Column]:
    is_erpnext = header.named(keys("qty as per stock uom, uom conversion factor")) or any(
        column.name.endswith("(Items)") for column in found
    )
    if is_erpnext and any(column.key in keys("quantity, qty") for column in found):
        # Its sales lines also count what was ordered from suppliers, and what is in a plan.
        return [c for c in found if c.key not in keys("ordered qty, planned qty, planned quantity")]
    return found or header.chosen.get("remaining", [])


ORDERS = TableKind(
    noun="orders",
    option="--column",
    names=headers.NAMES,
    required=headers.REQUIRED,
    sheets=keys("orders, open orders, sales order, sales orders, demand, order book"),
    line_mark=_OF_A_LINE,
    find=_find,
    prefix=re.compile(r"^(Order(Hed|Dtl|Rel)|JobHead|Calculated)[_.]"),  # Epicor's queries
)
UNDATED_ORDERS = replace(ORDERS, required=("product", "quantity"))


def is_of_a_part(column: Column) -> bool:
    return bool(_OF_A_PART.search(column.name))


def column_option(table: Table, field: str, column: Column) -> str:
    """The option that uses this column for a field, ready to be copied."""
    used = table.columns.get(field, []) if field in ("status", "delivered") else []
    beside = [other for other in used if other != column]
    name = (
        "+".join(c.letter for c in (*beside, column)) if beside else table.header.reference(column)
    )
    return f"--column {shlex.quote(f'{field}={name}')}"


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
        statuses = table.unused(header.inferred("status"))
        table.use("status", [column for column in statuses if not is_region(table, column)])
    if "order_id" not in header.chosen and "order_id" in table.columns:
        table.columns["order_id"] += _line_columns(table, table.columns["order_id"][0])
    # An option names the whole id.
    if "order_id" in table.columns.keys() - header.given and "schedule_line" not in header.chosen:
        table.use("schedule_line", numbered(table, header.inferred("schedule_line"))[:1])
    # Columns named by letter may have no header at all.
    named = [
        table.columns[field][0].name for field in ("quantity", "due") if field in table.columns
    ]
    if all(re.match(r"\d", name) for name in named):
        table.rows.insert(0, header.row)


def is_region(table: Table, column: Column) -> bool:
    """The state in a customer's address."""
    if column.key != "state" or not table.header.named(keys("city, zip, zip code, postal code")):
        return False
    values = {as_text(row.at(column.index)) for row in table.rows}
    return not any(ending(value) or is_surely_open(value) for value in values)


def _line_columns(table: Table, order: Column) -> list[Column]:
    if order.key in headers.PRODUCTION_ORDERS:
        return []
    header, names = table.header, headers.LINES
    if order.key in headers.SALES_ORDERS:
        names = (*headers.SALES_LINES, *headers.LINES, *headers.ITEMS)
    elif order.key in headers.MORE_SALES_ORDERS:
        names = (*headers.LINES, *headers.MORE_LINES)
    own_ids = [column for column in table.unused(header.named(("id",))) if column.of_a_line]
    return (numbered(table, header.named(names)) + own_ids)[:1]


def numbered(table: Table, columns: Iterable[Column]) -> list[Column]:
    """Those that are unused and mostly hold digits."""

    def mostly_digits(column: Column) -> bool:
        values = [text for row in table.rows if (text := as_text(row.at(column.index)))]
        return sum(value.removesuffix(".0").isdigit() for value in values) * 2 >= len(values)

    return list(filter(mostly_digits, table.unused(columns)))
