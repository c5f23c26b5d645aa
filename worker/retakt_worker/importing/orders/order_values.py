"""Reading a row's cells as the plain values that the mapping to an order takes."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from retakt_schemas.row_mapping import RowMapping
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.amount_columns import (
    Conversion,
    counts_stock_units,
    in_stock_units,
)
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.tables.account import Account, Faults, row_numbers
from retakt_worker.importing.tables.cells import Cell, Row, Unreadable, as_name, as_text, present
from retakt_worker.importing.tables.dates import is_blank
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.notation import Notation
from retakt_worker.importing.tables.table import Table

NO_DUE_DATE = "it is empty; for a date to use in its place, give --default-due YYYY-MM-DD"
_AMOUNTS = ("quantity", "delivered", "remaining", "factor")
_OPTIONAL = ("available", "weight", "max_periods")

Parser = Callable[[Cell], object]


def value_key(field: str, column: Column) -> str:
    """One column may be read twice, as a due date that is also a part of the id."""
    return f"{field} {column.index}"


class OrderValues:
    """Decides once for each column how it is written, then reads rows."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        conversion: Conversion,
        weights: Mapping[str, int],
        options: ReadOptions,
        account: Account,
    ) -> None:
        self._table, self._conversion, self._weights = table, conversion, weights
        self._notation = Notation(table, options, account)
        self._default_due = options.default_due
        amounts = [column for field in _AMOUNTS for column in table.columns.get(field, ())]
        cells = [row.at(column.index) for column in amounts for row in rows]
        self._number = self._notation.numbers(list(dict.fromkeys(amounts)), cells)
        in_stock = in_stock_units(table.header, table.columns["quantity"][0])
        self._other_unit = {
            (field, column)
            for field in ("delivered", "remaining")
            for column in table.columns.get(field, ())
            if counts_stock_units(table.header, column) != in_stock
        }
        self._dues = self._due_columns(rows, account)
        self._parsers: dict[str, Parser] = dict.fromkeys(("product", "customer_order"), as_name)
        self._parsers |= dict.fromkeys(_AMOUNTS, self._number)
        for field in filter(table.columns.__contains__, _OPTIONAL):
            self._add_optional(field, rows, account)

    def mapping(self, statuses: RowMapping) -> RowMapping:
        columns = {
            field: tuple(value_key(field, column) for column in self._table.columns[field])
            for field in ("order_id", *self._parsers)
            if field in self._table.columns
        }
        columns = {"order_id": ("order_id",)} | columns | {"due": ("due",)}
        return statuses.model_copy(update={"columns": columns, "weights": self._weights})

    def read(self, row: Row) -> tuple[dict[str, object], Faults]:
        """The values that the row gives, but for its id, and the faults of its cells."""
        values: dict[str, object] = {}
        faults: Faults = []
        for field, parser in self._parsers.items():
            for column in self._table.columns.get(field, ()):
                cell = row.at(column.index)
                empty = is_blank(cell) if field == "available" else cell == ""
                if empty and field not in headers.REQUIRED:
                    continue
                try:
                    value = parser(present(cell))
                    if (field, column) in self._other_unit and isinstance(value, Decimal):
                        value *= self._scale(row, column)
                    values[value_key(field, column)] = value
                except ValueError as error:
                    faults.append((column, str(error)))
        values["due"] = self._due(row, faults)
        return values, sorted(faults, key=lambda fault: fault[0].index)

    def _add_optional(self, field: str, rows: Sequence[Row], account: Account) -> None:
        column = self._table.columns[field][0]
        cells = [row.at(column.index) for row in rows]
        parser: Parser
        if field == "available":
            parser = self._notation.dates(column, cells)
        elif field == "weight" and self._weights:
            parser = as_text
        else:
            parser = self._notation.numbers([column], cells)
        if field in self._table.header.chosen or _mostly_readable(parser, cells):
            self._parsers[field] = parser
        else:
            # "Weight" may be kilograms, and "Available" stock.
            account.note(f"Column {column} is not used: its values do not fit {field}.")
            del self._table.columns[field]

    def _due_columns(
        self, rows: Sequence[Row], account: Account
    ) -> list[tuple[Column, Callable[[Cell], date]]]:
        """The due date's own column, then those that stand in where it is empty."""
        table = self._table
        dues: list[tuple[Column, Callable[[Cell], date]]] = []
        named = table.columns.get("due", [])
        for column in dict.fromkeys([*named, *table.unused(table.header.inferred("due"))]):
            dated = [row for row in rows if not is_blank(row.at(column.index))]
            if dated or not dues:
                cells = [row.at(column.index) for row in dated]
                dues.append((column, self._notation.dates(column, cells)))
            if dated and dues[1:]:
                account.note(
                    f"With no date in {dues[0][0]}, due on {column}: {row_numbers(dated)}."
                )
            rows = [row for row in rows if is_blank(row.at(column.index))]
        if rows and self._default_due:
            account.note(f"With no date, due on {self._default_due}: {row_numbers(rows)}.")
        return dues

    def _due(self, row: Row, faults: Faults) -> date | None:
        for column, parser in self._dues:
            if not is_blank(cell := row.at(column.index)):
                try:
                    return parser(present(cell))
                except ValueError as error:
                    faults.append((column, str(error)))
                    return None
        if not self._default_due:
            faults.append((self._dues[0][0], NO_DUE_DATE))
        return self._default_due

    def _scale(self, row: Row, column: Column) -> Decimal:
        """What turns this column's units into those of the quantity."""
        header, (factor, stock, ordered) = self._table.header, self._conversion
        ratio = Decimal(1)
        if factor and row.at(factor.index) != "":
            ratio = self._number(row.at(factor.index)) or ratio
        elif stock and ordered and (units := self._number(row.at(ordered.index))):
            ratio = self._number(row.at(stock.index)) / units or ratio
        return 1 / ratio if counts_stock_units(header, column) else ratio


def _mostly_readable(parser: Parser, cells: list[Cell]) -> bool:
    balance = 0
    for cell in cells:
        try:
            if cell != "":
                value = 1 if isinstance(cell, Unreadable) else parser(cell)
                balance += -1 if isinstance(value, Decimal) and value % 1 else bool(value)
        except (ValueError, ArithmeticError):
            balance -= not is_blank(cell)
    return balance >= 0
