"""A revision as an Excel workbook."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from retakt_worker.errors import UserError
from retakt_worker.planning.revision import Revision
from retakt_worker.reports import plan_tables as tables
from retakt_worker.reports.plan_tables import Row
from retakt_worker.terminal import safe

EXCEL_ROWS = 1_048_576
_WIDEST = 90
_FORMATS = {"utilisation": "0%", "hours": "0.00", "capacity": "0.00"}


def write_workbook(file: BinaryIO, revision: Revision | None) -> None:
    sheets: dict[str, tuple[Sequence[str], Iterable[Row]]] = {
        "Schedule": (tables.SCHEDULE, tables.schedule_rows(revision.schedule) if revision else ()),
        "Late orders": (tables.LATE, tables.late_rows(revision.schedule) if revision else ()),
        "Load": (tables.LOAD, tables.load_rows(revision.schedule) if revision else ()),
        "Inventory": (
            tables.INVENTORY,
            tables.inventory_rows(revision.inventory) if revision else (),
        ),
    }
    filled = {title: (header, list(rows)) for title, (header, rows) in sheets.items()}
    for title, (_, rows) in filled.items():
        if len(rows) >= EXCEL_ROWS:
            raise UserError(f"the {title} sheet has more rows than Excel holds; write .jsonl")
    workbook = Workbook(write_only=True)
    for title, (header, rows) in filled.items():
        _fill(workbook.create_sheet(title), header, rows)
    workbook.save(file)


def _fill(sheet: Any, header: Sequence[str], rows: list[Row]) -> None:
    for index, name in enumerate(header):
        widest = max((len(str(row[index])) for row in rows if name not in _FORMATS), default=0)
        width = min(max(widest, len(name) + 2) + 2, _WIDEST)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
    titles = [WriteOnlyCell(sheet, name) for name in header]
    for title in titles:
        title.font = Font(bold=True)
    sheet.append(titles)
    for row in rows:
        sheet.append([_cell(sheet, name, value) for name, value in zip(header, row, strict=True)])


def _cell(sheet: Any, column: str, value: str | float | date | None) -> Any:
    if isinstance(value, str):
        # XML cannot hold these two, nor the controls that `safe` spells out.
        cell = WriteOnlyCell(sheet, safe(value).translate({0xFFFE: 0xFFFD, 0xFFFF: 0xFFFD}))
        cell.data_type = "s"  # or "=A1" would be a formula, and "#N/A" an error
        return cell
    if column in _FORMATS and isinstance(value, int | float):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = _FORMATS[column]
        return cell
    return value
