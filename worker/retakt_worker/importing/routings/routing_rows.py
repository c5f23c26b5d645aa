"""The rows of a routing export that count: each product's current routing, in sequence."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from retakt_schemas.fields import shown
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings.amounts import CellError, in_column, is_empty
from retakt_worker.importing.routings.routing_columns import name_in
from retakt_worker.importing.tables import dates
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded, is_no, is_yes
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.layout_rows import Roles, layout_rows
from retakt_worker.importing.tables.notation import Notation
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.spellings import Spellings, loosely
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import listed

_OF_A_ROUTING = ("product", "routing", "version", "default", "status", "valid_from", "valid_to")
_RETIRED = keys("""
    closed, cancelled, canceled, obsolete, inactive, archived, deleted, blocked, disabled,
    superseded, expired, deletion flag, deletion indicator, loekz, gelöscht, gesperrt""")
_UNRELEASED = keys("new, draft, under development, in development, created, angelegt")


class RoutingRows:
    def __init__(
        self, table: Table, products: Spellings, notation: Notation, today: date, account: Account
    ) -> None:
        self._table, self._products, self._today, self._account = table, products, today, account
        self._spelt: dict[str, str] = {}
        self._block: dict[int, int] = {}
        """By row, the first row of its routing, where the others leave the product out."""
        self._dates = {
            field: (column, notation.dates(column, [row.at(column.index) for row in table.rows]))
            for field in ("valid_from", "valid_to")
            for column in table.columns.get(field, ())
        }

    def by_product(self, refuse: Callable[[Row, CellError], None]) -> dict[str, list[Row]]:
        """Rows that name no product come under ""."""
        table, rows = self._table, self._data_rows()
        self._repeat_routing_cells(rows)
        versions: dict[str, dict[tuple[object, ...], list[Row]]] = defaultdict(dict)
        left_out = []
        for row in rows:
            routings = versions[self.product(row)]
            try:
                if self._is_operation(row) and self._is_current(row):
                    routings.setdefault(self._version(row), []).append(row)
                elif self._is_operation(row):
                    left_out.append(str(row.number))
            except CellError as error:
                refuse(row, error)
        if left_out:
            self._account.note(f"Left out as closed or not valid today: rows {listed(left_out)}.")
        if lacking := [product for product, found in versions.items() if product and not found]:
            self._account.warn(f"{table.path} has no current operation for {quoted(lacking)}")
        return self._chosen(
            {name: list(found.values()) for name, found in versions.items() if found}
        )

    def product(self, row: Row) -> str:
        if not (name := "/".join(name_in(row, c) for c in self._table.columns["product"])):
            return ""
        name = self._products.match(name)
        return name if self._products.knows(name) else self._spelt.setdefault(loosely(name), name)

    def products_of(self, numbers: Collection[int]) -> set[str]:
        """Those that these rows may belong to. One that names none may be its neighbours'."""
        rows, found = self._table.rows, set()
        for place, row in enumerate(rows):
            if row.number in numbers:
                near = [row] if self.product(row) else rows[max(place - 1, 0) : place + 2]
                found |= set(map(self.product, near))
        return found

    def _data_rows(self) -> list[Row]:
        # An operation may lack its work centre or its name, but a total lacks both.
        by_centre, by_name = (
            layout_rows(self._table, Roles(field, "product", "run", "sequence"), "operation")
            for field in ("work_centre", "operation")
        )
        layout = {number: kind for number, kind in by_centre.items() if number in by_name}
        # Such as the further components of a bill of materials.
        idle = {number for number, kind in layout.items() if kind == "no operation"}
        rows = self._account.data_rows(self._table, {n: layout[n] for n in layout.keys() - idle})
        return [row for row in rows if row.number not in idle]

    def _repeat_routing_cells(self, rows: Sequence[Row]) -> None:
        """Where a routing's own cells stand only in its first row, give them to the others."""
        table = self._table
        names = [table.text(row, "product") for row in rows]
        further = [row for row, name in zip(rows, names, strict=True) if not name]
        repeats = sum(one == other != "" for one, other in pairwise(names))
        if not further or repeats > len(further):
            return  # The file names the product in each row, so a row without one is a fault.
        columns = [c for field in _OF_A_ROUTING for c in table.columns.get(field, ())]
        columns += [
            column
            for column in table.columns.get("base_quantity", ())
            if all(row.at(column.index) == "" for row in further)
        ]
        first = None
        for row, name in zip(rows, names, strict=True):
            if not name and first:
                row.cells.extend([""] * (len(table.header.columns) - len(row.cells)))
                for column in columns:
                    if row.cells[column.index] == "" and not column.of_a_line:
                        row.cells[column.index] = first.at(column.index)
            if name or (first and self._version(row)[1:] != self._version(first)[1:]):
                first = row
            if first and any(column.of_a_line for column in table.header.columns):
                self._block[row.number] = first.number

    def _is_operation(self, row: Row) -> bool:
        fields = ("work_centre", "operation", "sequence", *headers.ROUTING_TIMES)
        columns = (column for field in fields for column in self._table.columns.get(field, ()))
        return any(not is_empty(row.at(column.index)) for column in columns)

    def _is_current(self, row: Row) -> bool:
        retired = any(_is_retired(row, c) for c in self._table.columns.get("status", ()))
        start, end = self._day(row, "valid_from"), self._day(row, "valid_to")
        return not retired and (start or date.min) <= self._today <= (end or date.max)

    def _day(self, row: Row, field: str) -> date | None:
        if field not in self._dates:
            return None
        column, read = self._dates[field]
        if dates.is_blank(cell := row.at(column.index)):
            return None
        with in_column(column):
            day = read(cell)
        return date(day.year, day.month, day.day)

    def _version(self, row: Row) -> tuple[object, ...]:
        columns = (
            c for field in ("routing", "version") for c in self._table.columns.get(field, ())
        )
        return self._block.get(row.number), *(as_text(row.at(c.index)) for c in columns)

    def _chosen(self, versions: dict[str, list[list[Row]]]) -> dict[str, list[Row]]:
        chosen = {}
        marked: list[str] = []
        guessed: list[str] = []
        for product, routings in versions.items():
            best = max(map(self._standing, routings))
            rivals = [rows for rows in routings if self._standing(rows) == best]
            rows = max(rivals, key=lambda rows: _natural(self._table.text(rows[0], "version")))
            chosen[product] = self._in_sequence(rows)
            if len(set(map(self._work, routings))) > 1:
                told = f"{shown(product)} from row {rows[0].number}"
                (guessed if len(set(map(self._work, rivals))) > 1 else marked).append(told)
        if marked:
            self._account.note(
                f"Of several routings, took the released, default or newest: {listed(marked)}."
            )
        if guessed:
            self._account.warn(
                f"{self._table.path} has several routings for a product and marks none as the one "
                f"to use. Took the highest version, or else the first: {listed(guessed)}. "
                "To take another, export only that"
            )
        return chosen

    def _work(self, rows: Sequence[Row]) -> tuple[object, ...]:
        """Equal for routings that say the same, as those of one product's orders often do."""
        fields = ("sequence", "work_centre", "base_quantity", *headers.ROUTING_TIMES)
        columns = [column for field in fields for column in self._table.columns.get(field, ())]
        return tuple(row.at(column.index) for row in rows for column in columns)

    def _standing(self, rows: Sequence[Row]) -> tuple[bool, bool, date]:
        table = self._table
        released = not any(_is_unreleased(rows[0], c) for c in table.columns.get("status", ()))
        since = max(self._day(row, "valid_from") or date.min for row in rows)
        return released, is_yes(table.text(rows[0], "default")), since

    def _in_sequence(self, rows: Sequence[Row]) -> list[Row]:
        """Rows with one number keep the file's sequence, but a later change replaces an earlier."""
        texts = {row.number: self._table.text(row, "sequence") for row in rows}
        since = {row.number: self._day(row, "valid_from") or date.min for row in rows}
        newest: dict[str, date] = {}
        for number, text in texts.items():
            newest[text] = max(newest.get(text, date.min), since[number])
        if not all(texts.values()):
            return list(rows)
        current = [row for row in rows if since[row.number] == newest[texts[row.number]]]
        return sorted(current, key=lambda row: _natural(texts[row.number]))


def _natural(text: str) -> list[tuple[Decimal, str]]:
    """20 comes before 100, and V9 before V10."""
    if (number := any_number(text)) is not None:
        return [(number, "")]
    return [
        (Decimal(digits or 0), rest) for digits, rest in re.findall(r"(\d*)(\D*)", text.lower())
    ]


def _is_retired(row: Row, column: Column) -> bool:
    cell = row.at(column.index)
    if column.key in ("active", "isactive"):
        return cell != "" and is_no(cell)
    if column.key in _RETIRED:
        return not is_no(cell)
    return folded(as_text(cell)) in _RETIRED or (column.key, as_text(cell)) == ("docstatus", "2")


def _is_unreleased(row: Row, column: Column) -> bool:
    text = as_text(row.at(column.index))
    return folded(text) in _UNRELEASED or (column.key, text) == ("docstatus", "0")
