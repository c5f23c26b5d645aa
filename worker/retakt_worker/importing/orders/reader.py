"""An order file as orders, with an account of how it was read."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from retakt_schemas import OrderCreated
from retakt_schemas.faults import describe
from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.orders import account, headers
from retakt_worker.importing.orders.cells import Row
from retakt_worker.importing.orders.columns import Column
from retakt_worker.importing.orders.fields import AmbiguousColumnError, Fields
from retakt_worker.importing.orders.ids import read_id, settle_ids
from retakt_worker.importing.orders.layout_rows import layout_rows
from retakt_worker.importing.orders.products import Products
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.statuses import Ending, ended_rows
from retakt_worker.importing.orders.table import Table, read_table
from retakt_worker.terminal import counted, safe

MOST_FAULTS = 200

Faults = list[tuple[Column, str]]


@dataclass
class OrderFile:
    orders: list[OrderCreated] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    """Those that the file has a column for, besides the id."""
    ended: dict[str, Ending] = field(default_factory=dict)
    """By id, the orders that the file marks closed or cancelled."""
    faults: dict[int, list[str]] = field(default_factory=dict)
    """By row, why it was skipped."""
    notes: list[str] = field(default_factory=list)
    """How the file was read, for the user. Safe to print."""
    unsure_ids: str | None = None
    """Why the ids might differ in the next export, and the option that settles it."""
    remainders: bool = False
    """Whether the quantities are what is left of the orders, and not their whole size."""


def read_orders(path: Path, options: ReadOptions, products: Collection[str] = ()) -> OrderFile:
    """Every row below the header is an order, is counted in the notes, or is reported as bad."""
    table = read_table(path, options, products)
    layout, file = layout_rows(table), OrderFile()
    for number in table.overlong_rows() - layout.keys():
        file.faults[number] = [f"row {number}: more cells than the header; is a comma unquoted?"]
    rows = [row for row in table.rows if row.number not in layout and row.number not in file.faults]
    endings = ended_rows(table, rows, options.closed)
    open_rows = [row for row in rows if row.number not in endings]
    try:
        fields = Fields(table, open_rows, options)
    except AmbiguousColumnError as error:
        raise UserError(f"{path}: {error}") from None

    id_note, catalogue = settle_ids(table, rows), Products(products)
    _add_orders(file, table, open_rows, fields, catalogue)
    _add_ended(file, table, [(row, endings[row.number]) for row in rows if row.number in endings])
    file.fields = [name for name in table.columns if name not in ("order_id", "status")]
    file.remainders = table.columns["quantity"][0].key in headers.REMAINDERS
    file.unsure_ids = id_note or _guessed_ids(table, file)
    notes = [
        *account.source(path, table, len(file.orders)),
        *filter(None, [id_note]),
        *fields.notes,
        *account.left_out(layout, endings.values()),
        *account.doubts(table, open_rows, file.orders, catalogue.respelt),
    ]
    file.notes = [safe(note) for note in notes]
    if file.faults:
        _report_faults(file, path, options.skip_bad_rows)
    return file


def _add_orders(
    file: OrderFile, table: Table, rows: list[Row], fields: Fields, catalogue: Products
) -> None:
    first_rows: dict[str, int] = {}
    for row in rows:
        order_id, faults = read_id(table, row)
        if not faults and (first := first_rows.setdefault(order_id, row.number)) != row.number:
            cause = (
                f"the id {shown(order_id)} is also in row {first}; if they are lines of one order, "
                "add the column that tells them apart, as in --column order_id=A+B"
            )
            faults.append((table.columns["order_id"][0], cause))
        values, cell_faults = fields.read(row)
        faults += cell_faults
        if not faults:
            values["product"] = catalogue.match(str(values["product"]))
            if len(table.columns.get("order_id", ())) > 1:
                values.setdefault("customer_order", table.text(row, "order_id"))
            try:
                file.orders.append(OrderCreated.model_validate({**values, "order_id": order_id}))
            except ValidationError as error:
                faults = _refused_cells(table, error)
        if faults:
            places = (f"row {row.number}, column {column}: {cause}" for column, cause in faults)
            file.faults[row.number] = list(dict.fromkeys(places))


def _refused_cells(table: Table, error: ValidationError) -> Faults:
    columns = table.columns
    return [
        ((columns.get(str(e["loc"][0])) or columns["order_id"])[0], describe({**e, "loc": ()}))
        for e in error.errors()
    ]


def _add_ended(file: OrderFile, table: Table, rows: Iterable[tuple[Row, Ending]]) -> None:
    open_ids = {order.order_id for order in file.orders}
    for row, ending in rows:
        order_id, faults = read_id(table, row)
        # An order counts as cancelled only if each of its rows says so.
        if not faults and order_id not in open_ids and file.ended.get(order_id) != "closed":
            file.ended[order_id] = ending


def _guessed_ids(table: Table, file: OrderFile) -> str | None:
    names = (*file.ended, *(order.order_id for order in file.orders))
    if not table.code_page or all(map(str.isascii, names)):
        return None
    return f"The ids depend on the code page, guessed as {table.code_page}: give --encoding."


def _report_faults(file: OrderFile, path: Path, skip: bool) -> None:
    lines = [f"  {safe(fault)}" for _, faults in sorted(file.faults.items()) for fault in faults]
    if len(lines) > MOST_FAULTS:
        lines[MOST_FAULTS:] = [f"  and {len(lines) - MOST_FAULTS:,} more"]
    bad = counted(len(file.faults), "bad row")
    if not skip:
        advice = "Mend the file, or go on without these rows with --skip-bad-rows."
        raise UserError("\n".join([f"{path} has {bad}:", *lines, file.notes[1], advice]))
    file.notes += [f"Skipped {bad}:", *lines]
