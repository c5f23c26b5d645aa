"""Telling which unused columns may count units that are done, or that are still open."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import combinations

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import amount, in_stock_units, order_kind
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.tables.cells import Row
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_MOST_PAIRED = 30
_EXCESS = Decimal("1.2")
_DONE = re.compile(
    r"deliv|ship|fulf|produced|made|compl|done|finish|dispat|despat|sent|output|yield|actual|confirm"
    r"|receiv|geliefer|fertig|livr|entreg|consegn|lever|dodan|отгруж|已发|已交|完成|出荷"
)
_OPEN = re.compile(r"open|remain|outstand|left|balance|pending|offen|^rest|backlog|未交|未发|残")
# These say less than a column of delivered or open units does, and matter only where there is none.
_PERHAPS_DONE = re.compile(r"invoiced|billed|issued|picked|packed|fakturiert")
_PERHAPS_OPEN = re.compile(r"backorder|to(ship|deliv|invoic|bill|make|do|go)|zuliefer|unbilled")
_COUNT = re.compile(r"qty|quantity|menge")
_MEASURES = re.compile(
    r"price|preis|prix|precio|cost|tax|vat$|disc|rabat|margin|rate$|weight|gewicht|volume|(?<!to)date"
    r"|day|week|time|hour|toler|^age|shipping$|freight|fee|charge|size|length|width|height"
)
# Unless the header also says done or open.
_OTHER_NUMBERS = re.compile(
    r"amount|value|total|line|pos|seq|\bn[or]\b|num|id$|code|zip|rev|version|level|count$|prio|rank"
    r"|type|plant|site|warehouse|shift|operation"
)
_OTHER_UNITS = re.compile(
    r"stock$|stockq|hand|avail|reserv|alloc|commit|scrap|loss|reject|return|buildable|start|batch"
    r"|lot|bestand|^min|^max|forecast"
)


class UnusedAmounts:
    def __init__(self, table: Table, rows: Sequence[Row], columns: Sequence[Column]) -> None:
        self._table, self._rows, self._columns = table, rows, columns
        self._told = not {"delivered", "remaining"}.isdisjoint(table.columns)

    def doubt(self, column: Column, values: set[str]) -> str | None:
        """What the column looks like, and the option that would use it."""
        key, table = column.key, self._table
        if table.columns["quantity"] == table.columns.get("remaining"):
            return None
        if key.endswith(("percent", "pct", "progress")) or key.startswith(("per", "pct")):
            is_share = _DONE.search(key) or key.startswith("progress")
            if self._told or not is_share or not any(any_number(v.rstrip("%")) for v in values):
                return None
            return "a share that is done. Export the units, and give --column delivered=NAME"
        if column not in self._parts or ("confirm" in key and order_kind(table) == "sales"):
            return None
        if self._told and (_PERHAPS_DONE.search(key) or _PERHAPS_OPEN.search(key)):
            return None
        return self._doubt_units(column)

    def _doubt_units(self, column: Column) -> str | None:
        key, table = column.key, self._table
        done, left = (column_option(table, field, column) for field in ("delivered", "remaining"))
        pairs = [(row, amount(row, column)) for row in self._rows if row.at(column.index) != ""]
        if _OPEN.search(key) or _PERHAPS_OPEN.search(key):
            more = any(self._quantity(row) - units > self._done(row) for row, units in pairs)
            if more and any(units for _, units in pairs) and "remaining" not in table.columns:
                return f"units that are still open. To plan only those, give {left}"
            return None
        if not any(units > self._done(row) for row, units in pairs):
            return None
        if _DONE.search(key) or _PERHAPS_DONE.search(key):
            return f"units that are done. To plan only the rest, give {done}"
        if self._told or not self._looks_like_progress(column, pairs):
            return None
        return f"units that are done ({done}) or still open ({left})"

    def _looks_like_progress(self, column: Column, pairs: Sequence[tuple[Row, Decimal]]) -> bool:
        """Under an unknown header: it is nothing or all of some orders, and a part of others."""
        untouched = len(pairs) < len(self._rows) or any(
            units in (0, self._quantity(row)) for row, units in pairs
        )
        begun = any(units > 1 for _, units in pairs)
        copy = all(units == self._quantity(row) for row, units in pairs)
        if copy and len(pairs) == len(self._rows):
            return False
        return (untouched and begun) or column in self._complements

    @cached_property
    def _parts(self) -> list[Column]:
        """The columns whose numbers could be a part of each row's quantity."""

        def fits(column: Column) -> bool:
            named = bool(_DONE.search(column.key))
            for row in self._rows:
                if (cell := row.at(column.index)) == "":
                    continue
                units = any_number(cell)
                if units is None or units < 0 or (units % 1 and not named):
                    return False
                # More than was ordered may be delivered.
                most = self._quantity(row) * (_EXCESS if named else 1)
                if units > most and not (named and _COUNT.search(column.key)):
                    return False
            return True

        return [
            column
            for column in self._columns
            if _may_count_units(column)
            and column.key not in headers.WHOLE_QUANTITIES
            and not in_stock_units(self._table.header, column)
            and fits(column)
        ]

    @cached_property
    def _complements(self) -> set[Column]:
        """Those that make up the quantity with another."""
        return {
            column
            for pair in combinations(self._parts[:_MOST_PAIRED], 2)
            if all(sum(amount(r, c) for c in pair) == self._quantity(r) for r in self._rows)
            for column in pair
        }

    def _quantity(self, row: Row) -> Decimal:
        return amount(row, self._table.columns["quantity"][0])

    def _done(self, row: Row) -> Decimal:
        columns = self._table.columns
        left = [self._quantity(row) - amount(row, c) for c in columns.get("remaining", ())]
        return max([Decimal(), *left, *(amount(row, c) for c in columns.get("delivered", ()))])


def _may_count_units(column: Column) -> bool:
    key = column.key
    if _OTHER_UNITS.search(key) or (_MEASURES.search(key) and not _COUNT.search(key)):
        return False
    named = any(pattern.search(key) for pattern in (_COUNT, _DONE, _OPEN))
    return named or not _OTHER_NUMBERS.search(_words(column))


def _words(column: Column) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column.name).lower().rstrip(".")
