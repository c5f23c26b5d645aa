"""A revision as an Excel workbook."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from retakt_worker.planning.revision import Revision
from retakt_worker.reports import plan_tables as tables
from retakt_worker.reports import work_tables as work
from retakt_worker.reports.plan_tables import Row
from retakt_worker.terminal import safe

EXCEL_ROWS = 1_048_576
_WIDEST = 90
_FORMATS = {"utilisation": "0%", "hours": "0.00", "capacity": "0.00"}


def write_workbook(file: BinaryIO, revision: Revision | None) -> None:
    schedule = revision.schedule if revision else None
    inventory = revision.inventory if revision else None
    sheets: dict[str, tuple[Sequence[str], Iterable[Row]]] = {
        "Schedule": tables.schedule_table(schedule),
        "Late orders": (tables.LATE, tables.late_rows(schedule) if schedule else ()),
        "Load": (tables.LOAD, tables.load_rows(schedule) if schedule else ()),
        "Inventory": (tables.INVENTORY, tables.inventory_rows(inventory) if inventory else ()),
        "Operations": (work.OPERATIONS, work.operation_rows(schedule) if schedule else ()),
        "Work lists": (work.WORK_LISTS, work.work_list_rows(schedule) if schedule else ()),
    }
    workbook = Workbook(write_only=True)
    for title, (header, rows) in sheets.items():
        # What Excel cannot hold goes on in further sheets.
        whole, most = list(rows), EXCEL_ROWS - 1
        for number, start in enumerate(range(0, len(whole) or 1, most), 1):
            sheet = workbook.create_sheet(title if number == 1 else f"{title} {number}")
            _fill(sheet, header, whole[start : start + most])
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
        text = safe(value).translate({0xFFFE: 0xFFFD, 0xFFFF: 0xFFFD})
        if not text.startswith(("=", "#")):
            return text
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # or "=A1" would be a formula, and "#N/A" an error
        return cell
    if column in _FORMATS and isinstance(value, int | float):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = _FORMATS[column]
        return cell
    return value
