"""Finding the table of orders in a file: the sheet, the header, and the rows that are orders."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.orders.cells import MAX_CELLS, MAX_ROWS, Row, Sheet, as_text, folded
from retakt_worker.importing.orders.columns import Column, Header, best_header, choose_columns
from retakt_worker.importing.orders.csv_sheet import csv_sheet
from retakt_worker.importing.orders.headers import HEADER_ROWS, of_a_line
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.text import MIB, read_bytes

MAX_BYTES = 64 * MIB
MAX_COLUMNS = 16_384
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ORDER_SHEETS = {"orders", "openorders", "salesorder", "salesorders", "demand", "orderbook"}


@dataclass
class Table:
    sheet: Sheet
    header: Header
    columns: dict[str, list[Column]]
    rows: list[Row]
    """Those below the header that are not empty."""
    code_page: str | None
    """Set if it was guessed."""
    other_sheets: list[str]
    """Those that have the columns of orders too."""

    def text(self, row: Row, field: str) -> str:
        """The field's first column as text."""
        return as_text(row.at(self.columns[field][0].index)) if field in self.columns else ""

    def overlong_rows(self) -> set[int]:
        """CSV rows whose cells have shifted, as when `1,400` is not quoted."""
        if self.sheet.name is not None or not self.rows:
            return set()
        width = len(self.header.row.cells)
        lengths = (len(row.cells) for row in self.rows if not any(row.cells[width:]))
        usual = max([width, *(length for length, _ in Counter(lengths).most_common(1))])
        return {row.number for row in self.rows if len(row.cells) > usual or any(row.cells[width:])}


def read_table(path: Path, options: ReadOptions, products: Collection[str]) -> Table:
    raw, code_page = read_bytes(path, MAX_BYTES), None
    if raw.startswith(_OLD_EXCEL):
        raise UserError(
            f"{path}: this is an old .xls file or has a password; save it as plain XLSX"
        )
    if raw.startswith(b"PK\3\4"):
        from retakt_worker.importing.orders.xlsx_sheets import xlsx_sheets  # openpyxl loads slowly

        sheets = xlsx_sheets(raw, path)
    else:
        sheet, code_page = csv_sheet(raw, path, options.encoding, products)
        sheets = [sheet]
    (sheet, header), *others = _order_sheets(sheets, options, path)
    rows: list[Row] = []
    cells = 0
    for row in sheet.rows():
        cells += max(len(row.cells), len(header.columns))
        if len(rows) >= MAX_ROWS or cells > MAX_CELLS:
            raise UserError(
                f"{path}: it is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells"
            )
        if row.number > header.row.number:
            rows.append(row)
    columns = choose_columns(header, rows, products)
    # Columns named by letter may have no header at all.
    if all(re.match(r"\d", columns[field][0].name) for field in ("quantity", "due")):
        rows.insert(0, header.row)
    table = Table(sheet, header, columns, rows, code_page, [str(s.name) for s, _ in others])
    if of_a_line(columns["product"][0].name):
        _repeat_order_cells(table)
    return table


def _order_sheets(
    sheets: list[Sheet], options: ReadOptions, path: Path
) -> list[tuple[Sheet, Header]]:
    """The sheets that may hold orders; the one to read comes first."""
    names = [sheet.name for sheet in sheets if sheet.name is not None]
    if options.sheet is not None and names:
        wanted = options.sheet.strip().casefold()
        sheets = [sheet for sheet in sheets if str(sheet.name).strip().casefold() == wanted]
        if not sheets:
            raise UserError(f"{path}: no sheet {shown(options.sheet)}{nearest(wanted, names)}")
    else:
        sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    found = []
    for sheet in sheets:
        top = list(islice(sheet.rows(), HEADER_ROWS))
        if any(len(row.cells) > MAX_COLUMNS for row in top):
            raise UserError(f"{path}: a row has more than the limit of {MAX_COLUMNS:,} columns")
        if header := best_header(top, options.columns):
            found.append((sheet, header))
    if not found:
        raise UserError(f"{path}: the file is empty")
    complete = [pair for pair in found if not pair[1].missing()]
    if not complete:
        raise UserError(_no_header(path, *min(found, key=lambda pair: len(pair[1].missing()))))
    named = [pair for pair in complete if folded(pair[0].name or "") in _ORDER_SHEETS]
    if len(named or complete) > 1:
        listed = ", ".join(shown(sheet.name) for sheet, _ in complete)
        raise UserError(f"{path}: several sheets hold orders ({listed}); choose one with --sheet")
    return named + [pair for pair in complete if pair not in named]


def _no_header(path: Path, sheet: Sheet, header: Header) -> str:
    missing = header.missing()
    wanted = [f"{f} (as {shown(header.chosen[f])})" if f in header.chosen else f for f in missing]
    where = f"Row {header.row.number}" + (f" of sheet {shown(sheet.name)}" if sheet.name else "")
    named = [str(column) for column in header.columns if column.name]
    return (
        f"{path}: no column found for {', '.join(wanted)}.\n"
        f"{where} has: {', '.join(named[:60])}{', ...' if len(named) > 60 else ''}\n"
        f"Say which is which, by name or letter: {' '.join(f'--column {f}=NAME' for f in missing)}"
    )


def _repeat_order_cells(table: Table) -> None:
    """Where an order's cells stand only beside its first line, give them to its other lines."""
    own = [c.index for cs in table.columns.values() for c in cs if not of_a_line(c.name)]
    first = None
    for row in table.rows:
        if any(row.at(index) != "" for index in own):
            first = row
        elif first and table.text(row, "product"):
            row.cells.extend([""] * (len(table.header.columns) - len(row.cells)))
            for index in own:
                row.cells[index] = first.at(index)
