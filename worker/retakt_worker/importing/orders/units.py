"""Making sure that a file's quantities of one product count the same thing."""

import re
from collections import defaultdict
from collections.abc import Sequence

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import Conversion, in_stock_units
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.spellings import loosely
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import listed, safe

_PIECES = keys("""
    pc, pce, piece, ea, each, unit, no, st, stk, stck, stück, szt, u, un, einheit, einheiten, unité,
    unidad, unidade, ud, pz, pezzi, stuk, c62, h87""")
_PACKS = keys("""
    box, boxe, bx, case, cs, carton, karton, ctn, kar, pack, pk, pak, pallet, palette, pal, dozen,
    dz, doz, crate, bag, bundle, pair, hundred, thousand, caja, colis, scatola, doo, kiste""")
_MEASURES = keys("kg, g, t, ton, lb, m, cm, mm, ft, l, set, roll")
_REMEDY = (
    "Export the quantity in the stock unit, or name the column of stock units in each with "
    "--column factor=NAME. To plan the quantities as they stand, give --column unit="
)


def unit_of(text: str) -> str:
    """One spelling for each unit: `Nos`, `PCS` and `Units` are all pieces."""
    word = folded(text)
    word = word.removesuffix("s") if len(word) > 2 else word
    return "piece" if word in _PIECES else word.removesuffix("e") if word == "boxe" else word


def is_unit(text: str) -> bool:
    return is_pack(text) or unit_of(text) in (*_PIECES, *_MEASURES)


def is_pack(text: str) -> bool:
    """Such as `Box`, `CS12` and `Pack of 6`."""
    return unit_of(re.split(r"\d| of ", text)[0]) in _PACKS


def is_converted(table: Table) -> bool:
    return "factor" in table.columns or in_stock_units(table.header, table.columns["quantity"][0])


def mixed_units(table: Table, rows: Sequence[Row], columns: Sequence[Column]) -> list[str]:
    """Each product that comes in several units, with them."""
    units: defaultdict[str, dict[str, str]] = defaultdict(dict)
    names: dict[str, str] = {}
    pairs = (
        (table.text(row, "product"), as_text(row.at(c.index))) for row in rows for c in columns
    )
    for product, text in dict.fromkeys(pairs):
        if text:
            units[names.setdefault(loosely(product), product)].setdefault(unit_of(text), text)
    return [
        f"{shown(product)} in {' and '.join(map(shown, found.values()))}"
        for product, found in units.items()
        if len(found) > 1
    ]


def check_units(
    table: Table, rows: Sequence[Row], conversion: Conversion, account: Account
) -> None:
    """Raises where quantities would have to be converted and the file does not say how."""
    if "unit" not in table.columns or is_converted(table):
        return
    column = table.columns["unit"][0]
    stock = table.unused(table.header.named(headers.STOCK_UNITS))[:1]
    if mixed := mixed_units(table, rows, [column, *stock]):
        cause, remedy = f"it has {listed(mixed, 5)}", _REMEDY
        if conversion.stock:
            remedy = (
                f"To plan stock units, give {column_option(table, 'quantity', conversion.stock)}"
            )
        else:
            cause += ", and no factor between those units"
        raise UserError(f"{table.path}: {safe(cause)}.\n{safe(remedy)}")
    packs = set(filter(is_pack, {table.text(row, "unit") for row in rows}))
    if packs and not stock and not conversion.stock:
        account.warn(
            f"column {column} has {quoted(sorted(packs))}, and each is planned as one unit. If it "
            "is more, name the column that says how many with --column factor=NAME; if not, "
            "give --column unit="
        )
