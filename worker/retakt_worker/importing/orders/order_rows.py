"""The rows of an order file that are no orders: the report's layout, and lines with no product."""

from retakt_schemas.fields import shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.status_words import ending
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Row, as_text, folded
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.layout_rows import GROUP, Roles, group_heading, layout_rows
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_TEXT_LINES = keys("""
    comment, section, subsection, note, line section, line subsection, line note, text, title,
    subtotal""")
# Business Central's. They have a number and a quantity, but nothing to make.
_CHARGE_LINES = keys("""
    g/l account, resource, fixed asset, charge (item), allocation account, sachkonto, ressource,
    zu-/abschlag (artikel)""")


def order_rows(table: Table, account: Account) -> list[Row]:
    mark = "due" if "due" in table.columns else "quantity"
    layout = layout_rows(table, Roles("order_id", "product", "quantity", mark), "order")
    types = table.header.named(headers.LINE_TYPES)
    for row in table.rows:
        if layout.get(row.number) == GROUP:
            _doubt_group(table, row, account)
        elif row.number not in layout and (kind := _other_line(table, row, types)):
            layout[row.number] = kind
    return account.data_rows(table, layout)


def _other_line(table: Table, row: Row, types: list[Column]) -> str | None:
    kinds = [folded(as_text(row.at(column.index))) for column in types]
    if any(kind in _CHARGE_LINES for kind in kinds):
        return "a charge"
    quantity, product = table.text(row, "quantity"), table.text(row, "product")
    if quantity and any_number(quantity) != 0:
        return None
    if any(kind in _TEXT_LINES for kind in kinds):
        return "a comment"
    # A comment's type may be blank, or not exported; a row that was cut short has neither mark.
    untyped = bool(types) and not any(kinds) and len(row.cells) >= len(table.header.columns)
    return "a comment" if not product and (quantity or untyped) else None


def _doubt_group(table: Table, row: Row, account: Account) -> None:
    group = group_heading(row)
    if group and "status" not in table.columns and ending(group.name):
        account.warn(
            f"the orders of the group {shown(group.name)} in row {row.number} are taken as open; "
            "export the status column too"
        )
