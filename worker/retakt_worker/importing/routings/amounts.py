"""The names, numbers and clock times in a routing's or work centre's cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from retakt_schemas.fields import MAX_TEXT, shown
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.exports import ZERO
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Cell, Row, as_name, as_text, present
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.notation import Notation
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table
from retakt_worker.importing.tables.table_options import TableOptions

_CLOCK = re.compile(r"(?:(\d{1,4}) (?:days?,? )?)?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")
_SUFFIXED = re.compile(r"([-+]?[\d.,' ]*\d) ?([^\W\d_][^\d]*|%)")
_NOTHING = ("", "-", "\u2013", "\u2014", "n/a", "null", "none", "false")
_LARGEST = 10**9


class CellError(ValueError):
    def __init__(self, column: Column, cause: object) -> None:
        super().__init__(str(cause))
        self.column = column


@contextmanager
def in_column(column: Column) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise CellError(column, error) from None


def checked_name(row: Row, column: Column) -> str:
    with in_column(column):
        name = as_name(present(row.at(column.index)))
        if len(name) > MAX_TEXT:
            raise ValueError(f"it is longer than the limit of {MAX_TEXT} characters")
    return name


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def holds_amounts(table: Table, column: Column) -> bool:
    """Tells `Machine` with times in it from `Machine` with names."""
    cells = [cell for row in table.rows if not is_empty(cell := row.at(column.index))]
    return 0 < len(cells) <= 2 * sum(map(_is_amount, cells))


def is_all_zero(rows: Sequence[Row], column: Column) -> bool:
    return not any(re.search("[1-9]", as_text(row.at(column.index))) for row in rows)


def clock_seconds(cell: Cell) -> Decimal | None:
    """Of `7:30` or `7:30:00`, and `2 days, 7:30:00` as a workbook or frePPLe gives it."""
    if not (clock := _CLOCK.fullmatch(as_text(cell))):
        return None
    days, hours, minutes, seconds = (Decimal(part or 0) for part in clock.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def _is_amount(cell: Cell) -> bool:
    return any_number(split_unit(cell)[0]) is not None or clock_seconds(cell) is not None


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """`30 min` as a number and a unit."""
    found = _SUFFIXED.fullmatch(cell) if isinstance(cell, str) else None
    return (
        (found[1], found[2])
        if found and (found[2] == "%" or time_units.unit_of(found[2]))
        else (cell, "")
    )


class Amounts:
    """The numbers in the columns of `fields`, which share one decimal mark."""

    def __init__(
        self, table: Table, fields: Sequence[str], options: TableOptions, account: Account
    ) -> None:
        columns = [column for field in fields for column in table.columns.get(field, ())]
        cells = [split_unit(row.at(column.index))[0] for column in columns for row in table.rows]
        self._parse: Callable[[Cell], Decimal] = Notation(table, options, account).numbers(
            columns, cells
        )

    def at(self, row: Row, column: Column) -> Decimal:
        """0 for an empty cell."""
        if is_empty(cell := row.at(column.index)):
            return ZERO
        with in_column(column):
            amount = self._parse(split_unit(present(cell))[0])
            if amount < 0:
                raise ValueError(f"{shown(cell)} is negative")
            if amount > _LARGEST or 0 < amount * _LARGEST < 1:
                raise ValueError(f"{shown(cell)} is out of range")
        return amount
