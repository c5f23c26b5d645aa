"""Telling which unused columns may count units that are done, or that are still open."""

import operator
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import amount, in_stock_units, order_kind
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.tables.cells import Row
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_EXCESS = Decimal("1.2")
_DONE = re.compile(
    r"deliv|ship|fulf|produced|made|compl|done|finish|dispat|despat|sent|output|yield|confirm"
    r"|receiv|geliefer|fertig|livr|entreg|consegn|lever|dodan|отгруж|已发|已交|完成|出荷"
)
_OPEN = re.compile(r"open|remain|outstand|left|balance|pending|offen|^rest|backlog|未交|未发|残")
# These say less than a column of delivered or open units does, and matter only where there is none.
_PERHAPS_DONE = re.compile(r"actual|invoiced|billed|issued|picked|packed|fakturiert")
_PERHAPS_OPEN = re.compile(
    r"backorder|to(ship|fulf|deliv|invoic|bill|make|do|go)|zuliefer|unbilled"
)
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


class _Count(NamedTuple):
    """One row's cell, beside its quantity and what is known to be done."""

    units: Decimal
    quantity: Decimal
    done: Decimal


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
        if not _may_count_units(column) or in_stock_units(table.header, column):
            return None
        if "confirm" in key and order_kind(table) == "sales":
            return None
        is_perhaps = _PERHAPS_DONE.search(key) or _PERHAPS_OPEN.search(key)
        if self._told and (is_perhaps or not (_DONE.search(key) or _OPEN.search(key))):
            return None
        return self._doubt_units(column) if self._is_part(column) else None

    def _doubt_units(self, column: Column) -> str | None:
        key, table = column.key, self._table
        done, left = (column_option(table, field, column) for field in ("delivered", "remaining"))
        counts = [
            _Count(amount(row, column), quantity, known)
            for row, quantity, known in zip(self._rows, self._quantities, self._done, strict=True)
            if row.at(column.index) != ""
        ]
        most = max(count.units for count in counts)
        if _OPEN.search(key) or _PERHAPS_OPEN.search(key):
            more = any(quantity - units > known for units, quantity, known in counts)
            # Nothing may be on back order, or unpaid, and ones and zeros are a flag.
            is_count = most > 1 or (not most and re.search("remain|open|left", key))
            if more and is_count and "remaining" not in table.columns:
                return f"units that are still open. To plan only those, give {left}"
            return None
        if not any(count.units > count.done for count in counts):
            return None
        if _DONE.search(key) or (_PERHAPS_DONE.search(key) and (most > 1 or _COUNT.search(key))):
            return f"units that are done. To plan only the rest, give {done}"
        if self._looks_like_progress(column, counts):
            return f"units that are done ({done}) or still open ({left})"
        return None

    def _looks_like_progress(self, column: Column, counts: Sequence[_Count]) -> bool:
        """Under an unknown header: it is nothing or all of some orders, and a part of others."""
        has_blanks = len(counts) < len(self._rows)
        if not has_blanks and all(count.units == count.quantity for count in counts):
            return False
        untouched = has_blanks or any(count.units in (0, count.quantity) for count in counts)
        return (untouched and any(count.units > 1 for count in counts)) or any(
            self._makes_up(column, other) for other in self._columns if other != column
        )

    def _is_part(self, column: Column) -> bool:
        """Whether its numbers could be a part of each row's quantity."""
        named = bool(_DONE.search(column.key))
        # More than was ordered may be delivered.
        share = None if named and _COUNT.search(column.key) else _EXCESS if named else 1
        for row, quantity in zip(self._rows, self._quantities, strict=True):
            if (cell := row.at(column.index)) == "":
                continue
            units = any_number(cell)
            if units is None or units < 0 or (units % 1 and not named):
                return False
            if share and units > quantity * share:
                return False
        return True

    def _makes_up(self, column: Column, other: Column) -> bool:
        sums = (amount(row, column) + amount(row, other) for row in self._rows)
        return _may_count_units(other) and all(map(operator.eq, sums, self._quantities))

    @cached_property
    def _quantities(self) -> list[Decimal]:
        return [amount(row, self._table.columns["quantity"][0]) for row in self._rows]

    @cached_property
    def _done(self) -> list[Decimal]:
        """By row, what the columns in use count as done."""
        left, done = (self._table.columns.get(field, ()) for field in ("remaining", "delivered"))
        return [
            max(
                [
                    Decimal(),
                    *(whole - amount(row, c) for c in left),
                    *(amount(row, c) for c in done),
                ]
            )
            for row, whole in zip(self._rows, self._quantities, strict=True)
        ]


def _may_count_units(column: Column) -> bool:
    key = column.key
    if key in headers.WHOLE_QUANTITIES:
        return False
    if _OTHER_UNITS.search(key) or (_MEASURES.search(key) and not _COUNT.search(key)):
        return False
    if _COUNT.search(key):
        return True
    words = _words(column)
    if _DONE.search(key) or _OPEN.search(key):
        return not re.search(r" (number|no|nr|id|code|line|type|method)$", words)
    return not _OTHER_NUMBERS.search(words)


def _words(column: Column) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column.name).lower().rstrip(".")
