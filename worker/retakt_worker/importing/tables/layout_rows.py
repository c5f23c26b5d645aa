"""Rows that belong to a report's layout: totals, groups, units, rules and footers."""

import re
from typing import NamedTuple

from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

GROUP = "a group"
_TOTAL = re.compile(
    r"^\*+$|\b((sub|grand)?totals?|totale|totaal|sum|suma|(zwischen|gesamt)?summe|gesamt|razem"
    r"|celkem|итого|всего)\b|合计|合計|总计|小计|합계",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[(\[]\D*[)\]]|-*|text|pcs|units?|ea", re.IGNORECASE)
_FOOTER = re.compile(r"\s\S+\s|^\(?\d+ (rows?|records?|lines?|orders?)\)?$", re.IGNORECASE)
_GROUP_LABEL = re.compile(r"(.*) \((\d{1,9})\)")


class Roles(NamedTuple):
    """What tells a row of data from the layout: first as fields, then as a row's text in them."""

    id: str
    name: str
    amount: str
    """A total has this too."""
    mark: str
    """It has digits, and a total lacks it, as with a due date."""


class Group(NamedTuple):
    name: str
    size: int


def layout_rows(table: Table, roles: Roles, noun: str) -> dict[int, str]:
    """By row number, what each such row is. Any doubt leaves a row to be read, or refused."""
    found = {}
    last = max((row.number for row in table.rows if table.text(row, roles.mark)), default=0)
    for place, row in enumerate(table.rows, 1):
        text = Roles(*(table.text(row, field) for field in roles))
        if any(map(str.isdigit, text.mark)) and text.name and not _TOTAL.fullmatch(text.name):
            continue
        texts = [each for cell in row.cells if (each := as_text(cell))]
        if row.cells == table.header.row.cells:
            found[row.number] = "the header again"
        elif all(re.fullmatch(r"[-=_:+| ]+|```\w*", each) for each in texts):
            found[row.number] = "a rule"
        elif (group := group_heading(row)) and group.size <= len(table.rows) - place:
            found[row.number] = GROUP
        elif _is_total(row, text):
            found[row.number] = "a total"
        elif not (text.id or text.name or text.mark):
            found[row.number] = "a total" if text.amount else f"no {noun}"
        elif row is table.rows[0] and _is_units(text):
            found[row.number] = "units"
        elif len(texts) == 1 and row.number > last and _FOOTER.search(texts[0]):
            found[row.number] = "a footer"
        elif len(texts) == 1 and ": " in texts[0]:
            found[row.number] = "a heading"
    return found


def group_heading(row: Row) -> Group | None:
    """Odoo heads a group with its name and size, as `Confirmed (12)`, and then only sums."""
    label = _GROUP_LABEL.fullmatch(as_text(row.at(0)))
    if label and all(cell == "" or any_number(cell) is not None for cell in row.cells[1:]):
        return Group(label[1], int(label[2]))
    return None


def _is_total(row: Row, text: Roles) -> bool:
    labelled = any(_TOTAL.search(as_text(cell)) for cell in row.cells)
    # "Total" is also a customer, and a word in product names.
    named = text.id and text.name and not _TOTAL.search(text.id) and not _TOTAL.fullmatch(text.name)
    complete = any(map(str.isdigit, text.mark)) and text.id and text.name
    return labelled and not named and not complete


def _is_units(text: Roles) -> bool:
    digits = re.search(r"\d", text.id + text.amount + text.mark)
    return bool(_UNIT.fullmatch(text.name)) and not digits
