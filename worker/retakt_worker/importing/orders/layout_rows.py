"""Rows that belong to a report's layout and are not orders: totals, units, rules and footers."""

import re

from retakt_worker.importing.orders.cells import Row, as_text
from retakt_worker.importing.orders.table import Table

_TOTAL = re.compile(
    r"^\*+$|\b((sub|grand)?totals?|totale|totaal|sum|suma|(zwischen|gesamt)?summe|gesamt|razem"
    r"|celkem|итого|всего)\b|合计|合計|总计|小计|합계",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[(\[]\D*[)\]]|-*|text|pcs|units?|ea", re.IGNORECASE)
_FOOTER = re.compile(r"\s\S+\s|^\(?\d+ (rows?|records?|lines?|orders?)\)?$", re.IGNORECASE)
_FIELDS = ("order_id", "product", "quantity", "due")


def layout_rows(table: Table) -> dict[int, str]:
    """By row number, what each such row is. Any doubt leaves a row to be read, or refused."""
    found = {}
    last_order = max((row.number for row in table.rows if table.text(row, "due")), default=0)
    for row in table.rows:
        order_id, product, quantity, due = (table.text(row, field) for field in _FIELDS)
        if any(map(str.isdigit, due)) and product and not _TOTAL.fullmatch(product):
            continue
        texts = [text for cell in row.cells if (text := as_text(cell))]
        if row.cells == table.header.row.cells:
            found[row.number] = "the header again"
        elif all(re.fullmatch(r"[-=_:+| ]+|```\w*", text) for text in texts):
            found[row.number] = "a rule"
        elif _is_total(row, order_id, product, due):
            found[row.number] = "a total"
        elif not (order_id or product or due):
            found[row.number] = "a total" if quantity else "no order"
        elif row is table.rows[0] and _is_units(order_id, product, quantity, due):
            found[row.number] = "units"
        elif len(texts) == 1 and row.number > last_order and _FOOTER.search(texts[0]):
            found[row.number] = "a footer"
        elif len(texts) == 1 and ": " in texts[0]:
            found[row.number] = "a heading"
    return found


def _is_total(row: Row, order_id: str, product: str, due: str) -> bool:
    labelled = any(_TOTAL.search(as_text(cell)) for cell in row.cells)
    # "Total" is also a customer, and a word in product names.
    named = order_id and product and not _TOTAL.search(order_id) and not _TOTAL.fullmatch(product)
    return labelled and not named and not (any(map(str.isdigit, due)) and order_id and product)


def _is_units(order_id: str, product: str, quantity: str, due: str) -> bool:
    return bool(_UNIT.fullmatch(product)) and not re.search(r"\d", order_id + quantity + due)
