"""Warning of columns that are not used and may matter, judged by their headers and values."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import combinations

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders import units
from retakt_worker.importing.orders.amount_columns import amount, in_stock_units
from retakt_worker.importing.orders.order_columns import is_of_a_part
from retakt_worker.importing.orders.priorities import looks_like_priority, priority_advice
from retakt_worker.importing.orders.status_words import ending, is_surely_open
from retakt_worker.importing.tables.account import quoted
from retakt_worker.importing.tables.cells import Row, as_text, is_no, is_yes
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_MOST_COLUMNS = 300
_MOST_PAIRED = 30
_MOST_STATUSES = 25
_STATUS = re.compile(r"stat(us|ut|e$|o$|$)|estado|zustand|^stan$|stage$|phase$")
_OTHER_STATUS = re.compile(
    r"invoic|bill|pay|credit|tax|atp|avail|component|material|ship(to|ping)s"
)
_STOPPED = re.compile(
    r"cancel|void|delet|reject|storn|annul|anul|hold$|block|closed|stopped|^inact"
)
_DONE = re.compile(
    r"deliv|ship|fulf|produced|made|compl|done|finish|dispat|despat|sent|issued|invoiced|receiv"
    r"|confirm|yield|liefer|fertig|livr|entreg"
)
_OPEN = re.compile(r"open|remain|outstand|left|balance|pending|offen|^rest|backlog|backorder|^to")
_NOT_UNITS = re.compile(
    r"amount|price|value|cost|total$|tax|vat|disc|margin|rate|weight|volume|date|day|week|time|hour"
    r"|line|pos|seq|no$|number|id$|code|zip|stock|hand|avail|reserv|alloc|scrap|rev|version|toler"
)


class UnusedColumns:
    def __init__(self, table: Table, rows: Sequence[Row], used: Collection[Column]) -> None:
        """`rows` are those that are planned; `used` has columns that serve no field."""
        self._table, self._rows = table, rows
        # A field that the user has turned off is not asked about again.
        self._off = {field for field, columns in table.header.chosen.items() if not columns}
        columns = table.unused(table.header.columns[:_MOST_COLUMNS])
        self._columns = [c for c in columns if c not in used and not is_of_a_part(c)]

    def warnings(self) -> Iterator[str]:
        for column in self._columns:
            values = {as_text(row.at(column.index)) for row in self._rows}
            judges = (self._stop, self._status, self._priority, self._progress, self._unit)
            found = (judge(column, values) for judge in judges if values - {""})
            if doubt := next(filter(None, found), None):
                yield f"column {column} is not used, but looks like {doubt}"

    def _option(self, name: str, text: str) -> str:
        return f"{name} {shlex.quote(text)}"

    def _choice(self, field: str, column: Column) -> str:
        names = [*self._table.columns.get(field, ()), column]
        several = field in ("status", "delivered") and len(names) > 1
        name = "+".join(c.letter for c in names) if several else self._reference(column)
        return self._option("--column", f"{field}={name}")

    def _reference(self, column: Column) -> str:
        return self._table.header.reference(column)

    def _stop(self, column: Column, values: set[str]) -> str | None:
        if column.key in ("active", "isactive", "openline", "openorder", "open"):
            marks = sorted(value for value in values if value and is_no(value))
            marks = marks if all(is_no(value) or is_yes(value) for value in values) else []
        else:
            marks = sorted(v for v in values if not is_no(v)) if _STOPPED.search(column.key) else []
        if not marks or "status" in self._off:
            return None
        if re.search("qty|quantity|menge", column.key):
            option = "--column remaining=NAME"
            return (
                None
                if "remaining" in self._table.columns
                else (f"cancelled units. To plan only the rest, name the open units with {option}")
            )
        option = self._option("--closed", f"{self._reference(column)}={marks[0]}")
        return f"a cancellation or a hold ({quoted(marks, 3)}). To leave rows out, give {option}"

    def _status(self, column: Column, values: set[str]) -> str | None:
        values = values - {""}
        if "status" in self._off or len(values) > _MOST_STATUSES:
            return None
        endings = {ending(v) or (v in ("VO", "CL") and "CO" in values) for v in values}
        if _OTHER_STATUS.search(column.key):
            likely = "cancelled" in endings
        else:
            named = bool(_STATUS.search(column.key)) and not all(map(is_surely_open, values))
            likely = any(endings) or (named and len(values) > 1)
        if not likely:
            return None
        return (
            f"a status ({quoted(sorted(values), 5)}). To use it, give "
            f"{self._choice('status', column)}, and --open or --closed for its codes"
        )

    def _priority(self, column: Column, values: set[str]) -> str | None:
        if "weight" in self._off or "weight" in self._table.columns or len(values) < 2:
            return None
        if not looks_like_priority(column, values):
            return None
        advice = priority_advice(self._table, column, values)
        return f"a priority ({quoted(sorted(values - {''}), 5)}). {advice}"

    def _progress(self, column: Column, values: set[str]) -> str | None:
        key, table = column.key, self._table
        if "delivered" in self._off or table.columns["quantity"] == table.columns.get("remaining"):
            return None
        if key.endswith("percent") or key.startswith("per"):
            begun = _DONE.search(key) and any(amount(row, column) for row in self._rows)
            if not begun or not {"delivered", "remaining"}.isdisjoint(table.columns):
                return None
            return "a share that is done. Export the units, and give --column delivered=NAME"
        if _DONE.search(key) and all(is_no(v) or (is_yes(v) and v != "1") for v in values):
            mark = min(filter(is_yes, values), default=None)
            closes = mark and re.search("delivered$|shipped$|complete|done|finished", key)
            option = self._option("--closed", f"{self._reference(column)}={mark}")
            return (
                f"a mark of what is done. To leave those rows out, give {option}"
                if closes
                else None
            )
        if column not in self._parts or self._is_promise(column):
            return None
        done, left = self._choice("delivered", column), self._choice("remaining", column)
        pairs = [(row, amount(row, column)) for row in self._rows if row.at(column.index) != ""]
        if _OPEN.search(key):
            more = any(self._quantity(row) - units > self._done(row) for row, units in pairs)
            return f"units that are still open. To plan only those, give {left}" if more else None
        if not any(units > self._done(row) for row, units in pairs):
            return None
        if _DONE.search(key):
            return f"units that are done. To plan only the rest, give {done}"
        if "delivered" in table.columns or "remaining" in table.columns:
            return None
        # Under an unknown header: it is nothing for some orders, or makes up the quantity.
        idle = len(pairs) < len(self._rows) or not all(units for _, units in pairs)
        if (idle and any(units > 1 for _, units in pairs)) or column in self._complements:
            return f"units that are done ({done}) or still open ({left})"
        return None

    def _unit(self, column: Column, values: set[str]) -> str | None:
        if "unit" in self._off or "unit" in self._table.columns or units.is_converted(self._table):
            return None
        if "weight" in column.key or not all(map(units.is_unit, values - {""})):
            return None
        if not (mixed := units.mixed_units(self._table, self._rows, [column])):
            return None
        return (
            f"a unit, with {mixed[0]}. Export the quantity in one unit, or name the column of "
            "stock units in each with --column factor=NAME"
        )

    def _is_promise(self, column: Column) -> bool:
        ids = self._table.columns.get("order_id", [])[:1]
        return "confirm" in column.key and any(c.key in headers.SALES_ORDERS for c in ids)

    @cached_property
    def _parts(self) -> list[Column]:
        """The columns whose numbers could be a part of each row's quantity."""

        def fits(column: Column, row: Row) -> bool:
            cell, most = row.at(column.index), self._quantity(row)
            most *= Decimal("1.2") if _DONE.search(column.key) else 1  # delivered in excess
            return cell == "" or ((units := any_number(cell)) is not None and 0 <= units <= most)

        header, known = self._table.header, headers.WHOLE_QUANTITIES
        return [
            column
            for column in self._columns
            if not (_NOT_UNITS.search(column.key) and not re.search("qty|quantity", column.key))
            and not re.search("stock|hand|avail|reserv|alloc|scrap", column.key)
            and column.key not in known
            and not in_stock_units(header, column)
            and all(fits(column, row) for row in self._rows)
        ]

    @cached_property
    def _complements(self) -> set[Column]:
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
