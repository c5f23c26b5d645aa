"""Which column of a routing export holds which field."""

import re
from collections.abc import Collection, Sequence

from retakt_worker.errors import UserError
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.amounts import holds_amounts, is_all_zero
from retakt_worker.importing.routings.outside_work import says_outside
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.spellings import Spellings
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import listed, safe

_QUANTITIES = keys("quantity, qty, product qty, bom quantity")
_MAY_MATTER = re.compile(r"time|zeit|duration|setup|wait|scrap|yield|^oee$|overlap|sendahead|vgw0")
_NO_MATTER = re.compile(r"cost|rate|price|date|stamp|creat|modif|total|computed|^based")


def choose_routing_columns(
    table: Table, products: Collection[str], centres: Collection[str]
) -> None:
    """Settle the fields that the user has not."""
    header = table.header

    def settle(field: str, columns: Sequence[Column]) -> None:
        if field not in header.chosen:
            table.use(field, columns)

    def free(field: str) -> list[Column]:
        return table.unused(header.inferred(field))

    def amounts(field: str) -> list[Column]:
        found = [column for column in free(field) if holds_amounts(table, column)]
        return sorted(found, key=lambda column: is_all_zero(table.rows, column))

    settle("product", best_known(table, free("product"), products)[:1])
    # `Operation` may hold numbers, and `Machine` times; the plainer reading of each comes first.
    numbered = [c for c in amounts("sequence") if not _is_timed(c)]
    if any(column.of_a_line for column in header.columns):
        numbered = [column for column in numbered if column.of_a_line]
    settle("sequence", [c for c in numbered if not is_all_zero(table.rows, c)][:1])
    places = [column for column in free("work_centre") if not _is_timed(column)]
    places.sort(
        key=lambda column: column.key in ("machine", "maschine") and holds_amounts(table, column)
    )
    kinds = [column for column in places[1:] if column.key == "workstationtype"]
    settle("work_centre", list(dict.fromkeys(best_known(table, places, centres)[:1] + kinds)))
    settle("fixed", free("fixed")[:1])
    for field in headers.ROUTING_TIMES:
        flags = header.inferred("outside") if field == "outside_time" else []
        settle(field, [c for c in amounts(field) if c not in flags or _is_timed(c)][:1])
    if headers.system_of(header) is headers.FREPPLE and "setup" not in table.columns:
        settle("setup", table.unused(header.named(("duration",))))
    settle("basis", [c for c in free("basis") if _names_a_basis(table, c)][:1])
    settle("base_quantity", amounts("base_quantity")[:1] + _bom_quantity(table))
    settle("outside", [c for c in free("outside") if _marks_some(table, c)])
    for field in ("operation", "version", "default", "valid_from", "valid_to"):
        settle(field, free(field)[:1])
    settle("status", free("status"))
    settle("routing", [column for column in free("routing") if _is_shared(table, column)])
    _require(table)


def best_known(table: Table, columns: Sequence[Column], names: Collection[str]) -> list[Column]:
    """Of a code and a name, first the one that the other files use."""
    known = Spellings(names)

    def matches(column: Column) -> int:
        texts = {name_in(row, column) for row in table.rows}
        return sum(known.knows(text) for text in texts if text)

    return sorted(columns, key=matches, reverse=True) if names else list(columns)


def name_in(row: Row, column: Column) -> str:
    """A BOM names its product: `ref: product` in Odoo, `BOM-product-001` in ERPNext."""
    text = as_text(row.at(column.index))
    if column.key in headers.BOMS:
        return re.sub(r"^BOM-(.+)-\d{3}(-\d+)?$|^[^:\[]*: ", r"\1", text)
    return text


def warn_of_unused(
    table: Table, rows: Sequence[Row], units: Sequence[Column], account: Account
) -> None:
    """Name the columns that may hold times or quantities which the plan then lacks."""
    header = table.header
    # Such as Odoo's Duration and Manual Duration, while they agree.
    known = {
        other
        for field, (column, *_) in table.columns.items()
        for other in header.inferred(field)
        if all(row.at(other.index) == row.at(column.index) for row in rows)
    }
    doubtful = [
        column
        for column in table.unused(header.columns)
        if column not in known and column not in units and not _NO_MATTER.search(column.key)
        if _MAY_MATTER.search(column.key) or _is_timed(column)
        if holds_amounts(table, column) and not is_all_zero(rows, column)
    ]
    if doubtful:
        account.warn(
            f"{table.path}: the plan leaves out column {listed(list(map(str, doubtful)))}. To use "
            f"one, name its field with {header.kind.option} FIELD={doubtful[0].letter}"
        )
    if "base_quantity" in header.kind.names and "base_quantity" not in header.chosen:
        for column in table.unused(header.named(_QUANTITIES))[:1]:
            if {any_number(row.at(column.index)) for row in rows} - {None, 1}:
                account.warn(
                    f"{table.path}: run times are not divided by column {column}. If they are for "
                    f"that many units, add {header.kind.option} base_quantity={column.letter}"
                )


def _is_timed(column: Column) -> bool:
    name = headers.bare_name(column)
    return bool(time_units.unit_in(name) or re.search("(?i)time|zeit", name))


def _bom_quantity(table: Table) -> list[Column]:
    """ERPNext's times are for the BOM's quantity. Odoo's are not."""
    if headers.system_of(table.header) is not headers.ERPNEXT:
        return []
    return [
        c
        for c in table.unused(table.header.named(_QUANTITIES))
        if not c.of_a_line and not c.bracketed
    ]


def _names_a_basis(table: Table, column: Column) -> bool:
    texts = {as_text(row.at(column.index)) for row in table.rows}
    return any(time_units.basis_of(text) is not None for text in texts)


def _marks_some(table: Table, column: Column) -> bool:
    return any(says_outside(row, column) for row in table.rows)


def _is_shared(table: Table, column: Column) -> bool:
    """A column that names a routing, unlike an `ID` or a `Code` of each operation."""
    if column.of_a_line:
        return False
    if column.key not in ("id", "code", "reference", "group"):
        return True
    if any(other.of_a_line for other in table.header.columns):
        return True
    return column.key == "group" and bool(table.header.named(keys("group counter")))


def _require(table: Table) -> None:
    if not table.rows:
        raise UserError(safe(f"{table.path}: it has no rows below the header"))
    timed = not table.columns.keys().isdisjoint(("run", "labour"))
    for field in ("product", "work_centre", *(() if timed else ("run",))):
        if field not in table.columns:
            named = listed([str(column) for column in table.header.columns if column.name], 60)
            raise UserError(
                safe(f"{table.path}: no column holds {field}. The header has: {named}")
                + f"\nSay which it is, by name or letter: {table.header.kind.option} {field}=NAME"
            )
