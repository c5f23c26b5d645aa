"""Finding a table in a file: the sheet, the header and the rows."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.tables.cells import MAX_CELLS, MAX_ROWS, Row, Sheet, as_text, folded
from retakt_worker.importing.tables.csv_sheet import csv_sheet
from retakt_worker.importing.tables.header import (
    HEADER_ROWS,
    Column,
    Header,
    TableKind,
    best_header,
)
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.text import MIB, read_bytes

MAX_BYTES = 64 * MIB
MAX_COLUMNS = 16_384
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass
class Table:
    path: Path
    sheet: Sheet
    header: Header
    rows: list[Row]
    """Those below the header that are not empty."""
    code_page: str | None
    """Set if it was guessed."""
    other_sheets: list[str]
    """Those that have the same kind of columns."""
    columns: dict[str, list[Column]] = field(default_factory=dict)
    """By field, the columns that its reader has settled on. No list is empty."""

    def text(self, row: Row, field: str) -> str:
        """The field's first column as text."""
        return as_text(row.at(self.columns[field][0].index)) if field in self.columns else ""

    def use(self, field: str, columns: Iterable[Column]) -> None:
        if settled := list(columns):
            self.columns[field] = settled
        else:
            self.columns.pop(field, None)

    def unused(self, columns: Iterable[Column]) -> list[Column]:
        """Those that no field has taken and that are not empty throughout."""
        taken = {column for used in self.columns.values() for column in used}
        free = (column for column in columns if column not in taken)
        return [column for column in free if any(row.at(column.index) != "" for row in self.rows)]

    def choices(self) -> dict[str, tuple[str, ...]]:
        """By field, what to call its columns; none, where the user has turned it off."""
        return {
            name: tuple(map(self.header.reference, self.columns.get(name, ())))
            for name in self.header.kind.names
            if name in self.columns or self.header.chosen.get(name) == []
        }

    def overlong_rows(self) -> set[int]:
        """CSV rows whose cells have shifted, as when `1,400` is not quoted."""
        if self.sheet.name is not None or not self.rows:
            return set()
        width = len(self.header.row.cells)
        lengths = (len(row.cells) for row in self.rows if not any(row.cells[width:]))
        usual = max([width, *(length for length, _ in Counter(lengths).most_common(1))])
        return {row.number for row in self.rows if len(row.cells) > usual or any(row.cells[width:])}

    def repeat_document_cells(self, line_field: str) -> None:
        """Where a document's cells stand only beside its first line, give them to the others."""
        if not self.columns[line_field][0].of_a_line:
            return
        own = [c.index for used in self.columns.values() for c in used if not c.of_a_line]
        rest = [c.index for c in self.header.columns if not c.of_a_line]
        first = None
        for row in self.rows:
            # Shopify repeats the document's name on each line, and nothing else.
            if any(row.at(index) not in ("", first.at(index) if first else "") for index in own):
                first = row
            elif first and any(row.at(c.index) != "" for c in self.header.columns if c.of_a_line):
                row.cells.extend([""] * (len(self.header.columns) - len(row.cells)))
                for index in rest:
                    if row.cells[index] == "":
                        row.cells[index] = first.at(index)


class NoSuchTableError(UserError):
    """No sheet has the columns that this kind of table needs."""

    def __init__(self, message: str, missing: list[str]) -> None:
        super().__init__(message)
        self.missing = missing


def read_table(path: Path, kind: TableKind, options: TableOptions, names: Collection[str]) -> Table:
    """`names` are those that its cells are likely to hold; they help to tell a code page."""
    raw, code_page = read_bytes(path, MAX_BYTES), None
    if raw.startswith(_OLD_EXCEL):
        raise UserError(
            f"{path}: this is an old .xls file or has a password; save it as plain XLSX"
        )
    if raw.startswith(b"PK\3\4"):
        from retakt_worker.importing.tables.xlsx_sheets import xlsx_sheets  # openpyxl loads slowly

        sheets = xlsx_sheets(raw, path)
    else:
        headers = frozenset[str]().union(*kind.names.values())
        sheet, code_page = csv_sheet(raw, path, options.encoding, headers, names)
        sheets = [sheet]
    (sheet, header), *others = _fitting_sheets(sheets, kind, options, path)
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
    table = Table(path, sheet, header, rows, code_page, [str(other.name) for other, _ in others])
    for name, columns in header.chosen.items():
        table.use(name, columns)
    return table


def _fitting_sheets(
    sheets: list[Sheet], kind: TableKind, options: TableOptions, path: Path
) -> list[tuple[Sheet, Header]]:
    """The sheets that may hold the table; the one to read comes first."""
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
        if header := best_header(top, kind, options):
            found.append((sheet, header))
    if not found:
        raise UserError(f"{path}: the file is empty")
    complete = [pair for pair in found if not pair[1].missing()]
    if not complete:
        sheet, header = min(found, key=lambda pair: len(pair[1].missing()))
        raise NoSuchTableError(_no_header(path, sheet, header), header.missing())
    named = [pair for pair in complete if folded(pair[0].name or "") in kind.sheets]
    if len(named or complete) > 1:
        listed = ", ".join(shown(sheet.name) for sheet, _ in complete)
        raise UserError(
            f"{path}: several sheets hold {kind.noun} ({listed}); "
            f"choose one with {kind.sheet_option}"
        )
    return named + [pair for pair in complete if pair not in named]


def _no_header(path: Path, sheet: Sheet, header: Header) -> str:
    missing, given = header.missing(), header.not_found
    wanted = [f"{name} (as {shown(given[name])})" if name in given else name for name in missing]
    where = f"Row {header.row.number}" + (f" of sheet {shown(sheet.name)}" if sheet.name else "")
    named = [str(column) for column in header.columns if column.name]
    options = " ".join(f"{header.kind.option} {name}=NAME" for name in missing)
    return (
        f"{path}: no column found for {', '.join(wanted)}.\n"
        f"{where} has: {', '.join(named[:60])}{', ...' if len(named) > 60 else ''}\n"
        f"Say which is which, by name or letter: {options}"
    )
