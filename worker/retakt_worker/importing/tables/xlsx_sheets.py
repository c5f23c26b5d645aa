"""An XLSX workbook as sheets."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape

from retakt_worker.errors import UserError
from retakt_worker.importing.tables.cells import MAX_CELLS, Cell, Row, Sheet, Unreadable, text_cell
from retakt_worker.text import MIB

MAX_UNPACKED = 256 * MIB
_LAST_ROW = 1_048_576
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_UNCALCULATED = Unreadable("its formula has no stored result; open the file in Excel and save it")


def xlsx_sheets(raw: bytes, path: Path) -> list[Sheet]:
    with _opening(path):
        members = zipfile.ZipFile(io.BytesIO(raw)).infolist()
        # zipfile yields no more than a member's stated size, so this bounds the work.
        if sum(member.file_size for member in members) > MAX_UNPACKED:
            raise UserError(f"{path}: it unpacks to over the limit of {MAX_UNPACKED // MIB} MiB")
        if not any(re.search(r"workbook\d*\.xml$", member.filename) for member in members):
            raise UserError(f"{path}: this is not an XLSX workbook; save it as XLSX or CSV")

        @cache
        def workbook(values: bool) -> Any:
            return load_workbook(
                io.BytesIO(raw), read_only=True, data_only=values, keep_links=False
            )

        def rows(name: str) -> Iterator[Row]:
            with _opening(path):
                sheet = workbook(True)[name]
                # The read-only mode, which keeps memory small, shows neither of these.
                xml = sheet._get_source().read()
                formulas = workbook(False)[name] if _FORMULA.search(xml) else None
                merged = _MERGED.findall(xml)
                del xml
                yield from _rows(sheet, formulas, merged, path)

        epoch = workbook(True).epoch.date()
        return [
            Sheet(partial(rows, sheet.title), sheet.title, sheet.sheet_state != "visible", epoch)
            for sheet in workbook(True).worksheets
        ]


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, not values
    try:
        yield
    except UserError:
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise anything
        raise UserError(f"{path}: the workbook is damaged: {error!r:.200}") from None


def _rows(sheet: Any, formulas: Any, merged: list[tuple[bytes, ...]], path: Path) -> Iterator[Row]:
    merges = defaultdict(list)
    for letters, first, last in merged:
        merges[int(first)].append((column_index_from_string(letters.decode()) - 1, int(last)))
    repeated: dict[int, tuple[Cell, int]] = {}  # by column, a merged value and its last row
    sources = _all_rows(formulas) if formulas else None
    seen = 0
    for number, source in enumerate(_all_rows(sheet), 1):
        seen += len(source) + len(repeated)
        if number > _LAST_ROW or seen > MAX_CELLS:
            raise UserError(f"{path}: the sheet is larger than the limit of {MAX_CELLS:,} cells")
        row = Row(number, [_cell(cell) for cell in source])
        for index, cell in enumerate(next(sources) if sources else ()):
            # A formula that gave an empty text is stored with the type "str".
            if cell.data_type == "f" and row.at(index) == "" and source[index].data_type == "n":
                row.cells[index] = _UNCALCULATED
        repeated = {index: merge for index, merge in repeated.items() if number <= merge[1]}
        if any(cell != "" for cell in row.cells):
            for index, (value, _) in repeated.items():
                row.cells.extend([""] * (index + 1 - len(row.cells)))
                row.cells[index] = value
            repeated |= {index: (row.at(index), last) for index, last in merges.pop(number, ())}
            yield row


def _all_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    yield from sheet.iter_rows()


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return text_cell(unescape(value).encode(errors="replace").decode())
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # leading zeros kept by the format alone
    if type(value) is date:
        return datetime.combine(value, datetime.min.time())
    return value if type(value) in (int, float, datetime) else str(value)
