"""A CSV file as a sheet."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from retakt_worker.errors import UserError
from retakt_worker.importing.tables.cells import Row, Sheet, folded, text_cell
from retakt_worker.importing.tables.code_pages import guess_code_page
from retakt_worker.importing.tables.header import HEADER_ROWS
from retakt_worker.text import decode, undecoded_line

MAX_LINES = 2_000_000
"""Empty ones too: Excel may write every row of a sheet."""
_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def csv_sheet(
    raw: bytes, path: Path, encoding: str | None, headers: frozenset[str], names: Collection[str]
) -> tuple[Sheet, str | None]:
    """The sheet, and its code page if that had to be guessed.

    The `headers` (folded) and `names` that are expected tell the separator and the code page.
    """
    text, guessed = decode(raw, path, encoding), None
    if undecoded_line(text):
        text, guessed = _legacy(text, headers | set(map(folded, names)))
    if re.match(r"\s*<(\?xml|html|table|!doctype)|MIME-Version:", text, re.IGNORECASE):
        raise UserError(f"{path}: this is HTML or XML; open it in Excel and save it as XLSX")
    if re.match(r'[\s[]*\{\s*"', text):
        raise UserError(
            f"{path}: this is JSON, not a table. A file of events is named .jsonl, "
            "and is planned by retakt replay"
        )
    if text[:4096].count("\0") > 400 or text.startswith("%PDF"):
        raise UserError(f"{path}: this is neither a CSV nor an XLSX file")
    if text.count("\n") > MAX_LINES:
        raise UserError(f"{path}: it has more lines than the limit of {MAX_LINES:,}")
    if declared := re.match(r'"?sep=(.)"?.*\n', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate, headers))
    return Sheet(lambda: _rows(text, separator, path), separator=separator), guessed


def _legacy(text: str, known: Collection[str]) -> tuple[str, str]:
    strays = len(_STRAY_BYTE.findall(text))
    # In UTF-8 with a few bytes pasted in from elsewhere, only those bytes need a guess.
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * strays:
        return _STRAY_BYTE.sub(_western, text), "UTF-8 mixed with windows-1252"
    raw = text.encode(errors="surrogateescape")
    page = guess_code_page(raw, known)
    return raw.decode(page, errors="replace"), page


def _western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("windows-1252", errors="replace")


def _fit(text: str, separator: str, headers: Collection[str]) -> tuple[int, int]:
    """How well a separator does: the most known headers in a line, then the widest lines."""
    lines = islice(filter(str.strip, io.StringIO(text[: _LONGEST_LINE * 10])), HEADER_ROWS)
    rows = [line[:_LONGEST_LINE].split(separator) for line in lines] or [[]]
    known = max(sum(folded(cell) in headers for cell in row) for row in rows)
    return known if known > 1 else 0, sorted(map(len, rows))[len(rows) // 2]


def _rows(text: str, separator: str, path: Path) -> Iterator[Row]:
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for number, fields in enumerate(reader, 1):
            if reader.line_num > done + 1:
                # A stray mark would swallow rows, so a cell that spans lines must be well formed.
                spanned = lines[done : reader.line_num]
                next(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            done = reader.line_num
            cells = [text_cell(field) for field in fields]
            if any(cells):
                yield Row(number, cells)
    except csv.Error:
        raise UserError(
            f"{path}: line {done + 1}: a quotation mark is not closed, or a cell is longer than "
            f"{csv.field_size_limit():,} characters"
        ) from None
