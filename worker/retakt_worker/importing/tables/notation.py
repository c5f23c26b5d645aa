"""Deciding, once for each column, how its dates or numbers are written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial

from retakt_worker.errors import UserError
from retakt_worker.importing.tables import dates, numbers
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Cell
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.terminal import safe

_SAMPLE_ROWS = 2_000
_NAMES = ("order_id", "product", "stage", "routing")
_DECIMAL_MARKS = {"point": ".", "comma": ","}


class Notation:
    """A guess is noted. Where the file gives no clue, the error names the option."""

    def __init__(self, table: Table, options: TableOptions, account: Account) -> None:
        self._table, self._options, self._account = table, options, account

    def dates(self, column: Column, cells: Sequence[Cell]) -> Callable[[Cell], date]:
        order = self._options.date_order or self._inferred([column], dates.date_order, cells)
        return cache(partial(dates.read_date, order=order, epoch=self._table.sheet.epoch))

    def numbers(
        self, columns: Sequence[Column], cells: Sequence[Cell]
    ) -> Callable[[Cell], Decimal]:
        """Columns that are given together share their decimal mark."""
        infer = partial(numbers.decimal_mark, separator=self._table.sheet.separator)
        mark = _DECIMAL_MARKS.get(self._options.decimal or "")
        return cache(partial(numbers.number, decimal=mark or self._inferred(columns, infer, cells)))

    def _inferred(
        self,
        columns: Sequence[Column],
        infer: Callable[[Sequence[Cell], Iterable[Cell]], tuple[str, str | None]],
        cells: Sequence[Cell],
    ) -> str:
        where = f"column{'s' if columns[1:] else ''} {', '.join(map(str, columns))}"
        try:
            form, note = infer(cells, self._elsewhere())
        except ValueError as error:
            raise UserError(safe(f"{self._table.path}: {where}: {error}")) from None
        if note:
            self._account.note(f"In {where}, {note}.")
        return form

    def _elsewhere(self) -> Iterator[Cell]:
        """Rows that are left out and other columns are written alike, but names give no clue."""
        names = {c.index for field in _NAMES for c in self._table.columns.get(field, ())}
        for row in self._table.rows[:_SAMPLE_ROWS]:
            yield from (cell for index, cell in enumerate(row.cells) if index not in names)
