"""Reading a row's cells as the fields of an order."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from retakt_worker.importing.orders import dates, numbers
from retakt_worker.importing.orders.cells import Cell, Row, Unreadable, as_name, present
from retakt_worker.importing.orders.columns import Column
from retakt_worker.importing.orders.headers import REQUIRED
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.table import Table

_DATES = ("due", "available")
_NUMBERS = ("quantity", "weight", "max_periods")
_SAMPLE_ROWS = 2_000

Parser = Callable[[Cell], object]


class AmbiguousColumnError(Exception):
    """The message names the column, a value with its two readings, and the option."""


class Fields:
    """Decides once for each column how it is written, then reads rows."""

    def __init__(self, table: Table, rows: list[Row], options: ReadOptions) -> None:
        self._table, self._options = table, options
        self.notes: list[str] = []
        self._parsers: dict[str, Parser] = {}
        for field, (column, *_) in list(table.columns.items()):
            if field in ("order_id", "status"):
                continue
            parser = self._parser(field, column, rows)
            guessed = field not in REQUIRED and field not in options.columns
            if guessed and not _mostly_readable(parser, [row.at(column.index) for row in rows]):
                # "Weight" may be kilograms, and "Available" stock.
                self.notes.append(f"Column {column} is not used: its values do not fit {field}.")
                del table.columns[field]
            else:
                self._parsers[field] = parser

    def read(self, row: Row) -> tuple[dict[str, object], list[tuple[Column, str]]]:
        """The fields that the row gives, and the faults of its cells."""
        values: dict[str, object] = {}
        faults = []
        for field, parser in self._parsers.items():
            column = self._table.columns[field][0]
            cell = row.at(column.index)
            if field in REQUIRED or not (dates.is_blank(cell) if field in _DATES else cell == ""):
                try:
                    values[field] = parser(present(cell))
                except ValueError as error:
                    faults.append((column, str(error)))
        for column in self._table.columns.get("status", ()):
            if isinstance(cell := row.at(column.index), Unreadable):
                faults.append((column, cell.cause))
        return values, faults

    def _parser(self, field: str, column: Column, rows: list[Row]) -> Parser:
        if field not in _DATES + _NUMBERS:
            return as_name
        given = self._options.date_order if field in _DATES else self._options.decimal
        if not (form := given):
            cells, elsewhere = [row.at(column.index) for row in rows], self._elsewhere()
            try:
                if field in _DATES:
                    form, note = dates.date_order(cells, elsewhere)
                else:
                    form, note = numbers.decimal_mark(cells, elsewhere, self._table.sheet.separator)
            except ValueError as error:
                raise AmbiguousColumnError(f"column {column}: {error}") from None
            if note:
                self.notes.append(f"In column {column}, {note}.")
        if field in _DATES:
            return cache(partial(dates.read_date, order=form, epoch=self._table.sheet.epoch))
        return cache(partial(numbers.whole_number, decimal=form))

    def _elsewhere(self) -> Iterator[Cell]:
        """Closed rows and other columns are written the same way, but names give no clue."""
        columns = self._table.columns
        names = {c.index for field in ("order_id", "product") for c in columns.get(field, ())}
        for row in self._table.rows[:_SAMPLE_ROWS]:
            yield from (cell for index, cell in enumerate(row.cells) if index not in names)


def _mostly_readable(parser: Parser, cells: list[Cell]) -> bool:
    balance = 0
    for cell in cells:
        try:
            balance += cell != "" and (isinstance(cell, Unreadable) or bool(parser(cell)))
        except ValueError:
            balance -= not dates.is_blank(cell)
    return balance >= 0
